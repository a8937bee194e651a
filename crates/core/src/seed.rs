//! Seeds and fingerprints that are the same on every machine and in every release.

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// A seed for one purpose, independent of those derived from `parent` for others.
#[inline]
pub fn derive(parent: u64, purpose: &str) -> u64 {
    xxh3_64_with_seed(purpose.as_bytes(), parent)
}

/// A hash of `bytes` that may be stored.
pub fn fingerprint(bytes: &[u8]) -> u64 {
    xxh3_64_with_seed(bytes, 0)
}
