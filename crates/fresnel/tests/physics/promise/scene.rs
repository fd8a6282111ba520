//! A random shape in random light, and its field by the references.

use std::f64::consts::PI;

use arago_fresnel::{Complex64, Model, Point, Propagator, Shape};

use super::dice::Dice;
use super::shapes::{Detail, Order, draw_corners, draw_shape};
use super::wave::{Family, Wave, Window};
use crate::reference::{Boundary, rayleigh_sommerfeld};
use crate::sides::polygon_field;

/// Each family, with its share of the draws in percent.
pub const FAMILIES: [(Family, f64); 8] = [
    (Family::Plane, 22.0),
    (Family::Spherical, 10.0),
    (Family::Zoom, 12.0),
    (Family::Beam, 12.0),
    (Family::Focus, 12.0),
    (Family::NearFocus, 17.0),
    (Family::Fraunhofer, 9.0),
    (Family::WideAngle, 6.0),
];

pub struct Scene {
    pub family: Family,
    pub detail: Detail,
    pub radius: f64,
    pub center: Point,
    pub wave: Wave,
    pub window: Window,
    pub shape: Shape,
    pub is_occulter: bool,
    /// About `center`.
    boundary: Boundary,
    /// Likewise, in place of the boundary of a shape with [`Detail::Corners`].
    corners: Vec<Point>,
    /// The most cycles per unit length of the integrand.
    frequency: f64,
}

impl Scene {
    pub fn draw(dice: &mut Dice) -> Self {
        let family = dice.pick(&FAMILIES);
        let radius = dice.decades(-9.0, 3.0);
        let detail = draw_detail(dice, family);
        let fringes = match (family, detail) {
            (Family::Zoom, Detail::Plain) => dice.decades(2.0, 3.5),
            // So many of these are too slow that the highest need the better odds.
            (Family::Zoom, _) => dice.decades(2.0, 6.5).min(1e6),
            _ => draw_fringes(dice, detail),
        };
        let wave = Wave::draw(dice, family, radius, fringes);

        let center = if dice.chance(0.5) {
            Point::ZERO
        } else {
            // Only a plane wave looks the same a million radii from the axis.
            let most_decades = if wave.is_along_axis() { 6.0 } else { 0.0 };
            dice.point(radius) * dice.decades(-1.0, most_decades)
        };
        let may_be_far = fringes < 10.0 && detail == Detail::Usual;
        let mut window = match family {
            Family::Zoom => wave.small_window(dice, radius, center),
            _ => wave.window(dice, radius, center, may_be_far),
        };
        if family == Family::Zoom && detail == Detail::Plain {
            window.away = window.away + dice.point(radius) * wave.magnification;
        }

        let frequency = highest_frequency(&wave, &window, radius, center, detail);
        let order = Order {
            detail,
            radius,
            center,
            frequency,
        };
        let mut corners = Vec::new();
        let (shape, boundary) = if detail == Detail::Corners {
            let shape;
            (shape, corners) = draw_corners(dice, radius, center);
            window.away = window.away + draw_view(dice, &corners) * wave.magnification;
            (shape, Boundary::default())
        } else {
            draw_shape(dice, order)
        };
        // The angular spectrum knows the unobstructed wave only if that is plane.
        let may_be_occulter = family != Family::WideAngle || wave.is_plane();
        Self {
            family,
            detail,
            radius,
            center,
            wave,
            window,
            shape,
            is_occulter: may_be_occulter && dice.chance(0.3),
            boundary,
            corners,
            frequency,
        }
    }

    /// `|M|·R²/λz`: the Fresnel number of the plane wave that has the same pattern.
    pub fn fresnel_number(&self) -> f64 {
        self.wave.magnification.abs() * self.radius.powi(2) / self.wave.lambda_z
    }

    pub fn propagator(&self) -> Propagator {
        let propagator = if self.is_occulter {
            Propagator::occulter(&self.shape)
        } else {
            Propagator::aperture(&self.shape)
        };
        propagator
            .distance(self.wave.distance)
            .shortest_wavelength(self.wave.lambda_z / self.wave.distance)
            .light(self.wave.light())
            .model(self.wave.model)
    }

    /// The reference field, at a target that is measured from `center`.
    pub fn exact(&self, target: Point, lambda_z: f64) -> Complex64 {
        let through = self.through_aperture(target, lambda_z);
        if self.is_occulter {
            self.wave.unobstructed(lambda_z, target + self.center) - through
        } else {
            through
        }
    }

    fn through_aperture(&self, target: Point, lambda_z: f64) -> Complex64 {
        let wave = &self.wave;
        let wavelength = lambda_z / wave.distance;
        match (wave.model, wave.is_along_axis()) {
            _ if self.family == Family::Zoom => self.by_rescaling(target, lambda_z),
            (Model::AngularSpectrum, true) => {
                self.boundary
                    .wide_angle_field(wavelength, wave.distance, target)
            }
            (Model::AngularSpectrum, false) => {
                self.boundary.integrate_over_area(self.frequency, |point| {
                    let kernel = rayleigh_sommerfeld(point - target, wavelength, wave.distance);
                    wave.incident(lambda_z, point + self.center) * kernel
                })
            }
            (_, true) => self.boundary.field(lambda_z, target),
            (_, false) => self.in_paraxial_light(target + self.center, lambda_z),
        }
    }

    /// Light of even amplitude is a plane wave with λz/M for λz, times the unobstructed wave.
    fn by_rescaling(&self, target: Point, lambda_z: f64) -> Complex64 {
        let wave = &self.wave;
        let plane_lambda_z = lambda_z / wave.magnification;
        let plane_target = (target - wave.landing(self.center)) * wave.magnification.recip();
        let of_plane_wave = match self.detail {
            Detail::Corners => polygon_field(&self.corners, plane_lambda_z, plane_target),
            _ => self.boundary.field(plane_lambda_z, plane_target),
        };
        of_plane_wave * wave.unobstructed(lambda_z, target + self.center)
    }

    /// From the axis, the integrand is `exp(chirp·|x|² + i·slope·x + iπ|ξ|²/λz)`.
    fn in_paraxial_light(&self, from_axis: Point, lambda_z: f64) -> Complex64 {
        let chirp = self.wave.chirp(lambda_z);
        let slope = (self.wave.shift - from_axis) * (2.0 * PI / lambda_z);
        let integral = self.boundary.integrate_gaussian(self.center, chirp, slope);
        let outside = Complex64::cis(PI * from_axis.dot(from_axis) / lambda_z);
        integral * outside / Complex64::new(0.0, lambda_z)
    }
}

fn draw_detail(dice: &mut Dice, family: Family) -> Detail {
    if family == Family::WideAngle {
        return Detail::Plain;
    }
    if family == Family::Zoom {
        let rings = Detail::Rings(dice.decades(0.0, 2.5) as usize);
        return dice.pick(&[
            (Detail::Corners, 55.0),
            (rings, 25.0),
            (Detail::Plain, 20.0),
        ]);
    }
    let some = Detail::Edges(dice.decades(2.0, 4.0) as usize);
    let many = Detail::Edges(dice.decades(4.0, 5.0) as usize);
    dice.pick(&[(Detail::Usual, 95.5), (some, 3.0), (many, 1.5)])
}

/// A corner of a polygon, a point of a side, or any point in or around it.
fn draw_view(dice: &mut Dice, corners: &[Point]) -> Point {
    let on_side = corners[0] + (corners[1] - corners[0]) * dice.between(0.0, 1.0);
    let anywhere = dice.point(1.5 * corners[0].norm());
    dice.pick(&[(corners[0], 25.0), (on_side, 35.0), (anywhere, 40.0)])
}

/// The Fresnel number away from a focus. The time of a draw grows with that times the edges.
fn draw_fringes(dice: &mut Dice, detail: Detail) -> f64 {
    let [least, most] = match detail {
        Detail::Edges(edges) => [-2.0, (4.7 - (edges as f64).log10()).clamp(0.0, 2.0)],
        _ => dice.pick(&[([-4.0, 2.0], 92.0), ([2.0, 3.0], 7.0), ([3.0, 4.0], 1.0)]),
    };
    dice.decades(least, most)
}

/// A bound on the frequency of the integrand, whose local value is `(Mx − ξ + shift)/λz`.
fn highest_frequency(
    wave: &Wave,
    window: &Window,
    radius: f64,
    center: Point,
    detail: Detail,
) -> f64 {
    let landing = wave.landing(center);
    let mut farthest = (window.away - landing).norm() + 1.5 * window.span;
    if let Detail::Rings(_) = detail {
        // Along a circle, the phase changes only as fast as the target is off its middle.
        return farthest / wave.lambda_z;
    }
    if window.holds_shape {
        farthest = farthest.max(landing.norm() + radius);
    }
    let of_phase = (wave.magnification.abs() * radius + farthest) / wave.lambda_z;
    let of_beam = 2.0 / wave.waist;
    // The kernel of the angular spectrum has a peak as wide as the distance.
    let of_peak = 3.0 / wave.distance;
    // No ray is steeper than a wavelength, and the light adds as much again at most.
    let steepest = match wave.model {
        Model::AngularSpectrum => 2.0 * wave.distance / wave.lambda_z,
        _ => f64::INFINITY,
    };
    of_phase.min(steepest) + of_beam + of_peak
}
