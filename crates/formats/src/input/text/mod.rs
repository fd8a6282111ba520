//! Text tables, as programs, spreadsheets and people write them.
//!
//! Above the first row of numbers almost anything goes. From there on nothing is skipped but blank rows and
//! comments, so a damaged row is an error and never a lost vertex.

mod body;
pub(super) mod decode;
mod label;
mod number;
mod preamble;
mod separator;

use super::Contents;
use super::registry::Reader;
use super::table::{Origin, Pair, Stated, Table};
use crate::error::Fault;
use body::Layout;
use decode::Line;
use label::Label;
pub(super) use label::stated_unit;
use preamble::Preamble;
use separator::Separator;

pub const READER: Reader = Reader {
    name: "text",
    extensions: &["csv", "tsv", "txt"],
    recognises: decode::is_text,
    read,
};

fn read(bytes: Vec<u8>, wanted: Pair) -> Result<Contents, Fault> {
    let text = decode::decode(&bytes)?;
    let lines = decode::lines(&text);
    let separator = Separator::detect(lines.clone());
    let mut preamble = Preamble::read(lines.clone(), separator, wanted)?;
    let data = lines.skip(preamble.length);
    let first_rows: Vec<_> = data
        .clone()
        .filter(|line| !separator.split(line.content).is_empty())
        .take(3)
        .collect();

    let layout = layout(&preamble, separator, &first_rows);
    let body = layout.read(data)?;
    let values = body
        .numbers
        .finish(separator.customary_mark(), &mut preamble.warnings)?;
    let width = layout.columns.len();
    let mut table = Table::from_matrix(body.lines.len(), width, |row, column| {
        values[row * width + column]
    })?;

    if let Origin::Columns(first) = &mut table.origin {
        *first += layout.columns[0];
        label_rows(&mut table, &first_rows, &layout, wanted);
    } else {
        (table.origin, table.after_blank) = (Origin::Lines(body.lines), body.after_blank);
        label_columns(&mut table, &preamble, &layout);
    }
    if preamble.labels.is_empty() && starts_with_column_numbers(&first_rows, separator) {
        table.warnings.push(
            "the first row, 0 and 1, was read as data; if it is a header, change it to x and y"
                .into(),
        );
    }
    if let (Some(unit), Stated::Nothing) = (preamble.declared_unit, &table.units[0]) {
        table.units[0] = Stated::Unit(unit);
    }
    table.mentioned_unit = preamble.mentioned_unit;
    table.warnings.append(&mut preamble.warnings);
    Ok(Contents::Table(table.into()))
}

/// The named columns, or else those that hold numbers in the first rows.
fn layout(preamble: &Preamble, mut separator: Separator, first_rows: &[Line]) -> Layout {
    if separator == Separator::Character('\t')
        && preamble.labels.is_empty()
        && is_aligned_with_tabs(first_rows)
    {
        separator = Separator::Blanks;
    }
    let rows: Vec<_> = first_rows
        .iter()
        .map(|line| separator.split(line.content))
        .collect();
    let width = match preamble.labels.len() {
        0 => rows.iter().map(Vec::len).max().unwrap_or(0).max(2),
        labelled => labelled,
    };
    let has_numbers = |&column: &usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .any(|cell| number::is_number(cell))
    };
    let mut columns = preamble.picked.map_or_else(
        || (0..width).filter(has_numbers).collect(),
        |(_, two)| two.to_vec(),
    );
    if columns.len() < 2 {
        columns = (0..width).collect();
    }
    Layout {
        separator,
        columns,
        width,
        least_width: if separator == Separator::Blanks {
            width
        } else {
            0
        },
    }
}

/// Whether tabs only pad the columns, so that two in a row enclose no cell.
fn is_aligned_with_tabs(rows: &[Line]) -> bool {
    rows.iter().any(|line| line.content.contains("\t\t"))
        && rows
            .iter()
            .all(|line| Separator::Blanks.split(line.content).len() == 2)
}

fn label_columns(table: &mut Table, preamble: &Preamble, layout: &Layout) {
    let unit = |column: usize| {
        preamble
            .labels
            .get(column)
            .map_or(Stated::Nothing, |label| label.unit.clone())
    };
    table.named = preamble.picked.map(|(pair, _)| pair);
    match layout.columns[..] {
        [first, second] => {
            table.units = [unit(first), unit(second)];
            if [first, second] != [0, 1] || layout.width > 2 {
                table
                    .notes
                    .push(format!("columns {} and {}", first + 1, second + 1));
            }
        }
        // Of three columns, the middle one is kept whichever was left out.
        _ => table.units[0] = unit(layout.columns[1]),
    }
}

/// A table of two rows may have its labels in the first column.
fn label_rows(table: &mut Table, rows: &[Line], layout: &Layout, wanted: Pair) {
    if layout.columns[0] == 0 {
        return;
    }
    let labels: Vec<_> = rows
        .iter()
        .map(|line| Label::parse(layout.separator.split(line.content)[0]))
        .collect();
    apply_labels(table, &labels, wanted);
}

/// Takes the order and units of a binary table's columns from a text such as `x [m], y [m]`.
pub fn apply_header(table: &mut Table, header: &str, wanted: Pair) {
    let labels: Vec<_> = header
        .split(',')
        .map(|cell| Label::parse(cell.trim()))
        .collect();
    if labels.len() == 2 && label::pick(&labels, wanted).is_some() {
        apply_labels(table, &labels, wanted);
    } else {
        table.mentioned_unit = label::mentioned_unit(header);
    }
}

fn apply_labels(table: &mut Table, labels: &[Label], wanted: Pair) {
    let picked = label::pick(labels, wanted);
    let order = picked.map_or([0, 1], |(_, order)| order);
    table.named = picked.map(|(pair, _)| pair);
    table.units = order.map(|row| labels[row].unit.clone());
    table
        .rows
        .iter_mut()
        .for_each(|pair| *pair = order.map(|row| pair[row]));
}

/// pandas heads unnamed columns with 0 and 1, and writes all its data with decimals.
fn starts_with_column_numbers(rows: &[Line], separator: Separator) -> bool {
    let has_decimals = |line: &Line| {
        separator
            .split(line.content)
            .iter()
            .all(|cell| cell.contains('.'))
    };
    matches!(rows, [first, rest @ ..]
        if separator.split(first.content) == ["0", "1"] && !rest.is_empty() && rest.iter().all(has_decimals))
}
