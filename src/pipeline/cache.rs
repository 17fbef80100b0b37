//! Outputs stored by content. Every file starts with a checksum, and one that fails it counts as absent.
//!
//! Which files a step reads is known only once it has run. So a recipe leads to a list of paths, and the
//! recipe with those paths' contents to the output.

use std::{fs, io};

use camino::Utf8PathBuf;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::key::{Asked, Reading, Recipe, digest};
use super::{Files, Output, atomic};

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

impl Cache {
    pub fn new(folder: Utf8PathBuf, pipeline: &str) -> Self {
        Self { folder, pipeline: pipeline.to_owned() }
    }

    /// The key and output of this recipe, with the files as they are now.
    pub(super) fn find(&self, recipe: &Recipe, files: &Files) -> Option<(String, Output)> {
        let paths: Vec<Asked> = self.load(&format!("{}.paths", digest(recipe)))?;
        let key = recipe.key(&paths, files);
        self.load(&format!("{key}.output")).map(|output| (key, output))
    }

    pub(super) fn store(&self, recipe: &Recipe, key: &str, output: &Output) -> io::Result<()> {
        self.save(&format!("{key}.output"), output)?;
        self.save(&format!("{}.paths", digest(recipe)), &output.paths_asked())?;
        self.save(
            &self.last_run_name(&recipe.name),
            &LastRun { recipe: recipe.clone(), readings: output.readings.clone() },
        )
    }

    pub(super) fn last_run(&self, step: &str) -> Option<LastRun> {
        self.load(&self.last_run_name(step))
    }

    fn last_run_name(&self, step: &str) -> String {
        format!("{}.last", digest(&(&self.pipeline, step)))
    }

    fn load<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let bytes = fs::read(self.folder.join(name)).ok()?;
        let (_, body) =
            bytes.split_first_chunk().filter(|(stored, body)| checksum(name, body) == **stored).or_else(|| {
                tracing::debug!("the cache entry {name} is damaged");
                None
            })?;
        rmp_serde::from_slice(body).ok()
    }

    fn save(&self, name: &str, value: &impl Serialize) -> io::Result<()> {
        let body = rmp_serde::to_vec(value).map_err(io::Error::other)?;
        atomic::write(&self.folder.join(name), &self.folder, &[&checksum(name, &body)[..], &body].concat())
    }
}

fn checksum(name: &str, body: &[u8]) -> [u8; 32] {
    blake3::Hasher::new().update(name.as_bytes()).update(body).finalize().into()
}
