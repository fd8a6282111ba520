//! Who may read and write a file that takes the place of an older one.

use std::fs::{File, Metadata, OpenOptions};

/// How to make the file that will replace `older`.
///
/// With no older file it is made like any other, so that its mode follows the umask. With one it
/// starts out private, since whoever opened it before [`inherit`] could go on reading it.
pub fn options(older: Option<&Metadata>) -> OpenOptions {
    let mut options = File::options();
    options.read(true).write(true).create_new(true);
    if older.is_some() {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    options
}

/// Gives `file` the mode, the group and the owner of `older`, as far as the system allows.
///
/// A refusal is no reason to lose a result: only root may give a file away, and some file systems
/// have no modes.
#[cfg(unix)]
pub fn inherit(file: &File, older: &Metadata) {
    use std::fs::Permissions;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    const GROUP: u32 = 0o070;
    const OTHERS: u32 = 0o007;

    // Data has no use for the bits above these, such as set-user-ID.
    let mut mode = older.mode() & 0o777;
    let _ = fchown(file, None, Some(older.gid()));
    let has_group = file.metadata().is_ok_and(|now| now.gid() == older.gid());
    if !has_group {
        // Another group must not gain by it, so it gets no more than everybody had.
        let of_everybody = (mode & OTHERS) << 3;
        mode &= !GROUP | of_everybody;
    }
    let _ = file.set_permissions(Permissions::from_mode(mode));
    // This comes last, since only the owner may do the rest.
    let _ = fchown(file, Some(older.uid()), None);
}

/// Elsewhere a file takes its rights from its folder.
#[cfg(not(unix))]
pub fn inherit(_: &File, _: &Metadata) {}
