//! The curve that one entity draws, as exact pieces.

use arago_numerics::Cancellation;
use arago_quadrature::{Error, Piece, Point, Transform};

/// Five points fix a conic, so an arc is marked at these fractions of its sweep.
const QUARTERS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

/// A vertex of a polyline, whose side to the next vertex is straight or a circular arc.
#[derive(Clone, Copy)]
pub struct Vertex {
    pub point: Point,
    /// The tangent of a quarter of the counter-clockwise sweep to the next vertex. It is 0 for a
    /// straight side, and 1 for a half circle.
    pub bulge: f64,
}

impl Vertex {
    pub fn straight(point: Point) -> Self {
        Self { point, bulge: 0.0 }
    }
}

/// One unbroken curve, open or closed.
#[derive(Default)]
pub struct Trace {
    /// End to end. There are none if the curve has no length.
    pub pieces: Vec<Piece>,
    /// Points along it from end to end, enough to tell it from any other trace.
    pub marks: Vec<Point>,
    /// If it lies on a circle or an ellipse, the map to that from the unit circle.
    pub conic: Option<Transform>,
    /// Whether its entity claims to be a loop, which a spline can do without being one.
    pub is_flagged_closed: bool,
}

impl Trace {
    /// The image under `frame` of an arc of the unit circle. The angles are in radians.
    pub fn conic(frame: Transform, start: f64, sweep: f64) -> Result<Self, Error> {
        let arc = Piece::arc(Point::ZERO, 1.0, start, sweep)?;
        let mark = |fraction: f64| frame.point(Point::polar(1.0, start + fraction * sweep));
        Ok(Self {
            pieces: vec![arc.transformed(frame)],
            marks: QUARTERS.map(mark).to_vec(),
            conic: Some(frame),
            ..Self::default()
        })
    }

    /// The path through `vertices`, with one piece for each arc and each run of straight sides.
    pub fn polyline(vertices: &[Vertex], cancellation: &Cancellation) -> Result<Self, Error> {
        let mut trace = Self::default();
        let Some(first) = vertices.first() else {
            return Ok(trace);
        };
        trace.marks.push(first.point);

        // The mark at which the current run of straight sides starts.
        let mut run_start = 0;
        for (from, to) in vertices.iter().zip(&vertices[1..]) {
            if from.point == to.point {
                continue;
            }
            if from.bulge.abs() > f64::EPSILON {
                cancellation.check()?;
                trace.add_straight_run(run_start)?;
                trace.add_arc(from, to.point)?;
                run_start = trace.marks.len();
            }
            trace.marks.push(to.point);
        }
        cancellation.check()?;
        trace.add_straight_run(run_start)?;
        Ok(trace)
    }

    /// Adds the piece through the marks from `run_start` on, if there are two or more.
    fn add_straight_run(&mut self, run_start: usize) -> Result<(), Error> {
        let run = &self.marks[run_start..];
        if run.len() >= 2 {
            self.pieces.push(Piece::polyline(run.iter().copied())?);
        }
        Ok(())
    }

    /// Adds the piece for a bulged side, and the marks between its ends.
    fn add_arc(&mut self, from: &Vertex, end: Point) -> Result<(), Error> {
        let chord = end - from.point;
        let onto_chord = Transform::new(chord, chord.turned_left(), from.point);
        let arc = bulged_unit_chord(from.bulge);
        let piece = Piece::curve(&arc, &QUARTERS)?;
        self.pieces.push(piece.transformed(onto_chord));
        for &fraction in &QUARTERS[1..4] {
            self.marks.push(onto_chord.point(arc(fraction)));
        }
        Ok(())
    }
}

/// The arc from (0, 0) at `t = 0` to (1, 0) at `t = 1`.
///
/// With `h` half its sweep, it is `sin(ht)/sin(h) · exp(ih(t − 1))`. This avoids the centre, which
/// is so far from a shallow arc that it would cost digits.
fn bulged_unit_chord(bulge: f64) -> impl Fn(f64) -> Point + Sync {
    let half_sweep = 2.0 * bulge.atan();
    // 1/sin(h), since the bulge is tan(h/2).
    let diameter = (bulge + bulge.recip()) / 2.0;
    move |t| Point::polar(diameter * (half_sweep * t).sin(), half_sweep * (t - 1.0))
}
