//! The entities `LINE`, `LWPOLYLINE` and `POLYLINE`.

use crate::dxf::content::{Content, Drawn};
use crate::dxf::plane::facing;
use crate::dxf::reader::Reader;
use crate::dxf::record::{POINT, Record, SECOND_POINT};
use crate::error::Fault;
use crate::limits;
use crate::trace::{Trace, Vertex};

// Group codes.
const ELEVATION: u16 = 38;
/// The width at the start of a side, at its end, and of all sides.
const WIDTHS: [u16; 3] = [40, 41, 43];
const BULGE: u16 = 42;
const VERTEX_COUNT: u16 = 90;

// The flags of a polyline.
const CLOSED: i64 = 1;
const SPLINE_FIT: i64 = 4;
/// Its vertices are in world coordinates, each with its own z.
const SPATIAL: i64 = 8;
/// It is a surface: a polygon mesh or a polyface mesh.
const MESH: i64 = 16 | 64;
/// The flag of a vertex that steers a spline fit, and is not on the curve.
const CONTROL_VERTEX: i64 = 16;

// Caveats.
const WIDE: &str = "taken along the centre line, without the width";
const SMOOTHED: &str = "taken as the straight segments that the file stores for a spline fit";

pub fn line(record: &Record) -> Result<Drawn, Fault> {
    let ends = [record.point(POINT)?, record.point(SECOND_POINT)?];
    let heights = [record.height(POINT)?, record.height(SECOND_POINT)?];
    let trace = Trace::polyline(&ends.map(Vertex::straight), record.cancellation);
    Drawn::new(record, trace, &heights)
}

/// An `LWPOLYLINE`, which holds its vertices in its own record.
pub fn light(record: &Record) -> Result<Drawn, Fault> {
    let points = record.points(POINT, VERTEX_COUNT)?;
    let mut vertices: Vec<_> = points.into_iter().map(Vertex::straight).collect();
    read_bulges(record, &mut vertices)?;

    let facing = facing(record)?;
    close_and_mirror(record, &mut vertices, facing)?;
    let height = facing * record.number_or(ELEVATION, 0.0)?;
    let trace = Trace::polyline(&vertices, record.cancellation);
    let mut drawn = Drawn::new(record, trace, &[height])?;
    drawn.caveat = has_width(record)?.then_some(WIDE);
    Ok(drawn)
}

/// Only some vertices have a bulge, so each belongs to the last point before it.
fn read_bulges(record: &Record, vertices: &mut [Vertex]) -> Result<(), Fault> {
    let mut points_passed = 0;
    for batch in record.batches() {
        for group in batch? {
            match group.code {
                POINT => points_passed += 1,
                BULGE if points_passed > 0 => vertices[points_passed - 1].bulge = group.number()?,
                _ => {}
            }
        }
    }
    Ok(())
}

/// A `POLYLINE`, which is followed by a record for each vertex.
pub fn heavy(record: &Record, reader: &mut Reader) -> Result<Content, Fault> {
    let is_mesh = record.has_flag(MESH)?;
    let mut is_wide = has_width(record)?;
    let mut vertices = Vec::new();
    let mut heights = Vec::new();
    // The vertices of a mesh are read too, since the next entity lies beyond them.
    while reader.next_is(b"VERTEX")
        && let Some(vertex) = reader.record()?
    {
        if is_mesh || vertex.has_flag(CONTROL_VERTEX)? {
            continue;
        }
        vertices.push(Vertex {
            point: vertex.point(POINT)?,
            bulge: vertex.number_or(BULGE, 0.0)?,
        });
        heights.push(vertex.height(POINT)?);
        is_wide |= has_width(&vertex)?;
        limits::POINTS.check(vertices.len() as u64)?;
    }
    if is_mesh {
        return Ok(Content::Other);
    }

    if record.has_flag(SPATIAL)? {
        close_and_mirror(record, &mut vertices, 1.0)?;
    } else {
        // A flat polyline has one height, which its own record gives.
        let facing = facing(record)?;
        close_and_mirror(record, &mut vertices, facing)?;
        heights = vec![facing * record.height(POINT)?];
    }
    let trace = Trace::polyline(&vertices, record.cancellation);
    let mut drawn = Drawn::new(record, trace, &heights)?;
    drawn.caveat = if record.has_flag(SPLINE_FIT)? {
        Some(SMOOTHED)
    } else {
        is_wide.then_some(WIDE)
    };
    Ok(Content::Drawn(drawn))
}

/// Closes the path if its flag says so, and mirrors it if `facing` is −1.
fn close_and_mirror(record: &Record, vertices: &mut Vec<Vertex>, facing: f64) -> Result<(), Fault> {
    // Each arc will be a piece of its own, so too many are refused before any is made.
    let arcs = vertices.iter().filter(|vertex| vertex.bulge != 0.0).count();
    limits::ENTITIES.check(arcs as u64)?;

    if record.has_flag(CLOSED)? {
        vertices.extend(vertices.first().copied());
    }
    for vertex in vertices {
        vertex.point.x *= facing;
        vertex.bulge *= facing;
    }
    Ok(())
}

/// A width that is no number counts as none, since widths are not used.
fn has_width(record: &Record) -> Result<bool, Fault> {
    for batch in record.batches() {
        let mut widths = batch?.iter().filter(|group| WIDTHS.contains(&group.code));
        if widths.any(|group| group.number().is_ok_and(|width| width > 0.0)) {
            return Ok(true);
        }
    }
    Ok(false)
}
