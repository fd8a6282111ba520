//! From pixels to the bytes of a PNG.

use png::{BitDepth, ColorType, Encoder, EncodingError, Filter};

use crate::canvas::Canvas;
use crate::error::Error;
use crate::watch::Watch;

/// [`Compression::Fast`] encodes so many pixels in a few hundredths of a second.
const QUICK_PIXELS: usize = 2_000_000;

/// The trade between encoding time and file size. The pixels are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// Takes a few milliseconds.
    #[default]
    Fast,
    /// Takes tenths of a second. For pictures that are kept.
    Small,
}

/// The canvas as an 8-bit RGB PNG.
pub(crate) fn encode(
    canvas: Canvas,
    compression: Compression,
    watch: Watch,
) -> Result<Vec<u8>, Error> {
    if compression == Compression::Fast && canvas.pixels().len() <= QUICK_PIXELS {
        compress(&canvas, compression)
    } else {
        watch.wait_for(move || compress(&canvas, compression))?
    }
}

fn compress(canvas: &Canvas, compression: Compression) -> Result<Vec<u8>, Error> {
    let rgb: Vec<[u8; 3]> = canvas
        .pixels()
        .iter()
        .map(|&[red, green, blue, _]| [red, green, blue])
        .collect();
    let attempt = |level, filter| {
        write(rgb.as_flattened(), canvas.dimensions(), level, filter)
            .map_err(|error| Error::Encoding(error.to_string()))
    };
    match compression {
        Compression::Fast => attempt(png::Compression::Fast, Filter::Up),
        Compression::Small => {
            // Colours from a short table often repeat better than their differences do.
            let plain = attempt(png::Compression::High, Filter::NoFilter)?;
            let filtered = attempt(png::Compression::High, Filter::Adaptive)?;
            Ok(std::cmp::min_by_key(plain, filtered, Vec::len))
        }
    }
}

fn write(
    rgb: &[u8],
    [width, height]: [u32; 2],
    level: png::Compression,
    filter: Filter,
) -> Result<Vec<u8>, EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, width, height);
    encoder.set_color(ColorType::Rgb);
    encoder.set_depth(BitDepth::Eight);
    encoder.set_compression(level);
    encoder.set_filter(filter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(rgb)?;
    writer.finish()?;
    Ok(bytes)
}
