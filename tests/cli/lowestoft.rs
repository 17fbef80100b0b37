//! The methods and tables of the Lowestoft suite.

use crate::project::{Project, STOCK};

const VPA: &str =
    "[steps.fit]\nkind = 'vpa'\ninput = 'stock'\nlast_year_f = [0.03, 0.1, 0.2, 0.25, 0.25, 0.25, 0.25]\n";
const SEPARABLE: &str =
    "[steps.fit]\nkind = 'separable'\ninput = 'stock'\nreference_age = 4\nterminal_s = 1\nterminal_f = 0.25\n";
const AD_HOC: &str = "[steps.fit]\nkind = 'ad_hoc'\ninput = 'stock'\n";
const RETRO: &str = "[steps.retro]\nkind = 'retrospective'\ninput = 'fit'\npeels = 2\n";
const REPORT: &str = "[steps.report]\nkind = 'report'\n";
const AGES: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9+"];

#[track_caller]
fn assert_close(found: &[f64], expected: impl IntoIterator<Item = f64>) {
    let expected: Vec<f64> = expected.into_iter().collect();
    assert!(!found.is_empty() && found.len() == expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} for {expected}");
    }
}

/// Each year's sum over some ages of a table by age.
fn total(project: &Project, table: &str, ages: &[&str]) -> Vec<f64> {
    let columns: Vec<Vec<f64>> = ages.iter().map(|age| project.column(table, age)).collect();
    (0..columns[0].len()).map(|year| columns.iter().map(|column| column[year]).sum()).collect()
}

#[test]
fn the_example_runs_without_warnings() {
    let project = Project::example("lowestoft.toml");
    project.run(&["--strict"]);
    let report = project.output("report/report.md");
    for heading in ["## Separable VPA", "## VPA", "## Laurec-Shepherd tuning", "## Hybrid tuning", "## Retrospective"] {
        assert!(report.replace('\\', "").contains(heading), "{heading}");
    }
}

#[test]
fn every_method_feeds_a_retrospective_and_a_forecast() {
    let forecast = "[steps.forecast]\nkind = 'forecast'\ninput = 'fit'\nscenarios.same = { f_multiplier = 1 }\n";
    for fit in [VPA, SEPARABLE, AD_HOC] {
        let project = Project::new(&[STOCK, fit, RETRO, forecast]);
        project.run(&[]);
        assert_eq!(project.column("retro/bias.csv", "peel"), [1.0, 2.0]);
        assert_close(&project.column("retro/peels.csv", "ssb")[..30], project.column("fit/summary.csv", "ssb"));
        assert!(project.column("forecast/scenarios.csv", "catch")[0] > 0.0);
    }
}

#[test]
fn the_fitted_methods_can_be_bootstrapped() {
    for fit in [SEPARABLE, AD_HOC] {
        let bootstrap = "[steps.boot]\nkind = 'bootstrap'\ninput = 'fit'\nreplicates = 4\n";
        let project = Project::new(&[STOCK, fit, bootstrap]);
        project.run(&[]);
        let [lower, upper] = ["lower", "upper"].map(|end| project.column("boot/intervals.csv", end));
        assert!(lower.iter().zip(&upper).all(|(lower, upper)| lower < upper));
    }
}

#[test]
fn terminal_fs_come_from_the_index_files() {
    let project = Project::new(&[STOCK, "[steps.fit]\nkind = 'vpa'\ninput = 'stock'\n"]);
    project.refuses(&["no usable index file 10", "`last_year_f`"]);
    project.write("data/fo.dat", format!("Oldest\n1 9\n1995 2024\n1 9\n5\n{}", "0.4\n".repeat(30)));
    project.write("data/fn.dat", "Last\n1 10\n1995 2024\n1 9\n2\n0.1 0.2 0.3 0.3 0.3 0.3 0.3 0.35 0.35\n");
    project.edit("data/index.dat", "****\n****", "fo.dat\nfn.dat");
    project.run(&["--strict"]);
    assert_eq!(project.column("fit/f.csv", "8")[28..], [0.4, 0.35]);
    assert_eq!(project.column("fit/f.csv", "2")[29], 0.2);
}

#[test]
fn each_trial_is_the_separable_fit_of_its_own_values() {
    let [one, several] = ["0.4", "[0.25, 0.4]"].map(|f| Project::new(&[STOCK, &SEPARABLE.replace("0.25", f)]));
    one.run(&[]);
    several.run(&[]);
    let trials = several.column("fit/trial_year_effects.csv", "f");
    assert_eq!(trials[..30], several.column("fit/year_effects.csv", "f"));
    assert_eq!(trials[30..], one.column("fit/year_effects.csv", "f"));
}

#[test]
fn the_sop_correction_scales_biomass_by_landings_over_the_sum_of_products() {
    let project = Project::new(&[STOCK, VPA]);
    project.edit("data/landings.dat", "35172", "38000");
    project.run(&[]);
    let first = |table: &str, column: &str| project.column(&format!("fit/{table}.csv"), column)[0];
    let factor =
        38000.0 / AGES.iter().map(|age| first("catch_numbers", age) * first("catch_weights", age)).sum::<f64>();
    assert_close(&[first("summary_sop", "sop_factor")], [factor]);
    for (table, quantity) in [("biomass", "tsb"), ("spawning_biomass", "ssb")] {
        let plain = project.column("fit/summary.csv", quantity);
        assert_close(&[first("summary_sop", quantity)], [plain[0] * factor]);
        assert_close(&total(&project, &format!("fit/{table}.csv"), &AGES), plain);
        let corrected = project.column("fit/summary_sop.csv", quantity);
        assert_close(&total(&project, &format!("fit/{table}_sop.csv"), &AGES), corrected);
    }
    assert_close(&[first("spawning_numbers", "5") * first("stock_weights", "5")], [first("spawning_biomass", "5")]);
    assert_close(&[first("summary_no_sop", "yield_ssb")], [38000.0 / first("summary", "ssb")]);
}

#[test]
fn the_default_means_are_those_of_the_guides_appendix_2() {
    let project = Project::new(&[STOCK, VPA]);
    project.run(&[]);
    assert_close(&total(&project, "fit/relative_f.csv", &AGES[2..6]), [4.0; 30]);
    let (f, n) = (project.column("fit/f.csv", "1"), project.column("fit/n.csv", "1"));
    assert_close(&project.column("fit/f_means.csv", "f")[..1], [f[27..].iter().sum::<f64>() / 3.0]);
    assert_close(&project.column("fit/n_means.csv", "arithmetic")[..1], [n[..28].iter().sum::<f64>() / 28.0]);
    let geometric = libm::pow(n[..28].iter().product(), 1.0 / 28.0);
    assert_close(&project.column("fit/n_means.csv", "geometric")[..1], [geometric]);
}

#[test]
fn the_load_step_chooses_the_means_and_the_tables_to_show() {
    let tables = "[steps.stock.tables]\nreference_f = 'fbarc'\nother_fbar_ages = [[2, 2]]\nshow = [6, 19]\n\
                  selection = [0, 2, 0, 0, 0, 0, 0, 0, 0]\nf_mean_years = [[1995, 1995], [2020, 2024]]\n";
    let project = Project::new(&[STOCK, tables, VPA, REPORT]);
    project.run(&[]);
    let f = project.column("fit/f.csv", "2");
    assert_eq!(project.column("fit/mean_f.csv", "fbar_2_2"), f);
    assert_close(&project.column("fit/mean_f.csv", "fbars"), f.iter().map(|f| f / 2.0));
    assert_eq!(project.column("fit/summary_sop.csv", "reference_f"), project.column("fit/mean_f.csv", "fbarc"));
    assert_eq!(project.column("fit/f_means.csv", "f")[1], f[0]);
    let report = project.output("report/report.md");
    assert!(report.contains("Proportion of M before spawning") && report.contains("summary with SOP correction"));
    project.edit("pipeline.toml", "2024]]", "2030]]");
    project.refuses(&["tables.f_mean_years", "outside the catch years"]);
}

#[test]
fn a_window_that_a_model_cannot_use_earns_a_warning() {
    Project::new(&[STOCK, VPA, RETRO, "tuning_window = 8\n"]).run(&[]).says(&["`tuning_window` has no effect"]);
}
