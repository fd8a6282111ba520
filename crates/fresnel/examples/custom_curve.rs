//! The shadow of a shape of your own. Give the curve and a tolerance; nodes and derivatives are found for you.

use arago_fresnel::{Error, Grid, Point, Propagator, Shape};

fn main() -> Result<(), Error> {
    let flower = Shape::curve(|t| Point::polar(1e-3 * (1.0 + 0.3 * (5.0 * t).cos()), t))?;
    let cut = Grid::new(9, 1).half_width(2e-3);
    let plan = Propagator::occulter(&flower)
        .distance(0.2)
        .shortest_wavelength(633e-9)
        .tolerance(1e-10)
        .plan(&cut)?;

    for (x, u) in cut.x().iter().zip(plan.field(633e-9)?.iter()) {
        println!("x = {:+.2} mm: intensity {:.8}", 1e3 * x, u.norm_sqr());
    }
    Ok(())
}
