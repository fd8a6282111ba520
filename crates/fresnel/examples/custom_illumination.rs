//! The Strehl ratio of a lens with a ripple in its wavefront, beside the estimate `exp(−σ²)`.

use std::f64::consts::TAU;

use arago_fresnel::{Complex64, Error, Illumination, Light, Point, Propagator, Shape};

fn main() -> Result<(), Error> {
    let (wavelength, focal_length, cycles_per_metre) = (500e-9, 1.0, 800.0);
    let pupil = Shape::disc(5e-3)?;
    let lens = Propagator::aperture(&pupil)
        .distance(focal_length)
        .shortest_wavelength(wavelength)
        .light(Light::plane().focal_length(focal_length));
    let peak = |propagator: &Propagator| {
        Ok::<_, Error>(propagator.plan(&[Point::ZERO])?.field(wavelength)?[0].norm_sqr())
    };

    for height in [10e-9, 25e-9, 50e-9] {
        let ripple = move |at: Point, wavelength: f64| {
            Complex64::cis(TAU * height / wavelength * (TAU * cycles_per_metre * at.x).cos())
        };
        // A phase ripple of under a radian has nothing left beyond its tenth harmonic.
        let aberrated = lens
            .clone()
            .illumination(Illumination::new(ripple, 10.0 * cycles_per_metre));
        let estimate = (-(TAU * height / wavelength).powi(2) / 2.0).exp();
        println!(
            "ripple of {:.0} nm: Strehl ratio {:.4}, estimate {estimate:.4}",
            1e9 * height,
            peak(&aberrated)? / peak(&lens)?
        );
    }
    Ok(())
}
