//! Prints how each DXF file on the command line is understood, and its area in square metres.

use arago_drawing::{DrawingOptions, read_drawing};

fn main() {
    for path in std::env::args_os().skip(1) {
        match read_drawing(path.as_ref(), &DrawingOptions::default()) {
            Ok(drawing) => {
                let area = drawing.shape.area();
                println!("{}: area {area:e}; {}", path.display(), drawing.description);
                for warning in &drawing.warnings {
                    println!("  warning: {warning}");
                }
            }
            Err(error) => println!("{error}"),
        }
    }
}
