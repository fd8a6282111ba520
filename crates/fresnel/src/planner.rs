//! The choice of a method: the quickest that fits the memory, by each one's own estimate.

use crate::engine::algorithm::{Algorithm, Estimate};
use crate::engine::cost::COMPLEX_BYTES;
use crate::error::Error;
use crate::method::Method;
use crate::methods;
use crate::optics::fresnel_number;
use crate::problem::Problem;
use crate::room::THREAD_BYTES;
use crate::rounding::inherent_floor;

const SECONDS_PER_NANOSECOND: f64 = 1e-9;
/// Working memory that no method estimates: stacks, plans and small tables.
pub(crate) const SMALL_BYTES: f64 = 4e6;
/// More pieces than this would repeat so much work that a refusal is kinder.
const MOST_PIECES: f64 = 256.0;
/// Pieces are made small enough to leave room for this many further threads,
const THREADS_IN_MIND: f64 = 7.0;
/// or as many as this share of the room holds.
const THREADS_SHARE: f64 = 0.25;

/// What the planner decided, with its estimates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The method; never `Auto`. If parts of the problem have plans of their own, it is that of
    /// the slowest.
    pub method: Method,
    /// The number of parts, done one after another, into which the work is split to fit the memory.
    pub pieces: usize,
    /// The processor time for the rule and one field, roughly.
    pub seconds: f64,
    /// The most memory in use while one thread computes one field, that field included.
    pub bytes: f64,
    /// The error that rounding may leave, whatever the tolerance.
    pub rounding_floor: f64,
    /// The part of `bytes` that a plan keeps between fields.
    #[doc(hidden)]
    pub rule_bytes: f64,
    /// What each further thread adds to `bytes`.
    #[doc(hidden)]
    pub thread_bytes: f64,
    /// Whether parts of the problem have plans of their own.
    #[doc(hidden)]
    pub is_framed: bool,
}

/// The quickest method that fits the memory, or else the one that needs the least.
pub(crate) fn quickest(problem: &Problem) -> Result<Choice, Error> {
    let candidates = match problem.settings.method {
        Method::Auto => methods::automatic(problem),
        method => vec![methods::named(problem, method)?],
    };
    let mut choices = Vec::new();
    for algorithm in candidates {
        problem.cancellation().check()?;
        choices.push(price(problem, algorithm)?);
    }

    let fitting = choices.iter().filter(|choice| fits(problem, choice));
    let quickest = fitting.min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let smallest = choices.iter().min_by(|a, b| a.bytes.total_cmp(&b.bytes));
    let best = quickest.or(smallest).copied();
    best.ok_or(Error::Missing("no method serves this problem"))
}

pub(crate) fn fits(problem: &Problem, choice: &Choice) -> bool {
    needed_bytes(problem, choice) <= problem.memory_limit
}

fn needed_bytes(problem: &Problem, choice: &Choice) -> f64 {
    problem.reserved_bytes(problem.settings.fields_at_once) + choice.bytes
}

/// The `choice`, or the limit that rules it out.
pub(crate) fn admit(problem: &Problem, choice: Choice) -> Result<Choice, Error> {
    let settings = &problem.settings;
    if !fits(problem, &choice) {
        return Err(Error::OverMemory {
            fresnel_number: fresnel_number(settings)?,
            bytes: needed_bytes(problem, &choice),
            limit: problem.memory_limit,
        });
    }
    if choice.seconds <= settings.time_limit {
        return Ok(choice);
    }
    Err(Error::OverTime {
        fresnel_number: fresnel_number(settings)?,
        seconds: choice.seconds,
        bytes: choice.bytes,
        limit: settings.time_limit,
    })
}

/// What `algorithm` takes in the fewest pieces that fit the memory, or in the most if none do.
pub(crate) fn price(problem: &Problem, algorithm: &dyn Algorithm) -> Result<Choice, Error> {
    let estimate = algorithm.estimate(problem)?;
    let field_bytes = COMPLEX_BYTES * problem.target_count() as f64;
    let own_bytes = estimate.rule_bytes + estimate.thread_bytes + estimate.fixed_bytes;
    let fixed_bytes = own_bytes + field_bytes + SMALL_BYTES;
    let thread_bytes = estimate.thread_bytes + THREAD_BYTES;

    let room = problem.room() - fixed_bytes;
    let for_threads = (THREADS_IN_MIND * thread_bytes).min(THREADS_SHARE * room);
    let pieces = piece_count(&estimate, room - for_threads);

    let mut bytes = fixed_bytes + estimate.divisible_bytes / pieces;
    if pieces > 1.0 {
        bytes += estimate.piecewise_bytes;
    }
    Ok(Choice {
        method: algorithm.method(),
        pieces: pieces as usize,
        seconds: SECONDS_PER_NANOSECOND * (estimate.cost + pieces * estimate.cost_per_piece),
        bytes,
        rounding_floor: inherent_floor(problem) + algorithm.own_floor(problem),
        rule_bytes: estimate.rule_bytes,
        thread_bytes,
        is_framed: false,
    })
}

/// How many pieces fit the divisible memory into `room`.
fn piece_count(estimate: &Estimate, room: f64) -> f64 {
    let least = estimate.least_pieces.max(1.0);
    let is_split = least > 1.0 || estimate.divisible_bytes > room.max(0.0);
    if !is_split {
        return least;
    }
    // With no room at all, one byte stands in, and leads to the most pieces and a refusal.
    let room = (room - estimate.piecewise_bytes).max(1.0);
    let needed = (estimate.divisible_bytes / room).ceil();
    needed.min(MOST_PIECES).max(least)
}
