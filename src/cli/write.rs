//! The single files that commands write.

use std::fs;
use std::io::{self, Write};

use camino::Utf8Path;

use crate::pipeline::atomic;
use crate::{Error, Result};

fn cannot(path: &Utf8Path, error: &io::Error) -> Error {
    Error::new(format!("cannot write `{path}`: {error}"))
}

/// Writes a file whole or not at all, in place of any that is there.
pub fn replace(path: &Utf8Path, bytes: &[u8]) -> Result<()> {
    atomic::write(path, path.parent().unwrap_or(path), bytes).map_err(|error| cannot(path, &error))
}

/// Writes a file that must not exist yet.
pub fn create(path: &Utf8Path, bytes: &[u8]) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path)).map_err(|error| cannot(path, &error))?;
    let mut file = fs::File::create_new(path).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => Error::new(format!("`{path}` exists already, and is left as it is")),
        _ => cannot(path, &error),
    })?;
    file.write_all(bytes).inspect_err(|_| _ = fs::remove_file(path)).map_err(|error| cannot(path, &error))
}
