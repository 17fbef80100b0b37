//! `like`, `vary` and the `compare` step.

use serde_json::{Value, json};

use super::{PRODUCTION, production_table, result};
use crate::project::{Project, STOCK, XSA};

const SHRINKAGE: &str = "f_shrinkage = { se = 1.0, years = 3, ages = 3 }\n";
const VARY: &str = "vary = { 'f_shrinkage.se' = [0.5, 2.0] }\n";
const RETRO: &str = "[steps.retro]\nkind = 'retrospective'\ninput = 'xsa'\npeels = 2\n";
const COMPARE: &str = "[steps.compare]\nkind = 'compare'\npeels = 2\n";

#[test]
fn like_merges_tables_and_replaces_alternatives() {
    let others = "[steps.weak]\nlike = 'xsa'\nf_shrinkage.se = 2\n[steps.flat]\nlike = 'weak'\ntaper = false\n\
        [steps.a]\nkind = 'forecast'\ninput = 'xsa'\nintermediate_year = { fbar = 0.3 }\nscenarios.x = { fbar = 0.2 }\n\
        [steps.b]\nlike = 'a'\nintermediate_year = { catch = 100 }\n";
    let project = Project::new(&[STOCK, XSA, SHRINKAGE, others]);
    project.run(&[]);
    let flat = &result(&project, "flat")["settings"];
    assert_eq!(flat["f_shrinkage"], json!({ "se": 2.0, "years": 3, "ages": 3 }));
    assert_eq!([&flat["q_plateau_age"], &flat["taper"]], [&json!(5), &json!(false)]);
    assert_eq!(result(&project, "b")["settings"]["intermediate_year"], json!({ "catch": 100.0 }));
}

#[test]
fn followers_fan_out_and_a_new_value_runs_only_that_value() {
    let project = Project::new(&[STOCK, XSA, VARY, RETRO, COMPARE]);
    project.run(&[]);
    project.edit("pipeline.toml", "[0.5, 2.0]", "[1.0, 2.0, 0.5]");
    assert_eq!(project.run(&[]).ran(), ["compare", "retro@f_shrinkage.se=1", "xsa@f_shrinkage.se=1"]);
    assert_eq!(project.column("compare/runs.csv", "ssb").len(), 3);
}

#[test]
fn a_varied_run_equals_the_step_written_out() {
    let grid = "[steps.grid]\nlike = 'xsa'\nvary = { taper = [false], f_shrinkage.se = [1.0, 2.0] }\n\
        [steps.one]\nkind = 'retrospective'\ninput = 'grid@f_shrinkage.se=1@taper=false'\npeels = 1\n";
    let project = Project::new(&[STOCK, XSA, SHRINKAGE, "taper = false\n", grid]);
    assert_eq!(project.run(&[]).ran().len(), 5);
    assert_eq!(project.output("grid@f_shrinkage.se=1@taper=false/n.csv"), project.output("xsa/n.csv"));
    assert_ne!(project.output("grid@f_shrinkage.se=2@taper=false/n.csv"), project.output("xsa/n.csv"));
}

#[test]
fn like_inherits_vary_but_for_what_it_fixes() {
    let others =
        "[steps.a]\nlike = 'xsa'\n[steps.b]\nlike = 'xsa'\nf_shrinkage = false\n[steps.c]\nlike = 'xsa'\nvary = {}\n";
    let plan = Project::new(&[STOCK, XSA, VARY, others]).otolith(&["plan", "pipeline.toml"]);
    plan.says(&[" a@f_shrinkage.se=2 (xsa)", " b (xsa)", " c (xsa)"]);
}

#[test]
fn faults_in_like_and_vary_point_at_their_lines() {
    let many = format!("{:?}", (1..=200).collect::<Vec<_>>());
    let too_many = format!("vary = {{ min_se = {many}, iterations = {many}, regression_after = {many} }}");
    for (text, words) in [
        ("[steps.b]\nlike = 'xas'", "line 11: steps.b.like: there is no step named `xas`"),
        ("[steps.a]\nlike = 'b'\n[steps.b]\nlike = 'a'", "cycle: a is like b is like a"),
        ("[steps.b]\nlike = 'xsa'\nkind = 'vpa'", "a `vpa` step cannot be like `xsa`"),
        ("min_se = -1\n[steps.b]\nlike = 'xsa'", "line 10: steps.xsa.min_se: expected 0 or more"),
        ("vary = { min_se = [1, -1] }", "line 10: steps.xsa.vary.min_se: expected 0 or more, found `-1`"),
        ("vary = { 'f_shrinkage.sd' = [1] }", "line 10: steps.xsa.vary.f_shrinkage.sd: unknown key `sd`"),
        ("vary = { min_se = 1 }", "expected a list of values"),
        ("vary = { min_se = [1, 1.0] }", "`1` is given twice"),
        ("vary = { taper = [false], 'taper.years' = [5] }", "`taper` is varied already"),
        ("vary = { q_plateau_age = [40] }", "line 10: steps.xsa.vary.q_plateau_age: in `xsa@q_plateau_age=40`"),
        (&too_many, "8000000 combinations, and the limit is 1000"),
    ] {
        Project::new(&[STOCK, XSA, text]).refuses(&[words]);
    }
}

#[test]
fn the_schema_accepts_like_and_vary() {
    let schema: Value = serde_json::from_str(&Project::new(&[]).otolith(&["schema"]).stdout).unwrap();
    let validator = jsonschema::draft7::new(&schema).unwrap();
    let accepts = |step: Value| validator.is_valid(&json!({ "format": 1, "steps": { "a": step } }));
    assert!(accepts(json!({ "like": "b", "taper": false })));
    assert!(accepts(json!({ "like": "b", "kind": "xsa" })));
    assert!(accepts(json!({ "kind": "xsa", "vary": { "input": ["b", "c"] } })));
    assert!(!accepts(json!({ "kind": "xsa" })) && !accepts(json!({ "input": "b" })));
}

#[test]
fn compare_finds_the_rho_of_a_retrospective_step() {
    let project = Project::new(&[STOCK, XSA, RETRO, COMPARE, "inputs = ['xsa']\n"]);
    project.run(&[]);
    assert_eq!(result(&project, "compare")["results"]["runs"][0]["rho"], result(&project, "retro")["results"]["rho"]);
}

#[test]
fn fleet_runs_equal_fits_that_name_their_fleets() {
    let steps = "format = 1\n[steps.stock]\nkind = 'simulate'\nyears = [2001, 2015]\nsurveys = 3\nsurvey_noise = 0.2\n\
        [steps.xsa]\nkind = 'xsa'\ninput = 'stock'\n\
        [steps.two]\nlike = 'xsa'\nfleets = ['survey 1', 'survey 3']\n[steps.one]\nlike = 'xsa'\nfleets = ['survey 3']\n\
        [steps.compare]\nkind = 'compare'\ninputs = ['xsa']\npeels = 0\nfleet_runs = 'both'\n";
    let project = Project::new(&[steps]);
    project.run(&[]);
    let runs = &result(&project, "compare")["results"]["runs"];
    for (position, label, step) in [(2, "xsa, without survey 2", "two"), (6, "xsa, only survey 3", "one")] {
        assert_eq!(runs[position]["run"], label);
        assert_eq!(runs[position]["estimates"]["ssb"], result(&project, step)["results"]["ssb"]);
    }
}

#[test]
fn compare_takes_a_production_model_beside_an_age_structured_one() {
    let compare = "[steps.compare]\nkind = 'compare'\npeels = 0\nfleet_runs = 'leave_one_out'\n";
    let project = Project::new(&[PRODUCTION, &STOCK.replace("format = 1", ""), XSA, compare]);
    project.write("series.csv", production_table(20));
    project.run(&[]);
    let runs = &result(&project, "compare")["results"]["runs"];
    assert_eq!(runs[2]["run"], "aspic, without survey");
    assert_ne!(runs[2]["estimates"]["b_bmsy"], runs[0]["estimates"]["b_bmsy"]);
    assert_eq!(runs[3]["estimates"]["ssb"], result(&project, "xsa")["results"]["ssb"]);
}

#[test]
fn the_order_of_a_varied_tables_keys_leaves_no_stale_label() {
    let varied = "vary = { f_shrinkage = [{ years = 3, se = 2 }] }\n[steps.all]\nkind = 'compare'\npeels = 0\n";
    let project = Project::new(&[STOCK, XSA, varied]);
    project.run(&[]);
    project.edit("pipeline.toml", "years = 3, se = 2", "se = 2, years = 3");
    project.run(&[]);
    let cached = project.output("all/runs.csv");
    project.run(&["--no-cache"]);
    assert_eq!(project.output("all/runs.csv"), cached);
    assert!(!project.path("output/pipeline/.written/partial").exists());
}
