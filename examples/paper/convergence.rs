//! Figure 2: the kite's error against each node count.

use arago_fresnel::{Complex64, Field, Method, Propagator, Shape, Targets};
use arago_plot::{Axis, Colors, Curve, Marker, Panel};

use crate::Result;
use crate::cases::{HALF_WIDTH, KITES, KiteCase, by_hand, linspace, scattered_points, square_grid};
use crate::measure::{field, largest_difference, reference};
use crate::output::{BLACK, BLUE, GREEN, Output, VERMILION, intensities, letter, target_map};

/// The square of this is the number of targets.
const SIDE: usize = 200;
/// The counts that are tried run between these fractions of the converged one.
const FRACTIONS: [f64; 2] = [0.5, 1.25];
const STEPS: usize = 16;

/// A tolerance of the transform, and how its curves are drawn.
struct Series {
    tolerance: f64,
    label: &'static str,
    color: usize,
    is_dashed: bool,
}

const SERIES: [Series; 2] = [
    Series {
        tolerance: 1e-6,
        label: "10⁻⁶",
        color: BLACK,
        is_dashed: true,
    },
    Series {
        tolerance: 1e-12,
        label: "10⁻¹²",
        color: GREEN,
        is_dashed: false,
    },
];

/// The count that varies, while the other keeps its converged value.
#[derive(Clone, Copy)]
enum Varied {
    Along,
    Radial,
}

pub fn run(output: &Output) -> Result {
    let kite = Shape::kite();
    let mut panels = Vec::new();
    for case in &KITES[..2] {
        for varied in [Varied::Radial, Varied::Along] {
            let fixed = match varied {
                Varied::Radial => format!("n = {}", case.counts.along),
                Varied::Along => format!("m = {}", case.counts.radial),
            };
            let title = format!("{} λz = {}, {fixed}", letter(panels.len()), case.lambda_z);
            panels.push(Scan::new(&kite, case, varied).panel()?.title(title));
        }
        let letter = letter(panels.len());
        let title = format!("{letter} Fresnel number {}", case.fresnel_number);
        panels.push(shadow(&kite, case)?.title(title));
    }
    output.figure("convergence", panels)
}

/// The kite's fields as one node count grows.
struct Scan<'a> {
    kite: &'a Shape,
    case: &'a KiteCase,
    varied: Varied,
    /// The values that the varied count takes.
    counts: Vec<usize>,
}

impl<'a> Scan<'a> {
    fn new(kite: &'a Shape, case: &'a KiteCase, varied: Varied) -> Self {
        let converged = match varied {
            Varied::Along => case.counts.along,
            Varied::Radial => case.counts.radial,
        };
        let ends = FRACTIONS.map(|fraction| fraction * converged as f64);
        let counts = linspace(ends, STEPS).into_iter();
        Self {
            kite,
            case,
            varied,
            counts: counts.map(|count| count.round() as usize).collect(),
        }
    }

    /// The field at each count.
    fn fields(&self, method: Method, tolerance: f64, targets: Targets) -> Result<Vec<Field>> {
        let mut fields = Vec::new();
        for &count in &self.counts {
            let mut counts = self.case.counts;
            match self.varied {
                Varied::Along => counts.along = count,
                Varied::Radial => counts.radial = count,
            }
            let propagator = by_hand(Propagator::aperture(self.kite), counts)
                .method(method)
                .tolerance(tolerance);
            fields.push(field(propagator, self.case.lambda_z, targets)?);
        }
        Ok(fields)
    }

    /// The error of each field, against its count.
    fn curve(&self, fields: &[Field], error: impl Fn(&[Complex64]) -> f64) -> Curve {
        let points = self.counts.iter().zip(fields);
        let points = points.map(|(&count, field)| [count as f64, error(field)]);
        Curve::new(points.collect())
    }

    fn panel(&self) -> Result<Panel> {
        let grid = square_grid(SIDE);
        let points = scattered_points(SIDE * SIDE);
        // Both sets of targets start at the corner.
        let corner = &points[..1];
        let exact = reference(self.kite, self.case.lambda_z, corner)?[0];
        let at_corner = |fields: &[Field]| self.curve(fields, |field| (field[0] - exact).norm());

        let count_axis = Axis::new(match self.varied {
            Varied::Along => "boundary nodes n",
            Varied::Radial => "radial nodes m",
        });
        let error_axis = Axis::new("error in u").log().range(1e-16, 1e2);
        let direct = self.fields(Method::Direct, 1e-12, corner.into())?;
        let mut panel = Panel::new(count_axis, error_axis)
            .curve(at_corner(&direct).color(BLUE).label("direct"));

        for series in SERIES {
            let markers = |fields: &[Field], name: &str, marker: Marker| {
                at_corner(fields)
                    .markers(marker)
                    .without_line()
                    .color(series.color)
                    .label(format!("{name}, {}", series.label))
            };
            let at_points = self.fields(Method::Nufft, series.tolerance, (&points).into())?;
            let on_grid = self.fields(Method::Nufft, series.tolerance, (&grid).into())?;
            panel = panel
                .curve(markers(&at_points, "t3", Marker::Triangle))
                .curve(markers(&on_grid, "t1", Marker::Circle))
                .curve(self.self_convergence(&on_grid, &series));
        }
        Ok(panel)
    }

    /// How far each field lies from that of the most nodes, at the worst target.
    fn self_convergence(&self, fields: &[Field], series: &Series) -> Curve {
        let finest = &fields[STEPS - 1];
        let curve = self
            .curve(&fields[..STEPS - 1], |field| {
                largest_difference(field, finest)
            })
            .color(VERMILION)
            .label(format!("self, {}", series.label));
        if series.is_dashed {
            curve.dashed()
        } else {
            curve
        }
    }
}

fn shadow(kite: &Shape, case: &KiteCase) -> Result<Panel> {
    let grid = square_grid(1000);
    let propagator = by_hand(Propagator::occulter(kite), case.counts);
    let shadow = field(propagator, case.lambda_z, grid)?;
    let corner = Curve::new(vec![[-HALF_WIDTH; 2]])
        .markers(Marker::Circle)
        .color(VERMILION);
    let colors = Colors::linear("intensity |u|²");
    Ok(target_map(&grid, intensities(&shadow), colors).curve(corner))
}
