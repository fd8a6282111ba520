//! The choice of method, by a cost model.
//!
//! Costs are nanoseconds on one AVX2 core, from the benchmarks. They take no account of the threads,
//! which must not change the result.

use std::fmt;

use arago_nufft::ChirpZ;
use arago_quadrature::{ArealRule, BoundaryRule};

use crate::problem::Problem;
use crate::wide_angle::Period;
use crate::{Error, Screen, Targets};

/// One node at one target, in an edge integral or a direct sum.
const PAIR_COST: f64 = 2.5;
/// One value of the Rayleigh–Sommerfeld kernel.
const KERNEL_COST: f64 = 40.0;
/// Making one boundary node, and one areal node with its strength and its place in the sort.
const BOUNDARY_NODE_COST: f64 = 40.0;
const AREAL_NODE_COST: f64 = 110.0;
/// What planning any transform costs.
const TRANSFORM_COST: f64 = 3e5;
const BOUNDARY_NODE_BYTES: f64 = 64.0;
/// A node, its strength, and its record in the sort.
const AREAL_NODE_BYTES: f64 = 112.0;
/// More areal nodes than this at once gain no speed.
const MOST_NODES_AT_ONCE: f64 = 8e6;
/// More pieces than this would repeat so much work that a refusal is kinder.
const MOST_PIECES: f64 = 256.0;
/// Working memory that needs no estimate: stacks, plans and strips.
const SMALL_BYTES: f64 = 4e6;

/// A way to compute the field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The quickest of `Grid`, `Nufft`, `NonSingular` and `Direct` that fits the memory.
    #[default]
    Auto,
    /// Weights on a uniform grid, summed by chirp-z transforms or a type 2 NUFFT.
    Grid,
    /// An areal rule and a NUFFT of type 1 or 3, as in Barnett (2021).
    Nufft,
    /// An areal rule, summed at each target.
    Direct,
    /// The non-singular line integral along the edge.
    NonSingular,
    /// Cash's line integral, which is singular on the edge.
    Line,
    /// Dauger's integral over the angle about each target.
    Angular,
    /// The boundary diffraction wave of Miyamoto and Wolf, which is singular on the edge.
    BoundaryWave,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Auto => "auto",
            Self::Grid => "grid",
            Self::Nufft => "nufft",
            Self::Direct => "direct",
            Self::NonSingular => "nsli",
            Self::Line => "line",
            Self::Angular => "angular",
            Self::BoundaryWave => "bdw",
        })
    }
}

/// What the planner decided, with its estimates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The method; never `Auto`.
    pub method: Method,
    /// The pieces that a field is computed in, to fit the memory.
    pub pieces: usize,
    /// The processor time for the rule and one field, roughly.
    pub seconds: f64,
    /// The most memory in use while one field is computed, that field included.
    pub bytes: f64,
    /// The error that rounding may leave, whatever the tolerance.
    pub rounding_floor: f64,
}

/// A method's needs. Working in `n` pieces divides `divisible_bytes` by `n`, and pays `repeated_cost` `n` times.
struct Estimate {
    cost: f64,
    repeated_cost: f64,
    fixed_bytes: f64,
    divisible_bytes: f64,
    /// What working in pieces takes besides.
    piecewise_bytes: f64,
    least_pieces: f64,
}

pub(crate) fn choose(problem: &Problem) -> Result<Choice, Error> {
    let (settings, limit) = (&problem.settings, problem.memory_limit);
    let mut choices = Vec::new();
    if settings.method == Method::Auto {
        let is_by_hand = settings.node_counts.is_some();
        let is_fit = |method: &Method| match method {
            Method::Grid => settings.illumination.is_none(),
            Method::NonSingular => {
                !is_by_hand
                    && problem.edge_floor()
                        <= settings.tolerance.max(problem.rounding_floor()) / 2.0
            }
            Method::Direct => !is_by_hand || !problem.is_paraxial(),
            _ => true,
        };
        for method in [
            Method::Grid,
            Method::Nufft,
            Method::NonSingular,
            Method::Direct,
        ] {
            if objection(problem, method).is_none() && is_fit(&method) {
                choices.push(price(problem, method)?);
            }
        }
    } else if let Some(what) = objection(problem, settings.method) {
        return Err(Error::Unsupported {
            method: settings.method,
            what,
        });
    } else {
        choices.push(price(problem, settings.method)?);
    }

    let least_bytes = choices
        .iter()
        .map(|choice| choice.bytes)
        .fold(f64::INFINITY, f64::min);
    let quickest = choices
        .into_iter()
        .filter(|choice| choice.bytes <= limit)
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    match quickest {
        None => Err(Error::OverMemory {
            fresnel_number: problem.fresnel_number(),
            bytes: least_bytes,
            limit,
        }),
        Some(choice) if choice.seconds <= settings.time_limit => Ok(choice),
        Some(Choice { seconds, bytes, .. }) => Err(Error::OverTime {
            fresnel_number: problem.fresnel_number(),
            seconds,
            bytes,
            limit: settings.time_limit,
        }),
    }
}

/// What keeps `method` from this problem, if anything does.
pub(crate) fn objection(problem: &Problem, method: Method) -> Option<&'static str> {
    let settings = &problem.settings;
    match method {
        _ if !problem.is_paraxial()
            && !matches!(method, Method::Auto | Method::Grid | Method::Direct) =>
        {
            Some("compute the angular spectrum")
        }
        Method::Auto | Method::Nufft | Method::Direct => None,
        _ if problem.shape().is_none() => Some("use nodes and weights without their shape"),
        Method::Grid => settings.node_counts.map(|_| "take node counts by hand"),
        Method::Angular if settings.node_counts.is_some() => Some("take node counts by hand"),
        _ if problem.optics.gaussian > 0.0 || settings.illumination.is_some() => {
            Some("serve light whose amplitude varies")
        }
        _ if problem.optics.phase.magnification == 0.0 => {
            Some("serve a focus or the Fraunhofer model")
        }
        _ => None,
    }
}

fn price(problem: &Problem, method: Method) -> Result<Choice, Error> {
    let estimate = match method {
        Method::Grid => grid(problem)?,
        Method::Nufft | Method::Direct => areal(problem, method),
        _ => edge(problem),
    };
    let fixed = estimate.fixed_bytes + 16.0 * problem.targets().count() as f64 + SMALL_BYTES;
    let mut pieces = estimate.least_pieces.max(1.0);
    if pieces > 1.0 || fixed + estimate.divisible_bytes > problem.memory_limit {
        let room = (problem.memory_limit - fixed - estimate.piecewise_bytes).max(1.0);
        pieces = (estimate.divisible_bytes / room)
            .ceil()
            .min(MOST_PIECES)
            .max(pieces);
    }
    let bytes = fixed
        + estimate.divisible_bytes / pieces
        + if pieces > 1.0 {
            estimate.piecewise_bytes
        } else {
            0.0
        };
    let by_edge = if matches!(method, Method::Grid | Method::Nufft | Method::Direct) {
        0.0
    } else {
        problem.edge_floor()
    };
    let seconds = 1e-9 * (estimate.cost + pieces * estimate.repeated_cost);
    Ok(Choice {
        method,
        pieces: pieces as usize,
        seconds,
        bytes,
        rounding_floor: problem.rounding_floor().max(by_edge),
    })
}

fn fft_cost(len: f64) -> f64 {
    1.1 * len * (0.3 * len.max(2.0).log2() + 1.0)
}

/// The kernel's cost at one point, and the oversampling that a NUFFT tends to choose.
fn nufft_model(problem: &Problem) -> (f64, f64) {
    let digits = -problem.transform_tolerance().log10();
    (
        8.0 + 0.33 * (digits + 2.0).powi(2),
        (1.2 + 0.01 * digits * digits).min(2.7),
    )
}

/// The field's degrees of freedom along each axis: the product of the two extents over λz.
fn degrees_of_freedom(problem: &Problem) -> [f64; 2] {
    let (screen, targets) = (problem.screen_bounds.size(), problem.target_bounds.size());
    [screen.x * targets.x, screen.y * targets.y]
        .map(|product| product / problem.optics.shortest_lambda_z)
}

fn boundary_nodes(problem: &Problem) -> f64 {
    problem
        .shape()
        .map_or(0.0, |shape| match problem.settings.node_counts {
            Some([along, radial]) => shape
                .petal_count()
                .map_or(along as f64, |petals| 2.0 * petals as f64 * radial as f64),
            None => BoundaryRule::estimate(shape, &problem.band()),
        })
}

fn edge(problem: &Problem) -> Estimate {
    let nodes = boundary_nodes(problem);
    let cost = nodes * (BOUNDARY_NODE_COST + PAIR_COST * problem.targets().count() as f64);
    Estimate {
        cost,
        repeated_cost: 0.0,
        fixed_bytes: BOUNDARY_NODE_BYTES * nodes,
        divisible_bytes: 0.0,
        piecewise_bytes: 0.0,
        least_pieces: 1.0,
    }
}

fn areal(problem: &Problem, method: Method) -> Estimate {
    let nodes = match (&problem.screen, problem.settings.node_counts) {
        (Screen::Rule(rule), _) => rule.node_count() as f64,
        (Screen::Shape(shape), Some([along, radial])) => {
            along as f64
                * radial as f64
                * shape
                    .petal_count()
                    .map_or(1.0, |petals| 1.3 * petals as f64)
        }
        (Screen::Shape(shape), None) => ArealRule::estimate(shape, &problem.band()),
    };
    let (targets, (point_cost, oversampling)) =
        (problem.targets().count() as f64, nufft_model(problem));
    let [across, up] = degrees_of_freedom(problem).map(|count| oversampling * count + 16.0);
    let (node_cost, repeated_cost, transform_bytes) = match problem.targets() {
        _ if !problem.is_paraxial() => (KERNEL_COST * targets, 0.0, 0.0),
        _ if method == Method::Direct => (PAIR_COST * targets, 0.0, 0.0),
        Targets::Grid(grid) => {
            // Only the lines of the fine grid that hold nodes are transformed and kept.
            let [columns, rows] = grid.counts.map(|count| count as f64);
            let lines = up
                .min(oversampling * rows + 16.0)
                .max(across.min(oversampling * columns + 16.0));
            let cost = lines * fft_cost(oversampling * rows)
                + rows * fft_cost(oversampling * columns)
                + 4.0 * lines * rows;
            (
                point_cost,
                TRANSFORM_COST + cost,
                16.0 * lines * rows + 4096.0 * (rows + columns),
            )
        }
        Targets::Points(_) => {
            let cost = 2.0 * across * fft_cost(oversampling * up)
                + 4.0 * across * up
                + targets * (point_cost + 25.0);
            (
                point_cost,
                2.0 * TRANSFORM_COST + cost,
                24.0 * across * up + 80.0 * targets,
            )
        }
    };
    Estimate {
        cost: nodes * (AREAL_NODE_COST + node_cost)
            + 10.0 * BOUNDARY_NODE_COST * boundary_nodes(problem).min(nodes),
        repeated_cost,
        fixed_bytes: transform_bytes + 2.0 * BOUNDARY_NODE_BYTES * boundary_nodes(problem),
        divisible_bytes: AREAL_NODE_BYTES * nodes,
        piecewise_bytes: 16.0 * targets,
        // Each piece repeats the transform, so it should hold enough nodes to outweigh that.
        least_pieces: (nodes / MOST_NODES_AT_ONCE.max(repeated_cost / AREAL_NODE_COST)).ceil(),
    }
}

fn grid(problem: &Problem) -> Result<Estimate, Error> {
    let shape = problem
        .shape()
        .ok_or(Error::Missing("the grid rule needs a shape"))?;
    let design = problem.grid_design(shape)?;
    let [columns, rows] = design.axes.map(|axis| axis.count as f64);
    let (targets, making) = (
        problem.targets().count() as f64,
        TRANSFORM_COST + 1e9 * design.seconds + 3.0 * columns * rows,
    );
    // Each thread holds a block of columns and a strip of the fine grid.
    let fixed_bytes = BOUNDARY_NODE_BYTES * boundary_nodes(problem) + 4096.0 * (rows + columns);
    Ok(match problem.targets() {
        // Three transforms of the plane waves, with two arrays of them and a panel.
        _ if !problem.is_paraxial() => {
            let [across, up] = Period::of(problem).map(|period| period.count as f64);
            let ffts = 4.0 * (across * fft_cost(2.0 * up) + up * fft_cost(2.0 * across));
            Estimate {
                cost: making
                    + KERNEL_COST * across * up
                    + ffts
                    + targets * (nufft_model(problem).0 + 10.0),
                repeated_cost: 0.0,
                fixed_bytes: fixed_bytes
                    + 16.0 * (4.0 * across + columns) * up
                    + 16.0 * across * targets.sqrt()
                    + 32.0 * targets,
                divisible_bytes: 0.0,
                piecewise_bytes: 0.0,
                least_pieces: 1.0,
            }
        }
        // A piece is a band of target rows, and needs all the weights.
        Targets::Grid(grid) => {
            let [target_columns, target_rows] = grid.counts.map(|count| count as f64);
            let [x, y] = problem.chirp_z_sizes(&design, &grid);
            Estimate {
                cost: 1e9 * ChirpZ::seconds(problem.transform_tolerance(), x, y)
                    - columns * fft_cost(rows),
                repeated_cost: making + columns * fft_cost(rows),
                fixed_bytes: fixed_bytes
                    + 1536.0 * target_columns
                    + 512.0 * target_rows
                    + 64.0 * columns,
                divisible_bytes: 16.0 * columns * target_rows,
                piecewise_bytes: 0.0,
                least_pieces: 1.0,
            }
        }
        // A piece is a slab of the weights, and needs all the targets.
        Targets::Points(_) => {
            let (point_cost, oversampling) = nufft_model(problem);
            let share = (problem.target_bounds.size().y * design.axes[1].spacing
                / problem.optics.shortest_lambda_z)
                .min(1.0);
            let lines = oversampling * rows * share + 16.0;
            let ffts =
                columns * fft_cost(oversampling * rows) + lines * fft_cost(oversampling * columns);
            Estimate {
                cost: making + ffts + 4.0 * columns * lines,
                repeated_cost: targets * (point_cost + 10.0),
                fixed_bytes: fixed_bytes + 32.0 * targets,
                divisible_bytes: 20.0 * columns * lines,
                piecewise_bytes: 16.0 * targets,
                least_pieces: 1.0,
            }
        }
    })
}
