//! The `init` command.

mod draft;
mod example;
mod forecast;
mod load;
mod probe;
mod production;
mod sam;
mod source;
mod stock;

use camino::{Utf8Component, Utf8Path, Utf8PathBuf};

use super::terminal::say;
use super::write::{create_missing, is_taken};
use crate::catalogue::CATALOGUE;
use crate::error::list_some;
use crate::pipeline::value::show;
use crate::{Error, Result};

const PIPELINE: &str = "pipeline.toml";
const SCHEMA: &str = "pipeline.schema.json";
const IGNORED: &str = ".otolith/\noutput/\n";

#[derive(clap::Args)]
pub struct Init {
    /// The folder to write pipeline.toml in
    #[arg(default_value = ".")]
    folder: Utf8PathBuf,
    /// A Lowestoft index file, a SAM folder, an FLR file, a workbook, an ASPIC file, a table of catch and index, or a
    /// folder of one stock's files [default: write the example, with its data]
    data: Option<Utf8PathBuf>,
    /// The same as DATA
    #[arg(long, value_name = "DATA", conflicts_with = "data")]
    from: Option<Utf8PathBuf>,
}

impl Init {
    pub fn execute(self) -> Result<()> {
        let folder = &self.folder;
        if folder.exists() && !folder.is_dir() {
            return Err(Error::new(format!("`{folder}` is a file, and `init` needs a folder to write in"))
                .help(format!("to start from that file, run `otolith init DIR {folder}`")));
        }
        let data = self.data.as_ref().or(self.from.as_ref());
        let files = match data {
            Some(data) => vec![(PIPELINE, draft::pipeline_for(data, folder)?)],
            None => example::files(),
        };
        let files: Vec<_> = files.into_iter().map(|(name, text)| (folder.join(name), text)).collect();
        let pipeline = folder.join(PIPELINE);
        // The pipeline is written last. Without it, files that are already right come from an `init` that was stopped.
        let is_in_the_way = |(path, text): &&(Utf8PathBuf, String)| {
            is_taken(path, text.as_bytes()) || (*path == pipeline && path.exists())
        };
        let taken: Vec<&Utf8PathBuf> = files.iter().filter(is_in_the_way).map(|(path, _)| path).collect();
        if !taken.is_empty() {
            return Err(Error::new(format!("`init` never overwrites a file, and these exist: {}", list_some(taken)))
                .help("choose another folder"));
        }
        create_missing(&[optional_files(folder), files].concat())?;
        if data.is_some_and(|data| path_from(folder, data).is_ok_and(|path| path.starts_with("../"))) {
            say("note: the data stay where they are; keep them in the same git repository as the pipeline");
        }
        say(&format!("Wrote {pipeline}. Run it with `{}`.", run_command(&pipeline)));
        Ok(())
    }
}

/// Shells quote in different ways, so a path that would need it is left out.
fn run_command(pipeline: &Utf8Path) -> String {
    let pipeline = pipeline.as_str().replace(std::path::MAIN_SEPARATOR, "/");
    let is_plain = pipeline.chars().all(|c| c.is_alphanumeric() || "._-/".contains(c));
    if is_plain { format!("otolith run {pipeline}") } else { "otolith run".to_owned() }
}

/// The files that the pipeline can run without. One that is there already stays.
fn optional_files(folder: &Utf8Path) -> Vec<(Utf8PathBuf, String)> {
    let file = |name: &str, text: String, advice: &str| {
        let path = folder.join(name);
        if is_taken(&path, text.as_bytes()) {
            say(&format!("note: {path} exists, and is left as it is; {advice}"));
        }
        (path, text)
    };
    vec![
        file(SCHEMA, format!("{:#}\n", CATALOGUE.schema()), "`otolith schema` prints the current one"),
        file(".gitignore", IGNORED.to_owned(), "it should list `.otolith/` and `output/`"),
    ]
}

/// The lines with which every pipeline from a user's data starts.
fn heading(title: &str) -> String {
    format!(
        "#:schema {SCHEMA}\n# A first assessment, written by `otolith init`. Its settings are a start, not a judgement.\n\
         # `otolith schema --markdown` lists every key.\nformat = 1\ntitle = {}\nseed = 1\n",
        show(&title.into())
    )
}

/// A path with its links followed. It need not exist yet.
fn real(path: &Utf8Path) -> Result<Utf8PathBuf> {
    let path = Utf8Path::new(".").join(path);
    match (path.canonicalize_utf8(), path.parent().zip(path.file_name())) {
        (Ok(real), _) => Ok(real),
        (Err(_), Some((parent, name))) => Ok(real(parent)?.join(name)),
        (Err(error), None) => Err(Error::new(format!("cannot find `{path}`: {error}"))),
    }
}

/// The way from `folder` to `target`, with `/`. It is absolute only if they are on different drives.
pub fn path_from(folder: &Utf8Path, target: &Utf8Path) -> Result<String> {
    let folder = real(folder)?;
    // The target keeps its own name, even if it is a link.
    let target = match target.parent().zip(target.file_name()) {
        Some((parent, name)) => real(parent)?.join(name),
        None => real(target)?,
    };
    let shared = folder.components().zip(target.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return Ok(target.as_str().trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    let up = folder.components().skip(shared).map(|_| Utf8Component::ParentDir);
    let parts: Vec<&str> = up.chain(target.components().skip(shared)).map(|part| part.as_str()).collect();
    Ok(if parts.is_empty() { ".".to_owned() } else { parts.join("/") })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_suggested_command_never_holds_a_path_that_a_shell_would_split() {
        assert_eq!(run_command("cod/pipeline.toml".into()), "otolith run cod/pipeline.toml");
        assert_eq!(run_command("my cod/pipeline.toml".into()), "otolith run");
    }
}
