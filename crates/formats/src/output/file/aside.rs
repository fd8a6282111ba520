//! An older file that is kept under another name: `NAME.old`, or else `NAME.old.2` and so on.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// The first such name for `target` that nothing has.
pub fn free_name(target: &Path) -> io::Result<PathBuf> {
    let first = target.with_added_extension("old");
    let mut name = first.clone();
    let mut number = 1u64;
    loop {
        // A link that leads nowhere has its name too.
        match fs::symlink_metadata(&name) {
            Ok(_) => number += 1,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(name),
            Err(error) => return Err(error),
        }
        name = first.with_added_extension(number.to_string());
    }
}

/// Renames `new` to `target`, and gives the name that the file which was there now has.
pub fn replace(new: &Path, target: &Path) -> io::Result<PathBuf> {
    let aside = claim_name(target)?;
    if let Err(error) = fs::rename(target, &aside) {
        let _ = fs::remove_file(&aside);
        return Err(error);
    }
    if let Err(error) = fs::rename(new, target) {
        // If this fails too, the older file is still whole under its other name.
        let _ = fs::rename(&aside, target);
        return Err(error);
    }
    Ok(aside)
}

/// Makes an empty file under a free name. A rename replaces whatever it finds, and so must find
/// something of our own.
fn claim_name(target: &Path) -> io::Result<PathBuf> {
    let name = free_name(target)?;
    File::create_new(&name)?;
    Ok(name)
}
