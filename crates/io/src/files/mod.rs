//! The files that steps read. Each is read once in a run, so every step and key sees the same bytes.

mod revision;

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read as _};
use std::sync::{Arc, Mutex, PoisonError};

use camino::{Utf8Path, Utf8PathBuf};

pub use revision::{Revision, split_revision};

use crate::formats::{limits::FILE_BYTES, text};
use crate::{Error, Result};

/// Where a pipeline's files are. Paths are relative to the pipeline.
pub trait Folder: Send + Sync {
    fn read(&self, path: &Utf8Path) -> io::Result<Vec<u8>>;

    /// The names in a folder.
    fn list(&self, folder: &Utf8Path) -> io::Result<Vec<String>>;

    /// Whether a symbolic link takes `path` out of `folder`.
    fn leaves(&self, _folder: &Utf8Path, _path: &Utf8Path) -> bool {
        false
    }

    /// This folder as it was in a git revision.
    fn revision(&self, name: &str) -> Result<Revision> {
        Err(Error::new(format!("the revision `{name}` can be read only by a pipeline on the disk")))
    }

    /// Where the folder is, for messages, if it is not on the disk.
    fn whereabouts(&self) -> Option<String> {
        None
    }
}

/// Where a reader gets its files.
pub trait Finder {
    /// A file that need not exist.
    fn find(&self, path: &Utf8Path) -> Result<Option<Arc<File>>>;

    /// A file that must.
    fn read(&self, path: &Utf8Path) -> Result<Arc<File>>;

    /// The names in a folder, sorted.
    fn list(&self, folder: &Utf8Path) -> Vec<String>;
}

impl Finder for Files {
    fn find(&self, path: &Utf8Path) -> Result<Option<Arc<File>>> {
        Files::find(self, path.as_str().replace('\\', "/").as_ref())
    }

    fn read(&self, path: &Utf8Path) -> Result<Arc<File>> {
        Finder::find(self, path)?.ok_or_else(|| self.missing(path))
    }

    fn list(&self, folder: &Utf8Path) -> Vec<String> {
        Files::list(self, folder.as_str().replace('\\', "/").as_ref())
    }
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than the limit of {} MB", FILE_BYTES >> 20))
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
            return Err(too_large());
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        fs::File::open(path)?.take(FILE_BYTES).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn list(&self, folder: &Utf8Path) -> io::Result<Vec<String>> {
        let entries = fs::read_dir(self.0.join(folder).join("."))?;
        Ok(entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect())
    }

    fn leaves(&self, folder: &Utf8Path, path: &Utf8Path) -> bool {
        let real = |path: &Utf8Path| fs::canonicalize(Utf8Path::new(".").join(&self.0).join(path));
        real(path).is_ok_and(|path| !real(folder).is_ok_and(|folder| path.starts_with(folder)))
    }

    fn revision(&self, name: &str) -> Result<Revision> {
        Revision::open(&self.0, name)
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

    /// The BLAKE3 hash of the file, with LF for CRLF unless it holds a zero byte. That is how git tells text from binary,
    /// so every checkout of a file has the same hash. Lock files hold it, so it can never change.
    pub fn portable_hash(&self) -> String {
        if self.bytes.contains(&0) {
            return self.hash.clone();
        }
        let mut hasher = blake3::Hasher::new();
        for line in self.bytes.split_inclusive(|&byte| byte == b'\n') {
            match line.strip_suffix(b"\n") {
                Some(text) => {
                    let length = text.iter().rposition(|&byte| byte != b'\r').map_or(0, |last| last + 1);
                    hasher.update(&text[..length]).update(b"\n")
                }
                None => hasher.update(line),
            };
        }
        hasher.finalize().to_string()
    }
}

type Remembered<K, V> = Arc<Mutex<BTreeMap<K, Result<V>>>>;

/// A clone shares what has been read.
#[derive(Clone)]
pub struct Files {
    folder: Arc<dyn Folder>,
    seen: Remembered<Utf8PathBuf, Option<Arc<File>>>,
    revisions: Remembered<String, Revision>,
}

impl Files {
    pub fn new(folder: impl Folder + 'static) -> Self {
        Self { folder: Arc::new(folder), seen: Arc::default(), revisions: Arc::default() }
    }

    /// The file at `path`, or the only one whose path differs from it in letter case alone.
    pub fn find(&self, path: &Utf8Path) -> Result<Option<Arc<File>>> {
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        seen.entry(path.to_owned()).or_insert_with(|| self.load(path)).clone()
    }

    /// The files that have been read so far.
    pub fn paths_read(&self) -> Vec<Utf8PathBuf> {
        let seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        seen.values().flatten().flatten().map(|file| file.path.clone()).collect()
    }

    pub fn revision(&self, name: &str) -> Result<Revision> {
        let mut revisions = self.revisions.lock().unwrap_or_else(PoisonError::into_inner);
        revisions.entry(name.to_owned()).or_insert_with(|| self.folder.revision(name)).clone()
    }

    /// The names in a folder, sorted. There are none in one that cannot be read.
    pub fn list(&self, folder: &Utf8Path) -> Vec<String> {
        let mut names = self.folder.list(folder).unwrap_or_default();
        names.sort();
        names
    }

    pub fn leaves(&self, folder: &Utf8Path, path: &Utf8Path) -> bool {
        self.folder.leaves(folder, path)
    }

    /// The error for a file that is not there.
    pub fn missing(&self, path: &Utf8Path) -> Error {
        let error = match self.folder.whereabouts() {
            Some(place) => Error::new(format!("there is no file `{path}` {place}")).help("was it committed?"),
            None => Error::new(format!("there is no file `{path}`")),
        };
        let mut neighbours = path.parent().map(|folder| self.list(folder)).unwrap_or_default();
        neighbours.truncate(200);
        error
            .suggest_close(path.file_name().unwrap_or_default(), neighbours)
            .help("paths are relative to the pipeline file")
    }

    fn load(&self, asked: &Utf8Path) -> Result<Option<Arc<File>>> {
        let absent = |error: &io::Error| matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory);
        // Even a disk that is blind to letter case is asked for the spelling, so that locks and reports are the same on all.
        let path = Some(self.respell(asked)?).filter(|spelt| spelt != asked).unwrap_or_else(|| asked.to_owned());
        match self.folder.read(&path) {
            Ok(bytes) => Ok(Some(Arc::new(File { path, hash: blake3::hash(&bytes).to_string(), bytes }))),
            Err(error) if absent(&error) => Ok(None),
            Err(error) => Err(Error::new(format!("cannot read `{path}`: {error}"))),
        }
    }

    fn respell(&self, asked: &Utf8Path) -> Result<Utf8PathBuf> {
        let mut path = Utf8PathBuf::new();
        for part in asked {
            let mut names = self.list(&path);
            names.retain(|name| name.to_lowercase() == part.to_lowercase());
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Like a disk of Windows or macOS, with the one file `Data/Cod.dat`.
    struct BlindToCase;

    impl Folder for BlindToCase {
        fn read(&self, path: &Utf8Path) -> io::Result<Vec<u8>> {
            path.as_str().eq_ignore_ascii_case("data/cod.dat").then(Vec::new).ok_or(io::ErrorKind::NotFound.into())
        }

        fn list(&self, folder: &Utf8Path) -> io::Result<Vec<String>> {
            Ok(vec![if folder == "" { "Data" } else { "Cod.dat" }.to_owned()])
        }
    }

    #[test]
    fn a_file_has_its_own_spelling_on_any_disk() {
        let file = Files::new(BlindToCase).find("data/COD.DAT".into()).unwrap().unwrap();
        assert_eq!(file.path.as_str(), "Data/Cod.dat");
    }
}
