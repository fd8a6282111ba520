//! The promise of the tolerance, over random shapes, scales, lights, models and targets.
//!
//! `ARAGO_DRAWS` sets the number of draws. Run with `--nocapture` to see the worst ratios.

mod dice;
mod layout;
mod scene;
mod shapes;
mod wave;

use arago_fresnel::{Error, Field, Method, Plan, Warning};
use rayon::prelude::*;

use dice::Dice;
use layout::Layout;
use scene::{FAMILIES, Scene};
use shapes::Detail;
use wave::Family;

const METHODS: [Method; 5] = [
    Method::Grid,
    Method::Window,
    Method::Nufft,
    Method::NonSingular,
    Method::Direct,
];
/// A method that is expected to take longer is left out of a draw, unless the planner picks it.
const MOST_SECONDS: f64 = 0.03;
/// One draw in this many lets each method take far longer, so that large problems are met too.
const PATIENT_DRAWS: u64 = 20;
const MOST_PATIENT_SECONDS: f64 = 0.3;
/// The planner's pick may take this many times longer still. A slower problem is drawn again.
const PICK_PATIENCE: f64 = 8.0;

/// What one method did in one draw.
#[derive(Debug)]
struct Outcome {
    draw: u64,
    method: Method,
    family: Family,
    has_many_edges: bool,
    is_framed: bool,
    fresnel_number: f64,
    /// The error over the tolerance that was promised.
    ratio: f64,
    /// Whether the promised tolerance was the one asked for.
    was_reachable: bool,
}

fn run_draw(draw: u64) -> Vec<Outcome> {
    let dice = &mut Dice::new(draw);
    let tolerance = dice.decades(-13.0, -2.0);
    let most_seconds = match draw % PATIENT_DRAWS {
        0 => MOST_PATIENT_SECONDS,
        _ => MOST_SECONDS,
    };
    let (scene, layout) = draw_problem(dice, tolerance, PICK_PATIENCE * most_seconds);
    // A plan must also serve wavelengths that are longer than its shortest.
    let stretch = if dice.chance(0.7) {
        1.0
    } else {
        dice.between(1.0, 3.0)
    };
    let lambda_z = stretch * scene.wave.lambda_z;

    let mut fields = Vec::new();
    for plan in plans(&scene, &layout, tolerance, most_seconds) {
        fields.push((plan.field(lambda_z / scene.wave.distance).unwrap(), plan));
    }

    let mut sample = Vec::new();
    for index in sample_indices(dice, &fields) {
        let target = layout.position(index, scene.center);
        sample.push((index, scene.exact(target, lambda_z)));
    }

    let mut outcomes = Vec::new();
    for (field, plan) in &fields {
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
            method: plan.choice().method,
            family: scene.family,
            has_many_edges: matches!(scene.detail, Detail::Edges(10_000..)),
            is_framed: plan.choice().is_framed,
            fresnel_number: scene.fresnel_number(),
            ratio: error / promised,
            was_reachable: !is_warned,
        });
    }
    outcomes
}

/// The targets that are compared, since the reference is too slow for all.
fn sample_indices(dice: &mut Dice, fields: &[(Field, Plan)]) -> Vec<usize> {
    let (first, _) = &fields[0];
    let count = first.len();
    let amplitude = |&index: &usize| first[index].norm();
    let brightest = (0..count).max_by(|a, b| amplitude(a).total_cmp(&amplitude(b)));
    // The last two targets may be the special ones.
    let mut indices = vec![0, count - 1, count.saturating_sub(2), count / 2];
    indices.extend(brightest);
    indices.extend((0..3).map(|_| dice.count(0, count - 1)));
    // Where two methods differ most, one of them has about its largest error.
    if let Some((second, _)) = fields.get(1) {
        let difference = |&index: &usize| (first[index] - second[index]).norm();
        indices.extend((0..count).max_by(|a, b| difference(a).total_cmp(&difference(b))));
    }
    indices
}

/// A problem that some method is expected to solve within `most_seconds`.
fn draw_problem(dice: &mut Dice, tolerance: f64, most_seconds: f64) -> (Scene, Layout) {
    loop {
        let scene = Scene::draw(dice);
        let layout = Layout::draw(dice, &scene);
        let propagator = scene
            .propagator()
            .tolerance(tolerance)
            .memory_limit(u64::MAX);
        match propagator.time_limit(most_seconds).choice(layout.targets()) {
            Ok(_) => return (scene, layout),
            Err(error) => assert!(matches!(error, Error::OverTime { .. }), "{error}"),
        }
    }
}

/// The plan that the planner picks, and those of the other methods that are quick enough.
fn plans<'a>(
    scene: &Scene,
    layout: &'a Layout,
    tolerance: f64,
    most_seconds: f64,
) -> Vec<Plan<'a>> {
    let targets = layout.targets();
    let propagator = scene.propagator().tolerance(tolerance);
    let pick = propagator.choice(targets).unwrap().method;

    let mut plans = Vec::new();
    for method in METHODS {
        let propagator = propagator.clone().method(method);
        let choice = propagator.choice(targets);
        if method == pick || choice.is_ok_and(|choice| choice.seconds < most_seconds) {
            plans.push(propagator.plan(targets).unwrap());
            if scene.family == Family::WideAngle && method == Method::Grid {
                plans.extend(crate::wide_angle::in_pieces(&propagator, targets, 3));
            }
        }
    }
    plans
}

/// Prints a row of the manual's table, and gives the number of fields that kept the tolerance that
/// was asked for.
fn summarise(name: &str, outcomes: &[Outcome], belongs: impl Fn(&Outcome) -> bool) -> usize {
    let ratios = |was_reachable: bool| {
        let group = outcomes.iter().filter(|outcome| belongs(outcome));
        let group = group.filter(|outcome| outcome.was_reachable == was_reachable);
        let mut ratios: Vec<f64> = group.map(|outcome| outcome.ratio).collect();
        ratios.sort_by(f64::total_cmp);
        ratios
    };
    let reached = ratios(true);
    let warned = ratios(false);
    let worst = |ratios: &[f64]| ratios.last().copied().unwrap_or(0.0);
    let median = warned.get(warned.len() / 2).copied().unwrap_or(0.0);
    let within_100 = warned.iter().filter(|&&ratio| ratio >= 0.01).count();
    println!(
        "{name}: {} fields, worst ratio {:.2}; {} with a warning, worst {:.2}, median {median:.3}, \
         {within_100} above 0.01",
        reached.len(),
        worst(&reached),
        warned.len(),
        worst(&warned),
    );
    reached.len()
}

#[test]
fn every_method_keeps_the_tolerance_or_says_what_it_reached() {
    let draws = std::env::var("ARAGO_DRAWS").map_or(200, |draws| draws.parse().unwrap());
    let outcomes: Vec<Outcome> = (0..draws).into_par_iter().flat_map_iter(run_draw).collect();

    // No method or family may pass by sitting out, or by giving up on the tolerance.
    for method in METHODS {
        let count = summarise(&method.to_string(), &outcomes, |it| it.method == method);
        assert!(count as u64 > draws / 4, "{method}");
    }
    for (family, percent) in FAMILIES {
        let count = summarise(&format!("{family:?}"), &outcomes, |it| it.family == family);
        assert!(count as f64 > draws as f64 * percent / 200.0, "{family:?}");
    }
    assert!(summarise("10,000 edges or more", &outcomes, |it| it.has_many_edges) > 0);
    assert!(summarise("In tight frames", &outcomes, |it| it.is_framed) as u64 > draws / 10);
    for least in [1e2, 1e5] {
        let name = format!("Fresnel number over {least}");
        assert!(summarise(&name, &outcomes, |it| it.fresnel_number > least) > 0);
    }
    summarise("All", &outcomes, |_| true);

    let misses = outcomes
        .iter()
        .filter(|it| it.ratio.is_nan() || it.ratio > 1.0);
    let misses: Vec<_> = misses.map(|it| (it.draw, it.method, it.ratio)).collect();
    assert!(misses.is_empty(), "draw, method and ratio: {misses:.2?}");
}
