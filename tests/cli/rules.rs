//! ICES's rules for stocks without a model.

use crate::project::Project;

const RULE: &str = "format = 1\n[steps.advice]\nkind = 'advice_rule'\ndata = 'series.csv'\nlast_advice = 1000\n";
const LENGTHS: &str = "lengths = 'lengths.csv'\nasymptotic_length = 60\n";

/// Invented, so that r = 9/8, Lc = 20, L(F=M) = 30, and the mean lengths are 32 in 2023 and 27 in 2024.
fn project(keys: &[&str]) -> Project {
    let project = Project::new(&[&[RULE], keys].concat());
    let series = "2018,700,5\n2019,900,6\n2020,800,7\n2021,900,8\n2022,1000,9\n2023,2000,10\n2024,1100,8\n";
    project.write("series.csv", format!("year,catch,index\n{series}"));
    let lengths = "2023,10,5\n2023,20,400\n2023,40,600\n2024,20,650\n2024,40,350\n";
    project.write("lengths.csv", format!("year,length,numbers\n{lengths}"));
    project
}

#[track_caller]
fn assert_catch(keys: &[&str], expected: f64) {
    let project = project(keys);
    project.run(&[]);
    let estimates = project.output("advice/estimates.csv");
    let catch: f64 = estimates.lines().find_map(|line| line.strip_prefix("catch,")).unwrap().parse().unwrap();
    assert!((catch - expected).abs() < 1e-9, "{estimates}");
}

#[test]
fn each_rule_agrees_with_a_hand_calculation() {
    assert_catch(&["rule = 'rfb'\ngrowth_rate = 0.1\n", LENGTHS], 1000.0 * 1.125 * 0.9 * 0.95);
    assert_catch(&["rule = 'chr'\n", LENGTHS], 8.0 * 200.0 * 0.5);
    assert_catch(&["rule = 'rb'\n"], 700.0);
    assert_catch(&["rule = 'rb'\nindex_trigger = { year = 2023 }\n"], 1000.0 * 1.125 * (8.0 / 14.0) * 0.5);
}

#[test]
fn a_rule_that_does_not_suit_the_stock_or_its_lengths_says_so() {
    project(&["rule = 'rfb'\ngrowth_rate = 0.4\n", LENGTHS]).run(&[]).says(&["ICES uses chr", "only 2 classes"]);
    project(&["rule = 'rfb'\n"]).refuses(&["needs `lengths`"]);
    project(&["rule = 'chr'\nlengths = 'lengths.csv'\nreference_length = 39\n"]).refuses(&["no harvest rate"]);
    project(&["rule = 'rfb'\nlengths = 'lengths.csv'\nasymptotic_length = 6\n"]).refuses(&["unit of the lengths"]);
    project(&["rule = 'rb'\nyears = [2023, 2024]\n"]).refuses(&["needs an index above zero in 2020 to 2022"]);
}

#[test]
fn a_last_index_of_zero_closes_the_fishery_through_a_series_step_too() {
    let project = project(&["rule = 'rb'\n[steps.series]\nkind = 'series'\ndata = 'series.csv'\n"]);
    project.edit("pipeline.toml", "data = 'series.csv'", "input = 'series'");
    project.edit("series.csv", "1100,8\n", "1100,8\n2025,,0\n");
    project.run(&[]).says(&["zero in 2025"]);
    assert!(project.output("advice/estimates.csv").contains("\ncatch,0\n"));
}

#[test]
fn a_guess_withholds_the_advice() {
    project(&["rule = 'rb'\nguessed = ['last_advice']\n"]).run(&[]).says(&["no advice is given for 2026"]);
}

#[test]
fn the_bridge_gives_new_lengths_the_whole_change() {
    let project = project(&["rule = 'rfb'\n", LENGTHS]);
    project.write("old.toml", project.read("pipeline.toml").replace("lengths.csv", "old.csv"));
    project.write("old.csv", project.read("lengths.csv").replace("650", "350"));
    let outcome = project.otolith(&["diff", "--bridge", "old.toml", "pipeline.toml"]);
    assert!(
        ["the files of advice", "1,01", "-101"].iter().all(|words| outcome.stdout.contains(words)),
        "{}",
        outcome.stdout
    );
}

#[test]
fn the_example_reaches_an_advice_sheet() {
    let project = Project::example("gurnard.toml");
    project.run(&["--strict"]);
    assert!(project.output("sheet/report.md").contains("each of 2026 and 2027"));
}
