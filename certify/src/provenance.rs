//! What a run needs to be repeated, and recognised.

/// The version that made a result.
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The processor, the number of cores and the system.
pub(crate) fn machine() -> String {
    let listing = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = listing.lines().find(|line| line.starts_with("model name")).and_then(|line| line.split_once(':'));
    let model = model.map(|(_, name)| format!("{}, ", name.trim())).unwrap_or_default();
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let build = if cfg!(debug_assertions) { ", debug build" } else { "" };
    format!("{model}{cores} cores, {} {}{build}", std::env::consts::OS, std::env::consts::ARCH)
}

/// FNV-1a, which unlike the standard hasher is the same in every build. It tells mistakes apart, not forgeries.
pub(crate) fn digest(bytes: impl AsRef<[u8]>) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    bytes.as_ref().iter().fold(0xcbf2_9ce4_8422_2325, step)
}
