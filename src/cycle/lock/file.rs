//! A lock as TOML.

use serde_json::{Map, Value};

use super::Lock;
use crate::pipeline::Document;
use crate::pipeline::value::{show, show_key};
use crate::{Error, Result};

/// The version of the lock format.
pub const FORMAT: i64 = 1;

const HEADER: &str = "# Written by `otolith lock`. Commit it beside the pipeline; `otolith verify` checks it.\n";

fn section<'a>(name: &str, entries: impl IntoIterator<Item = (&'a String, &'a Value)>) -> String {
    let lines: String =
        entries.into_iter().map(|(key, value)| format!("{} = {}\n", show_key(key), show(value))).collect();
    format!("\n[{name}]\n{lines}")
}

impl Lock {
    /// Whether a text is a lock, sound or damaged, and not some other program's file.
    pub fn recognises(text: &str) -> bool {
        text.trim().is_empty() || text.contains("`otolith lock`") || text.contains("lock_format")
    }

    pub fn to_text(&self) -> String {
        let Self { format, otolith, entries, .. } = self;
        let mut text = format!("{HEADER}lock_format = {format}\notolith = \"{otolith}\"\nentries = {entries}\n");
        let inputs: Map<String, Value> =
            self.inputs.iter().map(|(path, hash)| (path.clone(), hash.clone().into())).collect();
        text += "\n# BLAKE3 hashes, with CRLF taken as LF.";
        text += &section("inputs", &inputs);
        text += &section("pipeline", &self.pipeline);
        text.extend(self.steps.iter().map(|(name, step)| section(&format!("steps.{}", show_key(name)), step)));
        text.extend(self.results.is_empty().then(|| section("results", [])));
        text.extend(self.results.iter().map(|(name, step)| section(&format!("results.{}", show_key(name)), step)));
        text
    }

    /// Reads the text of a lock, which messages call `file`.
    pub fn parse(file: &str, text: &str) -> Result<Self> {
        let damaged = |error: Error| {
            error.each(|fault| {
                fault.message = format!("the lock file is damaged: {}", fault.message);
                fault.help = Some("restore it from version control, or write a new one with `otolith lock`".to_owned());
            })
        };
        let document = Document::parse(file.into(), text).map_err(damaged)?;
        if let Some(format) =
            document.table.get("lock_format").and_then(Value::as_i64).filter(|&format| format > FORMAT)
        {
            let message = format!("this lock has format {format}, and this otolith reads only format {FORMAT}");
            return Err(document.locate(Error::setting("lock_format", message).help("install a newer otolith")));
        }
        let lock = crate::pipeline::typed::<Self>(&document.table.clone().into());
        lock.and_then(|lock| lock.check().map(|()| lock)).map_err(|error| damaged(document.locate(error)))
    }

    fn check(&self) -> Result<()> {
        if self.format != FORMAT {
            return Err(Error::setting("lock_format", format!("there is no format {}", self.format)));
        }
        let is_hash = |hash: &String| hash.len() == 64 && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
        if let Some((path, _)) = self.inputs.iter().find(|(_, hash)| !is_hash(hash)) {
            return Err(Error::new("expected a hash of 64 hexadecimal digits").in_keys(["inputs", path]));
        }
        match self.inputs.len() + self.result_count() {
            found if found == self.entries => Ok(()),
            found => {
                let message = format!("it should hold {} inputs and results, and holds {found}", self.entries);
                Err(Error::setting("entries", message))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::mutate::mutations;

    const SAMPLE: &str = include_str!("../../../tests/fixtures/lock-1/pipeline.lock");

    #[test]
    fn a_lock_that_is_cut_short_at_any_line_is_damaged() {
        assert!(Lock::parse("", SAMPLE).is_ok());
        for (end, _) in SAMPLE.trim_end().match_indices('\n') {
            assert!(Lock::parse("", &SAMPLE[..end]).is_err(), "{}", &SAMPLE[..end]);
        }
    }

    #[test]
    fn fuzz_locks() {
        for bytes in mutations(SAMPLE.as_bytes()) {
            if let Err(error) = Lock::parse("a.lock", &String::from_utf8_lossy(&bytes)) {
                assert!(error.to_string().starts_with("a.lock"), "{error}");
            }
        }
    }
}
