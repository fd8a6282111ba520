//! What a small change of the screen does to a field.

use arago_edge::Raised;
use arago_quadrature::{Band, BoundaryNode, BoundaryRule, Piece, Point, Shape};
use num_complex::Complex64;

use crate::engine::seen;
use crate::error::require;
use crate::problem::Problem;
use crate::propagator::Role;
use crate::{Error, Method, Propagator, Targets, planner};

/// A plan keeps to nine tenths of its tolerance. The change of shape and the relief each get half of the rest.
const SHARE: f64 = 0.05;
/// The error of a small change, relative to a bound on its field.
const OWN_DIGITS: f64 = 1e-6;
/// Micron defects across a 26 m shade have six digits at this tolerance, and under four at 5e-8.
const FINEST: f64 = 1e-12;
/// Heights may reach this fraction of the distance to the targets, or to the source.
const MOST_HEIGHT: f64 = 0.01;
/// The step of the differences that give a raised edge its direction, over the shape's size.
const STEP: f64 = 1e-5;

impl Propagator {
    /// The propagator for what is added to the field when the screen goes from `earlier` to `later`, or
    /// `None` if they are the same.
    ///
    /// It integrates only the pieces that the two shapes do not share. So it costs little, and a defect far
    /// below the tolerance still gets its own digits. The sum with the field of `earlier` keeps the tolerance.
    pub fn change(&self, earlier: &Shape, later: &Shape) -> Option<Self> {
        let opened = if self.role == Role::Aperture {
            later.change_from(earlier)
        } else {
            earlier.change_from(later)
        }?;
        // A small change has a field of about its area over λz at most, and the tolerance follows that down.
        let lambda_z = self.shortest_wavelength.unwrap_or(1.0) * self.distance.unwrap_or(1.0);
        let own = (OWN_DIGITS * opened.perimeter().powi(2) / lambda_z).max(FINEST);
        let (role, method, tolerance) = (
            Role::Aperture,
            Method::Auto,
            own.min(SHARE * self.tolerance),
        );
        Some(
            Self {
                role,
                method,
                tolerance,
                node_counts: None,
                ..self.clone()
            }
            .screen(&opened),
        )
    }

    /// Adds to `fields`, which follow one another for the `wavelengths`, what lifting the screen's edge out of
    /// its plane does. A point of a piece rises toward the targets by `height(piece, point)`.
    ///
    /// This is an edge integral, so its cost is the raised nodes times the targets.
    ///
    /// # Errors
    /// If edge integrals cannot serve the light or the model, or a height is over 1% of the distance.
    pub fn add_relief(
        &self,
        height: impl Fn(&Piece, Point) -> f64,
        targets: Targets,
        wavelengths: &[f64],
        fields: &mut [Complex64],
    ) -> Result<(), Error> {
        let problem = Problem::new(self, targets)?;
        let (crate::Screen::Shape(shape), None, Some(distance)) = (
            &self.screen,
            planner::objection(&problem, Method::NonSingular),
            self.distance,
        ) else {
            return Err(Error::Missing(
                "an edge out of plane needs a shape, the wavelength and the distance, the Fresnel model, and light of even amplitude away from a focus",
            ));
        };
        let (optics, magnification) = (&problem.optics, problem.optics.phase.magnification);
        let (curvature, rate) = (
            (magnification - 1.0) / distance,
            (1.0 + 4.0 * MOST_HEIGHT) * magnification / optics.shortest_lambda_z,
        );
        let band = Band::new(
            problem
                .plane_wave_targets()
                .mapped(-rate, optics.origin * -rate),
        )
        .chirp(rate);
        let tolerance = (SHARE * self.tolerance
            / (shape.perimeter() * band.highest(shape.bounds()).norm()).max(1.0))
        .max(1e-17);

        let mut nodes = Vec::new();
        for piece in shape.loops().iter().flatten() {
            // How far the ray that grazes a raised point lies from that point's foot, in the screen's plane.
            let parallax = |point: Point| {
                let height = height(piece, point);
                (point * curvature + self.light.tilt) * (-height / (1.0 + curvature * height))
            };
            for &BoundaryNode { position, weight } in
                BoundaryRule::on_piece(piece, shape, &band, tolerance)?.nodes()
            {
                let (height, step) = (
                    height(piece, position),
                    STEP * shape.bounds().size().norm() / weight.norm(),
                );
                let share = height.abs() * (magnification / distance).abs().max(curvature.abs());
                require(
                    share <= MOST_HEIGHT,
                    "height of the edge",
                    height,
                    "within 1% of the distances to the source and the targets",
                )?;
                if height != 0.0 && step.is_finite() {
                    let turn = (parallax(position + weight * step)
                        - parallax(position - weight * step))
                        * (0.5 / step);
                    let nearness = (1.0
                        - height * magnification / (distance * (1.0 + curvature * height)))
                        .recip();
                    nodes.push((
                        BoundaryNode {
                            position: position - optics.origin + parallax(position),
                            weight: weight + turn,
                        },
                        nearness,
                    ));
                    nodes.push((
                        BoundaryNode {
                            position: position - optics.origin,
                            weight: -weight,
                        },
                        1.0,
                    ));
                }
            }
        }
        let (raised, sign) = (
            Raised::from_iter(nodes),
            if self.role == Role::Aperture {
                1.0
            } else {
                -1.0
            },
        );
        for (field, wavelength) in fields.chunks_mut(targets.count().max(1)).zip(wavelengths) {
            for (first, values) in (0..).step_by(4096).zip(field.chunks_mut(4096)) {
                let points = Vec::from_iter(
                    (first..first + values.len())
                        .map(|index| targets.relative(index, optics.origin)),
                );
                let changes = raised.fields(
                    wavelength * distance / magnification,
                    &Vec::from_iter(points.iter().map(|&point| seen(&problem, point))),
                );
                for ((value, change), point) in values.iter_mut().zip(changes).zip(points) {
                    *value += change
                        * optics.free_wave(&optics.phase, wavelength * distance, point)
                        * sign;
                }
                problem.advance(values.len() as f64 / targets.count() as f64);
            }
        }
        Ok(())
    }
}
