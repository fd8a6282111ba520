//! The bounds on time and memory. `docs/drawings.md` lists them.

use crate::error::Fault;

/// The most that a drawing may have of something.
pub struct Limit {
    most: u64,
    /// What is counted, in the words of the error.
    what: &'static str,
}

pub const BYTES: Limit = Limit {
    most: 512 << 20,
    what: "bytes",
};
pub const GROUPS: Limit = Limit {
    most: 20_000_000,
    what: "values in one entity",
};
pub const ENTITIES: Limit = Limit {
    most: 1_000_000,
    what: "entities and polyline arcs, counting every inserted copy",
};
pub const POINTS: Limit = Limit {
    most: 10_000_000,
    what: "points, counting every inserted copy",
};
pub const LAYERS: Limit = Limit {
    most: 100_000,
    what: "layers",
};
pub const NESTING: Limit = Limit {
    most: 64,
    what: "levels of blocks within blocks",
};
/// The highest degree of a spline.
pub const DEGREE: usize = 31;
/// The heaviest weight of a spline over its lightest.
pub const WEIGHT_RATIO: f64 = 1e6;
/// The farthest that a point may lie from the origin, in drawing units.
pub const COORDINATE: f64 = 1e15;

impl Limit {
    pub fn check(&self, count: u64) -> Result<(), Fault> {
        if count <= self.most {
            Ok(())
        } else {
            Err(Fault::Limit {
                what: self.what,
                most: self.most,
            })
        }
    }
}

/// How much a part of a drawing holds, as [`ENTITIES`] and [`POINTS`] count it.
#[derive(Clone, Copy, Default)]
pub struct Amount {
    pub entities: u64,
    pub points: u64,
}

impl Amount {
    /// An entity that draws nothing itself.
    pub const BARE_ENTITY: Self = Self {
        entities: 1,
        points: 0,
    };

    /// Adds `copies` of `other`, and checks the total against the limits.
    pub fn add(&mut self, other: Self, copies: u64) -> Result<(), Fault> {
        let entities = other.entities.saturating_mul(copies);
        let points = other.points.saturating_mul(copies);
        self.entities = self.entities.saturating_add(entities);
        self.points = self.points.saturating_add(points);
        ENTITIES.check(self.entities)?;
        POINTS.check(self.points)
    }
}
