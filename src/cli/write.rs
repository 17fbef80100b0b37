//! The files that commands other than `run` write. Each appears whole or not at all.

use std::{fs, io};

use camino::{Utf8Path, Utf8PathBuf};

use crate::pipeline::atomic;
use crate::{Error, Result};

fn cannot(path: &Utf8Path, error: &io::Error) -> Error {
    Error::new(format!("cannot write `{path}`: {error}"))
}

/// Writes a file in place of any that is there, which keeps its mode. If that is a link, its target is written.
pub fn replace(path: &Utf8Path, bytes: &[u8]) -> Result<()> {
    let target = path.canonicalize_utf8().unwrap_or_else(|_| path.to_owned());
    let mode = target.metadata().ok().map(|metadata| metadata.permissions());
    atomic::write_with_mode(&target, target.parent().unwrap_or(&target), bytes, mode)
        .map_err(|error| cannot(path, &error))
}

/// Whether something other than a file with these bytes is at `path`.
pub fn is_taken(path: &Utf8Path, bytes: &[u8]) -> bool {
    path.symlink_metadata().is_ok() && !(path.is_file() && fs::read(path).is_ok_and(|there| there == bytes))
}

/// Writes a file that must not exist yet.
pub fn create(path: &Utf8Path, bytes: &[u8]) -> Result<()> {
    if path.symlink_metadata().is_ok() {
        return Err(Error::new(format!("`{path}` exists already, and is left as it is")));
    }
    atomic::write(path, path.parent().unwrap_or(path), bytes).map_err(|error| cannot(path, &error))
}

/// Writes those of `files` that do not exist yet. If one fails, it takes back the others, and their new folders.
pub fn create_missing(files: &[(Utf8PathBuf, String)]) -> Result<()> {
    let missing: Vec<_> = files.iter().filter(|(path, _)| path.symlink_metadata().is_err()).collect();
    let folders = missing.iter().flat_map(|(path, _)| path.ancestors().skip(1));
    let mut new_folders: Vec<&Utf8Path> = folders.filter(|folder| folder.symlink_metadata().is_err()).collect();
    new_folders.sort();
    for (done, (path, text)) in missing.iter().enumerate() {
        if let Err(error) = create(path, text.as_bytes()) {
            missing[..done].iter().for_each(|(path, _)| _ = fs::remove_file(path));
            new_folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
            return Err(error);
        }
    }
    Ok(())
}
