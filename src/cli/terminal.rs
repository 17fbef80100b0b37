//! What the user sees. Results go to standard output, and everything else to standard error.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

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

/// A line for each step as it ends, and progress bars if standard error is a terminal.
#[derive(Default)]
pub struct Progress(MultiProgress);

impl Observer for Progress {
    fn ended(&self, step: &str, status: &Status, took: Duration) {
        let line = match status {
            Status::Ran(_) => format!("ran      {step} ({} ms)", took.as_millis()),
            Status::Cached(_) => format!("cached   {step}"),
            Status::Failed(_) => format!("failed   {step}"),
            Status::Skipped => format!("skipped  {step}"),
        };
        self.0.suspend(|| say(&line));
    }

    fn note(&self, message: &str) {
        self.0.suspend(|| say(&format!("note: {message}")));
    }

    fn progress(&self, step: &str, total: u64) -> Box<dyn Fn() + Sync> {
        if self.0.is_hidden() {
            return Box::new(|| ());
        }
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len}, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(total).with_style(style.progress_chars("=> ")).with_message(step.to_owned());
        let bar = self.0.add(bar.with_finish(ProgressFinish::AndClear));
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
