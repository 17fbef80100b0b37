//! Nothing of the user's is lost, and no guess passes as advice.

use std::fs;

use crate::project::{Project, STOCK, XSA, files_under};

const REPORT: &str = "[steps.report]\nkind = 'report'\n";
const EXPORT: &str = "[steps.files]\nkind = 'export'\ninput = 'stock'\n";
const MANIFEST: &str = "output/pipeline/.written/manifest.json";

fn change_the_fit(project: &Project) {
    project.edit("pipeline.toml", "[3, 6]", "[3, 5]");
}

#[test]
fn exported_files_that_the_pipeline_now_reads_stay_for_good() {
    let project = Project::new(&[STOCK, EXPORT]);
    project.run(&[]);
    let exported = files_under(&project.path("output/pipeline/files"));
    let index = exported.keys().find(|path| path.to_string_lossy().contains("index")).unwrap();
    project
        .write("pipeline.toml", STOCK.replace("data/index.dat", &format!("output/pipeline/files/{}", index.display())));
    project.run(&[]).says(&["are now yours"]);
    project.write("pipeline.toml", STOCK);
    project.run(&[]);
    assert!(files_under(&project.path("output/pipeline/files")) == exported);
}

#[test]
fn a_file_that_the_run_both_reads_and_replaces_is_kept() {
    let project = Project::new(&[STOCK, XSA, REPORT]);
    project.run(&[]);
    let read = project.output("xsa/summary.csv");
    change_the_fit(&project);
    project.edit("pipeline.toml", REPORT, &format!("{REPORT}text.summary.file = 'output/pipeline/xsa/summary.csv'\n"));
    project.run(&[]).says(&["summary.csv` was read by this run"]);
    assert_eq!(project.output(".kept/1/xsa/summary.csv"), read);
}

#[test]
fn an_edited_output_is_kept_whether_it_is_replaced_or_removed() {
    let project = Project::new(&[STOCK, XSA, REPORT]);
    project.run(&[]);
    let written = project.output("report/report.md");
    project.write("output/pipeline/report/report.md", "first thoughts");
    project.run(&[]).says(&["has changed since otolith wrote it", ".kept"]);
    assert_eq!(project.output("report/report.md"), written);
    project.write("output/pipeline/report/report.md", "second thoughts");
    project.write("pipeline.toml", [STOCK, XSA].concat());
    change_the_fit(&project);
    project.run(&[]);
    assert_eq!(project.output(".kept/1/report/report.md"), "first thoughts");
    assert_eq!(project.output(".kept/2/report/report.md"), "second thoughts");
    assert_eq!(files_under(&project.path("output/pipeline/.kept")).len(), 2);
}

#[test]
fn a_damaged_or_older_manifest_is_named_and_costs_no_file() {
    let older = r#"{ "stock": { "key": "", "reads": [], "files": ["result.json"] } }"#;
    for (manifest, words) in [("{ \"sto", "was damaged"), (older, "from an older otolith")] {
        let project = Project::new(&[STOCK]);
        project.run(&[]);
        project.write(MANIFEST, manifest);
        project.write("output/pipeline/stock/result.json", "mine");
        project.run(&[]).says(&[words]);
        assert_eq!(project.output(".kept/1/stock/result.json"), "mine");
        assert!(!project.run(&[]).stderr.contains("note:"));
    }
}

#[test]
fn a_step_can_be_renamed_by_letter_case_alone() {
    let project = Project::new(&[STOCK, XSA]);
    project.run(&[]);
    project.edit("pipeline.toml", "steps.xsa", "steps.XSA");
    project.run(&[]);
    let files = files_under(&project.path("output/pipeline"));
    assert!(files.contains_key(std::path::Path::new("XSA/n.csv")) && !files.keys().any(|path| path.starts_with("xsa")));
}

#[cfg(unix)]
#[test]
fn no_link_among_the_outputs_is_followed() {
    for link in ["", "/.written", "/.written/lock", "/.written/manifest.json", "/xsa", "/xsa/summary.csv"] {
        for later_pipeline in [[STOCK, XSA].concat(), STOCK.to_owned()] {
            let project = Project::new(&[STOCK, XSA]);
            project.run(&[]);
            let link = project.path(format!("output/pipeline{link}"));
            project.write("elsewhere/notes.txt", "mine");
            fs::rename(&link, project.path("elsewhere/target")).unwrap();
            std::os::unix::fs::symlink(project.path("elsewhere/target"), &link).unwrap();
            if link.ends_with("lock") {
                project.write("elsewhere/target", "mine");
            }
            let before = files_under(&project.path("elsewhere"));
            project.write("pipeline.toml", later_pipeline);
            change_the_fit(&project);
            let outcome = project.otolith(&["run", "pipeline.toml"]);
            assert!(outcome.code == Some(0) || outcome.stderr.contains("is a link"), "{}", outcome.stderr);
            assert!(files_under(&project.path("elsewhere")) == before, "{link:?}");
        }
    }
}

#[cfg(unix)]
#[test]
fn roll_keeps_the_code_page_the_link_and_the_mode() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    // "Treska", cod, in Windows-1251.
    let cod = &b"\xd2\xf0\xe5\xf1\xea\xe0"[..];
    let text = |year: i32| {
        let rest = format!(" {}'\r\n{STOCK}years = [1995, {year}] # ", year + 1);
        [b"title = '", cod, rest.as_bytes(), cod, b"\r\n"].concat()
    };
    let project = Project::new(&[]);
    project.write("shared/real.toml", text(2023));
    fs::set_permissions(project.path("shared/real.toml"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("shared/real.toml", project.path("cod.toml")).unwrap();
    project.otolith(&["roll", "cod.toml"]).says(&["Wrote cod.toml"]);
    assert_eq!(fs::read(project.path("shared/real.toml")).unwrap(), text(2024));
    assert!(project.path("cod.toml").is_symlink());
    assert_eq!(project.path("cod.toml").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn after_a_failed_write_init_and_templates_leave_nothing_and_can_run_again() {
    for command in ["init", "templates"] {
        let project = Project::new(&[]);
        let script = format!("trap '' XFSZ; ulimit -f 2; exec \"$0\" {command} new/inner");
        let mut limited = std::process::Command::new("sh");
        let output =
            limited.args(["-c", &script, env!("CARGO_BIN_EXE_otolith")]).current_dir(project.path("")).output();
        assert!(String::from_utf8_lossy(&output.unwrap().stderr).contains("cannot write"));
        assert!(!project.path("new").exists());
        assert_eq!(project.otolith(&[command, "new/inner"]).code, Some(0));
    }
}

#[test]
fn a_revision_is_found_from_a_hook_of_a_linked_worktree() {
    let project = Project::new(&[]);
    project.write("main/cod/p.toml", [STOCK, XSA].concat());
    fs::rename(project.path("data"), project.path("main/cod/data")).unwrap();
    project
        .write("main/cod/next.toml", format!("{STOCK}{XSA}[steps.c]\nkind = 'changes'\nprevious = 'HEAD:./p.toml'\n"));
    for arguments in
        [&["init", "-q"][..], &["add", "-A"], &["commit", "-qm", "First"], &["worktree", "add", "../linked"]]
    {
        crate::cycle::git(&project, &[&["-C", "main"], arguments].concat());
    }
    // This is all that git gives such a hook: it starts at the top, with `GIT_DIR` and no `GIT_WORK_TREE`.
    let mut hook = project.command(&["run", "cod/next.toml"]);
    hook.current_dir(project.path("linked")).env("GIT_DIR", project.path("main/.git/worktrees/linked"));
    let output = hook.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn varied_runs_that_would_not_fit_in_memory_are_refused_at_the_first() {
    let values: Vec<String> = (1..=999).map(|step| format!("{}", 0.2 + f64::from(step) / 1e4)).collect();
    let spread = |name| format!("[steps.{name}]\nkind = 'bootstrap'\ninput = 'xsa'\nreplicates = 400\n");
    let varied = format!("vary.min_se = [{}]\n", values.join(", "));
    let project = Project::new(&[STOCK, XSA, &varied, &spread("a"), &spread("b"), &spread("c"), &spread("d")]);
    let outcome = project.otolith(&["run", "pipeline.toml", "--no-cache", "--jobs", "1"]);
    outcome.says(&["4995 varied runs would pass the limit"]);
    assert!(outcome.code == Some(1) && outcome.ran().len() < 100);
}

#[test]
fn a_guess_is_a_doubt_that_travels_and_withholds_the_advice() {
    let project = Project::example("haddock.toml");
    project.edit("pipeline.toml", "kind = \"load\"", "kind = \"load\"\nguessed = ['natural_mortality']");
    let outcome = project.run(&["--step", "forecast"]);
    outcome.says(&["warning: stock: `natural_mortality` is only a guess", "[guessed_setting]", "no advice is given"]);
    assert!(project.output("xsa/result.json").contains("\"verdict\": \"doubtful\""));
    project.edit("pipeline.toml", "\nguessed", "\naccept.guessed_setting = 'Known'\nguessed");
    project.run(&["--step", "forecast", "--strict"]).says(&["no advice is given"]);
    project.edit("pipeline.toml", "['natural_mortality']", "['natural_mortalty']");
    project.refuses(&["has no setting `natural_mortalty`", "natural_mortality"]);
}

#[test]
fn a_guess_in_the_forecast_itself_withholds_its_advice() {
    let project = Project::example("haddock.toml");
    project.edit("pipeline.toml", "kind = \"forecast\"", "kind = \"forecast\"\nguessed = ['last_tac']");
    project.run(&["--step", "forecast"]).says(&["since a setting of `forecast` is a guess"]);
}

#[test]
fn a_part_must_be_one_of_its_number_and_have_something_to_share() {
    let project = Project::new(&[STOCK]);
    for part in ["0/2", "3/2", "1", "1/0", "a/b"] {
        assert_eq!(project.otolith(&["run", "pipeline.toml", "--part", part]).code, Some(2), "{part}");
    }
    project.otolith(&["run", "pipeline.toml", "--part", "1/2"]).says(&["no step here has work"]);
}
