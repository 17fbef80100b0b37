//! The template engine: from a template, the scientist's text and a run's results to Markdown.

mod desk;
mod errors;
mod filters;
mod functions;
mod library;
mod namespaces;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use camino::Utf8Path;
use indexmap::IndexMap;
use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value, context};

use serde::Serialize;

use self::desk::Desk;
use self::errors::{explain, wrap};

pub use self::library::{BUILT_IN, Finder, Found};
use self::library::{Library, with_library};
use super::exhibit::Exhibit;
use super::{Exhibits, markdown};
use crate::error::Faults;
use crate::{Error, Result, Verdict};

/// Bounds the work and the memory of a template, so that an endless loop is an error.
const FUEL: u64 = 2_000_000;
/// How deeply blocks, macros and includes may nest, in the engine's units. An include costs 10.
const DEPTH: usize = 200;
/// The most Markdown that a template may give, before its tables and figures are filled in.
const MOST_BYTES: usize = 8 << 20;

/// A template, or a piece of the scientist's text.
pub enum TemplateText {
    BuiltIn(&'static str),
    File(Found),
    /// Text in the pipeline file.
    Inline(String),
}

impl TemplateText {
    /// The folder whose files it may include, relative to the pipeline.
    fn folder(&self) -> Option<&Utf8Path> {
        match self {
            Self::BuiltIn(_) => None,
            Self::File(file) => file.path.parent(),
            Self::Inline(_) => Some("".into()),
        }
    }

    fn name(&self) -> &str {
        match self {
            Self::BuiltIn(name) => name,
            Self::File(file) => file.path.file_name().unwrap_or_default(),
            Self::Inline(_) => errors::INLINE,
        }
    }

    fn environment(&self, library: &Library) -> Result<Environment<'static>> {
        let mut environment = environment(library.at(self.folder()))?;
        let text = match self {
            Self::BuiltIn(_) => return Ok(environment),
            Self::File(file) => library.admit(file),
            Self::Inline(text) => namespaces::guarded(text),
        };
        let added = environment.add_template_owned(self.name().to_owned(), text);
        added.map(|()| environment).map_err(|error| explain(&error, &library.at(self.folder())))
    }
}

fn environment(library: Library) -> Result<Environment<'static>> {
    let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true).build();
    let mut environment = Environment::new();
    environment.set_syntax(syntax.map_err(|error| Error::new(error.to_string()))?);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    // Release builds would otherwise not say which variable is undefined.
    environment.set_debug(true);
    environment.set_fuel(Some(FUEL));
    environment.set_recursion_limit(DEPTH);
    environment.set_path_join_callback(library::resolve);
    environment.set_loader(move |name| library.template(name).map_err(wrap));
    environment.set_auto_escape_callback(|_| AutoEscape::Custom("markdown".into()));
    filters::add_to(&mut environment);
    namespaces::add_to(&mut environment);
    Ok(environment)
}

/// Markdown with marks, and what the marks stand for.
pub(super) struct Manuscript {
    pub text: String,
    /// What the template set `layout` to.
    pub layout: String,
    pub exhibits: Vec<Exhibit>,
}

pub(super) fn compose(contents: Contents, request: &Request, find: &Finder) -> Result<Manuscript> {
    with_library(find, |library| {
        let desk = Arc::new(Desk::new(contents));
        let (mut passages, mut faults) = (IndexMap::new(), Faults::default());
        for (place, source) in &request.text {
            let written = source
                .environment(&library)
                .and_then(|environment| write(source, environment, desk.variables_for(place), &desk, &library));
            let written = faults.keep(written.map_err(|error| errors::in_key(error, &["text", place])));
            passages.extend(written.map(|(text, _)| (place.clone(), text)));
        }
        faults.finish()?;

        let passages = Arc::new(Mutex::new(functions::Passages::new(passages)));
        let mut whole = request.template.environment(&library)?;
        functions::add_layout(&mut whole, &desk, &passages, environment(library.at(request.template.folder()))?);
        let (text, layout) = write(&request.template, whole, desk.variables(), &desk, &library)?;
        lock(&passages).check_all_placed()?;
        Ok(Manuscript { text, layout, exhibits: desk.take_exhibits() })
    })
}

/// Returns the Markdown, and what the template set `layout` to.
fn write(
    source: &TemplateText,
    mut environment: Environment<'static>,
    variables: Value,
    desk: &Arc<Desk>,
    library: &Library,
) -> Result<(String, String)> {
    let library = library.at(source.folder());
    functions::add_exhibits(&mut environment, desk);
    let rendered = environment.get_template(source.name()).and_then(|template| template.render_captured(variables));
    let rendered = rendered.map_err(|error| explain(&error, &library))?;
    let in_source =
        |error: Error| if let TemplateText::File(file) = source { error.in_file(&file.path) } else { error };
    if rendered.output().len() > MOST_BYTES {
        return Err(in_source(Error::new(format!("it gives more than the limit of {} MB of text", MOST_BYTES >> 20))));
    }
    let layout = rendered.state().lookup("layout").map_or("chapter".to_owned(), |layout| layout.to_string());
    Ok((desk.with_pictures(rendered.output(), &library).map_err(in_source)?, layout))
}

/// The web page around a report's body.
pub(super) fn page(variables: Value, request: &Request, find: &Finder) -> Result<String> {
    with_library(find, |library| {
        let library = library.at(request.template.folder());
        let mut environment = environment(library.clone())?;
        environment.set_auto_escape_callback(|_| AutoEscape::Html);
        // The body's bytes count as fuel, and a chapter on many fleets has many.
        environment.set_fuel(Some(10 * FUEL));
        let variables = context! { version => env!("CARGO_PKG_VERSION"), ..variables };
        environment.get_template("page.html").and_then(|page| page.render(variables)).map_err(|e| explain(&e, &library))
    })
}

/// Finds syntax errors without any results, and reads the files that the templates name outright.
pub fn check(request: &Request, kinds: &[&str], find: &Finder) -> Result<()> {
    with_library(find, |library| {
        let mut faults = Faults::default();
        for (place, source) in &request.text {
            faults
                .keep(check_one(source, Vec::new(), &library).map_err(|error| errors::in_key(error, &["text", place])));
        }
        let sections = kinds.iter().map(|kind| format!("steps/{kind}.md"));
        faults.keep(check_one(&request.template, sections.chain(["page.html".to_owned()]).collect(), &library));
        faults.finish()
    })
}

fn check_one(source: &TemplateText, mut names: Vec<String>, library: &Library) -> Result<()> {
    if source.folder().is_none() {
        return Ok(());
    }
    let (environment, library) = (source.environment(library)?, library.at(source.folder()));
    names.push(source.name().to_owned());
    let mut done = 0;
    while let Some(name) = names.get(done).cloned() {
        done += 1;
        match environment.get_template(&name) {
            Ok(template) => {
                let named = library::names_in(template.source()).map(|other| library::resolve(other, &name));
                let new: Vec<String> = named.map(String::from).filter(|other| !names.contains(other)).collect();
                names.extend(new);
                markdown::images(template.source()).iter().for_each(|image| _ = library.file(&image.path));
            }
            Err(error) if error.kind() == minijinja::ErrorKind::SyntaxError => return Err(explain(&error, &library)),
            // It may lie in a branch that is never taken. If not, rendering gives the line.
            Err(_) => {}
        }
    }
    Ok(())
}

/// Everything that a report is made from.
pub struct Contents {
    pub title: String,
    /// What templates see.
    pub variables: Value,
    /// By step.
    pub exhibits: IndexMap<String, Exhibits>,
    /// The accepted ones too.
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Serialize)]
pub struct Warning {
    /// The steps that gave it, in words.
    pub source: String,
    pub text: String,
    /// The text without the closing words that tell the assessor which key to change.
    pub finding: String,
    pub name: String,
    pub verdict: Verdict,
    /// Why the pipeline accepts it, if it does.
    pub reason: Option<String>,
    /// Whether it concerns the advice, so that an advice sheet must have it.
    pub on_sheet: bool,
}

/// What the user asks of a report.
pub struct Request {
    pub template: TemplateText,
    /// The scientist's own text, by its place.
    pub text: IndexMap<String, TemplateText>,
    /// The number that goes before those of headings, tables and figures.
    pub section: Option<String>,
    pub png: bool,
    pub docx: bool,
}

impl Request {
    /// The files that it names itself.
    pub fn files(&self) -> impl Iterator<Item = &Utf8Path> {
        let sources = [&self.template].into_iter().chain(self.text.values());
        sources
            .filter_map(|source| if let TemplateText::File(file) = source { Some(file.path.as_path()) } else { None })
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
