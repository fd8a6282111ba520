//! How much memory the machine has to spare.

use std::fs::read_to_string;
use std::path::Path;

/// What is assumed where the system does not tell.
const ASSUMED_FREE: u64 = 8 << 30;

/// Most of the memory that the machine has free, or its control group if that has less, in bytes.
///
/// It is read from Linux's `/proc` and `/sys`. Other systems are taken to have 8 GiB free.
pub fn available_memory() -> u64 {
    free_under(Path::new("/")).unwrap_or(ASSUMED_FREE) / 10 * 8
}

/// The number after `key` on some line of a file.
fn number_after(path: &Path, key: &str) -> Option<u64> {
    read_to_string(path).ok()?.lines().find_map(|line| {
        line.strip_prefix(key)?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    })
}

fn free_under(root: &Path) -> Option<u64> {
    let machine =
        number_after(&root.join("proc/meminfo"), "MemAvailable:").map(|kibibytes| kibibytes << 10);
    let memberships = read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let groups = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, limit, usage, cache) = match controllers {
            "" => (
                "sys/fs/cgroup",
                "memory.max",
                "memory.current",
                "inactive_file ",
            ),
            "memory" => (
                "sys/fs/cgroup/memory",
                "memory.limit_in_bytes",
                "memory.usage_in_bytes",
                "total_inactive_file ",
            ),
            _ => return None,
        };
        // A limit on any ancestor binds too, and idle file cache is as good as free.
        let free = |group: &Path| {
            let read =
                |file: &str, key: &str| number_after(&root.join(mount).join(group).join(file), key);
            let limit = read(limit, "")?;
            Some(limit.saturating_sub(
                read(usage, "")?.saturating_sub(read("memory.stat", cache).unwrap_or(0)),
            ))
        };
        Path::new(group).ancestors().filter_map(free).min()
    });
    groups.chain(machine).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_of_the_machine_and_its_control_groups_counts() {
        let root = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| {
            std::fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
            std::fs::write(root.path().join(path), text).unwrap();
        };
        assert_eq!(free_under(root.path()), None);
        write("proc/meminfo", "MemTotal: 900 kB\nMemAvailable:   100 kB\n");
        assert_eq!(free_under(root.path()), Some(102_400));
        write("proc/self/cgroup", "0::/job/step\n");
        write("sys/fs/cgroup/job/step/memory.max", "max\n");
        write("sys/fs/cgroup/job/memory.max", "5000\n");
        write("sys/fs/cgroup/job/memory.current", "3000\n");
        write(
            "sys/fs/cgroup/job/memory.stat",
            "anon 2000\ninactive_file 500\n",
        );
        assert_eq!(free_under(root.path()), Some(2500));
    }
}
