//! Files that appear whole or not at all.

use std::io::Write as _;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{fs, io, process};

use camino::{Utf8Path, Utf8PathBuf};

/// Writes `bytes` to a new file in `scratch`, which must be on the same disk, and renames it to `path`.
pub fn write(path: &Utf8Path, scratch: &Utf8Path, bytes: &[u8]) -> io::Result<()> {
    write_with_mode(path, scratch, bytes, None)
}

/// The same, with these permissions in place of the usual ones.
pub fn write_with_mode(
    path: &Utf8Path,
    scratch: &Utf8Path,
    bytes: &[u8],
    mode: Option<fs::Permissions>,
) -> io::Result<()> {
    fs::create_dir_all(scratch)?;
    fs::create_dir_all(path.parent().unwrap_or(scratch))?;
    let (partial, mut file) = new_partial(scratch)?;
    // Some disks have no modes.
    _ = mode.map(|mode| file.set_permissions(mode));
    let written = file.write_all(bytes);
    drop(file);
    written.and_then(|()| fs::rename(&partial, path)).inspect_err(|_| _ = fs::remove_file(&partial))
}

/// Processes on two machines that share a disk can have the same id, so a name may be taken.
fn new_partial(scratch: &Utf8Path) -> io::Result<(Utf8PathBuf, fs::File)> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    loop {
        let partial = scratch.join(format!("{}-{}.partial", process::id(), COUNT.fetch_add(1, Ordering::Relaxed)));
        match fs::File::create_new(&partial) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            file => return Ok((partial, file?)),
        }
    }
}
