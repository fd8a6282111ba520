//! DXF, ASCII or binary.
//!
//! A file is a list of *groups*, each a numeric code and a value. A group of code 0 starts a
//! *record*, and names its kind. Records make up sections, which hold the header, the layers, the
//! *blocks* and the *entities*. A block is a named list of entities, and an *insert* is an entity
//! that places copies of one. *Model space* holds the drawing itself, and *paper space* the sheets
//! on which it is printed.
//!
//! ```text
//! bytes ──reader──▶ records ──document, entity──▶ layers, blocks, entities ──expand──▶ strands
//! ```

mod census;
mod content;
mod document;
mod entity;
mod expand;
mod group;
mod insunits;
mod names;
mod plane;
mod reader;
mod record;

use self::document::Document;
use crate::drawing::{Drawing, Linework};
use crate::error::Fault;
use crate::options::DrawingOptions;
use crate::unit::DrawingUnit;

pub fn read(bytes: &[u8], options: &DrawingOptions) -> Result<Drawing, Fault> {
    let document = Document::read(bytes, &options.cancellation)?;
    let mut warnings = Vec::new();
    let unit = DrawingUnit::choose(document.unit, options.unit, &mut warnings)?;
    let (strands, tally) = expand::flatten(&document, options, &mut warnings)?;
    let linework = Linework {
        format: "DXF",
        strands,
        unit,
        tally,
        warnings,
    };
    linework.into_drawing(&options.cancellation)
}

#[cfg(test)]
mod tests {
    use arago_numerics::Cancellation;

    use super::*;
    use crate::chain;

    const DISC: &[u8] = b"0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n2\n0\nENDSEC\n";

    #[test]
    fn each_stage_stops_at_a_raised_flag() {
        let lowered = DrawingOptions::default();
        let flag = Cancellation::new();
        flag.cancel();
        let raised = DrawingOptions::default().cancellation(flag.clone());
        let warnings = &mut Vec::new();

        assert!(matches!(Document::read(DISC, &flag), Err(Fault::Cancelled)));

        let document = Document::read(DISC, &lowered.cancellation).unwrap();
        let expanded = expand::flatten(&document, &raised, warnings);
        assert!(matches!(expanded, Err(Fault::Cancelled)));

        let (strands, _) = expand::flatten(&document, &lowered, warnings).unwrap();
        let chained = chain::loops(strands, warnings, &flag);
        assert!(matches!(chained, Err(Fault::Cancelled)));
    }

    #[test]
    fn cancelled_entity_is_not_taken_for_an_unusable_one() {
        let spline = b"0\nSECTION\n0\nSPLINE\n11\n0\n21\n0\n11\n1\n21\n1\n0\nEOF\n";
        let line = b"0\nSECTION\n0\nLINE\n10\n0\n20\n0\n11\n1\n21\n1\n0\nEOF\n";
        for bytes in [spline.as_slice(), line] {
            let flag = Cancellation::new();
            let mut reader = reader::Reader::new(bytes, &flag).unwrap();
            let _section = reader.record().unwrap();
            let record = reader.record().unwrap().unwrap();
            flag.cancel();
            let content = entity::read(&record, &mut reader, |_| 0);
            assert!(matches!(content, Err(Fault::Cancelled)));
        }
    }
}
