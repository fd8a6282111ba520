//! HDF5 files, and those of MATLAB's `save -v7.3`, which are HDF5 behind a header.

mod guard;
mod storage;

use arago_numerics::Cancellation;
use hdf5_pure::{Dataset, Datatype, File, Group, Layout, Source};

use super::columns::StatedUnit;
use super::element::Element;
use super::fault::Fault;
use super::label::stated_unit;
use super::limits::{MAX_VARIABLES, too_many_variables};
use super::reader::{Contents, Reader};
use super::variable::{Data, Order, Variable};
use super::variables::Variables;
use guard::{Guard, damaged};

pub const READER: Reader = Reader {
    name: "an HDF5 file",
    extensions: &["h5", "hdf5", "hdf"],
    recognises,
    read: |bytes, _, cancellation| read(bytes, Dialect::Plain, cancellation),
};

/// Where the signature may be, since it may follow a block that is the writer's own.
const SIGNATURE_OFFSETS: [usize; 5] = [0, 512, 1024, 2048, 4096];
/// The attributes that may give a dataset's unit.
const UNIT_KEYS: [&str; 4] = ["units", "unit", "Units", "Unit"];
/// The most groups around a dataset.
const MAX_DEPTH: usize = 32;
/// The longest text that is read as the names of columns.
const MAX_HEADER_BYTES: u64 = 4096;
/// The classes of MATLAB that hold numbers.
const MATLAB_NUMBERS: [&str; 10] = [
    "double", "single", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Plain,
    /// Dimensions are stored last to first, text is stored as integers, and groups are structures
    /// and cells.
    Matlab,
}

fn recognises(head: &[u8]) -> bool {
    SIGNATURE_OFFSETS
        .into_iter()
        .filter_map(|offset| head.get(offset..))
        .any(|rest| rest.starts_with(b"\x89HDF"))
}

pub fn read(
    bytes: Vec<u8>,
    dialect: Dialect,
    cancellation: &Cancellation,
) -> Result<Contents, Fault> {
    let guard = Guard::new(bytes, cancellation.clone());
    let listing = guard.run(|| Listing::of(&guard, dialect))?;
    let mut variables = Variables {
        real: Vec::new(),
        others: listing.others,
    };
    for array in listing.arrays {
        let guard = guard.clone();
        variables.real.push(Variable {
            name: array.name.clone(),
            shape: array.shape.clone(),
            load: Box::new(move |cancellation| {
                guard.run(|| array.load(dialect, guard.len(), cancellation))
            }),
        });
    }
    Ok(Contents::Variables(variables))
}

/// A dataset of real numbers.
struct Array {
    name: String,
    shape: Vec<usize>,
    element: Element,
    dataset: Dataset,
    /// The dataset that may name its columns.
    header: Option<Dataset>,
}

impl Array {
    fn load(
        &self,
        dialect: Dialect,
        file_size: u64,
        cancellation: &Cancellation,
    ) -> Result<Data, Fault> {
        let attributes = self.dataset.attrs()?;
        let unit = UNIT_KEYS
            .iter()
            .find_map(|&key| attributes.get(key)?.as_str());
        let bytes = storage::read(&self.dataset, self.element, file_size)?;
        let header = match &self.header {
            Some(dataset) => short_text(dataset)?,
            None => None,
        };
        let order = match dialect {
            Dialect::Plain => Order::RowMajor,
            Dialect::Matlab => Order::ColumnMajor,
        };
        Ok(Data {
            values: self.element.decode_all(&bytes, cancellation)?,
            order,
            unit: unit.map_or(StatedUnit::Nothing, stated_unit),
            header,
        })
    }
}

/// What has been found in a file so far.
struct Listing {
    dialect: Dialect,
    arrays: Vec<Array>,
    /// The names of what is no array of real numbers.
    others: Vec<String>,
    group_count: usize,
}

impl Listing {
    fn of(guard: &Guard, dialect: Dialect) -> Result<Self, Fault> {
        let file = File::from_source(guard.clone())?;
        if file.superblock().eof_address > guard.len() {
            return Err(damaged("it is shorter than its header says"));
        }
        let mut listing = Self {
            dialect,
            arrays: Vec::new(),
            others: Vec::new(),
            group_count: 0,
        };
        listing.add_group(&file.root(), "", 0)?;
        Ok(listing)
    }

    fn add_group(&mut self, group: &Group, prefix: &str, depth: usize) -> Result<(), Fault> {
        if depth > MAX_DEPTH {
            return Err(Fault::new(format!(
                "groups are nested more than {MAX_DEPTH} deep, or one contains itself; \
                 save the table alone"
            )));
        }
        let first_of_group = self.arrays.len();
        let mut header = None;
        for (leaf, dataset) in group.iter_datasets()? {
            if leaf == "header" && self.dialect == Dialect::Plain {
                header = Some(dataset.clone());
            }
            self.add_dataset(format!("{prefix}{leaf}"), dataset)?;
            self.check_count()?;
        }
        // diffraq names the columns in a text beside the table. Among several matrices it could
        // mean any.
        let mut matrices = self.arrays[first_of_group..]
            .iter_mut()
            .filter(|array| array.shape.len() == 2);
        if let Some(only) = matrices.next()
            && matrices.next().is_none()
        {
            only.header = header;
        }
        for (leaf, inner) in group.iter_groups()? {
            self.group_count += 1;
            self.check_count()?;
            match self.dialect {
                Dialect::Plain => self.add_group(&inner, &format!("{prefix}{leaf}/"), depth + 1)?,
                // MATLAB's own bookkeeping, such as `#refs#`.
                Dialect::Matlab if leaf.starts_with('#') => {}
                Dialect::Matlab => self.others.push(leaf),
            }
        }
        Ok(())
    }

    fn add_dataset(&mut self, name: String, dataset: Dataset) -> Result<(), Fault> {
        let mut shape: Vec<_> = dataset
            .shape()?
            .into_iter()
            .map(|length| length.try_into().unwrap_or(usize::MAX))
            .collect();
        let mut element = storage::element(&dataset.datatype()?);
        if self.dialect == Dialect::Matlab {
            shape.reverse();
            if !holds_matlab_numbers(&dataset)? {
                element = None;
            }
        }
        match element {
            Some(element) => self.arrays.push(Array {
                name,
                shape,
                element,
                dataset,
                header: None,
            }),
            None => self.others.push(name),
        }
        Ok(())
    }

    fn check_count(&self) -> Result<(), Fault> {
        if self.arrays.len() + self.others.len() + self.group_count > MAX_VARIABLES {
            return Err(too_many_variables());
        }
        Ok(())
    }
}

fn holds_matlab_numbers(dataset: &Dataset) -> Result<bool, Fault> {
    let attributes = dataset.attrs()?;
    let class = attributes
        .get("MATLAB_class")
        .and_then(|class| class.as_str());
    let is_numeric = class.is_none_or(|class| MATLAB_NUMBERS.contains(&class));
    // An empty array is stored as the list of its dimensions.
    let is_empty = attributes.contains_key("MATLAB_empty");
    Ok(is_numeric && !is_empty)
}

/// The text of a dataset that is one or two short strings.
fn short_text(dataset: &Dataset) -> Result<Option<String>, Fault> {
    let is_text = match dataset.datatype()? {
        Datatype::String { .. } => true,
        Datatype::VariableLength { is_string, .. } => is_string,
        _ => false,
    };
    let has_one_or_two = matches!(dataset.shape()?[..], [] | [1 | 2]);
    let is_short = has_one_or_two && dataset.element_size()? <= MAX_HEADER_BYTES;
    // Chunks could unpack to any size.
    let is_unchunked = matches!(
        dataset.layout()?,
        Layout::Compact { .. } | Layout::Contiguous { .. }
    );
    if !(is_text && is_short && is_unchunked) {
        return Ok(None);
    }
    Ok(Some(dataset.read_string()?.join(",")))
}
