//! Figure 2: the kite's error against each node count.

use arago_fresnel::{Complex64, Field, Method, Propagator, Shape, Targets};
use arago_plot::{Axis, Colors, Curve, Marker, Panel};

use crate::Result;
use crate::cases::{HALF_WIDTH, KITES, KiteCase, by_hand, linspace, scattered_points, square_grid};
use crate::measure::{differences, largest, reference};
use crate::output::{Output, intensities, letter, target_map};

/// The square of this is the number of targets.
const SIDE: usize = 200;
/// The counts that are tried, as fractions of the converged one.
const FRACTIONS: [f64; 2] = [0.5, 1.25];
const STEPS: usize = 16;
/// Each tolerance, with its label and the colour of its curves.
const TOLERANCES: [(f64, &str, usize); 2] = [(1e-6, "10⁻⁶", 6), (1e-12, "10⁻¹²", 2)];
const BLUE: usize = 0;
const VERMILION: usize = 1;

/// The count that varies, as an index into `[along, radial]`.
#[derive(Clone, Copy, PartialEq)]
enum Varied {
    Along,
    Radial,
}

pub fn run(output: &Output) -> Result {
    let (kite, mut panels) = (Shape::kite(), Vec::new());
    for case in &KITES[..2] {
        for varied in [Varied::Radial, Varied::Along] {
            let fixed = match varied {
                Varied::Radial => format!("n = {}", case.along),
                Varied::Along => format!("m = {}", case.radial),
            };
            let title = format!("{} λz = {}, {fixed}", letter(panels.len()), case.lambda_z);
            panels.push(errors(&kite, case, varied)?.title(title));
        }
        let title = format!(
            "{} Fresnel number {}",
            letter(panels.len()),
            case.fresnel_number
        );
        panels.push(shadow(&kite, case)?.title(title));
    }
    output.figure("convergence", panels)
}

fn errors(kite: &Shape, case: &KiteCase, varied: Varied) -> Result<Panel> {
    let (lambda_z, converged) = (case.lambda_z, [case.along, case.radial]);
    let (grid, points) = (square_grid(SIDE), scattered_points(SIDE * SIDE));
    // Both sets of targets start at the corner.
    let corner = &points[..1];
    let exact = reference(kite, lambda_z, corner)?[0];

    let counts = linspace(
        FRACTIONS.map(|fraction| fraction * converged[varied as usize] as f64),
        STEPS,
    );
    let field = |count: f64, method: Method, tolerance: f64, targets: Targets| -> Result<Field> {
        let mut counts = converged;
        counts[varied as usize] = count.round() as usize;
        let propagator = by_hand(Propagator::aperture(kite), counts)
            .method(method)
            .tolerance(tolerance);
        Ok(propagator
            .lambda_z(lambda_z)
            .plan(targets)?
            .field(lambda_z)?)
    };
    let fields = |method, tolerance, targets| -> Result<Vec<Field>> {
        counts
            .iter()
            .map(|&count| field(count, method, tolerance, targets))
            .collect()
    };
    let curve = |fields: &[Field], error: &dyn Fn(&[Complex64]) -> f64| {
        Curve::new(
            counts
                .iter()
                .zip(fields)
                .map(|(count, field)| [count.round(), error(field)])
                .collect(),
        )
    };
    let at_corner = |field: &[Complex64]| (field[0] - exact).norm();

    let label = if varied == Varied::Along {
        "boundary nodes n"
    } else {
        "radial nodes m"
    };
    let mut panel = Panel::new(
        Axis::new(label),
        Axis::new("error in u").log().range(1e-16, 1e2),
    )
    .curve(
        curve(&fields(Method::Direct, 1e-12, corner.into())?, &at_corner)
            .color(BLUE)
            .label("direct"),
    );
    for (tolerance, power, color) in TOLERANCES {
        for (name, targets, marker) in [
            ("t3", (&points).into(), Marker::Triangle),
            ("t1", (&grid).into(), Marker::Circle),
        ] {
            let fields = fields(Method::Nufft, tolerance, targets)?;
            let errors = curve(&fields, &at_corner).markers(marker).without_line();
            panel = panel.curve(errors.color(color).label(format!("{name}, {power}")));
            if name == "t1" {
                let change = |field: &[Complex64]| largest(&differences(field, &fields[STEPS - 1]));
                let own = curve(&fields[..STEPS - 1], &change)
                    .color(VERMILION)
                    .label(format!("self, {power}"));
                panel = panel.curve(if tolerance > 1e-9 { own.dashed() } else { own });
            }
        }
    }
    Ok(panel)
}

fn shadow(kite: &Shape, case: &KiteCase) -> Result<Panel> {
    let (grid, propagator) = (
        square_grid(1000),
        by_hand(Propagator::occulter(kite), [case.along, case.radial]),
    );
    let field = propagator
        .lambda_z(case.lambda_z)
        .plan(&grid)?
        .field(case.lambda_z)?;
    let corner = Curve::new(vec![[-HALF_WIDTH; 2]])
        .markers(Marker::Circle)
        .color(VERMILION);
    Ok(target_map(&grid, intensities(&field), Colors::linear("intensity |u|²")).curve(corner))
}
