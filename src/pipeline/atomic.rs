//! Files that appear whole or not at all.

use std::sync::atomic::{AtomicU64, Ordering};
use std::{fs, io, process};

use camino::Utf8Path;

/// Writes `bytes` to a new file in `scratch`, which must be on the same disk, and renames it to `path`.
pub fn write(path: &Utf8Path, scratch: &Utf8Path, bytes: &[u8]) -> io::Result<()> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let partial = scratch.join(format!("{}-{}.partial", process::id(), COUNT.fetch_add(1, Ordering::Relaxed)));
    fs::create_dir_all(scratch)?;
    fs::create_dir_all(path.parent().unwrap_or(scratch))?;
    fs::write(&partial, bytes).and_then(|()| fs::rename(&partial, path)).inspect_err(|_| _ = fs::remove_file(&partial))
}
