//! Outlines from formulas, and their boundary diffraction wave.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use arago_fresnel::{Complex64, Point};

use crate::reference::gauss;

/// A point and its height toward the targets, for a parameter from 0 to 1.
#[derive(Clone)]
pub struct Curve(Rc<dyn Fn(f64) -> (Point, f64)>);

/// Curves in order, with the inside on their left. Straight lines close the gaps between them.
pub type Loop = Vec<Curve>;

impl Curve {
    pub fn flat(point: impl Fn(f64) -> Point + 'static) -> Self {
        Self(Rc::new(move |t| (point(t), 0.0)))
    }

    pub fn line(from: Point, to: Point) -> Self {
        Self::flat(move |t| from + (to - from) * t)
    }

    pub fn arc(radius: f64, from: f64, to: f64) -> Self {
        Self::flat(move |t| Point::polar(radius, from + (to - from) * t))
    }

    pub fn at(&self, t: f64) -> Point {
        self.0(t).0
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        let whole = self.clone();
        Self(Rc::new(move |t| whole.0(from + (to - from) * t)))
    }

    pub fn lifted(&self, map: impl Fn(Point, f64) -> (Point, f64) + 'static) -> Self {
        let whole = self.clone();
        Self(Rc::new(move |t| map(whole.0(t).0, whole.0(t).1)))
    }

    pub fn moved(&self, map: impl Fn(Point) -> Point + 'static) -> Self {
        self.lifted(move |point, height| (map(point), height))
    }

    pub fn turned(&self, angle: f64) -> Self {
        self.moved(move |point| turn(point, angle))
    }
}

pub fn turn(point: Point, angle: f64) -> Point {
    point * angle.cos() + point.turned_left() * angle.sin()
}

pub fn polygon(vertices: &[Point]) -> Loop {
    vertices
        .windows(2)
        .map(|ends| Curve::line(ends[0], ends[1]))
        .collect()
}

/// A disc with petals, whose profile gives `[A, dA/dr]` at a radius.
#[derive(Clone, Copy)]
pub struct Flower {
    pub count: usize,
    pub inner: f64,
    pub outer: f64,
    pub profile: fn(f64) -> [f64; 2],
}

pub const HYPERGAUSSIAN: Flower = Flower {
    count: 16,
    inner: 12.5,
    outer: 31.0,
    profile: |r| {
        let s = r / 12.5 - 1.0;
        [1.0, -6.0 * s.powi(5) / 12.5].map(|factor| factor * (-s.powi(6)).exp())
    },
};

impl Flower {
    pub fn half_angle(self, radius: f64) -> f64 {
        PI / self.count as f64 * (self.profile)(radius)[0]
    }

    /// The outward normal of the edge at positive angles.
    pub fn normal(self, r: f64) -> Point {
        let slope = r * PI / self.count as f64 * (self.profile)(r)[1];
        turn(Point::new(-slope, 1.0), self.half_angle(r)) * slope.hypot(1.0).recip()
    }

    /// The edge on the `side` ±1 between two radii, moved outward by `offset(radius)`.
    pub fn edge(
        self,
        side: f64,
        [from, to]: [f64; 2],
        offset: impl Fn(f64) -> f64 + 'static,
    ) -> Curve {
        Curve::flat(move |t| {
            let r = from + (to - from) * t;
            let point = Point::polar(r, self.half_angle(r)) + self.normal(r) * offset(r);
            Point::new(point.x, side * point.y)
        })
    }

    /// The clockwise edge, the tip and the other edge of the petal along +x.
    pub fn petal(self) -> Loop {
        let (Self { inner, outer, .. }, tip) = (self, self.half_angle(self.outer));
        vec![
            self.edge(-1.0, [inner, outer], |_| 0.0),
            Curve::arc(outer, -tip, tip),
            self.edge(1.0, [outer, inner], |_| 0.0),
        ]
    }

    /// The whole shade, from each petal as it is in its own frame.
    pub fn shade(self, petal: impl Fn(usize) -> Loop) -> Vec<Loop> {
        let (root, pitch) = (self.half_angle(self.inner), TAU / self.count as f64);
        let placed = |index: usize| {
            let gap =
                (pitch - 2.0 * root > 1e-12).then(|| Curve::arc(self.inner, root, pitch - root));
            petal(index)
                .into_iter()
                .chain(gap)
                .map(move |curve| curve.turned(pitch * index as f64))
        };
        vec![(0..self.count).flat_map(placed).collect()]
    }
}

/// The light: a tilt, and the curvature `1/D` of a point source.
#[derive(Clone, Copy)]
pub struct Source {
    pub tilt: Point,
    pub curvature: f64,
}

pub const PLANE: Source = Source {
    tilt: Point::ZERO,
    curvature: 0.0,
};

/// Nodes with their heights, and the line elements of both.
pub struct Edge(Vec<[(Point, f64); 2]>);

impl Edge {
    /// Derivatives are those of the polynomial through the nodes of each panel.
    pub fn new(loops: &[Loop], panels: usize) -> Self {
        let (rule, mut nodes) = (gauss(20), Vec::new());
        let barycentric =
            |j: usize| (rule[j].0 * (1.0 - rule[j].0) * rule[j].1).sqrt() * (-1f64).powi(j as i32);
        for (curve, next) in loops
            .iter()
            .flat_map(|curves| curves.iter().zip(curves.iter().cycle().skip(1)))
        {
            let ((end, low), (start, high)) = (curve.0(1.0), next.0(0.0));
            let join = Curve(Rc::new(move |t| {
                (end + (start - end) * t, low + (high - low) * t)
            }));
            for (curve, panels) in [
                (curve, panels),
                (&join, 1 + (2.0 * (start - end).norm()) as usize),
            ] {
                for panel in 0..panels {
                    let samples = Vec::from_iter(
                        rule.iter()
                            .map(|(t, _)| curve.0((panel as f64 + t) / panels as f64)),
                    );
                    for (i, &(point, height)) in samples.iter().enumerate() {
                        let element = (0..rule.len()).filter(|&j| j != i).fold(
                            (Point::ZERO, 0.0),
                            |sum, j| {
                                let factor = rule[i].1 * barycentric(j)
                                    / barycentric(i)
                                    / (rule[i].0 - rule[j].0);
                                (
                                    sum.0 + (samples[j].0 - point) * factor,
                                    sum.1 + (samples[j].1 - height) * factor,
                                )
                            },
                        );
                        nodes.push([(point, height), element]);
                    }
                }
            }
        }
        Self(nodes)
    }

    /// The occulter's field, `u₀·(1 − 1/2π ∮ (1 − exp(2πi·detour/λ)) dθ)`, where `θ` is the angle about the direct ray.
    pub fn shadow(
        &self,
        Source { tilt, curvature }: Source,
        wavelength: f64,
        z: f64,
        target: Point,
    ) -> Complex64 {
        let magnification = 1.0 + curvature * z;
        let slope = (target * curvature + tilt) * magnification.recip();
        let term = |&[(point, height), (step, rise)]: &[(Point, f64); 2]| {
            let from_ray = point - (target - slope * (z - height));
            let half_rate = PI / (2.0 * wavelength)
                * (curvature / (1.0 + curvature * height) + (z - height).recip());
            let wave = Complex64::cis(half_rate * from_ray.dot(from_ray));
            wave * (wave.im * from_ray.cross(step - slope * rise) / from_ray.dot(from_ray))
        };
        let blocked = self.0.iter().map(term).sum::<Complex64>() / Complex64::new(0.0, PI);
        let moved = target - tilt * z;
        let phase = PI * (target.dot(target) - moved.dot(moved) / magnification) / (wavelength * z);
        Complex64::cis(phase) / magnification * (1.0 - blocked)
    }
}
