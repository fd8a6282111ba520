//! The sections of a file: header, layers, blocks and entities.

use std::collections::HashMap;

use arago_quadrature::Point;

use crate::entity::{self, Content};
use crate::groups::{Reader, Record};
use crate::limits::{self, Load};
use crate::names::Spelling;
use crate::report::clipped;
use crate::{Fault, Place};

/// The index of layer 0, on which the entities of a block take the layer of its insert.
pub const LAYER_ZERO: usize = 0;

#[derive(Default)]
pub struct Layer {
    pub name: String,
    pub is_frozen: bool,
    pub is_off: bool,
}

pub struct Entity {
    pub kind: String,
    pub place: Place,
    pub layer: usize,
    pub is_invisible: bool,
    pub is_on_paper: bool,
    pub content: Content,
}

#[derive(Default)]
pub struct Block {
    pub name: String,
    /// The point that an insert places, and its height. A block that is only named has none.
    pub base: Option<(Point, f64)>,
    pub is_external: bool,
    pub entities: Vec<Entity>,
}

/// Items by name, with case ignored.
#[derive(Default)]
pub struct Table<T> {
    pub items: Vec<T>,
    indices: HashMap<String, usize>,
}

impl<T> Table<T> {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.indices.get(&name.to_lowercase()).copied()
    }

    fn find_or_add(&mut self, name: String, make: impl FnOnce(String) -> T) -> usize {
        *self.indices.entry(name.to_lowercase()).or_insert_with(|| {
            self.items.push(make(name));
            self.items.len() - 1
        })
    }
}

#[derive(Default)]
pub struct Document<'a> {
    pub unit_code: usize,
    pub layers: Table<Layer>,
    pub blocks: Table<Block>,
    pub entities: Vec<Entity>,
    pub has_clipped_inserts: bool,
    spelling: Spelling<'a>,
    load: Load,
}

impl<'a> Document<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self, Fault> {
        let (mut reader, mut document) = (Reader::new(bytes)?, Self::default());
        document.layer(b"0")?;
        let mut has_entities = false;
        while let Some(section) = reader.record()? {
            if section.kind != b"SECTION" {
                return Err(section.damaged("is outside every section"));
            }
            match section.text(2).unwrap_or_default() {
                b"ENTITIES" => {
                    let entities = document.read_entities(&mut reader, b"ENDSEC")?;
                    document.entities.extend(entities);
                    has_entities = true;
                }
                name => {
                    if name == b"HEADER" {
                        document.read_header(&section)?;
                    }
                    document.read_definitions(&mut reader)?;
                }
            }
        }
        if has_entities {
            Ok(document)
        } else {
            Err(Fault::damaged(
                reader.place(),
                "there is no ENTITIES section",
            ))
        }
    }

    fn read_header(&mut self, header: &Record<'a>) -> Result<(), Fault> {
        for pair in header.groups.windows(2).filter(|pair| pair[0].code == 9) {
            match pair[0].bytes {
                b"$INSUNITS" => self.unit_code = pair[1].number()? as usize,
                b"$ACADVER" => self.spelling.version = pair[1].bytes,
                b"$DWGCODEPAGE" => {
                    self.spelling.code_page = &pair[1].bytes[..pair[1].bytes.len().min(16)]
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn read_definitions(&mut self, reader: &mut Reader<'a>) -> Result<(), Fault> {
        while let Some(record) = next_before(reader, b"ENDSEC")? {
            let name = record.text(2).unwrap_or_default();
            match record.kind {
                b"LAYER" => {
                    let index = self.layer(name)?;
                    self.layers.items[index].is_frozen = record.has_flag(1)?;
                    self.layers.items[index].is_off = record.number_or(62, 0.0)? < 0.0;
                }
                b"BLOCK" => {
                    self.load.add(
                        Load {
                            entities: 1,
                            points: 0,
                        },
                        1,
                    )?;
                    let (index, entities) =
                        (self.block(name), self.read_entities(reader, b"ENDBLK")?);
                    let block = &mut self.blocks.items[index];
                    if !block.entities.is_empty() {
                        return Err(record.damaged("repeats the name of another block"));
                    }
                    block.base = Some((record.point_or_origin(10)?, record.number_or(30, 0.0)?));
                    (block.is_external, block.entities) = (record.has_flag(4)?, entities);
                }
                b"SPATIAL_FILTER" => self.has_clipped_inserts = true,
                _ => {}
            }
        }
        Ok(())
    }

    fn read_entities(&mut self, reader: &mut Reader<'a>, end: &[u8]) -> Result<Vec<Entity>, Fault> {
        let mut entities = Vec::new();
        while let Some(record) = next_before(reader, end)? {
            let content = match record.kind {
                b"SEQEND" => continue,
                b"VERTEX" => return Err(record.damaged("belongs to no POLYLINE")),
                _ => entity::read(&record, reader, |name| self.block(name))?,
            };
            self.load.add(content.load(), 1)?;
            entities.push(Entity {
                kind: clipped(&String::from_utf8_lossy(record.kind)),
                place: record.place,
                layer: self.layer(record.text(8).unwrap_or(b"0"))?,
                is_invisible: record.number_or(60, 0.0)? != 0.0,
                is_on_paper: record.number_or(67, 0.0)? != 0.0,
                content,
            });
        }
        Ok(entities)
    }

    fn layer(&mut self, name: &[u8]) -> Result<usize, Fault> {
        limits::LAYERS.check(self.layers.items.len() as u64)?;
        Ok(self
            .layers
            .find_or_add(self.spelling.decode(name), |name| Layer {
                name,
                ..Layer::default()
            }))
    }

    fn block(&mut self, name: &[u8]) -> usize {
        self.blocks
            .find_or_add(self.spelling.decode(name), |name| Block {
                name: clipped(&name),
                ..Block::default()
            })
    }
}

/// The next record, unless it is the one of kind `end`, which must come.
fn next_before<'a>(reader: &mut Reader<'a>, end: &[u8]) -> Result<Option<Record<'a>>, Fault> {
    match reader.record()? {
        Some(record) if record.kind == end => Ok(None),
        Some(record) if !matches!(record.kind, b"SECTION" | b"ENDSEC") => Ok(Some(record)),
        _ => Err(Fault::damaged(
            reader.place(),
            format!("the data stop before {}", end.escape_ascii()),
        )),
    }
}
