//! The paper's shapes, targets and node counts.

use std::path::Path;

use arago_formats::{Geometry, ReadOptions, read_shape};
use arago_fresnel::{Bounds, Grid, Method, Point, Propagator, Shape, Starshade};
use arago_quadrature::Band;

use crate::Result;

/// The targets of the kite and of the snowflake lie within this of the axis, along x and y.
pub const HALF_WIDTH: f64 = 1.5;
pub const PETALS: usize = 16;
/// The wavelength at which both starshades are checked.
pub const WAVELENGTH: f64 = 500e-9;

/// The size of one of the paper's areal rules.
#[derive(Clone, Copy)]
pub struct NodeCounts {
    /// The nodes along the boundary, or across one petal of a starshade. The paper calls it n.
    pub along: usize,
    /// The nodes along a radius. The paper calls it m.
    pub radial: usize,
}

/// A Fresnel number of the kite, with the node counts that the paper found to converge.
#[derive(Clone, Copy)]
pub struct KiteCase {
    pub lambda_z: f64,
    pub fresnel_number: f64,
    pub counts: NodeCounts,
}

pub const KITES: [KiteCase; 3] = [
    KiteCase {
        lambda_z: 0.1,
        fresnel_number: 12.8,
        counts: NodeCounts {
            along: 320,
            radial: 80,
        },
    },
    KiteCase {
        lambda_z: 0.01,
        fresnel_number: 128.0,
        counts: NodeCounts {
            along: 2400,
            radial: 560,
        },
    },
    KiteCase {
        lambda_z: 0.001,
        fresnel_number: 1280.0,
        counts: NodeCounts {
            along: 24_000,
            radial: 5600,
        },
    },
];

/// A starshade, with the paper's settings for it.
pub struct Design {
    pub name: &'static str,
    pub shape: Shape,
    pub root_radius: f64,
    pub tip_radius: f64,
    pub distance: f64,
    pub counts: NodeCounts,
    /// Vertices along each petal edge, for the edge integrals.
    pub edge_count: usize,
    /// How far from the axis the targets go.
    pub reach: f64,
    /// The ends of the sweep over wavelength.
    pub sweep: [f64; 2],
    /// The largest radius in that sweep.
    pub sweep_radius: f64,
    /// The wavelengths that it was designed for.
    pub band: [f64; 2],
    /// The paper's time for the boundary wave.
    pub paper_wave_time: &'static str,
    pub paper_nufft_time: &'static str,
}

impl Design {
    pub fn ni2(path: &Path) -> Result<Self> {
        let file = read_shape(path, &ReadOptions::default().petals(PETALS))?;
        let wrong_file = || {
            let path = path.display();
            format!("{path} gives no profile and distance; --ni2 takes SISTER's NI2.mat")
        };
        let distance = file.distance.ok_or_else(wrong_file)?;
        let Geometry::Profile {
            radii,
            values,
            inner,
            outer,
        } = file.geometry
        else {
            return Err(wrong_file().into());
        };
        Ok(Self {
            name: "NI2",
            shape: Starshade::sampled(radii, values)
                .inner_radius(inner)
                .radius(outer)
                .petals(PETALS)
                .build()?,
            root_radius: inner,
            tip_radius: outer,
            distance,
            counts: NodeCounts {
                along: 40,
                radial: 400,
            },
            edge_count: 6000,
            reach: 14.0,
            sweep: [370e-9, 630e-9],
            sweep_radius: 3.0,
            band: [425e-9, 552e-9],
            paper_wave_time: "5361 s",
            paper_nufft_time: "0.076 s",
        })
    }

    pub fn hypergaussian() -> Result<Self> {
        Ok(Self {
            name: "HG",
            shape: Starshade::hypergaussian(12.5, 12.5, 6.0)
                .radius(31.0)
                .petals(PETALS)
                .build()?,
            root_radius: 12.5,
            tip_radius: 31.0,
            distance: 8e7,
            counts: NodeCounts {
                along: 30,
                radial: 60,
            },
            edge_count: 60,
            reach: 32.0,
            sweep: [200e-9, 1100e-9],
            sweep_radius: 6.0,
            band: [300e-9, 1000e-9],
            paper_wave_time: "80.5 s",
            paper_nufft_time: "0.042 s",
        })
    }
}

/// The paper's algorithm, with node counts by hand.
pub fn by_hand(propagator: Propagator, counts: NodeCounts) -> Propagator {
    propagator
        .method(Method::Nufft)
        .node_counts(counts.along, counts.radial)
}

pub fn square_grid(side: usize) -> Grid {
    Grid::square(side).half_width(HALF_WIDTH)
}

/// The square of this half-width about the origin.
pub fn square(half_width: f64) -> Bounds {
    Bounds::around([Point::ZERO]).widened(half_width)
}

/// The Fresnel integrands for all targets in the square.
pub fn fresnel_band(lambda_z: f64) -> Band {
    Band::up_to(HALF_WIDTH / lambda_z).chirp(lambda_z.recip())
}

/// The targets of a grid, in the order of its field.
pub fn grid_points(grid: &Grid) -> Vec<Point> {
    let columns = grid.x();
    let mut points = Vec::new();
    for y in grid.y() {
        points.extend(columns.iter().map(|&x| Point::new(x, y)));
    }
    points
}

/// The corner (−1.5, −1.5), where the paper's grids start too, and then points spread evenly over
/// the square.
pub fn scattered_points(count: usize) -> Vec<Point> {
    // Steps of 1/g and 1/g², where g³ = g + 1, never line up.
    const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];
    let point = |index| STEPS.map(|step| HALF_WIDTH * (2.0 * (index as f64 * step).fract() - 1.0));
    (0..count).map(point).map(Point::from).collect()
}

/// `count` even steps from `first` to `last`, both included.
pub fn linspace([first, last]: [f64; 2], count: usize) -> Vec<f64> {
    (0..count)
        .map(|index| first + (last - first) * index as f64 / (count - 1) as f64)
        .collect()
}
