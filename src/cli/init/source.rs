//! What kind of data a file or a folder holds.

use camino::Utf8Path;
use otolith_io::files::Finder;
use otolith_io::load::{key_named, sam_prefix};

use super::probe::Probe;
use super::production;
use crate::cli::terminal::say;
use crate::error::list_some;
use crate::formats::aspic::read_control;
use crate::formats::binary::require_text;
use crate::formats::flr::is_saved_by_r;
use crate::formats::lowestoft::{DataFile, Index};
use crate::formats::tables::sheet_names;
use crate::{Error, Result};

const ACCEPTED: &str = "`init` takes a Lowestoft index file, a SAM folder, an FLR file, a workbook, an ASPIC \
    file or a table of yearly catches and indices";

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
    /// An ASPIC file, or a table of yearly catches and indices.
    Production(String),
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
    /// Lowestoft files without an index, or tables, each under its key.
    Loose(Vec<(&'static str, String)>),
}

impl DataKind {
    /// `data` is the file `name` in the probe's folder.
    pub fn of_file(probe: &Probe, data: &Utf8Path, name: &str) -> Result<Self> {
        let bytes = &Finder::read(&probe.files, name.into())?.bytes;
        if is_r_file(name) || is_saved_by_r(bytes) {
            return Ok(Self::Stock(StockFiles::Flr(name.to_owned())));
        }
        let sheets = sheet_names(bytes).unwrap_or_default();
        if let Some(keys) = by_name(sheets.iter().map(|sheet| (&**sheet, name))) {
            return Ok(Self::Stock(StockFiles::Loose(keys)));
        }
        let text = probe.read(name)?;
        if production::recognises(name, &text) || production::is_table(probe, name) {
            return Ok(Self::Production(name.to_owned()));
        }
        if read_control(&text).is_ok() {
            return Err(Error::new(format!(
                "`{data}` is a control file of ASPICP, which holds a projection and no data"
            ))
            .help("give `init` the fit's input file, and then name this one as the `file` of the step `projection`"));
        }
        if !sheets.is_empty() {
            let sheets = list_some(sheets.iter().map(|sheet| format!("`{sheet}`")));
            return Err(Error::new(format!("`{data}` has no sheet named `catch_numbers`, only {sheets}")).help(
                "name each sheet after its key of the `load` step, as in `catch_numbers`, `maturity`, `tuning`",
            ));
        }
        require_text(bytes).map_err(|error| error.in_file(data).help(ACCEPTED))?;
        let index = Index::parse(&text);
        let mut entries = index.iter().flat_map(|index| index.places.iter().flatten());
        if entries.any(|entry| probe.has(&entry.path) || probe.has(entry.file_name())) {
            return Ok(Self::Stock(StockFiles::Index(name.to_owned())));
        }
        if let Some(headings) = production::headings(probe, name) {
            let message = format!("`{data}` is not a table of yearly catches; its columns are {}", list_some(headings));
            return Err(Error::new(message).help(
                "give `init` a table with the columns `year`, `catch` and an index, or a folder with `catch_numbers.csv`",
            ));
        }
        index.map_err(|error| error.in_file(data).each(|fault| fault.help = Some(ACCEPTED.into())))?;
        let message = format!("`{data}` is no kind of file that `init` knows, or is an index of files that are absent");
        Err(Error::new(message).help(ACCEPTED))
    }

    /// `data` is the probe's folder.
    pub fn of_folder(probe: &Probe, data: &Utf8Path) -> Result<Self> {
        let names = probe.files.list("".into());
        // An index says more than names do: a SAM folder has no reported catch, and its fleets are in `survey.dat`.
        let is_whole = |prefix: &String| {
            probe.has(&format!("{prefix}survey.dat")) || probe.files_that(|_, text| is_index(probe, text)).len() != 1
        };
        if let Some(prefix) = sam_prefix(&names).filter(is_whole) {
            return Ok(Self::Stock(StockFiles::Sam { prefix }));
        }
        let tables = names.iter().filter(|name| has_ending(name, &TABLES));
        if let Some(keys) = by_name(tables.filter_map(|name| Some((Utf8Path::new(name).file_stem()?, &**name)))) {
            return Ok(Self::Stock(StockFiles::Loose(keys)));
        }
        let mut whole = probe.files_that(|name, text| is_index(probe, text) || production::recognises(name, text));
        if whole.is_empty() && loose_catches(probe).is_empty() {
            let is_whole =
                |name: &str| is_r_file(name) || has_ending(name, &TABLES[2..]) || production::is_table(probe, name);
            whole = probe.files_that(|name, _| is_whole(name));
        }
        match &whole[..] {
            [] => loose_files(probe, data).map(|files| Self::Stock(StockFiles::Loose(files))),
            [only] => Self::of_file(probe, &data.join(only), only),
            several => Err(Error::new(format!("`{data}` holds several sets of data: {}", list_some(several)))
                .help("name one of these files in place of the folder")),
        }
    }
}

/// The endings of tables: two of text, and then those of workbooks.
const TABLES: [&str; 5] = ["csv", "tsv", "xlsx", "xls", "ods"];

fn has_ending(name: &str, endings: &[&str]) -> bool {
    endings.contains(&&*Utf8Path::new(name).extension().unwrap_or_default().to_lowercase())
}

/// A damaged one is known by its name, so that it gets the reader's message.
fn is_r_file(name: &str) -> bool {
    has_ending(name, &["rdata", "rda", "rds"])
}

/// The files whose own name, or that of a sheet, says which key they belong under, if the catches are among them.
fn by_name<'a>(named: impl Iterator<Item = (&'a str, &'a str)>) -> Option<Vec<(&'static str, String)>> {
    let (mut keys, mut unused) = (Vec::<(&str, String)>::new(), Vec::new());
    for (name, file) in named {
        match key_named(name).filter(|key| keys.iter().all(|(known, _)| known != key)) {
            Some(key) => keys.push((key, file.to_owned())),
            None => unused.push(format!("`{name}`")),
        }
    }
    keys.iter().find(|(key, _)| ["catch_numbers", "landing_numbers"].contains(key))?;
    if !unused.is_empty() {
        say(&format!("note: the pipeline does not read {}; add any that it should", list_some(unused)));
    }
    Some(keys)
}

fn loose_catches(probe: &Probe) -> Vec<String> {
    probe.files_that(|_, text| DataFile::parse(text).is_ok_and(|file| file.index_number == Some(2)))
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
        let message = format!("`{data}` has no cn.dat, no catch_numbers.csv, and no other file that `init` knows");
        return Err(Error::new(message).help(ACCEPTED));
    }
    say("note: the folder has no index, so each file is taken for what its second line says; check them");
    Ok(files)
}
