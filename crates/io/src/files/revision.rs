//! A folder as it was in a git revision, read without touching the work tree.
//!
//! git is started directly, never through a shell. Of the user's words it is given only the revision's name, after
//! `--end-of-options`. Files are asked for by their object ids.

use std::collections::BTreeMap;
use std::process::{Command, Stdio};
use std::sync::{Arc, OnceLock};
use std::{env, io, path};

use camino::{Utf8Component, Utf8Path, Utf8PathBuf};

use super::{Folder, too_large};
use crate::error::excerpt;
use crate::formats::limits::FILE_BYTES;
use crate::{Error, Result};

const MAX_LINKS: usize = 20;

#[derive(Clone)]
pub struct Revision {
    /// Where git is run.
    work_tree: Utf8PathBuf,
    /// The commit's id.
    pub commit: String,
    /// This folder's path from the top of the repository.
    pub folder: Utf8PathBuf,
    tree: Arc<OnceLock<Result<Tree, String>>>,
}

/// Every file and folder in the commit, by its path from the top.
type Tree = BTreeMap<Utf8PathBuf, Entry>;

struct Entry {
    mode: String,
    id: String,
    bytes: u64,
}

/// The revision and the path of git's `REV:path`, if `text` has that form.
pub fn split_revision(text: &str) -> Option<(&str, &str)> {
    let mut braces = 0;
    let colon = text.find(|c| {
        braces += i32::from(c == '{') - i32::from(c == '}');
        c == ':' && braces <= 0
    })?;
    let (name, path) = (&text[..colon], &text[colon + 1..]);
    let is_drive = name.len() == 1 && name.starts_with(char::is_alphabetic) && path.starts_with(['/', '\\']);
    (!is_drive).then_some((name, path))
}

const NO_REPOSITORY: &str = "not a git repository";

/// git's output, or the first line of its complaint.
///
/// A hook in a linked worktree inherits `GIT_DIR` without `GIT_WORK_TREE`, and git then takes whichever folder it starts
/// in for the top. So `GIT_DIR` alone counts only where git finds no repository without it.
fn git(work_tree: &Utf8Path, arguments: &[&str]) -> Result<Vec<u8>, String> {
    let inherited = |name: &str| env::var_os(name).and_then(|path| path::absolute(path).ok());
    let (mut command, repository) = (Command::new("git"), inherited("GIT_DIR"));
    let Some(repository) = repository else { return output_of(command, work_tree, arguments) };
    match inherited("GIT_WORK_TREE") {
        Some(top) => _ = command.env("GIT_WORK_TREE", top),
        None => {
            let mut unaided = Command::new("git");
            unaided.env_remove("GIT_DIR").env_remove("GIT_COMMON_DIR");
            match output_of(unaided, work_tree, arguments) {
                Err(complaint) if complaint.contains(NO_REPOSITORY) => {}
                output => return output,
            }
        }
    }
    command.env("GIT_DIR", repository);
    output_of(command, work_tree, arguments)
}

fn output_of(mut command: Command, work_tree: &Utf8Path, arguments: &[&str]) -> Result<Vec<u8>, String> {
    command.args(arguments).current_dir(Utf8Path::new(".").join(work_tree)).env("LC_ALL", "C").stdin(Stdio::null());
    let output = command.output().map_err(|error| format!("git could not be started ({error}); is it installed?"))?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    Err(complaint.lines().next().unwrap_or_default().trim_start_matches("fatal: ").to_owned())
}

impl Revision {
    /// The folder `work_tree` as it was in the revision `name`.
    pub fn open(work_tree: &Utf8Path, name: &str) -> Result<Self> {
        let shown = excerpt(name, 100);
        if name.is_empty() || name.starts_with(['-', '^']) || name.contains(char::is_control) {
            let error = Error::new(match name {
                "" => "the git revision before `:` is missing".to_owned(),
                _ => format!("`{shown}` is not the name of a git revision"),
            });
            return Err(error.help("name a tag, a branch or a commit, as in `HEAD~1:pipeline.toml`"));
        }
        let commit = format!("{name}^{{commit}}");
        let found = git(work_tree, &["rev-parse", "--show-prefix", "--verify", "--quiet", "--end-of-options", &commit]);
        let found = String::from_utf8_lossy(&found.map_err(|complaint| refusal(&shown, &complaint))?).into_owned();
        let (folder, commit) = found.trim_end().rsplit_once('\n').unwrap_or(("", found.trim_end()));
        if commit.is_empty() || !commit.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(refusal(&shown, ""));
        }
        Ok(Self { work_tree: work_tree.into(), commit: commit.into(), folder: folder.into(), tree: Arc::default() })
    }

    /// Another folder of the same revision, by its path from the top of the repository.
    pub fn at(&self, folder: impl Into<Utf8PathBuf>) -> Self {
        Self { folder: folder.into(), ..self.clone() }
    }

    fn tree(&self) -> io::Result<&Tree> {
        let entry = |line: &[u8]| {
            let (facts, path) = std::str::from_utf8(line).ok()?.split_once('\t')?;
            let [mode, _, id, bytes] = facts.split_whitespace().collect::<Vec<_>>()[..] else { return None };
            Some((path.into(), Entry { mode: mode.into(), id: id.into(), bytes: bytes.parse().unwrap_or(0) }))
        };
        let read = || {
            let listing = git(&self.work_tree, &["ls-tree", "-r", "-t", "-l", "-z", "--full-tree", &self.commit])?;
            Ok(listing.split(|&byte| byte == 0).filter_map(entry).collect())
        };
        self.tree.get_or_init(read).as_ref().map_err(|complaint| io::Error::other(complaint.clone()))
    }

    fn contents(&self, entry: &Entry) -> io::Result<Vec<u8>> {
        if entry.bytes > FILE_BYTES {
            return Err(too_large());
        }
        git(&self.work_tree, &["cat-file", "blob", &entry.id]).map_err(io::Error::other)
    }

    /// `path` from the top of the repository, with its `..` and symbolic links followed.
    fn follow(&self, path: &Utf8Path, links: usize) -> io::Result<Utf8PathBuf> {
        let (mut reached, mut parts) = (Utf8PathBuf::new(), path.components());
        while let Some(part) = parts.next() {
            match part {
                Utf8Component::Normal(name) => reached.push(name),
                Utf8Component::CurDir => {}
                Utf8Component::ParentDir if reached.pop() => {}
                _ => return Err(io::Error::other("it lies outside the git repository, so no revision holds it")),
            }
            match self.tree()?.get(&reached).map(|entry| (&*entry.mode, entry)) {
                Some(("120000", _)) if links >= MAX_LINKS => return Err(io::Error::other("its links form a loop")),
                Some(("120000", link)) => {
                    reached.pop();
                    reached.push(&*String::from_utf8_lossy(&self.contents(link)?));
                    return self.follow(&reached.join(parts.as_path()), links + 1);
                }
                Some(("160000", _)) => return Err(io::Error::other("it is in a git submodule, which is not read")),
                _ => {}
            }
        }
        Ok(reached)
    }
}

fn refusal(name: &str, complaint: &str) -> Error {
    if complaint.is_empty() {
        Error::new(format!("git knows no revision `{name}`")).help("`git tag` and `git log --oneline` list them")
    } else if complaint.contains(NO_REPOSITORY) {
        Error::new(format!("cannot read the revision `{name}`: this folder is not in a git repository"))
    } else {
        Error::new(format!("cannot read the revision `{name}`: {complaint}"))
    }
}

impl Folder for Revision {
    fn read(&self, path: &Utf8Path) -> io::Result<Vec<u8>> {
        let entry = self.tree()?.get(&self.follow(&self.folder.join(path), 0)?).ok_or(io::ErrorKind::NotFound)?;
        if !entry.mode.starts_with("100") {
            return Err(io::Error::other("it is not a file"));
        }
        let bytes = self.contents(entry)?;
        if bytes.starts_with(b"version https://git-lfs.") {
            return Err(io::Error::other("it is kept in Git LFS, which is not read"));
        }
        Ok(bytes)
    }

    fn list(&self, folder: &Utf8Path) -> io::Result<Vec<String>> {
        let folder = self.follow(&self.folder.join(folder), 0)?;
        let under = self.tree()?.range(folder.clone()..).take_while(|(path, _)| path.starts_with(&folder));
        let inside = under.filter(|(path, _)| path.parent() == Some(&folder));
        Ok(inside.filter_map(|(path, _)| path.file_name().map(str::to_owned)).collect())
    }

    fn whereabouts(&self) -> Option<String> {
        Some(format!("in the git commit {}", &self.commit[..self.commit.len().min(8)]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_revision_ends_at_the_first_colon_outside_braces() {
        assert_eq!(split_revision("v1:a/b:c.toml"), Some(("v1", "a/b:c.toml")));
        assert_eq!(split_revision("main@{2024-05-01 10:00}:p.toml"), Some(("main@{2024-05-01 10:00}", "p.toml")));
        assert_eq!([split_revision("p.toml"), split_revision(r"C:\stocks\p.toml")], [None, None]);
    }
}
