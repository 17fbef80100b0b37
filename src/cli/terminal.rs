//! What the user sees. Results go to standard output, and everything else to standard error.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

use crate::Warning;
use crate::pipeline::{Observer, Run, Status};
use crate::{Error, Result};

/// Writes a command's result. A reader that has gone, as `head` does, is no fault.
pub fn print(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// A text without the control characters by which a data file could command the terminal.
pub fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

/// Writes a message.
pub fn say(message: &str) {
    _ = io::stderr().write_all((harmless(message) + "\n").as_bytes());
}

pub fn report(error: &Error) {
    error.faults.iter().for_each(|fault| say(&format!("error: {fault}")));
}

/// Shows a run's warnings, and counts them.
pub fn warn(run: &Run) -> usize {
    let mut count = 0;
    for step in run.finished() {
        for Warning { name, text, .. } in &step.output.warnings {
            say(&format!("warning: {}: {text} [{name}]", step.name));
        }
        for (warning, reason) in &step.output.accepted {
            say(&format!("accepted: {}: {}: {reason}", step.name, warning.name));
        }
        count += step.output.warnings.len();
    }
    count
}

/// A line for each step as it ends, and the progress of long ones: a bar on a terminal, or now and then a line in a log.
pub struct Progress {
    bars: MultiProgress,
    names_skipped_steps: bool,
}

impl Progress {
    pub fn new(names_skipped_steps: bool) -> Self {
        Self { bars: MultiProgress::new(), names_skipped_steps }
    }
}

impl Default for Progress {
    fn default() -> Self {
        Self::new(true)
    }
}

/// Logs the work done and the time left, at most once in each half minute.
fn logged_progress(step: String, total: u64) -> Box<dyn Fn() + Sync> {
    const BETWEEN_LINES: Duration = Duration::from_secs(30);
    let (started, state) = (Instant::now(), Mutex::new((0, Instant::now())));
    Box::new(move || {
        let (done, last_line) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        if last_line.elapsed() >= BETWEEN_LINES && *done < total {
            *last_line = Instant::now();
            let left = started.elapsed().mul_f64((total - *done) as f64 / *done as f64);
            say(&format!("running  {step}: {done}/{total}, about {} left", HumanDuration(left)));
        }
    })
}

impl Observer for Progress {
    fn ended(&self, step: &str, status: &Status, took: Duration) {
        let line = match status {
            Status::Ran(_) => format!("ran      {step} ({} ms)", took.as_millis()),
            Status::Cached(_) => format!("cached   {step}"),
            Status::Failed(_) => format!("failed   {step}"),
            Status::Skipped if !self.names_skipped_steps => return,
            Status::Skipped => format!("skipped  {step}"),
        };
        self.bars.suspend(|| say(&line));
    }

    fn note(&self, message: &str) {
        self.bars.suspend(|| say(&format!("note: {message}")));
    }

    fn progress(&self, step: &str, total: u64) -> Box<dyn Fn() + Sync> {
        if self.bars.is_hidden() {
            return logged_progress(step.to_owned(), total);
        }
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len}, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(total).with_style(style.progress_chars("=> ")).with_message(step.to_owned());
        let bar = self.bars.add(bar.with_finish(ProgressFinish::AndClear));
        Box::new(move || bar.inc(1))
    }
}

/// The progress bars alone.
#[derive(Default)]
pub struct Bars(Progress);

impl Observer for Bars {
    fn progress(&self, step: &str, total: u64) -> Box<dyn Fn() + Sync> {
        self.0.progress(step, total)
    }
}
