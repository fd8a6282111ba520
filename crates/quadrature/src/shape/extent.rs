//! The box and the perimeter of a boundary, to about 0.1%, from one pass over its spans.
//!
//! A long piece that is a copy of another, as the edges of petals are, has that one's length. Only
//! those of its spans are visited that may reach beyond the rest of the boundary.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use arago_numerics::{Cancellation, Cancelled};
use rayon::prelude::*;

use super::path::Path;
use super::piece::Piece;
use super::runs::map_runs;
use super::span::Span;
use crate::geometry::{Bounds, Point, Transform};

/// How far the chords that measure a span may stray from it, relative to about half its length.
const ROUGHNESS: f64 = 3e-4;
/// A span whose bulge is at most this fraction of its chord is measured by that chord alone.
const FLAT: f64 = 10.0 * ROUGHNESS;
/// A piece with fewer spans than this is measured for itself, even if it is a copy.
const LEAST_COPIED_SPANS: usize = 256;
/// The spans of a copy that are visited or skipped together.
const BLOCK_SPANS: usize = 64;
/// A map whose stretches differ by less than this share is taken to keep a curve's form.
const SIMILARITY_SLACK: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub bounds: Bounds,
    pub perimeter: f64,
}

impl Extent {
    const EMPTY: Self = Self {
        bounds: Bounds::EMPTY,
        perimeter: 0.0,
    };

    pub fn of<'a>(
        pieces: impl Iterator<Item = &'a Piece>,
        cancellation: &Cancellation,
    ) -> Result<Self, Cancelled> {
        let Kin { singles, families } = Kin::among(pieces, cancellation)?;
        let of_runs = map_runs(singles, cancellation, Self::of_run)?;
        let mut extent = of_runs.into_iter().fold(Self::EMPTY, Self::join);
        for family in families {
            extent = extent.join_family(&family, cancellation)?;
        }
        Ok(extent)
    }

    fn of_run(piece: &Piece, run: Range<usize>) -> Self {
        piece.fold_spans(
            run,
            Self::EMPTY,
            #[inline(always)]
            |extent, span| extent.join(Self::of_span(span)),
        )
    }

    fn join_family(self, family: &Family, cancellation: &Cancellation) -> Result<Self, Cancelled> {
        let original = family.original;
        let blocks: Vec<Range<usize>> = original.runs_of(BLOCK_SPANS).collect();
        let measure = |block: &Range<usize>| {
            cancellation.check()?;
            Ok(Self::of_run(original, block.clone()))
        };
        let of_blocks: Vec<Self> = blocks.par_iter().map(measure).collect::<Result<_, _>>()?;
        let of_original = of_blocks.iter().copied().fold(Self::EMPTY, Self::join);

        // The ends of the copies give a box that is too small, but that few blocks reach beyond.
        let mut extent = self.join(of_original);
        for (copy, map) in &family.copies {
            cancellation.check()?;
            extent.bounds = extent.bounds.union(Bounds::around(copy.ends()));
            extent.perimeter += of_original.perimeter * map.stretch();
        }
        // The margin covers the rounding of the maps.
        let margin = SIMILARITY_SLACK * of_original.bounds.reach().norm();
        let bounds_with = |(copy, map): &(&Piece, Transform)| {
            let mut bounds = extent.bounds;
            for (block, of_block) in blocks.iter().zip(&of_blocks) {
                cancellation.check()?;
                let image = image_of(of_block.bounds.widened(margin), map);
                if bounds.union(image) != bounds {
                    let run = same_spans(block, original, copy);
                    bounds = bounds.union(Self::of_run(copy, run).bounds);
                }
            }
            Ok(bounds)
        };
        let of_copies = family.copies.par_iter().map(bounds_with);
        let bounds = of_copies.try_reduce(|| extent.bounds, |a, b| Ok(a.union(b)))?;
        Ok(Self { bounds, ..extent })
    }

    #[inline(always)]
    fn of_span(span: &Span) -> Self {
        let [start, end] = span.ends();
        let bulge = span.bulge();
        let chord = (end - start).norm();
        if bulge <= FLAT * chord {
            Self {
                bounds: Bounds::around([start, end]).widened(bulge),
                perimeter: chord,
            }
        } else {
            Self::of_curved_span(span, end)
        }
    }

    fn of_curved_span(span: &Span, end: Point) -> Self {
        let deviation = ROUGHNESS * span.speed();
        let points: Vec<Point> = span.flattened(deviation).chain([end]).collect();
        let chords = points.windows(2).map(|pair| (pair[1] - pair[0]).norm());
        Self {
            perimeter: chords.sum(),
            bounds: Bounds::around(points).widened(deviation),
        }
    }

    #[inline]
    fn join(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            perimeter: self.perimeter + other.perimeter,
        }
    }

    pub fn translated(self, offset: Point) -> Self {
        // The margin covers the rounding of a box that was far from the origin.
        let margin = 4.0 * f64::EPSILON * offset.norm();
        Self {
            bounds: self.bounds.mapped(1.0, offset).widened(margin),
            ..self
        }
    }
}

/// Pieces on the same range of one path, which differ only in place, direction and size.
struct Family<'a> {
    original: &'a Piece,
    /// Each with the map from the original to it.
    copies: Vec<(&'a Piece, Transform)>,
}

/// Pieces, sorted into families and the rest.
struct Kin<'a> {
    singles: Vec<&'a Piece>,
    families: Vec<Family<'a>>,
}

impl<'a> Kin<'a> {
    fn among(
        pieces: impl Iterator<Item = &'a Piece>,
        cancellation: &Cancellation,
    ) -> Result<Self, Cancelled> {
        let mut singles = Vec::new();
        let mut families: Vec<Family> = Vec::new();
        let mut numbers = HashMap::new();
        for piece in pieces {
            cancellation.check()?;
            // A fractal has too many spans to visit even once.
            if piece.span_count() < LEAST_COPIED_SPANS || matches!(*piece.path, Path::Koch(_)) {
                singles.push(piece);
                continue;
            }
            let range = piece.ascending_range().map(f64::to_bits);
            let curve = (Arc::as_ptr(&piece.path), range);
            let number = *numbers.entry(curve).or_insert(families.len());
            let Some(family) = families.get_mut(number) else {
                families.push(Family {
                    original: piece,
                    copies: Vec::new(),
                });
                continue;
            };
            let map = family.original.transform.inverse().then(piece.transform);
            let distortion = map.stretch().powi(2) / map.determinant().abs() - 1.0;
            if distortion < SIMILARITY_SLACK {
                family.copies.push((piece, map));
            } else {
                singles.push(piece);
            }
        }
        let alone = families.extract_if(.., |family| family.copies.is_empty());
        singles.extend(alone.map(|family| family.original));
        Ok(Self { singles, families })
    }
}

/// The spans of `copy` that are the images of these of `original`.
fn same_spans(run: &Range<usize>, original: &Piece, copy: &Piece) -> Range<usize> {
    if copy.is_reversed() == original.is_reversed() {
        return run.clone();
    }
    let count = copy.span_count();
    count - run.end..count - run.start
}

/// A box that holds the image of `bounds`.
fn image_of(Bounds { min, max }: Bounds, map: &Transform) -> Bounds {
    let corners = [min, Point::new(min.x, max.y), Point::new(max.x, min.y), max];
    Bounds::around(corners.map(|corner| map.point(corner)))
}
