use camino::Utf8PathBuf;

use super::terminal::{self, say};
use super::write::{create, replace};
use crate::Result;
use crate::catalogue::CATALOGUE;
use crate::cycle::Side;
use crate::cycle::roll::{last_catch_year, next_years, roll};

#[derive(clap::Args)]
pub struct Roll {
    /// Last year's pipeline
    pipeline: Utf8PathBuf,
    /// This year's, which must not exist yet [default: the same name with the next year in it, or the file itself if
    /// its name holds no year]
    new: Option<Utf8PathBuf>,
    /// List what would move, and write nothing
    #[arg(long)]
    dry_run: bool,
}

impl Roll {
    pub fn execute(self) -> Result<()> {
        let side = Side::on_disk(&self.pipeline, &CATALOGUE)?;
        let (name, last_year) = (&side.pipeline.document.file, last_catch_year(&side)?);
        let new = self.new.unwrap_or_else(|| self.pipeline.with_file_name(next_years(name.as_str(), last_year)));
        let file = side.files.find(name)?.ok_or_else(|| side.files.missing(name))?;
        // UTF-8 keeps its line ends and its byte-order mark. Anything else is written as it was read: UTF-8, LF.
        let text = String::from_utf8(file.bytes.clone()).ok().filter(|text| is_plain(text));
        let predecessor =
            (new != self.pipeline).then(|| super::init::path_from(new.parent().unwrap_or(&new), &self.pipeline));
        let rolled = roll(&side, &text.unwrap_or_else(|| file.text()), last_year, predecessor.transpose()?.as_deref())?;
        match (self.dry_run, new == self.pipeline) {
            (true, _) => {}
            (_, true) => replace(&new, rolled.text.as_bytes())?,
            (_, false) => create(&new, rolled.text.as_bytes())?,
        }
        let list = |heading: &str, lines: &[String]| match lines {
            [] => String::new(),
            _ => format!("{heading}\n{}", lines.iter().map(|line| format!("  {line}\n")).collect::<String>()),
        };
        let lists = list("Moved:", &rolled.moved) + &list("Left as it is, for you to check:", &rolled.left);
        terminal::print(&terminal::harmless(&lists))?;
        if rolled.moved.is_empty() {
            say("note: nothing had to move, since no range of years is tied to the end of the data");
        }
        if new.parent() != self.pipeline.parent() {
            say("note: paths are relative to the pipeline, so the new one reads its data from its own folder");
        }
        if !self.dry_run {
            say(&format!("Wrote {new}. Add the new year to the data files if they lack it, then run it."));
        }
        Ok(())
    }
}

/// Whether TOML can read a text as it stands, which it cannot with a lone CR or a DOS end-of-file mark.
fn is_plain(text: &str) -> bool {
    !text.replace("\r\n", "").contains(['\r', '\0', '\x1a'])
}
