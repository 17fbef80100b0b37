//! The engine's errors as the user's: at a file and line, with the likely fix.

use std::error::Error as _;

use minijinja::ErrorKind;

use super::library::Library;
use super::namespaces::unguarded;
use crate::Error;

/// The engine's name for text that stands in the pipeline file.
pub const INLINE: &str = "the text";

/// Carries one of the program's errors through the engine, which adds the place.
pub fn wrap(error: Error) -> minijinja::Error {
    minijinja::Error::from(ErrorKind::InvalidOperation).with_source(error)
}

/// Points the faults that lie in no file to a key of the pipeline.
pub fn in_key(error: Error, key: &[&str]) -> Error {
    error.each(|fault| {
        if fault.file.is_none() {
            fault.key = key.iter().map(|&part| part.to_owned()).collect();
        }
    })
}

pub fn explain(error: &minijinja::Error, library: &Library) -> Error {
    let chain: Vec<&minijinja::Error> =
        std::iter::successors(Some(error), |&error| error.source()?.downcast_ref()).collect();
    let cause = chain.last().unwrap_or(&error);
    let explained = cause.source().and_then(|source| source.downcast_ref::<Error>()).cloned();
    let explained = explained.unwrap_or_else(|| describe(cause));
    let place = chain.iter().rev().find_map(|error| Some((error.name()?, error.line()?, error.template_source())));
    let Some((name, number, source)) = place else { return explained };
    let line = source.and_then(|source| source.lines().nth(number.saturating_sub(1))).unwrap_or_default();
    let was_typeset = cause.kind() == ErrorKind::SyntaxError && line.contains(['\u{a0}', '“', '”', '‘', '’']);
    let help = "inside `{{ }}` and `{% %}`, use plain spaces and straight quotes; a word processor changes them";
    let explained = if was_typeset { explained.help(help) } else { explained };
    match name {
        INLINE => explained.each(|fault| fault.message = format!("{}, in line {number} of the text", fault.message)),
        _ => explained.in_file(library.path_of(name)).at_line(number, &unguarded(line)),
    }
}

fn describe(error: &minijinja::Error) -> Error {
    let detail = error.detail().map_or(error.kind().to_string(), str::to_owned);
    match error.kind() {
        ErrorKind::OutOfFuel => Error::new("the template does too much work or gives too much text")
            .help("look for a loop that is too long, or a macro that calls itself"),
        ErrorKind::UndefinedError => Error::new(detail)
            .help("a step's results are named in its result.json; test for one that may be absent with `is defined`"),
        ErrorKind::TemplateNotFound => Error::new(detail)
            .help("names are relative to the template's folder; `otolith templates` lists the built-in ones"),
        ErrorKind::InvalidOperation if detail.contains("recursion limit") => {
            Error::new("templates or macros are nested too deeply").help("look for one that includes or calls itself")
        }
        kind if error.detail().is_some() => Error::new(format!("{kind}: {detail}")),
        _ => Error::new(detail),
    }
}
