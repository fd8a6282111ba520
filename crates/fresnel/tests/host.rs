//! What a host program relies on: cancellation, refusals in place of aborts, plans that own their
//! targets, and no deadlock in its own pool.

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use arago_fresnel::*;
use rayon::prelude::*;

const WAVELENGTH: f64 = 0.05;

/// Every method of every model.
const METHODS: [(Model, Method); 15] = [
    (Model::Fresnel, Method::Grid),
    (Model::Fresnel, Method::Nufft),
    (Model::Fresnel, Method::Window),
    (Model::Fresnel, Method::Direct),
    (Model::Fresnel, Method::NonSingular),
    (Model::Fresnel, Method::Line),
    (Model::Fresnel, Method::Angular),
    (Model::Fresnel, Method::BoundaryWave),
    (Model::Fraunhofer, Method::Grid),
    (Model::Fraunhofer, Method::Nufft),
    (Model::Fraunhofer, Method::Window),
    (Model::Fraunhofer, Method::Direct),
    (Model::AngularSpectrum, Method::Grid),
    (Model::AngularSpectrum, Method::Direct),
    (Model::AngularSpectrum, Method::NonSingular),
];

fn disc() -> Propagator {
    Propagator::occulter(&Shape::disc(1.0).unwrap())
        .distance(20.0)
        .shortest_wavelength(WAVELENGTH)
        .tolerance(1e-4)
}

fn scattered(count: u32) -> Vec<Point> {
    let point = |j: f64| Point::new(j.sin(), (j * j).cos());
    (0..count).map(f64::from).map(point).collect()
}

fn raised_flag() -> Cancellation {
    let cancellation = Cancellation::new();
    cancellation.cancel();
    cancellation
}

/// Has the first report of progress raise the flag. Also gives the sum of all that is reported.
fn cancelled_by_progress(propagator: Propagator) -> (Propagator, Arc<Mutex<f64>>) {
    let cancellation = Cancellation::new();
    let progress = Arc::new(Mutex::new(0.0));
    let total = progress.clone();
    let propagator = propagator
        .cancellation(cancellation.clone())
        .on_progress(move |share| {
            *total.lock().unwrap() += share;
            cancellation.cancel();
        });
    (propagator, progress)
}

/// With one thread, no other work is under way when the flag is raised.
fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    pool.unwrap().install(work)
}

#[test]
fn every_method_stops_when_its_progress_raises_the_flag() {
    let grid = Grid::square(70).half_width(1.0);
    let points = scattered(5000);
    for (model, method) in METHODS {
        for targets in [Targets::from(grid), Targets::from(&points)] {
            let (propagator, progress) = cancelled_by_progress(disc().model(model).method(method));
            let plan = propagator.plan(targets).unwrap();
            let outcome = on_one_thread(|| plan.fields(&[WAVELENGTH; 3]));
            assert_eq!(outcome.err(), Some(Error::Cancelled), "{model:?} {method}");

            // A NUFFT in one piece reports once, at its end. The others stop short of that.
            let done = *progress.lock().unwrap();
            let most = if method == Method::Nufft { 1.0 } else { 0.9 };
            assert!(done > 0.0 && done <= most, "{model:?} {method}: {done}");
        }
    }
}

#[test]
fn a_flag_that_is_raised_beforehand_stops_every_call() {
    let propagator = disc().cancellation(raised_flag());
    let grid = Grid::square(4);
    let cancelled = Some(Error::Cancelled);
    assert_eq!(propagator.choice(grid).err(), cancelled);
    assert_eq!(propagator.plan(grid).err(), cancelled);
    let unobstructed = propagator.unobstructed(WAVELENGTH, &[Point::ZERO]);
    assert_eq!(unobstructed.err(), cancelled);

    let earlier = Shape::disc(1.0).unwrap();
    let later = Shape::disc(1.1).unwrap();
    let change = propagator.change(&earlier, &later).unwrap();
    assert_eq!(change.plan(grid).err(), cancelled);

    let pupils = Pupils::new_cancellable(grid, vec![Point::ZERO], 1.0, &raised_flag());
    assert_eq!(pupils.err(), cancelled);
    let pupils = Pupils::new(grid, vec![Point::ZERO], 1.0).unwrap();
    let mut field = [Complex64::ONE; 16];
    let tilted = pupils.apply_tilts_cancellable(WAVELENGTH, &mut field, &raised_flag());
    assert_eq!(tilted.err(), cancelled);
}

#[test]
fn a_cancelled_plan_stays_cancelled_until_it_is_given_another_flag() {
    let cancellation = Cancellation::new();
    let propagator = disc()
        .method(Method::Line)
        .cancellation(cancellation.clone());
    let plan = propagator.plan(Grid::square(4).pitch(0.5)).unwrap();
    let field = plan.field(WAVELENGTH).unwrap();
    let warnings = plan.try_warnings().unwrap();
    assert!(matches!(warnings.last(), Some(Warning::NearEdge { .. })));

    cancellation.cancel();
    assert_eq!(plan.field(WAVELENGTH).err(), Some(Error::Cancelled));
    assert_eq!(plan.verify(WAVELENGTH, &field), Err(Error::Cancelled));
    assert_eq!(plan.try_warnings(), Err(Error::Cancelled));
    assert_eq!(plan.warnings(), warnings);

    let renewed = plan.with_control(Cancellation::new(), |_| ());
    assert_eq!(*renewed.field(WAVELENGTH).unwrap(), *field);
}

#[test]
fn a_flag_that_an_illumination_raises_stops_its_calls_and_is_not_blamed_on_it() {
    let areal_methods = [
        (Model::Fresnel, Method::Grid),
        (Model::Fresnel, Method::Nufft),
        (Model::Fresnel, Method::Direct),
        (Model::AngularSpectrum, Method::Grid),
        (Model::AngularSpectrum, Method::Direct),
    ];
    for (model, method) in areal_methods {
        let cancellation = Cancellation::new();
        let calls = Arc::new(AtomicUsize::new(0));
        let factor = {
            let cancellation = cancellation.clone();
            let calls = calls.clone();
            move |_, _| {
                calls.fetch_add(1, Ordering::Relaxed);
                cancellation.cancel();
                Complex64::ONE
            }
        };
        let illumination = Illumination::new(factor, 100.0).unobstructed(|_, _| Complex64::ONE);
        let plan = disc()
            .model(model)
            .method(method)
            .illumination(illumination)
            .cancellation(cancellation)
            .plan(Grid::square(4))
            .unwrap();
        let outcome = on_one_thread(|| plan.field(WAVELENGTH));
        assert_eq!(outcome.err(), Some(Error::Cancelled), "{model:?} {method}");
        let calls = calls.load(Ordering::Relaxed);
        assert!(calls < plan.node_count() / 2, "{model:?} {method}: {calls}");
    }
}

#[test]
fn relief_stops_when_its_progress_raises_the_flag() {
    let (propagator, progress) = cancelled_by_progress(disc());
    let targets = Targets::from(Grid::square(100).half_width(1.0));
    let mut field = vec![Complex64::ZERO; targets.count()];
    let outcome = propagator.add_relief(|_, at| 0.01 * at.x, targets, &[WAVELENGTH], &mut field);
    assert_eq!(outcome, Err(Error::Cancelled));
    assert!(*progress.lock().unwrap() < 0.5);
}

#[test]
fn the_lower_crates_cancellation_becomes_this_crates_own() {
    assert_eq!(Error::from(ShapeError::Cancelled), Error::Cancelled);
    assert_eq!(Error::from(arago_nufft::Error::Cancelled), Error::Cancelled);
}

#[test]
fn a_field_that_no_machine_maps_is_refused() {
    // 2⁵⁴ targets take 2⁵⁸ bytes, which is beyond the widest address space.
    let grid = Grid::square(1 << 27).half_width(1.0);
    let plan = disc()
        .method(Method::NonSingular)
        .memory_limit(u64::MAX)
        .time_limit(f64::INFINITY)
        .plan(grid)
        .unwrap();
    match plan.field(WAVELENGTH) {
        Err(Error::OutOfMemory { bytes, .. }) => assert_eq!(bytes, 2f64.powi(58)),
        other => panic!("{other:?}"),
    }
}

#[test]
fn an_owned_plan_outlives_its_targets_and_gives_the_same_bits() {
    fn assert_shareable(_: &(impl Clone + Send + Sync + 'static)) {}
    /// This compiles only while a plan is covariant in its lifetime.
    fn shortened<'short>(plan: Plan<'static>) -> Plan<'short> {
        plan
    }

    for (model, method) in METHODS {
        let points = scattered(50);
        let borrowed = disc().model(model).method(method).plan(&points).unwrap();
        let field = borrowed.field(WAVELENGTH).unwrap();
        let owned = borrowed.into_owned().unwrap();
        drop(points);

        assert_shareable(&owned);
        assert!(matches!(owned.targets(), Targets::Points(kept) if kept == scattered(50)));
        assert_eq!(*shortened(owned).field(WAVELENGTH).unwrap(), *field);
    }
}

#[test]
fn the_fresnel_number_is_of_the_farthest_point_from_the_axis_or_from_the_middle() {
    let number = |screen: Screen| {
        let propagator = Propagator::aperture(screen).lambda_z(0.5);
        propagator.fresnel_number().unwrap()
    };
    let rectangle = Shape::rectangle(6.0, 8.0).unwrap();
    let moved = |x: f64| Screen::Shape(rectangle.translated(Point::new(x, 0.0)));
    assert!((number(moved(0.0)) - 50.0).abs() < 1e-9);
    assert!((number(moved(1.0)) - 64.0).abs() < 1e-9);
    assert!((number(moved(100.0)) - 50.0).abs() < 1e-9);

    let nodes = [(Point::new(7.0, 1.0), 1.0), (Point::new(13.0, 9.0), 1.0)];
    let rule = ArealRule::from_nodes(nodes).unwrap();
    assert!((number(Screen::Rule(rule)) - 50.0).abs() < 1e-9);

    let starved = Propagator::aperture(&rectangle)
        .lambda_z(0.5)
        .memory_limit(0);
    match starved.plan(Grid::square(4)) {
        Err(Error::OverMemory { fresnel_number, .. }) => {
            assert_eq!(Ok(fresnel_number), starved.fresnel_number());
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_rule_with_no_nodes_passes_no_light_and_can_be_verified() {
    let rule = ArealRule::from_nodes([]).unwrap();
    let propagator = Propagator::aperture(&rule).lambda_z(1.0);
    let plan = propagator.plan(Grid::square(2)).unwrap();
    let field = plan.field(1.0).unwrap();
    assert_eq!(*field, [Complex64::ZERO; 4]);
    assert_eq!(plan.verify(1.0, &field).unwrap().largest_difference, 0.0);
}

#[test]
fn a_hosts_threads_can_share_a_shape_that_is_not_yet_measured() {
    const VERTICES: u32 = 192_000;
    const THREADS: usize = 16;
    /// Only a deadlock takes this long.
    const WATCHDOG: Duration = Duration::from_secs(300);

    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let vertex = |index| Point::polar(1.0, TAU * f64::from(index) / f64::from(VERTICES));
        let polygon = Shape::polygon((0..VERTICES).map(vertex)).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(THREADS).build();
        pool.unwrap().install(|| {
            // A deadlock needs an unlucky theft of work, so there are many rounds.
            for round in 1..=20 {
                // Turning a shape makes it forget its measures.
                let shape = polygon.rotated(0.1 * f64::from(round));
                (0..THREADS).into_par_iter().for_each(|_| {
                    let propagator = Propagator::occulter(&shape).lambda_z(1.0);
                    propagator.choice(Grid::square(4)).unwrap();
                });
            }
        });
        sender.send(()).unwrap();
    });
    assert_eq!(receiver.recv_timeout(WATCHDOG), Ok(()));
}

#[test]
fn a_hosts_thread_starts_no_second_field_while_it_waits_for_a_smaller_pool() {
    let grid = Grid::square(8).half_width(1.0);
    let one_thread_bytes = disc().choice(grid).unwrap().bytes;
    let tight = disc().memory_limit(one_thread_bytes as u64 + 1);
    let plan = tight.plan(grid).unwrap();

    let under_way = AtomicUsize::new(0);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build();
    pool.unwrap().install(|| {
        (0..64).into_par_iter().for_each(|_| {
            assert!(under_way.fetch_add(1, Ordering::SeqCst) < 2);
            plan.field(WAVELENGTH).unwrap();
            under_way.fetch_sub(1, Ordering::SeqCst);
        });
    });
}
