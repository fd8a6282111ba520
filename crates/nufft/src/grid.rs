//! The fine grid that types 1 and 2 share.

use crate::axis::FineAxis;
use crate::kernel::Kernel;
use crate::placement::{Angles, Layout};
use crate::tuning::Workload;
use crate::{Error, Nufft};

/// The FFTs of a plan. Lines of the fine grid run along the slow axis of the modes, so that one
/// transposition lies between the two.
#[derive(Debug)]
pub(crate) struct FineGrid {
    pub along: FineAxis,
    /// The fast axis of the modes, in 2D.
    pub across: Option<FineAxis>,
}

impl FineGrid {
    pub fn new<const D: usize>(
        options: &Nufft,
        angles: &Angles<D>,
        modes: [usize; D],
    ) -> Result<(Self, Kernel, Layout), Error> {
        let (fast, slow) = options.fast_and_slow::<D>();
        let (coverage, points) = (angles.coverage(), angles.points.len());
        let workload = Workload {
            modes: modes.map(|count| count as f64),
            coverage,
            points,
            axes: (fast, slow),
        };
        let tuning = workload
            .tune(options.tolerance)
            .ok_or(Error::Tolerance(options.tolerance))?;
        options.check_memory(tuning.bytes + 16.0 * workload.modes.iter().product::<f64>())?;

        let kernel = Kernel::new(tuning.kernel);
        let axis = |axis: usize| {
            let size = tuning.sizes[axis] as usize;
            let placement = angles.placement(axis, size, kernel.width);
            (
                placement,
                FineAxis::new(options, &kernel, modes[axis], size, placement.window),
            )
        };
        let ((along_placement, along), (across_placement, across)) =
            (axis(slow), (D == 2).then(|| axis(fast)).unzip());
        Ok((
            Self { along, across },
            kernel,
            Layout {
                along: along_placement,
                across: across_placement,
            },
        ))
    }

    pub fn mode_count(&self) -> usize {
        self.along.modes() * self.across.as_ref().map_or(1, FineAxis::modes)
    }
}
