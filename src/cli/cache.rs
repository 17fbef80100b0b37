use std::collections::BTreeSet;

use camino::{Utf8Path, Utf8PathBuf};

use super::terminal::{self, say};
use crate::catalogue::CATALOGUE;
use crate::cycle::Side;
use crate::pipeline::{self, Disk, Entry, Files};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Cache {
    /// Pipelines, or folders of them. All the pipelines in a folder share its cache
    #[arg(default_value = ".")]
    pipelines: Vec<Utf8PathBuf>,
    /// Where finished steps are kept [default: .otolith beside the pipelines]
    #[arg(long, value_name = "DIR")]
    cache_dir: Option<Utf8PathBuf>,
    /// Remove the entries that none of those pipelines would use as it now stands
    #[arg(long)]
    prune: bool,
    /// Remove every entry
    #[arg(long, conflicts_with = "prune")]
    clear: bool,
}

impl Cache {
    pub fn execute(self) -> Result<()> {
        let folders = self.pipelines.iter().map(|path| folder_of(path)).collect::<Result<BTreeSet<&Utf8Path>>>()?;
        match &self.cache_dir {
            Some(cache) => self.tend(cache, folders),
            None => folders.into_iter().try_for_each(|folder| self.tend(&folder.join(super::CACHE_FOLDER), [folder])),
        }
    }

    fn tend<'a>(&self, cache: &Utf8Path, folders: impl IntoIterator<Item = &'a Utf8Path>) -> Result<()> {
        let entries = pipeline::Cache::entries(cache)?;
        let mut wanted = BTreeSet::new();
        for path in self.pipelines_in(folders).into_iter().filter(|_| !self.clear && !entries.is_empty()) {
            match Side::on_disk(&path, &CATALOGUE) {
                Ok(side) => {
                    wanted.extend(super::cache_of(&side, Some(cache.into())).in_use(&side.pipeline, &side.files))
                }
                Err(_) => say(&format!("note: `{path}` is not a valid pipeline, so no entry counts as used by it")),
            }
        }
        let (used, unused): (Vec<Entry>, Vec<Entry>) =
            entries.into_iter().partition(|entry| wanted.contains(&entry.name));
        if self.prune || self.clear {
            unused.iter().try_for_each(|entry| entry.remove(cache))?;
            return terminal::print(&format!("{cache}: removed {}, kept {}\n", size(&unused), size(&used)));
        }
        let all = size(used.iter().chain(&unused));
        terminal::print(&format!("{cache}: {all}\n  in use  {}\n  unused  {}\n", size(&used), size(&unused)))?;
        if !unused.is_empty() {
            say("`--prune` removes the unused entries.");
        }
        Ok(())
    }

    /// The pipelines that were named, and every TOML file in their folders.
    fn pipelines_in<'a>(&self, folders: impl IntoIterator<Item = &'a Utf8Path>) -> BTreeSet<Utf8PathBuf> {
        let mut paths = BTreeSet::new();
        for folder in folders {
            let names = Files::new(Disk(folder.to_owned())).list("".into());
            paths.extend(
                names.iter().filter(|name| name.to_lowercase().ends_with(".toml")).map(|name| folder.join(name)),
            );
            paths.extend(self.pipelines.iter().filter(|path| path.is_file() && path.parent() == Some(folder)).cloned());
        }
        paths
    }
}

fn folder_of(path: &Utf8Path) -> Result<&Utf8Path> {
    match path.parent() {
        _ if path.is_dir() => Ok(path),
        Some(folder) if path.is_file() => Ok(folder),
        _ => Err(Error::new(format!("there is no pipeline or folder `{path}`"))),
    }
}

fn size<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> String {
    let (count, bytes) = entries.into_iter().fold((0, 0), |(count, bytes), entry| (count + 1, bytes + entry.bytes));
    format!("{} in {count} file(s)", indicatif::DecimalBytes(bytes))
}
