//! Times one 2D transform, plan and all, on arrays in files. `benches/race.py` sets it against other libraries.
//!
//! `timing TYPE TOLERANCE MODES FOLDER` reads `points`, `input` and, for type 3, `frequencies` as raw doubles,
//! writes `output`, and prints the seconds. `RAYON_NUM_THREADS` sets the threads.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use arago_nufft::{Complex64, ModeOrder, Nufft};
use arago_numerics::Buffer;

/// On huge pages, as NumPy's arrays are.
fn read<T: bytemuck::Pod>(path: &Path) -> std::io::Result<Buffer<T>> {
    let bytes = std::fs::read(path)?;
    let mut values = Buffer::zeroed(bytes.len() / size_of::<T>());
    bytemuck::cast_slice_mut(&mut values).copy_from_slice(&bytes);
    Ok(values)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [kind, tolerance, modes, folder] = &arguments[..] else {
        return Err("usage: timing TYPE TOLERANCE MODES FOLDER".into());
    };
    let (nufft, side, folder) = (
        Nufft::new(tolerance.parse()?).mode_order(ModeOrder::LastAxisFastest),
        modes.parse()?,
        Path::new(folder),
    );
    let (points, input) = (
        read::<[f64; 2]>(&folder.join("points"))?,
        read::<Complex64>(&folder.join("input"))?,
    );
    let frequencies = if kind == "3" {
        read(&folder.join("frequencies"))?
    } else {
        Buffer::zeroed(0)
    };

    let start = Instant::now();
    let mut output = Buffer::zeroed(match kind.as_str() {
        "1" => side * side,
        "2" => points.len(),
        _ => frequencies.len(),
    });
    match kind.as_str() {
        "1" => nufft
            .type1(&points, [side; 2])?
            .execute_into(&input, &mut output)?,
        "2" => nufft
            .type2(&points[..], [side; 2])?
            .execute_into(&input, &mut output)?,
        _ => nufft
            .type3(&points, &frequencies)?
            .execute_into(&input, &mut output)?,
    }
    println!("{}", start.elapsed().as_secs_f64());
    Ok(std::fs::write(
        folder.join("output"),
        bytemuck::cast_slice(&output),
    )?)
}
