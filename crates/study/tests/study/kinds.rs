//! Each kind of perturbation, against the edge integral over its outline.

use std::f64::consts::{PI, TAU};

use arago_fresnel::{Light, Point, Propagator, Shape, Starshade, Targets};
use arago_study::{Edges, Perturbation, Petals};

use crate::outline::{
    Curve, Edge, Flower, Loop, PLANE, Source, polygon, turn, with_petal_in_neighbour,
};
use crate::{error, hypergaussian, pinhole, realize};

const TOLERANCE: f64 = 1e-10;
/// The distance is short, so that heights matter.
const DISTANCE: f64 = 1e3;
const WAVELENGTHS: [f64; 2] = [0.04, 0.07];
const TARGETS: [Point; 4] = [
    Point::new(0.1, 0.0),
    Point::new(-1.3, 0.8),
    Point::new(4.0, 6.5),
    Point::new(9.0, -11.0),
];
const SOURCES: [Source; 3] = [
    PLANE,
    Source {
        tilt: Point::new(2e-3, -3e-3),
        curvature: 0.0,
    },
    Source {
        tilt: Point::new(-1e-3, 2e-3),
        curvature: 1.0 / 1500.0,
    },
];

/// Petals with gaps between them. The profile is a cubic, so a spline through its samples is exact.
const GAPPED: Flower = Flower {
    count: 6,
    inner: 5.0,
    outer: 10.0,
    profile: |r| {
        let s = r / 5.0 - 1.0;
        [
            0.7 + s * (-0.9 + s * (0.6 - 0.35 * s)),
            (-0.9 + s * (1.2 - 1.05 * s)) / 5.0,
        ]
    },
};
const ROOT: Point = Point::new(5.0, 0.0);

fn sampled() -> Starshade<'static> {
    let radii = Vec::from_iter((0..=40).map(|step| 5.0 + f64::from(step) / 8.0));
    Starshade::sampled(
        radii.clone(),
        radii.iter().map(|&r| (GAPPED.profile)(r)[0]).collect(),
    )
    .petals(6)
}

fn lit_by(source: Source, propagator: Propagator) -> Propagator {
    let light = Light::plane()
        .tilt(source.tilt)
        .source_distance(source.curvature.recip());
    propagator
        .distance(DISTANCE)
        .shortest_wavelength(WAVELENGTHS[0])
        .light(light)
        .tolerance(TOLERANCE)
}

/// Checks the shape as an occulter and as an aperture.
#[track_caller]
fn check_in(source: Source, shape: &Shape, errors: &[Perturbation], outline: &[Loop]) {
    let shade = realize(shape, errors);
    let fields = |propagator: Propagator| {
        let propagator = lit_by(source, propagator);
        let fields = shade.fields(&propagator, Targets::Points(&TARGETS), &WAVELENGTHS);
        fields.unwrap()
    };
    let blocked = fields(Propagator::occulter(shape));
    let passed = fields(Propagator::aperture(shape));

    let edge = Edge::new(outline, 24);
    let no_edge = Edge::new(&[], 1);
    for index in 0..WAVELENGTHS.len() * TARGETS.len() {
        let wavelength = WAVELENGTHS[index / TARGETS.len()];
        let target = TARGETS[index % TARGETS.len()];
        let expected = edge.shadow(source, wavelength, DISTANCE, target);
        let free = no_edge.shadow(source, wavelength, DISTANCE, target);
        let miss = (blocked[index] - expected)
            .norm()
            .max((passed[index] - (free - expected)).norm());
        assert!(miss < TOLERANCE, "{miss:e} at {target:?} with {errors:?}");
    }
}

#[track_caller]
fn check(shape: &Shape, errors: &[Perturbation], outline: &[Loop]) {
    check_in(PLANE, shape, errors, outline);
}

/// Checks an error on the first petal, on the last and on all.
#[track_caller]
fn check_petal(error: Perturbation, petal: &Loop) {
    for petals in [Petals::One(0), Petals::One(5), Petals::All] {
        let is_chosen = |index| petals == Petals::All || petals == Petals::One(index);
        let outline = GAPPED.shade(|index| {
            if is_chosen(index) {
                petal.clone()
            } else {
                GAPPED.petal()
            }
        });
        check(
            &sampled().build().unwrap(),
            &[error.clone().on(petals)],
            &outline,
        );
    }
}

fn each(curves: &[Curve], map: impl Fn(&Curve) -> Curve) -> Loop {
    curves.iter().map(map).collect()
}

fn moved_petal(map: fn(Point) -> Point) -> Loop {
    each(&GAPPED.petal(), |curve| curve.moved(map))
}

/// A perturbation, and what it does to a point.
type Motion = (Perturbation, fn(Point) -> Point);

fn petal_motions() -> [Motion; 3] {
    [
        (
            error("petal-shift", &[("radial", 0.2), ("tangential", -0.05)]),
            |p| p + Point::new(0.2, -0.05),
        ),
        (error("petal-clocking", &[("angle", 0.02)]), |p| {
            ROOT + turn(p - ROOT, 0.02)
        }),
        (
            error(
                "petal-scale",
                &[
                    ("strain", 0.01),
                    ("length_strain", -0.02),
                    ("width_strain", 0.03),
                ],
            ),
            |p| Point::new(5.0 + 0.99 * (p.x - 5.0), 1.04 * p.y),
        ),
    ]
}

#[test]
fn shifted_clocked_and_scaled_petals_match_their_outlines() {
    for (error, map) in petal_motions() {
        check_petal(error, &moved_petal(map));
    }
}

#[test]
fn petals_without_a_disc_move_with_their_roots() {
    let mask = sampled().without_disc().build().unwrap();
    let root = GAPPED.half_angle(5.0);
    let opening = [GAPPED.petal(), vec![Curve::arc(5.0, root, -root)]].concat();
    for (error, map) in petal_motions() {
        let placed = |index: i32| {
            each(&opening, |curve| {
                let local = if index == 2 {
                    curve.moved(map)
                } else {
                    curve.clone()
                };
                local.turned(TAU * f64::from(index) / 6.0)
            })
        };
        check(
            &mask,
            &[error.on(Petals::One(2))],
            &Vec::from_iter((0..6).map(placed)),
        );
    }
}

#[test]
fn cut_tip_matches_its_outline() {
    let petal = vec![
        GAPPED.edge(-1.0, [5.0, 9.3], |_| 0.0),
        GAPPED.edge(1.0, [9.3, 5.0], |_| 0.0),
    ];
    check_petal(error("tip-cut", &[("length", 0.7)]), &petal);
}

#[test]
fn offset_petal_edges_match_their_outlines() {
    let offset = error("edge-offset", &[("distance", 0.03)]);
    let tip = GAPPED.half_angle(10.0);
    let lower = GAPPED.edge(-1.0, [5.0, 10.0], |_| 0.03);
    let upper = GAPPED.edge(1.0, [10.0, 5.0], |_| 0.03);
    let ideal = GAPPED.petal();
    check_petal(
        offset.clone().along(Edges::Clockwise),
        &vec![lower.clone(), ideal[1].clone(), ideal[2].clone()],
    );

    // The mitre is the offset away from the tangents of both the edge and the tip.
    let radial = Point::polar(1.0, tip);
    let normal = GAPPED.normal(10.0);
    let corner = radial * 10.0 + (radial + normal) * (0.03 / (1.0 + radial.dot(normal)));
    let [below, above] =
        [Point::new(corner.x, -corner.y), corner].map(|point| Curve::line(point, point));
    check_petal(
        offset,
        &vec![lower, below, Curve::arc(10.03, -tip, tip), above, upper],
    );
}

#[test]
fn rippled_petal_edges_match_their_outlines() {
    let wave = |r: f64| 0.02 * (TAU * 3.25 * (r - 5.0) / 5.0 + 0.3).sin();
    let ripple = error(
        "edge-ripple",
        &[("amplitude", 0.02), ("cycles", 3.25), ("phase", 0.3)],
    );
    let mut petal = GAPPED.petal();
    petal[2] = GAPPED.edge(1.0, [10.0, 5.0], |r| {
        0.02 * (TAU * 3.0 * (r - 5.0) / 5.0).sin()
    });
    check_petal(
        error("edge-ripple", &[("amplitude", 0.02), ("cycles", 3.0)])
            .along(Edges::CounterClockwise),
        &petal,
    );
    petal[0] = GAPPED.edge(-1.0, [5.0, 10.0], wave);
    petal[2] = GAPPED.edge(1.0, [10.0, 5.0], wave);
    check_petal(ripple, &petal);
}

#[test]
fn notched_petal_edge_matches_its_outline() {
    for depth in [0.1, -0.1] {
        let parts = [([10.0, 7.3], 0.0), ([7.3, 6.7], -depth), ([6.7, 5.0], 0.0)];
        let mut petal = GAPPED.petal();
        petal.splice(
            2..,
            parts.map(|(radii, offset)| GAPPED.edge(1.0, radii, move |_| offset)),
        );
        let notch = error(
            "notch",
            &[("position", 7.0), ("width", 0.6), ("depth", depth)],
        );
        check_petal(notch.along(Edges::CounterClockwise), &petal);
    }
}

/// The petal as a parabola of the same length, with its tip 0.8 m up.
fn bent_petal() -> Loop {
    let bend = |point: Point, _| {
        let s = (point.norm() - 5.0) / 5.0;
        (
            point - Point::new(2.0 / 3.0 * 0.64 / 5.0 * s.powi(3), 0.0),
            0.8 * s * s,
        )
    };
    each(&GAPPED.petal(), |curve| curve.lifted(bend))
}

fn tilted(outline: &[Loop], angle: f64, axis: f64) -> Vec<Loop> {
    let tilt = move |point: Point, height: f64| {
        let Point { x, y } = turn(point, -axis);
        let upright = turn(Point::new(y, height), angle);
        (turn(Point::new(x, upright.x), axis), upright.y)
    };
    outline
        .iter()
        .map(|curves| each(curves, |curve| curve.lifted(tilt)))
        .collect()
}

#[test]
fn bent_petal_matches_the_boundary_wave() {
    let outline = GAPPED.shade(|index| {
        if index == 1 {
            bent_petal()
        } else {
            GAPPED.petal()
        }
    });
    let bend = [error("petal-bend", &[("height", 0.8)]).on(Petals::One(1))];
    for source in SOURCES {
        check_in(source, &sampled().build().unwrap(), &bend, &outline);
    }
}

#[test]
fn bent_and_clocked_petal_of_a_tilted_shade_matches_the_boundary_wave() {
    let [_, (clocking, map), _] = petal_motions();
    let outline = GAPPED.shade(|index| {
        if index == 1 {
            each(&bent_petal(), |curve| curve.moved(map))
        } else {
            GAPPED.petal()
        }
    });
    let errors = [
        error("tilt", &[("angle", 0.3), ("axis", 0.4)]),
        error("petal-bend", &[("height", 0.8)]).on(Petals::One(1)),
        clocking.on(Petals::One(1)),
    ];
    for source in SOURCES {
        check_in(
            source,
            &sampled().build().unwrap(),
            &errors,
            &tilted(&outline, 0.3, 0.4),
        );
    }
}

const ELL: [[f64; 2]; 6] = [
    [-3.0, -2.0],
    [5.0, -2.0],
    [5.0, 1.0],
    [1.0, 1.0],
    [1.0, 4.0],
    [-3.0, 4.0],
];
const RECTANGLE: [[f64; 2]; 4] = [[-4.0, -3.0], [4.0, -3.0], [4.0, 3.0], [-4.0, 3.0]];

fn polygons() -> [(Shape, Vec<Point>); 2] {
    [
        (Shape::rectangle(8.0, 6.0), &RECTANGLE[..]),
        (Shape::polygon(ELL), &ELL[..]),
    ]
    .map(|(shape, vertices)| {
        (
            shape.unwrap(),
            vertices.iter().map(|&vertex| vertex.into()).collect(),
        )
    })
}

fn every_shape() -> Vec<(Shape, Vec<Loop>)> {
    let curved = [
        (
            Shape::disc(5.0).unwrap(),
            vec![vec![Curve::arc(5.0, 0.0, TAU)]],
        ),
        (sampled().build().unwrap(), GAPPED.shade(|_| GAPPED.petal())),
    ];
    polygons()
        .map(|(shape, vertices)| (shape, vec![polygon(&vertices)]))
        .into_iter()
        .chain(curved)
        .collect()
}

#[test]
fn any_shape_shifts_spins_and_scales() {
    let motions: [Motion; 3] = [
        (error("shift", &[("x", 0.3), ("y", -0.2)]), |p| {
            p + Point::new(0.3, -0.2)
        }),
        (error("spin", &[("angle", 0.2)]), |p| turn(p, 0.2)),
        (error("scale", &[("strain", -0.02)]), |p| p * 0.98),
    ];
    for (shape, outline) in every_shape() {
        for (error, map) in motions.clone() {
            let moved = each(&outline[0], |curve| curve.moved(map));
            check(&shape, &[error], &[moved]);
        }
    }
}

#[test]
fn any_tilted_shape_matches_the_boundary_wave() {
    let tilt = [error("tilt", &[("angle", -0.35), ("axis", 1.0)])];
    for (shape, outline) in every_shape() {
        for source in SOURCES {
            check_in(source, &shape, &tilt, &tilted(&outline, -0.35, 1.0));
        }
    }
}

#[test]
fn any_shape_takes_pinholes_and_ignores_those_that_miss_it() {
    for (shape, mut outline) in every_shape() {
        outline.push(vec![
            Curve::arc(0.4, TAU, 0.0).moved(|p| p + Point::new(-1.0, 0.5)),
        ]);
        let holes = [
            pinhole(-1.0, 0.5, 0.4),
            pinhole(20.0, 0.0, 1.0),
            pinhole(-1.1, 0.5, 0.1),
            pinhole(-1.0, 0.5, 0.4),
        ];
        check(&shape, &holes, &outline);
    }
}

#[test]
fn edge_errors_of_a_disc_match_their_outlines() {
    let disc = Shape::disc(5.0).unwrap();
    for distance in [0.1, -0.1] {
        check(
            &disc,
            &[error("edge-offset", &[("distance", distance)])],
            &[vec![Curve::arc(5.0 + distance, 0.0, TAU)]],
        );
    }
    for cycles in [7.0, 2.3] {
        let rim =
            Curve::flat(move |t| Point::polar(5.0 + 0.1 * (TAU * cycles * t + 1.0).sin(), TAU * t));
        check(
            &disc,
            &[error(
                "edge-ripple",
                &[("amplitude", 0.1), ("cycles", cycles), ("phase", 1.0)],
            )],
            &[vec![rim]],
        );
    }
    // The second notch runs over the start of the loop.
    for position in [9.0, 0.2] {
        let [from, to] = [-0.5, 0.5].map(|side| (position + side) / 5.0);
        let notch = error(
            "notch",
            &[("position", position), ("width", 1.0), ("depth", 0.3)],
        );
        check(
            &disc,
            &[notch],
            &[vec![
                Curve::arc(4.7, from, to),
                Curve::arc(5.0, to, from + TAU),
            ]],
        );
    }
}

/// The outward normal of the side that starts at a vertex.
fn normal(vertices: &[Point], index: usize) -> Point {
    let side = vertices[(index + 1) % vertices.len()] - vertices[index % vertices.len()];
    side.turned_left() * -side.norm().recip()
}

/// The step that moves both sides of a right-angled corner outward by one.
fn mitre(vertices: &[Point], index: usize) -> Point {
    normal(vertices, index) + normal(vertices, index + vertices.len() - 1)
}

#[test]
fn offset_and_notched_polygons_keep_square_corners() {
    for (shape, vertices) in polygons() {
        for distance in [0.2, -0.2] {
            let moved = Vec::from_iter(
                (0..vertices.len()).map(|k| vertices[k] + mitre(&vertices, k) * distance),
            );
            check(
                &shape,
                &[error("edge-offset", &[("distance", distance)])],
                &[polygon(&moved)],
            );
        }
        // The first side is 8 m long, and the second runs along +y.
        let mut notched = vertices.clone();
        let steps = [[0.0, 1.0], [-0.3, 1.0], [-0.3, 2.0], [0.0, 2.0]];
        notched.splice(2..2, steps.map(|step| vertices[1] + Point::from(step)));
        check(
            &shape,
            &[error(
                "notch",
                &[("position", 9.5), ("width", 1.0), ("depth", 0.3)],
            )],
            &[polygon(&notched)],
        );
    }
}

#[test]
fn rippled_polygons_lean_toward_their_mitres() {
    for (shape, vertices) in polygons() {
        let count = vertices.len();
        let mut before = 0.0;
        let side = |k: usize| {
            let start = vertices[k];
            let along = vertices[(k + 1) % count] - start;
            let past = before;
            let [first, last] = [k, k + 1].map(|at| {
                if at % count == 0 {
                    normal(&vertices, k)
                } else {
                    mitre(&vertices, at)
                }
            });
            before += along.norm();
            let wave = move |t: f64| 0.05 * (TAU * 5.0 * (past + along.norm() * t) / 28.0).sin();
            Curve::flat(move |t| start + along * t + (first + (last - first) * t) * wave(t))
        };
        check(
            &shape,
            &[error(
                "edge-ripple",
                &[("amplitude", 0.05), ("cycles", 5.0)],
            )],
            &[(0..count).map(side).collect()],
        );
    }
}

/// The place in `range` at which `f` changes its sign.
#[test]
fn petal_shifted_into_its_neighbour_blocks_the_light_once() {
    let shift = 0.05;
    check(
        &hypergaussian(),
        &[error("petal-shift", &[("tangential", shift)]).on(Petals::One(3))],
        &with_petal_in_neighbour(shift),
    );
}

#[test]
fn pinhole_on_the_edge_takes_a_bite() {
    let on_rim = 2.0 * 0.1f64.asin();
    let on_hole = PI / 2.0 + 0.1f64.asin();
    let bite = Curve::arc(1.0, TAU - on_hole, on_hole).moved(|point| point + ROOT);
    check(
        &Shape::disc(5.0).unwrap(),
        &[pinhole(5.0, 0.0, 1.0)],
        &[vec![Curve::arc(5.0, on_rim, TAU - on_rim), bite]],
    );
}

#[test]
fn small_errors_change_the_field_linearly() {
    let shape = sampled().build().unwrap();
    let petal = Petals::One(1);
    let errors = |size: f64| {
        [
            error(
                "petal-shift",
                &[("radial", size), ("tangential", 0.2 * size)],
            )
            .on(petal),
            error("petal-clocking", &[("angle", size)]).on(petal),
            error("petal-scale", &[("strain", size)]).on(petal),
            error("petal-bend", &[("height", 10.0 * size)]).on(petal),
            error("edge-offset", &[("distance", size)]).on(petal),
            error("edge-offset", &[("distance", -size)]),
            error("edge-ripple", &[("amplitude", size), ("cycles", 1.0)]).on(petal),
            error(
                "notch",
                &[("position", 7.0), ("width", 0.5), ("depth", size)],
            )
            .on(petal),
            pinhole(1.0, 2.0, size.sqrt()),
            error("shift", &[("x", size)]),
            error("tilt", &[("angle", size)]),
            error("spin", &[("angle", size)]),
            error("scale", &[("strain", size)]),
        ]
    };
    let field = |errors: &[Perturbation]| {
        realize(&shape, errors)
            .fields(
                &lit_by(PLANE, Propagator::occulter(&shape)),
                (&TARGETS[2..3]).into(),
                &WAVELENGTHS[..1],
            )
            .unwrap()[0]
    };
    for (small, large) in errors(1e-7).into_iter().zip(errors(3e-7)) {
        let kind = small.kind();
        let ratio = (field(&[large]) - field(&[])) / (field(&[small]) - field(&[]));
        assert!((ratio - 3.0).norm() < 3e-3, "{kind:?}: {ratio}");
    }
}
