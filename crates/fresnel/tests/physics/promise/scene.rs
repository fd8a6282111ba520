//! A random shape in random light, and its field by the references.

use std::f64::consts::PI;

use arago_fresnel::{Complex64, Model, Point, Propagator, Shape};

use super::dice::Dice;
use super::shapes::{Detail, Order, draw_shape};
use super::wave::{Family, Wave, Window};
use crate::reference::{Boundary, rayleigh_sommerfeld};

/// Each family, with its share of the draws in percent.
pub const FAMILIES: [(Family, f64); 7] = [
    (Family::Plane, 30.0),
    (Family::Spherical, 14.0),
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
    /// The most cycles per unit length of the integrand.
    frequency: f64,
}

impl Scene {
    pub fn draw(dice: &mut Dice) -> Self {
        let family = dice.pick(&FAMILIES);
        let radius = dice.decades(-9.0, 3.0);
        let detail = draw_detail(dice, family);
        let fringes = draw_fringes(dice, detail);
        let wave = Wave::draw(dice, family, radius, fringes);

        let center = if dice.chance(0.5) {
            Point::ZERO
        } else {
            // Only a plane wave looks the same a million radii from the axis.
            let most_decades = if wave.is_along_axis() { 6.0 } else { 0.0 };
            dice.point(radius) * dice.decades(-1.0, most_decades)
        };
        let may_be_far = fringes < 10.0 && detail == Detail::Usual;
        let window = wave.window(dice, radius, center, may_be_far);

        let frequency = highest_frequency(&wave, &window, radius, center);
        let order = Order {
            detail,
            radius,
            center,
            frequency,
        };
        let (shape, boundary) = draw_shape(dice, order);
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
    let some = Detail::Edges(dice.decades(2.0, 4.0) as usize);
    let many = Detail::Edges(dice.decades(4.0, 5.0) as usize);
    dice.pick(&[(Detail::Usual, 95.5), (some, 3.0), (many, 1.5)])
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
fn highest_frequency(wave: &Wave, window: &Window, radius: f64, center: Point) -> f64 {
    let landing = wave.shift + center * (wave.magnification - 1.0);
    let mut farthest = (window.away - landing).norm() + 1.5 * window.span;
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
