//! The `lock` and `verify` commands.

use camino::Utf8PathBuf;

use super::terminal::{self, Bars, say};
use super::write::replace;
use crate::catalogue::CATALOGUE;
use crate::cycle::Side;
use crate::cycle::lock::{self, Verdict, default_tolerance, recompute};
use crate::{Error, Result};

/// How many differences of one kind are listed.
const SHOWN: usize = 30;

#[derive(clap::Args)]
pub struct Lock {
    /// The pipeline file. Its lock is written beside it, as STEM.lock
    pipeline: Utf8PathBuf,
}

#[derive(clap::Args)]
pub struct Verify {
    /// The pipeline: a path, or git's REV:path
    pipeline: String,
    /// The relative difference allowed in a result [default: 1e-6, or 1e-4 if another version wrote the lock]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    tolerance: Option<f64>,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..1.0).contains(share)).ok_or("expected a number from 0 to below 1")
}

fn lock_file(side: &Side) -> Utf8PathBuf {
    side.pipeline.document.file.with_extension("lock")
}

impl Lock {
    pub fn execute(self) -> Result<()> {
        let side = Side::on_disk(&self.pipeline, &CATALOGUE)?;
        let (path, before) = (side.path_of(&lock_file(&side)), side.files.find(&lock_file(&side))?);
        let before = before.map(|file| file.text());
        if path == self.pipeline || before.as_ref().is_some_and(|text| !lock::Lock::recognises(text)) {
            return Err(Error::new(format!("`{path}` is not a lock of otolith's, and is left as it is"))
                .help("move it away, or rename the pipeline"));
        }
        let run = recompute(&side, &Bars::default());
        terminal::warn(&run);
        run.result().map_err(|error| side.explain(error))?;
        let lock = lock::Lock::of(&side, &run);
        let text = lock.to_text();
        if before.as_ref() == Some(&text) {
            say(&format!("{path} is up to date"));
            return Ok(());
        }
        replace(&path, text.as_bytes())?;
        let (inputs, steps, results) = (lock.inputs.len(), lock.steps.len(), lock.result_count());
        let verb = if before.is_some() { "Replaced" } else { "Wrote" };
        say(&format!("{verb} {path}: {inputs} input(s), {steps} step(s), {results} result(s)"));
        Ok(())
    }
}

impl Verify {
    pub fn execute(self) -> Result<()> {
        let side = Side::open(&self.pipeline, &CATALOGUE)?;
        let path = side.path_of(&lock_file(&side));
        let missing = || Error::new(format!("there is no lock file `{path}`")).help("write one with `otolith lock`");
        let locked =
            lock::Lock::parse(path.as_str(), &side.files.find(&lock_file(&side))?.ok_or_else(missing)?.text())?;
        let run = recompute(&side, &Bars::default());
        let tolerance = self.tolerance.unwrap_or(default_tolerance(&locked));
        let verdict = Verdict::of(&locked, &lock::Lock::of(&side, &run), &side, tolerance);
        let counts = [
            format!("{} file(s)", locked.inputs.len()),
            format!("{} step(s)", locked.steps.len()),
            format!("{} value(s), within a relative {tolerance:e}", locked.result_count()),
        ];
        let text: String =
            verdict.parts().iter().zip(counts).map(|((name, lines), count)| part(name, lines, &count)).collect();
        terminal::print(&terminal::harmless(&text))?;
        let version = env!("CARGO_PKG_VERSION");
        if locked.otolith != version {
            say(&format!("note: otolith {} wrote the lock, and this is {version}", locked.otolith));
        }
        run.result().map_err(|error| side.explain(error))?;
        let differing: Vec<&str> =
            verdict.parts().iter().filter(|part| !part.1.is_empty()).map(|part| part.0).collect();
        if let Some((last, others)) = differing.split_last() {
            let parts = if others.is_empty() { last.to_string() } else { format!("{} and {last}", others.join(", ")) };
            return Err(Error::new(format!("{} differs from {path} in its {parts}", self.pipeline)));
        }
        say(&format!("{} reproduces {path}", self.pipeline));
        Ok(())
    }
}

fn part(name: &str, differences: &[String], count: &str) -> String {
    if differences.is_empty() {
        return format!("{name:8}  same: {count}\n");
    }
    let lines: String = differences.iter().take(SHOWN).map(|line| format!("  {line}\n")).collect();
    let more = differences.len().checked_sub(SHOWN).filter(|&more| more > 0).map(|more| format!("  and {more} more\n"));
    format!("{name:8}  differ:\n{lines}{}", more.unwrap_or_default())
}
