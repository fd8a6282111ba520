//! Rules with nodes spread over the shape, as in Barnett (2021).

use std::ops::{Add, Mul, Range};
use std::sync::Arc;

use arago_numerics::{Buffer, gauss_legendre};
use rayon::prelude::*;

use super::boundary::BoundaryRule;
use super::order::Resolution;
use super::{check_node_count, digits, dilation, petals};
use crate::error::require;
use crate::{Band, Bounds, Error, Point, Shape, Transform};

/// A small group of nodes, described rather than stored.
#[derive(Clone, Debug)]
pub(super) enum Patch {
    /// The nodes `center + scale·offset`, with `weight` times their own.
    Ring {
        template: Arc<[(Point, f64)]>,
        range: Range<usize>,
        center: Point,
        scale: f64,
        weight: f64,
    },
    /// Gauss nodes across one petal at one radius, once for each of `frames`.
    Arcs {
        frames: Arc<[Transform]>,
        radius: f64,
        half_angle: f64,
        order: usize,
        weight: f64,
    },
    /// The side opposite the first corner, dilated about that corner.
    Triangle { corners: [Point; 3], order: usize },
}

impl Patch {
    fn len(&self) -> usize {
        match self {
            Self::Ring { range, .. } => range.len(),
            Self::Arcs { frames, order, .. } => frames.len() * order,
            Self::Triangle { order, .. } => order * order,
        }
    }

    fn for_each(&self, mut node: impl FnMut(Point, f64)) {
        match *self {
            Self::Ring {
                ref template,
                ref range,
                center,
                scale,
                weight,
            } => {
                template[range.clone()]
                    .iter()
                    .for_each(|&(offset, own)| node(center + offset * scale, weight * own));
            }
            Self::Arcs {
                ref frames,
                radius,
                half_angle,
                order,
                weight,
            } => {
                for &(s, own) in gauss_legendre(order).iter() {
                    let point = Point::polar(radius, half_angle * s);
                    frames
                        .iter()
                        .for_each(|frame| node(frame.point(point), weight * own));
                }
            }
            Self::Triangle {
                corners: [apex, b, c],
                order,
            } => {
                let (rule, area) = (
                    gauss_legendre(order),
                    (b - apex).cross(c - apex).abs() / 2.0,
                );
                for &(s, along) in rule.iter() {
                    let spoke = (b - apex) + (c - b) * ((1.0 + s) / 2.0);
                    rule.iter().for_each(|&(t, out)| {
                        node(
                            apex + spoke * ((1.0 + t) / 2.0),
                            area * along * out * (1.0 + t) / 4.0,
                        )
                    });
                }
            }
        }
    }
}

/// Nodes and weights with `∬ f dx dy ≈ Σ f(node)·weight`.
///
/// A rule describes its nodes, and makes them on demand in batches.
#[derive(Clone, Debug)]
pub struct ArealRule {
    patches: Vec<Patch>,
}

/// A batch of an [`ArealRule`].
#[derive(Clone, Debug)]
pub struct ArealNodes {
    points: Buffer<Point>,
    weights: Buffer<f64>,
}

impl ArealNodes {
    /// The nodes.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Their weights: areas, which are negative where a spoke passes outside the shape.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }
}

impl ArealRule {
    /// A rule whose error is within `tolerance · Σ|weight|` for the integrands of `band`.
    ///
    /// An ideal starshade gets a disc and petals. Any other shape gets its boundary rule, shrunk toward
    /// the middle in nearly even steps, with fewer nodes on the smaller rings.
    ///
    /// # Errors
    /// If the tolerance is not between 0 and 1, or the boundary alone would have more than 10⁹ nodes.
    pub fn new(shape: &Shape, band: &Band, tolerance: f64) -> Result<Self, Error> {
        check_node_count(BoundaryRule::estimate(shape, band))?;
        let patches = match &shape.petals {
            Some(petals) => petals::patches(shape, petals, band, digits(tolerance)?)?,
            None => dilation::patches(shape, band, digits(tolerance)?),
        };
        Ok(Self { patches })
    }

    /// About how many nodes [`new`](Self::new) gives, at next to no cost.
    pub fn estimate(shape: &Shape, band: &Band) -> f64 {
        let cycles = band.highest(shape.bounds()).norm() * shape.bounds().size().norm();
        let across = 0.3 * cycles
            / shape
                .petal_count()
                .map_or(1.0, |petals| petals as f64 / 3.0);
        BoundaryRule::estimate(shape, band) * (0.6 * across + 8.0)
    }

    /// The rules of Barnett (2021) with the counts given by hand: `along` nodes on the boundary, dilated
    /// about the origin to `radial` Gauss radii. For an ideal starshade, `along` is the count across a petal.
    ///
    /// # Errors
    /// If a count is zero or absurdly large.
    pub fn with_counts(shape: &Shape, along: usize, radial: usize) -> Result<Self, Error> {
        require(
            (1..=100_000).contains(&radial),
            "number of radial nodes",
            radial as f64,
            "from 1 to 100000",
        )?;
        let patches = match &shape.petals {
            Some(petals) => petals::patches_with_counts(shape, petals, along, radial)?,
            None => dilation::patches_with_counts(shape, along, radial)?,
        };
        Ok(Self { patches })
    }

    /// A rule for triangles that do not overlap, each with a product of Gauss rules that suits its size.
    ///
    /// # Errors
    /// If the tolerance is not between 0 and 1, a corner is not finite, or one triangle needs more than 10⁹ nodes.
    pub fn on_triangles(
        triangles: &[[Point; 3]],
        band: &Band,
        tolerance: f64,
    ) -> Result<Self, Error> {
        if let Some(index) = triangles
            .iter()
            .position(|corners| !corners.iter().all(|corner| corner.is_finite()))
        {
            return Err(Error::NotFinite {
                what: "triangle",
                index,
            });
        }
        let resolution = Resolution::new(
            band,
            Bounds::around(triangles.as_flattened().iter().copied()),
            digits(tolerance)?,
        );
        let patch = |&corners: &[Point; 3]| {
            let longest = (0..3)
                .map(|side| (corners[side] - corners[(side + 1) % 3]).norm())
                .fold(0.0, f64::max);
            // One more node integrates the Jacobian of the dilation.
            let order = if longest > 0.0 {
                resolution.order(&[longest / 2.0]).saturating_add(1)
            } else {
                0
            };
            check_node_count((order as f64).powi(2)).map(|()| Patch::Triangle { corners, order })
        };
        Ok(Self {
            patches: triangles.par_iter().map(patch).collect::<Result<_, _>>()?,
        })
    }

    /// The caller's own nodes and weights.
    ///
    /// # Errors
    /// If one is not finite.
    pub fn from_nodes(nodes: impl IntoIterator<Item = (Point, f64)>) -> Result<Self, Error> {
        let template: Arc<[(Point, f64)]> = nodes.into_iter().collect();
        match template
            .iter()
            .position(|(point, weight)| !(point.is_finite() && weight.is_finite()))
        {
            Some(index) => Err(Error::NotFinite {
                what: "node",
                index,
            }),
            None => Ok(Self {
                patches: dilation::ring(&template, Point::ZERO, 1.0, 1.0).collect(),
            }),
        }
    }

    /// The same rule with every node moved by `offset`.
    #[must_use]
    pub fn translated(&self, offset: Point) -> Self {
        let mut moved = self.clone();
        for patch in &mut moved.patches {
            match patch {
                Patch::Ring { center, .. } => *center = *center + offset,
                Patch::Arcs { frames, .. } => {
                    *frames = frames
                        .iter()
                        .map(|frame| frame.then(Transform::translation(offset)))
                        .collect()
                }
                Patch::Triangle { corners, .. } => *corners = corners.map(|corner| corner + offset),
            }
        }
        moved
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.patches.iter().map(Patch::len).sum()
    }

    /// Calls `node(point, weight)` for every node.
    pub fn for_each(&self, mut node: impl FnMut(Point, f64)) {
        self.patches
            .iter()
            .for_each(|patch| patch.for_each(&mut node));
    }

    /// `Σ integrand(node)·weight`.
    pub fn integrate<T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>>(
        &self,
        integrand: impl Fn(Point) -> T,
    ) -> T {
        self.patches.iter().fold(T::default(), |total, patch| {
            let mut sum = T::default();
            patch.for_each(|point, weight| sum = sum + integrand(point) * weight);
            total + sum
        })
    }

    /// All the nodes, in batches of about `size`.
    pub fn batches(&self, size: usize) -> impl Iterator<Item = ArealNodes> {
        let mut rest = &self.patches[..];
        std::iter::from_fn(move || {
            let mut count = 0;
            let taken = rest
                .iter()
                .take_while(|patch| {
                    count < size.max(1) && {
                        count += patch.len();
                        true
                    }
                })
                .count();
            (taken > 0).then(|| expand(rest.split_off(..taken).unwrap_or_default(), count))
        })
    }
}

fn expand(patches: &[Patch], count: usize) -> ArealNodes {
    let mut nodes = ArealNodes {
        points: Buffer::zeroed(count),
        weights: Buffer::zeroed(count),
    };
    let (mut points, mut weights) = (&mut nodes.points[..], &mut nodes.weights[..]);
    let room = |patch: &Patch| {
        points
            .split_off_mut(..patch.len())
            .zip(weights.split_off_mut(..patch.len()))
            .unwrap_or_default()
    };
    let rooms: Vec<_> = patches.iter().map(room).collect();
    patches
        .par_iter()
        .zip(rooms)
        .for_each(|(patch, (points, weights))| {
            let mut next = 0;
            patch.for_each(|point, weight| {
                (points[next], weights[next]) = (point, weight);
                next += 1;
            });
        });
    nodes
}
