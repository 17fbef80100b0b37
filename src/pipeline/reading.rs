//! What a step asked for while it ran, and what it found.

use std::fmt;

use camino::Utf8PathBuf;
use serde::{Deserialize, Serialize};

use super::Files;

/// What a step can ask for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Asked {
    File(Utf8PathBuf),
    Revision { name: String },
    Folder { folder: Utf8PathBuf },
}

impl fmt::Display for Asked {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(path) => write!(f, "{path}"),
            Self::Folder { folder } => write!(f, "the list of files in {folder}"),
            Self::Revision { name } => write!(f, "the revision {name}"),
        }
    }
}

/// What a step asked for, and what was there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub asked: Asked,
    pub found: Found,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Found {
    File {
        path: Utf8PathBuf,
        hash: String,
    },
    /// A commit fixes every file in it.
    Commit {
        id: String,
        folder: Utf8PathBuf,
    },
    Names(Vec<String>),
    Nothing,
    Unreadable(String),
}

impl Reading {
    pub fn now(asked: &Asked, files: &Files) -> Self {
        let found = match asked {
            Asked::File(path) => files.find(path).map(|file| {
                file.map_or(Found::Nothing, |file| Found::File { path: file.path.clone(), hash: file.hash.clone() })
            }),
            Asked::Folder { folder } => {
                // A cache or an output folder beside the data must not make the next run differ.
                let is_own = |name: &String| name.starts_with('.') || name == "output";
                Ok(Found::Names(files.list(folder).into_iter().filter(|name| !is_own(name)).collect()))
            }
            Asked::Revision { name } => {
                files.revision(name).map(|revision| Found::Commit { id: revision.commit, folder: revision.folder })
            }
        };
        Self { asked: asked.clone(), found: found.unwrap_or_else(|error| Found::Unreadable(error.brief())) }
    }
}
