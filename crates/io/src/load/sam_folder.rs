//! The names of the files in a SAM folder.

use camino::{Utf8Path, Utf8PathBuf};

use super::settings::Load;
use crate::error::list_some;
use crate::files::Finder;
use crate::{Error, Result};

const CATCHES: &str = "cn.dat";

pub struct SamFolder {
    path: Utf8PathBuf,
    /// What stands before every name, as in `COD_cn.dat`.
    prefix: String,
}

impl SamFolder {
    pub fn open(load: &Load, files: &dyn Finder, path: &Utf8Path) -> Result<Self> {
        let mut folder = Self { path: path.to_owned(), prefix: String::new() };
        // A step that lists a folder runs again whenever a file is added to it, so a plain name is tried first.
        if !load.names_catch() && files.find(&folder.file(CATCHES))?.is_some() {
            return Ok(folder);
        }
        match &prefixes(&files.list(path))[..] {
            found if found.is_empty() || found.contains(&String::new()) => {}
            [only] => folder.prefix.clone_from(only),
            several => {
                let found = list_some(several.iter().map(|prefix| format!("`{prefix}{CATCHES}`")));
                return Err(Error::setting("folder", format!("expected the files of one stock, found {found}"))
                    .help("give each stock a folder of its own, or name each file with its key"));
            }
        }
        Ok(folder)
    }

    /// The path of the file that SAM calls `name`.
    pub fn file(&self, name: &str) -> Utf8PathBuf {
        self.path.join(format!("{}{name}", self.prefix))
    }

    /// The same for one of several catch fleets, which count from 1: `cn_00001.dat`.
    pub fn fleet_file(&self, name: &str, fleet: usize) -> Utf8PathBuf {
        self.file(&name.replace(".dat", &format!("_{fleet:05}.dat")))
    }
}

/// What stands before `cn.dat` in each name that ends so, where a file of M or of weights starts alike.
fn prefixes(names: &[String]) -> Vec<String> {
    let has = |name: String| names.iter().any(|own| own.to_lowercase() == name.to_lowercase());
    let prefix = |name: &String| {
        let (prefix, end) = name.split_at_checked(name.len().checked_sub(CATCHES.len())?)?;
        let has_others =
            prefix.is_empty() || ["nm.dat", "cw.dat", "sw.dat"].iter().any(|other| has(format!("{prefix}{other}")));
        (end.eq_ignore_ascii_case(CATCHES) && has_others && !prefix.starts_with('.')).then(|| prefix.to_owned())
    };
    names.iter().filter_map(prefix).collect()
}

/// If `names` are those of one stock's SAM folder, what stands before each, which may be nothing.
pub fn sam_prefix(names: &[String]) -> Option<String> {
    let mut found = prefixes(names);
    match found.iter().any(String::is_empty) || names.iter().any(|name| name == "cn_00001.dat") {
        true => Some(String::new()),
        false => found.pop().filter(|_| found.is_empty()),
    }
}
