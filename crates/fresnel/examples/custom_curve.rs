//! The shadow of a shape of your own. Give the curve and a tolerance; nodes and derivatives are
//! found for you.

use arago_fresnel::{Error, Grid, Point, Propagator, Shape};

const WAVELENGTH: f64 = 633e-9;

/// The edge of a flower with five lobes, about 1 mm in radius.
fn flower(angle: f64) -> Point {
    let radius = 1e-3 * (1.0 + 0.3 * (5.0 * angle).cos());
    Point::polar(radius, angle)
}

fn main() -> Result<(), Error> {
    let cut = Grid::new(9, 1).half_width(2e-3);
    let plan = Propagator::occulter(&Shape::curve(flower)?)
        .distance(0.2)
        .shortest_wavelength(WAVELENGTH)
        .tolerance(1e-10)
        .plan(cut)?;
    let field = plan.field(WAVELENGTH)?;

    for (x, u) in cut.x().iter().zip(field.iter()) {
        println!("x = {:+.2} mm: intensity {:.8}", 1e3 * x, u.norm_sqr());
    }
    Ok(())
}
