//! Inserts become copies of their blocks, and layers decide what is kept.

use std::collections::{BTreeMap, BTreeSet};

use arago_numerics::Cancellation;
use arago_quadrature::{Point, Transform};

use super::content::{Content, Drawn, Insert};
use super::document::{Document, Entity, LAYER_ZERO};
use super::{census, plane};
use crate::description::{KindCounts, Tally};
use crate::error::Fault;
use crate::limits;
use crate::options::DrawingOptions;
use crate::strand::Strand;
use crate::words::printable;

// Notes on entities. In a warning, each follows a count such as "2 HATCH, 1 TEXT".
const ON_ANOTHER_LAYER: &str =
    "left out: inserted on a chosen layer, but drawn on another; add it with --layer";
const ON_PAPER: &str = "left out: in paper space";
const INVISIBLE: &str = "left out: invisible";
const ON_HIDDEN_LAYER: &str =
    "left out: on a layer that is frozen or off; name it with --layer to read it";
const OF_OTHER_KIND: &str = "left out: of a kind that is not read; explode any that is outline";
const OF_NO_LENGTH: &str = "left out: of no length";
const EXTERNAL: &str = "left out: a reference to another file; bind it into the drawing";

const CLIPPED_INSERTS: &str =
    "some inserts are clipped, and their whole blocks are read; explode and trim them";

/// Every strand that model space shows on the chosen layers, and what they were made from.
pub fn flatten<'a>(
    document: &'a Document,
    options: &DrawingOptions,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Strand<'a>>, Tally<'a>), Fault> {
    let mut chosen_layers = BTreeSet::new();
    for name in &options.layers {
        chosen_layers.insert(find_layer(document, name)?);
    }
    census::check(document)?;

    let mut walk = Walk {
        document,
        chosen_layers,
        cancellation: options.cancellation.clone(),
        strands: Vec::new(),
        heights: Vec::new(),
        tally: Tally::default(),
        notes: BTreeMap::new(),
    };
    walk.visit(&document.entities, Placement::MODEL_SPACE)?;

    let sentence = |(note, counts)| format!("{counts} {note}");
    let notes = walk.notes.iter().map(sentence).collect();
    if walk.strands.is_empty() {
        return Err(Fault::Empty { notes });
    }
    warnings.extend(notes);
    warnings.extend(plane::check_level(&walk.strands, &walk.heights)?);
    if document.has_clipped_inserts {
        warnings.push(CLIPPED_INSERTS.into());
    }
    Ok((walk.strands, walk.tally))
}

fn find_layer(document: &Document, name: &str) -> Result<usize, Fault> {
    let layers = &document.layers;
    let names = layers.items.iter().map(|layer| printable(&layer.name));
    layers.find(name).ok_or_else(|| Fault::UnknownLayer {
        name: name.into(),
        layers: names.collect(),
    })
}

/// Where the entities of one copy of a block go.
#[derive(Clone, Copy)]
struct Placement {
    /// From the block's x and y to those of model space.
    frame: Transform,
    height_offset: f64,
    height_scale: f64,
    /// The layer of the insert. Model space has none.
    insert_layer: Option<usize>,
}

impl Placement {
    const MODEL_SPACE: Self = Self {
        frame: Transform::IDENTITY,
        height_offset: 0.0,
        height_scale: 1.0,
        insert_layer: None,
    };

    /// From the block's z to that of model space.
    fn height(&self, z: f64) -> f64 {
        self.height_offset + self.height_scale * z
    }

    fn layer_of(&self, entity: &Entity) -> usize {
        match self.insert_layer {
            Some(layer) if entity.layer == LAYER_ZERO => layer,
            _ => entity.layer,
        }
    }
}

enum Visibility {
    Shown,
    /// Left out, as the user would expect.
    Ignored,
    /// Left out, with this note.
    Hidden(&'static str),
}

/// A walk through model space and down into every insert, and what it has found.
struct Walk<'a> {
    document: &'a Document<'a>,
    /// With none, all visible layers are read.
    chosen_layers: BTreeSet<usize>,
    cancellation: Cancellation,
    strands: Vec<Strand<'a>>,
    /// The extremes of z for each strand.
    heights: Vec<[f64; 2]>,
    tally: Tally<'a>,
    /// The entities to which each note applies.
    notes: BTreeMap<&'static str, KindCounts<'a>>,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, entities: &'a [Entity], placement: Placement) -> Result<(), Fault> {
        for entity in entities {
            self.cancellation.check()?;
            match self.visibility(entity, placement) {
                Visibility::Shown => self.show(entity, placement)?,
                Visibility::Ignored => {}
                Visibility::Hidden(note) => self.note(entity, note),
            }
        }
        Ok(())
    }

    fn is_wanted(&self, layer: usize) -> bool {
        self.chosen_layers.is_empty() || self.chosen_layers.contains(&layer)
    }

    fn visibility(&self, entity: &Entity, placement: Placement) -> Visibility {
        let index = placement.layer_of(entity);
        // A block may have entities on any layer, so an insert is followed whatever its own.
        let is_insert = matches!(entity.content, Content::Insert(_));
        if !is_insert && !self.is_wanted(index) {
            return match placement.insert_layer {
                Some(layer) if self.is_wanted(layer) => Visibility::Hidden(ON_ANOTHER_LAYER),
                _ => Visibility::Ignored,
            };
        }
        if entity.is_on_paper && placement.insert_layer.is_none() {
            // A viewport is only a sheet's window onto model space.
            return match entity.source.kind.as_str() {
                "VIEWPORT" => Visibility::Ignored,
                _ => Visibility::Hidden(ON_PAPER),
            };
        }
        if entity.is_invisible {
            return Visibility::Hidden(INVISIBLE);
        }
        // Freezing an insert's layer hides its whole block, but switching that layer off does not.
        let layer = &self.document.layers.items[index];
        let is_hidden = layer.is_frozen || (layer.is_off && !is_insert);
        if is_hidden && !self.chosen_layers.contains(&index) {
            return Visibility::Hidden(ON_HIDDEN_LAYER);
        }
        Visibility::Shown
    }

    fn show(&mut self, entity: &'a Entity, placement: Placement) -> Result<(), Fault> {
        match &entity.content {
            Content::Drawn(drawn) => self.add_strand(entity, drawn, placement)?,
            Content::Insert(insert) => self.add_copies(entity, insert, placement)?,
            Content::Other => self.note(entity, OF_OTHER_KIND),
            Content::Unusable(problem) => return Err(entity.source.unusable(problem.clone())),
            Content::Tilted => return Err(entity.source.out_of_plane()),
        }
        Ok(())
    }

    fn add_strand(
        &mut self,
        entity: &'a Entity,
        drawn: &'a Drawn,
        placement: Placement,
    ) -> Result<(), Fault> {
        if drawn.trace.pieces.is_empty() {
            self.note(entity, OF_NO_LENGTH);
            return Ok(());
        }
        let strand = Strand::new(&entity.source, &drawn.trace, placement.frame);
        if !strand.marks().all(|mark| mark.norm() <= limits::COORDINATE) {
            let problem = format!("reaches beyond {:e} units", limits::COORDINATE);
            return Err(entity.source.unusable(problem));
        }
        if let Some(caveat) = drawn.caveat {
            self.note(entity, caveat);
        }
        self.strands.push(strand);
        self.heights
            .push(drawn.heights.map(|z| placement.height(z)));

        let layer = &self.document.layers.items[placement.layer_of(entity)];
        self.tally.layers.insert(&layer.name);
        self.tally.kinds.add(&entity.source.kind);
        Ok(())
    }

    fn add_copies(
        &mut self,
        entity: &'a Entity,
        insert: &Insert,
        outer: Placement,
    ) -> Result<(), Fault> {
        let layer = outer.layer_of(entity);
        let block = &self.document.blocks.items[insert.block];
        let Some(base) = block.base else {
            if !self.is_wanted(layer) {
                return Ok(());
            }
            let problem = format!("uses the block {:?}, which the file lacks", block.name);
            return Err(entity.source.unusable(problem));
        };
        if block.is_external {
            self.note(entity, EXTERNAL);
            return Ok(());
        }

        let scaled = Transform::translation(-base.point).then(insert.scale);
        let height_offset = outer.height(insert.height - insert.height_scale * base.height);
        let height_scale = outer.height_scale * insert.height_scale;
        for row in 0..insert.rows {
            for column in 0..insert.columns {
                let cell = Point::new(
                    f64::from(column) * insert.spacing.x,
                    f64::from(row) * insert.spacing.y,
                );
                let frame = scaled
                    .then(Transform::translation(cell))
                    .then(insert.frame)
                    .then(outer.frame);
                let placement = Placement {
                    frame,
                    height_offset,
                    height_scale,
                    insert_layer: Some(layer),
                };
                self.visit(&block.entities, placement)?;
            }
        }
        Ok(())
    }

    fn note(&mut self, entity: &'a Entity, note: &'static str) {
        self.notes.entry(note).or_default().add(&entity.source.kind);
    }
}
