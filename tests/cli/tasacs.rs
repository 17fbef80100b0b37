//! The `tasacs` step.

use crate::project::{Project, STOCK};

const FIT: &str = "[steps.fit]\nkind = 'tasacs'\ninput = 'stock'\n";
const REPORT: &str = "[steps.report]\nkind = 'report'\n";

#[test]
fn the_example_compares_two_models_that_both_find_the_truth() {
    let project = Project::example("tasacs.toml");
    project.run(&["--strict"]);
    let truth = project.read("data/simulated_truth.csv");
    for step in ["vpa", "separable"] {
        let truth = truth.lines().skip(1).map(|line| line.split(',').nth(2).unwrap().parse::<f64>().unwrap());
        for (found, truth) in project.column(&format!("{step}/summary.csv"), "ssb").into_iter().zip(truth) {
            assert!((found / truth - 1.0).abs() < 0.25, "{step}: {found} against {truth}");
        }
    }
    let report = project.output("report/report.md");
    for words in
        ["TASACS (vpa)", "TASACS (separable)", "Comparison of runs", "Q-Q plots", "Kolmogorov plots", "Year classes"]
    {
        assert!(report.contains(words), "{words}");
    }
}

#[test]
fn the_fitted_parameters_reproduce_the_fit_as_they_stand() {
    for population in ["vpa", "separable", "isvpa_effort"] {
        let keys = format!("population = '{population}'\nlast_year = 2025\nfleet.'=spring'.shifts = [2010]\n");
        let project = Project::new(&[STOCK, FIT, &keys]);
        project.edit("data/tuning.dat", "Spring survey", "=spring");
        project.run(&[]);
        let results = || {
            [("fit/summary.csv", "ssb"), ("fit/sources.csv", "loss")].map(|(table, name)| project.column(table, name))
        };
        let fitted = results().concat();
        project.write("start.csv", project.output("fit/parameters.csv"));
        project.edit("pipeline.toml", "last_year", "start = 'start.csv'\noptimise = false\nlast_year");
        project.run(&["--strict"]);
        assert!(results().concat().iter().zip(fitted).all(|(again, first)| (again / first - 1.0).abs() < 1e-8));
    }
}

#[test]
fn a_wrong_rule_is_refused_by_check_with_its_line() {
    let project = Project::new(&[STOCK, FIT, "[[steps.fit.survivors]]\nstatus = 'derived'\nyears = [2024, 2030]\n"]);
    let outcome = project.otolith(&["check", "pipeline.toml"]);
    assert_eq!(outcome.code, Some(1));
    outcome.says(&["line 11", "survivors", "2024 to 2030 is outside"]);
}

#[test]
fn a_wrong_start_file_is_refused_with_its_line() {
    let project = Project::new(&[STOCK, FIT, "start = 'start.csv'\n"]);
    project.refuses(&["there is no file `start.csv`"]);
    project.write("start.csv", "parameter,source,year,age,value\nsurvivors,,2024,3,many\n");
    project.refuses(&["start.csv, line 2", "many"]);
}

#[test]
fn a_run_without_any_source_still_has_its_report() {
    let keys = "optimise = false\nfleets = []\nsurvivors = [{ ages = [1, 7], status = 'fixed', value = 9000 }]\n";
    let accepted = "accept = { survey_pull = 'the survivors are arbitrary' }\n";
    let project = Project::new(&[STOCK, FIT, keys, accepted, REPORT]);
    project.run(&["--strict"]);
    assert!(project.output("report/report.md").contains("as they stand"));
}

#[test]
fn the_models_own_m_reaches_the_steps_that_follow() {
    let keys = "natural_mortality = [{ status = 'fixed', value = 0.5 }]\n";
    let project = Project::new(&[STOCK, FIT, "[steps.yield]\nkind = 'per_recruit'\ninput = 'fit'\n"]);
    project.edit("pipeline.toml", "fbar_ages", "natural_mortality = 0.5\nfbar_ages");
    project.run(&[]);
    let expected = project.output("yield/estimates.csv");
    project.edit("pipeline.toml", "natural_mortality = 0.5\n", "");
    project.edit("pipeline.toml", "[steps.yield]", &format!("{keys}[steps.yield]"));
    project.run(&[]);
    assert_eq!(project.output("yield/estimates.csv"), expected);
}

#[test]
fn the_resolved_settings_name_the_oldest_ages_rule_only_where_it_applies() {
    for (keys, applies) in [("", true), ("oldest_age_f = {}\n", false), ("population = 'separable'\n", false)] {
        let project = Project::new(&[STOCK, FIT, keys]);
        project.run(&[]);
        assert_eq!(project.output("fit/result.json").contains("flat_top"), applies, "{keys}");
    }
}
