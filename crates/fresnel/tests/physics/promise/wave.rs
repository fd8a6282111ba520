//! Random light, and the window in which its field is worth seeing.

use std::f64::consts::PI;

use arago_fresnel::{Complex64, Light, Model, Point};

use super::dice::Dice;

/// The kinds of draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// A plane wave along the axis.
    Plane,
    /// A tilted spherical wave, whose shadow is a tenth to twice as large as the shape.
    Spherical,
    /// The same with a Gaussian amplitude.
    Beam,
    /// A lens, exactly at its focus.
    Focus,
    /// A lens, with |M| from 1e-14 to 0.1.
    NearFocus,
    Fraunhofer,
    /// The angular spectrum.
    WideAngle,
    /// A plane or spherical wave at a Fresnel number of up to a million, seen in a small window.
    Zoom,
}

/// Light, described by the numbers that its field depends on.
///
/// The library is given lengths that are rounded from these, as a user's are from decimals.
#[derive(Clone, Copy, Debug)]
pub struct Wave {
    pub model: Model,
    pub distance: f64,
    /// At the shortest wavelength.
    pub lambda_z: f64,
    /// The coefficient M of `|x|²` in the model's phase. It is negative beyond a focus.
    pub magnification: f64,
    /// `z/D`.
    diverging: f64,
    /// The tilt times the distance.
    pub shift: Point,
    /// Infinite for light of even amplitude.
    pub waist: f64,
}

/// Where the targets lie.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// Their middle, from the shape's.
    pub away: Point,
    /// How far they spread from their middle.
    pub span: f64,
    /// Whether there may be further targets behind the shape itself.
    pub holds_shape: bool,
}

impl Wave {
    /// For a shape of this `radius`, with about `fringes` across its shadow.
    pub fn draw(dice: &mut Dice, family: Family, radius: f64, fringes: f64) -> Self {
        let mut wave = Self {
            model: Model::Fresnel,
            distance: radius * dice.decades(4.0, 6.0),
            lambda_z: radius * radius / fringes,
            magnification: 1.0,
            diverging: 0.0,
            shift: Point::ZERO,
            waist: f64::INFINITY,
        };
        match family {
            Family::Plane => return wave,
            Family::Spherical | Family::Beam => wave.draw_spherical(dice, radius),
            Family::Focus | Family::NearFocus | Family::Fraunhofer => {
                wave.draw_focused(dice, family, radius, fringes);
            }
            Family::WideAngle => wave.draw_wide_angle(dice, radius, fringes),
            Family::Zoom => {
                if dice.chance(0.4) {
                    wave.draw_spherical(dice, radius);
                    wave.lambda_z *= wave.magnification.abs();
                }
                return wave;
            }
        }
        let may_be_beam = family != Family::Spherical && !wave.is_along_axis();
        if family == Family::Beam || (may_be_beam && dice.chance(0.25)) {
            wave.waist = radius * dice.decades(-1.5, 1.0);
        }
        wave
    }

    fn draw_spherical(&mut self, dice: &mut Dice, radius: f64) {
        self.magnification = if dice.chance(0.3) {
            -dice.decades(-1.0, 0.0)
        } else {
            dice.decades(-1.0, 0.3)
        };
        self.shift = dice.point(radius);
    }

    /// Light whose chirp is gone or nearly so. `R²/λz` then costs nothing, and goes up to 1e6.
    fn draw_focused(&mut self, dice: &mut Dice, family: Family, radius: f64, fringes: f64) {
        let fresnel_number = dice.decades(-1.0, 6.0);
        self.lambda_z = radius * radius / fresnel_number;
        let is_defocused = match family {
            Family::Fraunhofer => dice.chance(0.3),
            _ => family == Family::NearFocus,
        };
        self.magnification = if is_defocused {
            let most = (fringes / fresnel_number).min(0.1);
            let fraction = if dice.chance(0.3) {
                dice.decades(-8.0, 0.0)
            } else {
                1.0
            };
            dice.sign() * (most * fraction).max(1e-14)
        } else {
            0.0
        };
        if dice.chance(0.3) {
            // In 64ths, so that adding 1 to it is exact.
            self.diverging = dice.count(1, 256) as f64 / 64.0;
        }
        if dice.chance(0.4) {
            self.shift = dice.point(radius) * dice.decades(-6.0, 0.0);
        }
        if family == Family::Fraunhofer {
            self.model = Model::Fraunhofer;
        }
    }

    /// A shape of a tenth to ten wavelengths in radius seen from nearby, or a larger one from afar.
    fn draw_wide_angle(&mut self, dice: &mut Dice, radius: f64, fringes: f64) {
        self.model = Model::AngularSpectrum;
        if dice.chance(0.6) {
            self.distance = radius * dice.decades(-0.7, 0.7);
            self.lambda_z = self.distance * radius * dice.decades(-0.8, 1.0);
        } else {
            self.distance = radius * dice.decades(0.7, 4.0);
            self.lambda_z = radius * radius / fringes.clamp(0.1, 3.0);
        }
        if dice.chance(0.5) {
            // Neither the tilt nor the lens turns a ray by more than 30°.
            let most_turn = (self.distance / 2.0).min(radius);
            self.shift = dice.point(most_turn);
            if dice.chance(0.6) {
                self.magnification = 1.0 + dice.between(-1.0, 1.0) * most_turn / radius;
            }
        } else if self.distance < radius && dice.chance(0.6) {
            // So close behind the screen, only the reference along the edge is quick enough.
            let closeness = dice.decades(-2.5, 0.0);
            self.distance *= closeness;
            self.lambda_z *= closeness;
        }
    }

    /// Whether it is a plane wave along the axis, and its model sees it as one.
    pub fn is_along_axis(&self) -> bool {
        self.is_plane() && self.shift == Point::ZERO && self.model != Model::Fraunhofer
    }

    pub fn is_plane(&self) -> bool {
        self.curvature() == 0.0 && self.waist.is_infinite()
    }

    /// The part of M that comes from the way to the targets, and not from the light.
    fn propagation(&self) -> f64 {
        if self.model == Model::Fraunhofer {
            0.0
        } else {
            1.0
        }
    }

    /// `z/D − z/F`.
    pub fn curvature(&self) -> f64 {
        self.magnification - self.propagation()
    }

    pub fn light(&self) -> Light {
        let converging = (self.propagation() + self.diverging) - self.magnification;
        Light::plane()
            .tilt(self.shift * self.distance.recip())
            .source_distance(self.distance / self.diverging)
            .focal_length(self.distance / converging)
            .beam_waist(self.waist)
    }

    /// The coefficient of `|x|²` in the exponent of the paraxial integrand.
    pub fn chirp(&self, lambda_z: f64) -> Complex64 {
        Complex64::new(-self.waist.powi(-2), PI * self.magnification / lambda_z)
    }

    /// The incident wave at `point`.
    pub fn incident(&self, lambda_z: f64, point: Point) -> Complex64 {
        let area = point.dot(point * self.curvature() + self.shift * 2.0);
        Complex64::cis(PI * area / lambda_z) * (-point.dot(point) / self.waist.powi(2)).exp()
    }

    /// The field at `target` with no screen. A focus of even amplitude has none but its spike.
    pub fn unobstructed(&self, lambda_z: f64, target: Point) -> Complex64 {
        if self.model == Model::AngularSpectrum {
            // Along the axis a tilted wave gains phase more slowly, by 1 − cos θ = 2·sin²(θ/2).
            let angle = (self.shift.norm() / self.distance).asin();
            let lag = 2.0 * (self.distance * (angle / 2.0).sin()).powi(2);
            return Complex64::cis(2.0 * PI * (self.shift.dot(target) - lag) / lambda_z);
        }
        // This is the Gaussian integral, which the Fraunhofer model does not approximate.
        let spreading = lambda_z / (PI * self.waist.powi(2));
        let q = Complex64::new(self.magnification + (1.0 - self.propagation()), spreading);
        if q == Complex64::ZERO {
            return q;
        }
        let q_less_1 = Complex64::new(self.curvature(), spreading);
        let area = (q_less_1 * target.dot(target) + self.shift.dot(target * 2.0 - self.shift)) / q;
        (area * Complex64::new(0.0, PI / lambda_z)).exp() / q
    }

    /// From a shape at `center` to where the ray through its middle lands.
    pub fn landing(&self, center: Point) -> Point {
        self.shift + center * (self.magnification - 1.0)
    }

    /// A few of the finest fringes, or up to two of the widest, about the middle of the light.
    pub fn small_window(&self, dice: &mut Dice, radius: f64, center: Point) -> Window {
        let span = if dice.chance(0.7) {
            self.lambda_z / radius * dice.decades(-1.0, 1.7)
        } else {
            (self.lambda_z * self.magnification.abs()).sqrt() * dice.decades(-1.0, 0.3)
        };
        Window {
            away: self.landing(center) + dice.point(2.0 * span),
            span,
            holds_shape: false,
        }
    }

    /// Targets around the light of a shape at `center`, or at times far from it.
    pub fn window(&self, dice: &mut Dice, radius: f64, center: Point, may_be_far: bool) -> Window {
        let is_focused = self.magnification.abs() < 0.1 && self.model != Model::AngularSpectrum;
        let lobe = self.lambda_z / radius;
        // The pattern is about as wide as the shadow plus its spread by diffraction.
        let width = if is_focused {
            self.magnification.abs() * radius + lobe * dice.decades(0.0, 1.0)
        } else if self.model == Model::AngularSpectrum {
            radius + lobe.min(2.0 * self.distance)
        } else {
            radius + lobe
        };
        let span = width * dice.decades(-1.0, 0.2);
        let reach = match (may_be_far && dice.chance(0.2), is_focused) {
            (true, true) => 100.0 * lobe,
            (true, false) => 30.0 * radius,
            (false, _) => span,
        };
        Window {
            away: self.landing(center) + dice.point(reach),
            span,
            holds_shape: !is_focused,
        }
    }
}
