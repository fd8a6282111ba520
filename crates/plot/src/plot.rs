//! A panel with its data drawn, and the axes, colour bars and legend that go around it.
//!
//! ```text
//!               title
//!          ┌─────────────┐  ┌─┐
//! y ruler ─┤    frame    │  │ ├─ ruler   legend, if the frame has no room for it
//!          └──────┬──────┘  └─┘
//!              x ruler   colour bar
//! ```

use crate::axis::Axis;
use crate::canvas::{Canvas, INK, Rect};
use crate::colors::ColorScale;
use crate::frame::Frame;
use crate::framing::frame_for;
use crate::layer::Layer;
use crate::legend::{Legend, label_line};
use crate::panel::{Aspect, Panel};
use crate::ruler::{Facing, Ruler, SMALL_PRINT};
use crate::scale::{Scale, Spacing};
use crate::text::{Anchor, Font};
use crate::ticks::{Room, Ticks};
use crate::watch::{Cancelled, Watch};

// Lengths in ems.
/// The margin above a frame, with a title and without.
const TITLE_BAND: f64 = 1.6;
const UNTITLED_BAND: f64 = 0.3;
/// The blank before each colour bar, and before a legend beside the frame.
const BAR_GAP: f64 = 1.0;
const BAR_WIDTH: f64 = 1.1;
/// What a y axis and a colour bar usually take from the width of a panel. The frame must be sized
/// before their ticks are known.
const USUAL_AXIS: f64 = 6.0;
const USUAL_BAR: f64 = 6.5;

/// Room around a frame, in whole pixels.
#[derive(Clone, Copy)]
pub(crate) struct Margins {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

struct ColorBar<'a> {
    scale: ColorScale<'a>,
    ruler: Ruler,
}

impl ColorBar<'_> {
    /// The width of the bar, with the gap before it and its ruler.
    fn breadth(&self) -> f64 {
        (BAR_GAP + BAR_WIDTH) * self.ruler.font.size + self.ruler.breadth()
    }

    /// Draws the bar in the room that starts at `[left, top]`, and returns where that room ends.
    fn draw(&self, canvas: &mut Canvas, [left, top]: [f64; 2]) -> f64 {
        let em = self.ruler.font.size;
        let height = self.ruler.length;
        let bar = Rect::new([left + BAR_GAP * em, top], [BAR_WIDTH * em, height]);
        for row in 0..bar.height {
            let color = self.scale.at(1.0 - (row as f64 + 0.5) / height);
            canvas.fill_rect(bar.row(row), color, 1.0);
        }
        canvas.outline(bar, INK);
        let right = (bar.left + bar.width) as f64;
        self.ruler.draw_upright(canvas, [right, top], Facing::Right);
        right + self.ruler.breadth()
    }
}

pub(crate) struct Plot<'a> {
    title: &'a str,
    /// The inside of the frame.
    data: Canvas,
    x_ruler: Ruler,
    y_ruler: Ruler,
    color_bars: Vec<ColorBar<'a>>,
    /// The legend, if it found no room among the data.
    outside_legend: Option<Legend<'a>>,
    font: Font,
}

impl<'a> Plot<'a> {
    /// Draws the layers of a checked panel, which with its margins will be about `width` wide.
    pub fn new(panel: &'a Panel, width: f64, font: Font, watch: Watch) -> Result<Self, Cancelled> {
        watch.check()?;
        let scales = color_scales(panel, watch)?;
        let usual_margins = USUAL_AXIS + if scales.is_empty() { 0.0 } else { USUAL_BAR };
        let frame = frame_for(panel, (width - usual_margins * font.size).round(), watch)?;
        let [width, height] = frame.size;
        let small = font.scaled(SMALL_PRINT);

        let mut data = Canvas::white(frame.size);
        for layer in &panel.layers {
            layer.draw(&mut data, &frame, &scales, font, watch)?;
        }
        // Words come after all the data, so that they can find the clear spots.
        for layer in &panel.layers {
            if let Layer::VerticalLine { x, label } = layer {
                watch.check()?;
                label_line(&mut data, frame.column(*x), label, small);
            }
        }
        let mut outside_legend = None;
        if let Some(legend) = Legend::new(panel.curves(), height, small) {
            match legend.clear_spot(&data) {
                Some(corner) => legend.draw(&mut data, corner, watch)?,
                None => outside_legend = Some(legend),
            }
        }

        let ruler = |ticks, length| Ruler {
            ticks,
            length,
            font,
        };
        let ticks = |axis: &Axis, scale: &Scale, room| {
            Ticks::new(axis, scale, typical_size(scale, &frame, panel.aspect), room)
        };
        let across = Room::Horizontal(width, small);
        let upright = Room::Vertical(height, small);
        let color_bar = |scale: ColorScale<'a>| ColorBar {
            ruler: ruler(scale.ticks(upright), height),
            scale,
        };
        Ok(Self {
            title: &panel.title,
            data,
            x_ruler: ruler(ticks(&panel.x_axis, &frame.x, across), width),
            y_ruler: ruler(ticks(&panel.y_axis, &frame.y, upright), height),
            color_bars: scales.into_iter().map(color_bar).collect(),
            outside_legend,
            font,
        })
    }

    pub fn frame_size(&self) -> [f64; 2] {
        self.data.size()
    }

    pub fn margins(&self) -> Margins {
        let em = self.font.size;
        let mut beside: f64 = self.color_bars.iter().map(ColorBar::breadth).sum();
        if let Some(legend) = &self.outside_legend {
            let [width, _] = legend.size();
            beside += BAR_GAP * em + width;
        }
        let above = if self.title.is_empty() {
            UNTITLED_BAND
        } else {
            TITLE_BAND
        };
        let overhang = self.x_ruler.overhang();
        Margins {
            left: self.y_ruler.breadth().max(overhang).ceil(),
            right: beside.max(overhang).ceil(),
            top: (em * above).ceil(),
            bottom: self.x_ruler.depth().ceil(),
        }
    }

    /// Draws the panel with the top left corner of its frame at `[left, top]`.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        [left, top]: [f64; 2],
        watch: Watch,
    ) -> Result<(), Cancelled> {
        let [width, height] = self.frame_size();
        canvas.paste(&self.data, [left, top]);
        canvas.outline(Rect::new([left, top], [width, height]), INK);
        self.draw_title(canvas, [left, top]);
        self.x_ruler.draw_below(canvas, [left, top + height]);
        self.y_ruler.draw_upright(canvas, [left, top], Facing::Left);

        let mut right = left + width;
        for color_bar in &self.color_bars {
            right = color_bar.draw(canvas, [right, top]);
        }
        if let Some(legend) = &self.outside_legend {
            legend.draw(canvas, [right + BAR_GAP * self.font.size, top], watch)?;
        }
        Ok(())
    }

    fn draw_title(&self, canvas: &mut Canvas, [left, top]: [f64; 2]) {
        let [width, _] = self.frame_size();
        // It is centred on the frame, so the narrower margin bounds it on both sides.
        let margins = self.margins();
        let room = width + 2.0 * margins.right.min(margins.left);
        let font = self.font.fitted(self.title, room);
        let x = left + 0.5 * width;
        let y = top - 0.6 * TITLE_BAND * self.font.size;
        font.draw(canvas, self.title, [x, y], Anchor::Middle);
    }
}

/// The size of value that picks the unit for one of the frame's two scales.
fn typical_size(scale: &Scale, frame: &Frame, aspect: Aspect) -> f64 {
    match (scale.spacing, aspect) {
        // The geometric mean, in a form that cannot overflow.
        (Spacing::Log, _) => scale.lo.sqrt() * scale.hi.sqrt(),
        // Axes with one scale get one unit.
        (Spacing::Linear, Aspect::Equal) => frame.x.magnitude().max(frame.y.magnitude()),
        (Spacing::Linear, Aspect::Free) => scale.magnitude(),
    }
}

/// One scale for each distinct `Colors`, over all the values that use it.
fn color_scales<'a>(panel: &'a Panel, watch: Watch) -> Result<Vec<ColorScale<'a>>, Cancelled> {
    let colored: Vec<_> = panel.layers.iter().filter_map(Layer::colored).collect();
    let mut scales: Vec<ColorScale> = Vec::new();
    for &(colors, _) in &colored {
        if scales.iter().any(|scale| scale.colors == colors) {
            continue;
        }
        let sharers = colored.iter().filter(|&&(other, _)| other == colors);
        let values = sharers.map(|&(_, values)| values);
        scales.push(ColorScale::new(colors, values, watch)?);
    }
    Ok(scales)
}
