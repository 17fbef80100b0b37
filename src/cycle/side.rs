//! A pipeline with its files, on the disk or in a git revision.

use std::collections::BTreeMap;

use camino::{Utf8Path, Utf8PathBuf};

use crate::formats::binary::require_text;
use crate::pipeline::{
    Catalogue, Context, Disk, Effort, Executor, Files, Finished, Node, Observer, Pipeline, Revision, Run,
    split_revision,
};
use crate::{Error, Result};

pub struct Side {
    /// As the user wrote it.
    pub name: String,
    pub pipeline: Pipeline,
    pub files: Files,
    place: Place,
}

/// Where messages say that a side's files are.
struct Place {
    revision: Option<String>,
    folder: Utf8PathBuf,
}

impl Place {
    fn of(&self, file: &Utf8Path) -> Utf8PathBuf {
        let path = self.folder.join(file);
        self.revision.as_ref().map_or(path.clone(), |revision| format!("{revision}:{path}").into())
    }

    fn explain(&self, error: Error) -> Error {
        error.each(|fault| fault.file = fault.file.as_ref().map(|file| self.of(file)))
    }
}

fn folder_and_file(path: &Utf8Path) -> (&Utf8Path, &Utf8Path) {
    (path.parent().unwrap_or(path), path.file_name().map_or(path, Utf8Path::new))
}

fn no_pipeline(name: &str) -> Error {
    Error::new(format!("there is no pipeline file `{name}`"))
}

impl Side {
    /// The pipeline at a path, or at git's `REV:path`. As in git, that path starts at the top of the repository
    /// unless it begins with `./` or `../`; but one that exists only from the current folder is found too.
    pub fn open(name: &str, catalogue: &'static Catalogue) -> Result<Self> {
        let Some((revision, path)) = split_revision(name).filter(|_| !Utf8Path::new(name).exists()) else {
            return Self::on_disk(name.into(), catalogue);
        };
        let here = Revision::open("".into(), revision)?;
        let from_top = (!path.starts_with("./") && !path.starts_with("../")).then(|| here.at(""));
        Self::in_revision(name, revision, path, from_top.into_iter().chain([here]).collect(), catalogue)
    }

    pub fn on_disk(path: &Utf8Path, catalogue: &'static Catalogue) -> Result<Self> {
        if path.is_dir() {
            return Err(Error::new(format!("`{path}` is a folder")).help("name the pipeline file in it"));
        }
        if split_revision(path.as_str()).is_some() && !path.exists() {
            return Err(no_pipeline(path.as_str()).help("only `diff` and `verify` read git's `REV:path`"));
        }
        let (folder, file) = folder_and_file(path);
        let place = Place { revision: None, folder: folder.to_owned() };
        Self::read(path.as_str(), Files::new(Disk(folder.to_owned())), file, place, catalogue)
    }

    /// The pipeline that a step names, by a path from the step's own pipeline or as `REV:path`. All that is read of
    /// it enters the step's cache key.
    pub fn named_by(context: &Context, name: &str) -> Result<Self> {
        let catalogue = context.pipeline()?.catalogue;
        if let Some((revision, path)) = split_revision(name).filter(|_| !matches!(context.find(name), Ok(Some(_)))) {
            let here = context.revision(revision)?;
            return Self::in_revision(name, revision, path, vec![here.clone(), here.at("")], catalogue);
        }
        let path = context.read(name)?.path.clone();
        let (folder, file) = folder_and_file(&path);
        Self::read(name, context.files_in(folder), file, Place { revision: None, folder: folder.to_owned() }, catalogue)
    }

    /// The pipeline that a step is in, as far as the step may see it.
    pub fn around(context: &Context) -> Result<Self> {
        let pipeline = context.pipeline()?.clone();
        let (name, place) = (pipeline.document.file.to_string(), Place { revision: None, folder: "".into() });
        Ok(Self { name, pipeline, files: context.files_in("".into()), place })
    }

    /// Looks for `path` from each of the folders `starts`.
    fn in_revision(
        name: &str,
        revision: &str,
        path: &str,
        starts: Vec<Revision>,
        catalogue: &'static Catalogue,
    ) -> Result<Self> {
        if path.is_empty() {
            return Err(Error::new(format!("`{name}` names no file")).help(format!("write `{name}pipeline.toml`")));
        }
        let path = Utf8PathBuf::from(path.trim_start_matches("./").replace('\\', "/"));
        let (folder, file) = folder_and_file(&path);
        let mut candidates = starts.iter().map(|start| start.at(start.folder.join(folder)));
        let holds_it = |folder: &Revision| !matches!(Files::new(folder.clone()).find(file), Ok(None));
        let Some(folder) = candidates.find(holds_it) else {
            let error = Error::new(format!("the revision `{revision}` has no file `{path}`"));
            let neighbours = starts.iter().flat_map(|start| Files::new(start.clone()).list(folder));
            return Err(error.suggest_close(file.as_str(), neighbours).help("was it committed?"));
        };
        let place = Place { revision: Some(revision.to_owned()), folder: folder.folder.clone() };
        Self::read(name, Files::new(folder), file, place, catalogue)
    }

    fn read(name: &str, files: Files, file: &Utf8Path, place: Place, catalogue: &'static Catalogue) -> Result<Self> {
        let found = files.find(file)?.ok_or_else(|| no_pipeline(name))?;
        require_text(&found.bytes).map_err(|error| place.explain(error.in_file(file)))?;
        let text = found.text();
        if file.extension() == Some("lock") && text.contains("lock_format") {
            return Err(Error::new(format!("`{name}` is a lock")).help("name the pipeline file beside it"));
        }
        let pipeline = Pipeline::parse(file, &text, catalogue).map_err(|error| place.explain(error))?;
        Ok(Self { name: name.to_owned(), pipeline, files, place })
    }

    /// The pipeline's folder, as a path from the current one or from the top of its repository.
    pub fn folder(&self) -> &Utf8Path {
        &self.place.folder
    }

    /// One of its files, as the user would name it.
    pub fn path_of(&self, file: &Utf8Path) -> Utf8PathBuf {
        self.place.of(file)
    }

    /// Gives the faults' files as the user would name them.
    pub fn explain(&self, error: Error) -> Error {
        self.place.explain(error)
    }

    /// Runs it without the cache, and writes nothing.
    pub fn run(&self, observer: &dyn Observer, effort: impl Fn(&Node) -> Effort + Sync) -> Run {
        Executor { pipeline: &self.pipeline, files: &self.files, cache: None, observer }.run_partly(effort)
    }

    /// The portable hash of each file that a step read.
    pub fn hashes(&self, step: &Finished) -> BTreeMap<Utf8PathBuf, String> {
        let hash = |path: &Utf8Path| Some((path.to_owned(), self.files.find(path).ok()??.portable_hash()));
        step.output.files_read().filter_map(|(path, _)| hash(path)).collect()
    }
}
