//! Tight frames: one problem as the sum of smaller ones.
//!
//! A method's cost follows the box of the shape and the box of the targets, however little of them
//! is filled. A *frame* is a part of a problem with boxes of its own, and so with a plan of its
//! own.
//!
//! | What wastes a box | The frames |
//! |---|---|
//! | A beam lights only a part of the shape | That part |
//! | A thin shape lies at a slant | The shape, the light and the targets, turned |
//! | The targets lie in clusters | One for each cluster |
//! | The shape's loops lie far apart | One for each cluster of loops, whose fields add up |
//!
//! Frames are used only where the methods' own estimates say that they are quicker.

mod clusters;
mod frame;
mod layout;
mod lit;
mod search;
mod solver;

use std::sync::Arc;

use crate::engine::algorithm::Solver;
use crate::error::Error;
use crate::method::Method;
use crate::methods;
use crate::planner::{Choice, admit, quickest};
use crate::problem::Problem;
use layout::Layout;
pub(crate) use lit::{Lit, lit_bounds};

/// How a problem is to be solved.
pub(crate) struct Arrangement {
    pub choice: Choice,
    /// `None` if the problem is taken as it stands.
    layout: Option<Layout>,
}

impl Arrangement {
    /// The quickest way, or the limit that rules them all out.
    pub fn of(problem: &Problem) -> Result<Self, Error> {
        let whole = quickest(problem)?;
        let layout = if may_be_framed(problem) {
            search::quicker_layout(problem, &whole)?
        } else {
            None
        };
        let choice = layout
            .as_ref()
            .map_or(whole, |layout| layout.choice(problem, &whole));
        Ok(Self {
            choice: admit(problem, choice)?,
            layout,
        })
    }

    /// Builds all that does not depend on the wavelength.
    pub fn prepare(self, problem: &Problem) -> Result<Arc<dyn Solver>, Error> {
        match self.layout {
            Some(layout) => solver::prepare(problem, layout),
            None => methods::named(problem, self.choice.method)?.prepare(problem),
        }
    }
}

/// Counts by hand belong to the whole shape. So do the edge integrals that are only there for
/// comparison, which ask on which side of the edge each target lies.
fn may_be_framed(problem: &Problem) -> bool {
    let settings = &problem.settings;
    let is_for_comparison = matches!(
        settings.method,
        Method::Line | Method::Angular | Method::BoundaryWave
    );
    problem.screen.shape().is_some() && settings.node_counts.is_none() && !is_for_comparison
}
