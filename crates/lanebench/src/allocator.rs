//! Keeping the system's allocator within a cap on the address space.

/// glibc reserves 64 MB of address space for each thread's own heap, which under `ulimit -v`
/// leaves a run with many threads nothing to work in. Threads then share a few heaps.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "std has no way to say this")]
pub(crate) fn fit_address_space() {
    use std::ffi::c_int;

    const M_ARENA_MAX: c_int = -8;
    const CAP_BYTES_PER_HEAP: usize = 600 << 20;
    // SAFETY: this is glibc's signature, and the function takes any two numbers.
    unsafe extern "C" {
        safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
    }
    if let Some(cap_bytes) = lanebench_scenarios::memory::address_space_cap_bytes() {
        mallopt(M_ARENA_MAX, (cap_bytes / CAP_BYTES_PER_HEAP).clamp(1, 1024) as c_int);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn fit_address_space() {}
