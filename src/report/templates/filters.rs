//! How templates print values.

use minijinja::value::ValueKind;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, State, Value};

use super::errors::wrap;
use crate::report::marks::Mark;
use crate::report::number::MISSING;
use crate::report::{Format, escape};

pub fn add_to(environment: &mut Environment) {
    environment.set_formatter(|out, state, value| {
        let escaped = match state.auto_escape() {
            _ if value.is_safe() => return Ok(out.write_str(value.as_str().unwrap_or_default())?),
            AutoEscape::Html => escape::xml(&plain(value)),
            _ => escape::markdown(&plain(value)),
        };
        Ok(out.write_str(&escaped)?)
    });
    environment.add_filter("number", |state: &mut State, value: Value, decimals: Option<usize>| {
        let decimals = decimals.or(value.is_integer().then_some(0));
        show(state, value, decimals.map_or(Format::Significant, Format::Decimals))
    });
    environment.add_filter("percent", |state: &mut State, value: Value, decimals: Option<usize>| {
        show(state, value, Format::Percent(decimals.unwrap_or(0)))
    });
    environment.add_filter("ices", |state: &mut State, value: Value| show(state, value, Format::Ices));
    environment.add_filter("ices_percent", |state: &mut State, value: Value| show(state, value, Format::IcesPercent));
    environment.add_filter("message", |text: &str| Value::from_safe_string(escape::message(text)));
    environment.add_filter("code", code);
    environment.add_filter("box", boxed);
}

/// A value printed with no filter. Whole numbers stay as they are, since most are years.
fn plain(value: &Value) -> String {
    match value.kind() {
        ValueKind::None => MISSING.to_owned(),
        ValueKind::Number if !value.is_integer() => {
            let number = f64::try_from(value.clone()).unwrap_or(f64::NAN);
            Format::natural(number).show(number)
        }
        _ => value.to_string(),
    }
}

fn show(state: &mut State, value: Value, format: Format) -> Result<String, Error> {
    match value.kind() {
        ValueKind::None => Ok(MISSING.to_owned()),
        ValueKind::Number => Ok(format.show(f64::try_from(value)?)),
        // Printing an undefined value gives the error that names it.
        ValueKind::Undefined => state.format(value),
        kind => Err(Error::new(ErrorKind::InvalidOperation, format!("this filter needs a number, not a {kind}"))),
    }
}

/// A code span, in which backslashes would not escape anything.
fn code(text: &str) -> Value {
    let fence = "`".repeat(1 + text.split(|c| c != '`').map(str::len).max().unwrap_or(0));
    let space = if text.contains('`') { " " } else { "" };
    Value::from_safe_string(format!("{fence}{space}{}{space}{fence}", text.replace(char::is_control, " ")))
}

/// Markdown that HTML sets in a `div` of these classes.
fn boxed(state: &mut State, markdown: Value, classes: &str) -> Result<Value, Error> {
    if !classes.chars().all(|c| c.is_ascii_alphanumeric() || " -".contains(c)) {
        return Err(wrap(crate::Error::new("a box's classes may hold only letters, digits and `-`")));
    }
    Ok(Value::from_safe_string(format!("{}{}{}", Mark::Begin(classes), state.format(markdown)?, Mark::End)))
}
