//! Cutting, measuring and bending pieces.

use arago_numerics::gauss_legendre;

use super::contact::find_root;
use super::path::{Path, Smooth};
use super::span::Span;
use crate::error::require;
use crate::{Error, PetalPart, PetalSide, Piece, Point};

/// A snowflake of this level has 49,152 sides, and each further level four times as many.
const LAST_SPELLED_LEVEL: u32 = 7;

/// A point of a piece, as [`Piece::warped`] and [`Piece::split`] show it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Site {
    /// The point.
    pub point: Point,
    /// The step that moves the boundary outward by one unit. Along a polygon it leans toward the mitres of the corners.
    pub outward: Point,
    /// The length of the piece up to here.
    pub length: f64,
}

impl Site {
    /// A corner of an offset outline reaches out at most this many times the offset.
    pub const MITRE_LIMIT: f64 = 2.0;
}

/// The length of a span from its start to `s`.
fn length_to(span: &Span, s: f64) -> f64 {
    let (half, order) = (
        (s + 1.0) / 2.0,
        if span.terms().len() == 2 {
            1
        } else {
            2 * span.terms().len()
        },
    );
    gauss_legendre(order)
        .iter()
        .map(|(t, weight)| weight * half * span.at(half * (t + 1.0) - 1.0).1.norm())
        .sum()
}

/// A piece's spans, with what it takes to describe any point of them.
struct Survey {
    spans: Vec<Span>,
    /// The length before each span, and in all.
    lengths: Vec<f64>,
    is_polygon: bool,
}

impl Survey {
    fn of(piece: &Piece) -> Self {
        let spans: Vec<Span> = piece.spans().collect();
        let totals = spans.iter().scan(0.0, |total, span| {
            *total += length_to(span, 1.0);
            Some(*total)
        });
        Self {
            lengths: [0.0].into_iter().chain(totals).collect(),
            spans,
            is_polygon: !matches!(*piece.path, Path::Smooth(_)),
        }
    }

    fn site(&self, index: usize, s: f64) -> Site {
        let normal = |velocity: Point| {
            -velocity.turned_left() * velocity.norm().max(f64::MIN_POSITIVE).recip()
        };
        let (point, velocity) = self.spans[index].at(s);
        let mitre = |other: Option<&Span>| {
            let (own, other) = (
                normal(velocity),
                normal(other.map_or(velocity, |side| side.terms()[1])),
            );
            (own + other)
                * (1.0 + own.dot(other))
                    .max(2.0 / Site::MITRE_LIMIT.powi(2))
                    .recip()
        };
        let outward = match self.is_polygon {
            true => {
                mitre(self.spans.get(index.wrapping_sub(1))) * ((1.0 - s) / 2.0)
                    + mitre(self.spans.get(index + 1)) * ((1.0 + s) / 2.0)
            }
            false => normal(velocity),
        };
        Site {
            point,
            outward,
            length: self.lengths[index] + length_to(&self.spans[index], s),
        }
    }
}

impl Piece {
    /// The length.
    pub fn length(&self) -> f64 {
        self.coarse()
            .spans()
            .map(|span| length_to(&span, 1.0))
            .sum()
    }

    /// The direction of travel at the start and at the end, as unit vectors.
    pub fn directions(&self) -> [Point; 2] {
        let coarse = self.coarse();
        [
            coarse.span(0).at(-1.0).1,
            coarse.span(coarse.span_count() - 1).at(1.0).1,
        ]
        .map(|velocity| velocity * velocity.norm().recip())
    }

    /// The straight line from this piece to the next, unless they meet to rounding. Within a petal it is part of the petal.
    pub fn join(&self, next: &Self) -> Option<Self> {
        let (end, start) = (self.ends()[1], next.ends()[0]);
        ((start - end).norm() > 16.0 * f64::EPSILON * end.norm())
            .then(|| self.bridge(vec![end, start], next))
    }

    /// Two straight lines from this piece to the next, by way of `corner`.
    #[must_use]
    pub fn joined_through(&self, corner: Point, next: &Self) -> Self {
        self.bridge(vec![self.ends()[1], corner, next.ends()[0]], next)
    }

    fn bridge(&self, vertices: Vec<Point>, next: &Self) -> Self {
        let petal = self
            .petal
            .filter(|part| next.petal.is_some_and(|next| next.index == part.index));
        Self {
            petal: petal.map(|part| PetalPart {
                side: PetalSide::Other,
                ..part
            }),
            ..Self::whole(Path::Polyline(vertices))
        }
    }

    /// The parts between the places where `coordinate` passes each of `levels`. It must only rise or only fall along the piece.
    ///
    /// # Errors
    /// If the piece is a fractal above level 7.
    pub fn split(
        &self,
        coordinate: impl Fn(Site) -> f64,
        levels: &[f64],
    ) -> Result<Vec<Self>, Error> {
        let piece = self.spelled_out()?;
        let survey = Survey::of(&piece);
        let (last, at) = (survey.spans.len() - 1, |index: usize, s: f64| {
            coordinate(survey.site(index, s))
        });
        let (start, end, indices) = (at(0, -1.0), at(last, 1.0), Vec::from_iter(0..last));
        let place = |&level: &f64| {
            let index = indices.partition_point(|&index| (at(index, 1.0) < level) == (start < end));
            (index, find_root(|s| at(index, s) - level, [-1.0, 1.0]))
        };
        let mut places: Vec<(usize, f64)> = levels
            .iter()
            .filter(|&&level| (level - start) * (end - level) > 0.0)
            .map(place)
            .collect();
        places.extend([(0, -1.0), (last, 1.0)]);
        places.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        Ok(places
            .windows(2)
            .filter_map(|pair| piece.between([pair[0], pair[1]]))
            .collect())
    }

    /// The curve that `warp` makes of this one. The function must be smooth along it.
    ///
    /// # Errors
    /// If the result jumps, is too intricate or is not finite, or the piece is a fractal above level 7.
    pub fn warped(&self, warp: impl Fn(Site) -> Point + Sync) -> Result<Self, Error> {
        let survey = Survey::of(&self.spelled_out()?);
        let breaks: Vec<f64> = (0..=survey.spans.len()).map(|index| index as f64).collect();
        let curve = |t: f64| {
            let index = (t as usize).min(survey.spans.len() - 1);
            warp(survey.site(index, 2.0 * (t - index as f64) - 1.0))
        };
        Ok(Self {
            petal: self.petal,
            ..Self::whole(Path::Smooth(Smooth::fit(&curve, &breaks)?))
        })
    }

    /// The part between two places, each a span of the piece and its parameter, unless it is empty.
    pub(super) fn between(&self, places: [(usize, f64); 2]) -> Option<Self> {
        let range = places.map(|(index, s)| {
            let (source, [from, to]) = self.source(index);
            source as f64
                + if s == 1.0 {
                    to
                } else {
                    from + (to - from) * (1.0 + s) / 2.0
                }
        });
        (range[0] != range[1] && (range[0] > range[1]) == self.is_reversed()).then(|| Self {
            range,
            ..self.clone()
        })
    }

    pub(super) fn is_continued_by(&self, next: &Self) -> bool {
        let is_same_curve =
            std::sync::Arc::ptr_eq(&self.path, &next.path) && self.transform == next.transform;
        is_same_curve && self.range[1] == next.range[0] && self.is_reversed() == next.is_reversed()
    }

    /// The piece, with a fractal as a plain polygon.
    pub(super) fn spelled_out(&self) -> Result<Self, Error> {
        let Path::Koch(level) = *self.path else {
            return Ok(self.clone());
        };
        let requirement = "at most 7 to combine or perturb it, or for a singular edge method";
        require(
            level <= LAST_SPELLED_LEVEL,
            "level of the fractal",
            f64::from(level),
            requirement,
        )?;
        Self::polyline(
            self.spans()
                .map(|span| span.ends()[0])
                .chain([self.ends()[1]]),
        )
    }
}
