//! All that a running step can see. Whatever it looks at here is part of its cache key.

use std::collections::BTreeSet;
use std::io;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use camino::{Utf8Path, Utf8PathBuf};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use otolith_io::files::{Finder, Folder};

use super::chunks::Shelf;
use super::name::base_name;
use super::reading::{Asked, Reading};
use super::{File, Files, Finished, Pipeline, Revision, Status};
use crate::{Error, Result};

pub struct Context<'a> {
    pub name: &'a str,
    pub inputs: &'a [Arc<Finished>],
    /// Whether the pipeline marks any of this step's own settings as a guess.
    pub has_guesses: bool,
    globals: Map<String, Value>,
    pub(super) pipeline: Option<Pipeline>,
    watched: Watched,
    pub(super) observer: &'a dyn Observer,
    pub(super) shelf: Option<Shelf<'a>>,
    /// Set when the step has stopped because it computes only a part of its chunks.
    pub(super) has_done_its_share: OnceLock<()>,
}

/// A folder among the pipeline's files, which notes all that it is asked for.
#[derive(Clone)]
struct Watched {
    files: Files,
    folder: Utf8PathBuf,
    asked: Arc<Mutex<BTreeSet<Asked>>>,
}

impl Watched {
    fn note(&self, asked: Asked) {
        self.asked.lock().unwrap_or_else(PoisonError::into_inner).insert(asked);
    }

    fn find(&self, path: &Utf8Path) -> Result<Option<Arc<File>>> {
        let path = portable(&self.folder.join(path));
        self.note(Asked::File(path.clone()));
        self.files.find(&path)
    }
}

impl Folder for Watched {
    fn read(&self, path: &Utf8Path) -> io::Result<Vec<u8>> {
        let file = self.find(path).map_err(|error| io::Error::other(error.brief()))?;
        Ok(file.ok_or(io::ErrorKind::NotFound)?.bytes.clone())
    }

    fn list(&self, folder: &Utf8Path) -> io::Result<Vec<String>> {
        Ok(self.files.list(&self.folder.join(folder)))
    }
}

fn portable(path: &Utf8Path) -> Utf8PathBuf {
    path.as_str().replace('\\', "/").into()
}

impl<'a> Context<'a> {
    pub fn new(
        name: &'a str,
        inputs: &'a [Arc<Finished>],
        globals: Map<String, Value>,
        files: &'a Files,
        observer: &'a dyn Observer,
    ) -> Self {
        let watched = Watched { files: files.clone(), folder: Utf8PathBuf::new(), asked: Arc::default() };
        Self {
            name,
            inputs,
            has_guesses: false,
            globals,
            pipeline: None,
            watched,
            observer,
            shelf: None,
            has_done_its_share: OnceLock::new(),
        }
    }

    pub fn input(&self) -> Result<&Finished> {
        self.inputs.first().map(Arc::as_ref).ok_or_else(|| Error::new("the key `input` is missing"))
    }

    /// A top-level key that the step's kind declares in `USES`, or its default.
    pub fn global<T: DeserializeOwned + Default>(&self, key: &str) -> T {
        self.globals.get(key).and_then(|value| T::deserialize(value).ok()).unwrap_or_default()
    }

    /// The steps that cannot depend on this one. Its kind must declare `steps` in `USES`.
    pub fn pipeline(&self) -> Result<&Pipeline> {
        self.pipeline.as_ref().ok_or_else(|| Error::new("this step cannot see its pipeline"))
    }

    /// The step's own seed, which its varied runs share so that they differ only by their settings. Its kind must
    /// declare `seed` in `USES`.
    pub fn seed(&self) -> u64 {
        debug_assert!(self.globals.contains_key("seed"));
        let hash = blake3::hash(format!("{} {}", self.global::<u64>("seed"), base_name(self.name)).as_bytes());
        hash.as_bytes()[..8].iter().fold(0, |seed, &byte| seed << 8 | u64::from(byte))
    }

    /// A file that need not exist.
    pub fn find(&self, path: impl AsRef<Utf8Path>) -> Result<Option<Arc<File>>> {
        self.watched.find(path.as_ref())
    }

    pub fn read(&self, path: impl AsRef<Utf8Path>) -> Result<Arc<File>> {
        self.find(&path)?.ok_or_else(|| self.watched.files.missing(path.as_ref()))
    }

    /// Whether a symbolic link takes `path` out of `folder`.
    pub fn leaves(&self, folder: &Utf8Path, path: &Utf8Path) -> bool {
        let found = self.find(path).ok().flatten();
        found.is_some_and(|file| self.watched.files.leaves(&portable(folder), &file.path))
    }

    /// The files of another pipeline, which is in `folder`.
    pub fn files_in(&self, folder: &Utf8Path) -> Files {
        Files::new(Watched { folder: folder.to_owned(), ..self.watched.clone() })
    }

    /// The pipeline's folder in a git revision. The commit that the name stands for enters the cache key.
    pub fn revision(&self, name: &str) -> Result<Revision> {
        self.watched.note(Asked::Revision { name: name.to_owned() });
        self.watched.files.revision(name)
    }

    /// Starts a progress bar. Call the result once for each of the `total` pieces of work.
    pub fn progress(&self, total: u64) -> Box<dyn Fn() + Sync> {
        self.observer.progress(self.name, total)
    }

    pub(super) fn readings(&self) -> Vec<Reading> {
        let asked = self.watched.asked.lock().unwrap_or_else(PoisonError::into_inner);
        asked.iter().map(|asked| Reading::now(asked, &self.watched.files)).collect()
    }
}

impl Finder for Context<'_> {
    fn find(&self, path: &Utf8Path) -> Result<Option<Arc<File>>> {
        Context::find(self, path)
    }

    fn read(&self, path: &Utf8Path) -> Result<Arc<File>> {
        Context::read(self, path)
    }

    fn list(&self, folder: &Utf8Path) -> Vec<String> {
        let folder = portable(folder);
        self.watched.note(Asked::Folder { folder: folder.clone() });
        self.watched.files.list(&folder)
    }
}

/// Hears of a run as it goes, from any thread. `()` ignores it.
pub trait Observer: Sync {
    fn ended(&self, _step: &str, _status: &Status, _took: Duration) {}

    /// Something that is worth saying, but has no bearing on the results.
    fn note(&self, _message: &str) {}

    fn progress(&self, _step: &str, _total: u64) -> Box<dyn Fn() + Sync> {
        Box::new(|| ())
    }
}

impl Observer for () {}
