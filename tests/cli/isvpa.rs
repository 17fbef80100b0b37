//! The `isvpa` and `simulate` steps.

use crate::project::{Project, STOCK};

const SIMULATED: &str =
    "format = 1\n[steps.stock]\nkind = 'simulate'\nyears = [2001, 2012]\nages = [1, 5]\nf_variation = 0.3\n";
const FIT: &str = "[steps.fit]\nkind = 'isvpa'\ninput = 'stock'\n";

#[test]
fn a_fit_of_a_simulated_stock_reports_its_error() {
    let project = Project::new(&[SIMULATED, FIT, "terminal_effort = 0.5\n[steps.report]\nkind = 'report'\n"]);
    project.run(&[]);
    let (found, truth) = (project.column("fit/summary.csv", "ssb"), project.column("stock/true_summary.csv", "ssb"));
    let errors = project.column("fit/errors.csv", "ssb");
    assert!(errors[11] > 10.0, "too low an effort means too large a stock");
    assert!((0..12).all(|year| (errors[year] - 100.0 * (found[year] / truth[year] - 1.0)).abs() < 1e-9));
    assert!((project.column("fit/error_classes.csv", "total").iter().sum::<f64>() - 100.0).abs() < 1e-9);
    let report = project.output("report/report.md");
    assert!(report.contains("These data are simulated") && report.contains("Error against the truth"));
}

#[test]
fn later_steps_use_the_estimated_m() {
    let project = Project::new(&[SIMULATED, "natural_mortality = 0.35\n"]);
    project.run(&[]);
    project.write("catch.csv", project.output("stock/catch_numbers.csv"));
    let load = |m| {
        format!(
            "format = 1\n[steps.stock]\nkind = 'load'\ncatch_numbers = 'catch.csv'\nplus_group = false\n\
             natural_mortality = {m}\nstock_weights = 1\ncatch_weights = 1\nmaturity = 1\n"
        )
    };
    let unfished = |m, keys: &str| {
        let later = "effort_search.points = 8\n[steps.later]\nkind = 'per_recruit'\ninput = 'fit'\n";
        project.write("pipeline.toml", [&load(m), FIT, keys, later].concat());
        project.run(&[]);
        let table = project.output("later/estimates.csv");
        let row = table.lines().find_map(|line| line.strip_prefix("unfished_ssb_per_recruit,")).unwrap();
        row.split(',').next().unwrap().parse::<f64>().unwrap()
    };
    let estimated = unfished(0.1, "natural_mortality = 'estimate'\nmortality_search.points = 4\n");
    assert!((estimated / unfished(0.35, "") - 1.0).abs() < 1e-4);
}

#[test]
fn loaded_fleets_each_get_a_profile() {
    let project = Project::new(&[STOCK, FIT, "cohort_factors = [2, 5]\neffort_search.points = 10\n"]);
    project.run(&[]);
    let names = |table: &str| {
        let mut names: Vec<String> =
            project.output(table).lines().map(|line| line.split(',').next().unwrap().into()).collect();
        names.dedup();
        names
    };
    assert!(names("fit/losses.csv").len() > 2);
    assert_eq!(names("fit/effort_profile.csv")[2..], names("fit/losses.csv")[1..]);
    assert!((project.column("fit/selection.csv", "selection").iter().sum::<f64>() - 1.0).abs() < 1e-12);
}

#[test]
fn contradictions_are_all_refused_before_any_fit() {
    let keys = "catch_control = 0.3\ncentral_elements = 4\nleast_mortality_age = 3\nmortality_search.max = 0.5\n\
                procedure = 'weighted'\nzero_catches = 'reconstruct'\ncohort_factors = [4, 9]\n\
                selection_changes_after = 2011\neffort_search.start = 1\nfleet.'survey 2'.weight = 1\n";
    let outcome = Project::new(&[SIMULATED, "surveys = 1\n", FIT, keys]).otolith(&["check", "pipeline.toml"]);
    assert_eq!(outcome.code, Some(1));
    outcome.says(&[
        "only `version = \"mixed\"`",
        "have central elements",
        "age of least mortality",
        "M is known",
        "with the others, use `missing`",
        "4 to 9 is outside the true ages",
        "at least 3 years",
        "`start` has no effect",
        "did you mean `survey 1`",
    ]);
}

#[test]
fn the_tisvpa_example_runs_through_to_its_report() {
    let project = Project::example("tisvpa.toml");
    project.edit("pipeline.toml", "peels = 5", "peels = 1");
    project.edit("pipeline.toml", "replicates = 20", "replicates = 6");
    project.run(&[]);
    assert!(project.column("tisvpa/errors.csv", "ssb").iter().all(|error| error.abs() < 25.0));
    let [lower, upper] = ["lower", "upper"].map(|end| project.column("uncertainty/intervals.csv", end));
    assert!(lower.iter().zip(upper).all(|(&lower, upper)| lower < upper));
    assert!(project.output("report/report.md").contains("## TISVPA (tisvpa)"));
}

#[test]
fn the_noise_experiment_is_a_valid_pipeline() {
    let outcome = Project::example("isvpa-noise.toml").otolith(&["check", "pipeline.toml"]);
    assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
}
