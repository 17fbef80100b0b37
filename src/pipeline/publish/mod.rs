//! Writes a run's files to the output folder. A manifest there says what otolith wrote. A file is lost only if it is
//! listed there, has not changed since, and was not read by this run.

mod folder;
mod manifest;

use std::collections::BTreeSet;
use std::io::Read as _;
use std::path::PathBuf;
use std::{fs, io};

use camino::{Utf8Path, Utf8PathBuf};

pub use self::folder::link_refused;
use self::folder::{Changes, OutputFolder, is_there, refuse_links, stays_inside};
use self::manifest::Manifest;
use super::{Files, Pipeline, Run};
use crate::error::list_some;
use crate::{Error, Result};

/// Brings `folder` up to date with `run`, which may cover only part of `pipeline`. `files` are those of the folder
/// `project`. Returns what the user should know of it.
pub fn publish(
    folder: &Utf8Path,
    pipeline: &Pipeline,
    run: &Run,
    files: &Files,
    project: &Utf8Path,
) -> Result<Vec<String>> {
    if run.finished().next().is_none() && !folder.exists() {
        return Ok(Vec::new());
    }
    let out = OutputFolder::open(folder)?;
    let found = out.manifest();
    let (is_damaged, old) = (found.is_none(), found.unwrap_or_default());
    let new = old.after(pipeline, run, files);
    let read = files.paths_read().iter().filter_map(|path| project.join(path).canonicalize().ok()).collect();
    let mut plan = Plan { out: &out, old: &old, is_damaged, read, changes: Changes::default(), notes: Vec::new() };
    let outdated = plan.outdated_files(&new);
    let replaced = plan.new_files(run, &outdated)?;
    plan.make_way(outdated.into_iter().chain(replaced))?;

    // A damaged manifest stays until the end, so that a run that is cut short is followed by the same care.
    let both = old.on_the_way_to(&new);
    let mut done = if both != old && !is_damaged { out.save(&both) } else { Ok(()) };
    done = done.and_then(|()| out.apply(&plan.changes));
    done = done.and_then(|()| if new != old || is_damaged { out.save(&new) } else { Ok(()) });
    out.clear_scratch();
    done.map(|()| plan.notes)
}

/// A file in the output folder.
struct Place<'a> {
    step: &'a str,
    name: &'a str,
}

impl Place<'_> {
    fn path(&self) -> Utf8PathBuf {
        Utf8Path::new(self.step).join(self.name)
    }

    fn folder(&self) -> Utf8PathBuf {
        self.path().parent().map(Utf8Path::to_owned).unwrap_or_default()
    }
}

struct Plan<'a> {
    out: &'a OutputFolder<'a>,
    old: &'a Manifest,
    is_damaged: bool,
    /// The real path of each file that this run read.
    read: BTreeSet<PathBuf>,
    changes: Changes<'a>,
    notes: Vec<String>,
}

impl<'a> Plan<'a> {
    fn on_disk(&self, place: &Place) -> Utf8PathBuf {
        self.out.root.join(place.path())
    }

    fn was_read(&self, place: &Place) -> bool {
        self.on_disk(place).canonicalize().is_ok_and(|path| self.read.contains(&path))
    }

    /// The files that no step gives any longer. If the pipeline reads one, it and those beside it become the user's.
    fn outdated_files(&mut self, new: &Manifest) -> Vec<Place<'a>> {
        let (mut outdated, mut removed_steps) = (Vec::new(), Vec::new());
        for (step, entry) in &self.old.0 {
            let is_within_reach = |place: &Place| {
                stays_inside(&place.path())
                    && refuse_links(self.out.root, &place.folder()).is_ok()
                    && is_there(&self.on_disk(place))
            };
            let gone = entry.files.iter().filter(|name| !new.lists(step, name)).map(|name| Place { step, name });
            let gone: Vec<Place> = gone.filter(is_within_reach).collect();
            if gone.iter().any(|place| self.was_read(place)) {
                self.notes.push(format!(
                    "the pipeline reads files in `{}`, so they stay there and are now yours; move them to your data",
                    self.out.root.join(step)
                ));
            } else {
                removed_steps.extend((!gone.is_empty() && !new.0.contains_key(step)).then_some(step));
                outdated.extend(gone);
            }
        }
        if !removed_steps.is_empty() {
            self.notes.push(format!("removed the outdated outputs of {}", list_some(removed_steps)));
        }
        outdated
    }

    /// Plans the files whose bytes are not there yet, and gives those that they replace. Refuses if one is a stranger.
    fn new_files(&mut self, run: &'a Run, outdated: &[Place]) -> Result<Vec<Place<'a>>> {
        let folded = |place: &Place| place.path().as_str().to_lowercase();
        let vacated: BTreeSet<String> = outdated.iter().map(folded).collect();
        let (mut replaced, mut foreign, mut buffer) = (Vec::new(), Vec::new(), vec![0; 1 << 16]);
        let mut checked_folders = BTreeSet::new();
        for step in run.finished() {
            for (name, bytes) in &step.output.files {
                if !stays_inside(Utf8Path::new(name)) {
                    return Err(Error::new(format!("`{}` may not write `{name}`, outside its folder", step.name)));
                }
                let place = Place { step: &step.name, name };
                if checked_folders.insert(place.folder()) {
                    refuse_links(self.out.root, &place.folder())?;
                }
                // On a disk that is blind to letter case, what is there may be an outdated file under its old name.
                let is_taken = !vacated.contains(&folded(&place)) && is_there(&self.on_disk(&place));
                if is_taken && holds(&self.on_disk(&place), bytes, &mut buffer).unwrap_or(false) {
                    continue;
                }
                self.changes.written.push((place.path(), &bytes[..]));
                match (is_taken, self.is_damaged || self.old.lists(place.step, name)) {
                    (true, true) => replaced.push(place),
                    (true, false) => foreign.push(self.on_disk(&place)),
                    (false, _) => {}
                }
            }
        }
        if foreign.is_empty() {
            return Ok(replaced);
        }
        Err(Error::new(format!("the outputs would replace files that otolith did not write: {}", list_some(foreign)))
            .help("move them away, or choose another folder with `--out`"))
    }

    /// Discards each file that is safe to lose, and rescues the others.
    fn make_way(&mut self, places: impl Iterator<Item = Place<'a>>) -> Result<()> {
        let (mut safety, mut unknown) = (None, 0);
        for place in places {
            let (entry, path) = (self.old.0.get(place.step).filter(|entry| entry.has_stamps()), self.on_disk(&place));
            let is_plain = path.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
            let why = match entry {
                _ if self.was_read(&place) => Some("was read by this run"),
                None => None,
                Some(entry) if is_plain && fs::read(&path).is_ok_and(|bytes| entry.wrote(place.name, &bytes)) => {
                    self.changes.discarded.push(place.path());
                    continue;
                }
                Some(_) => Some("has changed since otolith wrote it"),
            };
            if safety.is_none() {
                safety = Some(self.out.place_of_safety()?);
            }
            let kept = safety.clone().unwrap_or_default().join(place.path());
            match why {
                Some(why) => {
                    self.notes.push(format!("`{path}` {why}, so it is kept as `{}`", self.out.root.join(&kept)))
                }
                None => unknown += 1,
            }
            self.changes.rescued.push((place.path(), kept));
        }
        let state = if self.is_damaged { "was damaged" } else { "was from an older otolith" };
        let manifest = format!("the list of what otolith wrote, `{}`, {state}", self.out.manifest_path());
        match safety.filter(|_| unknown > 0).map(|safety| self.out.root.join(safety)) {
            Some(safety) => self.notes.push(format!(
                "{manifest}; in case you had changed any, the {unknown} file(s) that had to go are kept in `{safety}`"
            )),
            None => self.notes.extend(self.is_damaged.then(|| format!("{manifest}, and has been written anew"))),
        }
        Ok(())
    }
}

/// Whether a file has these bytes. Reading it through one small buffer spares a cached run most of its page faults.
fn holds(path: &Utf8Path, bytes: &[u8], buffer: &mut [u8]) -> io::Result<bool> {
    let metadata = path.metadata()?;
    if !metadata.is_file() || metadata.len() != bytes.len() as u64 {
        return Ok(false);
    }
    let mut file = fs::File::open(path)?;
    for chunk in bytes.chunks(buffer.len()) {
        file.read_exact(&mut buffer[..chunk.len()])?;
        if buffer[..chunk.len()] != *chunk {
            return Ok(false);
        }
    }
    Ok(true)
}
