//! The template engine, with the built-in templates and the filters.

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};

use super::{Format, escape};
use crate::Error;

/// Everything in `templates/`, by its path there.
const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/templates.rs"));

/// Bounds the work of a template, so that an endless loop is an error.
const FUEL: u64 = 5_000_000;

pub fn environment() -> Result<Environment<'static>, minijinja::Error> {
    let mut environment = Environment::new();
    environment
        .set_syntax(SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true).build()?);
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_fuel(Some(FUEL));
    environment.set_recursion_limit(100);
    environment
        .set_loader(|name| Ok(BUILT_IN.iter().find(|(path, _)| *path == name).map(|(_, text)| text.replace('\r', ""))));
    environment.set_auto_escape_callback(|name| {
        if name.ends_with(".html") { AutoEscape::Html } else { AutoEscape::Custom("markdown".into()) }
    });
    environment.set_formatter(|out, state, value| {
        let text = if value.is_none() { super::number::MISSING.to_owned() } else { value.to_string() };
        let escaped = match state.auto_escape() {
            _ if value.is_safe() => text,
            AutoEscape::Html => escape::xml(&text),
            _ => escape::markdown(&text),
        };
        Ok(out.write_str(&escaped)?)
    });
    let real = |value: &Value| f64::try_from(value.clone()).unwrap_or(f64::NAN);
    environment.add_filter("number", move |value: Value, decimals: Option<usize>| {
        decimals.or(value.is_integer().then_some(0)).map_or(Format::Significant, Format::Decimals).show(real(&value))
    });
    environment.add_filter("percent", move |value: Value, decimals: Option<usize>| {
        Format::Percent(decimals.unwrap_or(0)).show(real(&value))
    });
    environment.add_filter("ices", move |value: Value| Format::Ices.show(real(&value)));
    environment.add_filter("ices_percent", move |value: Value| Format::IcesPercent.show(real(&value)));
    Ok(environment)
}

/// A template's error, at its file and line.
pub fn explain(error: &minijinja::Error) -> Error {
    let causes = std::iter::successors(Some(error), |&error| std::error::Error::source(error)?.downcast_ref());
    let cause = causes.last().unwrap_or(error);
    let message = cause.detail().map_or(cause.kind().to_string(), |detail| format!("{}: {detail}", cause.kind()));
    let mut error = Error::new(message).in_file(cause.name().unwrap_or("the template"));
    if let Some(number) = cause.line() {
        let line = cause.template_source().and_then(|source| source.lines().nth(number.saturating_sub(1)));
        error = error.at_line(number, line.unwrap_or_default());
    }
    error
}
