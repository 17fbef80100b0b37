//! SPiCT.

use crate::project::Project;

const FIT: &str = "format = 1\n[steps.spict]\nkind = 'spict'\ndata = 'data/brill/series.csv'\nn = 2\nsteps_per_year = 4\n\
                   starts = 0\nseries.cpue.timing = 0.5\n";

fn value(project: &Project, table: &str, quantity: &str, column: &str) -> f64 {
    let row = project.output(table).lines().skip(1).position(|line| line.starts_with(&format!("{quantity},")));
    project.column(table, column)[row.unwrap()]
}

#[test]
fn the_example_finds_its_simulated_truth_and_advises() {
    let project = Project::example("brill.toml");
    project.edit("pipeline.toml", "n = 2", "n = 2\nsteps_per_year = 4");
    project.run(&[]).says(&["catch in 2026"]);
    for (quantity, truth) in [("k", 20_000.0), ("r", 0.5), ("biomass_sd", 0.08)] {
        let [lower, upper] = ["lower", "upper"].map(|limit| value(&project, "spict/limits.csv", quantity, limit));
        assert!(lower < truth && truth < upper, "{quantity}: {lower} to {upper}");
    }
    let [advised, median] = ["catch", "median_catch"].map(|row| value(&project, "spict/advice.csv", row, "value"));
    assert!(0.8 * median < advised && advised < median);
    assert!(project.output("sheet/report.md").contains("F = 0.8"));
    let change = project.column("spict/scenarios.csv", "advice_change")[0];
    assert!((change - (advised - 2900.0) / 29.0).abs() < 1e-9);
}

#[test]
fn poor_data_get_their_doubts_or_a_refusal() {
    Project::new(&[FIT, "years = [2001, 2004]\n"]).refuses(&["at least 5 catches"]);
    Project::new(&[FIT, "years = [2001, 2008]\n"]).run(&[]).says(&["only 8 years have an index"]);
    Project::new(&[FIT, "advice.year = 2024\n"]).refuses(&["advice.year", "2025 to 2035"]);
    Project::new(&[FIT, "advice.intermediate_catch = 9\n"]).refuses(&["no year lies between"]);

    Project::new(&[FIT, "advice = { year = 2026, intermediate_catch = 1.9 }\n"])
        .run(&[])
        .says(&["check it and its unit"]);
    let lists = "first_year = 2001\ncatch = [5, 6, 7, 8, 9, 8, 7, 6, 5, 4, 4]\ncatch_sd_factors = [2]\nseries.cpue.values = [9, 8, 7, 6, 5, 5]";
    let stale = Project::new(&[&FIT.replace("data = 'data/brill/series.csv'", lists)]);
    stale.run(&[]).says(&["the indices end in 2006 and the catches in 2011", "no CV or factor"]);

    let project = Project::new(&[FIT]);
    let flat: String =
        (0..20).map(|year| format!("{},{},{}\n", 2001 + year, year * 7 % 5 * 10, 50 + year % 3)).collect();
    project.write("data/brill/series.csv", format!("year,catch,cpue\n{flat}"));
    project.run(&[]).says(&["little contrast", "the catch is zero in 2001"]);
}

#[test]
fn the_bridge_splits_the_advice_between_new_data_and_a_setting() {
    let project = Project::new(&[FIT, "advice.percentile = 20\n"]);
    project.write("old.toml", [FIT, "years = [1985, 2023]\n"].concat());
    let outcome = project.otolith(&["diff", "--bridge", "--json", "old.toml", "pipeline.toml"]);
    let diff: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    let parts = |quantity: usize| diff["bridge"]["quantities"][quantity]["parts"].as_object().unwrap();
    assert_eq!(parts(2).keys().collect::<Vec<_>>(), ["new data", "spict.advice.percentile"]);
    assert!(parts(0)["spict.advice.percentile"].as_f64().unwrap().abs() < 1e-9);
    assert!(parts(2)["spict.advice.percentile"].as_f64().unwrap() < -50.0);

    let sheet = "[steps.changes]\nkind = 'changes'\nprevious = 'old.toml'\n[steps.sheet]\nkind = 'report'\ntemplate = 'advice'\n";
    project.write("pipeline.toml", project.read("pipeline.toml") + sheet);
    project.run(&[]);
    assert!(project.output("sheet/report.md").contains("| Changes to the assumptions of the advice | -"));
}
