//! `otolith lock` and `otolith verify`.

use std::fs;

use super::{FORECAST, PRODUCTION, fails, production_table, succeeds};
use crate::project::{Project, STOCK, XSA, files_under, repository};

const VERIFY: &[&str] = &["verify", "pipeline.toml"];

fn locked(parts: &[&str]) -> Project {
    let project = Project::new(parts);
    succeeds(&project, &["lock", "pipeline.toml"]);
    project
}

/// Multiplies a result in the lock.
fn scale(project: &Project, key: &str, factor: f64) {
    let text = project.read("pipeline.lock");
    let value = text.lines().find_map(|line| line.strip_prefix(&format!("{key} = "))).unwrap();
    let scaled = value.parse::<f64>().unwrap() * factor;
    project.edit("pipeline.lock", &format!("\n{key} = {value}"), &format!("\n{key} = {scaled}"));
}

/// The fixture is never regenerated: every later version must go on verifying it.
#[test]
fn a_version_1_lock_still_verifies() {
    let pipeline = repository().join("tests/fixtures/lock-1/pipeline.toml");
    succeeds(&Project::new(&[]), &["verify", pipeline.to_str().unwrap()]).says(&["reproduces"]);
}

#[test]
fn comments_and_crlf_line_ends_still_verify_and_nothing_is_written() {
    let project = locked(&[STOCK, XSA, FORECAST]);
    project.edit("pipeline.toml", "q_plateau_age = 5", "q_plateau_age = 5  # agreed\nmin_se = 0.3");
    for (path, bytes) in files_under(&project.path("")) {
        if let Ok(text) = String::from_utf8(bytes) {
            project.write(path, text.replace('\n', "\r\n"));
        }
    }
    succeeds(&project, VERIFY);
    assert!(!project.path("output").exists() && !project.path(".otolith").exists());
}

#[test]
fn verify_says_which_of_inputs_settings_and_results_differ() {
    let project = locked(&[STOCK, XSA]);
    project.edit("pipeline.toml", "q_plateau_age = 5", "q_plateau_age = 6\niterations = 20");
    let settings = ["xsa.q_plateau_age: locked 5, now 6", "xsa.iterations: locked not set, now 20"];
    fails(&project, VERIFY, &[&settings[..], &["inputs    same", "in its settings and results"]].concat());
    project.write("pipeline.toml", [STOCK, XSA].concat());
    project.edit("data/landings.dat", "not real data", "simulated");
    fails(&project, VERIFY, &["data/landings.dat has changed", "settings  same", "results   same"]);
    fs::remove_file(project.path("data/maturity.dat")).unwrap();
    fails(&project, VERIFY, &["data/maturity.dat is missing", "settings  same", "`xsa` gives no results now"]);
}

#[test]
fn an_older_lock_may_lack_a_key_and_differ_within_the_tolerance() {
    let project = locked(&[STOCK, XSA]);
    scale(&project, "ssb", 1.0 + 2e-5);
    fails(&project, VERIFY, &["xsa.ssb: locked", "in its results"]);
    project.edit("pipeline.lock", &format!("otolith = \"{}\"", env!("CARGO_PKG_VERSION")), "otolith = \"0.0.1\"");
    project.edit("pipeline.lock", "min_se = 0.3\n", "");
    succeeds(&project, VERIFY).says(&["within a relative 1e-4", "otolith 0.0.1 wrote the lock"]);
    scale(&project, "ssb", 1.001);
    fails(&project, VERIFY, &["xsa.ssb: locked"]);
    succeeds(&project, &[VERIFY, &["--tolerance", "0.01"]].concat());
}

#[test]
fn a_damaged_lock_is_named_as_such() {
    let project = locked(&[STOCK, XSA]);
    let text = project.read("pipeline.lock");
    for (damaged, words) in [
        (String::new(), "the lock file is damaged"),
        (text.replace("[inputs]", "<<<<<<< HEAD"), "pipeline.lock, line 7: the lock file is damaged"),
        (text[..text.find("mean_fbar").unwrap()].to_owned(), "inputs and results, and holds"),
        (text.replace("index.dat\" = \"", "index.dat\" = \"z"), "expected a hash"),
        (text.replace("lock_format = 1", "lock_format = 2"), "install a newer otolith"),
    ] {
        project.write("pipeline.lock", damaged);
        fails(&project, VERIFY, &[words]);
    }
    fs::remove_file(project.path("pipeline.lock")).unwrap();
    fails(&project, VERIFY, &["there is no lock file `pipeline.lock`"]);
}

#[test]
fn lock_replaces_no_other_programs_file() {
    let project = Project::new(&[STOCK]);
    project.write("pipeline.lock", "mine");
    fails(&project, &["lock", "pipeline.toml"], &["is not a lock of otolith's"]);
    assert_eq!(project.read("pipeline.lock"), "mine");
}

#[test]
fn a_production_model_and_varied_runs_are_locked() {
    let project = Project::new(&[PRODUCTION, "vary = { shape = ['logistic', 'fox'] }\n"]);
    project.write("series.csv", production_table(20));
    succeeds(&project, &["lock", "pipeline.toml"]);
    succeeds(&project, VERIFY);
    project.edit("series.csv", "2001,36.0", "2001,50.0");
    fails(&project, VERIFY, &["series.csv has changed", "settings  same", "aspic@shape=fox.estimates.msy: locked"]);
}
