//! The files that steps read. Each is read once in a run, so every step and key sees the same bytes.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read as _};
use std::sync::{Arc, Mutex, PoisonError};

use camino::{Utf8Path, Utf8PathBuf};

use crate::formats::{limits::FILE_BYTES, text};
use crate::{Error, Result};

/// Where a pipeline's files are. Paths are relative to the pipeline.
pub trait Folder: Send + Sync {
    fn read(&self, path: &Utf8Path) -> io::Result<Vec<u8>>;

    /// The names in a folder.
    fn list(&self, folder: &Utf8Path) -> io::Result<Vec<String>>;
}

/// A folder on the disk.
pub struct Disk(pub Utf8PathBuf);

impl Folder for Disk {
    fn read(&self, path: &Utf8Path) -> io::Result<Vec<u8>> {
        let path = self.0.join(path);
        let metadata = fs::metadata(&path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        if metadata.len() > FILE_BYTES {
            return Err(io::Error::other(format!("it is larger than the limit of {} MB", FILE_BYTES >> 20)));
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        fs::File::open(path)?.take(FILE_BYTES).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn list(&self, folder: &Utf8Path) -> io::Result<Vec<String>> {
        let entries = fs::read_dir(self.0.join(folder).join("."))?;
        Ok(entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect())
    }
}

pub struct File {
    /// As it is spelt in its folder.
    pub path: Utf8PathBuf,
    pub bytes: Vec<u8>,
    pub hash: String,
}

impl File {
    pub fn text(&self) -> String {
        text::decode(&self.bytes)
    }
}

pub struct Files {
    folder: Box<dyn Folder>,
    seen: Mutex<BTreeMap<Utf8PathBuf, Result<Option<Arc<File>>>>>,
}

impl Files {
    pub fn new(folder: impl Folder + 'static) -> Self {
        Self { folder: Box::new(folder), seen: Mutex::default() }
    }

    /// The file at `path`, or the only one whose path differs from it in letter case alone.
    pub fn find(&self, path: &Utf8Path) -> Result<Option<Arc<File>>> {
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        seen.entry(path.to_owned()).or_insert_with(|| self.load(path)).clone()
    }

    /// The error for a file that is not there.
    pub fn missing(&self, path: &Utf8Path) -> Error {
        let error = Error::new(format!("there is no file `{path}`"));
        let mut neighbours = path.parent().and_then(|folder| self.folder.list(folder).ok()).unwrap_or_default();
        neighbours.sort();
        neighbours.truncate(200);
        error
            .suggest_close(path.file_name().unwrap_or_default(), neighbours)
            .help("paths are relative to the pipeline file")
    }

    fn load(&self, asked: &Utf8Path) -> Result<Option<Arc<File>>> {
        let absent = |error: &io::Error| matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory);
        let mut path = asked.to_owned();
        let mut read = self.folder.read(&path);
        if read.as_ref().is_err_and(absent) {
            path = self.respell(asked)?;
            read = self.folder.read(&path);
        }
        match read {
            Ok(bytes) => Ok(Some(Arc::new(File { path, hash: blake3::hash(&bytes).to_string(), bytes }))),
            Err(error) if absent(&error) => Ok(None),
            Err(error) => Err(Error::new(format!("cannot read `{path}`: {error}"))),
        }
    }

    fn respell(&self, asked: &Utf8Path) -> Result<Utf8PathBuf> {
        let mut path = Utf8PathBuf::new();
        for part in asked {
            let mut names = self.folder.list(&path).unwrap_or_default();
            names.retain(|name| name.to_lowercase() == part.to_lowercase());
            names.sort();
            match &names[..] {
                [only] => path.push(only),
                [first, second, ..] if !names.iter().any(|name| name == part) => {
                    return Err(Error::new(format!("`{asked}` could mean `{first}` or `{second}`; spell it exactly")));
                }
                _ => path.push(part),
            }
        }
        Ok(path.as_str().replace(std::path::MAIN_SEPARATOR, "/").into())
    }
}
