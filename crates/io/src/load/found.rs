//! One file, and the quantity or the fleets that are read from it.

use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};

use super::roles::{self, Role};
use super::settings::TableSource;
use crate::files::File;
use crate::formats::flr::{self, Workspace};
use crate::formats::lowestoft::{DataFile, FleetCount, Layout, Place, Tuning};
use crate::formats::tables::{Content, ReadOptions, Request};
use crate::formats::{about, text};
use crate::stock::{Age, Gap, Year};
use crate::{Error, Result, Warning};

/// A file, and what is wanted from it.
#[derive(Clone)]
pub struct Found {
    pub file: Arc<File>,
    pub request: Request<'static>,
    /// The object that is wanted from a file from R.
    indices: Option<String>,
}

/// One quantity, and where it came from.
#[derive(Clone)]
pub struct Loaded {
    pub data: DataFile,
    pub path: Utf8PathBuf,
    /// Its sheet or its slot, as a message names it.
    pub part: Option<String>,
}

impl Found {
    pub fn whole(file: Arc<File>, role: Role) -> Self {
        Self::chosen(file, role.names, TableSource::default())
    }

    /// The file of `source`, with the choices that the pipeline makes in it.
    pub fn chosen(file: Arc<File>, names: &'static [&'static str], source: TableSource) -> Self {
        let TableSource { sheet, column, decimal_mark, indices, .. } = source;
        Self {
            file,
            request: Request { options: ReadOptions { sheet, decimal_mark }, column, names, ..Request::default() },
            indices,
        }
    }

    pub fn in_sam_folder(file: Arc<File>, role: Role) -> Self {
        let mut found = Self::whole(file, role);
        found.request.fleet_count = FleetCount::Ignored;
        found
    }

    pub fn open(&self) -> Result<Content> {
        let content = Content::open(&self.file.bytes, self.file.path.extension(), &self.request).and_then(|content| {
            match self.indices {
                Some(_) => Err(Error::new("`indices` is for a file from R, and this is none")),
                None => Ok(content),
            }
        });
        content.map_err(|error| error.in_file(&self.file.path))
    }

    pub fn load(&self) -> Result<Loaded> {
        let content = self.open()?;
        let part = sheet_of(&content);
        let mut data = content.data(&self.request).map_err(|error| error.in_file(&self.file.path))?;
        // SAM passes over the second line of every file, so its users leave anything there.
        data.index_number.take_if(|_| self.request.fleet_count == FleetCount::Ignored);
        Ok(Loaded { data, path: self.file.path.clone(), part })
    }

    /// A table of one fleet is named after the column or the sheet that the pipeline chose, or else after its file.
    pub fn tuning(&self) -> Result<Tuning> {
        let (File { path, bytes, .. }, request) = (&*self.file, &self.request);
        let (tuning, part) = if flr::is_saved_by_r(bytes) {
            let tuning = Workspace::read(bytes).and_then(|file| file.tuning(self.indices.as_deref(), "indices"));
            let none = || Error::new("expected an FLIndices or an FLIndex, found none");
            (tuning.and_then(|tuning| if tuning.order.is_empty() { Err(none()) } else { Ok(tuning) }), None)
        } else {
            let content = self.open()?;
            let (sheet, part) = (content.sheet.clone(), sheet_of(&content));
            let chosen = request.column.as_deref().or(sheet.as_deref().filter(|_| request.options.sheet.is_some()));
            let tuning = content.tuning(request, &text::tidy(chosen.or(path.file_stem()).unwrap_or("survey")));
            (tuning.map(|tuning| if sheet.is_none() { with_guessed_name(tuning, bytes) } else { tuning }), part)
        };
        let mut tuning = tuning.map_err(|error| error.in_file(path))?;
        tuning.warnings = about(&origin(path, part.as_deref()), &tuning.warnings);
        Ok(tuning)
    }
}

/// Warns of a name that rests on a detected code page, since a pipeline has to spell it.
fn with_guessed_name(mut tuning: Tuning, bytes: &[u8]) -> Tuning {
    let guessed = tuning.names().find(|name| !text::is_western(name)).filter(|_| text::is_guessed(bytes)).cloned();
    if let Some(name) = guessed {
        let page = text::encoding_of(bytes).name();
        let text =
            format!("it is read as {page}, which gives the name {name}; set `encoding` to confirm or correct that");
        tuning.warnings.push(Warning::note("code_page", text));
    }
    tuning
}

fn sheet_of(content: &Content) -> Option<String> {
    content.sheet.as_ref().map(|sheet| format!("sheet `{sheet}`"))
}

/// A file, with its sheet or slot, as a message names it.
fn origin(path: &Utf8Path, part: Option<&str>) -> String {
    part.map_or_else(|| path.to_string(), |part| format!("{path}, {part}"))
}

impl Loaded {
    pub fn origin(&self) -> String {
        origin(&self.path, self.part.as_deref())
    }

    /// Whether it was read from lines of text or rows of cells.
    pub fn has_lines(&self) -> bool {
        self.data.years_at.0 > 0
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        let part = self.part.as_ref().map(|part| format!("in {part}, ")).unwrap_or_default();
        Error::new(part + &message.into()).in_file(&self.path)
    }

    pub fn error_at(&self, (line, text): &Place, message: impl Into<String>) -> Error {
        if self.has_lines() { self.error(message).at_line(*line, text) } else { self.error(message) }
    }

    /// Refuses unless it has a value for each year and age.
    pub fn require_years_and_ages(&self) -> Result<()> {
        let found = match self.data.layout {
            Layout::Table(_) => return Ok(()),
            Layout::ByAge(_) => "one value an age",
            Layout::ByYear(_) => "one value a year",
            Layout::Scalar(_) => "a single value",
            Layout::SameAsCatchWeights => "no values",
        };
        let error = self.error_at(&self.data.ages_at, format!("expected numbers by year and age, found {found}"));
        Err(error.help("a Lowestoft file needs the data format identifier 1, and a table both years and ages"))
    }

    /// Whether it has one value a year, or one for all years.
    pub fn is_ageless(&self) -> bool {
        match self.data.layout {
            Layout::Table(_) | Layout::ByAge(_) => self.data.ages.len() == 1,
            Layout::ByYear(_) | Layout::Scalar(_) => true,
            Layout::SameAsCatchWeights => false,
        }
    }

    /// Whether any of its values is above zero.
    pub fn has_amounts(&self) -> bool {
        self.data.table().cells().any(|(.., value)| value > 0.0)
    }

    pub fn gaps(&self, role: Role) -> Vec<Gap> {
        let data = &self.data;
        let ages = |year: Option<Year>| -> Vec<Age> {
            let is_missing =
                |&age: &Age| data.varies_by_age() && data.value(year.unwrap_or(data.years.first), age).is_nan();
            data.ages.iter().filter(is_missing).collect()
        };
        let gap =
            |(year, line)| Gap { key: role.key().to_owned(), year, ages: ages(year), file: self.path.clone(), line };
        match self.has_lines() {
            true => data.gaps.iter().cloned().map(gap).collect(),
            false => data
                .years
                .iter()
                .map(|year| gap((Some(year), Place::default())))
                .filter(|gap| !gap.ages.is_empty())
                .collect(),
        }
    }

    /// What its reading earned, and whether it says that it holds something other than `role`.
    pub fn warnings(&self, role: Role) -> Vec<Warning> {
        // Files made from one another keep the number, so the likes of weights are not told apart.
        let family = |place| if place == 4 || place == 8 { place - 1 } else { place };
        let other = roles::STANDARD[1..].iter().zip(2..).find(|&(_, place)| {
            self.data.index_number == Some(place as i32) && role.place.is_some_and(|own| family(own) != family(place))
        });
        let mislabelled = other.map(|(other, place)| {
            let text =
                format!("it is read as `{}`, but its index number, {place}, is that of `{}`", role.key(), other.key());
            Warning::note("index_number", text)
        });
        about(&self.origin(), &[&self.data.warnings[..], mislabelled.as_slice()].concat())
    }
}
