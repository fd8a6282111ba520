//! Outlines as DXF files. They may gain objects, and those may gain groups, but no more is drawn.

use std::fs;
use std::path::Path;

use crate::{Check, require, text};

/// The line of a code, and the line of its value.
type Group<'a> = [&'a str; 2];

/// Each object starts with the code 0.
fn objects(file: &str) -> Vec<Vec<Group<'_>>> {
    let lines: Vec<&str> = file.lines().collect();
    let groups = lines.as_chunks().0;
    let objects = groups.chunk_by(|_, [code, _]| *code != "0");
    objects.map(<[Group]>::to_vec).collect()
}

/// Whether `now` is the same kind of object, and has every group of `stored`, in order.
fn holds(now: &[Group], stored: &[Group]) -> bool {
    let mut groups = now.iter();
    let is_kept = |[code, value]: &Group| {
        groups.any(|[code_now, value_now]| code == code_now && text::is_same_line(value, value_now))
    };
    stored.iter().all(is_kept)
}

/// The number of groups in the section of what is drawn.
fn drawn_groups(objects: &[Vec<Group>]) -> usize {
    let groups = objects.iter().flatten();
    let section = groups.skip_while(|&&group| group != ["2", "ENTITIES"]);
    let within = section.take_while(|&&group| group != ["0", "ENDSEC"]);
    within.count()
}

pub fn compare(stored: &Path, now: &Path) -> Check {
    let stored = fs::read_to_string(stored).unwrap();
    let now = fs::read_to_string(now).unwrap();
    let was = objects(&stored);
    let is = objects(&now);

    let mut rest = is.iter();
    for object in &was {
        require(rest.any(|other| holds(other, object)), || {
            format!("it has lost some of {object:?}")
        })?;
    }
    require(drawn_groups(&was) == drawn_groups(&is), || {
        "it draws more than it did".into()
    })
}
