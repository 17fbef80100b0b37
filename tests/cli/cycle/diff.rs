//! `otolith diff` compares meaning.

use serde_json::json;

use super::{FORECAST, diff, each, fails, succeeds, with_old};
use crate::project::{STOCK, XSA};

const DIFF: [&str; 4] = ["diff", "old/pipeline.toml", "pipeline.toml", "--exit-code"];

#[test]
fn order_comments_line_ends_and_spelt_out_defaults_show_nothing() {
    let bare = "[steps.xsa]\nkind = 'xsa'\ninput = 'stock'\n";
    let spelt = "years = [1995, 2024]\nplus_group = 9\n\
        # The defaults.\n[steps.xsa]\nq_plateau_age = 7\nmin_se = 0.3\ninput = 'stock'\nkind = 'xsa'\n";
    let project = with_old(
        &["seed = 0\nreference_points = {}\n", STOCK, spelt, FORECAST, "advice = 'fmsy'\n"],
        &[STOCK, FORECAST, bare],
    );
    project.write("data/tuning.dat", project.read("data/tuning.dat").replace('\t', "  ").replace('\n', "\r\n"));
    succeeds(&project, &DIFF).says(&["No differences"]);
}

#[test]
fn steps_and_settings_are_listed_with_their_defaults() {
    let (retro, report) =
        ("[steps.retro]\nkind = 'retrospective'\ninput = 'xsa'\n", "[steps.report]\nkind = 'report'\n");
    let new = [STOCK, XSA, "f_shrinkage.se = 2\n", FORECAST, report]
        .concat()
        .replace(".xsa]", ".final]")
        .replace("input = 'xsa'", "input = 'final'");
    let project = with_old(&[&new], &[STOCK, XSA, retro, report]);
    let found = diff(&project, &[]);
    assert_eq!(
        found["steps"],
        json!([
            { "step": "forecast", "kind": "forecast", "change": "added" },
            { "step": "retro", "kind": "retrospective", "change": "removed" },
            { "step": "final", "kind": "xsa", "change": "renamed", "from": "xsa" },
        ])
    );
    assert_eq!(found["settings"], json!([{ "step": "final", "key": "f_shrinkage.se", "old": 0.5, "new": 2.0 }]));
    fails(&project, &DIFF, &["renamed from xsa"]);
    succeeds(&project, &[&DIFF[..3], &["--markdown"]].concat()).says(&["| final.f_shrinkage.se | 0.5 | 2.0 |"]);
}

#[test]
fn an_order_of_scenarios_that_changes_the_advice_shows() {
    let forecast = |a, b| format!("[steps.f]\nkind = 'forecast'\ninput = 'xsa'\nscenarios = {{ {a}, {b} }}\n");
    let (low, high) = ("low = { fbar = 0.1 }", "high = { fbar = 0.5 }");
    let found = diff(&with_old(&[STOCK, XSA, &forecast(low, high)], &[STOCK, XSA, &forecast(high, low)]), &[]);
    assert_eq!(found["settings"], json!([{ "step": "f", "key": "advice", "old": "high", "new": "low" }]));
}

#[test]
fn a_change_to_every_varied_run_is_listed_once() {
    let (old, new) = ("vary = { min_se = [0.1, 0.2] }\n", "vary = { min_se = [0.2, 0.1, 0.4] }\ntaper = false\n");
    let found = diff(&with_old(&[STOCK, XSA, new], &[STOCK, XSA, old]), &[]);
    assert_eq!([each(&found["steps"], "step"), each(&found["settings"], "step")], [["xsa@min_se=0.4"], ["xsa"]]);
}

#[test]
fn new_years_and_new_names_stand_apart_from_revisions() {
    let project = with_old(&[STOCK], &[STOCK, "years = [1995, 2023]\n"]);
    project.edit("data/catch_numbers.dat", "3548\t7620", "3600\t3810");
    project.edit("data/tuning.dat", "Autumn survey", "Winter <b>|survey");
    let data = &diff(&project, &[])["data"][0];
    assert_eq!(data["renamed_fleets"], json!([{ "from": "Autumn survey", "to": "Winter <b>|survey" }]));
    assert_eq!([&data["new_fleets"], &data["removed_fleets"]], [&json!([]); 2]);
    assert_eq!(
        data["added"][0],
        json!({ "table": "catch_numbers", "fleet": null, "years": [2024, 2024], "ages": null })
    );
    let cell = |age, old, new| json!({ "table": "catch_numbers", "fleet": null, "year": 1995, "age": age, "old": old, "new": new });
    assert_eq!(data["revisions"], json!([cell(2, 7620.0, 3810.0), cell(1, 3548.0, 3600.0)]));
    succeeds(&project, &[&DIFF[..3], &["--markdown"]].concat()).says(&["-50%", r"Winter &lt;b&gt;\|survey"]);
}

#[test]
fn a_new_plus_group_is_a_setting_and_no_revision() {
    let found = diff(&with_old(&[STOCK, "plus_group = 8\n"], &[STOCK]), &[]);
    assert_eq!((each(&found["settings"], "key"), &found["data"]), (vec!["plus_group"], &json!([])));
}

#[test]
fn a_changed_template_is_named() {
    let report = "[steps.report]\nkind = 'report'\ntemplate = 'own.md'\n";
    let project = with_old(&[STOCK, report], &[STOCK, report]);
    project.write("old/own.md", "Then");
    project.write("own.md", "Now");
    assert_eq!(diff(&project, &[])["files"], json!(["own.md"]));
}

#[test]
fn unrelated_stocks_are_refused_unless_allowed() {
    let project = with_old(&["format = 1\n[steps.stock]\nkind = 'simulate'\n"], &[STOCK]);
    fails(&project, &DIFF[..3], &["seem to assess unrelated stocks", "--allow-unrelated"]);
    assert_eq!(diff(&project, &["--allow-unrelated"])["differs"], true);
}

#[test]
fn what_is_named_in_place_of_a_pipeline_is_said() {
    let project = with_old(&[STOCK], &[STOCK]);
    succeeds(&project, &["lock", "pipeline.toml"]);
    fails(&project, &["verify", "pipeline.lock"], &["`pipeline.lock` is a lock"]);
    fails(&project, &["diff", "old", ":pipeline.toml"], &["`old` is a folder", "revision before `:` is missing"]);
    fails(&project, &["lock", "HEAD:pipeline.toml"], &["only `diff` and `verify`"]);
}
