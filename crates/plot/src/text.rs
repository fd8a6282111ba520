//! Anti-aliased text in the embedded DejaVu Sans.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef, Glyph, point};

use crate::canvas::{Canvas, INK};

static FACE: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
});

/// The height of a digit, in ems.
const DIGIT_HEIGHT: f64 = 0.73;
/// Each superscript, and the plain character that is set smaller and raised in its place. The
/// font's own superscripts are too faint to read.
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
// The size of a superscript and the height of its baseline, in ems.
const SUPERSCRIPT_SIZE: f64 = 0.72;
const SUPERSCRIPT_RISE: f64 = 0.38;

/// `n` in superscript characters.
pub(crate) fn superscript(n: i32) -> String {
    let raise = |letter: char| match letter.to_digit(10) {
        Some(digit) => {
            let (raised, _) = SUPERSCRIPTS[digit as usize];
            raised
        }
        None => '⁻',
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

/// Glyphs on a baseline from the origin.
struct Line {
    glyphs: Vec<Glyph>,
    width: f64,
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
        self.typeset(text).width
    }

    fn typeset(self, text: &str) -> Line {
        let units_per_em = f64::from(FACE.units_per_em().unwrap_or(1.0));
        let mut glyphs: Vec<Glyph> = Vec::new();
        let mut x = 0.0;
        for letter in text.chars() {
            let mut size = self.size;
            let mut rise = 0.0;
            let mut letter = if letter.is_control() { ' ' } else { letter };
            if let Some(&(_, plain)) = SUPERSCRIPTS.iter().find(|&&(raised, _)| raised == letter) {
                letter = plain;
                size = SUPERSCRIPT_SIZE * self.size;
                rise = SUPERSCRIPT_RISE * self.size;
            }

            let id = FACE.glyph_id(letter);
            if let Some(previous) = glyphs.last() {
                x += f64::from(FACE.kern_unscaled(previous.id, id)) * size / units_per_em;
            }
            // A glyph is scaled by the height from ascent to descent, and not by the em.
            let height = FACE.height_unscaled() * (size / units_per_em) as f32;
            glyphs.push(id.with_scale_and_position(height, point(x as f32, -rise.round() as f32)));
            x += f64::from(FACE.h_advance_unscaled(id)) * size / units_per_em;
        }
        Line { glyphs, width: x }
    }

    pub fn draw(self, canvas: &mut Canvas, text: &str, [x, y]: [f64; 2], anchor: Anchor) {
        let Line { glyphs, width } = self.typeset(text);
        let to_baseline = 0.5 * DIGIT_HEIGHT * self.size;
        let origin = match anchor {
            Anchor::Start => [x, y + to_baseline],
            Anchor::Middle => [x - 0.5 * width, y + to_baseline],
            Anchor::End => [x - width, y + to_baseline],
            Anchor::Upward => [x + to_baseline, y + 0.5 * width],
        };
        // A baseline on the pixel grid keeps the letters sharp.
        let [x, y] = origin.map(|coordinate| coordinate.round() as i64);
        for glyph in glyphs {
            // A space has no outline.
            let Some(outline) = FACE.outline_glyph(glyph) else {
                continue;
            };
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
