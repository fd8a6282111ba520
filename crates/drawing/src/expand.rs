//! Inserts become copies of their blocks, and layers decide what is kept.

use std::collections::{BTreeMap, BTreeSet};

use arago_quadrature::{Point, Transform};

use crate::Fault;
use crate::document::{Document, Entity, LAYER_ZERO};
use crate::entity::{Content, FLAT, Insert};
use crate::limits::{self, Load};
use crate::report::{Counts, Tally, clipped, counted, rounded};
use crate::strand::{self, Strand};

/// Every figure that model space shows on the chosen layers.
pub fn flatten<'a>(
    document: &'a Document,
    layers: &[String],
    warnings: &mut Vec<String>,
) -> Result<(Vec<Strand<'a>>, Tally<'a>), Fault> {
    let chosen = layers
        .iter()
        .map(|name| find_layer(document, name))
        .collect::<Result<_, _>>()?;
    Census {
        document,
        blocks: vec![Visit::Unseen; document.blocks.items.len()],
    }
    .count(&document.entities, 0)?;

    let mut walk = Walk {
        document,
        chosen,
        found: Found::default(),
    };
    let model = Setting {
        frame: Transform::IDENTITY,
        height: 0.0,
        height_scale: 1.0,
        layer: None,
    };
    walk.visit(&document.entities, model)?;
    let Found {
        strands,
        heights,
        tally,
        notes,
    } = walk.found;
    let notes = notes
        .iter()
        .map(|(note, counts)| format!("{} {note}", counted(counts)))
        .collect();
    if strands.is_empty() {
        return Err(Fault::Empty { notes });
    }
    warnings.extend(notes);
    warnings.extend(check_plane(&strands, &heights)?);
    if document.has_clipped_inserts {
        warnings.push(
            "some inserts are clipped, and their whole blocks are read; explode and trim them"
                .into(),
        );
    }
    Ok((strands, tally))
}

fn find_layer(document: &Document, name: &str) -> Result<usize, Fault> {
    document
        .layers
        .find(name)
        .ok_or_else(|| Fault::UnknownLayer {
            name: name.into(),
            layers: document
                .layers
                .items
                .iter()
                .map(|layer| clipped(&layer.name))
                .collect(),
        })
}

/// All strands must be at one height: zero, if any of them is there.
fn check_plane(strands: &[Strand], heights: &[[f64; 2]]) -> Result<Option<String>, Fault> {
    let level = heights
        .iter()
        .flatten()
        .copied()
        .min_by(|a, b| a.abs().total_cmp(&b.abs()))
        .unwrap_or(0.0);
    let slack = FLAT * strand::bounds(strands).size().norm() + 1e-12 * level.abs();
    match strands
        .iter()
        .zip(heights)
        .find(|(_, range)| !range.iter().all(|z| (z - level).abs() <= slack))
    {
        Some((strand, _)) => Err(out_of_plane(strand.entity)),
        None => Ok((level.abs() > slack)
            .then(|| format!("the outline is at z = {}, taken as 0", rounded(level, 6)))),
    }
}

fn out_of_plane(entity: &Entity) -> Fault {
    Fault::OutOfPlane {
        kind: entity.kind.clone(),
        place: entity.place,
    }
}

fn unusable(entity: &Entity, problem: String) -> Fault {
    Fault::Entity {
        kind: entity.kind.clone(),
        place: entity.place,
        problem,
    }
}

#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    Open,
    Counted(Load, u64),
}

/// Checks the limits before anything is copied, by counting each block once.
struct Census<'a> {
    document: &'a Document<'a>,
    blocks: Vec<Visit>,
}

impl Census<'_> {
    /// What the entities expand to, and how many levels of blocks lie below them.
    fn count(&mut self, entities: &[Entity], depth: u64) -> Result<(Load, u64), Fault> {
        limits::NESTING.check(depth)?;
        let (mut total, mut levels) = (Load::default(), 0);
        for entity in entities
            .iter()
            .filter(|entity| depth > 0 || !entity.is_on_paper)
        {
            let Content::Insert(insert) = &entity.content else {
                total.add(entity.content.load(), 1)?;
                continue;
            };
            let block = &self.document.blocks.items[insert.block];
            let (load, below) = match std::mem::replace(&mut self.blocks[insert.block], Visit::Open)
            {
                Visit::Unseen => self.count(&block.entities, depth + 1)?,
                Visit::Open => {
                    return Err(Fault::Cycle {
                        block: block.name.clone(),
                        place: entity.place,
                    });
                }
                Visit::Counted(load, below) => (load, below),
            };
            self.blocks[insert.block] = Visit::Counted(load, below);
            let copies = u64::from(insert.counts[0]) * u64::from(insert.counts[1]);
            total.add(
                Load {
                    entities: load.entities.max(1),
                    ..load
                },
                copies,
            )?;
            levels = levels.max(below + 1);
        }
        limits::NESTING.check(levels)?;
        Ok((total, levels))
    }
}

/// Where the entities of a block go.
#[derive(Clone, Copy)]
struct Setting {
    frame: Transform,
    height: f64,
    height_scale: f64,
    /// The layer of the insert. Model space has none.
    layer: Option<usize>,
}

#[derive(Default)]
struct Found<'a> {
    strands: Vec<Strand<'a>>,
    heights: Vec<[f64; 2]>,
    tally: Tally<'a>,
    notes: BTreeMap<&'static str, Counts<'a>>,
}

struct Walk<'a> {
    document: &'a Document<'a>,
    chosen: BTreeSet<usize>,
    found: Found<'a>,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, entities: &'a [Entity], setting: Setting) -> Result<(), Fault> {
        for entity in entities {
            let index = setting
                .layer
                .filter(|_| entity.layer == LAYER_ZERO)
                .unwrap_or(entity.layer);
            let (layer, is_chosen) = (
                &self.document.layers.items[index],
                self.chosen.contains(&index),
            );
            // A block may have entities on any layer. Only freezing its insert's layer hides them all.
            let is_insert = matches!(entity.content, Content::Insert(_));
            if !is_insert && !is_chosen && !self.chosen.is_empty() {
                if setting
                    .layer
                    .is_some_and(|owner| self.chosen.contains(&owner))
                {
                    self.note(
                        entity,
                        "left out: inserted on a chosen layer, but drawn on another; add it with --layer",
                    );
                }
            } else if entity.is_on_paper && setting.layer.is_none() {
                if entity.kind != "VIEWPORT" {
                    self.note(entity, "left out: in paper space");
                }
            } else if entity.is_invisible {
                self.note(entity, "left out: invisible");
            } else if !is_chosen && (layer.is_frozen || (layer.is_off && !is_insert)) {
                self.note(
                    entity,
                    "left out: on a layer that is frozen or off; name it with --layer to read it",
                );
            } else {
                self.show(entity, index, setting)?;
            }
        }
        Ok(())
    }

    fn show(&mut self, entity: &'a Entity, layer: usize, setting: Setting) -> Result<(), Fault> {
        match &entity.content {
            Content::Tilted => return Err(out_of_plane(entity)),
            Content::Unusable(problem) => return Err(unusable(entity, problem.clone())),
            Content::Other => self.note(
                entity,
                "left out: of a kind that is not read; explode any that is outline",
            ),
            Content::Insert(insert) => self.insert(entity, insert, layer, setting)?,
            Content::Figure(figure) if figure.pieces.is_empty() => {
                self.note(entity, "left out: of no length")
            }
            Content::Figure(figure) => {
                let strand = Strand {
                    entity,
                    figure,
                    frame: setting.frame,
                };
                if !strand.marks().all(|mark| mark.norm() <= limits::COORDINATE) {
                    return Err(unusable(
                        entity,
                        format!("reaches beyond {:e} units", limits::COORDINATE),
                    ));
                }
                if let Some(note) = figure.note {
                    self.note(entity, note);
                }
                self.found.strands.push(strand);
                self.found.heights.push(
                    figure
                        .heights
                        .map(|z| setting.height + setting.height_scale * z),
                );
                *self.found.tally.kinds.entry(&entity.kind).or_default() += 1;
                self.found
                    .tally
                    .layers
                    .insert(&self.document.layers.items[layer].name);
            }
        }
        Ok(())
    }

    fn insert(
        &mut self,
        entity: &'a Entity,
        insert: &Insert,
        layer: usize,
        outer: Setting,
    ) -> Result<(), Fault> {
        let block = &self.document.blocks.items[insert.block];
        let Some((base, base_height)) = block.base else {
            let is_wanted = self.chosen.is_empty() || self.chosen.contains(&layer);
            let problem = format!("uses the block {:?}, which the file lacks", block.name);
            return if is_wanted {
                Err(unusable(entity, problem))
            } else {
                Ok(())
            };
        };
        if block.is_external {
            self.note(
                entity,
                "left out: a reference to another file; bind it into the drawing",
            );
            return Ok(());
        }
        let scaled = Transform::translation(-base).then(insert.scale);
        let height =
            outer.height + outer.height_scale * (insert.height - insert.height_scale * base_height);
        let height_scale = outer.height_scale * insert.height_scale;
        for row in 0..insert.counts[1] {
            for column in 0..insert.counts[0] {
                let cell = Point::new(
                    f64::from(column) * insert.spacing.x,
                    f64::from(row) * insert.spacing.y,
                );
                let frame = scaled
                    .then(Transform::translation(cell))
                    .then(insert.frame)
                    .then(outer.frame);
                self.visit(
                    &block.entities,
                    Setting {
                        frame,
                        height,
                        height_scale,
                        layer: Some(layer),
                    },
                )?;
            }
        }
        Ok(())
    }

    fn note(&mut self, entity: &'a Entity, note: &'static str) {
        *self
            .found
            .notes
            .entry(note)
            .or_default()
            .entry(&entity.kind)
            .or_default() += 1;
    }
}
