//! A fault outside the program neither loses a finished result nor leaves a wrong one.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::{fs, io};

use crate::project::{Project, STOCK, XSA, files_under};

const REST: &str =
    "[steps.spread]\nkind = 'bootstrap'\ninput = 'xsa'\nreplicates = 24\n[steps.report]\nkind = 'report'\n";
const M_FILE: &str = "data/natural_mortality.dat";

fn project() -> Project {
    Project::new(&[STOCK, XSA, REST])
}

/// The results in an output folder, without otolith's own records.
fn results(project: &Project, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = files_under(&project.path(folder));
    files.retain(|path, _| !path.starts_with(".written"));
    files
}

/// What the project's files give when nothing goes wrong.
fn undisturbed(project: &Project) -> BTreeMap<PathBuf, Vec<u8>> {
    project.run(&["--no-cache", "--out", "undisturbed"]);
    results(project, "undisturbed")
}

/// Starts a run, and returns once it says that `step` has ended.
fn run_until(project: &Project, step: &str) -> Child {
    let mut child = project.command(&["run", "pipeline.toml", "--out", "out"]).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().split_whitespace().nth(1) == Some(step)));
    child
}

#[test]
fn a_killed_run_keeps_its_finished_steps_and_the_next_completes_it() {
    let expected = undisturbed(&project());
    for step in ["xsa", "report"] {
        let project = project();
        let mut child = run_until(&project, step);
        child.kill().unwrap();
        child.wait().unwrap();
        let rerun = project.run(&["--out", "out"]);
        assert!(!rerun.ran().contains(&"stock") && !rerun.ran().contains(&step), "{}", rerun.stderr);
        assert!(results(&project, "out") == expected);
    }
}

#[test]
fn runs_can_share_a_cache_and_an_output_folder() {
    let project = project();
    let start = |out| project.command(&["run", "pipeline.toml", "--out", out]).stderr(Stdio::null()).spawn().unwrap();
    assert!(["one", "one", "two"].map(start).iter_mut().all(|child| child.wait().unwrap().success()));
    assert_eq!(project.run(&["--out", "cached"]).ran(), [""; 0]);
    let expected = undisturbed(&project);
    assert!(["one", "two", "cached"].iter().all(|folder| results(&project, folder) == expected));
}

#[test]
fn a_file_edited_during_a_run_counts_from_the_next_run() {
    let project = project();
    let before = undisturbed(&project);
    let child = run_until(&project, "stock");
    project.edit(M_FILE, "0.2", "0.3");
    assert!(child.wait_with_output().unwrap().status.success());
    assert!(results(&project, "out") == before);
    assert_eq!(project.run(&["--out", "out"]).ran(), ["report", "spread", "stock", "xsa"]);
    assert!(results(&project, "out") == undisturbed(&project));
}

#[test]
fn an_output_folder_that_cannot_be_written_is_named_and_the_cache_keeps_the_work() {
    let project = Project::new(&[STOCK, XSA]);
    fs::create_dir(project.path("locked")).unwrap();
    let writable = fs::metadata(project.path("locked")).unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(project.path("locked"), read_only).unwrap();
    // Permissions bind neither an administrator nor a Windows folder, but nobody can make a folder in a file.
    let binding = fs::create_dir(project.path("locked/probe")).is_err();
    for folder in ["pipeline.toml/out"].into_iter().chain(binding.then_some("locked")) {
        let outcome = project.otolith(&["run", "pipeline.toml", "--out", folder]);
        assert_eq!(outcome.code, Some(1));
        outcome.says(&["cannot write", folder]);
    }
    fs::set_permissions(project.path("locked"), writable).unwrap();
    assert_eq!(project.run(&[]).ran(), [""; 0]);
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_last_runs_results_whole() {
    let project = Project::new(&[STOCK, XSA]);
    project.run(&["--out", "out"]);
    let before = results(&project, "out");
    project.edit(M_FILE, "0.2", "0.3");
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" run pipeline.toml --out out";
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", script, env!("CARGO_BIN_EXE_otolith")]).current_dir(project.path(""));
    let output = limited.output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
    assert!(results(&project, "out") == before);
    project.run(&["--out", "out"]);
    assert!(results(&project, "out") == undisturbed(&project));
}

#[test]
fn a_closed_pipe_stops_nothing() {
    let project = Project::new(&[STOCK, XSA]);
    let closed = || io::pipe().unwrap().1;
    for command in [&["schema"][..], &["plan", "pipeline.toml"], &["run", "pipeline.toml", "-v", "--out", "out"]] {
        assert!(project.command(command).stdout(closed()).stderr(closed()).status().unwrap().success(), "{command:?}");
    }
    assert!(results(&project, "out") == undisturbed(&project));
}

#[test]
fn no_step_name_leads_out_of_the_output_folder() {
    for name in ["../x", "..", "/x", "a\\b", "C:x", "", "nul"] {
        let project = Project::new(&[STOCK, &format!("[steps.'{name}']\nkind = 'xsa'\ninput = 'stock'\n")]);
        let before = files_under(&project.path(""));
        project.refuses(&["line 6", "folder"]);
        assert!(files_under(&project.path("")) == before);
    }
}

#[test]
fn paths_may_hold_spaces_and_accents() {
    let project = Project::new(&[STOCK, XSA]);
    let expected = undisturbed(&project);
    fs::create_dir(project.path("Ærø år")).unwrap();
    fs::rename(project.path("data"), project.path("Ærø år/données 1")).unwrap();
    project.write("Ærø år/hyse é.toml", [STOCK, XSA].concat().replace("data/", "données 1/"));
    assert_eq!(project.otolith(&["run", "Ærø år/hyse é.toml"]).code, Some(0));
    let summary = PathBuf::from("xsa/summary.csv");
    assert!(results(&project, "Ærø år/output/hyse é")[&summary] == expected[&summary]);
}
