//! The geometry of one entity, as exact pieces.

use arago_quadrature::{Error, Piece, Point, Transform};

use crate::Fault;
use crate::groups::Record;

/// Five points fix a conic, so an arc is marked at its ends and at these fractions.
const QUARTERS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

#[derive(Clone, Copy)]
pub struct Vertex {
    pub point: Point,
    /// The tangent of a quarter of the counter-clockwise sweep to the next vertex.
    pub bulge: f64,
}

#[derive(Default)]
pub struct Figure {
    /// None, if the entity has no length.
    pub pieces: Vec<Piece>,
    /// Points along it from end to end, enough to tell it from any other figure.
    pub marks: Vec<Point>,
    /// If it lies on a circle or an ellipse, the map to that from the unit circle.
    pub conic: Option<Transform>,
    /// The least z and the greatest.
    pub heights: [f64; 2],
    /// How it may differ from what was drawn.
    pub note: Option<&'static str>,
}

/// A figure that has yet to be checked and given its height.
pub struct Attempt(pub Result<Figure, Error>);

impl Attempt {
    pub fn at_heights(
        self,
        record: &Record,
        heights: impl IntoIterator<Item = f64>,
    ) -> Result<Figure, Fault> {
        let figure = self
            .0
            .map_err(|_| record.unusable("is not a finite, continuous curve"))?;
        let range = heights
            .into_iter()
            .map(|z| [z, z])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        Ok(Figure {
            heights: range.unwrap_or_default(),
            ..figure
        })
    }
}

impl Figure {
    /// The image under `frame` of an arc of the unit circle.
    pub fn conic(frame: Transform, start: f64, sweep: f64) -> Attempt {
        let marks = QUARTERS
            .map(|part| frame.point(Point::polar(1.0, start + part * sweep)))
            .to_vec();
        Attempt(Piece::arc(Point::ZERO, 1.0, start, sweep).map(|arc| Self {
            pieces: vec![arc.transformed(frame)],
            marks,
            conic: Some(frame),
            ..Self::default()
        }))
    }

    pub fn polyline(vertices: &[Vertex]) -> Attempt {
        let mut figure = Self::default();
        Attempt(figure.trace(vertices).map(|()| figure))
    }

    pub fn noting(self, note: Option<&'static str>) -> Self {
        Self { note, ..self }
    }

    fn trace(&mut self, vertices: &[Vertex]) -> Result<(), Error> {
        self.marks.extend(vertices.first().map(|first| first.point));
        let mut straight_from = 0;
        for pair in vertices
            .windows(2)
            .filter(|pair| pair[0].point != pair[1].point)
        {
            let (
                Vertex {
                    point: start,
                    bulge,
                },
                end,
            ) = (pair[0], pair[1].point);
            if bulge.abs() > f64::EPSILON {
                self.add_straight_run(straight_from)?;
                let chord = Transform::new(end - start, (end - start).turned_left(), start);
                let arc = bulged_unit_chord(bulge);
                self.pieces
                    .push(Piece::curve(&arc, &QUARTERS)?.transformed(chord));
                self.marks
                    .extend(QUARTERS[1..4].iter().map(|&part| chord.point(arc(part))));
                straight_from = self.marks.len();
            }
            self.marks.push(end);
        }
        self.add_straight_run(straight_from)
    }

    fn add_straight_run(&mut self, from: usize) -> Result<(), Error> {
        if let run @ [_, _, ..] = &self.marks[from..] {
            self.pieces.push(Piece::polyline(run.iter().copied())?);
        }
        Ok(())
    }
}

/// The arc from (0, 0) to (1, 0). With `h` half its sweep, it is `sin(ht)/sin(h) · exp(ih(t − 1))`.
/// This avoids the centre, which is so far from a shallow arc that it would cost digits.
fn bulged_unit_chord(bulge: f64) -> impl Fn(f64) -> Point + Sync {
    let (half_sweep, diameter) = (2.0 * bulge.atan(), (bulge + bulge.recip()) / 2.0);
    move |t| Point::polar(diameter * (half_sweep * t).sin(), half_sweep * (t - 1.0))
}
