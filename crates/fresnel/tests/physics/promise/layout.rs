//! Random targets.

use arago_fresnel::{Grid, Point, Targets};

use super::dice::Dice;
use super::scene::Scene;

/// The targets of a draw.
pub enum Layout {
    Grid {
        columns: usize,
        rows: usize,
        pitch: f64,
        middle: Point,
    },
    Points(Vec<Point>),
}

impl Layout {
    pub fn draw(dice: &mut Dice, scene: &Scene) -> Self {
        let middle = scene.center + scene.window.away;
        let most = if dice.chance(0.3) { 400 } else { 40 };
        let columns = dice.count(1, most);
        let rows = dice.count(1, most);
        let pitch = 2.0 * scene.window.span / columns.max(rows) as f64;

        let mut points = Vec::new();
        for _ in 0..dice.count(1, 300) {
            points.push(middle + dice.point(scene.window.span));
        }
        if dice.chance(0.25) {
            points = draw_clusters(dice, middle, scene.window.span);
        }
        let on_edge = scene.shape.polygons_within(scene.radius)[0][0];
        // Near a focus these lie far outside the light, and would make the problem a huge one.
        for special in [scene.center, on_edge] {
            if scene.window.holds_shape && dice.chance(0.5) {
                points.push(special);
            }
        }

        if dice.chance(0.5) {
            Self::Grid {
                columns,
                rows,
                pitch,
                middle,
            }
        } else {
            Self::Points(points)
        }
    }

    pub fn targets(&self) -> Targets<'_> {
        match *self {
            Self::Grid {
                columns,
                rows,
                pitch,
                middle,
            } => Targets::Grid(Grid::new(columns, rows).pitch(pitch).center(middle)),
            Self::Points(ref points) => Targets::Points(points),
        }
    }

    /// Where a target lies, measured from `origin`.
    pub fn position(&self, index: usize, origin: Point) -> Point {
        match *self {
            Self::Grid {
                columns,
                rows,
                pitch,
                middle,
            } => {
                let offset =
                    |index: usize, count: usize| (index as f64 - (count / 2) as f64) * pitch;
                let x = offset(index % columns, columns);
                let y = offset(index / columns, rows);
                // Subtracting first keeps the offset's digits when the grid is far from the axis.
                (middle - origin) + Point::new(x, y)
            }
            Self::Points(ref points) => points[index] - origin,
        }
    }
}

/// A few tight clusters of points, all within `span` of `middle`, and mixed in their order.
fn draw_clusters(dice: &mut Dice, middle: Point, span: f64) -> Vec<Point> {
    let spread = span * dice.decades(-4.0, -1.5);
    let count = dice.count(2, 5);
    let middles = Vec::from_iter((0..count).map(|_| middle + dice.point(span - spread)));
    let point_count = dice.count(100, 3000);
    let point = |_| middles[dice.count(0, count - 1)] + dice.point(spread);
    (0..point_count).map(point).collect()
}
