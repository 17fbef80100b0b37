//! The annual cycle: exploring, comparing, locking and starting.

mod bridge;
mod diff;
mod exploring;
mod git;
mod lock;
mod starting;
mod without_ages;
mod year;

use std::process::Command;

use serde_json::Value;

use crate::project::{Outcome, Project, files_under};

/// A step's `result.json`.
fn result(project: &Project, step: &str) -> Value {
    serde_json::from_str(&project.output(&format!("{step}/result.json"))).unwrap()
}

const FORECAST: &str = "[steps.forecast]\nkind = 'forecast'\ninput = 'xsa'\nscenarios.fmsy = { fbar = 0.3 }\n";

/// A project whose `old/` folder holds a copy of the data, and `parts` as its own `pipeline.toml`.
fn with_old(new: &[&str], old: &[&str]) -> Project {
    let project = Project::new(new);
    files_under(&project.path("data"))
        .into_iter()
        .for_each(|(path, bytes)| project.write(project.path("old/data").join(path), bytes));
    project.write("old/pipeline.toml", old.concat());
    project
}

/// Runs a command that must succeed.
#[track_caller]
fn succeeds(project: &Project, arguments: &[&str]) -> Outcome {
    let outcome = project.otolith(arguments);
    assert_eq!(outcome.code, Some(0), "{}{}", outcome.stdout, outcome.stderr);
    outcome
}

/// Runs a command that must exit with 1 and say each of `words`.
#[track_caller]
fn fails(project: &Project, arguments: &[&str], words: &[&str]) {
    let outcome = project.otolith(arguments);
    assert_eq!(outcome.code, Some(1), "{}{}", outcome.stdout, outcome.stderr);
    outcome.says(words);
}

/// The JSON of a diff from `old/pipeline.toml` to `pipeline.toml`.
#[track_caller]
fn diff(project: &Project, options: &[&str]) -> Value {
    let arguments = [&["diff", "old/pipeline.toml", "pipeline.toml", "--json"], options].concat();
    serde_json::from_str(&succeeds(project, &arguments).stdout).unwrap()
}

/// One field of each item of a list.
fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

/// Runs git in the project, apart from the user's own configuration.
pub fn git(project: &Project, arguments: &[&str]) -> String {
    let mut command = Command::new("git");
    command.args(["-c", "user.name=test", "-c", "user.email=test@example.org"]).args(arguments);
    command
        .current_dir(project.path(""))
        .env("GIT_CONFIG_NOSYSTEM", "1")
        .env("GIT_CONFIG_GLOBAL", project.path("none"));
    let output = command.env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Commits everything, and tags it.
fn commit(project: &Project, tag: &str) {
    for arguments in [&["init", "-q"][..], &["add", "-A"], &["commit", "-q", "-m", tag], &["tag", "-f", tag]] {
        git(project, arguments);
    }
}

/// A logistic stock with K = 1000 and r = 0.4, as a table. Its index has a fixed pattern of error.
fn production_table(years: usize) -> String {
    let (mut table, mut biomass) = ("year,catch,cpue,survey\n".to_owned(), 900.0);
    for (year, step) in (2001..).zip(0..years) {
        let catch = biomass * if step < 10 { 0.04 * (step + 1) as f64 } else { 0.1 };
        let error = |pattern: usize| 1.0 + 0.02 * ((step * pattern % 5) as f64 - 2.0);
        table += &format!("{year},{catch:.1},{:.3},{:.3}\n", 0.01 * biomass * error(3), 0.02 * biomass * error(2));
        biomass += 0.4 * biomass * (1.0 - biomass / 1000.0) - catch;
    }
    table
}

const PRODUCTION: &str = "format = 1\n[steps.aspic]\nkind = 'aspic'\ndata = 'series.csv'\nb1_k = 0.9\n\
    series.fishery = { type = 'CC', column = 'cpue', catch = 'catch' }\nseries.survey = { type = 'I0' }\n";
