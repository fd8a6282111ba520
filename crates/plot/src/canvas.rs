//! An opaque picture in memory. Pixel coordinates run right and down from its top left corner.

use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Paint, Path, Pixmap, Stroke, StrokeDash, Transform,
};

pub(crate) type Rgb = [u8; 3];

pub(crate) const WHITE: Rgb = [255; 3];
pub(crate) const INK: Rgb = [0; 3];

/// A block of whole pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub left: i64,
    pub top: i64,
    pub width: i64,
    pub height: i64,
}

impl Rect {
    pub fn new([left, top]: [f64; 2], [width, height]: [f64; 2]) -> Self {
        let [left, top, width, height] =
            [left, top, width, height].map(|value| value.round() as i64);
        Self {
            left,
            top,
            width,
            height,
        }
    }

    pub fn grown(self, by: i64) -> Self {
        Self {
            left: self.left - by,
            top: self.top - by,
            width: self.width + 2 * by,
            height: self.height + 2 * by,
        }
    }

    fn pixels(self) -> impl Iterator<Item = (i64, i64)> {
        let row = move |y| (self.left..self.left + self.width).map(move |x| (x, y));
        (self.top..self.top + self.height).flat_map(row)
    }
}

pub(crate) struct Canvas(Pixmap);

impl Canvas {
    pub fn white(size: [f64; 2]) -> Self {
        let [width, height] = size.map(|length| length.ceil().max(1.0) as u32);
        let mut pixmap = Pixmap::new(width, height).expect("the panel limit bounds the size");
        pixmap.fill(Color::WHITE);
        Self(pixmap)
    }

    pub fn dimensions(&self) -> [u32; 2] {
        [self.0.width(), self.0.height()]
    }

    pub fn size(&self) -> [f64; 2] {
        self.dimensions().map(f64::from)
    }

    /// RGBA, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.0.data().as_chunks().0
    }

    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        self.0.data_mut().as_chunks_mut().0
    }

    fn index(&self, x: i64, y: i64) -> Option<usize> {
        let [width, height] = self.dimensions().map(i64::from);
        ((0..width).contains(&x) && (0..height).contains(&y)).then(|| (y * width + x) as usize)
    }

    /// Covers a part of one pixel with `color`. Pixels outside the canvas are ignored.
    pub fn blend(&mut self, x: i64, y: i64, color: Rgb, coverage: f32) {
        let Some(index) = self.index(x, y) else {
            return;
        };
        let weight = (256.0 * coverage.clamp(0.0, 1.0)) as u32;
        for (old, new) in self.pixels_mut()[index].iter_mut().zip(color) {
            *old = ((u32::from(*old) * (256 - weight) + u32::from(new) * weight + 128) >> 8) as u8;
        }
    }

    pub fn fill_rect(&mut self, rect: Rect, color: Rgb, opacity: f32) {
        rect.pixels()
            .for_each(|(x, y)| self.blend(x, y, color, opacity));
    }

    /// Draws a line one pixel wide just outside `rect`.
    pub fn outline(&mut self, rect: Rect, color: Rgb) {
        let outer = rect.grown(1);
        for side in [
            Rect { height: 1, ..outer },
            Rect { width: 1, ..outer },
            Rect {
                top: rect.top + rect.height,
                height: 1,
                ..outer
            },
            Rect {
                left: rect.left + rect.width,
                width: 1,
                ..outer
            },
        ] {
            self.fill_rect(side, color, 1.0);
        }
    }

    /// How many pixels of `rect` are drawn on or lie outside the canvas.
    pub fn clutter(&self, rect: Rect) -> usize {
        let is_cluttered = |&(x, y): &(i64, i64)| {
            self.index(x, y)
                .is_none_or(|i| self.pixels()[i] != [255; 4])
        };
        rect.pixels().filter(is_cluttered).count()
    }

    /// Copies `source`, which must fit, with its top left corner at `corner`.
    pub fn paste(&mut self, source: &Self, corner: [f64; 2]) {
        let [left, top] = corner.map(|coordinate| coordinate as usize);
        let (stride, width) = (self.0.width() as usize, source.0.width() as usize);
        let rows = self.pixels_mut().chunks_exact_mut(stride).skip(top);
        for (to, from) in rows.zip(source.pixels().chunks_exact(width)) {
            to[left..left + width].copy_from_slice(from);
        }
    }

    /// Fills the points around which `path` winds.
    pub fn fill(&mut self, path: &Path, color: Rgb) {
        self.0.fill_path(
            path,
            &paint(color),
            FillRule::Winding,
            Transform::identity(),
            None,
        );
    }

    pub fn stroke(&mut self, path: &Path, color: Rgb, width: f64, dash: Option<StrokeDash>) {
        let stroke = Stroke {
            width: width as f32,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            dash,
            ..Stroke::default()
        };
        self.0
            .stroke_path(path, &paint(color), &stroke, Transform::identity(), None);
    }
}

fn paint([red, green, blue]: Rgb) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}
