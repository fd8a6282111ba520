//! One part of a problem: some of its shape as an aperture, at some of its targets.

use std::sync::Arc;

use arago_numerics::Buffer;
use arago_quadrature::{Point, Shape, Transform};

use crate::engine::cost::COMPLEX_BYTES;
use crate::error::Error;
use crate::problem::Problem;
use crate::propagator::Propagator;
use crate::runs::for_each_run;
use crate::screen::{Role, Screen};
use crate::targets::Targets;

const POINT_BYTES: f64 = size_of::<Point>() as f64;
/// A target's index in its cluster, and once more in the cluster that is being split.
const MEMBER_BYTES: f64 = 2.0 * size_of::<usize>() as f64;

/// A part of a problem. It borrows nothing, so each use makes its own [`Problem`] of it.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    /// Measured from the axis, and already turned.
    pub shape: Shape,
    pub tolerance: f64,
    /// The indices of its targets among the problem's, or `None` for all.
    pub members: Option<Arc<Vec<usize>>>,
    /// The rotation about the axis that leads from the problem to the frame.
    pub turn: Option<Transform>,
    /// Whether other frames write to the field too, so that this one needs an array of its own.
    pub has_company: bool,
    /// The memory of their rules.
    pub others_bytes: f64,
}

impl Frame {
    /// All the targets behind `shape`.
    pub fn new(shape: Shape, tolerance: f64) -> Self {
        Self {
            shape,
            tolerance,
            members: None,
            turn: None,
            has_company: false,
            others_bytes: 0.0,
        }
    }

    pub fn target_count(&self, whole: &Problem) -> usize {
        self.members
            .as_ref()
            .map_or(whole.target_count(), |members| members.len())
    }

    /// The index among the problem's targets of the frame's target `index`.
    pub fn member(&self, index: usize) -> usize {
        self.members
            .as_ref()
            .map_or(index, |members| members[index])
    }

    /// The memory that it takes beyond what its method and its own field do.
    pub fn overhead_bytes(&self, whole: &Problem) -> f64 {
        let all_targets = whole.target_count() as f64;
        let mut bytes = 0.0;
        if self.has_company {
            bytes += COMPLEX_BYTES * all_targets;
        }
        if self.members.is_some() {
            bytes += MEMBER_BYTES * all_targets;
        }
        if self.members.is_some() || self.turn.is_some() {
            bytes += POINT_BYTES * self.target_count(whole) as f64;
        }
        bytes
    }

    /// Calls `work` with the frame as a problem, whose progress counts as this `share` of the
    /// whole.
    pub fn as_problem<T>(
        &self,
        whole: &Problem,
        share: f64,
        work: impl FnOnce(&Problem) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let points = self.own_points(whole)?;
        let targets = points.as_deref().map_or(whole.targets(), Targets::Points);
        work(&Problem::new(&self.settings(whole, share), targets)?)
    }

    fn settings(&self, whole: &Problem, share: f64) -> Propagator {
        let settings = &whole.settings;
        let mut light = settings.light;
        if let Some(turn) = &self.turn {
            light.tilt = turn.vector(light.tilt);
        }
        let reserved = whole.reserved_bytes(settings.fields_at_once);
        let mut own = Propagator {
            screen: Screen::Shape(self.shape.clone()),
            role: Role::Aperture,
            light,
            tolerance: self.tolerance,
            memory_limit: Some(whole.memory_limit as u64),
            held_bytes: reserved + self.overhead_bytes(whole) + self.others_bytes,
            fields_at_once: 1,
            ..settings.clone()
        };
        if let Some(progress) = own.progress.take() {
            own = own.on_progress(move |done| (progress.0)(share * done));
        }
        own
    }

    /// Its targets, unless they are the problem's own.
    fn own_points(&self, whole: &Problem) -> Result<Option<Buffer<Point>>, Error> {
        if self.members.is_none() && self.turn.is_none() {
            return Ok(None);
        }
        let targets = whole.targets();
        let turn = self.turn.unwrap_or(Transform::IDENTITY);
        let mut points = Buffer::try_zeroed(self.target_count(whole))?;
        for_each_run(&mut points, whole.cancellation(), |first, run| {
            for (point, index) in run.iter_mut().zip(first..) {
                *point = turn.vector(targets.relative(self.member(index), Point::ZERO));
            }
        })?;
        Ok(Some(points))
    }
}
