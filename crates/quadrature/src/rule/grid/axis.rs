//! Where the nodes of a grid lie.

/// Nodes beyond the shape's size and the filter's width. They allow for rounding the count down,
/// for rounding a point to its nearest node, and for points half a step outside the shape.
const SPARE_NODES: f64 = 4.0;

/// The nodes of a grid along one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GridAxis {
    /// The number of nodes.
    pub count: usize,
    /// The distance between them.
    pub spacing: f64,
    /// The place of node `⌊count/2⌋`.
    pub center: f64,
}

impl GridAxis {
    /// The nodes that filters reach from an interval of this size, or from half a step beyond it.
    pub(super) fn covering(size: f64, center: f64, spacing: f64, filter_cells: usize) -> Self {
        Self {
            count: (size / spacing + filter_cells as f64 + SPARE_NODES) as usize,
            spacing,
            center,
        }
    }

    /// How many steps node `index` lies from the centre.
    pub fn steps(&self, index: usize) -> f64 {
        index as f64 - (self.count / 2) as f64
    }

    /// The place of node `index`.
    pub fn node(&self, index: usize) -> f64 {
        self.center + self.steps(index) * self.spacing
    }
}
