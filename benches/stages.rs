//! The stages of a field, each made to dominate a small transform, and whole fields.

#![allow(missing_docs, reason = "criterion_group makes a public function")]

use std::f64::consts::PI;
use std::hint::black_box;

use arago_fresnel::{Complex64, Grid, Method, Point, Propagator, Shape, Starshade};
use arago_nufft::Nufft;
use arago_quadrature::{Band, GridRule};
use arago_study::{Kind, Perturbation, Petals, Scene, Spread, Study, Telescope};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use rayon::prelude::*;

const POINTS: usize = 1_000_000;

/// Points in no order over a square, from Knuth's linear congruential generator.
fn scattered(count: usize, half_width: f64) -> Vec<[f64; 2]> {
    let mut state = 1u64;
    let mut coordinate = || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        // The top 53 bits are the most random, and give a number from 0 to 2.
        let up_to_two = (state >> 11) as f64 / (1u64 << 52) as f64;
        half_width * (up_to_two - 1.0)
    };
    (0..count).map(|_| [coordinate(), coordinate()]).collect()
}

fn hypergaussian() -> Shape {
    Starshade::hypergaussian(12.5, 12.5, 6.0)
        .radius(31.0)
        .build()
        .unwrap()
}

/// With 64² modes the FFT is negligible, and with 1000 points the kernel is.
fn nufft_stages(criterion: &mut Criterion) {
    let points = scattered(POINTS, PI);
    let mut values = vec![Complex64::ONE; POINTS];
    let mut group = criterion.benchmark_group("nufft");
    group.throughput(Throughput::Elements(POINTS as u64));
    for tolerance in [1e-6, 1e-12] {
        let nufft = Nufft::new(tolerance);
        group.bench_function(format!("sort/{tolerance:e}"), |bench| {
            bench.iter(|| nufft.type1(&points, [1000, 1000]));
        });

        let mut modes = vec![Complex64::ONE; 64 * 64];
        let plan = nufft.type1(&points, [64, 64]).unwrap();
        group.bench_function(format!("spread/{tolerance:e}"), |bench| {
            bench.iter(|| plan.execute_into(&values, &mut modes).unwrap());
        });

        let plan = nufft.type2(&points, [64, 64]).unwrap();
        group.bench_function(format!("interpolate/{tolerance:e}"), |bench| {
            bench.iter(|| plan.execute_into(&modes, &mut values).unwrap());
        });

        // There are as many modes as `values` holds, so it serves as the output.
        let strengths = [Complex64::ONE; 1000];
        let plan = nufft.type1(&points[..1000], [1000, 1000]).unwrap();
        group.bench_function(format!("fft/{tolerance:e}"), |bench| {
            bench.iter(|| plan.execute_into(&strengths, &mut values).unwrap());
        });
    }
}

/// A wide band on a plain outline, and a narrow one on an outline of far more detail than it sees.
fn grid_rule(criterion: &mut Criterion) {
    const SIDES: i32 = 200_000;
    let corner = |index| Point::polar(13.0, f64::from(index) * 2.0 * PI / f64::from(SIDES));
    let polygon = Shape::polygon((0..SIDES).map(corner)).unwrap();

    let mut measure = |name: &str, shape: &Shape, bandwidth: f64| {
        criterion.bench_function(&format!("grid rule/{name}"), |bench| {
            bench.iter(|| {
                let rule = GridRule::new(shape, &Band::up_to(bandwidth), 1e-9).unwrap();
                let [columns, _] = rule.axes();
                rule.for_each_column(0..columns.count, |_, weights| _ = black_box(weights));
            });
        });
    };
    measure("kite", &Shape::kite(), 250.0);
    measure("dense polygon", &polygon, 1.5);
}

fn whole_fields(criterion: &mut Criterion) {
    let kite = Shape::kite();
    let grid = Grid::square(1000).half_width(1.5);
    let points = Vec::from_iter(scattered(POINTS, 1.5).into_iter().map(Point::from));
    let mut group = criterion.benchmark_group("field");
    for method in [Method::Nufft, Method::Grid] {
        for lambda_z in [0.1, 0.01] {
            let propagator = Propagator::aperture(&kite)
                .lambda_z(lambda_z)
                .tolerance(1e-6)
                .method(method);
            group.bench_function(format!("kite on a grid/{method}/{lambda_z}"), |bench| {
                bench.iter(|| propagator.plan(grid).unwrap().field(lambda_z).unwrap());
            });
            group.bench_function(format!("kite at points/{method}/{lambda_z}"), |bench| {
                bench.iter(|| propagator.plan(&points).unwrap().field(lambda_z).unwrap());
            });
        }
    }

    // 500 nm at 80,000 km.
    let lambda_z = 40.0;
    let propagator = Propagator::occulter(&hypergaussian()).lambda_z(lambda_z);
    let grid = Grid::square(1000).half_width(35.0);
    group.bench_function("hypergaussian", |bench| {
        bench.iter(|| propagator.plan(grid).unwrap().field(lambda_z).unwrap());
    });

    let by_edge = propagator.method(Method::NonSingular);
    let plan = by_edge.plan(&points[..1000]).unwrap();
    group.bench_function("hypergaussian by its edge", |bench| {
        bench.iter(|| plan.field(lambda_z).unwrap());
    });
}

/// A hundred trials of the hypergaussian shade with every petal shifted, at three wavelengths,
/// behind a 2.4 m telescope.
fn tolerance_study(criterion: &mut Criterion) {
    const WAVELENGTHS: [f64; 3] = [400e-9, 550e-9, 700e-9];
    let shade = hypergaussian();
    let mut shift = Perturbation::new(Kind::named("petal-shift").unwrap()).on(Petals::Each);
    for direction in ["radial", "tangential"] {
        shift = shift.set(direction, Spread::normal(1e-3)).unwrap();
    }
    let scene = Scene::new(&shade).with(shift).unwrap();
    let telescope = Telescope::new(2.4).unwrap();
    let propagator = Propagator::occulter(&shade)
        .distance(8e7)
        .shortest_wavelength(WAVELENGTHS[0]);
    criterion.bench_function("study/100 trials", |bench| {
        bench.iter(|| {
            let study = Study::new(&scene, &propagator, &telescope, &WAVELENGTHS, 1).unwrap();
            (0..100)
                .into_par_iter()
                .map(|trial| study.trial(trial).unwrap())
                .collect::<Vec<_>>()
        });
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10);
    targets = nufft_stages, grid_rule, whole_fields, tolerance_study
}
criterion_main!(benches);
