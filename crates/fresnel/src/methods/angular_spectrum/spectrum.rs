//! The amplitudes of the plane waves, a piece at a time.
//!
//! An amplitude is the kernel's in that wave, the *transfer function*, times the lit shape's. Each
//! of the two is a 2D Fourier transform. Its pass along y fills a panel, and its pass along x is
//! made only when a row of waves is asked for. So neither is ever held whole.

use std::ops::Range;

use arago_numerics::{Buffer, Isa, cis, fractional_product, multiply, vectorize};
use arago_quadrature::GridRule;
use num_complex::Complex64;
use rustfft::FftPlanner;

use super::comb::Comb;
use super::line::{LineSizes, LineTransform};
use super::panel::{GROUP, Panel};
use crate::engine::grid_rule::Strengths;
use crate::engine::lines::{FallibleSource, Sink};
use crate::error::Error;
use crate::grid::{X, Y, coordinate};
use crate::kernel::Kernel;
use crate::problem::Problem;
use crate::runs::tabulate;

/// A problem at one wavelength, with the panels of one piece.
pub(super) struct Spectrum<'a> {
    waves: Waves<'a>,
    rule: &'a GridRule,
    planner: FftPlanner<f64>,
    along_x: Transforms,
    shape_panel: Panel,
    kernel_panel: Panel,
}

/// A problem at one wavelength, with its waves along x and y.
struct Waves<'a> {
    problem: &'a Problem<'a>,
    lambda_z: f64,
    combs: [Comb; 2],
}

/// The two transforms along one axis.
struct Transforms {
    of_shape: LineTransform,
    of_kernel: LineTransform,
}

impl<'a> Spectrum<'a> {
    /// Only the comb along y may have several pieces.
    pub fn new(
        problem: &'a Problem<'a>,
        lambda_z: f64,
        rule: &'a GridRule,
        combs: [Comb; 2],
    ) -> Result<Self, Error> {
        let [x, y] = combs;
        let shape_panel = Panel::new(x.nodes.count, y.waves as usize)?;
        let kernel_panel = Panel::new(x.distinct_samples() as usize, y.waves as usize)?;
        let waves = Waves {
            problem,
            lambda_z,
            combs,
        };
        let mut planner = FftPlanner::new();
        Ok(Self {
            along_x: waves.transforms(X, 0, &mut planner)?,
            waves,
            rule,
            planner,
            shape_panel,
            kernel_panel,
        })
    }

    /// Fills the panels for `piece`, and gives the source of its rows of waves. Those are the
    /// amplitudes at the middle of the targets.
    pub fn piece(&mut self, piece: usize) -> Result<impl FallibleSource, Error> {
        let waves = &self.waves;
        let cancellation = waves.problem.cancellation();
        let along_y = waves.transforms(Y, piece, &mut self.planner)?;

        let share = (waves.combs[Y].pieces as f64).recip();
        let strengths = Strengths::new(self.rule, waves.problem, waves.lambda_z).for_share(share);
        self.shape_panel
            .fill(strengths.source(), &along_y.of_shape, cancellation)?;
        self.kernel_panel
            .fill(waves.kernel_samples()?, &along_y.of_kernel, cancellation)?;

        let filled = &*self;
        Ok(move |rows: Range<usize>, sink: Sink| filled.read_rows(rows, sink))
    }

    fn read_rows(&self, rows: Range<usize>, sink: Sink) -> Result<(), Error> {
        let Transforms {
            of_shape,
            of_kernel,
        } = &self.along_x;
        let mut shape_rows = Buffer::try_zeroed(GROUP * of_shape.inputs())?;
        let mut kernel_rows = Buffer::try_zeroed(GROUP * of_kernel.inputs())?;
        let mut shape_workspace = of_shape.workspace()?;
        let mut kernel_workspace = of_kernel.workspace()?;
        let mut amplitudes = Buffer::try_zeroed(of_shape.outputs())?;
        let mut transfer = Buffer::try_zeroed(of_kernel.outputs())?;

        for row in rows.clone() {
            self.waves.problem.cancellation().check()?;
            let in_group = row % GROUP;
            if in_group == 0 || row == rows.start {
                self.shape_panel.read_group(row / GROUP, &mut shape_rows);
                self.kernel_panel.read_group(row / GROUP, &mut kernel_rows);
            }
            let shape_row = &shape_rows[in_group * of_shape.inputs()..];
            of_shape.apply(shape_row, &mut shape_workspace, &mut amplitudes);

            let kernel_row = &mut kernel_rows[in_group * of_kernel.inputs()..];
            mirror(&self.waves.combs[X], kernel_row);
            of_kernel.apply(kernel_row, &mut kernel_workspace, &mut transfer);

            vectorize!(Isa::best(), |simd| multiply(
                simd,
                &mut amplitudes,
                &transfer
            ));
            sink(&amplitudes);
        }
        Ok(())
    }
}

impl Waves<'_> {
    fn transforms(
        &self,
        axis: usize,
        piece: usize,
        planner: &mut FftPlanner<f64>,
    ) -> Result<Transforms, Error> {
        let cancellation = self.problem.cancellation();
        let comb = &self.combs[axis];
        let nodes = comb.nodes;

        let shape_sizes = LineSizes {
            inputs: nodes.count,
            outputs: comb.waves as usize,
            cells: comb.node_cells as usize,
            first_wave: comb.wave(piece, 0),
            stride: comb.pieces,
        };
        let optics = &self.problem.optics;
        let light = |node: usize| optics.light_along(axis, self.lambda_z, nodes.node(node));
        // The nodes, the kernel's samples and the targets are each counted from their own middle.
        // A linear phase on the waves makes up the difference.
        let pivot = coordinate(self.problem.pivot(), axis);
        let turns_per_wave = (pivot - comb.period.center - nodes.center) / comb.length;
        let recentring = |index: usize| {
            let wave = comb.wave(piece, index) as f64;
            cis(fractional_product(wave, turns_per_wave))
        };
        let of_shape = LineTransform::new(&shape_sizes, light, recentring, planner, cancellation)?;

        let kernel_sizes = LineSizes {
            inputs: comb.samples() as usize,
            cells: comb.sample_cells as usize,
            ..shape_sizes
        };
        let taper = |sample: usize| comb.period.taper(comb.sample_offset(sample)).into();
        let mean = |_| comb.samples_per_period().recip().into();
        let of_kernel = LineTransform::new(&kernel_sizes, taper, mean, planner, cancellation)?;
        Ok(Transforms {
            of_shape,
            of_kernel,
        })
    }

    /// The source of the distinct columns of the kernel's samples, before they are tapered.
    fn kernel_samples(&self) -> Result<impl FallibleSource, Error> {
        let cancellation = self.problem.cancellation();
        let kernel = Kernel::new(&self.problem.optics, self.lambda_z);
        let [x, y] = self.combs;
        let square =
            |comb: &Comb, sample| (comb.period.center + comb.sample_offset(sample)).powi(2);
        let rows = y.distinct_samples() as usize;
        let of_rows = tabulate(rows, cancellation, |row| square(&y, row))?;

        Ok(move |columns: Range<usize>, sink: Sink| {
            let mut line = Buffer::try_zeroed(y.samples() as usize)?;
            for column in columns {
                cancellation.check()?;
                kernel.fill(&of_rows, square(&x, column), &mut line[..rows]);
                mirror(&y, &mut line);
                sink(&line);
            }
            Ok(())
        })
    }
}

/// Completes a line of the kernel that starts with its distinct samples.
fn mirror(comb: &Comb, line: &mut [Complex64]) {
    let line = &mut line[..comb.samples() as usize];
    let (distinct, rest) = line.split_at_mut(comb.distinct_samples() as usize);
    for (image, sample) in rest.iter_mut().rev().zip(distinct) {
        *image = *sample;
    }
}
