//! All that a running step can see. Whatever it looks at here is part of its cache key.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use camino::{Utf8Path, Utf8PathBuf};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::key::Reading;
use super::{File, Files, Finished, Observer};
use crate::{Error, Result};

pub struct Context<'a> {
    pub name: &'a str,
    pub inputs: &'a [Arc<Finished>],
    globals: Map<String, Value>,
    files: &'a Files,
    observer: &'a dyn Observer,
    asked: Mutex<BTreeSet<Utf8PathBuf>>,
}

impl<'a> Context<'a> {
    pub fn new(
        name: &'a str,
        inputs: &'a [Arc<Finished>],
        globals: Map<String, Value>,
        files: &'a Files,
        observer: &'a dyn Observer,
    ) -> Self {
        Self { name, inputs, globals, files, observer, asked: Mutex::default() }
    }

    pub fn input(&self) -> Result<&Finished> {
        self.inputs.first().map(Arc::as_ref).ok_or_else(|| Error::new("the key `input` is missing"))
    }

    /// A top-level key that the step's kind declares in `USES`, or its default.
    pub fn global<T: DeserializeOwned + Default>(&self, key: &str) -> T {
        self.globals.get(key).and_then(|value| T::deserialize(value).ok()).unwrap_or_default()
    }

    /// The step's own seed. Its kind must declare `seed` in `USES`.
    pub fn seed(&self) -> u64 {
        debug_assert!(self.globals.contains_key("seed"));
        let hash = blake3::hash(format!("{} {}", self.global::<u64>("seed"), self.name).as_bytes());
        hash.as_bytes()[..8].iter().fold(0, |seed, &byte| seed << 8 | u64::from(byte))
    }

    /// A file that need not exist.
    pub fn find(&self, path: impl AsRef<Utf8Path>) -> Result<Option<Arc<File>>> {
        let path = Utf8PathBuf::from(path.as_ref().as_str().replace('\\', "/"));
        self.asked.lock().unwrap_or_else(PoisonError::into_inner).insert(path.clone());
        self.files.find(&path)
    }

    pub fn read(&self, path: impl AsRef<Utf8Path>) -> Result<Arc<File>> {
        self.find(&path)?.ok_or_else(|| self.files.missing(path.as_ref()))
    }

    /// Starts a progress bar. Call the result once for each of the `total` pieces of work.
    pub fn progress(&self, total: u64) -> Box<dyn Fn() + Sync> {
        self.observer.progress(self.name, total)
    }

    pub(super) fn into_readings(self) -> Vec<Reading> {
        let asked = self.asked.into_inner().unwrap_or_else(PoisonError::into_inner);
        asked.iter().map(|path| Reading::now(path, self.files)).collect()
    }
}
