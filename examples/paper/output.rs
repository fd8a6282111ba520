//! Pictures and Markdown tables, and the pieces that several of them share.

use std::path::{Path, PathBuf};

use arago_fresnel::{ArealRule, Bounds, Complex64, Grid};
use arago_plot::{Axis, Colors, Compression, Figure, Panel};

use crate::Result;

// Places in the palette of `arago_plot`.
pub const BLUE: usize = 0;
pub const VERMILION: usize = 1;
pub const GREEN: usize = 2;
pub const SKY_BLUE: usize = 5;
pub const BLACK: usize = 6;

/// The folder that results go to.
pub struct Output(PathBuf);

impl Output {
    pub fn create(folder: &Path) -> Result<Self> {
        std::fs::create_dir_all(folder).map_err(|error| {
            format!(
                "cannot make {}: {error}; give another --out",
                folder.display()
            )
        })?;
        Ok(Self(folder.to_owned()))
    }

    /// Writes `NAME.png`.
    pub fn figure(&self, name: &str, panels: impl IntoIterator<Item = Panel>) -> Result {
        let mut figure = Figure::new().compression(Compression::Small);
        for panel in panels {
            figure = figure.panel(panel);
        }
        self.write(&format!("{name}.png"), &figure.to_png()?)
    }

    /// Prints the table, and writes it as `NAME.md`.
    pub fn table<const N: usize>(
        &self,
        name: &str,
        header: [&str; N],
        rows: &[[String; N]],
    ) -> Result {
        let mut text = format!("| {} |\n|{}\n", header.join(" | "), "---|".repeat(N));
        text.extend(rows.iter().map(|row| format!("| {} |\n", row.join(" | "))));
        println!("## {name}\n\n{text}");
        self.write(&format!("{name}.md"), text.as_bytes())
    }

    fn write(&self, name: &str, bytes: &[u8]) -> Result {
        let path = self.0.join(name);
        std::fs::write(&path, bytes)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        eprintln!("wrote {}", path.display());
        Ok(())
    }
}

/// The cell for a figure that does not exist.
pub fn blank() -> String {
    "—".to_owned()
}

/// A count with its thousands set apart.
pub fn grouped(count: usize) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", grouped(count / 1000), count % 1000)
    }
}

/// A time to two figures at least.
pub fn seconds(time: f64) -> String {
    let decimals = (1.0 - time.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{time:.decimals$} s")
}

/// The label of panel `index`: (a), (b) and so on.
pub fn letter(index: usize) -> String {
    format!("({})", char::from(b'a' + index as u8))
}

/// The part of the screen inside `view`.
pub fn screen(view: Bounds) -> Panel {
    Panel::new(
        Axis::new("x").range(view.min.x, view.max.x),
        Axis::new("y").range(view.min.y, view.max.y),
    )
    .equal_aspect()
}

/// Adds the nodes of `rule` that lie in `view`, coloured by weight.
pub fn with_nodes(panel: Panel, rule: &ArealRule, view: Bounds, colors: Colors) -> Panel {
    let mut points = Vec::new();
    let mut weights = Vec::new();
    rule.for_each(|point, weight| {
        let is_in_view = view.union(Bounds::around([point])) == view;
        if is_in_view {
            points.push(point.into());
            weights.push(weight);
        }
    });
    panel.dots(&points, &weights, colors)
}

/// A value at each target of a grid.
pub fn target_map(grid: &Grid, values: Vec<f64>, colors: Colors) -> Panel {
    Panel::new(Axis::new("ξ"), Axis::new("η"))
        .equal_aspect()
        .map(values, &grid.x(), &grid.y(), colors)
}

pub fn intensities(field: &[Complex64]) -> Vec<f64> {
    field.iter().map(Complex64::norm_sqr).collect()
}
