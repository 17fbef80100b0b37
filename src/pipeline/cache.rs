//! Outputs stored by content. Every file starts with a checksum, and one that fails it counts as absent.
//!
//! Which files a step reads is known only once it has run. So a recipe leads to a list of paths, and the
//! recipe with those paths' contents to the output.

use std::collections::{BTreeMap, BTreeSet};
use std::{fs, io};

use camino::{Utf8Path, Utf8PathBuf};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::key::Recipe;
use super::reading::{Asked, Reading};
use super::value::digest;
use super::{Files, Output, Pipeline, record};
use crate::{Error, Result};

pub struct Cache {
    folder: Utf8PathBuf,
    /// The pipeline's file name, since several may share a cache.
    pipeline: String,
}

/// How a step was last computed, from which `plan` says what has changed.
#[derive(Serialize, Deserialize)]
pub struct LastRun {
    pub recipe: Recipe,
    pub readings: Vec<Reading>,
}

/// A file in a cache.
pub struct Entry {
    pub name: String,
    pub bytes: u64,
}

impl Entry {
    /// Safe while a run uses the cache, since an entry that is gone is recomputed.
    pub fn remove(&self, folder: &Utf8Path) -> Result<()> {
        let path = folder.join(&self.name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(Error::new(format!("cannot remove `{path}`: {error}")))
            }
            _ => Ok(()),
        }
    }
}

fn is_entry(name: &str) -> bool {
    let is_key = |key: &str| key.len() == 40 && key.bytes().all(|byte| byte.is_ascii_hexdigit());
    match name.split_once('.') {
        Some((key, "output" | "paths" | "last")) => is_key(key),
        Some((count, "partial")) => {
            count.split_once('-').is_some_and(|(a, b)| a.parse::<u32>().is_ok() && b.parse::<u64>().is_ok())
        }
        Some((key, rest)) => is_key(key) && rest.ends_with(".chunk"),
        None => false,
    }
}

fn chunk_name(stem: &str, chunk: usize) -> String {
    format!("{stem}-{chunk}.chunk")
}

impl Cache {
    pub fn new(folder: Utf8PathBuf, pipeline: &str) -> Self {
        Self { folder, pipeline: pipeline.to_owned() }
    }

    /// The key and output of this recipe, with the files as they are now.
    pub(super) fn find(&self, recipe: &Recipe, files: &Files) -> Option<(String, Output)> {
        let paths: Vec<Asked> = self.load(&format!("{}.paths", digest(recipe)))?;
        let key = recipe.key(&paths, files);
        self.load_output(&format!("{key}.output")).map(|output| (key, output))
    }

    pub(super) fn store(&self, recipe: &Recipe, key: &str, output: &Output) -> io::Result<()> {
        self.save_output(&format!("{key}.output"), output.clone())?;
        self.save(&format!("{}.paths", digest(recipe)), &output.paths_asked())?;
        self.save(
            &self.last_run_name(&recipe.name),
            &LastRun { recipe: recipe.clone(), readings: output.readings.clone() },
        )
    }

    pub(super) fn has_chunk(&self, stem: &str, chunk: usize) -> bool {
        self.folder.join(chunk_name(stem, chunk)).is_file()
    }

    pub(super) fn load_chunk(&self, stem: &str, chunk: usize) -> Option<Vec<u8>> {
        record::read(&self.folder, &chunk_name(stem, chunk)).map(|(head, _)| head)
    }

    pub(super) fn save_chunk(&self, stem: &str, chunk: usize, bytes: &[u8]) -> io::Result<()> {
        record::write(&self.folder, &chunk_name(stem, chunk), bytes, &[])
    }

    /// The names of the entries that a run of the pipeline would read.
    pub fn in_use(&self, pipeline: &Pipeline, files: &Files) -> BTreeSet<String> {
        let (mut keys, mut names) = (BTreeMap::<&str, String>::new(), BTreeSet::new());
        let mut unfinished = BTreeSet::new();
        for node in pipeline.steps.values() {
            let input_keys = node.inputs.iter().map(|input| keys.get(&**input).cloned().unwrap_or_default());
            let recipe = Recipe::new(pipeline, node, input_keys);
            names.insert(self.last_run_name(&node.name));
            if let Some((key, _)) = self.find(&recipe, files) {
                names.extend([format!("{}.paths", digest(&recipe)), format!("{key}.output")]);
                keys.insert(&node.name, key);
            } else {
                unfinished.insert(recipe.work_key());
            }
        }
        let entries = Self::entries(&self.folder).unwrap_or_default().into_iter().map(|entry| entry.name);
        let is_awaited = |name: &String| name.split_once('.').is_some_and(|(key, _)| unfinished.contains(key));
        names.extend(entries.filter(|name| name.ends_with(".chunk")).filter(is_awaited));
        names
    }

    /// The files in a folder that are named as a cache names its own.
    pub fn entries(folder: &Utf8Path) -> Result<Vec<Entry>> {
        let listing = match folder.read_dir_utf8() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            listing => listing.map_err(|error| Error::new(format!("cannot read `{folder}`: {error}")))?,
        };
        let entry = |entry: camino::Utf8DirEntry| {
            let bytes = entry.metadata().ok().filter(fs::Metadata::is_file)?.len();
            is_entry(entry.file_name()).then(|| Entry { name: entry.file_name().to_owned(), bytes })
        };
        Ok(listing.flatten().filter_map(entry).collect())
    }

    pub(super) fn last_run(&self, step: &str) -> Option<LastRun> {
        self.load(&self.last_run_name(step))
    }

    fn last_run_name(&self, step: &str) -> String {
        format!("{}.last", digest(&(&self.pipeline, step)))
    }

    fn load<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let (head, _) = record::read(&self.folder, name)?;
        postcard::from_bytes(&head).ok()
    }

    fn save(&self, name: &str, value: &impl Serialize) -> io::Result<()> {
        record::write(&self.folder, name, &encode(value)?, &[])
    }

    /// An output's files and products are stored apart from the rest, so that each is read straight into its place.
    fn load_output(&self, name: &str) -> Option<Output> {
        let (head, parts) = record::read(&self.folder, name)?;
        let mut output: Output = postcard::from_bytes(&head).ok()?;
        output.contents_mut().zip(parts).for_each(|(place, part)| *place = part);
        Some(output)
    }

    fn save_output(&self, name: &str, mut output: Output) -> io::Result<()> {
        let parts: Vec<Vec<u8>> = output.contents_mut().map(std::mem::take).collect();
        record::write(&self.folder, name, &encode(&output)?, &parts)
    }
}

fn encode(value: &impl Serialize) -> io::Result<Vec<u8>> {
    postcard::to_allocvec(value).map_err(|error| io::Error::other(error.to_string()))
}
