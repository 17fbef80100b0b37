//! Never stale, the same bytes, never silently wrong.

use std::fs;

use crate::project::{Project, STOCK, XSA, files_under};

const REPORT: &str = "[steps.report]\nkind = 'report'\n";
const OTHER: &str = "[steps.other]\nkind = 'load'\ncatch_numbers = 'data/catch_numbers.dat'\nnatural_mortality = 0.2\n";

#[test]
fn an_edit_that_keeps_size_and_date_reruns_what_depends_on_it_and_nothing_else() {
    let project = Project::new(&[STOCK, XSA, OTHER]);
    project.run(&[]);
    let path = project.path("data/natural_mortality.dat");
    let date = path.metadata().unwrap().modified().unwrap();
    project.edit("data/natural_mortality.dat", "0.2", "0.3");
    fs::File::options().write(true).open(path).unwrap().set_modified(date).unwrap();
    project.otolith(&["plan", "pipeline.toml"]).says(&[
        "data/natural_mortality.dat changed",
        "its input `stock` runs",
        "cached     other",
    ]);
    assert_eq!(project.run(&[]).ran(), ["stock", "xsa"]);
}

#[test]
fn comments_order_and_spelt_out_defaults_rerun_nothing() {
    let project = Project::new(&[STOCK, XSA, REPORT]);
    project.run(&[]);
    let xsa = "# tuned\n[steps.xsa]\nq_plateau_age = 5.0\nmin_se = 0.3\ninput = 'stock'\nkind = 'xsa'\n";
    project.write("pipeline.toml", [STOCK, REPORT, xsa].concat());
    assert_eq!(project.run(&[]).ran(), [""; 0]);
}

#[test]
fn a_damaged_cache_is_recomputed() {
    let project = Project::new(&[STOCK, XSA]);
    project.run(&[]);
    let before = files_under(&project.path("output"));
    for (path, mut bytes) in files_under(&project.path(".otolith")) {
        if path.extension().is_some_and(|extension| extension == "output") {
            let middle = bytes.len() / 2;
            bytes[middle] ^= 1;
            project.write(project.path(".otolith").join(path), bytes);
        }
    }
    assert_eq!(project.run(&[]).ran(), ["stock", "xsa"]);
    assert!(files_under(&project.path("output")) == before);
}

#[test]
fn threads_and_the_cache_do_not_change_a_byte() {
    let project = Project::example("haddock.toml");
    project.run(&["--jobs", "1", "--out", "one", "--no-cache"]);
    project.run(&["--jobs", "4", "--out", "four"]);
    assert_eq!(project.run(&["--out", "cached"]).ran(), [""; 0]);
    let one = files_under(&project.path("one"));
    assert!(one == files_under(&project.path("four")) && one == files_under(&project.path("cached")));
}

#[test]
fn outputs_go_with_their_steps_and_other_files_stay() {
    let project = Project::new(&[STOCK, XSA, OTHER]);
    project.run(&[]);
    project.write("output/pipeline/xsa/notes.txt", "mine");
    project.write("pipeline.toml", STOCK);
    project.run(&[]);
    assert_eq!(files_under(&project.path("output/pipeline/xsa")).len(), 1);
    assert!(!project.path("output/pipeline/other").exists());

    project.write("output/pipeline/xsa/n.csv", "mine");
    project.write("pipeline.toml", [STOCK, XSA].concat());
    project.refuses(&["files that otolith did not write"]);
    assert_eq!(project.output("xsa/n.csv"), "mine");
}

#[test]
fn running_one_step_keeps_only_the_outputs_that_still_hold() {
    let project = Project::new(&[STOCK, XSA, OTHER]);
    project.run(&[]);
    project.edit("pipeline.toml", "[3, 6]", "[3, 5]");
    assert_eq!(project.run(&["--step", "stock"]).ran(), ["stock"]);
    assert!(project.path("output/pipeline/other").exists() && !project.path("output/pipeline/xsa").exists());
}

#[test]
fn a_warning_reaches_the_terminal_the_result_and_the_report() {
    let project = Project::new(&[STOCK, XSA, "iterations = 2\n", REPORT]);
    let warning = "before it converged";
    project.run(&[]).says(&[warning]);
    for file in ["xsa/result.json", "report/report.md", "report/report.html"] {
        assert!(project.output(file).contains(warning), "{file}");
    }
    assert_eq!(project.otolith(&["run", "pipeline.toml", "--strict"]).code, Some(1));
}
