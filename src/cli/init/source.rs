//! What kind of data a file or a folder holds.

use camino::Utf8Path;

use super::probe::Probe;
use super::production;
use crate::cli::terminal::say;
use crate::error::list_some;
use crate::formats::lowestoft::{DataFile, Index};
use crate::{Error, Result};

const ACCEPTED: &str = "`init` takes a Lowestoft index file, a SAM folder or an ASPIC file";

/// The keys of `load`, in the order of the numbers by which Lowestoft files say what they hold.
const KEYS: [&str; 8] = [
    "landings",
    "catch_numbers",
    "catch_weights",
    "stock_weights",
    "natural_mortality",
    "maturity",
    "f_before_spawning",
    "m_before_spawning",
];

pub enum DataKind {
    Aspic(String),
    Stock(StockFiles),
}

pub enum StockFiles {
    Index(String),
    /// An FLStock, as R saves it.
    Flr(String),
    /// Each name starts with `prefix`, which is usually empty.
    Sam {
        prefix: String,
    },
    /// Lowestoft files without an index, each under its key.
    Loose(Vec<(&'static str, String)>),
}

impl DataKind {
    /// `data` is the file `name` in the probe's folder.
    pub fn of_file(probe: &Probe, data: &Utf8Path, name: &str) -> Result<Self> {
        let text = probe.read(name)?;
        if production::recognises(name, &text) {
            return Ok(Self::Aspic(name.to_owned()));
        }
        Index::parse(&text).map_err(|error| error.in_file(data).each(|fault| fault.help = Some(ACCEPTED.into())))?;
        Ok(Self::Stock(StockFiles::Index(name.to_owned())))
    }

    /// `data` is the probe's folder.
    pub fn of_folder(probe: &Probe, data: &Utf8Path) -> Result<Self> {
        if probe.files.find("cn.dat".into())?.is_some() {
            return Ok(Self::Stock(StockFiles::Sam { prefix: String::new() }));
        }
        match &probe.files_that(|name, text| is_index(probe, text) || production::recognises(name, text))[..] {
            [] => loose_files(probe, data).map(|files| Self::Stock(StockFiles::Loose(files))),
            [only] => Self::of_file(probe, &data.join(only), only),
            several => Err(Error::new(format!("`{data}` holds several sets of data: {}", list_some(several)))
                .help("name one of these files in place of the folder")),
        }
    }
}

/// Almost any file parses as an index, so its catch numbers must be beside it too.
fn is_index(probe: &Probe, text: &str) -> bool {
    let names_catches = |index: Index| index.place(2).is_some_and(|entry| probe.read(entry.file_name()).is_ok());
    Index::parse(text).is_ok_and(names_catches)
}

/// The numbers in these files are often wrong, so two files that claim the same one are refused.
fn loose_files(probe: &Probe, data: &Utf8Path) -> Result<Vec<(&'static str, String)>> {
    let mut files = Vec::new();
    for (number, key) in (1..).zip(KEYS) {
        let claims = |text: &str| DataFile::parse(text).is_ok_and(|file| file.index_number == Some(number));
        match &probe.files_that(|_, text| claims(text))[..] {
            [] => {}
            [only] => files.push((key, only.clone())),
            several => {
                let several = list_some(several);
                return Err(Error::new(format!("`{data}` has no index, and {several} all say that they hold `{key}`"))
                    .help("write an index file that names the right ones, and give that to `init`"));
            }
        }
    }
    if !files.iter().any(|file| file.0 == "catch_numbers") {
        let message = format!("`{data}` has no cn.dat, no Lowestoft index or catch numbers, and no ASPIC file");
        return Err(Error::new(message).help(ACCEPTED));
    }
    say("note: the folder has no index, so each file is taken for what its second line says; check them");
    Ok(files)
}
