//! Production models.

use crate::project::Project;

const FIT: &str = "format = 1\n[steps.aspic]\nkind = 'aspic'\n";
const CONTROL: &str =
    "ASPICP-V4\r\n'Two years'\r\nrun.bio\r\n0.0\r\nBC 1\r\n0\r\n0 1 1\r\n1\r\n15000 YABS\r\nx2 0.5 FMSY\r\n%%END\r\n";

/// The example's fishery as the version 5 file `run.inp`, with twenty trials, and `keys` after those of its fit.
fn with_file(keys: &str) -> Project {
    let project = Project::new(&[FIT, "file = 'run.inp'\n", keys]);
    let row = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        format!("{} {} {}\n", cells[0], cells[2], cells[1])
    };
    let rows: String = project.read("data/tuna/series.csv").lines().skip(1).map(row).collect();
    let head = "BOT\n\"Tuna\"\nLOGISTIC YLD SSE\n2\n20 50\n0 0\n1d-8\n3d-8 6\n1d-4 12\n8d0\n0\n1\n1d0\n1.0\n1d4\n3d5\n1d-5\n\
        0 1 1 1\n1d3 1d5\n1d4 1d7\n1234567\n40\n\"Long \"\"line\"\"\"\nCC\n";
    project.write("run.inp", (head.to_owned() + &rows).replace('\n', "\r\n"));
    project.write("plan.ctl", CONTROL);
    project
}

#[track_caller]
fn assert_same(one: &[f64], other: &[f64], tolerance: f64) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs() || (a.is_nan() && b.is_nan());
    assert!(one.len() == other.len() && one.iter().zip(other).all(close), "{one:?} is not {other:?}");
}

#[test]
fn the_example_recovers_its_stock_and_reports_on_it() {
    let project = Project::example("tuna.toml");
    project.run(&["--strict"]);
    assert_same(&project.column("aspic/estimates.csv", "value")[1..3], &[20_000.0, 200_000.0], 0.15);
    assert!(project.output("retro/mohn.csv").contains("b_bmsy,"));
    assert!(project.output("bootstrap/intervals.csv").starts_with("quantity,year,estimate,lower,median,upper"));
    let green = project.column("projection/probabilities.csv", "green");
    assert_eq!((green.len(), green[9]), (70, 1.0));
    let report = project.output("report/report.md");
    assert!(
        ["## Production model", "\n## Uncertainty", "### Constant catches"].iter().all(|words| report.contains(words))
    );
    assert!(["aspic.status", "bootstrap.status", ".kobe"].iter().all(|figure| !report.contains(figure)));
}

#[test]
fn the_summary_gives_80_percent_limits_and_only_other_fits_have_their_own_status_figures() {
    let project = with_file(
        "trials = 0\n[steps.boot]\nkind = 'bootstrap'\ninput = 'aspic'\nreplicates = 30\nlevel = 0.95\n\
         [steps.other]\nlike = 'aspic'\nb1_k = 0.9\n[steps.report]\nkind = 'report'\n",
    );
    project.run(&[]);
    let result: serde_json::Value = serde_json::from_str(&project.output("boot/result.json")).unwrap();
    let msy = [0, 1].map(|end| result["results"]["limits"]["msy"][end].as_f64().unwrap());
    assert_same(&msy, &["lower", "upper"].map(|end| project.column("boot/limits.csv", end)[0]), 1e-12);
    let report = project.output("report/report.md");
    let figures = ["report.standard_plots", "other.status", "other.kobe", "aspic.kobe", "boot.status", "boot.kobe"];
    assert_eq!(figures.map(|name| report.matches(&format!("{name}.svg")).count()), [1, 1, 1, 0, 0, 0]);
}

#[test]
fn a_file_without_cvs_is_refused_once_for_a_likelihood() {
    let outcome = with_file("objective = 'mle'\n").otolith(&["check", "pipeline.toml"]);
    outcome.says(&["has no CV, which this objective needs", "set its `cv`"]);
}

#[test]
fn a_file_gives_the_same_fit_as_both_of_its_conversions() {
    let project = with_file("");
    project.run(&[]);
    let (estimates, limits) = (project.column("aspic/estimates.csv", "value"), project.output("aspic/limits.csv"));
    project.otolith(&["convert", "run.inp"]).says(&["wrote run.a7inp"]);
    project.otolith(&["convert", "run.inp"]).says(&["`run.a7inp` exists", "--force"]);
    project.edit("pipeline.toml", "run.inp", "run.a7inp");
    project.run(&[]);
    assert_same(&project.column("aspic/estimates.csv", "value"), &estimates, 1e-6);
    let converted =
        project.otolith(&["convert", "run.inp", "-o", "pipeline.toml", "--force", "--projection", "plan.ctl"]);
    converted.says(&["wrote pipeline.csv", "wrote pipeline.toml"]);
    project.run(&["--step", "projection"]);
    assert_eq!(project.output("aspic/limits.csv"), limits);
    assert_same(&project.column("projection/trajectory.csv", "f_fmsy")[41..], &[0.5, 0.5, f64::NAN], 1e-12);
}

#[test]
fn a_projection_of_the_bio_file_matches_one_of_the_fit() {
    let project = with_file("[steps.projection]\nkind = 'aspic_projection'\ninput = 'aspic'\nfile = 'plan.ctl'\n");
    project.run(&[]);
    let direct = project.column("projection/trajectory.csv", "b_bmsy_upper");
    assert_eq!(project.output("aspic/run.det").lines().count(), 21);
    assert_eq!(project.output("projection/plan.prb").lines().count(), 44);
    project.write("run.bio", project.output("aspic/run.bio"));
    project.write("pipeline.toml", "format = 1\n[steps.projection]\nkind = 'aspic_projection'\nfile = 'plan.ctl'\n");
    project.run(&[]);
    assert_same(&project.column("projection/trajectory.csv", "b_bmsy_upper"), &direct, 1e-6);
}

#[test]
fn keys_override_the_file_and_threads_change_nothing() {
    let project = with_file("shape = 'fox'\ntrials = 8\n");
    project.run(&["--jobs", "1"]);
    let trials = project.output("aspic/run.bio");
    assert_eq!(trials.lines().nth(1), Some("   8  F"));
    project.run(&["--jobs", "3", "--no-cache"]);
    assert_eq!(project.output("aspic/run.bio"), trials);
}

#[test]
fn check_finds_a_files_faults_without_fitting() {
    let project = with_file("");
    project.otolith(&["check", "pipeline.toml"]).says(&["is valid"]);
    project.edit("run.inp", "1990 ", "1990 0 ");
    project.edit("run.inp", "1995 ", "1995 l");
    let outcome = project.otolith(&["check", "pipeline.toml"]);
    assert_eq!(outcome.code, Some(1));
    outcome.says(&["run.inp, line 30", "a zero index in 1990", "run.inp, line 35", "the index must be a number"]);
}

#[test]
fn a_table_needs_no_series_if_its_columns_have_the_usual_names() {
    let project = Project::new(&[FIT, "data = 'data/tuna/series.csv'\nb1_k = 1\n"]);
    project.refuses(&["expected a column `cpue`", "`series`"]);
    project.edit("data/tuna/series.csv", "longline", "CPUE");
    project.run(&[]).says(&["MSY", "columns that are not used", "survey"]);
    project.edit("data/tuna/series.csv", "1999,", "1998,");
    project.refuses(&["series.csv, line 16", "1998 has a second row"]);
}

#[test]
fn contradictory_keys_are_refused() {
    for (keys, words) in [
        ("series.longline.type = 'CC'\nseries.survey.type = 'CC'\n", "would count twice"),
        ("series.longline = {}\nobjective = 'mle'\n", "has no CV"),
        ("series.longline = {}\nmsy = { bounds = [9, 1] }\n", "the bounds of MSY must rise"),
        ("series.longline = {}\ntrials = 1\n", "from 2 to 100,000 trials, not 1"),
        ("series.longline = {}\nfleets = ['longlines']\n", "did you mean `longline`?"),
        (
            "series.longline = {}\n[steps.p]\nkind = 'aspic_projection'\ninput = 'aspic'\nplan = [{ years = 2 }]\n",
            "exactly one of",
        ),
    ] {
        Project::new(&[FIT, "data = 'data/tuna/series.csv'\n", keys]).refuses(&[words]);
    }
}
