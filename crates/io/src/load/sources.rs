//! Finds the file behind each table: the pipeline's own choice, or else the index's or the folder's.

use std::cell::RefCell;
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};

use super::roles::{self, Role};
use super::settings::{Load, TableSource};
use crate::files::{File, Finder};
use crate::formats::lowestoft::{DataFile, FleetCount, Index, IndexEntry, Place, Tuning};
use crate::formats::tables::{Content, ReadOptions, Request};
use crate::formats::{about, text};
use crate::stock::Gap;
use crate::{Error, Result, Warning};

pub struct Sources<'a> {
    files: &'a dyn Finder,
    pub index: Option<(Arc<File>, Index)>,
    folder: Option<Utf8PathBuf>,
    /// The files that the pipeline has named so far.
    named: RefCell<Vec<Utf8PathBuf>>,
}

/// A file, and what is wanted from it.
pub struct Found {
    pub file: Arc<File>,
    pub request: Request<'static>,
}

/// One quantity, and where it came from.
pub struct Loaded {
    pub data: DataFile,
    pub path: Utf8PathBuf,
    sheet: Option<String>,
}

impl<'a> Sources<'a> {
    pub fn open(load: &Load, files: &'a dyn Finder) -> Result<Self> {
        if load.index.is_some() && load.folder.is_some() {
            return Err(Error::setting("folder", "give `index` or `folder`, not both"));
        }
        let read_index = |path: &String| {
            let file = files.read(path.as_ref()).map_err(|error| error.in_keys(["index"]))?;
            let index = Index::parse(&file.text()).map_err(|error| error.in_file(&file.path))?;
            Ok::<_, Error>((file, index))
        };
        Ok(Self {
            files,
            index: load.index.as_ref().map(read_index).transpose()?,
            folder: load.folder.as_ref().map(Into::into),
            named: RefCell::default(),
        })
    }

    /// The file that the pipeline names.
    pub fn own(&self, role: Role, TableSource { file, sheet, column, decimal_mark }: TableSource) -> Result<Found> {
        let file = self.files.read(file.as_ref()).map_err(|error| error.in_keys([role.key()]))?;
        self.named.borrow_mut().push(file.path.clone());
        Ok(Found {
            file,
            request: Request {
                options: ReadOptions { sheet, decimal_mark },
                column,
                names: role.names,
                ..Request::default()
            },
        })
    }

    /// Whether one of the pipeline's keys has had this file read.
    pub fn is_named(&self, file: &File) -> bool {
        self.named.borrow().contains(&file.path)
    }

    pub fn find(&self, role: Role, own: Option<TableSource>) -> Result<Option<Found>> {
        let file = match (own, &self.index, self.folder.as_ref().zip(role.sam)) {
            (Some(own), ..) => return self.own(role, own).map(Some),
            (_, Some((_, index)), _) => {
                role.place.and_then(|place| index.place(place)).map(|entry| self.listed(entry)).transpose()?
            }
            (.., Some((folder, name))) => {
                return Ok(self.files.find(&folder.join(name))?.map(|file| Found::in_sam_folder(file, role)));
            }
            _ => None,
        };
        Ok(file.map(|file| Found::whole(file, role)))
    }

    /// A file that the index names: by its path from the index, or else beside the index.
    pub fn listed(&self, entry: &IndexEntry) -> Result<Arc<File>> {
        let folder = self.index.as_ref().and_then(|(index, _)| index.path.parent()).unwrap_or(Utf8Path::new(""));
        let is_relative = !entry.path.starts_with('/') && !entry.path.contains(':');
        let by_path = if is_relative { self.files.find(&folder.join(&entry.path)) } else { Ok(None) };
        let found = by_path.and_then(|file| file.map_or_else(|| self.files.read(&folder.join(entry.file_name())), Ok));
        found.map_err(|error| match &self.index {
            Some((index, _)) => {
                let text = index.text();
                error.in_file(&index.path).at_line(entry.line, text.lines().nth(entry.line - 1).unwrap_or_default())
            }
            None => error,
        })
    }

    /// The error for a quantity that no stock can do without.
    pub fn lacking(&self, role: Role) -> Error {
        let (key, sam) = (role.key(), role.sam.unwrap_or_default());
        match (&self.index, &self.folder) {
            (Some((index, _)), _) => {
                let message = format!("expected the file of `{key}` in place {}, found none", role.place.unwrap_or(0));
                Error::new(message).in_file(&index.path).help(format!("list it there, or give `{key}`"))
            }
            (_, Some(folder)) => Error::setting("folder", format!("there is no file `{}`", folder.join(sam)))
                .help(format!("paths are relative to the pipeline file; `{key}` can name another file")),
            _ => Error::new(format!("the stock has no `{key}`"))
                .help(format!("give `{key}`, an `index` that lists the file, or a `folder` that holds {sam}")),
        }
    }
}

impl Found {
    pub fn whole(file: Arc<File>, role: Role) -> Self {
        Self { file, request: Request { names: role.names, ..Request::default() } }
    }

    fn in_sam_folder(file: Arc<File>, role: Role) -> Self {
        Self { file, request: Request { names: role.names, fleet_count: FleetCount::Ignored, ..Request::default() } }
    }

    pub fn open(&self) -> Result<Content> {
        Content::open(&self.file.bytes, self.file.path.extension(), &self.request)
            .map_err(|error| error.in_file(&self.file.path))
    }

    pub fn load(&self) -> Result<Loaded> {
        let content = self.open()?;
        let sheet = content.sheet.clone();
        let mut data = content.data(&self.request).map_err(|error| error.in_file(&self.file.path))?;
        // SAM passes over the second line of every file, so its users leave anything there.
        data.index_number.take_if(|_| self.request.fleet_count == FleetCount::Ignored);
        Ok(Loaded { data, path: self.file.path.clone(), sheet })
    }
}

/// A file, with its sheet, as a message names it.
pub fn origin(path: &Utf8Path, sheet: Option<&str>) -> String {
    sheet.map_or_else(|| path.to_string(), |sheet| format!("{path}, sheet `{sheet}`"))
}

impl Loaded {
    pub fn origin(&self) -> String {
        origin(&self.path, self.sheet.as_deref())
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        let sheet = self.sheet.as_ref().map(|sheet| format!("in sheet `{sheet}`, ")).unwrap_or_default();
        Error::new(sheet + &message.into()).in_file(&self.path)
    }

    pub fn error_at(&self, (line, text): &Place, message: impl Into<String>) -> Error {
        self.error(message).at_line(*line, text)
    }

    pub fn gaps(&self, role: Role) -> impl Iterator<Item = Gap> {
        let ages = |year: Option<i32>| {
            let year = year.unwrap_or(self.data.years.first);
            let is_missing = |&age: &i32| self.data.varies_by_age() && self.data.value(year, age).is_nan();
            self.data.ages.iter().filter(is_missing).collect()
        };
        let gap = move |(year, line)| Gap {
            key: role.key().to_owned(),
            year,
            ages: ages(year),
            file: self.path.clone(),
            line,
        };
        self.data.gaps.iter().cloned().map(gap)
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
        [self.data.warnings.as_slice(), mislabelled.as_slice()]
            .into_iter()
            .flat_map(|warnings| about(&self.origin(), warnings))
            .collect()
    }
}

/// A table of one fleet is named after the sheet that the pipeline chose, or else after its file.
pub fn read_tuning(found: &Found) -> Result<Tuning> {
    let (path, content) = (&found.file.path, found.open()?);
    let (sheet, request) = (content.sheet.clone(), &found.request);
    let chosen = request.column.as_deref().or(sheet.as_deref().filter(|_| request.options.sheet.is_some()));
    let name = text::tidy(chosen.or(path.file_stem()).unwrap_or("survey"));
    let mut tuning = content.tuning(request, &name).map_err(|error| error.in_file(path))?;
    // Western names have few accented letters in a row; other scripts, misread, have nothing else.
    let is_western = |run: &str| run.chars().count() < 3 && run.chars().all(|c| ('À'..='ÿ').contains(&c) || c == '–');
    let is_garbled = |name: &&String| !name.split(|c: char| c.is_ascii()).all(is_western);
    let garbled = tuning.names().find(is_garbled).cloned();
    if let Some(name) = garbled.filter(|_| sheet.is_none() && text::is_guessed(&found.file.bytes)) {
        let warning =
            format!("it is read as Windows-1252, which gives the name {name}; if that is wrong, save it as UTF-8");
        tuning.warnings.push(Warning::note("code_page", warning));
    }
    tuning.warnings = about(&origin(path, sheet.as_deref()), &tuning.warnings);
    Ok(tuning)
}
