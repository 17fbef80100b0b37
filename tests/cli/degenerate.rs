//! Every model and analysis on stocks that can hardly be assessed: a result where one is due, or else a
//! refusal, and never a panic or NaN.

use crate::project::{Project, files_under};

const MODELS: &[(&str, &str)] = &[
    ("separable", "reference_age = 1, terminal_f = 0.5, terminal_s = 1"),
    ("vpa", "last_year_f = LAST_YEAR_F"),
    ("ad_hoc", ""),
    ("xsa", ""),
    ("xsa", "f_shrinkage = false, min_se = 0, q_power_below_age = 2, catch_equation = 'baranov', iterations = 50"),
    ("isvpa", ""),
    ("isvpa", "version = 'effort', procedure = 'logarithmic'"),
    ("tasacs", "population = 'vpa'"),
    ("tasacs", "population = 'separable'"),
];

const ANALYSES: &[(&str, &str)] = &[
    ("retrospective", "peels = 1"),
    ("bootstrap", "replicates = 2"),
    ("per_recruit", "average_years = 1"),
    ("stock_recruit", ""),
    ("forecast", "average_years = 1, scenarios = { same = { f_multiplier = 1 }, fixed = { catch = 100 } }"),
];

const PRODUCTION_ANALYSES: &[(&str, &str)] = &[
    ("retrospective", "peels = 1"),
    ("bootstrap", "replicates = 2"),
    ("aspic_projection", "plan = [{ f_multiplier = 1 }]"),
];

/// Years count from 0, and ages from 1.
#[derive(Clone, Copy)]
struct Case {
    years: u32,
    ages: u32,
    m: f64,
    catch: fn(u32, u32) -> f64,
    survey: fn(u32, u32) -> f64,
}

fn declining(year: u32, age: u32) -> f64 {
    f64::from(900 + (year * 7 + age * 3) % 5 * 20) / f64::from(1 << age)
}

const SOUND: Case = Case { years: 7, ages: 5, m: 0.2, catch: declining, survey: declining };

impl Case {
    fn project(self) -> Project {
        let Self { years, ages, m, .. } = self;
        let rows = |lead: &str, value: fn(u32, u32) -> f64| -> String {
            let row = |year| (1..=ages).map(|age| format!(" {}", value(year, age))).collect::<String>();
            (0..years).map(|year| format!("{lead}{}\n", row(year))).collect()
        };
        let mut pipeline = format!(
            "format = 1\n[steps]\nstock = {{ kind = 'load', catch_numbers = 'c', tuning = 't', natural_mortality = {m}, \
             plus_group = false, catch_weights = 1, stock_weights = 1, maturity = 1 }}\n"
        );
        for (number, (kind, keys)) in MODELS.iter().enumerate() {
            let keys = keys.replace("LAST_YEAR_F", &format!("{:?}", vec![0.3; ages as usize]));
            pipeline += &step(&format!("fit{number}"), kind, "stock", &keys);
            pipeline += &format!("report{number} = {{ kind = 'report', inputs = ['fit{number}'] }}\n");
            for (analysis, keys) in ANALYSES {
                // An untuned VPA has no residuals to resample.
                let noise = if (*kind, *analysis) == ("vpa", "bootstrap") { ", source.catch.cv = 0.1" } else { "" };
                pipeline +=
                    &step(&format!("{analysis}{number}"), analysis, &format!("fit{number}"), &format!("{keys}{noise}"));
            }
        }
        pipeline += "production = { kind = 'aspic', data = 's.csv', b1_k = 0.8 }\n";
        pipeline += "production_report = { kind = 'report', inputs = ['production'] }\n";
        for (kind, keys) in PRODUCTION_ANALYSES {
            pipeline += &step(kind, kind, "production", keys);
        }
        let (project, last) = (Project::new(&[&pipeline]), 2000 + years - 1);
        project.write("c", format!("c\n1 2\n2000 {last}\n1 {ages}\n1\n{}", rows("", self.catch)));
        project.write("t", format!("t\n101\nsurvey\n2000 {last}\n1 1 0 1\n1 {ages}\n{}", rows("1", self.survey)));
        let total = |value: fn(u32, u32) -> f64, year| (1..=ages).map(|age| value(year, age)).sum::<f64>();
        // An index of zero would be refused, so it is written as missing.
        let index = |year| {
            Some(total(self.survey, year) * (1.0 - 0.1 * f64::from(year))).filter(|&index| index > 0.0).unwrap_or(-1.0)
        };
        let series = (0..years).map(|year| format!("{},{},{}\n", 2000 + year, total(self.catch, year), index(year)));
        project.write("s.csv", format!("year,catch,cpue\n{}", series.collect::<String>()));
        project
    }

    /// Exactly the kinds of model in `fitted` must give a fit with its report. Gives the refusals.
    #[track_caller]
    fn ends_cleanly(self, fitted: &[&str]) -> Vec<String> {
        let project = self.project();
        let outcome = project.otolith(&["run", "pipeline.toml", "--no-cache"]);
        assert!(matches!(outcome.code, Some(0 | 1)) && outcome.ran().contains(&"stock"), "{}", outcome.stderr);
        let ran = outcome.ran();
        let mut kinds: Vec<&str> = (0..MODELS.len())
            .filter(|number| ran.contains(&&*format!("report{number}")))
            .map(|number| MODELS[number].0)
            .collect();
        kinds.extend(ran.contains(&"production_report").then_some("aspic"));
        kinds.dedup();
        assert_eq!(kinds, fitted, "{}", outcome.stderr);
        let refusals: Vec<String> =
            outcome.stderr.lines().filter(|line| line.starts_with("error:")).map(str::to_owned).collect();
        assert_eq!(refusals.is_empty(), outcome.code == Some(0));
        let outputs = files_under(&project.path("output")).into_iter();
        let texts = outputs.filter(|(path, _)| path.extension().is_some_and(|extension| extension != "html"));
        for (path, bytes) in texts.chain([("the messages".into(), outcome.stderr.into_bytes())]) {
            let is_bad = |word: &str| ["NaN", "inf", "panicked"].contains(&word);
            let text = String::from_utf8_lossy(&bytes);
            let bad = text.lines().find(|line| line.split(|c: char| !c.is_alphabetic()).any(is_bad));
            assert_eq!(bad, None, "in {}", path.display());
        }
        refusals
    }
}

fn step(name: &str, kind: &str, input: &str, keys: &str) -> String {
    let comma = if keys.is_empty() { "" } else { ", " };
    format!("{name} = {{ kind = '{kind}', input = '{input}'{comma}{keys} }}\n")
}

const ALL: &[&str] = &["separable", "vpa", "ad_hoc", "xsa", "isvpa", "tasacs", "aspic"];

#[test]
fn a_sound_stock_passes_every_step() {
    assert_eq!(SOUND.ends_cleanly(ALL), [""; 0]);
}

#[test]
fn one_or_two_years() {
    Case { years: 1, ..SOUND }.ends_cleanly(&[]);
    Case { years: 2, ..SOUND }.ends_cleanly(&["separable", "vpa", "xsa", "tasacs"]);
}

#[test]
fn one_or_two_ages() {
    Case { ages: 1, ..SOUND }.ends_cleanly(&["aspic"]);
    Case { ages: 2, ..SOUND }.ends_cleanly(&["separable", "vpa", "ad_hoc", "xsa", "tasacs", "aspic"]);
}

#[test]
fn years_and_ages_without_a_catch() {
    Case { catch: |year, age| declining(year, age) * f64::from(year != 2 && year != 6), ..SOUND }.ends_cleanly(&[
        "separable",
        "vpa",
        "xsa",
        "tasacs",
        "aspic",
    ]);
    Case { catch: |year, age| declining(year, age) * f64::from(age != 1 && age != 5), ..SOUND }.ends_cleanly(&[
        "separable",
        "vpa",
        "ad_hoc",
        "xsa",
        "tasacs",
        "aspic",
    ]);
    Case { catch: |_, _| 0.0, ..SOUND }.ends_cleanly(&[]);
}

#[test]
fn one_observation() {
    Case { survey: |year, age| f64::from(year == 3 && age == 2), ..SOUND }.ends_cleanly(&[
        "separable",
        "vpa",
        "isvpa",
        "tasacs",
    ]);
    Case { catch: |year, age| f64::from(year == 3 && age == 2), ..SOUND }.ends_cleanly(&[
        "separable",
        "vpa",
        "xsa",
        "tasacs",
    ]);
}

#[test]
fn no_natural_mortality() {
    Case { m: 0.0, ..SOUND }.ends_cleanly(ALL);
}

#[test]
fn every_value_the_same() {
    Case { catch: |_, _| 1.0, survey: |_, _| 1.0, ..SOUND }.ends_cleanly(ALL);
}
