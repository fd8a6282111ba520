//! Cancels large jobs of every kind at several moments, and prints the longest that each then took
//! to stop. Run it with `--release`, on a quiet machine with 8 GB free. Arguments choose the jobs
//! whose names hold them.

use std::f64::consts::TAU;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use arago::geometry::{Point, Shape};
use arago::{Control, ErrorKind, Method, Model, Result, Setup};

/// When the handle is cancelled, from the start of the job. The early ones fall in the planning.
const MOMENTS_MS: [u64; 8] = [1, 10, 40, 100, 250, 600, 1200, 2500];
const SIDE: usize = 4000;
const POINTS: u32 = 10_000_000;
const VERTICES: u32 = 1_000_000;

/// Every petal moves and bends, so each field has all three of its terms.
const PERTURBED: &str = "
    shape = 'hypergaussian'
    wavelength = '500nm'
    distance = '80000km'
    telescope = '2.4m'
    [[perturbation]]
    kind = 'petal-bend'
    petal = 'each'
    height = { sigma = '5cm' }
";

/// Runs `job` and cancels it at `moment`. Gives the delay, unless it had finished by then.
fn delay_at(
    moment: Duration,
    job: &(impl Fn(Control) -> Result<()> + Sync),
) -> Result<Option<Duration>> {
    let control = Control::new();
    thread::scope(|scope| {
        let worker = scope.spawn(|| job(control.clone()));
        thread::sleep(moment);
        let was_running = !worker.is_finished();
        let cancelled_at = Instant::now();
        control.cancel();
        match worker.join().expect("the job panicked") {
            Err(error) if error.kind() != ErrorKind::Cancelled => Err(error),
            _ => Ok(was_running.then(|| cancelled_at.elapsed())),
        }
    })
}

/// Prints the longest delay of `job`, and the moment that gave it.
fn measure(name: &str, job: impl Fn(Control) -> Result<()> + Sync) -> Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    if !wanted.is_empty() && !wanted.iter().any(|word| name.contains(word)) {
        return Ok(());
    }
    let mut longest = Duration::ZERO;
    let mut worst_moment = Duration::ZERO;
    for moment in MOMENTS_MS.map(Duration::from_millis) {
        let Some(delay) = delay_at(moment, &job)? else {
            break;
        };
        if delay > longest {
            longest = delay;
            worst_moment = moment;
        }
    }
    println!("{name:40} {longest:9.1?} when cancelled at {worst_moment:?}");
    Ok(())
}

fn measure_command<T>(name: &str, setup: Setup, command: fn(&Setup) -> Result<T>) -> Result<()> {
    measure(name, |control| {
        command(&setup.clone().control(control)).map(drop)
    })
}

fn methods() -> Result<()> {
    let kite = Setup::open("kite").distance(100.0).verify(true);
    let kite = kite.max_memory(6 << 30).max_hours(1e9);
    let scattered = |j: f64| Point::new(j.sin(), (j * j).cos()) * 1.5;
    let points: Vec<Point> = (0..POINTS).map(f64::from).map(scattered).collect();
    let layouts = [
        ("a grid", kite.clone().grid(SIDE).half_width(1.5)),
        ("points", kite.points(points)),
    ];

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
        for (layout, setup) in &layouts {
            let setup = setup.clone().model(model).method(method);
            let name = format!("field: {model:?}, {method}, {layout}");
            measure_command(&name, setup.wavelength(wavelength), Setup::field)?;
        }
    }
    Ok(())
}

fn commands() -> Result<()> {
    let shade = Setup::from_scene_text(PERTURBED).seed(1);
    measure_command("field: bent petals", shade.clone(), Setup::field)?;

    let rings = shade.clone().radius(30.0).radii(5000).angles(2000);
    measure_command("sweep", rings, Setup::sweep)?;

    let tilt = |source: u32| Point::polar(1e-7, f64::from(source));
    let tilts: Vec<Point> = (0..10_000).map(tilt).collect();
    let ideal = Setup::open("hypergaussian").wavelength(5e-7).distance(8e7);
    let pupils = ideal.tilts(tilts).grid(32).pitch(0.075);
    measure_command("pupils", pupils, Setup::pupils)?;

    let camera = shade.clone().pixels(2000).pixel_scale(1e-9).spinning(true);
    measure_command("image", camera, Setup::image)?;
    measure_command("tolerance", shade.trials(1_000_000), Setup::tolerance)
}

fn files(folder: &Path) -> Result<()> {
    let wavy = |vertex: u32| {
        let angle = TAU * f64::from(vertex) / f64::from(VERTICES);
        Point::polar(1.0 + 0.1 * (50.0 * angle).sin(), angle)
    };
    let outline = Setup::new(Shape::polygon((0..VERTICES).map(wavy))?).shape()?;
    for extension in ["csv", "dxf", "svg", "png"] {
        let path = folder.join("outline").with_extension(extension);
        let name = format!("saving an outline: {extension}");
        measure(&name, |control| outline.save_with([&path], &control))?;
        if ["csv", "dxf"].contains(&extension) {
            outline.save([&path])?;
            let name = format!("loading an outline: {extension}");
            measure_command(&name, Setup::open(&path), Setup::shape)?;
        }
    }

    let fields = Setup::open("kite").lambda_z(0.1).grid(SIDE).field()?;
    for extension in ["npz", "csv", "fits", "mat", "h5", "png"] {
        let path = folder.join("field").with_extension(extension);
        let name = format!("saving a field: {extension}");
        measure(&name, |control| fields.save_with([&path], &control))?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    methods()?;
    commands()?;
    files(tempfile::tempdir()?.path())?;
    Ok(())
}
