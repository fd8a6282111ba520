//! The fine grid that types 1 and 2 share.

use arago_numerics::Cancellation;

use crate::angles::Angles;
use crate::axis::FineAxis;
use crate::error::Error;
use crate::kernel::Kernel;
use crate::options::Nufft;
use crate::placement::Layout;
use crate::tuning::{COMPLEX_BYTES, Workload};

/// The FFTs of a plan. Lines of the fine grid run along the slow axis of the modes, so that one
/// transposition lies between the two.
#[derive(Debug)]
pub(crate) struct FineGrid {
    pub along: FineAxis,
    /// The fast axis of the modes, in 2D.
    pub across: Option<FineAxis>,
}

/// A fine grid, and what ties the points to it.
pub(crate) struct GridDesign {
    pub grid: FineGrid,
    pub kernel: Kernel,
    pub layout: Layout,
}

impl GridDesign {
    /// The cheapest design that keeps the tolerance.
    pub fn new<const D: usize>(
        options: &Nufft,
        angles: &Angles<D>,
        modes: [usize; D],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let axes = options.mode_axes::<D>();
        let workload = Workload {
            modes: modes.map(|count| count as f64),
            coverage: angles.coverage(),
            points: angles.points.len(),
            axes,
        };
        let tuning = workload
            .tune(options.tolerance)
            .ok_or(Error::Tolerance(options.tolerance))?;
        options.check_memory(tuning.bytes + COMPLEX_BYTES * workload.mode_count())?;

        let kernel = Kernel::new(tuning.kernel);
        let periods = tuning.periods.map(|period| period as usize);
        let place = |axis: usize| angles.placement(axis, periods[axis], kernel.width);
        let layout = Layout {
            along: place(axes.slow),
            across: (D == 2).then(|| place(axes.fast)),
        };

        let plan = |axis: usize, window| {
            FineAxis::new(
                options,
                &kernel,
                modes[axis],
                periods[axis],
                window,
                cancellation,
            )
        };
        let along = plan(axes.slow, layout.along.window)?;
        let across = match layout.across {
            Some(placement) => Some(plan(axes.fast, placement.window)?),
            None => None,
        };
        Ok(Self {
            grid: FineGrid { along, across },
            kernel,
            layout,
        })
    }
}

impl FineGrid {
    pub fn mode_count(&self) -> usize {
        let across = self.across.as_ref().map_or(1, FineAxis::modes);
        self.along.modes().saturating_mul(across)
    }

    /// The axis along which the modes are contiguous.
    pub fn fast_axis(&self) -> &FineAxis {
        self.across.as_ref().unwrap_or(&self.along)
    }
}
