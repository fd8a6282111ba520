//! What the groups of each kind of entity mean.

use std::f64::consts::TAU;

use arago_quadrature::{Point, Transform};

use crate::figure::{Attempt, Figure, Vertex};
use crate::groups::{Reader, Record};
use crate::limits::{self, Load};
use crate::{Fault, spline};

/// A tilt up to this is rounding. It shortens lengths by under 1e-12.
pub const FLAT: f64 = 1e-6;

pub enum Content {
    Figure(Figure),
    Insert(Insert),
    /// A kind that is not read.
    Other,
    /// A fault that matters only if the entity is shown.
    Unusable(String),
    Tilted,
}

/// An array of copies of a block. Most have one row and one column.
pub struct Insert {
    pub block: usize,
    pub scale: Transform,
    pub counts: [u32; 2],
    pub spacing: Point,
    /// From the axes of the array to those of the insert's owner.
    pub frame: Transform,
    pub height: f64,
    pub height_scale: f64,
}

impl Content {
    pub fn load(&self) -> Load {
        match self {
            Self::Figure(figure) => Load {
                entities: figure.pieces.len().max(1) as u64,
                points: figure.marks.len() as u64,
            },
            _ => Load {
                entities: 1,
                points: 0,
            },
        }
    }
}

/// Reads an entity. A `POLYLINE` takes its vertices from `reader`, and an `INSERT` asks `block` for an index.
pub fn read(
    record: &Record,
    reader: &mut Reader,
    block: impl FnOnce(&[u8]) -> usize,
) -> Result<Content, Fault> {
    let content = match record.kind {
        b"LINE" => line(record).map(Content::Figure),
        b"ARC" | b"CIRCLE" => arc(record).map(Content::Figure),
        b"ELLIPSE" => ellipse(record).map(Content::Figure),
        b"LWPOLYLINE" => light_polyline(record).map(Content::Figure),
        b"SPLINE" => spline::read(record).map(Content::Figure),
        b"POLYLINE" => polyline(record, reader),
        b"INSERT" => insert(record, block(record.text(2).unwrap_or_default())).map(Content::Insert),
        _ => Ok(Content::Other),
    };
    match content {
        Err(Fault::Entity { problem, .. }) => Ok(Content::Unusable(problem)),
        Err(Fault::OutOfPlane { .. }) => Ok(Content::Tilted),
        other => other,
    }
}

/// 1 if the extrusion direction is +z, and −1 if it is −z. Then the entity's own x and z axes are reversed.
fn facing(record: &Record) -> Result<f64, Fault> {
    let (tilt, z) = (
        record.point_or_origin(210)?.norm(),
        record.number_or(230, 1.0)?,
    );
    if tilt < FLAT * z.abs() {
        Ok(z.signum())
    } else {
        Err(record.out_of_plane())
    }
}

fn line(record: &Record) -> Result<Figure, Fault> {
    let vertices = [record.point(10)?, record.point(11)?].map(|point| Vertex { point, bulge: 0.0 });
    let heights = [record.number_or(30, 0.0)?, record.number_or(31, 0.0)?];
    Figure::polyline(&vertices).at_heights(record, heights)
}

/// The counter-clockwise sweep between two angles. It is a whole turn if they differ by one.
fn sweep(start: f64, end: f64, turn: f64) -> f64 {
    let sweep = (end - start).rem_euclid(turn);
    // 2π to six digits is off by 7.5e-7 of itself.
    let is_whole =
        ((end - start).abs() / turn - 1.0).abs() < 1e-6 || (sweep == 0.0 && start != end);
    if is_whole { TAU } else { sweep / turn * TAU }
}

fn arc(record: &Record) -> Result<Figure, Fault> {
    let (side, center, radius) = (facing(record)?, record.point(10)?, record.number(40)?);
    let [start, end] = if record.kind == b"ARC" {
        [record.number(50)?, record.number(51)?]
    } else {
        [0.0, 360.0]
    };
    if radius < 0.0 {
        return Err(record.unusable("has a negative radius"));
    }
    let frame = Transform::scaling(radius, radius).then(Transform::translation(center));
    Figure::conic(
        frame.then(Transform::scaling(side, 1.0)),
        (start % 360.0).to_radians(),
        sweep(start, end, 360.0),
    )
    .at_heights(record, [side * record.number_or(30, 0.0)?])
}

/// Unlike an arc, an ellipse is in world coordinates, and its extrusion only sets the way it runs.
fn ellipse(record: &Record) -> Result<Figure, Fault> {
    let (major, height) = (record.point(11)?, record.number_or(30, 0.0)?);
    let minor = major.turned_left() * (facing(record)? * record.number(40)?);
    let (start, end, rise) = (
        record.number_or(41, 0.0)?,
        record.number_or(42, TAU)?,
        record.number_or(31, 0.0)?,
    );
    let sweep = if start == end {
        TAU
    } else {
        sweep(start, end, TAU)
    };
    Figure::conic(
        Transform::new(major, minor, record.point(10)?),
        start,
        sweep,
    )
    .at_heights(record, [height - rise, height + rise])
}

fn has_width(record: &Record) -> bool {
    record.groups.iter().any(|group| {
        matches!(group.code, 40 | 41 | 43) && group.number().is_ok_and(|width| width > 0.0)
    })
}

fn light_polyline(record: &Record) -> Result<Figure, Fault> {
    let mut vertices: Vec<_> = record
        .points(10, 90)?
        .into_iter()
        .map(|point| Vertex { point, bulge: 0.0 })
        .collect();
    let mut seen = 0_usize;
    for group in &record.groups {
        match (group.code, vertices.get_mut(seen.wrapping_sub(1))) {
            (10, _) => seen += 1,
            (42, Some(vertex)) => vertex.bulge = group.number()?,
            _ => {}
        }
    }
    let side = facing(record)?;
    let figure =
        through(record, vertices, side)?.at_heights(record, [side * record.number_or(38, 0.0)?])?;
    Ok(figure.noting(has_width(record).then_some(WIDE)))
}

const WIDE: &str = "taken along the centre line, without the width";
const SMOOTHED: &str = "taken as the straight segments that the file stores for a spline fit";

fn polyline(record: &Record, reader: &mut Reader) -> Result<Content, Fault> {
    const SPLINE_FIT: i64 = 4;
    const SPATIAL: i64 = 8;
    const MESH: i64 = 16 | 64;
    const CONTROL_VERTEX: i64 = 16;
    let (is_mesh, mut is_wide) = (record.has_flag(MESH)?, has_width(record));
    let (mut vertices, mut heights) = (Vec::new(), Vec::new());
    while reader.next_is(b"VERTEX")
        && let Some(vertex) = reader.record()?
    {
        if !is_mesh && !vertex.has_flag(CONTROL_VERTEX)? {
            vertices.push(Vertex {
                point: vertex.point(10)?,
                bulge: vertex.number_or(42, 0.0)?,
            });
            heights.push(vertex.number_or(30, 0.0)?);
            is_wide |= has_width(&vertex);
            limits::POINTS.check(vertices.len() as u64)?;
        }
    }
    if is_mesh {
        return Ok(Content::Other);
    }
    let figure = if record.has_flag(SPATIAL)? {
        through(record, vertices, 1.0)?.at_heights(record, heights)?
    } else {
        let side = facing(record)?;
        through(record, vertices, side)?.at_heights(record, [side * record.number_or(30, 0.0)?])?
    };
    let note = if record.has_flag(SPLINE_FIT)? {
        Some(SMOOTHED)
    } else {
        is_wide.then_some(WIDE)
    };
    Ok(Content::Figure(figure.noting(note)))
}

/// The path of either kind of polyline, closed if its flag says so, and mirrored if `side` is −1.
fn through(record: &Record, mut vertices: Vec<Vertex>, side: f64) -> Result<Attempt, Fault> {
    limits::ENTITIES.check(vertices.iter().filter(|vertex| vertex.bulge != 0.0).count() as u64)?;
    if record.has_flag(1)? {
        vertices.extend(vertices.first().copied());
    }
    for vertex in &mut vertices {
        vertex.point.x *= side;
        vertex.bulge *= side;
    }
    Ok(Figure::polyline(&vertices))
}

fn insert(record: &Record, block: usize) -> Result<Insert, Fault> {
    let (side, angle) = (
        facing(record)?,
        (record.number_or(50, 0.0)? % 360.0).to_radians(),
    );
    let count = |code| {
        record
            .number_or(code, 1.0)
            .map(|count| (count as u32).max(1))
    };
    let [x_scale, y_scale] = [record.number_or(41, 1.0)?, record.number_or(42, 1.0)?];
    if x_scale * y_scale == 0.0 {
        return Err(record.unusable("has a scale of zero"));
    }
    let position = Transform::translation(record.point_or_origin(10)?);
    Ok(Insert {
        block,
        scale: Transform::scaling(x_scale, y_scale),
        counts: [count(70)?, count(71)?],
        spacing: Point::new(record.number_or(44, 0.0)?, record.number_or(45, 0.0)?),
        frame: Transform::rotation(angle)
            .then(position)
            .then(Transform::scaling(side, 1.0)),
        height: side * record.number_or(30, 0.0)?,
        height_scale: side * record.number_or(43, 1.0)?,
    })
}
