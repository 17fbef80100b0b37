use std::num::NonZeroU16;

use camino::Utf8PathBuf;

use super::terminal::{self, Progress, say};
use crate::catalogue::CATALOGUE;
use crate::cycle::Side;
use crate::error::{Faults, list_some};
use crate::pipeline::{Executor, Part, link_refused, publish};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Run {
    /// The pipeline file
    pipeline: Utf8PathBuf,
    /// Where to write [default: output/STEM beside the pipeline]
    #[arg(long, value_name = "DIR")]
    out: Option<Utf8PathBuf>,
    /// Where to keep finished steps [default: .otolith beside the pipeline]
    #[arg(long, value_name = "DIR")]
    cache_dir: Option<Utf8PathBuf>,
    /// Neither read nor write the cache
    #[arg(long)]
    no_cache: bool,
    /// The number of threads [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroU16>,
    /// Run only this step and what it needs
    #[arg(long, value_name = "NAME")]
    step: Option<String>,
    /// Compute only part I of N of the long steps, into the cache. A run without it then gathers the parts
    #[arg(long, value_name = "I/N", conflicts_with_all = ["no_cache", "out", "strict", "json"])]
    part: Option<Part>,
    /// Fail if there is any warning
    #[arg(long)]
    strict: bool,
    /// Also print each step's verdict, tables and warnings as JSON
    #[arg(long)]
    json: bool,
}

impl Run {
    pub fn execute(self) -> Result<()> {
        let side = Side::on_disk(&self.pipeline, &CATALOGUE)?;
        let out = self.out.map_or_else(|| default_output(&side), Ok)?;
        let chosen =
            self.step.map(|step| side.pipeline.only(&step)).transpose().map_err(|error| side.explain(error))?;
        let cache = (!self.no_cache).then(|| super::cache_of(&side, self.cache_dir));
        let pipeline = chosen.as_ref().unwrap_or(&side.pipeline);
        let observer = &Progress::new(self.part.is_none());
        let executor = Executor { pipeline, files: &side.files, cache: cache.as_ref(), observer };
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.jobs.map_or(0, |jobs| jobs.get().min(256).into())).build();
        let pool = pool.map_err(|error| Error::new(format!("cannot start the threads: {error}")))?;
        if let Some(part) = self.part {
            if pipeline.last_long_steps().is_empty() {
                return Err(nothing_to_share());
            }
            pool.install(|| executor.run_part(part)).result().map_err(|error| side.explain(error))?;
            say(&format!("Part {part} is done. When all are, run the pipeline without `--part` to gather them."));
            return Ok(());
        }
        let run = pool.install(|| executor.run());

        let mut faults = Faults::default();
        faults.keep(run.result().map_err(|error| side.explain(error)));
        let published = faults.keep(publish(&out, &side.pipeline, &run, &side.files, side.folder()));
        say("");
        for step in run.finished() {
            step.output.headlines.iter().for_each(|headline| say(&format!("{}: {headline}", step.name)));
        }
        let warnings = terminal::warn(&run);
        if let Some(notes) = published {
            notes.iter().for_each(|note| say(&format!("note: {note}")));
            if run.finished().next().is_some() {
                say(&format!("Outputs: {out}"));
            }
            if self.json {
                faults.keep(super::summary::print(&run, Some(&out)));
            }
            let reports =
                run.finished().filter_map(|step| Some(out.join(&step.name).join(step.output.main_file.as_ref()?)));
            reports.for_each(|report| say(&format!("Report:  {report}")));
        }
        if self.strict && warnings > 0 {
            faults.add(Error::new(format!("`--strict` allows no warning, and there are {warnings}")));
        }
        faults.finish()
    }
}

fn nothing_to_share() -> Error {
    let kinds = CATALOGUE.kinds.iter().filter(|kind| kind.is_long).map(|kind| format!("`{}`", kind.name));
    Error::new("no step here has work that `--part` can share out")
        .help(format!("these kinds of step have: {}", list_some(kinds)))
}

/// A link is followed only where the user names it.
fn default_output(side: &Side) -> Result<Utf8PathBuf> {
    let folder = side.folder().join("output").join(side.pipeline.document.file.file_stem().unwrap_or("pipeline"));
    if folder.is_symlink() { Err(link_refused(&folder)) } else { Ok(folder) }
}
