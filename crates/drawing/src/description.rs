//! The line that says how a drawing was understood.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use arago_quadrature::Shape;

use crate::unit::DrawingUnit;
use crate::words::{list, printable, rounded};

/// How many entities there are of each kind. It displays as "2 ARC, 1 LINE".
#[derive(Default)]
pub struct KindCounts<'a>(BTreeMap<&'a str, usize>);

impl<'a> KindCounts<'a> {
    pub fn add(&mut self, kind: &'a str) {
        *self.0.entry(kind).or_default() += 1;
    }
}

impl fmt::Display for KindCounts<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let item = |(kind, count)| format!("{count} {kind}");
        let items: Vec<String> = self.0.iter().map(item).collect();
        formatter.write_str(&list(&items))
    }
}

/// What went into the outline.
#[derive(Default)]
pub struct Tally<'a> {
    pub kinds: KindCounts<'a>,
    pub layers: BTreeSet<&'a str>,
}

/// One line on the loops, entities, layers, unit and size of `shape`, which is in metres.
pub fn describe(format: &str, tally: &Tally, shape: &Shape, unit: &DrawingUnit) -> String {
    let loops = shape.loops().len();
    let size = shape.bounds().size();
    let layers: Vec<String> = tally.layers.iter().map(|name| printable(name)).collect();
    let plural = |count| if count == 1 { "" } else { "s" };
    format!(
        "{format} drawing: {loops} loop{} from {} on layer{} {}; in {} ({}); {} m by {} m",
        plural(loops),
        tally.kinds,
        plural(layers.len()),
        list(&layers),
        unit.name(),
        unit.provenance,
        rounded(size.x, 3),
        rounded(size.y, 3),
    )
}
