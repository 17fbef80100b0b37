//! A pipeline on the disk, with the folders that belong to it.

use camino::{Utf8Path, Utf8PathBuf};

use crate::pipeline::{Cache, Disk, Files, Pipeline};
use crate::steps::CATALOGUE;
use crate::{Error, Result};

pub struct Opened {
    pub pipeline: Pipeline,
    pub files: Files,
    pub folder: Utf8PathBuf,
}

impl Opened {
    pub fn new(path: &Utf8Path) -> Result<Self> {
        let folder = path.parent().unwrap_or(path).to_owned();
        let files = Files::new(Disk(folder.clone()));
        let name = Utf8Path::new(path.file_name().unwrap_or(path.as_str()));
        let file = files.find(name)?.ok_or_else(|| Error::new(format!("there is no pipeline file `{path}`")))?;
        let pipeline = Pipeline::parse(name, &file.text(), &CATALOGUE).map_err(|error| from_here(&folder, error))?;
        Ok(Self { pipeline, files, folder })
    }

    pub fn cache(&self, chosen: Option<Utf8PathBuf>) -> Cache {
        Cache::new(chosen.unwrap_or_else(|| self.folder.join(".otolith")), self.pipeline.document.file.as_str())
    }

    pub fn default_output(&self) -> Utf8PathBuf {
        self.folder.join("output").join(self.pipeline.document.file.file_stem().unwrap_or("pipeline"))
    }

    /// Gives the faults' files as paths from the current folder.
    pub fn explain(&self, error: Error) -> Error {
        from_here(&self.folder, error)
    }
}

fn from_here(folder: &Utf8Path, error: Error) -> Error {
    error.each(|fault| fault.file = fault.file.as_ref().map(|file| folder.join(file)))
}
