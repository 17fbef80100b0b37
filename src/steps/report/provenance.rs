//! What a reader needs to make the report again.

use std::collections::BTreeSet;

use camino::Utf8Path;

use crate::pipeline::{Context, Finished};
use crate::report::Table;
use crate::steps::summary::Summary;

/// Enough of a hash to tell any two files apart, and few enough digits to print.
const HASH_DIGITS: usize = 32;

pub fn add_to(summary: &mut Summary, context: &Context, steps: &[&Finished]) {
    let file = context.global::<Option<String>>("file_name").unwrap_or_else(|| "PIPELINE".to_owned());
    summary.output.result("command", format!("otolith run {}", quoted(&file)));

    let read = steps.iter().flat_map(|step| step.output.files_read());
    let paths: BTreeSet<&Utf8Path> = read.map(|(path, _)| path).collect();
    let named = |path| {
        let hash = context.find(path).ok()??.portable_hash();
        // An absolute path would make the report differ from one machine to the next.
        Some((Utf8Path::file_name(path).filter(|_| path.is_absolute()).unwrap_or(path.as_str()), hash))
    };
    let files: BTreeSet<(&str, String)> = paths.into_iter().filter_map(named).collect();
    if !files.is_empty() {
        let caption =
            format!("The input files, with the first {HASH_DIGITS} digits of their BLAKE3 hashes, as a lock has them.");
        let table = Table::of(caption, files).column("file", "File", |file| file.0);
        summary.table("inputs", table.column("blake3", "Hash", |file| file.1[..HASH_DIGITS].to_owned()));
    }
}

/// As one word for a POSIX shell, and not an option.
fn quoted(file: &str) -> String {
    let file = if file.starts_with('-') { format!("./{file}") } else { file.to_owned() };
    let is_plain = file.chars().all(|c| c.is_alphanumeric() || "._-/".contains(c));
    if is_plain { file } else { format!("'{}'", file.replace('\'', r"'\''")) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_file_s_name_stays_one_word_of_the_command() {
        assert_eq!(
            ["cod.toml", "-a.toml", "it's $x.toml"].map(super::quoted),
            ["cod.toml", "./-a.toml", r"'it'\''s $x.toml'"]
        );
    }
}
