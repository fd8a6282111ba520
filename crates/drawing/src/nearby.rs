//! Finds the points near a place in constant time, by hashing squares.

use std::collections::HashMap;

use arago_quadrature::Point;

pub struct Nearby {
    radius: f64,
    cells: HashMap<[i64; 2], Vec<(Point, usize)>>,
}

impl Nearby {
    pub fn new(radius: f64) -> Self {
        Self {
            radius,
            cells: HashMap::new(),
        }
    }

    /// Cells are several radii wide, so that most searches look into one.
    fn cell(&self, coordinate: f64) -> i64 {
        (coordinate / (8.0 * self.radius)).round() as i64
    }

    pub fn add(&mut self, point: Point, label: usize) {
        let cell = [self.cell(point.x), self.cell(point.y)];
        self.cells
            .entry(cell)
            .or_insert_with(|| Vec::with_capacity(2))
            .push((point, label));
    }

    /// The labels of the points within the radius.
    pub fn around(&self, place: Point) -> impl Iterator<Item = usize> {
        let range = |middle: f64| self.cell(middle - self.radius)..=self.cell(middle + self.radius);
        let cells = range(place.x)
            .flat_map(move |x| range(place.y).filter_map(move |y| self.cells.get(&[x, y])));
        cells
            .flatten()
            .filter(move |(point, _)| (*point - place).norm() <= self.radius)
            .map(|&(_, label)| label)
    }
}
