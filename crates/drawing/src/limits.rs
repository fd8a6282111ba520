//! The bounds on time and memory. `docs/drawings.md` lists them.

use crate::Fault;

pub struct Limit {
    pub most: u64,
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
pub const DEGREE: usize = 31;
pub const WEIGHT_RATIO: f64 = 1e6;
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

/// How much a part of a drawing holds.
#[derive(Clone, Copy, Default)]
pub struct Load {
    pub entities: u64,
    pub points: u64,
}

impl Load {
    pub fn add(&mut self, other: Self, copies: u64) -> Result<(), Fault> {
        self.entities = self
            .entities
            .saturating_add(other.entities.saturating_mul(copies));
        self.points = self
            .points
            .saturating_add(other.points.saturating_mul(copies));
        ENTITIES.check(self.entities).and(POINTS.check(self.points))
    }
}
