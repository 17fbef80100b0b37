//! Verdicts as a user meets them: in the terminal, in `result.json` and `checks.csv`, and under `--strict`.

use serde_json::{Value, json};

use crate::project::{Project, STOCK, XSA};

/// A simulated stock whose F is 0.5, and `last_f` in the last two years, with XSA, a forecast and `keys` for the fit.
fn assessed(last_f: f64, keys: &str) -> Project {
    let f: Vec<f64> = (1995..=2024).map(|year| if year < 2023 { 0.5 } else { last_f }).collect();
    Project::new(&[
        "format = 1\n[steps.stock]\nkind = 'simulate'\nyears = [1995, 2024]\nages = [1, 9]\nplus_group = true\n",
        &format!("surveys = 2\nseed = 1\nf = {f:?}\n[steps.xsa]\nkind = 'xsa'\ninput = 'stock'\n{keys}\n"),
        "[steps.per_recruit]\nkind = 'per_recruit'\ninput = 'xsa'\n",
        "[steps.forecast]\nkind = 'forecast'\ninput = 'per_recruit'\nscenarios.same = { f_multiplier = 1 }\n",
    ])
}

fn result(project: &Project, step: &str) -> Value {
    serde_json::from_str(&project.output(&format!("{step}/result.json"))).unwrap()
}

fn passes_strict(project: &Project) -> bool {
    project.otolith(&["run", "pipeline.toml", "--strict"]).code == Some(0)
}

/// A check's outcome in `checks.csv`.
fn outcome(project: &Project, step: &str, check: &str) -> String {
    let table = project.output(&format!("{step}/checks.csv"));
    assert!(table.starts_with("check,value,limit,outcome,message\n"), "{table}");
    let row = table.lines().find(|row| row.starts_with(&format!("{check},"))).expect(check);
    row.split(',').nth(3).unwrap().to_owned()
}

#[test]
fn a_sound_fit_lists_its_checks_and_passes_strict() {
    let project = assessed(0.5, "");
    assert!(passes_strict(&project));
    assert_eq!(result(&project, "xsa")["verdict"], "sound");
    for check in ["convergence", "shrinkage", "precision", "survey_pull", "residual_trend", "light_fishing"] {
        assert_eq!(outcome(&project, "xsa", check), "sound");
    }
}

#[test]
fn a_closure_fails_the_fit_and_all_that_rests_on_it() {
    let project = assessed(0.01, "");
    let said =
        ["warning: xsa: shrinkage overrides the surveys", "warning: forecast: this step starts from a failed fit"];
    project.run(&[]).says(&said);
    assert_eq!(outcome(&project, "xsa", "shrinkage"), "failed");
    assert_eq!(result(&project, "xsa")["results"]["trustworthy"], false);
    assert_eq!(["xsa", "per_recruit", "forecast"].map(|step| result(&project, step)["verdict"].clone()), ["failed"; 3]);
    assert!(!passes_strict(&project));
}

#[test]
fn doubt_travels_until_every_warning_is_accepted_with_a_reason() {
    let project = assessed(0.5, "tuning_years = [2022, 2024]\n# accept");
    project.run(&[]).says(&["warning: forecast: this step rests on `xsa`, which is doubtful", "survey_overlap"]);
    assert!(!passes_strict(&project));
    assert_eq!(result(&project, "xsa")["warning_names"], json!(["survey_overlap"]));

    project.edit("pipeline.toml", "# accept", "accept.survey_overlap = 'The survey is new.'");
    assert!(passes_strict(&project));
    for step in ["xsa", "forecast"] {
        let result = result(&project, step);
        assert_eq!((&result["verdict"], &result["warnings"]), (&json!("doubtful"), &json!([])));
        assert_eq!(result["accepted"][0]["reason"], "The survey is new.");
    }
}

#[test]
fn an_accepted_name_that_no_warning_has_is_noted() {
    let project = assessed(0.5, "accept.shrinkadge = 'A slip of the pen.'");
    project.run(&[]).says(&["warning: xsa: `accept` names `shrinkadge`"]);
    assert_eq!(result(&project, "forecast")["verdict"], "sound");
    assert!(!passes_strict(&project));
}

#[test]
fn a_retrospective_judges_rho_and_names_the_years_compared() {
    let project = assessed(1.2, "[steps.retro]\nkind = 'retrospective'\ninput = 'xsa'\npeels = 1\ntuning_window = 4");
    project.run(&[]).says(&["warning: retro: Mohn's rho for SSB", "-0.15 to 0.20"]);
    assert_eq!(outcome(&project, "retro", "rho_ssb"), "doubtful");
    assert_eq!(project.column("retro/mohn.csv", "last_year"), [2023.0; 3]);
}

#[test]
fn a_bootstrap_needs_enough_replicates_and_room_for_them() {
    let project = Project::new(&[STOCK, XSA, "[steps.boot]\nkind = 'bootstrap'\ninput = 'xsa'\nreplicates = 16\n"]);
    project.run(&[]).says(&["warning: boot: 16 replicates are too few"]);
    assert_eq!(outcome(&project, "boot", "few_replicates"), "doubtful");

    Project::new(&[
        "format = 1\n[steps.stock]\nkind = 'simulate'\nyears = [1501, 2000]\nsurveys = 1\n",
        XSA,
        "[steps.boot]\nkind = 'bootstrap'\ninput = 'xsa'\nreplicates = 1000000\n",
    ])
    .refuses(&["more than 2 GB of memory", "at most 111111"]);
}
