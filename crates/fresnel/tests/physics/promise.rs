//! The promise of the tolerance, over random shapes, scales, Fresnel numbers, lights and targets.
//!
//! `ARAGO_DRAWS` sets the number of draws. Run with `--nocapture` to see the worst ratios.

use std::f64::consts::{PI, TAU};

use arago_fresnel::*;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use rayon::prelude::*;

use crate::reference::{Boundary, Polar};

const METHODS: [Method; 4] = [
    Method::Grid,
    Method::Nufft,
    Method::NonSingular,
    Method::Direct,
];
/// A method that is expected to take longer is left out of a draw, unless the planner picks it.
const MOST_SECONDS: f64 = 0.25;

struct Dice(TestRng);

impl Dice {
    fn new(draw: u64) -> Self {
        let seed = draw.to_le_bytes().repeat(4);
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed))
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    /// Ten to a power between `low` and `high`.
    fn decades(&mut self, low: f64, high: f64) -> f64 {
        10f64.powf(self.between(low, high))
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    fn count(&mut self, low: usize, high: usize) -> usize {
        self.0.random_range(low..=high)
    }

    /// A point spread evenly over a disc.
    fn point(&mut self, radius: f64) -> Point {
        let distance = radius * self.between(0.0, 1.0).sqrt();
        Point::polar(distance, self.between(0.0, TAU))
    }

    /// A polygon that goes once around the origin, with its corners between two radii.
    fn star(&mut self, corners: usize, [inner, outer]: [f64; 2]) -> Vec<Point> {
        let mut vertices = Vec::new();
        for index in 0..corners {
            let radius = self.between(inner, outer);
            let angle = TAU * (index as f64 + self.between(0.0, 0.4)) / corners as f64;
            vertices.push(Point::polar(radius, angle));
        }
        vertices
    }
}

/// A shape within `radius` of `center`, and its boundary about that centre.
///
/// The boundary has enough nodes for `frequency` cycles per unit length.
fn draw_shape(dice: &mut Dice, radius: f64, center: Point, frequency: f64) -> (Shape, Boundary) {
    let (shape, boundary) = match dice.count(0, 5) {
        0 => draw_lobed_curve(dice, radius, frequency),
        1 => draw_zone_plate(dice, radius, frequency),
        2 => draw_starshade(dice, radius, frequency),
        kind => {
            let mut loops = vec![draw_polygon(dice, radius)];
            if kind == 4 {
                let mut hole = dice.star(5, [0.05 * radius, 0.3 * radius]);
                hole.reverse();
                loops.push(hole);
            } else if kind == 5 {
                squeeze(dice, &mut loops[0]);
            }
            return place_polygons(loops, center, frequency);
        }
    };
    (shape.translated(center), boundary)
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

fn draw_zone_plate(dice: &mut Dice, radius: f64, frequency: f64) -> (Shape, Boundary) {
    let zones = dice.count(1, 12);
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

fn draw_polygon(dice: &mut Dice, radius: f64) -> Vec<Point> {
    let count = if dice.chance(0.1) {
        dice.count(100, 400)
    } else {
        dice.count(5, 24)
    };
    let corners = dice.star(count, [0.6 * radius, radius]);
    let is_rough = dice.chance(0.1);
    if !is_rough {
        return corners;
    }

    // The same corners, with thousands of vertices between them that stray a little.
    let steps = dice.count(2000, 6000) / count;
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

/// A tilted spherical wave, described by what it does to the geometric shadow.
#[derive(Clone, Copy)]
struct Projection {
    /// Negative beyond a focus.
    magnification: f64,
    shift: Point,
}

impl Projection {
    fn draw(dice: &mut Dice, radius: f64) -> Self {
        let magnification = if dice.chance(0.3) {
            -dice.decades(-1.0, 0.0)
        } else {
            dice.decades(-1.0, 0.3)
        };
        let shift = dice.point(radius);
        Self {
            magnification,
            shift,
        }
    }

    fn light(self, distance: f64) -> Light {
        Light::plane()
            .tilt(self.shift * distance.recip())
            .focal_length(distance / (1.0 - self.magnification))
    }
}

/// A shape in its light, and the region where its field is wanted.
struct Scene {
    radius: f64,
    lambda_z: f64,
    center: Point,
    /// `None` for a plane wave along the axis.
    projection: Option<Projection>,
    /// The middle of the targets, from `center`.
    away: Point,
    /// How far the targets spread from their middle.
    span: f64,
    shape: Shape,
    boundary: Boundary,
}

impl Scene {
    fn draw(dice: &mut Dice, radius: f64) -> Self {
        let fresnel_number = if dice.chance(0.02) {
            dice.decades(2.0, 3.0)
        } else {
            dice.decades(-4.0, 2.0)
        };
        let lambda_z = radius * radius / fresnel_number;

        let is_plane = dice.chance(0.7);
        let center = if dice.chance(0.5) {
            Point::ZERO
        } else {
            // Only a plane wave looks the same a million radii from the axis.
            let most_decades = if is_plane { 6.0 } else { 0.0 };
            dice.point(radius) * dice.decades(-1.0, most_decades)
        };
        let projection = (!is_plane).then(|| Projection::draw(dice, radius));

        // The pattern is about as wide as the shape plus its spread by diffraction.
        let span = (radius + lambda_z / radius) * dice.decades(-1.0, 0.2);
        let away = if fresnel_number < 10.0 && dice.chance(0.2) {
            dice.point(30.0 * radius)
        } else {
            dice.point(span)
        };

        // The integrand's frequency grows with the distance from a target to the edge.
        let scale = projection.map_or(1.0, |projection| projection.magnification.abs());
        let room_for_shift = if is_plane { 0.0 } else { 4.0 * radius };
        let farthest = radius + (away.norm() + 2.0 * span + room_for_shift) / scale;
        let (shape, boundary) = draw_shape(dice, radius, center, farthest * scale / lambda_z);
        Self {
            radius,
            lambda_z,
            center,
            projection,
            away,
            span,
            shape,
            boundary,
        }
    }

    /// The reference field, at a target that is measured from `center`.
    fn exact(&self, target: Point, lambda_z: f64, is_occulter: bool) -> Complex64 {
        let in_plane_wave = |lambda_z: f64, target: Point| {
            let through = self.boundary.field(lambda_z, target);
            if is_occulter { 1.0 - through } else { through }
        };
        let Some(Projection {
            magnification,
            shift,
        }) = self.projection
        else {
            return in_plane_wave(lambda_z, target);
        };

        // By the Fresnel scaling theorem, the field is the unobstructed one times that of a plane
        // wave with λz divided by the magnification, where the ray to the target meets the shape.
        let from_axis = target + self.center;
        let unshifted = from_axis - shift;
        let squares = from_axis.dot(from_axis) - unshifted.dot(unshifted) / magnification;
        let unobstructed = Complex64::cis(PI * squares / lambda_z) / magnification;
        let on_shape = unshifted * magnification.recip() - self.center;
        unobstructed * in_plane_wave(lambda_z / magnification, on_shape)
    }
}

/// The targets of a draw.
enum Layout {
    Grid {
        columns: usize,
        rows: usize,
        pitch: f64,
        middle: Point,
    },
    Points(Vec<Point>),
}

impl Layout {
    fn draw(dice: &mut Dice, scene: &Scene) -> Self {
        let middle = scene.center + scene.away;
        let most = if dice.chance(0.3) { 400 } else { 40 };
        let columns = dice.count(1, most);
        let rows = dice.count(1, most);
        let pitch = 2.0 * scene.span / columns.max(rows) as f64;

        let mut points = Vec::new();
        for _ in 0..dice.count(1, 300) {
            points.push(middle + dice.point(scene.span));
        }
        let on_edge = scene.shape.polygons_within(scene.radius)[0][0];
        for special in [scene.center, on_edge] {
            if dice.chance(0.5) {
                points.push(special);
            }
        }

        if dice.chance(0.5) {
            Self::Grid {
                columns,
                rows,
                pitch,
                middle,
            }
        } else {
            Self::Points(points)
        }
    }

    fn targets(&self) -> Targets<'_> {
        match *self {
            Self::Grid {
                columns,
                rows,
                pitch,
                middle,
            } => Targets::Grid(Grid::new(columns, rows).pitch(pitch).center(middle)),
            Self::Points(ref points) => Targets::Points(points),
        }
    }

    /// Where a target lies, measured from `origin`.
    fn position(&self, index: usize, origin: Point) -> Point {
        match *self {
            Self::Grid {
                columns,
                rows,
                pitch,
                middle,
            } => {
                let offset =
                    |index: usize, count: usize| (index as f64 - (count / 2) as f64) * pitch;
                let x = offset(index % columns, columns);
                let y = offset(index / columns, rows);
                // Subtracting first keeps the offset's digits when the grid is far from the axis.
                (middle - origin) + Point::new(x, y)
            }
            Self::Points(ref points) => points[index] - origin,
        }
    }
}

/// What one method did in one draw.
#[derive(Debug)]
struct Outcome {
    draw: u64,
    method: Method,
    /// The error over the tolerance that was promised.
    ratio: f64,
    /// Whether the promised tolerance was the one asked for.
    was_reachable: bool,
}

fn run_draw(draw: u64) -> Vec<Outcome> {
    let dice = &mut Dice::new(draw);
    let radius = dice.decades(-9.0, 3.0);
    let tolerance = dice.decades(-12.0, -2.0);
    let scene = Scene::draw(dice, radius);
    let layout = Layout::draw(dice, &scene);
    let is_occulter = dice.chance(0.3);
    // A plan must also serve wavelengths that are longer than its shortest.
    let stretch = if dice.chance(0.7) {
        1.0
    } else {
        dice.between(1.0, 3.0)
    };
    let lambda_z = stretch * scene.lambda_z;

    // The reference is slow, so it takes a sample. The last two targets may be the special ones.
    let targets = layout.targets();
    let count = targets.count();
    let mut indices = vec![0, count - 1, count.saturating_sub(2), count / 2];
    indices.extend((0..8).map(|_| dice.count(0, count - 1)));
    let mut sample = Vec::new();
    for index in indices {
        let target = layout.position(index, scene.center);
        sample.push((index, scene.exact(target, lambda_z, is_occulter)));
    }

    let distance = 1e5 * radius;
    let light = match scene.projection {
        Some(projection) => projection.light(distance),
        None => Light::plane(),
    };
    let propagator = if is_occulter {
        Propagator::occulter(&scene.shape)
    } else {
        Propagator::aperture(&scene.shape)
    };
    let propagator = propagator
        .distance(distance)
        .shortest_wavelength(scene.lambda_z / distance)
        .light(light)
        .tolerance(tolerance);
    let pick = propagator.choice(targets).unwrap().method;

    let mut outcomes = Vec::new();
    for method in METHODS {
        let propagator = propagator.clone().method(method);
        let Ok(choice) = propagator.choice(targets) else {
            continue;
        };
        if method != pick && choice.seconds >= MOST_SECONDS {
            continue;
        }
        let plan = propagator.plan(targets).unwrap();
        let field = plan.field(lambda_z / distance).unwrap();
        let errors = sample
            .iter()
            .map(|&(index, exact)| (field[index] - exact).norm());
        let error = errors.max_by(f64::total_cmp).unwrap();

        let promised = tolerance.max(plan.choice().rounding_floor);
        let out_of_reach =
            |warning: &Warning| matches!(warning, Warning::ToleranceOutOfReach { .. });
        let is_warned = plan.warnings().iter().any(out_of_reach);
        assert_eq!(is_warned, promised > tolerance);
        outcomes.push(Outcome {
            draw,
            method,
            ratio: error / promised,
            was_reachable: !is_warned,
        });
    }
    outcomes
}

#[test]
fn every_method_keeps_the_tolerance_or_says_what_it_reached() {
    let draws = std::env::var("ARAGO_DRAWS").map_or(200, |draws| draws.parse().unwrap());
    let outcomes: Vec<Outcome> = (0..draws).into_par_iter().flat_map_iter(run_draw).collect();

    for method in METHODS {
        for was_reachable in [true, false] {
            let mut group = Vec::from_iter(&outcomes);
            group.retain(|outcome| outcome.method == method);
            group.retain(|outcome| outcome.was_reachable == was_reachable);
            let count = group.len() as u64;
            let worst = group.iter().max_by(|a, b| a.ratio.total_cmp(&b.ratio));
            let worst = worst.map(|outcome| (outcome.ratio, outcome.draw));
            print!("{method}, reachable {was_reachable}: {count} draws, ");
            println!("worst ratio and its draw {worst:.2?}");
            // No method may pass by sitting out, or by giving up on the tolerance.
            if was_reachable {
                assert!(count > draws / 2, "{method}");
            }
        }
    }

    let mut broken = outcomes;
    broken.retain(|outcome| outcome.ratio.is_nan() || outcome.ratio > 1.0);
    assert!(broken.is_empty(), "{broken:.2?}");
}
