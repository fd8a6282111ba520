//! The Strehl ratio of a lens with a ripple in its wavefront, beside the estimate `exp(−σ²)`.

use std::f64::consts::TAU;

use arago_fresnel::{Complex64, Error, Illumination, Light, Point, Propagator, Shape};

const WAVELENGTH: f64 = 500e-9;
const FOCAL_LENGTH: f64 = 1.0;
const CYCLES_PER_METRE: f64 = 800.0;

/// A ripple along x whose crests lengthen the path by `height`.
fn ripple(height: f64) -> Illumination {
    let factor = move |at: Point, wavelength: f64| {
        Complex64::cis(TAU * height / wavelength * (TAU * CYCLES_PER_METRE * at.x).cos())
    };
    // A phase ripple of under a radian has nothing left beyond its tenth harmonic.
    Illumination::new(factor, 10.0 * CYCLES_PER_METRE)
}

fn intensity_on_axis(propagator: &Propagator) -> Result<f64, Error> {
    let field = propagator.plan(&[Point::ZERO])?.field(WAVELENGTH)?;
    Ok(field[0].norm_sqr())
}

fn main() -> Result<(), Error> {
    let lens = Propagator::aperture(&Shape::disc(5e-3)?)
        .distance(FOCAL_LENGTH)
        .shortest_wavelength(WAVELENGTH)
        .light(Light::plane().focal_length(FOCAL_LENGTH));
    let perfect_peak = intensity_on_axis(&lens)?;

    for height in [10e-9, 25e-9, 50e-9] {
        let aberrated = lens.clone().illumination(ripple(height));
        let strehl_ratio = intensity_on_axis(&aberrated)? / perfect_peak;
        let phase_variance = (TAU * height / WAVELENGTH).powi(2) / 2.0;
        println!(
            "ripple of {:.0} nm: Strehl ratio {strehl_ratio:.4}, estimate {:.4}",
            1e9 * height,
            (-phase_variance).exp()
        );
    }
    Ok(())
}
