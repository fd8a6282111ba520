//! A panel with its data drawn, and the axes, colour bars and legend that go around it.

use crate::Panel;
use crate::canvas::{Canvas, INK, Rect};
use crate::colors::ColorScale;
use crate::frame::Frame;
use crate::layer::Layer;
use crate::legend::{Legend, label_line};
use crate::panel::Aspect;
use crate::scale::{Extent, Scale, Spacing};
use crate::text::{Anchor, Font};
use crate::ticks::{Room, Ticks};

/// The margin around curves and dots, as a fraction of their span.
const DATA_MARGIN: f64 = 0.04;
/// The height of a frame over its width, where the data leave that open.
const LANDSCAPE: f64 = 0.66;
/// The size of tick labels and legends, relative to axis labels.
const SMALL_PRINT: f64 = 0.9;
// In ems.
const TICK: f64 = 0.35;
const GAP: f64 = 0.3;
const LABEL: f64 = 1.9;
const TITLE: f64 = 1.6;
const BAR_GAP: f64 = 1.0;
const BAR: f64 = 1.1;
/// What a y axis and a colour bar usually take from the width of a panel.
const USUAL_AXIS: f64 = 6.0;
const USUAL_BAR: f64 = 6.5;

/// Room around a frame, in whole pixels.
#[derive(Clone, Copy, Default)]
pub(crate) struct Margins {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

pub(crate) struct Plot<'a> {
    title: &'a str,
    data: Canvas,
    x: Ticks,
    y: Ticks,
    bars: Vec<(ColorScale<'a>, Ticks)>,
    /// The legend, if it found no room among the data.
    legend: Option<Legend<'a>>,
    font: Font,
}

impl<'a> Plot<'a> {
    /// Draws the layers of a checked panel, which with its margins will be about `width` wide.
    pub fn new(panel: &'a Panel, width: f64, font: Font) -> Self {
        let scales = color_scales(panel);
        let margins = USUAL_AXIS + if scales.is_empty() { 0.0 } else { USUAL_BAR };
        let frame = frame(panel, (width - margins * font.size).round());
        let [width, height] = frame.size;
        let small = font.scaled(SMALL_PRINT);

        let mut data = Canvas::white(frame.size);
        for layer in &panel.layers {
            layer.draw(&mut data, &frame, &scales, font);
        }
        for layer in &panel.layers {
            if let Layer::VerticalLine { x, label } = layer {
                label_line(&mut data, frame.column(*x), label, small);
            }
        }
        let mut legend = Legend::new(panel, height, small);
        if let Some(corner) = legend.as_ref().and_then(|legend| legend.clear_spot(&data))
            && let Some(legend) = legend.take()
        {
            legend.draw(&mut data, corner);
        }

        let magnitude = |scale: Scale| match (panel.aspect, scale.spacing) {
            (_, Spacing::Log) => scale.lo.sqrt() * scale.hi.sqrt(),
            (Aspect::Equal, _) => frame.x.magnitude().max(frame.y.magnitude()),
            (Aspect::Free, _) => scale.magnitude(),
        };
        let upright = Room::Vertical(height, small);
        let with_ticks = |scale: ColorScale<'a>| {
            let ticks = scale.ticks(upright);
            (scale, ticks)
        };
        Self {
            title: &panel.title,
            data,
            x: Ticks::new(
                &panel.axes[0],
                &frame.x,
                magnitude(frame.x),
                Room::Horizontal(width, small),
            ),
            y: Ticks::new(&panel.axes[1], &frame.y, magnitude(frame.y), upright),
            bars: scales.into_iter().map(with_ticks).collect(),
            legend,
            font,
        }
    }

    pub fn frame_size(&self) -> [f64; 2] {
        self.data.size()
    }

    pub fn margins(&self) -> Margins {
        let em = self.font.size;
        let bars: f64 = self
            .bars
            .iter()
            .map(|(_, ticks)| (BAR_GAP + BAR) * em + self.breadth(ticks))
            .sum();
        let legend = self
            .legend
            .as_ref()
            .map_or(0.0, |legend| BAR_GAP * em + legend.size()[0]);
        let overhang = 0.5 * self.x.width(self.font.scaled(SMALL_PRINT));
        Margins {
            left: self.breadth(&self.y).max(overhang).ceil(),
            right: (bars + legend).max(overhang).ceil(),
            top: (em * if self.title.is_empty() { GAP } else { TITLE }).ceil(),
            bottom: (em * (TICK + GAP + SMALL_PRINT + LABEL - GAP)).ceil(),
        }
    }

    /// The width of an upright axis: its ticks, their numbers and its label.
    fn breadth(&self, ticks: &Ticks) -> f64 {
        (TICK + GAP + LABEL) * self.font.size + ticks.width(self.font.scaled(SMALL_PRINT))
    }

    /// Draws the panel with the top left corner of its frame at `[left, top]`.
    pub fn draw(&self, canvas: &mut Canvas, [left, top]: [f64; 2]) {
        let em = self.font.size;
        let [width, height] = self.frame_size();
        canvas.paste(&self.data, [left, top]);
        canvas.outline(Rect::new([left, top], [width, height]), INK);
        let font = self.font.fitted(
            self.title,
            width + 2.0 * self.margins().right.min(self.margins().left),
        );
        font.draw(
            canvas,
            self.title,
            [left + 0.5 * width, top - 0.6 * TITLE * em],
            Anchor::Middle,
        );
        self.draw_x_axis(canvas, [left, top + height]);
        self.draw_upright_axis(canvas, &self.y, [left, top], Anchor::End);

        let mut right = left + width;
        for (scale, ticks) in &self.bars {
            let bar = Rect::new([right + BAR_GAP * em, top], [BAR * em, height]);
            for row in 0..bar.height {
                let color = scale.at(1.0 - (row as f64 + 0.5) / height);
                canvas.fill_rect(
                    Rect {
                        top: bar.top + row,
                        height: 1,
                        ..bar
                    },
                    color,
                    1.0,
                );
            }
            canvas.outline(bar, INK);
            right = (bar.left + bar.width) as f64;
            self.draw_upright_axis(canvas, ticks, [right, top], Anchor::Start);
            right += self.breadth(ticks);
        }
        if let Some(legend) = &self.legend {
            legend.draw(canvas, [right + BAR_GAP * em, top]);
        }
    }

    /// Each tick's distance along an axis of this `length` and its own length, in whole pixels.
    fn marks(&self, ticks: &Ticks, length: f64) -> Vec<(f64, f64)> {
        let major = ticks.major.iter().map(|&(at, _)| (at, TICK));
        let minor = ticks.minor.iter().map(|&at| (at, 0.6 * TICK));
        // A tick at either end continues the line of the frame, which lies just outside it.
        let pixel = |at: f64| (at * (length + 1.0)).round() - 1.0;
        major
            .chain(minor)
            .map(|(at, size)| (pixel(at), (size * self.font.size).round()))
            .collect()
    }

    fn draw_x_axis(&self, canvas: &mut Canvas, [left, bottom]: [f64; 2]) {
        let (em, width) = (self.font.size, self.frame_size()[0]);
        for (along, size) in self.marks(&self.x, width) {
            canvas.fill_rect(Rect::new([left + along, bottom], [1.0, size]), INK, 1.0);
        }
        let y = bottom + (TICK + GAP + 0.5 * SMALL_PRINT) * em;
        for (at, text) in &self.x.major {
            self.font.scaled(SMALL_PRINT).draw(
                canvas,
                text,
                [left + at * width, y],
                Anchor::Middle,
            );
        }
        let font = self.font.fitted(&self.x.label, width + 2.0 * em);
        font.draw(
            canvas,
            &self.x.label,
            [left + 0.5 * width, y + (LABEL - GAP) * em],
            Anchor::Middle,
        );
    }

    /// Draws an axis down from `[x, top]`: to the right if its numbers start there, or else left.
    fn draw_upright_axis(
        &self,
        canvas: &mut Canvas,
        ticks: &Ticks,
        [x, top]: [f64; 2],
        anchor: Anchor,
    ) {
        let (em, height) = (self.font.size, self.frame_size()[1]);
        let outward = if anchor == Anchor::Start { 1.0 } else { -1.0 };
        for (along, size) in self.marks(ticks, height) {
            let corner = [x.min(x + outward * size), top + height - 1.0 - along];
            canvas.fill_rect(Rect::new(corner, [size, 1.0]), INK, 1.0);
        }
        for (at, text) in &ticks.major {
            let position = [x + outward * (TICK + GAP) * em, top + (1.0 - at) * height];
            self.font
                .scaled(SMALL_PRINT)
                .draw(canvas, text, position, anchor);
        }
        let position = [
            x + outward * (self.breadth(ticks) - 0.75 * em),
            top + 0.5 * height,
        ];
        self.font.fitted(&ticks.label, height + 2.0 * em).draw(
            canvas,
            &ticks.label,
            position,
            Anchor::Upward,
        );
    }
}

/// One scale for each distinct `Colors`, over all the values that use it.
fn color_scales(panel: &Panel) -> Vec<ColorScale<'_>> {
    let colored = || panel.layers.iter().filter_map(Layer::colored);
    let mut scales: Vec<ColorScale> = Vec::new();
    for (colors, _) in colored() {
        if scales.iter().all(|scale| scale.colors != colors) {
            let values = colored()
                .filter(|other| other.0 == colors)
                .map(|other| other.1);
            scales.push(ColorScale::new(colors, values));
        }
    }
    scales
}

/// The frame that holds every layer, at most `side` pixels each way.
fn frame(panel: &Panel, side: f64) -> Frame {
    let [x, y] = [0, 1].map(|index| {
        let axis = &panel.axes[index];
        let [mut loose, mut tight] = [Extent::empty(axis.spacing); 2];
        panel
            .layers
            .iter()
            .for_each(|layer| layer.extend(index, &mut loose, &mut tight));
        let mut all = tight;
        all.include([loose.lo, loose.hi]);
        let mut padded = all;
        padded.pad(DATA_MARGIN);
        let lo = if loose.lo <= tight.lo {
            padded.lo
        } else {
            all.lo
        };
        let hi = if loose.hi >= tight.hi {
            padded.hi
        } else {
            all.hi
        };
        Scale::new(Extent { lo, hi, ..all }.overridden(axis.range))
    });
    match panel.aspect {
        Aspect::Equal => Frame::with_equal_aspect(x, y, side),
        Aspect::Free => Frame {
            x,
            y,
            size: [side, (LANDSCAPE * side).round()],
        },
    }
}
