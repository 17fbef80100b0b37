//! Finds the file behind each table: the pipeline's own choice, or else the index's or the folder's.

use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};

use super::Load;
use crate::formats::lowestoft::{Index, IndexEntry, Tuning};
use crate::pipeline::{Context, File};
use crate::{Error, Result};

/// A table's key, its place in an index file, and its name in a SAM folder.
#[derive(Clone, Copy)]
pub struct Role(pub &'static str, pub usize, pub Option<&'static str>);

pub struct Sources<'a> {
    context: &'a Context<'a>,
    index: Option<(Arc<File>, Index)>,
    folder: Option<Utf8PathBuf>,
}

impl<'a> Sources<'a> {
    pub fn open(load: &Load, context: &'a Context<'a>) -> Result<Self> {
        if load.index.is_some() && load.folder.is_some() {
            return Err(Error::setting("folder", "give `index` or `folder`, not both"));
        }
        let read_index = |path: &String| {
            let file = context.read(path).map_err(|error| error.in_keys(["index"]))?;
            let index = Index::parse(&file.text()).map_err(|error| error.in_file(&file.path))?;
            Ok::<_, Error>((file, index))
        };
        Ok(Self {
            context,
            index: load.index.as_ref().map(read_index).transpose()?,
            folder: load.folder.as_ref().map(Into::into),
        })
    }

    pub fn file(&self, Role(key, place, sam_name): Role, own: Option<&String>) -> Result<Option<Arc<File>>> {
        if let Some(path) = own {
            return self.context.read(path).map(Some).map_err(|error| error.in_keys([key]));
        }
        match (&self.index, &self.folder, sam_name) {
            (Some((file, index)), ..) => index.place(place).map(|entry| self.listed(file, entry)).transpose(),
            (_, Some(folder), Some(name)) => self.context.find(folder.join(name)),
            _ => Ok(None),
        }
    }

    /// The tuning file. Places from the ninth on are optional, so a fault in one goes to `unusable`.
    pub fn tuning(&self, own: Option<&String>, unusable: &mut Vec<Error>) -> Result<Option<Tuning>> {
        let parse = |file: &File| {
            let mut tuning = Tuning::parse(&file.text()).map_err(|error| error.in_file(&file.path))?;
            tuning.warnings.iter_mut().for_each(|warning| warning.insert_str(0, &format!("{}: ", file.path)));
            Ok(tuning)
        };
        let Some((index_file, index)) = self.index.as_ref().filter(|_| own.is_none()) else {
            return self.file(Role("tuning", 11, Some("survey.dat")), own)?.map(|file| parse(&file)).transpose();
        };
        let mut found = None;
        for entry in index.places.iter().skip(8).flatten() {
            match self.listed(index_file, entry) {
                Ok(file) if found.is_none() && Tuning::recognises(&file.text()) => {
                    found = parse(&file).map_err(|error| unusable.push(error)).ok()
                }
                Ok(_) => {}
                Err(error) => unusable.push(error),
            }
        }
        Ok(found)
    }

    /// A file that the index names: by its path from the index, or else beside the index.
    fn listed(&self, index: &File, entry: &IndexEntry) -> Result<Arc<File>> {
        let folder = index.path.parent().unwrap_or(Utf8Path::new(""));
        let is_relative = !entry.path.starts_with('/') && !entry.path.contains(':');
        let by_path = if is_relative { self.context.find(folder.join(&entry.path)) } else { Ok(None) };
        let found = by_path.and_then(|file| file.map_or_else(|| self.context.read(folder.join(entry.file_name())), Ok));
        found.map_err(|error| {
            error.in_file(&index.path).at_line(entry.line, index.text().lines().nth(entry.line - 1).unwrap_or_default())
        })
    }
}
