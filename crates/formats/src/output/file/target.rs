//! Where an output will lie, and whether a finished file can be renamed to there.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The path that the file will have, absolute and with no link in it, if a file can be put there.
pub fn writable(path: &Path) -> io::Result<PathBuf> {
    let target = match fs::metadata(path) {
        Ok(found) if found.is_file() => {
            // A rename would replace even a file that is protected from writing. And it would fail
            // on one that takes only appends, so that is not the way to open it.
            File::options().write(true).open(path)?;
            fs::canonicalize(path)?
        }
        Ok(_) => return Err(not_a_file()),
        Err(error) if error.kind() == ErrorKind::NotFound => of_new_file(&past_links(path)?)?,
        Err(error) => return Err(error),
    };
    // Only making a file shows that one can be made. This one cannot outlive the process.
    let probe = tempfile::tempfile_in(folder(&target))?;
    if target.exists() {
        check_replaceable(&target, &probe)?;
    }
    Ok(target)
}

pub fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn not_a_file() -> io::Error {
    io::Error::other("it is a folder or a device; give the name of a file")
}

/// What a chain of symbolic links ends at, which need not exist.
fn past_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        // A relative link starts from the folder that it lies in.
        path = folder(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other(
        "its symbolic links never end; give the name of a file",
    ))
}

fn of_new_file(path: &Path) -> io::Result<PathBuf> {
    let text = path.as_os_str().to_string_lossy();
    let names_folder = text.ends_with(std::path::is_separator);
    let Some(name) = path.file_name().filter(|_| !names_folder) else {
        return Err(not_a_file());
    };
    let absolute = std::path::absolute(path)?;
    if !folder(&absolute).is_dir() {
        let missing = folder(path).display();
        let reason = format!("the folder {missing} does not exist; create it first");
        return Err(io::Error::new(ErrorKind::NotFound, reason));
    }
    Ok(fs::canonicalize(folder(&absolute))?.join(name))
}

/// Fails for a file that may be written, and yet not renamed over. `probe` is a new file beside it.
#[cfg(unix)]
fn check_replaceable(target: &Path, probe: &File) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;

    /// In a folder with this bit, such as `/tmp`, only an owner may remove or replace a file.
    const STICKY: u32 = 0o1000;
    const ROOT: u32 = 0;

    // This is who the file system takes us for, which on a network need not be who we are.
    let user = probe.metadata()?.uid();
    let file = fs::metadata(target)?;
    let folder = fs::metadata(folder(target))?;
    let is_entitled = [ROOT, file.uid(), folder.uid()].contains(&user);
    if folder.mode() & STICKY != 0 && !is_entitled {
        let reason = "it is another user's file, in a folder where only its owner may replace it; \
                      give another name";
        return Err(io::Error::new(ErrorKind::PermissionDenied, reason));
    }

    // Only Linux has this table.
    let mounts = fs::read("/proc/self/mounts").unwrap_or_default();
    if is_mount_point(target, &String::from_utf8_lossy(&mounts)) {
        let reason = "it is mounted on its own, as into a container, and so cannot be replaced; \
                      mount its folder instead";
        return Err(io::Error::new(ErrorKind::ResourceBusy, reason));
    }
    Ok(())
}

#[cfg(not(unix))]
fn check_replaceable(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}

/// Whether `path` is the second field of a line of `mounts`, a table in the form of `fstab`.
#[cfg(unix)]
fn is_mount_point(path: &Path, mounts: &str) -> bool {
    // The backslash is first, since the other escapes bring their own.
    let mut field = path.to_string_lossy().into_owned();
    for special in ['\\', ' ', '\t', '\n'] {
        field = field.replace(special, &format!("\\{:03o}", u32::from(special)));
    }
    let mut mount_points = mounts.lines().filter_map(|line| line.split(' ').nth(1));
    mount_points.any(|point| point == field)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_mounted_file_is_found_by_its_escaped_name() {
        let mounts = "/dev/vda / ext4 rw 0 0\n/dev/vda /my\\040data/a\\134b.npz ext4 rw 0 0\n";
        assert!(is_mount_point(Path::new("/my data/a\\b.npz"), mounts));
        assert!(!is_mount_point(Path::new("/my data/a"), mounts));
        assert!(!is_mount_point(Path::new("/dev/vda"), mounts));
    }
}
