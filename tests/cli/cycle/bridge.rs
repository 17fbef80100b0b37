//! The bridge, and the `changes` step that puts it in the report.

use serde_json::{Value, json};

use super::{FORECAST, PRODUCTION, diff, each, fails, production_table, result, succeeds, with_old};
use crate::project::{Project, STOCK, XSA};

const LAST_YEAR: &str = "years = [1995, 2023]\n";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The bridge, whose parts must add up to each change.
#[track_caller]
fn bridge(project: &Project) -> Value {
    let bridge = diff(project, &["--bridge"])["bridge"].take();
    for quantity in bridge["quantities"].as_array().unwrap() {
        let sum: f64 = quantity["parts"].as_object().unwrap().values().map(number).sum();
        let (old, new) = (number(&quantity["old"]), number(&quantity["new"]));
        assert!((old + sum - new).abs() <= 1e-9 * new, "{quantity}");
    }
    bridge
}

/// Asserts that every quantity moved, and by `cause` alone.
#[track_caller]
fn assert_sole_cause(project: &Project, cause: &str) {
    for quantity in bridge(project)["quantities"].as_array().unwrap() {
        let change = number(&quantity["change"]);
        assert!(change != 0.0 && (number(&quantity["parts"][cause]) / change - 1.0).abs() < 1e-9, "{quantity}");
    }
}

#[test]
fn one_planted_cause_gets_the_whole_change() {
    let revised = with_old(&[STOCK, XSA, FORECAST], &[STOCK, XSA, FORECAST]);
    revised.edit("data/tuning.dat", "828.0\t2272.1", "400.0\t1000.0");
    assert_sole_cause(&revised, "revised data");
    assert_sole_cause(&with_old(&[STOCK, XSA, FORECAST], &[STOCK, LAST_YEAR, XSA, FORECAST]), "new data");
    assert_sole_cause(&with_old(&[STOCK, "years = [2015, 2024]\n", XSA], &[STOCK, XSA]), "removed data");
    assert_sole_cause(&with_old(&[STOCK, "plus_group = 8\n", XSA], &[STOCK, XSA]), "stock.plus_group");
}

#[test]
fn a_planted_cause_keeps_the_whole_change_among_idle_ones_and_renamed_steps() {
    let new = [STOCK, XSA, "f_shrinkage.se = 2\nmin_regression_points = 6\n", FORECAST].concat();
    let new = new.replace(".xsa]", ".final]").replace("input = 'xsa'", "input = 'final'").replace("stock", "data");
    assert_sole_cause(&with_old(&["seed = 7\n", &new], &[STOCK, XSA, FORECAST]), "final.f_shrinkage.se");
}

#[test]
fn a_fleets_new_name_is_no_cause_and_hides_no_revision() {
    let [old, new] = ["Spring survey", "Spring, 2024"].map(|name| format!("fleets = ['{name}', 'Autumn survey']\n"));
    for (old, new) in [("", ""), (&*old, &*new)] {
        let project = with_old(&[STOCK, XSA, new], &[STOCK, XSA, old]);
        project.edit("data/tuning.dat", "Spring survey", "Spring, 2024");
        project.edit("data/tuning.dat", "828.0\t2272.1", "400.0\t1000.0");
        assert_sole_cause(&project, "revised data");
    }
}

#[test]
fn two_causes_each_get_the_mean_of_their_two_orders() {
    let weak = "f_shrinkage.se = 2\n";
    let project = with_old(&[STOCK, XSA, weak], &[STOCK, LAST_YEAR, XSA]);
    let parts = bridge(&project)["quantities"][0]["parts"].take();
    let ssb_in_2023 = |years, shrinkage| {
        project.write("pipeline.toml", [STOCK, years, XSA, shrinkage].concat());
        project.run(&[]);
        project.column("xsa/summary.csv", "ssb")[2023 - 1995]
    };
    let by_hand =
        (ssb_in_2023("", "") - ssb_in_2023(LAST_YEAR, "") + ssb_in_2023("", weak) - ssb_in_2023(LAST_YEAR, weak)) / 2.0;
    assert!((number(&parts["new data"]) / by_hand - 1.0).abs() < 1e-9, "{parts} {by_hand}");
}

#[test]
fn a_mixture_that_cannot_be_fitted_is_reported() {
    let project = with_old(&[STOCK, XSA, "tuning_years = [2010, 2024]\n"], &[STOCK, LAST_YEAR, XSA]);
    let found = bridge(&project);
    assert_eq!(found["quantities"][0]["method"], json!({ "name": "some_orders", "used": 1, "of": 2 }));
    let note = found["notes"][0].as_str().unwrap();
    assert!(note.contains("only xsa.tuning_years changed cannot be fitted"), "{note}");
}

#[test]
fn many_causes_are_taken_in_one_order_and_that_is_said() {
    let many = "taper = { power = 2, years = 15 }\nf_shrinkage = { se = 1, years = 4, ages = 2 }\nmin_se = 0.2\n\
        min_regression_points = 6\npopulation_shrinkage = false\nregression = 'predictive'\n";
    let project = with_old(&[STOCK, XSA, many], &[STOCK, XSA]);
    assert!(bridge(&project)["notes"][0].as_str().unwrap().contains("too many causes for all orders"));
}

#[test]
fn another_model_is_one_cause() {
    let separable =
        "[steps.fit]\nkind = 'separable'\ninput = 'stock'\nreference_age = 4\nterminal_f = 0.3\nterminal_s = 1\n";
    let found = bridge(&with_old(&[STOCK, XSA], &[STOCK, LAST_YEAR, separable]));
    assert_eq!(each(&found["causes"], "name"), ["new data", "model"]);
}

#[test]
fn every_age_structured_model_is_bridged_and_its_default_years_follow_the_data() {
    for model in [
        "kind = 'vpa'\nlast_year_f = [0.1, 0.2, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3]\noldest_age_f = { ratio = 1, ages = 3 }",
        "kind = 'ad_hoc'",
        "kind = 'isvpa'",
        "kind = 'tasacs'",
    ] {
        let fit = format!("[steps.fit]\ninput = 'stock'\n{model}\n");
        let project = with_old(&[STOCK, "years = [2013, 2024]\n", &fit], &[STOCK, "years = [2013, 2023]\n", &fit]);
        project.edit("data/tuning.dat", "3817.9", "3000.0");
        assert_eq!(each(&bridge(&project)["causes"], "name"), ["revised data", "new data"], "{model}");
    }
}

#[test]
fn a_production_model_is_bridged_too() {
    let project = with_old(&[&PRODUCTION.replace("0.9", "0.8").replace(".aspic]", ".final]")], &[PRODUCTION]);
    project.write("old/series.csv", production_table(19));
    project.write("series.csv", production_table(20).replace("2001,36.0", "2001,50.0"));
    let found = bridge(&project);
    assert_eq!(each(&found["causes"], "name"), ["revised data", "new data", "final.b1_k"]);
    assert_eq!(each(&found["quantities"], "quantity"), ["b_bmsy", "f_fmsy"]);
    assert_eq!(found["notes"], json!([]));
    project.write("series.csv", production_table(19));
    assert_sole_cause(&project, "final.b1_k");
}

#[test]
fn a_bridge_needs_a_fit() {
    let arguments = ["diff", "old/pipeline.toml", "pipeline.toml", "--bridge"];
    fails(&with_old(&[STOCK, XSA], &[STOCK]), &arguments, &["`old/pipeline.toml` fits no model"]);
}

#[test]
fn the_changes_step_reports_and_is_never_stale() {
    let steps = "[steps.changes]\nkind = 'changes'\nprevious = 'old/pipeline.toml'\n[steps.report]\nkind = 'report'\n";
    let project = with_old(&[STOCK, XSA, steps], &[STOCK, LAST_YEAR, XSA]);
    project.run(&[]);
    let report = project.output("report/report.md");
    for words in ["Changes since last year", "changes.waterfall.svg", "changes.overlay.svg", "| new data |"] {
        assert!(report.contains(words), "{words}");
    }
    assert_eq!(project.run(&[]).ran(), [""; 0]);
    for (file, old, new, cause) in [
        ("old/data/catch_numbers.dat", "3548", "3000", "revised data"),
        ("old/pipeline.toml", "q_plateau_age = 5", "q_plateau_age = 6", "xsa.q_plateau_age"),
        ("pipeline.toml", "[3, 6]", "[3, 5]", "stock.fbar_ages"),
    ] {
        project.edit(file, old, new);
        succeeds(&project, &["run", "pipeline.toml", "--step", "changes"]);
        assert!(each(&result(&project, "changes")["results"]["bridge"]["causes"], "name").contains(&cause), "{cause}");
    }
}
