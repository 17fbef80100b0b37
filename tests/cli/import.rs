//! Another program's fit. The program here is otolith's own XSA, whose results the import must reproduce.

use crate::project::{Project, STOCK, XSA};

const POINTS: &str = "[reference_points]\nfmsy = 0.3\nblim = 67000\nmsy_btrigger = 94000\n";
const IMPORT: &str = "[steps.fit]\nkind = 'import'\ninput = 'stock'\nprogram = 'ASAP'\nn = 'n.csv'\nf = 'f.csv'\n";
const FORECAST: &str = "[steps.forecast]\nkind = 'forecast'\ninput = 'fit'\nstandard_scenarios = true\n";

/// A project whose `n.csv` and `f.csv` are XSA's, and whose pipeline ends in `parts`.
fn project(parts: &[&str]) -> Project {
    let project = Project::new(&[STOCK, XSA]);
    project.run(&[]);
    for name in ["n.csv", "f.csv"] {
        project.write(name, project.output(&format!("xsa/{name}")));
    }
    project.write("pipeline.toml", [&[STOCK, XSA, POINTS, IMPORT], parts].concat().concat());
    project
}

/// Writes replicates whose numbers are XSA's times each of `factors`.
fn write_replicates(project: &Project, factors: &[f64]) {
    let (mut text, years) = (String::from("replicate,year,age,n,f\n"), project.column("xsa/n.csv", "year"));
    let table = project.output("xsa/n.csv");
    for (replicate, factor) in factors.iter().enumerate() {
        for label in table.lines().next().unwrap().split(',').skip(1) {
            let [n, f] = ["xsa/n.csv", "xsa/f.csv"].map(|table| project.column(table, label));
            for (row, year) in years.iter().enumerate() {
                text += &format!("{replicate},{year},{},{},{}\n", label.trim_end_matches('+'), factor * n[row], f[row]);
            }
        }
    }
    project.write("draws.csv", text);
}

#[test]
fn it_gives_the_advice_of_the_fit_that_it_came_from() {
    let own = "[steps.own]\nkind = 'forecast'\ninput = 'xsa'\nstandard_scenarios = true\n";
    let compare = "[steps.compare]\nkind = 'compare'\ninputs = ['xsa', 'fit']\n";
    let project = project(&[FORECAST, own, compare, "[steps.report]\nkind = 'report'\nfit = 'fit'\n"]);
    project.run(&[]);
    assert_eq!(project.output("fit/summary.csv"), project.output("xsa/summary.csv"));
    assert_eq!(project.output("forecast/scenarios.csv"), project.output("own/scenarios.csv"));
    assert!(project.output("report/report.md").contains("were estimated by ASAP"));
}

#[test]
fn replicates_give_intervals_and_risks() {
    let project = project(&["replicates = 'draws.csv'\nlevel = 0.5\n", FORECAST]);
    write_replicates(&project, &[0.01, 0.5, 1.0, 2.0, 4.0]);
    project.run(&[]);
    let [estimate, lower, upper] =
        ["estimate", "lower", "upper"].map(|name| project.column("fit/intervals.csv", name)[0]);
    assert!((lower / estimate - 0.5).abs() < 1e-6 && (upper / estimate - 2.0).abs() < 1e-6);
    assert!(project.column("forecast/scenarios.csv", "risk").iter().all(|&risk| risk >= 0.2));
}

#[test]
fn a_replicate_with_a_gap_is_refused() {
    let project = project(&["replicates = 'draws.csv'\n"]);
    write_replicates(&project, &[1.0, 2.0]);
    let text = project.read("draws.csv");
    project.write("draws.csv", text.trim_end().rsplit_once('\n').unwrap().0);
    project.refuses(&["replicate 2", "lacks N or F"]);
}

#[test]
fn given_intervals_must_hold_the_estimate() {
    let project = project(&["intervals = 'limits.csv'\n"]);
    let [year, ssb] = ["year", "ssb"].map(|name| *project.column("xsa/summary.csv", name).last().unwrap());
    project.write("limits.csv", format!("quantity,year,lower,upper\nSSB,{year},{},{}\n", ssb / 2.0, ssb * 2.0));
    project.run(&[]);
    assert_eq!(project.column("fit/intervals.csv", "upper"), [ssb * 2.0]);
    project.write("limits.csv", format!("quantity,year,lower,upper\nssb,{year},1,2\n"));
    project.refuses(&["limits.csv, line 2", "does not hold"]);
}

#[test]
fn a_step_that_would_refit_says_why_it_cannot() {
    for kind in ["retrospective", "bootstrap"] {
        project(&[&format!("[steps.again]\nkind = '{kind}'\ninput = 'fit'\n")]).refuses(&["imported from ASAP"]);
    }
}

const RETRO: &str = "[steps.retro]\nkind = 'retrospective'\ninput = 'fit'\npeels = 2\n";

/// A project whose `peels.csv` holds the peels of XSA's own retrospective, the step `own`.
fn with_peels(parts: &[&str]) -> Project {
    let own = "[steps.own]\nkind = 'retrospective'\ninput = 'xsa'\npeels = 2\n";
    let project = project(&[own]);
    project.run(&[]);
    project.write("peels.csv", project.output("own/at_age.csv"));
    project.write("pipeline.toml", [&[STOCK, XSA, own, IMPORT, "peels = 'peels.csv'\n"], parts].concat().concat());
    project
}

#[test]
fn given_peels_give_the_rho_that_a_category_1_upload_needs() {
    let upload = "[steps.sag]\nkind = 'standard_graphs'\ninputs = ['retro']\nstock_code = 'had.27.6b'\nstock_category = 1\n\
                  contact_person = 'a@example.org'\nmodel_name = 'ASAP'\n";
    let project = with_peels(&[RETRO, upload]);
    project.run(&[]).says(&["peel 0 is left out"]);
    assert_eq!(project.output("retro/mohn.csv"), project.output("own/mohn.csv"));
    let rho = project.column("own/mohn.csv", "rho")[1];
    assert!(project.output("sag/standard_graphs.xml").contains(&format!("<SSBrho>{rho}<")));
}

#[test]
fn a_peel_that_is_absent_or_has_a_gap_is_named() {
    let project = with_peels(&[&RETRO.replace('2', "3")]);
    project.run(&[]).says(&["peel 3 (to 2021)", "does not have it"]);
    let text = project.read("peels.csv");
    project.write("peels.csv", text.trim_end().rsplit_once('\n').unwrap().0);
    project.refuses(&["steps.fit.peels", "peel 2", "2022"]);
    project.write("peels.csv", text.replace("\n2,", "\n2022,"));
    project.refuses(&["number of years left out", "found 2022"]);
}
