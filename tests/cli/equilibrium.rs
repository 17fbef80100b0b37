//! The step `equilibrium`, as a pipeline uses it.

use crate::project::{Project, STOCK, XSA};

/// A quick equilibrium of the fit `xsa`.
pub const EQUILIBRIUM: &str = "[steps.equilibrium]\nkind = 'equilibrium'\ninput = 'xsa'\ncurves = ['segmented']\n\
    replicates = 40\nprojection_years = 60\nfbar_grid = { from = 0, to = 0.9, step = 0.03 }\n";

/// The value in the row `name` of a table whose first two columns are a name and a number.
pub fn value(project: &Project, table: &str, name: &str) -> f64 {
    let text = project.output(table);
    let row = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(',')).expect(name);
    row.split(',').next().unwrap().parse().expect(name)
}

#[test]
fn a_forecast_and_its_report_use_the_points_by_name() {
    let forecast = "blim = 'bloss'\nbreakpoint = 'blim'\n[steps.forecast]\nkind = 'forecast'\ninput = 'equilibrium'\n\
        scenarios.capped = { fbar = 'fp05' }\nscenarios.rule = { advice_rule = 'fmsy' }\n\
        [steps.report]\nkind = 'report'\n";
    let project = Project::new(&[STOCK, XSA, EQUILIBRIUM, forecast]);
    project.run(&[]);
    let estimate = |name| value(&project, "equilibrium/estimates.csv", name);
    let lowest = project.column("xsa/summary.csv", "ssb").into_iter().fold(f64::INFINITY, f64::min);
    assert_eq!([estimate("blim"), project.column("equilibrium/curves.csv", "b")[0]], [lowest; 2]);
    assert!((estimate("msy_btrigger") / lowest - 1.3896).abs() < 1e-4);

    let result: serde_json::Value = serde_json::from_str(&project.output("forecast/result.json")).unwrap();
    for name in ["fmsy", "fpa", "blim", "bpa", "msy_btrigger"] {
        assert_eq!(result["results"]["reference_points"][name], estimate(name), "{name}");
    }
    let report = project.output("report/report.md");
    assert!(report.contains("The F with a 5% risk to Blim") && report.contains("Candidates for Blim"));
}

#[test]
fn without_a_blim_the_points_are_in_doubt() {
    let project = Project::new(&[STOCK, XSA, EQUILIBRIUM]);
    project.run(&[]).says(&["warning: equilibrium:", "there is no Blim"]);
    assert!(project.column("equilibrium/equilibrium.csv", "risk").iter().all(|risk| risk.is_nan()));
}

#[test]
fn wrong_keys_are_refused() {
    let refuses = |keys: &str, words: &[&str]| Project::new(&[STOCK, XSA, EQUILIBRIUM, keys]).refuses(words);
    refuses("blim = 'blos'\n", &["blim", "did you mean `bloss`"]);
    refuses("biology_years = [1900, 1910]\n", &["biology_years", "outside the catch years"]);
    refuses("discard_rate = [0.1, 0.2]\n", &["discard_rate", "found 2"]);
    let project = Project::new(&[STOCK, XSA, &EQUILIBRIUM.replace("step = 0.03", "step = 0.1")]);
    project.refuses(&["fbar_grid", "needs 25 values"]);
}
