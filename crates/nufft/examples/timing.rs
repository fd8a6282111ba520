//! Times one 2D transform, plan and all, on arrays in files. `benches/race.py` sets it against
//! other libraries.
//!
//! `timing TYPE TOLERANCE MODES FOLDER` reads `points`, `input` and, for type 3, `frequencies` as
//! raw doubles, writes `output`, and prints the seconds. `RAYON_NUM_THREADS` sets the threads.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use arago_nufft::{Complex64, ModeOrder, Nufft};
use arago_numerics::Buffer;

/// Reads an array onto huge pages, where NumPy's arrays are too.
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
    let nufft = Nufft::new(tolerance.parse()?).mode_order(ModeOrder::LastAxisFastest);
    let side: usize = modes.parse()?;
    let folder = Path::new(folder);

    let points = read::<[f64; 2]>(&folder.join("points"))?;
    let input = read::<Complex64>(&folder.join("input"))?;
    let frequencies = if kind == "3" {
        read(&folder.join("frequencies"))?
    } else {
        Buffer::zeroed(0)
    };

    let start = Instant::now();
    let mut output;
    match kind.as_str() {
        "1" => {
            output = Buffer::zeroed(side * side);
            let plan = nufft.type1(&points, [side; 2])?;
            plan.execute_into(&input, &mut output)?;
        }
        "2" => {
            output = Buffer::zeroed(points.len());
            let plan = nufft.type2(&points[..], [side; 2])?;
            plan.execute_into(&input, &mut output)?;
        }
        _ => {
            output = Buffer::zeroed(frequencies.len());
            let plan = nufft.type3(&points, &frequencies)?;
            plan.execute_into(&input, &mut output)?;
        }
    }
    println!("{}", start.elapsed().as_secs_f64());

    std::fs::write(folder.join("output"), bytemuck::cast_slice(&output))?;
    Ok(())
}
