//! Random shapes, each with a boundary for the reference that is made from the same numbers.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use arago_fresnel::{Point, Shape, Starshade, Transform};

use super::dice::Dice;
use crate::reference::{Boundary, Polar};

/// How much edge a shape has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Detail {
    /// A curve, a few zones or petals, or a polygon of up to 24 corners.
    Plain,
    /// The same, or at times a polygon of up to 6,000 corners.
    Usual,
    /// About this many straight sides, or a tenth as many circles.
    Edges(usize),
    /// A zone plate of this many zones.
    Rings(usize),
    /// A polygon of up to 24 corners, whose reference needs no nodes.
    Corners,
}

/// What a shape must be.
#[derive(Clone, Copy)]
pub struct Order {
    pub detail: Detail,
    /// It lies within `radius` of `center`.
    pub radius: f64,
    pub center: Point,
    /// Its boundary has enough nodes for this many cycles per unit length.
    pub frequency: f64,
}

/// A shape, and its boundary about the centre of `order`.
pub fn draw_shape(dice: &mut Dice, order: Order) -> (Shape, Boundary) {
    let Order {
        detail,
        radius,
        center,
        frequency,
    } = order;
    let place = |(shape, boundary): (Shape, Boundary)| (shape.translated(center), boundary);
    if let Detail::Edges(edges) = detail {
        let loops = match dice.count(0, 3) {
            0 => return place(zone_plate(edges / 10, radius, frequency)),
            1 => draw_grating(dice, radius, edges / 4),
            2 => draw_sieve(dice, radius, edges / 4),
            _ => vec![draw_rough_polygon(dice, radius, edges)],
        };
        return place_polygons(loops, center, frequency);
    }
    if let Detail::Rings(zones) = detail {
        return place(zone_plate(zones, radius, frequency));
    }
    match dice.count(0, 6) {
        6 => place_polygons(draw_islands(dice, radius), center, frequency),
        0 => place(draw_lobed_curve(dice, radius, frequency)),
        1 => place(zone_plate(dice.count(1, 12), radius, frequency)),
        2 => place(draw_starshade(dice, radius, frequency)),
        kind => {
            let mut loops = vec![draw_polygon(dice, radius, detail)];
            if kind == 4 {
                let mut hole = dice.star(5, [0.05 * radius, 0.3 * radius]);
                hole.reverse();
                loops.push(hole);
            } else if kind == 5 {
                squeeze(dice, &mut loops[0]);
            }
            place_polygons(loops, center, frequency)
        }
    }
}

/// A polygon at `center`, and its corners about that.
pub fn draw_corners(dice: &mut Dice, radius: f64, center: Point) -> (Shape, Vec<Point>) {
    let corners = draw_polygon(dice, radius, Detail::Plain);
    let placed = Vec::from_iter(corners.iter().map(|&corner| corner + center));
    let about_center = placed.iter().map(|&corner| corner - center).collect();
    (Shape::polygon(placed).unwrap(), about_center)
}

/// A few small polygons that lie far apart.
fn draw_islands(dice: &mut Dice, radius: f64) -> Vec<Vec<Point>> {
    let count = dice.count(5, 8);
    let mut middles = dice.star(count, [0.6 * radius, 0.9 * radius]);
    middles.truncate(dice.count(2, count));
    let size = radius * dice.decades(-3.0, -1.7);
    let island = |middle: &Point| {
        let corners = dice.star(5, [0.6 * size, size]);
        corners.iter().map(|&corner| *middle + corner).collect()
    };
    middles.iter().map(island).collect()
}

fn draw_lobed_curve(dice: &mut Dice, radius: f64, frequency: f64) -> (Shape, Boundary) {
    let lobes = dice.count(1, 7) as f64;
    let depth = dice.between(0.0, 0.4);
    // The twist folds the curve back, so that it is not star-shaped.
    let twist = dice.between(0.0, 0.6);
    let polar = move |t: f64| {
        let (sine, cosine) = (lobes * TAU * t).sin_cos();
        Polar {
            radius: radius * (1.0 - depth + depth * cosine),
            radius_rate: -radius * depth * lobes * TAU * sine,
            angle: TAU * t + twist * cosine,
            angle_rate: TAU * (1.0 - twist * lobes * sine),
        }
    };
    let mut boundary = Boundary::default();
    boundary.add_polar(polar, frequency, 40);
    let shape = Shape::curve(|t| polar(t / TAU).point()).unwrap();
    (shape, boundary)
}

fn zone_plate(zones: usize, radius: f64, frequency: f64) -> (Shape, Boundary) {
    // The odd zones are open, so the rim of an even last zone is no edge.
    let last_open = if zones % 2 == 1 { zones } else { zones - 1 };
    let mut boundary = Boundary::default();
    for zone in 1..=last_open {
        let rim = radius * (zone as f64 / zones as f64).sqrt();
        let direction = if zone % 2 == 1 { 1.0 } else { -1.0 };
        boundary.add_circle(rim, direction, frequency);
    }
    (Shape::zone_plate(zones, radius).unwrap(), boundary)
}

fn draw_starshade(dice: &mut Dice, radius: f64, frequency: f64) -> (Shape, Boundary) {
    let petals = dice.count(2, 16);
    let inner = radius * dice.between(0.2, 0.6);
    let power = dice.count(2, 6) as i32;
    let scale = (radius - inner) * dice.between(0.6, 1.0);
    let profile = |r: f64| (-((r - inner) / scale).powi(power)).exp();
    let slope =
        |r: f64| -f64::from(power) / scale * ((r - inner) / scale).powi(power - 1) * profile(r);

    let half_angle = PI / petals as f64;
    let mut boundary = Boundary::default();
    for petal in 0..petals {
        let axis = 2.0 * half_angle * petal as f64;
        // Out along one side of the petal, and back along the other.
        for (side, from, to) in [(-half_angle, inner, radius), (half_angle, radius, inner)] {
            let edge = |t: f64| {
                let r = from + (to - from) * t;
                Polar {
                    radius: r,
                    radius_rate: to - from,
                    angle: axis + side * profile(r),
                    angle_rate: side * slope(r) * (to - from),
                }
            };
            boundary.add_polar(edge, frequency, 8);
        }
        let half_tip = half_angle * profile(radius);
        let tip = |t: f64| Polar {
            radius,
            radius_rate: 0.0,
            angle: axis + half_tip * (2.0 * t - 1.0),
            angle_rate: 2.0 * half_tip,
        };
        boundary.add_polar(tip, frequency, 1);
    }

    let design = Starshade::hypergaussian(inner, scale, power.into());
    let shape = design.radius(radius).petals(petals).build().unwrap();
    (shape, boundary)
}

fn draw_polygon(dice: &mut Dice, radius: f64, detail: Detail) -> Vec<Point> {
    if detail == Detail::Usual && dice.chance(0.1) {
        let vertices = dice.count(2000, 6000);
        return draw_rough_polygon(dice, radius, vertices);
    }
    let count = if detail == Detail::Usual && dice.chance(0.1) {
        dice.count(100, 400)
    } else {
        dice.count(5, 24)
    };
    dice.star(count, [0.6 * radius, radius])
}

/// A few corners, with many vertices between them that stray a little.
fn draw_rough_polygon(dice: &mut Dice, radius: f64, vertex_count: usize) -> Vec<Point> {
    let count = dice.count(5, 24);
    let corners = dice.star(count, [0.6 * radius, radius]);
    let steps = vertex_count.div_ceil(count);
    let roughness = dice.decades(-8.0, -3.0);
    let mut vertices = Vec::new();
    for (index, &a) in corners.iter().enumerate() {
        let b = corners[(index + 1) % count];
        for step in 0..steps {
            let on_side = a + (b - a) * (step as f64 / steps as f64);
            vertices.push(on_side * (1.0 + roughness * dice.between(-1.0, 0.0)));
        }
    }
    vertices
}

/// Slits that fill a square, along either axis or at any angle.
fn draw_grating(dice: &mut Dice, radius: f64, slits: usize) -> Vec<Vec<Point>> {
    let half_side = 0.7 * radius;
    let period = 2.0 * half_side / slits as f64;
    let size = Point::new(period * dice.between(0.05, 0.95), 2.0 * half_side);
    let slit = |index: usize| {
        rectangle(
            Point::new(period * index as f64 - half_side, -half_side),
            size,
        )
    };
    turned(dice, (0..slits).map(slit).collect())
}

/// Square holes in rows and columns.
fn draw_sieve(dice: &mut Dice, radius: f64, holes: usize) -> Vec<Vec<Point>> {
    let half_side = 0.7 * radius;
    let columns = holes.isqrt();
    let period = 2.0 * half_side / columns as f64;
    let size = Point::new(period, period) * dice.between(0.05, 0.95);
    let hole = |index: usize| {
        let steps = Point::new((index % columns) as f64, (index / columns) as f64);
        rectangle(steps * period - Point::new(half_side, half_side), size)
    };
    turned(dice, (0..columns * columns).map(hole).collect())
}

fn rectangle(corner: Point, size: Point) -> Vec<Point> {
    let right = corner + Point::new(size.x, 0.0);
    let top = corner + Point::new(0.0, size.y);
    vec![corner, right, corner + size, top]
}

fn turned(dice: &mut Dice, mut loops: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let any_angle = dice.between(0.0, FRAC_PI_2);
    // A quarter of a turn is made exactly, so that the sides stay along the axes.
    let quarter = Transform::new(Point::new(0.0, 1.0), Point::new(-1.0, 0.0), Point::ZERO);
    let turns = [Transform::IDENTITY, quarter, Transform::rotation(any_angle)];
    let turn = turns[dice.count(0, 2)];
    for vertex in loops.iter_mut().flatten() {
        *vertex = turn.point(*vertex);
    }
    loops
}

/// Makes a polygon up to a thousand times thinner, and leaves it along an axis or turns it.
fn squeeze(dice: &mut Dice, vertices: &mut [Point]) {
    let thinning = Transform::scaling(1.0, dice.decades(-3.0, 0.0));
    let turn = Transform::rotation(dice.count(0, 1) as f64);
    for vertex in vertices {
        *vertex = thinning.then(turn).point(*vertex);
    }
}

fn place_polygons(mut loops: Vec<Vec<Point>>, center: Point, frequency: f64) -> (Shape, Boundary) {
    let mut boundary = Boundary::default();
    for vertices in &mut loops {
        // Moving the vertices rounds them, and the reference takes them as they then are.
        for vertex in vertices.iter_mut() {
            *vertex = *vertex + center;
        }
        let about_center = Vec::from_iter(vertices.iter().map(|&vertex| vertex - center));
        boundary.add_polygon(&about_center, frequency);
    }
    (Shape::polygons(loops).unwrap(), boundary)
}
