//! Keeps a namespace from holding itself. The engine would follow such a value until its stack overflowed, and it has no
//! hook for assignments, so a check is written after each `{% set name.field = … %}` of a user's template.

use minijinja::value::ValueKind;
use minijinja::{Environment, ErrorKind, State, Value};

use crate::Error;
use crate::report::markdown::edited;

const CHECK: &str = "%}{% do check_namespace(";
/// Deeper than any result of a step.
const DEEPEST: usize = 32;

pub fn add_to(environment: &mut Environment) {
    environment.add_function("check_namespace", |state: &mut State, value: Value| walk(state, &value, 0));
}

fn walk(state: &mut State, value: &Value, depth: usize) -> Result<(), minijinja::Error> {
    if !matches!(value.kind(), ValueKind::Map | ValueKind::Seq | ValueKind::Iterable) {
        return Ok(());
    }
    if depth > DEEPEST {
        let error = Error::new("this makes a namespace hold itself, or nests its values too deeply");
        return Err(minijinja::Error::from(ErrorKind::InvalidOperation)
            .with_source(error.help("store only the field that you need")));
    }
    let items: Vec<Value> = value.try_iter().into_iter().flatten().collect();
    state.consume_fuel(1 + items.len() as u64 / 16)?;
    for item in &items {
        walk(state, item, depth + 1)?;
        if value.kind() == ValueKind::Map {
            walk(state, &value.get_item(item)?, depth + 1)?;
        }
    }
    Ok(())
}

/// Where the tag that starts `text` ends, before any sign that trims spaces.
fn end_of_tag(text: &str) -> Option<usize> {
    let (mut quote, mut characters) = (None, text.char_indices());
    while let Some((at, c)) = characters.next() {
        match (quote, c) {
            (Some(_), '\\') => _ = characters.next(),
            (Some(open), _) if c == open => quote = None,
            (None, '"' | '\'') => quote = Some(c),
            (None, '%') if text[at..].starts_with("%}") => {
                return Some(at - usize::from(text[..at].ends_with(['-', '+'])));
            }
            _ => {}
        }
    }
    None
}

/// The namespaces to whose fields a tag assigns.
fn assigned(tag: &str) -> Vec<&str> {
    let targets = tag.strip_prefix("set").and_then(|rest| rest.split_once('=')).map_or("", |(targets, _)| targets);
    let names = targets.split(',').filter_map(|target| target.split_once('.')).map(|(name, _)| name);
    names
        .map(|name| name.trim_matches(|c: char| c.is_whitespace() || c == '('))
        .filter(|_| !targets.contains('|'))
        .collect()
}

/// The template with its checks, on the same lines.
pub fn guarded(source: &str) -> String {
    let (mut edits, mut is_raw, mut done) = (Vec::new(), false, 0);
    while let Some(start) = source[done..].find("{%").map(|at| done + at + 2) {
        let Some(end) = end_of_tag(&source[start..]).map(|at| start + at) else { break };
        match source[start..end].trim_start_matches(['-', '+']).trim() {
            word @ ("raw" | "endraw") => is_raw = word == "raw",
            tag if !is_raw => edits.extend(assigned(tag).iter().map(|name| (end..end, format!("{CHECK}{name})")))),
            _ => {}
        }
        done = end;
    }
    edited(source, edits)
}

/// A line as the user wrote it.
pub fn unguarded(line: &str) -> String {
    let mut pieces = line.split(CHECK);
    let first = pieces.next().unwrap_or_default();
    [first].into_iter().chain(pieces.map(|piece| piece.split_once(')').map_or(piece, |(_, rest)| rest))).collect()
}
