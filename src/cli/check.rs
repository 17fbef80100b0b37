use camino::Utf8PathBuf;

use super::terminal::{self, say};
use crate::Result;
use crate::catalogue::CATALOGUE;
use crate::cycle::Side;
use crate::pipeline::Executor;

#[derive(clap::Args)]
pub struct Check {
    /// The pipeline file
    pipeline: Utf8PathBuf,
    /// Also print the warnings as JSON
    #[arg(long)]
    json: bool,
}

impl Check {
    pub fn execute(self) -> Result<()> {
        let side = Side::on_disk(&self.pipeline, &CATALOGUE)?;
        let run = Executor { pipeline: &side.pipeline, files: &side.files, cache: None, observer: &() }.check();
        let warnings = terminal::warn(&run);
        run.result().map_err(|error| side.explain(error))?;
        say(&format!("{} is valid: {} step(s), {warnings} warning(s)", self.pipeline, run.0.len()));
        if self.json { super::summary::print(&run, None) } else { Ok(()) }
    }
}
