//! Files of named arrays, and the choice of a table among them. Only the chosen arrays are unpacked.

use super::table::{Pair, Stated, Table, too_many_rows};
use super::{MAX_ROWS, text};
use crate::error::{Fault, quoted_up_to};

/// The most arrays and groups in a file.
pub const MAX_VARIABLES: usize = 100_000;

/// Which index of a matrix runs slowest.
#[derive(Clone, Copy, Default)]
pub enum Order {
    #[default]
    RowMajor,
    ColumnMajor,
}

/// The numbers of an array, with what its file says about them.
#[derive(Clone, Default)]
pub struct Data {
    pub values: Vec<f64>,
    pub order: Order,
    pub unit: Stated,
    /// The names of its columns, as in `x [m], y [m]`.
    pub header: Option<String>,
}

/// An array of real numbers.
pub struct Variable {
    /// With `/` after each group that it is in.
    pub name: String,
    pub shape: Vec<usize>,
    /// Gives as many values as the shape says, or a fault.
    pub load: Box<dyn Fn() -> Result<Data, Fault>>,
}

impl Variable {
    /// Rows and columns. A vector is one row.
    fn size(&self) -> Option<[usize; 2]> {
        match self.shape[..] {
            [] => Some([1, 1]),
            [length] => Some([1, length]),
            [rows, columns] => Some([rows, columns]),
            _ => None,
        }
    }

    /// The length of a vector, whether it is a row or a column.
    fn length(&self) -> Option<usize> {
        self.size()
            .filter(|size| size.contains(&1))
            .map(|[rows, columns]| rows * columns)
    }

    fn is_table(&self) -> bool {
        self.size()
            .is_some_and(|[rows, columns]| rows.min(columns) == 2)
    }

    fn group_and_leaf(&self) -> (&str, &str) {
        self.name.rsplit_once('/').unwrap_or(("", &self.name))
    }

    fn goes_by(&self, names: &[&str]) -> bool {
        names.contains(&self.group_and_leaf().1.to_lowercase().as_str())
    }

    fn describe(&self) -> String {
        let lengths: Vec<_> = self.shape.iter().map(usize::to_string).collect();
        format!(
            "{} ({})",
            path(&self.name),
            if lengths.is_empty() {
                "1".into()
            } else {
                lengths.join(" × ")
            }
        )
    }

    fn data(&self) -> Result<Data, Fault> {
        if self.shape.iter().any(|&length| length > MAX_ROWS) {
            return Err(too_many_rows().within(&self.name));
        }
        (self.load)().map_err(|fault| fault.within(&self.name))
    }

    fn table(&self, wanted: Pair) -> Result<Table, Fault> {
        let Some([rows, columns]) = self
            .size()
            .filter(|&[rows, columns]| rows == 2 || matches!(columns, 2 | 3))
        else {
            return Err(Fault::new(format!(
                "the array {} must be N × 2 or 2 × N; two vectors are picked as in --dataset x,y",
                self.describe()
            )));
        };
        let data = self.data()?;
        let entry = |row, column| match data.order {
            Order::RowMajor => data.values[row * columns + column],
            Order::ColumnMajor => data.values[row + column * rows],
        };
        let mut table =
            Table::from_matrix(rows, columns, entry).map_err(|fault| fault.within(&self.name))?;
        table.notes.push(format!("variable {}", path(&self.name)));
        if let Some(header) = &data.header {
            text::apply_header(&mut table, header, wanted);
        }
        if data.unit != Stated::Nothing {
            table.units = [data.unit, Stated::Nothing];
        }
        Ok(table)
    }
}

#[derive(Default)]
pub struct Variables {
    pub real: Vec<Variable>,
    /// The names of the rest: text, complex numbers, records and the like.
    pub others: Vec<String>,
}

impl Variables {
    pub fn get(&self, name: &str) -> Option<&Variable> {
        self.real.iter().find(|variable| variable.name == name)
    }

    pub fn scalar(&self, name: &str) -> Result<Option<f64>, Fault> {
        let scalar = self
            .get(name)
            .filter(|variable| variable.length() == Some(1));
        scalar
            .map(|variable| Ok(variable.data()?.values[0]))
            .transpose()
    }

    /// The matrix or the two vectors that `dataset` names, or else the only table that the file could mean.
    pub fn table(&self, wanted: Pair, dataset: Option<&str>) -> Result<Table, Fault> {
        let Some(dataset) = dataset else {
            return self.only_table(wanted);
        };
        match dataset.split_once(',') {
            Some((first, second)) if self.matches(dataset).is_empty() => {
                side_by_side(self.find(first.trim())?, self.find(second.trim())?)
            }
            _ => self.find(dataset)?.table(wanted),
        }
    }

    fn only_table(&self, wanted: Pair) -> Result<Table, Fault> {
        let all = |keep: &dyn Fn(&Variable) -> bool| {
            self.real
                .iter()
                .filter(|&array| keep(array))
                .collect::<Vec<_>>()
        };
        let [firsts, seconds] = wanted
            .names()
            .map(|names| all(&|array| array.length().is_some() && array.goes_by(names)));
        let has_no_pair = firsts.is_empty() || seconds.is_empty();
        match (
            &firsts[..],
            &seconds[..],
            &all(&Variable::is_table)[..],
            &self.real[..],
        ) {
            ([first], [second], [], _) if first.group_and_leaf().0 == second.group_and_leaf().0 => {
                side_by_side(first, second)
            }
            (.., [matrix], _) if has_no_pair => matrix.table(wanted),
            (.., [only]) => only.table(wanted),
            (.., []) => Err(Fault::new(format!(
                "the file holds {}; save the table as float64",
                self.list()
            ))),
            _ => {
                let names = match wanted {
                    Pair::Coordinates => "x and y (or, with --petals, r and Profile)",
                    Pair::Profile => "r and Profile (or, without --petals, x and y)",
                };
                Err(Fault::new(format!(
                    "expected either vectors {names}, or a single N × 2 matrix, but found {}; \
                     pick a matrix with --dataset NAME, or two vectors with --dataset NAME,NAME",
                    self.list()
                )))
            }
        }
    }

    /// The array with this whole path, or else those whose paths end so.
    fn matches(&self, name: &str) -> Vec<&Variable> {
        let ending = format!("/{name}");
        match self.get(name.trim_start_matches('/')) {
            Some(variable) => vec![variable],
            None => self
                .real
                .iter()
                .filter(|variable| variable.name.ends_with(&ending))
                .collect(),
        }
    }

    fn find(&self, name: &str) -> Result<&Variable, Fault> {
        let fault = match self.matches(name)[..] {
            [variable] => return Ok(variable),
            [] if self
                .others
                .iter()
                .any(|other| other == name.trim_start_matches('/')) =>
            {
                "does not hold real numbers"
            }
            [] => "is not in the file",
            _ => "is in several groups, so it needs its whole path",
        };
        Err(Fault::new(format!(
            "--dataset {} {fault}; the file holds {}",
            path(name),
            self.list()
        )))
    }

    fn list(&self) -> String {
        const LISTED: usize = 30;
        let others = self
            .others
            .iter()
            .map(|name| format!("{} (not real numbers)", path(name)));
        // Tables come first, so that a long list is not cut before them.
        let (tables, rest): (Vec<_>, Vec<_>) =
            self.real.iter().partition(|variable| variable.is_table());
        let found: Vec<_> = tables
            .into_iter()
            .chain(rest)
            .map(Variable::describe)
            .chain(others)
            .take(LISTED)
            .collect();
        match self.real.len() + self.others.len() {
            0 => "no array of real numbers".into(),
            count if count > LISTED => format!("{}, and {} more", found.join(", "), count - LISTED),
            _ => found.join(", "),
        }
    }
}

/// Two vectors as the columns of a table.
pub fn side_by_side(first: &Variable, second: &Variable) -> Result<Table, Fault> {
    let Some(length) = first
        .length()
        .filter(|&length| second.length() == Some(length))
    else {
        let (first, second) = (first.describe(), second.describe());
        return Err(Fault::new(format!(
            "the variables {first} and {second} must be vectors of one length"
        )));
    };
    let columns = [first.data()?, second.data()?];
    let mut table = Table::from_matrix(length, 2, |row, column| columns[column].values[row])?;
    table.units = columns.map(|column| column.unit);
    table.named = [Pair::Coordinates, Pair::Profile]
        .into_iter()
        .find(|pair| first.goes_by(pair.names()[0]));
    table.notes.push(format!(
        "variables {} and {}",
        path(&first.name),
        path(&second.name)
    ));
    Ok(table)
}

pub fn too_many_variables() -> Fault {
    Fault::new(format!(
        "the file is over the limit of {MAX_VARIABLES} arrays and groups; save the table alone"
    ))
}

/// A name in quotes, with room enough to be copied into `--dataset`.
fn path(name: &str) -> String {
    quoted_up_to(name, 200)
}
