//! Shapes can be shared among the tasks of a host's thread pool.

use std::f64::consts::TAU;
use std::sync::mpsc;
use std::time::Duration;

use arago_quadrature::{Point, Shape};
use rayon::prelude::*;

const THREADS: usize = 16;
/// A deadlock needs one task to be stolen at the wrong moment, so there are many rounds.
const ROUNDS: u32 = 100;
/// Far longer than one round takes, so that only a deadlock reaches it.
const PATIENCE: Duration = Duration::from_secs(120);

#[test]
fn tasks_that_share_a_shape_can_all_be_first_to_measure_it() {
    let sides = 192_000;
    let vertex = |index| Point::polar(1.0, TAU * f64::from(index) / f64::from(sides));
    let polygon = Shape::polygon((0..sides).map(vertex)).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(THREADS);
    let pool = pool.build().unwrap();

    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        for round in 0..ROUNDS {
            // A turned copy has yet to be measured.
            let turned = polygon.rotated(f64::from(round));
            let tasks = (0..4 * THREADS).into_par_iter().with_max_len(1);
            let perimeters: Vec<f64> = pool.install(|| tasks.map(|_| turned.perimeter()).collect());
            sender.send(perimeters).unwrap();
        }
    });

    for _ in 0..ROUNDS {
        for perimeter in receiver.recv_timeout(PATIENCE).expect("the tasks finish") {
            assert!((perimeter - TAU).abs() < 1e-8, "{perimeter}");
        }
    }
}
