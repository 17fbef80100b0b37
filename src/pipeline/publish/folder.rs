//! The output folder on the disk. No link in it is followed, since it may have come from somebody else.

use std::collections::BTreeSet;
use std::{fs, io};

use camino::{Utf8Component, Utf8Path, Utf8PathBuf};

use super::manifest::Manifest;
use crate::pipeline::atomic;
use crate::{Error, Result};

const LOCK: &str = ".written/lock";
const MANIFEST: &str = ".written/manifest.json";
const SCRATCH: &str = ".written/partial";
const KEPT: &str = ".kept";

/// The output folder, locked against other runs. Paths start from it.
pub struct OutputFolder<'a> {
    pub root: &'a Utf8Path,
    _lock: fs::File,
}

/// All that a run does to the folder.
#[derive(Default)]
pub struct Changes<'a> {
    /// Files that go for good.
    pub discarded: Vec<Utf8PathBuf>,
    /// Files that go to a place of safety, and that place.
    pub rescued: Vec<(Utf8PathBuf, Utf8PathBuf)>,
    pub written: Vec<(Utf8PathBuf, &'a [u8])>,
}

fn cannot(verb: &str, path: &Utf8Path, error: io::Error) -> Error {
    Error::new(format!("cannot {verb} `{path}`: {error}"))
}

pub fn stays_inside(path: &Utf8Path) -> bool {
    path.components().all(|part| matches!(part, Utf8Component::Normal(_)))
}

pub fn is_there(path: &Utf8Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// The refusal of a link where otolith would write.
pub fn link_refused(link: &Utf8Path) -> Error {
    Error::new(format!("`{link}` is a link, and otolith follows none among its outputs"))
        .help("remove the link, or choose another folder with `--out`")
}

/// Refuses `path` if it, or a folder on the way to it from `root`, is a link.
pub fn refuse_links(root: &Utf8Path, path: &Utf8Path) -> Result<()> {
    let mut parts = path.ancestors().filter(|part| !part.as_str().is_empty()).map(|part| root.join(part));
    parts.find(|part| part.is_symlink()).map_or(Ok(()), |link| Err(link_refused(&link)))
}

impl<'a> OutputFolder<'a> {
    pub fn open(root: &'a Utf8Path) -> Result<Self> {
        [LOCK, MANIFEST, SCRATCH].into_iter().try_for_each(|path| refuse_links(root, path.into()))?;
        let open = |()| fs::File::options().write(true).create(true).truncate(false).open(root.join(LOCK));
        let lock = fs::create_dir_all(root.join(".written")).and_then(open);
        let lock = lock.map_err(|error| cannot("write to", root, error))?;
        // Some network drives have no locks. Files still appear whole there.
        _ = lock.lock();
        let folder = Self { root, _lock: lock };
        folder.clear_scratch();
        Ok(folder)
    }

    pub fn clear_scratch(&self) {
        _ = fs::remove_dir_all(self.root.join(SCRATCH));
    }

    pub fn manifest_path(&self) -> Utf8PathBuf {
        self.root.join(MANIFEST)
    }

    /// `None` if it is damaged.
    pub fn manifest(&self) -> Option<Manifest> {
        match fs::read(self.manifest_path()) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Some(Manifest::default()),
            bytes => serde_json::from_slice(&bytes.ok()?).ok(),
        }
    }

    pub fn save(&self, manifest: &Manifest) -> Result<()> {
        let (path, bytes) = (self.manifest_path(), serde_json::to_vec_pretty(manifest).unwrap_or_default());
        atomic::write(&path, &self.root.join(SCRATCH), &bytes).map_err(|error| cannot("write", &path, error))
    }

    /// A folder for the files that this run rescues, which does not exist yet.
    pub fn place_of_safety(&self) -> Result<Utf8PathBuf> {
        refuse_links(self.root, KEPT.into())?;
        let place = |number: u64| Utf8Path::new(KEPT).join(number.to_string());
        Ok((1..u64::MAX).map(place).find(|place| !is_there(&self.root.join(place))).unwrap_or_default())
    }

    /// Makes all the changes or none, so that neither a full disk nor a file that another program holds open leaves a
    /// mixture of two runs. The new files are written aside, the old are moved out, and only then the new moved in.
    pub fn apply(&self, changes: &Changes) -> Result<()> {
        let aside = |age: &str, position: usize| Utf8Path::new(SCRATCH).join(format!("{age}-{position}"));
        for (position, (path, bytes)) in changes.written.iter().enumerate() {
            fs::create_dir_all(self.root.join(SCRATCH))
                .and_then(|()| fs::write(self.root.join(aside("new", position)), bytes))
                .map_err(|error| cannot("write", &self.root.join(path), error))?;
        }
        let discarded =
            changes.discarded.iter().enumerate().map(|(position, path)| (path.clone(), aside("old", position)));
        let leaving: Vec<_> = discarded.chain(changes.rescued.iter().cloned()).collect();
        let arriving = changes.written.iter().enumerate().map(|(position, (path, _))| (aside("new", position), path));

        let mut done = Vec::new();
        let mut step = |from: Utf8PathBuf, to: Utf8PathBuf| self.rename(&from, &to).map(|()| done.push((from, to)));
        let moved = (leaving.iter())
            .try_for_each(|(path, to)| step(path.clone(), to.clone()).map_err(|error| (path, error)))
            // A step that was renamed by letter case alone gets its new spelling only once its old folder has gone.
            .inspect(|()| self.remove_empty_folders(leaving.iter().map(|(path, _)| path)))
            .and_then(|()| {
                { arriving }.try_for_each(|(from, path)| step(from, path.clone()).map_err(|error| (path, error)))
            });
        let Err((path, error)) = moved else { return Ok(()) };
        done.iter().rev().for_each(|(from, to)| _ = self.rename(to, from));
        self.remove_empty_folders(done.iter().map(|(_, to)| to));
        Err(cannot("write", &self.root.join(path), error)
            .help("the outputs are as they were; if another program has that file open, close it and run again"))
    }

    /// It never replaces a file.
    fn rename(&self, from: &Utf8Path, to: &Utf8Path) -> io::Result<()> {
        let to = self.root.join(to);
        if is_there(&to) {
            return Err(io::Error::other("a file that otolith did not write is in the way"));
        }
        fs::create_dir_all(to.parent().unwrap_or(self.root))?;
        fs::rename(self.root.join(from), to)
    }

    fn remove_empty_folders<'p>(&self, files: impl Iterator<Item = &'p Utf8PathBuf>) {
        let folders: BTreeSet<&Utf8Path> = files.flat_map(|file| file.ancestors().skip(1)).collect();
        let inner_first = folders.into_iter().rev().filter(|folder| !folder.as_str().is_empty());
        inner_first.for_each(|folder| _ = fs::remove_dir(self.root.join(folder)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A file that cannot be moved stands in for one that Windows holds open.
    #[test]
    fn a_move_that_fails_puts_every_file_back() {
        let scratch = tempfile::tempdir().unwrap();
        let root = Utf8Path::from_path(scratch.path()).unwrap();
        fs::create_dir(root.join("a")).unwrap();
        ["a/1", "a/2", "b"].iter().for_each(|name| fs::write(root.join(name), name).unwrap());
        let changes = Changes {
            discarded: vec!["a/1".into()],
            rescued: vec![("a/2".into(), ".kept/1/a/2".into())],
            written: vec![("a/1".into(), &b"new"[..]), ("c/1".into(), b"new"), ("b/1".into(), b"new")],
        };
        assert!(OutputFolder::open(root).unwrap().apply(&changes).is_err());
        assert!(["a/1", "a/2", "b"].iter().all(|name| fs::read_to_string(root.join(name)).unwrap() == *name));
        assert!(!root.join("c").exists() && !root.join(".kept").exists());
    }
}
