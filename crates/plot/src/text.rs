//! Anti-aliased text in the embedded DejaVu Sans.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef, Glyph, point};

use crate::canvas::{Canvas, INK};

static FACE: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
});

/// The height of a digit, in ems.
const DIGIT_HEIGHT: f64 = 0.73;
/// Superscripts are set as smaller, raised digits, because the font's own are too faint to read.
const SUPERSCRIPTS: [(char, char); 11] = [
    ('⁰', '0'),
    ('¹', '1'),
    ('²', '2'),
    ('³', '3'),
    ('⁴', '4'),
    ('⁵', '5'),
    ('⁶', '6'),
    ('⁷', '7'),
    ('⁸', '8'),
    ('⁹', '9'),
    ('⁻', '−'),
];
const SUPERSCRIPT_SIZE: f64 = 0.72;
const SUPERSCRIPT_RISE: f64 = 0.38;

/// `n` in superscript characters.
pub(crate) fn superscript(n: i32) -> String {
    let raise = |c: char| {
        c.to_digit(10)
            .map_or('⁻', |digit| SUPERSCRIPTS[digit as usize].0)
    };
    n.to_string().chars().map(raise).collect()
}

/// How a line of text lies against its anchor, which is level with the middle of its digits.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and read from bottom to top.
    Upward,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Font {
    /// The em, in pixels. Every margin and stroke is a multiple of it.
    pub size: f64,
}

impl Font {
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            size: self.size * factor,
        }
    }

    /// This font, made smaller if `text` would be longer than `length`.
    pub fn fitted(self, text: &str, length: f64) -> Self {
        self.scaled((length / self.width(text)).min(1.0))
    }

    pub fn width(self, text: &str) -> f64 {
        self.typeset(text).1
    }

    /// The glyphs of `text` on a baseline from the origin, and their total width.
    fn typeset(self, text: &str) -> (Vec<Glyph>, f64) {
        let em = f64::from(FACE.units_per_em().unwrap_or(1.0));
        let mut glyphs: Vec<Glyph> = Vec::new();
        let mut pen = 0.0;
        for c in text.chars().map(|c| if c.is_control() { ' ' } else { c }) {
            let (c, size, rise) = match SUPERSCRIPTS.iter().find(|pair| pair.0 == c) {
                Some(&(_, plain)) => (
                    plain,
                    SUPERSCRIPT_SIZE * self.size,
                    SUPERSCRIPT_RISE * self.size,
                ),
                None => (c, self.size, 0.0),
            };
            let id = FACE.glyph_id(c);
            let kern = glyphs
                .last()
                .map_or(0.0, |last| FACE.kern_unscaled(last.id, id));
            pen += f64::from(kern) * size / em;
            let height = FACE.height_unscaled() * (size / em) as f32;
            glyphs
                .push(id.with_scale_and_position(height, point(pen as f32, -rise.round() as f32)));
            pen += f64::from(FACE.h_advance_unscaled(id)) * size / em;
        }
        (glyphs, pen)
    }

    pub fn draw(self, canvas: &mut Canvas, text: &str, [x, y]: [f64; 2], anchor: Anchor) {
        let (glyphs, width) = self.typeset(text);
        let drop = 0.5 * DIGIT_HEIGHT * self.size;
        let origin = match anchor {
            Anchor::Start => [x, y + drop],
            Anchor::Middle => [x - 0.5 * width, y + drop],
            Anchor::End => [x - width, y + drop],
            Anchor::Upward => [x + drop, y + 0.5 * width],
        };
        // A baseline on the pixel grid keeps the letters sharp.
        let [x, y] = origin.map(|coordinate| coordinate.round() as i64);
        for outline in glyphs
            .into_iter()
            .filter_map(|glyph| FACE.outline_glyph(glyph))
        {
            let corner = outline.px_bounds().min;
            outline.draw(|column, row, coverage| {
                let along = corner.x as i64 + i64::from(column);
                let down = corner.y as i64 + i64::from(row);
                match anchor {
                    Anchor::Upward => canvas.blend(x + down, y - along, INK, coverage),
                    _ => canvas.blend(x + along, y + down, INK, coverage),
                }
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn font_has_the_symbols_of_optics() {
        for c in "λθπφΔµμ−×±°≈√₀′".chars() {
            assert_ne!(FACE.glyph_id(c).0, 0, "{c}");
        }
    }
}
