use camino::Utf8PathBuf;
use serde::{Deserialize, Serialize};

use super::{Age, Year};

/// The first line of a file on which a year lacks a value, for the message of a method that needs it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Gap {
    /// The quantity's key in the load step.
    pub key: String,
    /// `None` in a file whose one row serves every year.
    pub year: Option<Year>,
    /// The ages that lack a value in that year, as the file has them.
    pub ages: Vec<Age>,
    pub file: Utf8PathBuf,
    pub line: (usize, String),
}
