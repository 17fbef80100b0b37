//! Writes a run's files to the output folder. A manifest there lists what otolith wrote, and nothing
//! else is ever replaced or removed.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read as _;
use std::{fs, io};

use camino::{Utf8Component, Utf8Path, Utf8PathBuf};
use serde::{Deserialize, Serialize};

use super::key::Recipe;
use super::reading::Asked;
use super::{Files, Pipeline, Run, atomic};
use crate::error::{Faults, list_some};
use crate::{Error, Result};

/// By step.
type Manifest = BTreeMap<String, Entry>;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Entry {
    /// Empty while the files are being replaced.
    key: String,
    reads: Vec<Asked>,
    files: BTreeSet<String>,
}

/// Brings `folder` up to date with `run`, which may cover only part of `pipeline`. Returns the steps whose
/// outputs it removed because they had failed, gone or become out of date.
pub fn publish(folder: &Utf8Path, pipeline: &Pipeline, run: &Run, files: &Files) -> Result<Vec<String>> {
    if run.finished().next().is_none() && !folder.exists() {
        return Ok(Vec::new());
    }
    let out = OutputFolder::open(folder)?;
    let old = out.manifest();
    let new = next_manifest(&old, pipeline, run, files);
    let changed = out.changed_files(run, &old)?;

    // If the run is cut short from here on, the manifest owns both the old files and the new.
    let mut both = old.clone();
    for (step, entry) in new.iter().filter(|(step, entry)| old.get(*step) != Some(entry)) {
        let owned = both.entry(step.clone()).or_default();
        owned.key.clear();
        owned.files.extend(entry.files.iter().cloned());
    }
    if both != old {
        out.save(&both)?;
    }
    let mut faults = Faults::default();
    for (step, entry) in &old {
        let kept = |file: &&String| new.get(step).is_some_and(|entry| entry.files.contains(*file));
        entry
            .files
            .iter()
            .filter(|file| !kept(file))
            .for_each(|file| _ = faults.keep(out.remove(&Utf8Path::new(step).join(file))));
    }
    faults.finish()?;
    out.replace(&changed)?;
    if new != old {
        out.save(&new)?;
    }
    // Whether a run had anything to write must leave no trace.
    _ = fs::remove_dir(out.records.join("partial"));
    Ok(old.into_keys().filter(|step| !new.contains_key(step)).collect())
}

/// The finished steps, and those outside the run whose outputs still hold.
fn next_manifest(old: &Manifest, pipeline: &Pipeline, run: &Run, files: &Files) -> Manifest {
    let mut new = Manifest::new();
    for node in pipeline.steps.values() {
        let entry = match run.0.get(&node.name) {
            Some(status) => status.finished().map(|step| Entry {
                key: step.key.clone(),
                reads: step.output.paths_asked(),
                files: step.output.files.keys().cloned().collect(),
            }),
            None => old.get(&node.name).cloned().filter(|entry| {
                let keys =
                    node.inputs.iter().map(|input| new.get(input).map(|entry| entry.key.clone()).unwrap_or_default());
                Recipe::new(pipeline, node, keys).key(&entry.reads, files) == entry.key
            }),
        };
        new.extend(entry.map(|entry| (node.name.clone(), entry)));
    }
    new
}

/// The output folder, locked against other runs.
struct OutputFolder<'a> {
    folder: &'a Utf8Path,
    records: Utf8PathBuf,
    _lock: fs::File,
}

fn cannot(verb: &str, path: &Utf8Path, error: io::Error) -> Error {
    Error::new(format!("cannot {verb} `{path}`: {error}"))
}

/// Whether a file has these bytes. Reading it through one small buffer spares a cached run most of its page faults.
fn holds(path: &Utf8Path, bytes: &[u8], buffer: &mut [u8]) -> io::Result<bool> {
    let mut file = fs::File::open(path)?;
    if file.metadata()?.len() != bytes.len() as u64 {
        return Ok(false);
    }
    for chunk in bytes.chunks(buffer.len()) {
        file.read_exact(&mut buffer[..chunk.len()])?;
        if buffer[..chunk.len()] != *chunk {
            return Ok(false);
        }
    }
    Ok(true)
}

fn stays_inside(path: &Utf8Path) -> bool {
    path.components().all(|part| matches!(part, Utf8Component::Normal(_)))
}

impl<'a> OutputFolder<'a> {
    fn open(folder: &'a Utf8Path) -> Result<Self> {
        let records = folder.join(".written");
        let lock = fs::create_dir_all(&records).and_then(|()| fs::File::create(records.join("lock")));
        let lock = lock.map_err(|error| cannot("write to", folder, error))?;
        // Some network drives have no locks. Files still appear whole there.
        _ = lock.lock();
        _ = fs::remove_dir_all(records.join("partial"));
        Ok(Self { folder, records, _lock: lock })
    }

    fn manifest(&self) -> Manifest {
        let bytes = fs::read(self.records.join("manifest.json")).unwrap_or_default();
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    fn save(&self, manifest: &Manifest) -> Result<()> {
        self.write(&self.records.join("manifest.json"), &serde_json::to_vec_pretty(manifest).unwrap_or_default())
    }

    fn write(&self, path: &Utf8Path, bytes: &[u8]) -> Result<()> {
        atomic::write(path, &self.records.join("partial"), bytes).map_err(|error| cannot("write", path, error))
    }

    /// The files whose bytes are not there yet. Refuses if one would replace somebody else's.
    fn changed_files<'r>(&self, run: &'r Run, old: &Manifest) -> Result<Vec<(Utf8PathBuf, &'r [u8])>> {
        let (mut changed, mut foreign, mut buffer) = (Vec::new(), Vec::new(), vec![0; 1 << 16]);
        for step in run.finished() {
            for (name, bytes) in &step.output.files {
                if !stays_inside(Utf8Path::new(name)) {
                    return Err(Error::new(format!("`{}` may not write `{name}`, outside its folder", step.name)));
                }
                let path = self.folder.join(&step.name).join(name);
                if holds(&path, bytes, &mut buffer).unwrap_or(false) {
                    continue;
                }
                if path.symlink_metadata().is_ok()
                    && !old.get(&step.name).is_some_and(|entry| entry.files.contains(name))
                {
                    foreign.push(path.clone());
                }
                changed.push((path, &bytes[..]));
            }
        }
        if foreign.is_empty() {
            return Ok(changed);
        }
        Err(Error::new(format!("the outputs would replace files that otolith did not write: {}", list_some(foreign)))
            .help("move them away, or choose another folder with `--out`"))
    }

    /// Writes every file aside before it moves any, so that a full disk leaves no mixture of two runs.
    fn replace(&self, changed: &[(Utf8PathBuf, &[u8])]) -> Result<()> {
        let scratch = self.records.join("partial");
        let aside = |position: usize| scratch.join(position.to_string());
        let write = |(position, (path, bytes)): (usize, &(Utf8PathBuf, &[u8]))| {
            let folders =
                fs::create_dir_all(&scratch).and_then(|()| fs::create_dir_all(path.parent().unwrap_or(self.folder)));
            folders.and_then(|()| fs::write(aside(position), bytes)).map_err(|error| cannot("write", path, error))
        };
        changed.iter().enumerate().try_for_each(write).inspect_err(|_| _ = fs::remove_dir_all(&scratch))?;
        let rename = |(position, (path, _)): (usize, &(Utf8PathBuf, _))| {
            fs::rename(aside(position), path).map_err(|error| cannot("write", path, error))
        };
        changed.iter().enumerate().try_for_each(rename)
    }

    /// Removes a file, and the folders that this leaves empty.
    fn remove(&self, file: &Utf8Path) -> Result<()> {
        if !stays_inside(file) {
            return Ok(());
        }
        let path = self.folder.join(file);
        match fs::remove_file(&path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(cannot("remove", &path, error)),
            _ => {}
        }
        let folders = file.ancestors().skip(1).filter(|folder| !folder.as_str().is_empty());
        folders.for_each(|folder| _ = fs::remove_dir(self.folder.join(folder)));
        Ok(())
    }
}
