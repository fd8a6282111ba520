//! The promise of the tolerance, over random shapes, scales, Fresnel numbers, lights and targets.
//!
//! `ARAGO_DRAWS` sets the number of draws. Run with `--nocapture` to see the worst ratios.

use std::f64::consts::{PI, TAU};

use arago_fresnel::*;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use rayon::prelude::*;

use crate::reference::Boundary;

const METHODS: [Method; 4] = [
    Method::Grid,
    Method::Nufft,
    Method::NonSingular,
    Method::Direct,
];
/// A method is left out of a draw if it is expected to take longer than this, and is not the planner's pick.
const MOST_SECONDS: f64 = 0.25;

struct Dice(TestRng);

impl Dice {
    fn new(draw: u64) -> Self {
        Self(TestRng::from_seed(
            RngAlgorithm::ChaCha,
            &draw.to_le_bytes().repeat(4),
        ))
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    fn decades(&mut self, low: f64, high: f64) -> f64 {
        10f64.powf(self.between(low, high))
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    fn count(&mut self, low: usize, high: usize) -> usize {
        self.0.random_range(low..=high)
    }

    fn point(&mut self, radius: f64) -> Point {
        Point::polar(
            radius * self.between(0.0, 1.0).sqrt(),
            self.between(0.0, TAU),
        )
    }

    fn star(&mut self, corners: usize, radii: [f64; 2]) -> Vec<Point> {
        let mut corner = |index: usize| {
            Point::polar(
                self.between(radii[0], radii[1]),
                TAU * (index as f64 + self.between(0.0, 0.4)) / corners as f64,
            )
        };
        (0..corners).map(&mut corner).collect()
    }
}

/// A shape within `radius` of `center`, and its boundary about that centre.
fn draw_shape(dice: &mut Dice, radius: f64, center: Point, frequency: f64) -> (Shape, Boundary) {
    let mut boundary = Boundary::default();
    let shape = match dice.count(0, 5) {
        0 => {
            let (lobes, depth, twist) = (
                dice.count(1, 7) as f64,
                dice.between(0.0, 0.4),
                dice.between(0.0, 0.6),
            );
            // The twist folds the curve back, so that it is not star-shaped.
            let polar = move |t: f64| {
                let (sine, cosine) = (lobes * TAU * t).sin_cos();
                [
                    radius * (1.0 - depth + depth * cosine),
                    -radius * depth * lobes * TAU * sine,
                    TAU * t + twist * cosine,
                    TAU * (1.0 - twist * lobes * sine),
                ]
            };
            boundary.add_polar(polar, frequency, 40);
            Shape::curve(|t| Point::polar(polar(t / TAU)[0], polar(t / TAU)[2]))
        }
        1 => {
            let zones = dice.count(1, 12);
            (1..=zones - (1 - zones % 2)).for_each(|zone| {
                boundary.add_circle(
                    radius * (zone as f64 / zones as f64).sqrt(),
                    if zone % 2 == 1 { 1.0 } else { -1.0 },
                    frequency,
                );
            });
            Shape::zone_plate(zones, radius)
        }
        2 => {
            let (petals, inner, power) = (
                dice.count(2, 16),
                radius * dice.between(0.2, 0.6),
                dice.count(2, 6) as i32,
            );
            let (scale, half) = (
                (radius - inner) * dice.between(0.6, 1.0),
                PI / petals as f64,
            );
            let profile = |r: f64| (-((r - inner) / scale).powi(power)).exp();
            for axis in (0..petals).map(|petal| 2.0 * half * petal as f64) {
                for (side, from, to) in [(-half, inner, radius), (half, radius, inner)] {
                    let edge = |t: f64| {
                        let r = from + (to - from) * t;
                        let slope = -f64::from(power) / scale
                            * ((r - inner) / scale).powi(power - 1)
                            * profile(r);
                        [
                            r,
                            to - from,
                            axis + side * profile(r),
                            side * slope * (to - from),
                        ]
                    };
                    boundary.add_polar(edge, frequency, 8);
                }
                let tip = half * profile(radius);
                boundary.add_polar(
                    |t| [radius, 0.0, axis + tip * (2.0 * t - 1.0), 2.0 * tip],
                    frequency,
                    1,
                );
            }
            Starshade::hypergaussian(inner, scale, power.into())
                .radius(radius)
                .petals(petals)
                .build()
        }
        kind => {
            let corners = if dice.chance(0.1) {
                dice.count(100, 400)
            } else {
                dice.count(5, 24)
            };
            let mut loops = vec![dice.star(corners, [0.6 * radius, radius])];
            if dice.chance(0.1) {
                // The same corners, with thousands of vertices between them that stray a little.
                let (steps, roughness) =
                    (dice.count(2000, 6000) / corners, dice.decades(-8.0, -3.0));
                let sides = loops[0].iter().zip(loops[0].iter().cycle().skip(1));
                let between = sides.flat_map(|(&a, &b)| {
                    (0..steps).map(move |step| a + (b - a) * (step as f64 / steps as f64))
                });
                loops[0] = between
                    .map(|vertex| vertex * (1.0 + roughness * dice.between(-1.0, 0.0)))
                    .collect();
            }
            if kind == 4 {
                loops.push(
                    dice.star(5, [0.05 * radius, 0.3 * radius])
                        .into_iter()
                        .rev()
                        .collect(),
                );
            } else if kind == 5 {
                let (squeeze, turn) = (
                    dice.decades(-3.0, 0.0),
                    Transform::rotation(dice.count(0, 1) as f64),
                );
                loops[0].iter_mut().for_each(|vertex| {
                    *vertex = Transform::scaling(1.0, squeeze).then(turn).point(*vertex)
                });
            }
            // The vertices are rounded where they lie, and the reference takes them as they then are.
            loops
                .iter_mut()
                .flatten()
                .for_each(|vertex| *vertex = *vertex + center);
            loops.iter().for_each(|vertices| {
                boundary.add_polygon(
                    &Vec::from_iter(vertices.iter().map(|&vertex| vertex - center)),
                    frequency,
                )
            });
            return (Shape::polygons(loops).unwrap(), boundary);
        }
    };
    (shape.unwrap().translated(center), boundary)
}

/// For one method in one draw: the error over the tolerance that was promised, and whether that was the one asked for.
struct Outcome {
    method: Method,
    ratio: f64,
    was_reachable: bool,
    draw: u64,
}

fn run_draw(draw: u64) -> Vec<Outcome> {
    let dice = &mut Dice::new(draw);
    let (radius, tolerance) = (dice.decades(-9.0, 3.0), dice.decades(-12.0, -2.0));
    let fresnel_number = if dice.chance(0.02) {
        dice.decades(2.0, 3.0)
    } else {
        dice.decades(-4.0, 2.0)
    };
    let (lambda_z, distance) = (radius * radius / fresnel_number, 1e5 * radius);
    let is_plane = dice.chance(0.7);
    let center = if dice.chance(0.5) {
        Point::ZERO
    } else {
        dice.point(radius) * dice.decades(-1.0, if is_plane { 6.0 } else { 0.0 })
    };
    let (magnification, shift) = match is_plane {
        true => (1.0, Point::ZERO),
        false => (
            if dice.chance(0.3) {
                -dice.decades(-1.0, 0.0)
            } else {
                dice.decades(-1.0, 0.3)
            },
            dice.point(radius),
        ),
    };
    let light = if is_plane {
        Light::plane()
    } else {
        Light::plane()
            .tilt(shift * distance.recip())
            .focal_length(distance / (1.0 - magnification))
    };

    let span = (radius + lambda_z / radius) * dice.decades(-1.0, 0.2);
    let away = if fresnel_number < 10.0 && dice.chance(0.2) {
        dice.point(30.0 * radius)
    } else {
        dice.point(span)
    };
    let farthest = radius
        + (away.norm() + 2.0 * span + if is_plane { 0.0 } else { 4.0 * radius })
            / magnification.abs();
    let (shape, boundary) = draw_shape(
        dice,
        radius,
        center,
        farthest * magnification.abs() / lambda_z,
    );

    let most = if dice.chance(0.3) { 400 } else { 40 };
    let counts = [dice.count(1, most), dice.count(1, most)];
    let pitch = 2.0 * span / counts[0].max(counts[1]) as f64;
    let grid = Grid::new(counts[0], counts[1])
        .pitch(pitch)
        .center(center + away);
    let mut points =
        Vec::from_iter((0..dice.count(1, 300)).map(|_| center + away + dice.point(span)));
    points.extend(
        [center, shape.polygons_within(radius)[0][0]]
            .into_iter()
            .filter(|_| dice.chance(0.5)),
    );
    let targets = if dice.chance(0.5) {
        Targets::from(&grid)
    } else {
        Targets::from(&points)
    };
    let offset = |index: usize, axis: usize| (index as f64 - (counts[axis] / 2) as f64) * pitch;
    let from_center = |index: usize| match targets {
        Targets::Points(_) => points[index] - center,
        _ => {
            (center + away) - center
                + Point::new(offset(index % counts[0], 0), offset(index / counts[0], 1))
        }
    };

    let (is_occulter, stretch) = (
        dice.chance(0.3),
        if dice.chance(0.7) {
            1.0
        } else {
            dice.between(1.0, 3.0)
        },
    );
    let exact = |index: usize| {
        let (target, lambda_z) = (from_center(index), lambda_z * stretch);
        let (free, seen) = if is_plane {
            (Complex64::ONE, target)
        } else {
            let (target, moved) = (target + center, target + center - shift);
            let phase = PI * (target.dot(target) - moved.dot(moved) / magnification) / lambda_z;
            (
                Complex64::cis(phase) / magnification,
                moved * magnification.recip() - center,
            )
        };
        let plane = boundary.field(lambda_z / magnification, seen);
        free * if is_occulter { 1.0 - plane } else { plane }
    };
    let count = targets.count();
    let sample = [0, count - 1, count.saturating_sub(2), count / 2]
        .into_iter()
        .chain((0..8).map(|_| dice.count(0, count - 1)));
    let sample = Vec::from_iter(sample.map(|index| (index, exact(index))));

    let propagator = if is_occulter {
        Propagator::occulter(&shape)
    } else {
        Propagator::aperture(&shape)
    };
    let propagator = propagator
        .distance(distance)
        .shortest_wavelength(lambda_z / distance)
        .light(light)
        .tolerance(tolerance);
    let pick = propagator.choice(targets).unwrap().method;
    let outcome = |method: Method| {
        let propagator = propagator.clone().method(method);
        propagator
            .choice(targets)
            .ok()
            .filter(|choice| method == pick || choice.seconds < MOST_SECONDS)?;
        let plan = propagator.plan(targets).unwrap();
        let (field, promised) = (
            plan.field(stretch * lambda_z / distance).unwrap(),
            tolerance.max(plan.choice().rounding_floor),
        );
        let error = sample
            .iter()
            .map(|(index, exact)| (field[*index] - exact).norm())
            .max_by(f64::total_cmp)?;
        let is_warned = plan
            .warnings()
            .iter()
            .any(|warning| matches!(warning, Warning::ToleranceOutOfReach { .. }));
        assert_eq!(is_warned, promised > tolerance);
        Some(Outcome {
            method,
            ratio: error / promised,
            was_reachable: !is_warned,
            draw,
        })
    };
    METHODS.into_iter().filter_map(outcome).collect()
}

#[test]
fn every_method_keeps_the_tolerance_or_says_what_it_reached() {
    let draws = std::env::var("ARAGO_DRAWS").map_or(200, |draws| draws.parse().unwrap());
    let outcomes: Vec<Outcome> = (0..draws).into_par_iter().flat_map_iter(run_draw).collect();
    for (method, was_reachable) in METHODS
        .into_iter()
        .flat_map(|method| [(method, true), (method, false)])
    {
        let own = outcomes
            .iter()
            .filter(|outcome| (outcome.method, outcome.was_reachable) == (method, was_reachable));
        let worst = own
            .clone()
            .max_by(|a, b| a.ratio.total_cmp(&b.ratio))
            .map(|worst| (worst.ratio, worst.draw));
        println!(
            "{method}, reachable {was_reachable}: {} draws, worst ratio and its draw {worst:.2?}",
            own.clone().count()
        );
        assert!(!was_reachable || own.count() as u64 > draws / 2);
    }
    let broken = Vec::from_iter(
        outcomes
            .iter()
            .filter(|it| it.ratio.is_nan() || it.ratio > 1.0)
            .map(|it| (it.draw, it.method, it.ratio)),
    );
    assert!(broken.is_empty(), "{broken:.2?}");
}
