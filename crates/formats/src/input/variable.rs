//! One named array of real numbers, which is unpacked only if it is chosen.

use arago_numerics::Cancellation;

use super::columns::{Pair, StatedUnit};
use super::fault::Fault;
use super::label::{apply_labels, mentioned_unit, unit_in_name};
use super::limits::{MAX_ROWS, too_many_rows};
use super::remark::{self, Picked, Remark};
use super::table::Table;
use crate::wording::{dimensions, quoted_up_to};

/// Which index of a matrix runs slowest.
#[derive(Clone, Copy, Default)]
pub enum Order {
    #[default]
    RowMajor,
    ColumnMajor,
}

/// The numbers of an array, with what its file says about them.
#[derive(Default)]
pub struct Data {
    pub values: Vec<f64>,
    pub order: Order,
    /// Its own attributes.
    pub remarks: Vec<Remark>,
}

/// Gives as many values as the variable's shape says, or a fault.
pub type Loader = Box<dyn Fn(&Cancellation) -> Result<Data, Fault>>;

/// An array of real numbers.
pub struct Variable {
    /// With `/` after each group that it is in.
    pub name: String,
    pub shape: Vec<usize>,
    /// Whether it is a field of a structure, which yields to the variables outside.
    pub is_in_structure: bool,
    pub load: Loader,
}

impl Variable {
    pub fn new(name: String, shape: Vec<usize>, load: Loader) -> Self {
        Self {
            name,
            shape,
            is_in_structure: false,
            load,
        }
    }

    /// The same variable, from a file whose only groups are structures.
    pub fn with_groups_as_structures(mut self) -> Self {
        self.is_in_structure = self.name.contains('/');
        self
    }

    /// Rows and columns. A vector is one row.
    fn matrix_size(&self) -> Option<[usize; 2]> {
        match self.shape[..] {
            [] => Some([1, 1]),
            [length] => Some([1, length]),
            [rows, columns] => Some([rows, columns]),
            _ => None,
        }
    }

    /// The length of a vector, whether it is a row or a column.
    pub fn vector_length(&self) -> Option<usize> {
        match self.matrix_size()? {
            [1, length] | [length, 1] => Some(length),
            _ => None,
        }
    }

    /// Whether it is N × 2 or 2 × N, and no vector.
    pub fn is_table(&self) -> bool {
        self.matrix_size()
            .is_some_and(|[rows, columns]| rows.min(columns) == 2)
    }

    /// Whether it has two rows, or two or three columns.
    pub fn could_be_table(&self) -> bool {
        self.matrix_size()
            .is_some_and(|[rows, columns]| rows == 2 || matches!(columns, 2 | 3))
    }

    /// The path of the group that it is in.
    pub fn group(&self) -> &str {
        split_path(&self.name).0
    }

    fn leaf(&self) -> &str {
        split_path(&self.name).1
    }

    /// Whether its name, without its groups and in lower case, is among these.
    pub fn goes_by(&self, names: &[&str]) -> bool {
        names.contains(&self.leaf().to_lowercase().as_str())
    }

    /// Its name and shape, for a message.
    pub fn describe(&self) -> String {
        format!("{} ({})", quoted_name(&self.name), dimensions(&self.shape))
    }

    pub fn data(&self, cancellation: &Cancellation) -> Result<Data, Fault> {
        if self.shape.iter().any(|&length| length > MAX_ROWS) {
            return Err(too_many_rows().within(&self.name));
        }
        (self.load)(cancellation).map_err(|fault| fault.within(&self.name))
    }

    /// The matrix as a table. The remarks `beside` it may name its columns.
    pub fn table(
        &self,
        wanted: Pair,
        beside: &[Remark],
        cancellation: &Cancellation,
    ) -> Result<Table, Fault> {
        // An array that cannot be a table is refused before it is unpacked.
        let (rows, columns) = match self.matrix_size() {
            Some([rows, columns]) if self.could_be_table() => (rows, columns),
            _ => {
                return Err(Fault::new(format!(
                    "the array {} must be N × 2 or 2 × N; \
                     two vectors are picked as in --dataset x,y",
                    self.describe()
                )));
            }
        };
        let data = self.data(cancellation)?;
        let entry = |row, column| match data.order {
            Order::RowMajor => data.values[row * columns + column],
            Order::ColumnMajor => data.values[row + column * rows],
        };
        let mut table = Table::from_matrix(rows, columns, cancellation, entry)
            .map_err(|fault| fault.within(&self.name))?;
        let name = quoted_name(&self.name);
        table.notes.push(format!("variable {name}"));

        let remarks = [&data.remarks, beside].concat();
        if let Some(labels) = remark::labels(&remarks, table.picked.width, wanted) {
            let kept = table.picked.columns.map(|column| labels[column].clone());
            apply_labels(&mut table, &kept, wanted, cancellation)?;
        }
        let headers = remarks.iter().filter(|remark| remark.is_header());
        let mut prose = headers.filter_map(|header| header.texts.as_ref()).flatten();
        table.mentioned_unit = prose.find_map(|text| mentioned_unit(text));

        // The array's own unit overrules those of the header, and both overrule its name.
        if let Some(statement) = remark::units(&data.remarks, table.picked, wanted) {
            table.take_units(statement);
        } else if !table.has_units() {
            table.units[0] = unit_in_name(self.leaf());
        }
        Ok(table)
    }
}

/// The path of the group that something is in, and its own name.
pub fn split_path(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// Two vectors as the columns of a table.
pub fn side_by_side(
    first: &Variable,
    second: &Variable,
    wanted: Pair,
    cancellation: &Cancellation,
) -> Result<Table, Fault> {
    let length = match first.vector_length() {
        Some(length) if second.vector_length() == Some(length) => length,
        _ => {
            return Err(Fault::new(format!(
                "the variables {} and {} must be vectors of one length",
                first.describe(),
                second.describe()
            )));
        }
    };
    let columns = [first.data(cancellation)?, second.data(cancellation)?];
    let entry = |row: usize, column: usize| columns[column].values[row];
    let mut table = Table::from_matrix(length, 2, cancellation, entry)?;
    table.units = [first, second].map(|vector| unit_in_name(vector.leaf()));
    for (index, column) in columns.iter().enumerate() {
        if let Some(mut statement) = remark::units(&column.remarks, Picked::VECTOR, wanted) {
            statement.units[1 - index] = StatedUnit::Nothing;
            table.take_units(statement);
        }
    }
    table.named = [Pair::Coordinates, Pair::Profile]
        .into_iter()
        .find(|pair| first.goes_by(pair.names()[0]));
    table.notes.push(format!(
        "variables {} and {}",
        quoted_name(&first.name),
        quoted_name(&second.name)
    ));
    Ok(table)
}

/// A name in quotes, with room enough to be copied into `--dataset`.
pub fn quoted_name(name: &str) -> String {
    const LONGEST: usize = 200;
    quoted_up_to(name, LONGEST)
}
