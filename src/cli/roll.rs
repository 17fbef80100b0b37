use camino::Utf8PathBuf;

use super::splice::splice;
use super::terminal::{self, say};
use super::write::{create, replace};
use crate::catalogue::CATALOGUE;
use crate::cycle::Side;
use crate::cycle::roll::{last_catch_year, next_years, roll};
use crate::{Error, Result};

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
        let predecessor =
            (new != self.pipeline).then(|| super::init::path_from(new.parent().unwrap_or(&new), &self.pipeline));
        let rolled = roll(&side, last_year, predecessor.transpose()?.as_deref());
        let bytes = splice(&file.bytes, &rolled.edits).ok_or_else(|| {
            Error::new(format!("`{}` cannot be edited in its encoding, and is left as it is", self.pipeline))
                .help("save it as UTF-8")
        })?;
        match (self.dry_run, new == self.pipeline) {
            (true, _) => {}
            (_, true) => replace(&new, &bytes)?,
            (_, false) => create(&new, &bytes)?,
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
