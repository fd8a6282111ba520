//! An opaque picture in memory. Pixel coordinates run right and down from its top left corner.

use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Paint, Path, Pixmap, Stroke, StrokeDash, Transform,
};

use crate::watch::{Cancelled, Watch};

pub(crate) type Rgb = [u8; 3];

pub(crate) const WHITE: Rgb = [255; 3];
pub(crate) const INK: Rgb = [0; 3];

/// Even if they all cross each other, so many segments are filled in a few hundredths of a second.
const QUICK_SEGMENTS: usize = 1000;

/// A block of whole pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub left: i64,
    pub top: i64,
    pub width: i64,
    pub height: i64,
}

impl Rect {
    /// The corner and the size are each rounded to whole pixels.
    pub fn new([left, top]: [f64; 2], [width, height]: [f64; 2]) -> Self {
        Self {
            left: left.round() as i64,
            top: top.round() as i64,
            width: width.round() as i64,
            height: height.round() as i64,
        }
    }

    /// With so many more pixels on every side.
    pub fn grown(self, by: i64) -> Self {
        Self {
            left: self.left - by,
            top: self.top - by,
            width: self.width + 2 * by,
            height: self.height + 2 * by,
        }
    }

    /// The row of pixels so far below the top.
    pub fn row(self, offset: i64) -> Self {
        Self {
            top: self.top + offset,
            height: 1,
            ..self
        }
    }

    fn column(self, offset: i64) -> Self {
        Self {
            left: self.left + offset,
            width: 1,
            ..self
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

    /// Where a pixel is among [`pixels`](Self::pixels), if it is on the canvas.
    fn index(&self, x: i64, y: i64) -> Option<usize> {
        let [width, height] = self.dimensions().map(i64::from);
        ((0..width).contains(&x) && (0..height).contains(&y)).then(|| (y * width + x) as usize)
    }

    /// Covers a part of one pixel with `color`. Pixels outside the canvas are ignored.
    pub fn blend(&mut self, x: i64, y: i64, color: Rgb, coverage: f32) {
        let Some(index) = self.index(x, y) else {
            return;
        };
        // In 256ths, with a half added to round.
        let weight = (256.0 * coverage.clamp(0.0, 1.0)) as u32;
        for (old, new) in self.pixels_mut()[index].iter_mut().zip(color) {
            let mixed = u32::from(*old) * (256 - weight) + u32::from(new) * weight;
            *old = ((mixed + 128) / 256) as u8;
        }
    }

    pub fn fill_rect(&mut self, rect: Rect, color: Rgb, opacity: f32) {
        for (x, y) in rect.pixels() {
            self.blend(x, y, color, opacity);
        }
    }

    /// Draws a line one pixel wide just outside `rect`.
    pub fn outline(&mut self, rect: Rect, color: Rgb) {
        let outer = rect.grown(1);
        self.fill_rect(outer.row(0), color, 1.0);
        self.fill_rect(outer.row(outer.height - 1), color, 1.0);
        self.fill_rect(outer.column(0), color, 1.0);
        self.fill_rect(outer.column(outer.width - 1), color, 1.0);
    }

    /// How many pixels of `rect` are drawn on or lie outside the canvas.
    pub fn clutter(&self, rect: Rect) -> usize {
        rect.pixels().filter(|&(x, y)| !self.is_blank(x, y)).count()
    }

    fn is_blank(&self, x: i64, y: i64) -> bool {
        self.index(x, y)
            .is_some_and(|index| self.pixels()[index] == [u8::MAX; 4])
    }

    /// Copies `source`, which must fit, with its top left corner at `corner`.
    pub fn paste(&mut self, source: &Self, corner: [f64; 2]) {
        let [left, top] = corner.map(|coordinate| coordinate as usize);
        let stride = self.0.width() as usize;
        let width = source.0.width() as usize;
        let rows = self.pixels_mut().chunks_exact_mut(stride).skip(top);
        for (to, from) in rows.zip(source.pixels().chunks_exact(width)) {
            to[left..left + width].copy_from_slice(from);
        }
    }

    /// Fills the points around which `path` winds.
    pub fn fill(&mut self, path: Path, color: Rgb, watch: Watch) -> Result<(), Cancelled> {
        if path.len() <= QUICK_SEGMENTS {
            self.fill_at_once(&path, color);
            return Ok(());
        }
        // The job owns the pixels while it runs.
        let mut canvas = std::mem::replace(self, Self::white([1.0; 2]));
        *self = watch.wait_for(move || {
            canvas.fill_at_once(&path, color);
            canvas
        })?;
        Ok(())
    }

    fn fill_at_once(&mut self, path: &Path, color: Rgb) {
        let identity = Transform::identity();
        self.0
            .fill_path(path, &paint(color), FillRule::Winding, identity, None);
    }

    /// Draws along `path` with a round pen.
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
