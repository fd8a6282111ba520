//! A decoded figure, and the frames that a reader would find in it.

use std::io::Cursor;

use arago_plot::{Axis, Figure, Panel};

pub type Rgb = [u8; 3];

pub const WHITE: Rgb = [255; 3];
pub const BLACK: Rgb = [0; 3];
pub const BLUE: Rgb = [0, 114, 178];
pub const VERMILION: Rgb = [213, 94, 0];
/// The ends and middles of the published colour maps.
pub const VIRIDIS: [Rgb; 3] = [[68, 1, 84], [33, 145, 140], [253, 231, 37]];
pub const INFERNO: [Rgb; 3] = [[0, 0, 4], [188, 55, 84], [252, 255, 164]];

pub fn plain() -> Panel {
    Panel::new(Axis::new("x"), Axis::new("y"))
}

pub fn unit_square() -> Panel {
    Panel::new(
        Axis::new("x").range(0.0, 1.0),
        Axis::new("y").range(0.0, 1.0),
    )
}

/// Allows for one step of a colour table.
#[track_caller]
pub fn assert_color(found: Rgb, expected: Rgb) {
    assert!(
        found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 3),
        "{found:?} is not {expected:?}"
    );
}

/// The inside of a black rectangle: a panel's frame or a colour bar.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
}

pub struct Picture {
    pub rows: Vec<Vec<Rgb>>,
    /// In reading order.
    pub frames: Vec<Frame>,
}

impl Picture {
    pub fn of(panel: Panel) -> Self {
        Self::decode(&Figure::new().panel(panel).to_png().unwrap())
    }

    pub fn decode(png: &[u8]) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut bytes).unwrap().width as usize;
        let rows: Vec<Vec<Rgb>> = bytes
            .as_chunks()
            .0
            .chunks(width)
            .map(<[Rgb]>::to_vec)
            .collect();
        let corners = (0..rows.len() - 1).flat_map(|y| (0..width - 1).map(move |x| (x, y)));
        let frames = corners
            .filter_map(|(x, y)| frame_from(&rows, x, y))
            .collect();
        Self { rows, frames }
    }

    /// The colour at fractions of a frame's width from the left and of its height from the bottom.
    pub fn within(&self, frame: usize, x: f64, y: f64) -> Rgb {
        let Frame {
            left,
            top,
            width,
            height,
        } = self.frames[frame];
        self.rows[top + ((1.0 - y) * height as f64) as usize][left + (x * width as f64) as usize]
    }

    pub fn at(&self, x: f64, y: f64) -> Rgb {
        self.within(0, x, y)
    }

    /// The columns and rows of the pixels of this colour.
    pub fn find(&self, color: Rgb) -> Vec<[usize; 2]> {
        let pixels = self
            .rows
            .iter()
            .enumerate()
            .flat_map(|(y, row)| (0..row.len()).map(move |x| [x, y]));
        pixels.filter(|&[x, y]| self.rows[y][x] == color).collect()
    }
}

/// The frame whose outline has its top left corner at `(x, y)`, if there is one.
fn frame_from(rows: &[Vec<Rgb>], x: usize, y: usize) -> Option<Frame> {
    let is_black = |x: usize, y: usize| rows.get(y).and_then(|row| row.get(x)) == Some(&BLACK);
    if !is_black(x, y) || !is_black(x + 1, y) || !(1..50).all(|k| is_black(x, y + k)) {
        return None;
    }
    let mut top_side = (x + 1..).take_while(|&column| is_black(column, y));
    let right = top_side.find(|&column| (1..50).all(|k| is_black(column, y + k)))?;
    let mut left_side = (y + 1..).take_while(|&row| is_black(x, row));
    let bottom = left_side.find(|&row| (x..=right).all(|column| is_black(column, row)))?;
    Some(Frame {
        left: x + 1,
        top: y + 1,
        width: right - x - 1,
        height: bottom - y - 1,
    })
}
