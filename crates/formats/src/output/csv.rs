//! CSV in long form: one row for each element of the main array.

use std::io::{self, Write};

use arago_numerics::Cancellation;

use super::settings;
use crate::results::{Array, FORMAT_VERSION, Results, Values};

pub fn write(results: &Results, out: &mut dyn Write, _: &Cancellation) -> io::Result<()> {
    let main = results.main_array();
    let mut columns = Vec::new();
    for axis in &results.axes {
        let stride = main.shape[axis.dimension + 1..].iter().product();
        columns.push(Column::new(&axis.array, stride));
    }
    for array in &results.arrays {
        if array.shape == main.shape {
            columns.push(Column::new(array, 1));
        }
    }

    let settings = settings::in_comment(&results.settings);
    let headings: Vec<_> = columns.iter().map(|column| column.heading(main)).collect();
    writeln!(out, "# format_version: {FORMAT_VERSION}")?;
    writeln!(out, "# settings: {settings}")?;
    writeln!(out, "{}", headings.join(","))?;

    let mut line = String::new();
    for row in 0..main.values.len() {
        line.clear();
        for column in &mut columns {
            line.push_str(column.cells(row));
        }
        // The line's end takes the place of the last comma.
        line.pop();
        line.push('\n');
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}

/// A column, or the three of a complex array. Row k shows element `k / stride % length`.
struct Column<'a> {
    array: &'a Array<'a>,
    stride: usize,
    /// The element that `text` spells, since an outer axis repeats its value for many rows.
    spelled: Option<usize>,
    text: String,
}

impl<'a> Column<'a> {
    fn new(array: &'a Array<'a>, stride: usize) -> Self {
        Self {
            array,
            stride,
            spelled: None,
            text: String::new(),
        }
    }

    fn heading(&self, main: &Array) -> String {
        let name = &self.array.name;
        match self.array.values {
            Values::Complex(_) if *name == main.name => "real,imag,intensity".into(),
            Values::Complex(_) => format!("{name}_real,{name}_imag,{name}_intensity"),
            _ => name.clone(),
        }
    }

    /// The cells in this row, each followed by a comma.
    fn cells(&mut self, row: usize) -> &str {
        let index = row / self.stride % self.array.values.len();
        if self.spelled != Some(index) {
            self.spell(index);
        }
        &self.text
    }

    fn spell(&mut self, index: usize) {
        self.spelled = Some(index);
        self.text.clear();
        match &self.array.values {
            Values::Complex(values) => {
                let value = values[index];
                self.push_real(value.re);
                self.push_real(value.im);
                self.push_real(value.norm_sqr());
            }
            Values::Real(values) => self.push_real(values[index]),
            Values::Integer(values) => self.text = format!("{},", values[index]),
        }
    }

    /// In the fewest digits that read back to the same bits.
    fn push_real(&mut self, value: f64) {
        self.text.push_str(ryu::Buffer::new().format(value));
        self.text.push(',');
    }
}
