//! How much memory the machine has to spare.
//!
//! Linux tells what the machine has free. A container or a batch job is also bound by the limit of
//! its *control group*, and by those of the groups above that one.

use std::fs::read_to_string;
use std::path::Path;

/// What is assumed where the system does not tell.
const ASSUMED_FREE: u64 = 8 << 30;
/// The share of the free memory that is offered. The rest covers the error of the planner's
/// estimates, and other programs.
const TENTHS_OFFERED: u64 = 8;

/// Most of the memory that the machine has free, or its control group if that has less, in bytes.
///
/// It is read from Linux's `/proc` and `/sys`. Other systems are taken to have 8 GiB free.
pub fn available_memory() -> u64 {
    let free = free_under(Path::new("/")).unwrap_or(ASSUMED_FREE);
    free / 10 * TENTHS_OFFERED
}

/// Where one version of Linux's control groups keeps its accounts of memory.
struct Accounts {
    mount: &'static str,
    limit_file: &'static str,
    usage_file: &'static str,
    /// The key in `memory.stat` of the file cache that has not been used lately.
    idle_cache_key: &'static str,
}

const VERSION_1: Accounts = Accounts {
    mount: "sys/fs/cgroup/memory",
    limit_file: "memory.limit_in_bytes",
    usage_file: "memory.usage_in_bytes",
    idle_cache_key: "total_inactive_file ",
};

const VERSION_2: Accounts = Accounts {
    mount: "sys/fs/cgroup",
    limit_file: "memory.max",
    usage_file: "memory.current",
    idle_cache_key: "inactive_file ",
};

impl Accounts {
    /// The bytes that `group` has left, if it has a limit.
    fn free_in(&self, root: &Path, group: &Path) -> Option<u64> {
        let folder = root.join(self.mount).join(group);
        let limit = number_after(&folder.join(self.limit_file), "")?;
        let usage = number_after(&folder.join(self.usage_file), "")?;
        // The system gives up idle file cache on demand, so that is as good as free.
        let idle_cache = number_after(&folder.join("memory.stat"), self.idle_cache_key);
        let held = usage.saturating_sub(idle_cache.unwrap_or(0));
        Some(limit.saturating_sub(held))
    }
}

/// The least that the machine or any control group has free, by the files under `root`.
fn free_under(root: &Path) -> Option<u64> {
    let kibibytes = number_after(&root.join("proc/meminfo"), "MemAvailable:");
    let in_machine = kibibytes.map(|kibibytes| kibibytes << 10);
    let memberships = read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let in_groups = memberships
        .lines()
        .filter_map(|membership| free_in_group(root, membership));
    in_groups.chain(in_machine).min()
}

/// The least that a group or any above it has free. `membership` reads `id:controllers:/group`.
fn free_in_group(root: &Path, membership: &str) -> Option<u64> {
    let (_id, rest) = membership.split_once(':')?;
    let (controllers, group) = rest.split_once(":/")?;
    let accounts = match controllers {
        "memory" => VERSION_1,
        "" => VERSION_2,
        _ => return None,
    };
    Path::new(group)
        .ancestors()
        .filter_map(|group| accounts.free_in(root, group))
        .min()
}

/// The number after `key` on some line of a file.
fn number_after(path: &Path, key: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    text.lines().find_map(|line| {
        let first_word = line.strip_prefix(key)?.split_whitespace().next()?;
        first_word.parse().ok()
    })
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
