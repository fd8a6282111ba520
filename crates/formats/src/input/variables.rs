//! Files of named arrays, and the choice of a table among them.

use super::table::{Pair, Table};
use crate::error::{Fault, quoted};

/// A real matrix, column after column.
pub struct Matrix {
    pub name: String,
    pub rows: usize,
    pub columns: usize,
    pub values: Vec<f64>,
}

#[derive(Default)]
pub struct Variables(pub Vec<Matrix>);

impl Variables {
    pub fn get(&self, name: &str) -> Option<&Matrix> {
        self.0.iter().find(|matrix| matrix.name == name)
    }

    pub fn scalar(&self, name: &str) -> Option<f64> {
        self.get(name).filter(|matrix| matrix.values.len() == 1).map(|matrix| matrix.values[0])
    }

    /// Two vectors with the names of the wanted columns, or else the only matrix with two columns or rows.
    pub fn table(&self, wanted: Pair) -> Result<Table, Fault> {
        let only = |keep: &dyn Fn(&Matrix) -> bool| {
            let mut found = self.0.iter().filter(|matrix| keep(matrix));
            found.next().filter(|_| found.next().is_none())
        };
        let vectors = wanted.names().map(|names| {
            only(&|matrix| matrix.rows.min(matrix.columns) == 1 && names.contains(&matrix.name.to_lowercase().as_str()))
        });
        if let [Some(first), Some(second)] = vectors {
            return side_by_side(first, second, wanted);
        }
        let matrix = only(&|matrix| matrix.rows.min(matrix.columns) == 2).ok_or_else(|| self.no_table(wanted))?;
        let entry = |row, column| matrix.values[row + column * matrix.rows];
        let mut table = Table::from_matrix(matrix.rows, matrix.columns, entry)?;
        table.notes.push(format!("variable {}", quoted(&matrix.name)));
        Ok(table)
    }

    fn no_table(&self, wanted: Pair) -> Fault {
        const LISTED: usize = 30;
        let describe = |matrix: &Matrix| format!("{} ({} × {})", quoted(&matrix.name), matrix.rows, matrix.columns);
        let mut found: Vec<_> = self.0.iter().take(LISTED).map(describe).collect();
        match self.0.len() {
            0 => found.push("no real matrix".into()),
            count if count > LISTED => found.push("and more".into()),
            _ => {}
        }
        let names = match wanted {
            Pair::Coordinates => "x and y (or, with --petals, r and Profile)",
            Pair::Profile => "r and Profile (or, without --petals, x and y)",
        };
        Fault::new(format!("expected vectors {names}, or a single N × 2 matrix, but found {}", found.join(", ")))
    }
}

/// Two vectors as the columns of a table.
pub fn side_by_side(first: &Matrix, second: &Matrix, pair: Pair) -> Result<Table, Fault> {
    let names = format!("variables {} and {}", first.name, second.name);
    if first.values.len() != second.values.len() || [first, second].iter().any(|m| m.rows.min(m.columns) > 1) {
        return Err(Fault::new(format!(
            "the {names} must be vectors of one length, but are {} × {} and {} × {}",
            first.rows, first.columns, second.rows, second.columns
        )));
    }
    let mut table = Table::from_matrix(first.values.len(), 2, |row, column| [first, second][column].values[row])?;
    table.named = Some(pair);
    table.notes.push(names);
    Ok(table)
}
