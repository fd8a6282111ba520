//! A few numbers that tell one scene's geometry from another's, however it was described.
//!
//! A hash of the coordinates would not do, since their last bits differ between machines and
//! between versions. These numbers are integrals of plane waves along the edge. Rounding moves
//! them by little, and a tiny defect moves them by more. They miss only a change that is repeated
//! so finely and so evenly that it cancels, as when a gear of 250 teeth turns by half a tooth.
//!
//! Stored shards and journals hold them, so their definition must never change.

use std::f64::consts::TAU;

use arago_fresnel::{Cancellation, Complex64, Point, Shape};
use arago_quadrature::{Band, BoundaryRule};

use crate::error::Error;
use crate::parts::Assembly;
use crate::petal::{first_petal_part, petal_count};

/// The cycles of each wave over the scale.
const CYCLES: [f64; 6] = [1.0, 2.0, 4.0, 8.0, 16.0, 32.0];
/// In radians. No multiple of it is a whole turn, so no symmetry of a shape can match it.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
/// The scale is a power of two, so that rounding cannot move it. This offset of the exponent keeps
/// its steps away from radii that are round numbers.
const SCALE_OFFSET: f64 = 0.3;
const RULE_TOLERANCE: f64 = 1e-15;
/// What rounding may do to a sum, over the sum of its terms' sizes. Phases reach 200 radians.
const ROUNDING: f64 = 3e-13;

/// The geometry of a scene, made by [`Scene::signature`](crate::Scene::signature).
#[derive(Clone, Debug)]
pub struct Signature {
    /// How many petals a perturbation can name.
    pub petals: usize,
    /// A little more than the greatest distance from the axis, in metres.
    pub scale: f64,
    /// The sum for each wave.
    pub sums: Vec<Complex64>,
    /// How far rounding may have moved each.
    pub uncertainty: f64,
}

impl Signature {
    /// With `follows_loops`, it also tells where each loop starts, and their order.
    pub(crate) fn of(
        assembly: &Assembly,
        follows_loops: bool,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        // A part that the base hides may come to light when a petal moves.
        let mut shapes = vec![(assembly.whole(), 1.0)];
        if assembly.has_parts() {
            shapes.push((assembly.base(), 1.0));
            shapes.extend(assembly.signed_parts());
        }
        let mut radius = 0.0f64;
        for (shape, _) in &shapes {
            radius = radius.max(shape.bounds_cancellable(cancellation)?.reach().norm());
        }
        let mut signature = Self {
            petals: petal_count(assembly.base()),
            scale: (radius.log2() + SCALE_OFFSET).ceil().exp2(),
            sums: vec![Complex64::ZERO; CYCLES.len()],
            uncertainty: 0.0,
        };
        for (place, &(shape, sign)) in shapes.iter().enumerate() {
            signature.add_edge(shape, sign * weight_of(place), cancellation)?;
        }
        signature.add_marks(&marks(assembly, follows_loops));
        Ok(signature)
    }

    /// Adds `∮ exp(2πi k·x) (k × ds)/|k|` for each wave, with lengths in units of the scale.
    fn add_edge(
        &mut self,
        shape: &Shape,
        weight: Complex64,
        cancellation: &Cancellation,
    ) -> Result<(), Error> {
        let band = Band::up_to(CYCLES[CYCLES.len() - 1] / self.scale);
        let waves = self.waves();
        // The rule of a whole shape might not fit the memory.
        for piece in shape.loops().iter().flatten() {
            let rule = BoundaryRule::on_piece_cancellable(
                piece,
                shape,
                &band,
                RULE_TOLERANCE,
                cancellation,
            )?;
            for (index, wave) in waves.into_iter().enumerate() {
                cancellation.check()?;
                let mut integral = Complex64::ZERO;
                for node in rule.nodes() {
                    integral += Complex64::cis(wave.dot(node.position)) * wave.cross(node.weight);
                }
                self.sums[index] += weight * integral / (wave.norm() * self.scale);
            }
        }
        self.uncertainty += ROUNDING * shape.perimeter() / self.scale;
        Ok(())
    }

    fn add_marks(&mut self, marks: &[Point]) {
        let waves = self.waves();
        for (place, &mark) in marks.iter().enumerate() {
            let weight = weight_of(place);
            for (sum, wave) in self.sums.iter_mut().zip(waves) {
                *sum += weight * Complex64::cis(wave.dot(mark));
            }
            self.uncertainty += ROUNDING;
        }
    }

    /// The wave vectors, in radians per metre.
    fn waves(&self) -> [Point; CYCLES.len()] {
        std::array::from_fn(|index| {
            let direction = GOLDEN_ANGLE * (index + 1) as f64;
            Point::polar(TAU * CYCLES[index] / self.scale, direction)
        })
    }
}

/// A weight of size 1 for each place in a list, so that the sums tell the order too.
fn weight_of(place: usize) -> Complex64 {
    Complex64::cis(GOLDEN_ANGLE * place as f64)
}

/// The points from which perturbations measure positions: the root and the tip of the first petal,
/// the tip of the next, and the start of each loop.
fn marks(assembly: &Assembly, follows_loops: bool) -> Vec<Point> {
    let mut marks = Vec::new();
    if let Some(part) = first_petal_part(assembly.base()) {
        let spacing = TAU / part.count as f64;
        let first = -spacing * part.index as f64;
        marks.push(part.frame.point(Point::polar(part.inner, first)));
        marks.push(part.frame.point(Point::polar(part.outer, first)));
        marks.push(part.frame.point(Point::polar(part.outer, first + spacing)));
    }
    if follows_loops {
        let first_pieces = assembly.whole().loops().iter().flat_map(|it| it.first());
        marks.extend(first_pieces.map(|piece| piece.ends()[0]));
    }
    marks
}
