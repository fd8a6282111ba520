//! CSV in long form: one row for each element of the main array.

use std::io::{self, Write};

use super::results::Array;
use super::{FORMAT_VERSION, Results, Values, settings};

/// A column, or the three of a complex array. Row k shows element `k / stride % length`.
struct Column<'a> {
    array: &'a Array<'a>,
    stride: usize,
    /// The element that `text` spells, since an outer axis repeats its value for many rows.
    shown: Option<usize>,
    text: String,
}

pub fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let main = &results.arrays[0];
    let axes = results.axes.iter().map(|axis| {
        (
            &axis.array,
            main.shape[axis.dimension + 1..].iter().product(),
        )
    });
    let data = results
        .arrays
        .iter()
        .filter(|array| array.shape == main.shape)
        .map(|array| (array, 1));
    let mut columns: Vec<_> = axes
        .chain(data)
        .map(|(array, stride)| Column {
            array,
            stride,
            shown: None,
            text: String::new(),
        })
        .collect();

    let headings = columns.iter().map(
        |Column {
             array: Array { name, values, .. },
             ..
         }| match values {
            Values::Complex(_) if *name == main.name => "real,imag,intensity".into(),
            Values::Complex(_) => format!("{name}_real,{name}_imag,{name}_intensity"),
            _ => name.clone(),
        },
    );
    writeln!(out, "# format_version: {FORMAT_VERSION}")?;
    writeln!(
        out,
        "# settings: {}",
        settings::in_comment(&results.settings)
    )?;
    writeln!(out, "{}", headings.collect::<Vec<_>>().join(","))?;

    let mut line = String::new();
    for row in 0..main.values.len() {
        line.clear();
        columns
            .iter_mut()
            .for_each(|column| line.push_str(column.cells(row)));
        line.pop();
        line.push('\n');
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}

impl Column<'_> {
    /// The cells in this row, each followed by a comma.
    fn cells(&mut self, row: usize) -> &str {
        let index = row / self.stride % self.array.values.len();
        if self.shown.replace(index) != Some(index) {
            self.text.clear();
            let mut push = |value: f64| self.text.extend([ryu::Buffer::new().format(value), ","]);
            match &self.array.values {
                Values::Complex(values) => {
                    [values[index].re, values[index].im, values[index].norm_sqr()]
                        .into_iter()
                        .for_each(push);
                }
                Values::Real(values) => push(values[index]),
                Values::Integer(values) => self.text = format!("{},", values[index]),
            }
        }
        &self.text
    }
}
