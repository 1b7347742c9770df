//! Finding out whether a workspace fits, before allocating it.

use std::fs::read_to_string;
use std::path::Path;

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};

/// Smaller requests are not worth a system call.
const NEGLIGIBLE_BYTES: f64 = 1e6;
/// Reading the system's limits takes about 0.1 ms, which is 1% of the time to first touch this much.
const LARGE_BYTES: f64 = 2e7;
/// Left over by each request, for messages, the allocator's padding and other small things.
const HEADROOM_BYTES: f64 = 2e6;

/// A request for memory that cannot be met.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfMemory {
    pub bytes: f64,
}

/// The size of `count` numbers or indices. Sizes are floats so that their products cannot overflow.
pub(crate) fn bytes_of(count: f64) -> f64 {
    size_of::<f64>() as f64 * count
}

/// Succeeds if `bytes` more could be both allocated and used.
pub(crate) fn ensure_fits(bytes: f64) -> Result<(), OutOfMemory> {
    if bytes <= NEGLIGIBLE_BYTES {
        return Ok(());
    }
    // A system that overcommits grants addresses it cannot back, and later kills the process.
    let backed =
        bytes <= LARGE_BYTES || usable_bytes(Path::new("/")).is_none_or(|usable| bytes <= usable);
    if backed && can_reserve(bytes + HEADROOM_BYTES) { Ok(()) } else { Err(OutOfMemory { bytes }) }
}

/// Reserves addresses without touching them, and gives them back.
pub(super) fn can_reserve(bytes: f64) -> bool {
    let mut probe = Vec::<u8>::new();
    let granted = probe.try_reserve_exact(bytes as usize).is_ok();
    // Without this the optimiser may drop the allocation and assume that it succeeds.
    std::hint::black_box(&mut probe);
    granted
}

/// Available memory and swap, capped by what the process's control groups leave. Known on Linux
/// only. `root` is the root of the file system.
fn usable_bytes(root: &Path) -> Option<f64> {
    let table = read_to_string(root.join("proc/meminfo")).ok()?;
    let kibibytes = entry(&table, "MemAvailable:")? + entry(&table, "SwapFree:").unwrap_or(0.0);
    let memberships = read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    // Each line is "number:controllers:path". A limit may stand on any group above the process's.
    let rooms = memberships.lines().filter_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let files = CONTROL_GROUPS.iter().find(|files| {
            controllers.split(',').any(|controller| controller == files.controller)
        })?;
        let mount = root.join("sys/fs/cgroup").join(files.controller);
        let groups = Path::new(path.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| files.room(&mount.join(group))).reduce(f64::min)
    });
    Some(rooms.fold(1024.0 * kibibytes, f64::min))
}

/// What one version of Linux's control groups calls its accounts of memory.
struct ControlGroup {
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The entries of `memory.stat` that count file cache, which the kernel gives up on demand.
    cache: [&'static str; 2],
}

/// Versions 2 and 1.
const CONTROL_GROUPS: [ControlGroup; 2] = [
    ControlGroup {
        controller: "",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["active_file", "inactive_file"],
    },
    ControlGroup {
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_active_file", "total_inactive_file"],
    },
];

impl ControlGroup {
    /// The bytes that the group in this folder may still take, or `None` if it has no limit.
    fn room(&self, folder: &Path) -> Option<f64> {
        let number = |name| read_to_string(folder.join(name)).ok()?.trim().parse::<f64>().ok();
        let limit = number(self.limit)?;
        let table = read_to_string(folder.join("memory.stat")).unwrap_or_default();
        let cache: f64 = self.cache.iter().filter_map(|name| entry(&table, name)).sum();
        Some(limit - (number(self.usage).unwrap_or(0.0) - cache).max(0.0))
    }
}

/// The number that follows `name` at the start of a line.
fn entry(table: &str, name: &str) -> Option<f64> {
    table.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        (words.next()? == name).then(|| words.next()?.parse().ok())?
    })
}

/// Temporary storage for faer's kernels. It grows to the largest request and is then reused.
#[derive(Default)]
pub(crate) struct Scratch(Option<MemBuffer>);

impl Scratch {
    pub fn stack(&mut self, request: StackReq) -> &mut MemStack {
        self.0.take_if(|buffer| !MemStack::new(buffer).can_hold(request));
        MemStack::new(self.0.get_or_insert_with(|| MemBuffer::new(request)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_petabyte_does_not_fit_and_ten_megabytes_do() {
        assert!(ensure_fits(1e15).is_err());
        assert!(ensure_fits(1e40).is_err());
        assert!(ensure_fits(1e7).is_ok());
    }

    /// The usable bytes on a system with 8,192 MB free, and these files.
    fn usable_with(name: &str, files: &[(&str, &str)]) -> Option<f64> {
        let root = std::env::temp_dir().join(format!("nonsmooth-{name}-{}", std::process::id()));
        for (path, text) in [("proc/meminfo", "MemAvailable: 8000000 kB\n")].iter().chain(files) {
            let path = root.join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let usable = usable_bytes(&root);
        std::fs::remove_dir_all(root).unwrap();
        usable
    }

    #[test]
    fn a_limit_above_the_process_counts_less_its_use_and_not_its_cache() {
        let files = [
            ("proc/self/cgroup", "0::/slurm/job/step\n"),
            ("sys/fs/cgroup/slurm/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job/memory.max", "1000\n"),
            ("sys/fs/cgroup/slurm/job/memory.current", "990\n"),
            (
                "sys/fs/cgroup/slurm/job/memory.stat",
                "file 400\ninactive_file 200\nactive_file 90\n",
            ),
            ("sys/fs/cgroup/slurm/memory.max", "5000\n"),
        ];
        assert_eq!(usable_with("nested", &files), Some(300.0));
    }

    #[test]
    fn version_1_is_read_where_a_container_mounts_its_group_at_the_top() {
        let files = [
            ("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/abc\n0::/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "1000\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "400\n"),
        ];
        assert_eq!(usable_with("container", &files), Some(600.0));
        assert_eq!(usable_with("unlimited", &files[..1]), Some(8.192e9));
    }
}
