//! Figures 1 and 3: where the nodes lie.

use arago_fresnel::{ArealRule, Bounds, Point, Shape};
use arago_plot::{Axis, Colors, Curve, Panel};
use arago_quadrature::{Band, BoundaryRule, GridRule};

use crate::Result;
use crate::cases::{Design, NodeCounts, linspace, square};
use crate::output::{BLACK, Output, grouped, screen, with_nodes};

/// Few enough nodes along the kite, and along a spoke, to tell apart.
const KITE_COUNTS: NodeCounts = NodeCounts {
    along: 60,
    radial: 14,
};
/// The paper's counts for its picture of a starshade.
const PETAL_COUNTS: NodeCounts = NodeCounts {
    along: 30,
    radial: 80,
};
/// How far the drawn outline may stray from the kite.
const DEVIATION: f64 = 1e-4;

pub fn run(output: &Output) -> Result {
    output.figure("kite-nodes", kite()?)?;
    output.figure("starshade-nodes", starshade()?)
}

fn kite() -> Result<[Panel; 4]> {
    let kite = Shape::kite();
    let view = square(1.15).mapped(1.0, Point::new(0.2, 0.0));
    let outline = closed_outline(&kite);
    let edge = || Curve::new(outline.clone()).color(BLACK);

    let uniform = uniform_samples(&outline, view).curve(edge());

    let mut points = Vec::new();
    let mut lengths = Vec::new();
    for node in BoundaryRule::with_count(&kite, KITE_COUNTS.along)?.nodes() {
        points.push(node.position.into());
        lengths.push(node.weight.norm());
    }
    let colors = Colors::linear("line element |ds|");
    let boundary = screen(view).curve(edge()).dots(&points, &lengths, colors);

    let rule = ArealRule::with_counts(&kite, KITE_COUNTS.along, KITE_COUNTS.radial)?;
    let colors = Colors::linear("weight");
    let areal = with_nodes(screen(view).curve(edge()), &rule, view, colors);

    let grid = grid_weights(&kite, view)?.curve(edge());
    Ok([
        uniform.title("(a) Uniform samples"),
        boundary.title("(b) Line integral"),
        areal.title("(c) Areal rule"),
        grid.title("(d) Arago's grid rule"),
    ])
}

/// The vertices of a shape of one loop, with the first repeated at the end.
fn closed_outline(shape: &Shape) -> Vec<[f64; 2]> {
    let mut vertices = shape.polygons_within(DEVIATION).concat();
    vertices.push(vertices[0]);
    vertices.into_iter().map(Point::into).collect()
}

/// A lattice of samples, each of which is 1 inside the outline and 0 outside.
fn uniform_samples(outline: &[[f64; 2]], view: Bounds) -> Panel {
    let steps = linspace([-1.1, 1.1], 23);
    let mut samples = Vec::new();
    for &y in &steps {
        samples.extend(steps.iter().map(|&x| [x + view.center().x, y]));
    }
    let (inside, outside): (Vec<_>, Vec<_>) = samples
        .into_iter()
        .partition(|&point| encloses(outline, point));
    let colors = || Colors::linear("transmission");
    screen(view)
        .dots(&outside, &vec![0.0; outside.len()], colors())
        .dots(&inside, &vec![1.0; inside.len()], colors())
}

/// Whether a ray to the right of the point crosses the closed outline an odd number of times.
fn encloses(outline: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let crosses = |side: &&[[f64; 2]]| {
        let [x0, y0] = side[0];
        let [x1, y1] = side[1];
        (y0 > y) != (y1 > y) && x < x0 + (x1 - x0) * (y - y0) / (y1 - y0)
    };
    outline.windows(2).filter(crosses).count() % 2 == 1
}

fn grid_weights(shape: &Shape, view: Bounds) -> Result<Panel> {
    let rule = GridRule::new(shape, &Band::up_to(4.0), 1e-6)?;
    let [x, y] = rule
        .axes()
        .map(|axis| Vec::from_iter((0..axis.count).map(|index| axis.node(index))));
    let cell_area: f64 = rule.axes().iter().map(|axis| axis.spacing).product();
    let mut values = vec![0.0; x.len() * y.len()];
    rule.for_each_column(0..x.len(), |column, weights| {
        for (row, weight) in weights.iter().enumerate() {
            values[row * x.len() + column] = weight / cell_area;
        }
    });
    Ok(screen(view).map(values, &x, &y, Colors::diverging("weight / area of a cell")))
}

fn starshade() -> Result<[Panel; 2]> {
    let shape = Design::hypergaussian()?.shape;
    let NodeCounts { along, radial } = PETAL_COUNTS;
    let rule = ArealRule::with_counts(&shape, along, radial)?;
    let panel = |view: Bounds| {
        let x = Axis::length("x").range(view.min.x, view.max.x);
        let y = Axis::length("y").range(view.min.y, view.max.y);
        let colors = Colors::linear("weight (m²)");
        with_nodes(Panel::new(x, y).equal_aspect(), &rule, view, colors)
    };
    let zoom = Bounds::around([Point::new(10.0, -11.0), Point::new(32.0, 11.0)]);
    Ok([
        panel(square(32.0)).title(format!("(a) HG, {} nodes", grouped(rule.node_count()))),
        panel(zoom).title(format!("(b) {radial} radii, {along} nodes across a petal")),
    ])
}
