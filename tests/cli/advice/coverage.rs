//! How often the bootstrap's 95% interval holds the truth. It prints the table in `docs/methods/bootstrap.md`.
//!
//!     cargo test --release --test cli coverage -- --ignored --nocapture
//!
//! `OTOLITH` names another build of the program to measure.

use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::project::{Project, repository};

const STOCKS: u32 = 300;
const REPLICATES: u32 = 200;

/// The surveys' noise, and XSA's F shrinkage.
const CONDITIONS: [(&str, &str, &str); 3] = [
    ("Independent errors", "survey_noise = 0.35", "{ se = 2.0 }"),
    ("Year effects", "survey_noise = 0.25\nsurvey_year_effect = 0.25", "{ se = 2.0 }"),
    ("Year effects, default shrinkage", "survey_noise = 0.25\nsurvey_year_effect = 0.25", "{}"),
];

const SCHEMES: [(&str, &str); 8] = [
    ("`years`, `fitted`", "scheme = 'years'\naround = 'fitted'"),
    ("`years`, `observed`", "scheme = 'years'\naround = 'observed'"),
    ("`residuals`, `fitted`", "scheme = 'residuals'\naround = 'fitted'"),
    ("`residuals`, `observed`", "scheme = 'residuals'\naround = 'observed'"),
    ("`shuffle`, `observed`", "scheme = 'shuffle'\naround = 'observed'"),
    ("`lognormal`, `fitted`", "scheme = 'lognormal'\naround = 'fitted'"),
    ("The default, `bias_corrected`", "intervals = 'bias_corrected'"),
    ("The default, and the catches' true CV", "source.catch.cv = 0.1"),
];

/// The series end at every phase of the simulation's 22-year wave in F.
fn pipeline(stock: u32, noise: &str, shrinkage: &str, schemes: &[(&str, &str)]) -> String {
    let mut text = format!(
        "format = 1\nseed = {stock}\n\
         [steps.stock]\nkind = 'simulate'\nyears = [1981, {}]\ncatch_equation = 'baranov'\ncatch_noise = 0.1\n\
         surveys = 2\n{noise}\n\
         [steps.xsa]\nkind = 'xsa'\ninput = 'stock'\nf_shrinkage = {shrinkage}\n",
        2000 + stock % 22
    );
    for (number, (_, keys)) in schemes.iter().enumerate() {
        text += &format!("[steps.b{number}]\nkind = 'bootstrap'\ninput = 'xsa'\nreplicates = {REPLICATES}\n{keys}\n");
    }
    text
}

/// For each scheme, whether its intervals hold the last year's SSB and Fbar. `None` if the pipeline failed.
fn trial(stock: u32, noise: &str, shrinkage: &str, schemes: &[(&str, &str)]) -> Option<Vec<[bool; 2]>> {
    let project = Project::new(&[&pipeline(stock, noise, shrinkage, schemes)]);
    let mut command = Command::new(env::var_os("OTOLITH").unwrap_or(env!("CARGO_BIN_EXE_otolith").into()));
    let run = command.args(["run", "pipeline.toml", "--no-cache"]).current_dir(project.path("")).output().unwrap();
    let holds = |number| {
        let result: Value = serde_json::from_str(&project.output(&format!("b{number}/result.json"))).unwrap();
        ["ssb", "fbar"].map(|quantity| {
            let truth = *project.column("stock/true_summary.csv", quantity).last().unwrap();
            let end = |end: &str| result["results"]["last_year"][quantity][end].as_f64().unwrap();
            (end("lower")..=end("upper")).contains(&truth)
        })
    };
    run.status.success().then(|| (0..schemes.len()).map(holds).collect())
}

#[test]
#[ignore = "it takes minutes, in an optimised build"]
fn coverage_of_the_last_years_intervals() {
    let mut rows = SCHEMES.map(|(name, _)| format!("| {name} |"));
    for (name, noise, shrinkage) in CONDITIONS {
        let trials: Vec<_> = (0..STOCKS).filter_map(|stock| trial(stock, noise, shrinkage, &SCHEMES)).collect();
        println!("{name}: {} of {STOCKS} stocks could be fitted", trials.len());
        assert!(trials.len() > STOCKS as usize * 9 / 10);
        for (scheme, row) in rows.iter_mut().enumerate() {
            let held = |quantity: usize| trials.iter().filter(|trial| trial[scheme][quantity]).count();
            let [ssb, fbar] = [0, 1].map(|quantity| 100.0 * held(quantity) as f64 / trials.len() as f64);
            *row += &format!(" {ssb:.0}% / {fbar:.0}% |");
        }
    }
    println!("{}", rows.join("\n"));
    let manual = fs::read_to_string(repository().join("docs/methods/bootstrap.md")).unwrap();
    for row in &rows {
        let figures = row[1..].split_once('|').unwrap().1;
        assert!(manual.contains(figures), "the manual does not have the figures of {row}");
    }
}

/// With year effects and weak shrinkage the manual gives 93% for SSB and 96% for Fbar. At 93%, fewer than 19 of 24 would
/// come about once in 200 sets of stocks. An interval of 20% must miss most, or the test could not tell width from luck.
#[test]
fn the_default_interval_mostly_holds_the_truth_and_a_narrow_one_does_not() {
    let (_, noise, shrinkage) = CONDITIONS[1];
    let schemes = [("", "level = 0.95"), ("", "level = 0.2")];
    let trials: Vec<_> = (0..24).map(|stock| trial(stock, noise, shrinkage, &schemes).unwrap()).collect();
    for quantity in 0..2 {
        let held = |scheme: usize| trials.iter().filter(|trial| trial[scheme][quantity]).count();
        assert!(held(0) >= 19 && held(1) <= 12, "{} and {} of 24", held(0), held(1));
    }
}
