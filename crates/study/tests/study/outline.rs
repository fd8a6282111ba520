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
        let (point, _) = self.with_height(t);
        point
    }

    fn with_height(&self, t: f64) -> (Point, f64) {
        self.0(t)
    }

    /// The straight line from this curve's end to the start of `next`.
    fn join(&self, next: &Self) -> Self {
        let (end, low) = self.with_height(1.0);
        let (start, high) = next.with_height(0.0);
        Self(Rc::new(move |t| {
            (end + (start - end) * t, low + (high - low) * t)
        }))
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        let whole = self.clone();
        Self(Rc::new(move |t| whole.with_height(from + (to - from) * t)))
    }

    pub fn lifted(&self, map: impl Fn(Point, f64) -> (Point, f64) + 'static) -> Self {
        let whole = self.clone();
        Self(Rc::new(move |t| {
            let (point, height) = whole.with_height(t);
            map(point, height)
        }))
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
        let Self { inner, outer, .. } = self;
        let tip = self.half_angle(outer);
        vec![
            self.edge(-1.0, [inner, outer], |_| 0.0),
            Curve::arc(outer, -tip, tip),
            self.edge(1.0, [outer, inner], |_| 0.0),
        ]
    }

    /// The whole shade, from each petal as it is in its own frame.
    pub fn shade(self, petal: impl Fn(usize) -> Loop) -> Vec<Loop> {
        let root = self.half_angle(self.inner);
        let pitch = TAU / self.count as f64;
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

fn bisect(f: impl Fn(f64) -> f64, [mut low, mut high]: [f64; 2]) -> f64 {
    let at_low = f(low);
    assert!(at_low * f(high) < 0.0);
    for _ in 0..60 {
        let middle = low.midpoint(high);
        if f(middle) * at_low > 0.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// The hypergaussian shade with petal 3 slid by `shift` into petal 4, and their overlap cut out.
pub fn with_petal_in_neighbour(shift: f64) -> Vec<Loop> {
    let flower = HYPERGAUSSIAN;
    let shift = Point::new(0.0, shift);
    let moved = Vec::from_iter(
        flower
            .petal()
            .iter()
            .map(|curve| curve.moved(move |point| point + shift)),
    );
    let inside_neighbour =
        |point: Point| point.y.atan2(point.x) - (PI / 8.0 - flower.half_angle(point.norm()));
    let crossing = bisect(|t| inside_neighbour(moved[2].at(t)), [0.0, 1.0]);
    flower.shade(|index| {
        let mut petal = if index == 3 {
            moved.clone()
        } else {
            flower.petal()
        };
        match index {
            3 => petal[2] = moved[2].part(0.0, crossing),
            4 => petal[0] = flower.edge(-1.0, [moved[2].at(crossing).norm(), 31.0], |_| 0.0),
            _ => (),
        }
        petal
    })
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

/// A point of the edge and its height, with the line elements of both.
#[derive(Clone, Copy)]
struct Node {
    point: Point,
    height: f64,
    step: Point,
    rise: f64,
}

/// The nodes of one panel, from its samples at the places of a Gauss rule on `[0, 1]`.
///
/// Derivatives are those of the polynomial through the samples, in its barycentric form.
fn panel_nodes(rule: &[(f64, f64)], samples: &[(Point, f64)]) -> Vec<Node> {
    let barycentric = |index: usize| {
        let (t, weight) = rule[index];
        (t * (1.0 - t) * weight).sqrt() * (-1f64).powi(index as i32)
    };
    let node = |i: usize| {
        let (t, weight) = rule[i];
        let (point, height) = samples[i];
        let mut step = Point::ZERO;
        let mut rise = 0.0;
        for j in (0..rule.len()).filter(|&j| j != i) {
            let (other_t, _) = rule[j];
            let (other_point, other_height) = samples[j];
            let factor = weight * barycentric(j) / barycentric(i) / (t - other_t);
            step = step + (other_point - point) * factor;
            rise += (other_height - height) * factor;
        }
        Node {
            point,
            height,
            step,
            rise,
        }
    };
    (0..rule.len()).map(node).collect()
}

/// A rule along an outline.
pub struct Edge(Vec<Node>);

impl Edge {
    /// Each curve gets this many panels, and each join two for every metre.
    pub fn new(loops: &[Loop], panels: usize) -> Self {
        let rule = gauss(20);
        let mut nodes = Vec::new();
        let mut add = |curve: &Curve, panels: usize| {
            for panel in 0..panels {
                let sample =
                    |&(t, _): &(f64, f64)| curve.with_height((panel as f64 + t) / panels as f64);
                let samples = Vec::from_iter(rule.iter().map(sample));
                nodes.extend(panel_nodes(&rule, &samples));
            }
        };
        for curves in loops {
            for (curve, next) in curves.iter().zip(curves.iter().cycle().skip(1)) {
                let gap = (next.at(0.0) - curve.at(1.0)).norm();
                add(curve, panels);
                add(&curve.join(next), 1 + (2.0 * gap) as usize);
            }
        }
        Self(nodes)
    }

    /// The occulter's field, `u₀·(1 − 1/2π ∮ (1 − exp(2πi·detour/λ)) dθ)`, where `θ` is
    /// the angle about the direct ray.
    pub fn shadow(
        &self,
        Source { tilt, curvature }: Source,
        wavelength: f64,
        z: f64,
        target: Point,
    ) -> Complex64 {
        let magnification = 1.0 + curvature * z;
        let slope = (target * curvature + tilt) * magnification.recip();
        let term = |node: &Node| {
            let Node {
                point,
                height,
                step,
                rise,
            } = *node;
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
