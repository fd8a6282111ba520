//! Finds the points near a place in constant time, by hashing the squares of a grid.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::RangeInclusive;

use arago_quadrature::Point;

/// Cells are several radii wide, so that most searches look into one.
const RADII_PER_CELL: f64 = 8.0;

/// Labelled points, to be searched within one radius.
///
/// Each cell's points form a linked list within one vector. A vector for each of a million cells
/// would take so long to free that it would hold up a cancellation.
pub struct Nearby<Label> {
    radius: f64,
    cells: HashMap<[i64; 2], Cell>,
    members: Vec<Member<Label>>,
}

/// The ends of a list, as indices of members.
struct Cell {
    first: usize,
    last: usize,
}

struct Member<Label> {
    point: Point,
    label: Label,
    next_in_cell: Option<usize>,
}

impl<Label: Copy> Nearby<Label> {
    /// An empty set, with room for `capacity` points.
    pub fn new(radius: f64, capacity: usize) -> Self {
        Self {
            radius,
            cells: HashMap::with_capacity(capacity),
            members: Vec::with_capacity(capacity),
        }
    }

    pub fn add(&mut self, point: Point, label: Label) {
        let index = self.members.len();
        self.members.push(Member {
            point,
            label,
            next_in_cell: None,
        });
        let key = [self.cell_index(point.x), self.cell_index(point.y)];
        match self.cells.entry(key) {
            Entry::Occupied(cell) => {
                let cell = cell.into_mut();
                self.members[cell.last].next_in_cell = Some(index);
                cell.last = index;
            }
            Entry::Vacant(cell) => {
                cell.insert(Cell {
                    first: index,
                    last: index,
                });
            }
        }
    }

    /// The labels of the points within the radius. Those of one cell come in the order added.
    pub fn around(&self, place: Point) -> impl Iterator<Item = Label> {
        self.indices_around(place.x)
            .flat_map(move |column| self.indices_around(place.y).map(move |row| [column, row]))
            .flat_map(|key| self.members_of(key))
            .filter(move |member| (member.point - place).norm() <= self.radius)
            .map(|member| member.label)
    }

    fn cell_index(&self, coordinate: f64) -> i64 {
        (coordinate / (RADII_PER_CELL * self.radius)).round() as i64
    }

    fn indices_around(&self, coordinate: f64) -> RangeInclusive<i64> {
        self.cell_index(coordinate - self.radius)..=self.cell_index(coordinate + self.radius)
    }

    fn members_of(&self, key: [i64; 2]) -> impl Iterator<Item = &Member<Label>> {
        let first = self.cells.get(&key).map(|cell| &self.members[cell.first]);
        std::iter::successors(first, |member| Some(&self.members[member.next_in_cell?]))
    }
}
