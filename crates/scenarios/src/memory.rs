//! How much memory this process may use. Every limit on an input holds in 2 GB; with more, more
//! is kept at hand and done at once.

use std::fs::read_to_string;
use std::sync::LazyLock;

/// What is assumed where the system does not say.
const USUAL_BYTES: usize = 2 << 30;

/// The least of the machine's memory, its container's, and the cap on the address space.
pub fn usable_bytes() -> usize {
    static BYTES: LazyLock<usize> = LazyLock::new(|| {
        let known = [
            number_after("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes << 10),
            number_after("/sys/fs/cgroup/memory.max", ""),
            number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
            address_space_cap_bytes(),
        ];
        known.into_iter().flatten().min().unwrap_or(USUAL_BYTES)
    });
    *BYTES
}

/// What `ulimit -v` has set, as many batch systems do.
pub fn address_space_cap_bytes() -> Option<usize> {
    number_after("/proc/self/limits", "Max address space")
}

/// A limit that holds in 2 GB, raised in proportion where there is more.
pub fn scaled(limit_in_2_gb: usize) -> usize {
    (limit_in_2_gb as f64 * (usable_bytes() as f64 / USUAL_BYTES as f64).max(1.0)) as usize
}

fn number_after(file: &str, label: &str) -> Option<usize> {
    let text = read_to_string(file).ok()?;
    text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}
