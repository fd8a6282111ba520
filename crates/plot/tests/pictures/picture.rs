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
    for channel in 0..3 {
        let difference = found[channel].abs_diff(expected[channel]);
        assert!(difference <= 3, "{found:?} is not {expected:?}");
    }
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
        let pixels: &[Rgb] = bytes.as_chunks().0;
        let rows = Vec::from_iter(pixels.chunks(width).map(<[Rgb]>::to_vec));

        let mut frames = Vec::new();
        for y in 0..rows.len() - 1 {
            for x in 0..width - 1 {
                frames.extend(frame_from(&rows, x, y));
            }
        }
        Self { rows, frames }
    }

    /// The colour at fractions of a frame's width from the left and its height from the bottom.
    pub fn within(&self, frame: usize, x: f64, y: f64) -> Rgb {
        let frame = self.frames[frame];
        let row = frame.top + ((1.0 - y) * frame.height as f64) as usize;
        let column = frame.left + (x * frame.width as f64) as usize;
        self.rows[row][column]
    }

    pub fn at(&self, x: f64, y: f64) -> Rgb {
        self.within(0, x, y)
    }

    /// The columns and rows of the pixels of this colour.
    pub fn find(&self, color: Rgb) -> Vec<[usize; 2]> {
        let mut places = Vec::new();
        for (y, row) in self.rows.iter().enumerate() {
            for (x, &pixel) in row.iter().enumerate() {
                if pixel == color {
                    places.push([x, y]);
                }
            }
        }
        places
    }
}

/// The frame whose outline has its top left corner at `(x, y)`, if there is one.
fn frame_from(rows: &[Vec<Rgb>], x: usize, y: usize) -> Option<Frame> {
    let is_black = |x: usize, y: usize| rows.get(y).and_then(|row| row.get(x)) == Some(&BLACK);
    // A side runs down much further than a tick or a letter does.
    let starts_side = |column: usize| (1..50).all(|k| is_black(column, y + k));
    if !is_black(x, y) || !is_black(x + 1, y) || !starts_side(x) {
        return None;
    }

    // Follow the top to the right side, and then the left side to the bottom.
    let mut top_side = (x + 1..).take_while(|&column| is_black(column, y));
    let right = top_side.find(|&column| starts_side(column))?;
    let mut left_side = (y + 1..).take_while(|&row| is_black(x, row));
    let bottom = left_side.find(|&row| (x..=right).all(|column| is_black(column, row)))?;
    Some(Frame {
        left: x + 1,
        top: y + 1,
        width: right - x - 1,
        height: bottom - y - 1,
    })
}
