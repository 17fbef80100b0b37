//! From a fit to catch advice.

mod coverage;
mod standard_graphs;

use serde_json::Value;

use crate::project::{Project, STOCK, XSA};

const POINTS: &str = "[reference_points]\nfmsy = 0.3\nblim = 67000\nmsy_btrigger = 94000\nflim = 0.9\n";
const BOOTSTRAP: &str = "[steps.boot]\nkind = 'bootstrap'\ninput = 'xsa'\nreplicates = 8\n\
    accept = { few_replicates = 'a quick test' }\n";
const REPORT: &str = "[steps.report]\nkind = 'report'\n";

fn forecast(input: &str, keys: &str) -> String {
    format!("[steps.forecast]\nkind = 'forecast'\ninput = '{input}'\n{keys}\n")
}

fn results(project: &Project, step: &str) -> Value {
    serde_json::from_str::<Value>(&project.output(&format!("{step}/result.json"))).unwrap()["results"].take()
}

fn check_refuses(parts: &[&str], words: &[&str]) {
    let outcome = Project::new(parts).otolith(&["check", "pipeline.toml"]);
    assert_eq!(outcome.code, Some(1), "{}", outcome.stderr);
    outcome.says(words);
}

#[test]
fn the_example_ends_in_an_advice_table_with_risks() {
    let project = Project::example("haddock.toml");
    project.run(&["--strict"]);
    let report = project.output("report/report.md");
    for words in ["| ICES advice rule: FMSY |", "% TAC change", "-100%", "Blim) (2027)", "| 0.30 |"] {
        assert!(report.contains(words), "{words}");
    }
    let risks = project.column("forecast/scenarios.csv", "risk");
    assert!(risks[0] == 0.0 && risks.iter().any(|&risk| risk > 0.2));
    let (catch, change) = ["catch", "tac_change"].map(|name| project.column("forecast/scenarios.csv", name)[0]).into();
    assert!((change - 100.0 * (catch / 54000.0 - 1.0)).abs() < 1e-9, "the file has every digit");
}

#[test]
fn a_bootstrap_without_noise_leaves_the_forecast_as_it_was() {
    let keys = "years = 2\nscenarios = { fmsy.advice_rule = 'fmsy', tac.catch = 50000 }";
    let project = Project::new(&[STOCK, XSA, POINTS, BOOTSTRAP, "scheme = 'none'\n", &forecast("boot", keys)]);
    project.run(&["--strict"]);
    let [estimate, lower, upper] =
        ["estimate", "lower", "upper"].map(|name| project.column("forecast/intervals.csv", name));
    assert_eq!(estimate.len(), 2 * 13);
    for end in [lower, upper] {
        assert!(end.iter().zip(&estimate).all(|(end, estimate)| (end / estimate - 1.0).abs() < 1e-6));
    }
    assert_eq!(project.column("boot/replicates.csv", "replicate"), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]);
}

#[test]
fn the_report_says_that_intervals_are_too_narrow_and_what_shrinkage_does_to_them() {
    for (shrinkage, is_on) in [("", true), ("f_shrinkage = false\n", false)] {
        let xsa = "[steps.xsa]\nkind = 'xsa'\ninput = 'stock'\nq_plateau_age = 5\n";
        let project = Project::new(&[STOCK, xsa, shrinkage, BOOTSTRAP, REPORT]);
        project.run(&[]);
        let report = project.output("report/report.md");
        assert!(report.contains("conditional on the model, and too narrow"));
        assert_eq!(report.contains("two of three simulated stocks"), is_on);
    }
}

#[test]
fn the_report_names_a_scenario_only_to_tell_it_from_another() {
    let keys = "scenarios = { 'a|b'.fbar = 0.2, twin.fbar = 0.2, hidden = { fbar = 0.1, label = 'Plan' } }";
    let project = Project::new(&[STOCK, XSA, POINTS, BOOTSTRAP, &forecast("boot", keys), REPORT]);
    project.run(&[]);
    let html = project.output("report/report.html");
    assert_eq!(html.matches(">F = 0.2 (a|b)<").count(), 3, "in the advice, the intervals and the risks");
    assert!(html.contains(">Plan<") && !html.contains("(hidden)"));
}

#[test]
fn replicates_that_are_all_the_same_earn_a_warning() {
    let project = Project::new(&[STOCK, XSA, BOOTSTRAP, "scheme = 'none'\nsource.catch.file = 'sets.csv'\n"]);
    project.write("sets.csv", "replicate,year,age,value\n1,2024,3,100\n");
    project.run(&[]).says(&["the replicates are all the same"]);
}

#[test]
fn a_forecast_names_the_points_of_the_steps_before_it() {
    let estimators = "[steps.ypr]\nkind = 'per_recruit'\ninput = 'xsa'\nssb_percentages = [37.5]\n\
                      [steps.sr]\nkind = 'stock_recruit'\ninput = 'ypr'\ncurve = 'ricker'\n";
    let keys = "recruitment.curve = 'ricker'\ndiscard_rate = 0.1\n\
                scenarios = { a.fbar = 'f37.5', b.fbar = 'sr.fmsy', c.fbar = 'fmsy', d.catch = 'msy' }";
    let project = Project::new(&[STOCK, XSA, POINTS, estimators, &forecast("sr", keys), REPORT]);
    project.run(&[]).says(&["segmented curve ends on a bound"]);
    let (ypr, sr) = (results(&project, "ypr"), results(&project, "sr"));
    let expected = [&ypr["f37.5"], &sr["fmsy"]].map(|value| value.as_f64().unwrap());
    assert_eq!(project.column("forecast/scenarios.csv", "fbar")[..3], [expected[0], expected[1], 0.3]);
    assert!((project.column("forecast/scenarios.csv", "landings")[3] / sr["msy"].as_f64().unwrap() - 0.9).abs() < 1e-9);
    assert!((sr["bpa"].as_f64().unwrap() / 67000.0 - 1.38958).abs() < 1e-5);

    project.edit("pipeline.toml", "fmsy = 0.3", "fmsy = 0.25");
    assert_eq!(project.run(&[]).ran(), ["forecast", "report", "sr"]);
}

#[test]
fn check_finds_unknown_names_without_fitting() {
    let keys = "scenarios.a.fbar = 'f01'\nscenarios.b.ssb_next = 'fmsy'";
    check_refuses(&[STOCK, XSA, POINTS, &forecast("xsa", keys)], &["line 18", "`per_recruit` step", "`fmsy` is an F"]);
    check_refuses(&[STOCK, XSA, BOOTSTRAP, "source.'Spring servey'.cv = 0.2\n"], &["did you mean `Spring survey`"]);
}

#[test]
fn replicates_are_read_from_a_file() {
    let keys = "scheme = 'none'\nsource.catch.file = 'sets.csv'\n";
    let project = Project::new(&[STOCK, XSA, BOOTSTRAP, keys]);
    project.refuses(&["sets.csv"]);
    project.write("sets.csv", "replicate,year,age,value\n1,2024,3,100\n2,2024,3,40000\n");
    project.run(&[]).says(&["2 data sets for 8 replicates", "stay as observed"]);
    let f = project.column("boot/replicates.csv", "f_3");
    assert!(f[0] < 0.01 && f[1] > 0.2 && (f[2], f[3]) == (f[0], f[1]), "{f:?}");
    project.write("sets.csv", "replicate,year,age,value\n1,2024,3,1OO\n");
    project.refuses(&["sets.csv, line 2"]);
}
