//! HDF5 files, and those of MATLAB's `save -v7.3`, which are HDF5 behind a header.

mod guard;
mod storage;

use hdf5_pure::{Dataset, Datatype, File, Group, Layout, Source};

use super::Contents;
use super::element::Element;
use super::registry::Reader;
use super::table::Stated;
use super::text::stated_unit;
use super::variables::{Data, MAX_VARIABLES, Order, Variable, Variables, too_many_variables};
use crate::error::Fault;
use guard::{Guard, damaged};

pub const READER: Reader = Reader {
    name: "an HDF5 file",
    extensions: &["h5", "hdf5", "hdf"],
    // The signature may follow a block that is the writer's own.
    recognises: |head| {
        [0, 512, 1024, 2048, 4096].iter().any(|&at| {
            head.get(at..)
                .is_some_and(|rest| rest.starts_with(b"\x89HDF"))
        })
    },
    read: |bytes, _| read(bytes, Dialect::Plain),
};

/// The most groups around a dataset.
const MAX_DEPTH: usize = 32;
/// The longest text that is read as the names of columns.
const MAX_HEADER_BYTES: u64 = 4096;
const MATLAB_NUMBERS: [&str; 10] = [
    "double", "single", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Plain,
    /// Dimensions are stored last to first, text is stored as integers, and groups are structures and cells.
    Matlab,
}

pub fn read(bytes: Vec<u8>, dialect: Dialect) -> Result<Contents, Fault> {
    let guard = Guard::new(bytes);
    let listing = guard.run(|| {
        let file = File::from_source(guard.clone())?;
        if file.superblock().eof_address > guard.len() {
            return Err(damaged("it is shorter than its header says"));
        }
        let mut listing = Listing {
            dialect,
            arrays: Vec::new(),
            others: Vec::new(),
            groups: 0,
        };
        listing.add_group(&file.root(), "", 0).map(|()| listing)
    })?;
    let real = listing.arrays.into_iter().map(|array| {
        let guard = guard.clone();
        Variable {
            name: array.name.clone(),
            shape: array.shape.clone(),
            load: Box::new(move || guard.run(|| array.load(dialect, guard.len()))),
        }
    });
    Ok(Contents::Variables(Variables {
        real: real.collect(),
        others: listing.others,
    }))
}

/// A dataset of real numbers.
struct Array {
    name: String,
    shape: Vec<usize>,
    element: Element,
    dataset: Dataset,
    header: Option<Dataset>,
}

impl Array {
    fn load(&self, dialect: Dialect, file_size: u64) -> Result<Data, Fault> {
        let attributes = self.dataset.attrs()?;
        let unit = ["units", "unit", "Units", "Unit"]
            .iter()
            .find_map(|&key| attributes.get(key)?.as_str());
        Ok(Data {
            values: storage::values(&self.dataset, self.element, file_size)?,
            order: if dialect == Dialect::Matlab {
                Order::ColumnMajor
            } else {
                Order::RowMajor
            },
            unit: unit.map_or(Stated::Nothing, stated_unit),
            header: self.header.as_ref().map(short_text).transpose()?.flatten(),
        })
    }
}

struct Listing {
    dialect: Dialect,
    arrays: Vec<Array>,
    others: Vec<String>,
    groups: usize,
}

impl Listing {
    fn add_group(&mut self, group: &Group, prefix: &str, depth: usize) -> Result<(), Fault> {
        if depth > MAX_DEPTH {
            return Err(Fault::new(format!(
                "groups are nested more than {MAX_DEPTH} deep, or one contains itself; save the table alone"
            )));
        }
        let (start, mut header) = (self.arrays.len(), None);
        for (leaf, dataset) in group.iter_datasets()? {
            if leaf == "header" && self.dialect == Dialect::Plain {
                header = Some(dataset.clone());
            }
            self.add_dataset(format!("{prefix}{leaf}"), dataset)?;
            self.check_count()?;
        }
        // diffraq names the columns in a text beside the table. Among several matrices it could mean any.
        let mut matrices = self.arrays[start..]
            .iter_mut()
            .filter(|array| array.shape.len() == 2);
        if let (Some(only), None) = (matrices.next(), matrices.next()) {
            only.header = header;
        }
        for (leaf, inner) in group.iter_groups()? {
            self.groups += 1;
            self.check_count()?;
            match self.dialect {
                Dialect::Plain => self.add_group(&inner, &format!("{prefix}{leaf}/"), depth + 1)?,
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
            .map(|n| n.try_into().unwrap_or(usize::MAX))
            .collect();
        let mut element = storage::element(&dataset.datatype()?);
        if self.dialect == Dialect::Matlab {
            shape.reverse();
            let attributes = dataset.attrs()?;
            let class = attributes
                .get("MATLAB_class")
                .and_then(|class| class.as_str());
            // An empty array is stored as the list of its dimensions.
            let holds_numbers = class.is_none_or(|class| MATLAB_NUMBERS.contains(&class))
                && !attributes.contains_key("MATLAB_empty");
            element = element.filter(|_| holds_numbers);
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
        if self.arrays.len() + self.others.len() + self.groups > MAX_VARIABLES {
            return Err(too_many_variables());
        }
        Ok(())
    }
}

/// The text of a dataset that is one or two short strings.
fn short_text(dataset: &Dataset) -> Result<Option<String>, Fault> {
    let is_text = matches!(
        dataset.datatype()?,
        Datatype::String { .. }
            | Datatype::VariableLength {
                is_string: true,
                ..
            }
    );
    let is_short =
        matches!(dataset.shape()?[..], [] | [1 | 2]) && dataset.element_size()? <= MAX_HEADER_BYTES;
    let is_plain = matches!(
        dataset.layout()?,
        Layout::Compact { .. } | Layout::Contiguous { .. }
    );
    Ok(if is_text && is_short && is_plain {
        Some(dataset.read_string()?.join(","))
    } else {
        None
    })
}
