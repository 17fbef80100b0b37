//! Where templates come from: the user's folder first, and then the program.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

use camino::{Utf8Path, Utf8PathBuf};

use super::lock;
use super::namespaces::guarded;
use crate::formats::text::decode;
use crate::{Error, Result};

/// Everything in `templates/`, by its path there.
pub const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/templates.rs"));

/// Before a name, it means the built-in template even where the user has one of that name.
const PREFIX: &str = "built-in/";

/// Room for the deepest nesting that the engine allows, in a debug build.
const STACK_BYTES: usize = 64 << 20;

pub struct Found {
    /// Relative to the pipeline.
    pub path: Utf8PathBuf,
    pub bytes: Vec<u8>,
}

/// Given a folder and a path under it, both relative to the pipeline, finds the file.
pub type Finder<'a> = dyn Fn(&Utf8Path, &Utf8Path) -> Result<Option<Found>> + 'a;

type Query = (Utf8PathBuf, Utf8PathBuf, mpsc::Sender<Result<Option<Found>>>);

#[derive(Clone)]
pub struct Library {
    /// The only folder that may be read. Without one there are only the built-in templates.
    folder: Option<Utf8PathBuf>,
    queries: mpsc::Sender<Query>,
    /// The user's files that served as templates.
    used: Arc<Mutex<BTreeSet<Utf8PathBuf>>>,
}

/// Does `work` on a thread of its own, while this one fetches its files. The engine's loader may borrow
/// nothing, and its recursion needs a stack of a known size.
pub fn with_library<T: Send>(find: &Finder, work: impl FnOnce(Library) -> Result<T> + Send) -> Result<T> {
    let (queries, asked) = mpsc::channel();
    let library = Library { folder: None, queries, used: Arc::default() };
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || work(library));
        let worker = worker.map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        for (folder, path, answer) in asked {
            _ = answer.send(find(&folder, &path));
        }
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn built_in(name: &str) -> Option<String> {
    BUILT_IN.iter().find(|(path, _)| *path == name).map(|(_, text)| text.replace('\r', ""))
}

/// A template that names itself means the built-in one that it replaces.
pub fn resolve<'a>(name: &'a str, parent: &'a str) -> Cow<'a, str> {
    let name = name.trim_start_matches("./");
    if name == parent && built_in(name).is_some() { format!("{PREFIX}{name}").into() } else { name.into() }
}

/// The templates that a template names in quotes.
pub fn names_in(source: &str) -> impl Iterator<Item = &str> {
    source.split("{%").skip(1).filter_map(|tag| {
        let (keyword, rest) = tag.trim_start_matches(['-', '+']).trim_start().split_once(char::is_whitespace)?;
        let name = rest.trim_start().strip_prefix(['"', '\''])?.split(['"', '\'']).next()?;
        ["extends", "include", "import", "from"].contains(&keyword).then_some(name)
    })
}

impl Library {
    pub fn at(&self, folder: Option<&Utf8Path>) -> Self {
        Self { folder: folder.map(Utf8Path::to_owned), ..self.clone() }
    }

    /// A file under the folder.
    pub fn file(&self, name: &str) -> Result<Option<Found>> {
        let name = name.replace('\\', "/");
        if name.starts_with('/') || name.contains(':') || name.split('/').any(|part| part == "..") {
            let error = Error::new(format!("`{name}` is outside the template's folder"));
            return Err(error.help("a template can use only the built-in ones and files under its own folder"));
        }
        let Some(folder) = &self.folder else { return Ok(None) };
        let (answer, answered) = mpsc::channel();
        _ = self.queries.send((folder.clone(), folder.join(name), answer));
        answered.recv().unwrap_or(Ok(None))
    }

    pub fn template(&self, name: &str) -> Result<Option<String>> {
        if let Some(name) = name.strip_prefix(PREFIX) {
            return Ok(built_in(name));
        }
        Ok(self.file(name)?.map(|file| self.admit(&file)).or_else(|| built_in(name)))
    }

    /// The file's text as a template.
    pub fn admit(&self, file: &Found) -> String {
        lock(&self.used).insert(file.path.clone());
        guarded(&decode(&file.bytes))
    }

    /// What messages call the template of this name.
    pub fn path_of(&self, name: &str) -> Utf8PathBuf {
        let wanted = self.folder.as_ref().map(|folder| folder.join(name).as_str().replace('\\', "/").to_lowercase());
        let own = lock(&self.used).iter().find(|path| Some(path.as_str().to_lowercase()) == wanted).cloned();
        own.unwrap_or_else(|| format!("{PREFIX}{}", name.trim_start_matches(PREFIX)).into())
    }
}
