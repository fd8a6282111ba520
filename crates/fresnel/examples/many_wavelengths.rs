//! One plan for a whole band: how dark a starshade keeps a telescope's pupil.

use arago_fresnel::{Error, Grid, Propagator, Starshade};

fn main() -> Result<(), Error> {
    let shade = Starshade::hypergaussian(12.5, 12.5, 6.0)
        .radius(31.0)
        .petals(16)
        .build()?;
    let pupil = Grid::square(64).half_width(1.2);
    let plan = Propagator::occulter(&shade)
        .distance(8.0e7)
        .shortest_wavelength(400e-9)
        .tolerance(1e-9)
        .plan(pupil)?;
    let method = plan.choice().method;
    println!("method {method}, {} nodes", plan.node_count());

    for nanometres in (400..=1000).step_by(100) {
        let field = plan.field(f64::from(nanometres) * 1e-9)?;
        let brightest = field.iter().map(|u| u.norm_sqr()).fold(0.0, f64::max);
        println!("{nanometres:4} nm: at most {brightest:.1e} of the starlight");
    }
    Ok(())
}
