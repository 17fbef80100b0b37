//! Finds the data behind each table: the pipeline's own choice, or else the index's, the folder's or the FLStock's.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};

use super::found::{Found, Loaded};
use super::places::arrange;
use super::roles::{self, Role};
use super::sam_folder::SamFolder;
use super::settings::{FlrSetting, Load, TableSource};
use super::slots::{Supply, by_key};
use crate::files::{File, Finder};
use crate::formats::code_page::CodePage;
use crate::formats::flr::Workspace;
use crate::formats::lowestoft::{Index, IndexEntry, Tuning};
use crate::formats::{about, binary, tables};
use crate::stock::Span;
use crate::{Error, Result, Warning};

pub struct Sources<'a> {
    files: &'a dyn Finder,
    code_page: Option<CodePage>,
    pub index: Option<(Arc<File>, Index)>,
    pub folder: Option<SamFolder>,
    pub flr: Option<Flr>,
    /// By key, what the index or the FLStock has for it.
    supplied: BTreeMap<&'static str, Supply>,
    /// The files that the pipeline has named so far.
    named: RefCell<Vec<Utf8PathBuf>>,
    pub warnings: Vec<Warning>,
}

/// What a file from R has besides its stock's tables.
pub struct Flr {
    pub path: Utf8PathBuf,
    pub has_plus_group: bool,
    pub fbar_ages: Option<Span>,
    pub tuning: Tuning,
}

impl<'a> Sources<'a> {
    pub fn open(load: &Load, files: &'a dyn Finder) -> Result<Self> {
        let (code_page, supplied, named, warnings) =
            (load.encoding.clone(), BTreeMap::new(), RefCell::default(), Vec::new());
        let mut sources = Self { files, code_page, index: None, folder: None, flr: None, supplied, named, warnings };
        match (&load.index, &load.folder, &load.flr) {
            (None, None, None) => {}
            (Some(path), None, None) => sources.open_index(load, path.as_ref())?,
            (None, Some(path), None) => sources.folder = Some(SamFolder::open(load, files, path.as_ref())?),
            (None, None, Some(setting)) => sources.open_flr(load, setting)?,
            (.., None) => return Err(Error::setting("folder", "give `index` or `folder`, not both")),
            _ => return Err(Error::setting("flr", "give only one of `index`, `folder` and `flr`")),
        }
        Ok(sources)
    }

    fn open_index(&mut self, load: &Load, path: &Utf8Path) -> Result<()> {
        let file = self.read(path).map_err(|error| error.in_keys(["index"]))?;
        let parsed = binary::require_text(&file.bytes).and_then(|()| Index::parse(&file.text()));
        let index = parsed.map_err(|error| error.in_file(&file.path))?;
        let places = index.places.clone();
        self.index = Some((file.clone(), index));
        let arranged = arrange(load, places, &|entry| Ok(Found::whole(self.listed(entry)?, roles::LANDINGS)));
        self.warnings = about(file.path.as_str(), &arranged.warnings);
        self.supplied = by_key(arranged.slots, load);
        let has_all_places = arranged.places.len() >= roles::STANDARD.len();
        self.index = Some((file, Index { places: arranged.places }));
        // FLR passes over a file that is not there, and a stock can do without this one. In a shorter index the
        // first file may be that of the catches.
        if let Some(Supply::Listed(entry)) =
            self.supplied.get(roles::LANDINGS.key()).filter(|_| has_all_places && load.landings.is_none())
            && let Err(error) = self.listed(entry)
        {
            self.warnings
                .push(Warning::note("unused_file", format!("the stock has no reported catch: {}", error.brief())));
            self.supplied.retain(|key, _| ![roles::LANDINGS.key(), roles::DISCARDS.key()].contains(key));
        }
        Ok(())
    }

    fn open_flr(&mut self, load: &Load, setting: &FlrSetting) -> Result<()> {
        let objects = setting.objects();
        let file = self.files.read(objects.file.as_ref()).map_err(|error| error.in_keys(["flr"]))?;
        let in_file = |error: Error| error.in_file(&file.path);
        let workspace = Workspace::read(&file.bytes).map_err(in_file)?;
        let stock = workspace.stock(objects.stock.as_deref()).map_err(in_file)?;
        let mut tuning = match load.tuning {
            Some(_) => Tuning::default(),
            None => workspace.tuning(objects.indices.as_deref(), "indices").map_err(in_file)?,
        };
        tuning.warnings = about(file.path.as_str(), &tuning.warnings);
        self.warnings = about(file.path.as_str(), &stock.warnings);
        let slot = |(name, data)| {
            (
                name,
                Supply::Slot(Box::new(Loaded { data, path: file.path.clone(), part: Some(format!("slot `{name}`")) })),
            )
        };
        self.supplied = by_key(stock.slots.into_iter().map(slot).collect(), load);
        self.flr = Some(Flr {
            path: file.path.clone(),
            has_plus_group: stock.has_plus_group,
            fbar_ages: stock.fbar_ages,
            tuning,
        });
        Ok(())
    }

    /// A text file as UTF-8, if the pipeline states its code page.
    fn decoded(&self, file: Arc<File>) -> Arc<File> {
        let is_text = |_: &&CodePage| !tables::is_workbook(&file.bytes) && binary::require_text(&file.bytes).is_ok();
        match self.code_page.as_ref().filter(is_text).and_then(|page| page.to_utf8(&file.bytes)) {
            Some(bytes) => Arc::new(File { path: file.path.clone(), hash: file.hash.clone(), bytes }),
            None => file,
        }
    }

    fn read(&self, path: &Utf8Path) -> Result<Arc<File>> {
        self.files.read(path).map(|file| self.decoded(file))
    }

    /// A file that need not exist.
    pub fn find(&self, path: &Utf8Path) -> Result<Option<Arc<File>>> {
        Ok(self.files.find(path)?.map(|file| self.decoded(file)))
    }

    /// The file that the pipeline names.
    pub fn own(&self, role: Role, source: TableSource) -> Result<Found> {
        let file = self.read(source.file.as_ref()).map_err(|error| error.in_keys([role.key()]))?;
        self.named.borrow_mut().push(file.path.clone());
        Ok(Found::chosen(file, role.names, source))
    }

    /// Whether one of the pipeline's keys has had this file read.
    pub fn is_named(&self, file: &File) -> bool {
        self.named.borrow().contains(&file.path)
    }

    /// Whether the index or the FLStock has the quantity.
    pub fn supplies(&self, role: Role) -> bool {
        self.supplied.contains_key(role.key())
    }

    /// The quantity's file in the SAM folder.
    pub fn in_folder(&self, role: Role) -> Result<Option<Found>> {
        let Some((folder, name)) = self.folder.as_ref().zip(role.sam) else { return Ok(None) };
        Ok(self.find(&folder.file(name))?.map(|file| Found::in_sam_folder(file, role)))
    }

    pub fn load(&self, role: Role, own: Option<TableSource>) -> Result<Option<Loaded>> {
        let found = match (own, self.supplied.get(role.key())) {
            (Some(own), _) => Some(self.own(role, own)?),
            (_, Some(Supply::Slot(loaded))) => return Ok(Some(Loaded::clone(loaded))),
            (_, Some(Supply::Listed(entry))) => Some(Found::whole(self.listed(entry)?, role)),
            (None, None) => self.in_folder(role)?,
        };
        found.as_ref().map(Found::load).transpose()
    }

    /// A file that the index names: by its path from the index, or else beside the index.
    pub fn listed(&self, entry: &IndexEntry) -> Result<Arc<File>> {
        let folder = self.index.as_ref().and_then(|(index, _)| index.path.parent()).unwrap_or(Utf8Path::new(""));
        let is_relative = !entry.path.starts_with('/') && !entry.path.contains(':');
        let by_path = if is_relative { self.find(&folder.join(&entry.path)) } else { Ok(None) };
        let found = by_path.and_then(|file| file.map_or_else(|| self.read(&folder.join(entry.file_name())), Ok));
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
        match (&self.index, &self.folder, &self.flr) {
            (Some((index, _)), ..) => {
                let message = format!("expected the file of `{key}` in place {}, found none", role.place.unwrap_or(0));
                Error::new(message).in_file(&index.path).help(format!("list it there, or give `{key}`"))
            }
            (_, Some(folder), _) => Error::setting("folder", format!("there is no file `{}`", folder.file(sam)))
                .help(format!("paths are relative to the pipeline file; `{key}` can name another file")),
            (.., Some(flr)) => Error::new(format!("the FLStock has only NA for `{key}`"))
                .in_file(&flr.path)
                .help(format!("give `{key}` in the load step")),
            _ => Error::new(format!("the stock has no `{key}`"))
                .help(format!("give `{key}`, an `index` that lists the file, or a `folder` that holds {sam}")),
        }
    }
}
