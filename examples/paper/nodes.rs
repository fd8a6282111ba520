//! Figures 1 and 3: where the nodes lie.

use arago_fresnel::{ArealRule, Bounds, Point, Shape};
use arago_plot::{Axis, Colors, Curve, Panel};
use arago_quadrature::{Band, BoundaryRule, GridRule};

use crate::Result;
use crate::cases::{Design, linspace, square};
use crate::output::{Output, grouped, pair, screen, with_nodes};

/// Few enough nodes along the kite, and along a spoke, to tell apart.
const KITE_COUNTS: [usize; 2] = [60, 14];
/// The paper's nodes across a petal and along it, for its picture.
const PETAL_COUNTS: [usize; 2] = [30, 80];
const BLACK: usize = 6;

pub fn run(output: &Output) -> Result {
    output.figure("kite-nodes", kite()?)?;
    output.figure("starshade-nodes", starshade()?)
}

fn outline(shape: &Shape) -> Vec<Vec<[f64; 2]>> {
    let closed = |vertices: Vec<Point>| {
        vertices
            .iter()
            .chain(vertices.first())
            .copied()
            .map(pair)
            .collect()
    };
    shape
        .polygons_within(1e-4)
        .into_iter()
        .map(closed)
        .collect()
}

fn kite() -> Result<[Panel; 4]> {
    let (kite, view, [along, radial]) = (
        Shape::kite(),
        square(1.15).mapped(1.0, Point::new(0.2, 0.0)),
        KITE_COUNTS,
    );
    let outline = outline(&kite).concat();
    let edge = || Curve::new(outline.clone()).color(BLACK);

    let axis = linspace([-1.1, 1.1], 23);
    let samples = axis
        .iter()
        .flat_map(|&y| axis.iter().map(move |&x| [x + view.center().x, y]));
    let (inside, outside): (Vec<_>, Vec<_>) = samples.partition(|&point| encloses(&outline, point));
    let uniform = screen(view)
        .dots(
            &outside,
            &vec![0.0; outside.len()],
            Colors::linear("transmission"),
        )
        .dots(
            &inside,
            &vec![1.0; inside.len()],
            Colors::linear("transmission"),
        )
        .curve(edge());

    let nodes = BoundaryRule::with_count(&kite, along)?
        .nodes()
        .copied()
        .collect::<Vec<_>>();
    let (points, lengths): (Vec<_>, Vec<_>) = nodes
        .iter()
        .map(|node| (pair(node.position), node.weight.norm()))
        .unzip();
    let boundary =
        screen(view)
            .curve(edge())
            .dots(&points, &lengths, Colors::linear("line element |ds|"));

    let rule = ArealRule::with_counts(&kite, along, radial)?;
    let areal = with_nodes(
        screen(view).curve(edge()),
        &rule,
        view,
        Colors::linear("weight"),
    );
    Ok([
        uniform.title("(a) Uniform samples"),
        boundary.title("(b) Line integral"),
        areal.title("(c) Areal rule"),
        grid_weights(&kite, view)?
            .curve(edge())
            .title("(d) Arago's grid rule"),
    ])
}

/// Whether a ray to the right of the point crosses the closed outline an odd number of times.
fn encloses(outline: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let crosses = |side: &&[[f64; 2]]| {
        let ([x0, y0], [x1, y1]) = (side[0], side[1]);
        (y0 > y) != (y1 > y) && x < x0 + (x1 - x0) * (y - y0) / (y1 - y0)
    };
    outline.windows(2).filter(crosses).count() % 2 == 1
}

fn grid_weights(shape: &Shape, view: Bounds) -> Result<Panel> {
    let rule = GridRule::new(shape, &Band::up_to(4.0), 1e-6)?;
    let [x, y] = rule.axes().map(|axis| {
        (0..axis.count)
            .map(|index| axis.node(index))
            .collect::<Vec<_>>()
    });
    let cell: f64 = rule.axes().iter().map(|axis| axis.spacing).product();
    let mut values = vec![0.0; x.len() * y.len()];
    rule.for_each_column(0..x.len(), |column, weights| {
        values[column..]
            .iter_mut()
            .step_by(x.len())
            .zip(weights)
            .for_each(|(value, weight)| *value = weight / cell);
    });
    Ok(screen(view).map(values, &x, &y, Colors::diverging("weight / area of a cell")))
}

fn starshade() -> Result<[Panel; 2]> {
    let (shape, [across, radial]) = (Design::hypergaussian()?.shape, PETAL_COUNTS);
    let rule = ArealRule::with_counts(&shape, across, radial)?;
    let panel = |view: Bounds| {
        let (x, y) = (
            Axis::length("x").range(view.min.x, view.max.x),
            Axis::length("y").range(view.min.y, view.max.y),
        );
        with_nodes(
            Panel::new(x, y).equal_aspect(),
            &rule,
            view,
            Colors::linear("weight (m²)"),
        )
    };
    let zoom = Bounds::around([Point::new(10.0, -11.0), Point::new(32.0, 11.0)]);
    Ok([
        panel(square(32.0)).title(format!("(a) HG, {} nodes", grouped(rule.node_count()))),
        panel(zoom).title(format!("(b) {radial} radii, {across} nodes across a petal")),
    ])
}
