//! Cancels a large problem of each method at several moments, and prints the longest that it then
//! took to stop. Run it with `--release`, on a quiet machine with 4 GB free.

use std::thread;
use std::time::{Duration, Instant};

use arago_fresnel::{
    Cancellation, Complex64, Error, Grid, Method, Model, Point, Propagator, Shape, Targets,
};

/// When the flag is raised, from the start of the work. The early ones fall in the planning.
const MOMENTS_MS: [u64; 7] = [1, 10, 40, 150, 400, 1000, 2500];
const DISTANCE: f64 = 100.0;
const MEMORY_LIMIT: u64 = 3 << 30;

/// Runs `work` and cancels it at `moment`. Gives the delay, unless it had finished by then.
fn delay_at(
    moment: Duration,
    propagator: &Propagator,
    work: impl FnOnce(Propagator) -> Result<(), Error> + Send,
) -> Result<Option<Duration>, Error> {
    let cancellation = Cancellation::new();
    let propagator = propagator.clone().cancellation(cancellation.clone());
    thread::scope(|scope| {
        let worker = scope.spawn(|| work(propagator));
        thread::sleep(moment);
        if worker.is_finished() {
            return worker.join().expect("the work panicked").map(|()| None);
        }
        let raised = Instant::now();
        cancellation.cancel();
        match worker.join().expect("the work panicked") {
            Ok(()) | Err(Error::Cancelled) => Ok(Some(raised.elapsed())),
            Err(error) => Err(error),
        }
    })
}

/// Prints the longest delay of `work`, and the moment that gave it.
fn report(
    name: &str,
    propagator: &Propagator,
    work: impl Fn(Propagator) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let mut longest = Duration::ZERO;
    let mut worst_moment = Duration::ZERO;
    for moment in MOMENTS_MS.map(Duration::from_millis) {
        let Some(delay) = delay_at(moment, propagator, &work)? else {
            break;
        };
        if delay > longest {
            longest = delay;
            worst_moment = moment;
        }
    }
    println!("{name:36} {longest:9.1?} when cancelled at {worst_moment:?}");
    Ok(())
}

/// The work of planning, warning, computing and checking one field.
fn whole_field(targets: Targets, wavelength: f64) -> impl Fn(Propagator) -> Result<(), Error> {
    move |propagator| {
        let plan = propagator.shortest_wavelength(wavelength).plan(targets)?;
        plan.try_warnings()?;
        plan.verify(wavelength, &plan.field(wavelength)?)?;
        Ok(())
    }
}

fn main() -> Result<(), Error> {
    let kite = Propagator::occulter(&Shape::kite())
        .distance(DISTANCE)
        .memory_limit(MEMORY_LIMIT)
        .time_limit(f64::INFINITY);
    let grid = Targets::from(Grid::square(4000).half_width(1.5));
    let points: Vec<Point> = (0..10_000_000)
        .map(f64::from)
        .map(|j| Point::new(j.sin(), (j * j).cos()) * 1.5)
        .collect();

    // Each wavelength makes its method work for seconds at least.
    let cases = [
        (Model::Fresnel, Method::Grid, 5e-6),
        (Model::Fresnel, Method::Nufft, 1e-5),
        (Model::Fresnel, Method::Direct, 1e-5),
        (Model::Fresnel, Method::NonSingular, 1e-7),
        (Model::Fresnel, Method::Line, 1e-6),
        (Model::Fresnel, Method::Angular, 1e-6),
        (Model::Fresnel, Method::BoundaryWave, 1e-6),
        (Model::AngularSpectrum, Method::Grid, 1e-4),
        (Model::AngularSpectrum, Method::Direct, 1e-4),
    ];
    for (model, method, wavelength) in cases {
        let propagator = kite.clone().model(model).method(method);
        for (kind, targets) in [("grid", grid), ("points", Targets::from(&points))] {
            let name = format!("{model:?}, {method} to {kind}");
            report(&name, &propagator, whole_field(targets, wavelength))?;
        }
    }

    report("relief", &kite.shortest_wavelength(1e-7), |propagator| {
        let pupil = Targets::from(Grid::square(1000).half_width(1.5));
        let mut field = vec![Complex64::ZERO; pupil.count()];
        propagator.add_relief(|_, at| 0.1 * at.x, pupil, &[1e-7], &mut field)
    })
}
