//! Clocks and gauges. Every time is in seconds.

use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use tempfile::TempDir;

use crate::Result;

/// The least of repeated measurements, which is the one that other work disturbed least. It repeats for a second,
/// and at least three times unless that takes over five.
pub fn least(mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
    let (started, mut least, mut count) = (Instant::now(), f64::MAX, 0);
    while started.elapsed().as_secs() < if count < 3 { 5 } else { 1 } {
        (least, count) = (least.min(measure()?), count + 1);
    }
    Ok(least)
}

pub fn seconds<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let started = Instant::now();
    black_box(work()?);
    Ok(started.elapsed().as_secs_f64())
}

/// Y: a million calls of the standard library's exp.
#[expect(clippy::disallowed_methods, reason = "the yardstick is defined by it")]
pub fn yardstick() -> Result<f64> {
    least(|| seconds(|| Ok((0..1_000_000).map(|i| black_box(f64::from(i) * 1e-6).exp()).sum::<f64>())))
}

pub fn otolith() -> Command {
    Command::new(env!("CARGO_BIN_EXE_otolith"))
}

/// Runs a command that must succeed, and returns its messages.
pub fn succeed(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    let messages = String::from_utf8(output.stderr)?;
    if output.status.success() { Ok(messages) } else { Err(messages.into()) }
}

/// A run whose outputs and cache go to `scratch`.
pub fn run(pipeline: &Path, scratch: &TempDir) -> Command {
    let mut command = otolith();
    command.arg("run").arg(pipeline).arg("--out").arg(scratch.path().join("out"));
    command.arg("--cache-dir").arg(scratch.path().join("cache"));
    command
}

/// The whole process, with an empty cache and output folder.
pub fn cold_run(pipeline: &Path) -> Result<f64> {
    least(|| {
        let scratch = TempDir::new()?;
        seconds(|| succeed(&mut run(pipeline, &scratch)))
    })
}

/// The time that otolith reports for one step.
pub fn step(pipeline: &Path, name: &str) -> Result<f64> {
    least(|| {
        let messages = succeed(run(pipeline, &TempDir::new()?).args(["--step", name]))?;
        let own =
            messages.lines().find_map(|line| line.strip_prefix("ran")?.trim().strip_prefix(name)?.strip_prefix(" ("));
        Ok(own.ok_or("the step did not run")?.trim_end_matches(" ms)").parse::<f64>()? / 1000.0)
    })
}

/// The peak resident memory of a cold run in MB, where the system shows it as Linux does.
pub fn peak_megabytes(pipeline: &Path) -> Result<Option<f64>> {
    let (scratch, mut peak) = (TempDir::new()?, None);
    let mut child = run(pipeline, &scratch).stderr(Stdio::null()).spawn()?;
    while child.try_wait()?.is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
        peak = kilobytes.and_then(|kilobytes| kilobytes.parse::<f64>().ok()).or(peak);
        thread::sleep(Duration::from_micros(200));
    }
    Ok(peak.map(|kilobytes| kilobytes / 1024.0))
}

/// A time in ms, to about three digits.
pub fn shown(seconds: f64) -> String {
    format!("{} ms", digits(1000.0 * seconds))
}

pub fn digits(value: f64) -> String {
    let decimals = [100.0, 10.0, 1.0, 0.1].iter().filter(|&&limit| value < limit).count();
    format!("{value:.decimals$}")
}
