//! Every model and analysis on stocks that can hardly be assessed: a refusal or a result, never a panic or NaN.

use crate::project::{Project, files_under};

const MODELS: &[(&str, &str)] = &[
    ("separable", "reference_age = 1, terminal_f = 0.3, terminal_s = 1"),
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
    f64::from(900 + (year * 7 + age * 3) % 5 * 60) / f64::from(age * age)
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
            for (kind, keys) in ANALYSES {
                pipeline += &step(&format!("{kind}{number}"), kind, &format!("fit{number}"), keys);
            }
        }
        let (project, last) = (Project::new(&[&pipeline]), 2000 + years - 1);
        project.write("c", format!("c\n1 2\n2000 {last}\n1 {ages}\n1\n{}", rows("", self.catch)));
        project.write("t", format!("t\n101\nsurvey\n2000 {last}\n1 1 0 1\n1 {ages}\n{}", rows("1", self.survey)));
        project
    }

    fn ends_cleanly(self) {
        let project = self.project();
        let outcome = project.otolith(&["run", "pipeline.toml", "--no-cache"]);
        assert!(matches!(outcome.code, Some(0 | 1)) && outcome.ran().contains(&"stock"), "{}", outcome.stderr);
        let outputs = files_under(&project.path("output")).into_iter();
        let texts = outputs.filter(|(path, _)| path.extension().is_some_and(|extension| extension != "html"));
        for (path, bytes) in texts.chain([("the messages".into(), outcome.stderr.into_bytes())]) {
            let is_bad = |word: &str| ["NaN", "inf", "panicked"].contains(&word);
            let text = String::from_utf8_lossy(&bytes);
            let bad = text.lines().find(|line| line.split(|c: char| !c.is_alphabetic()).any(is_bad));
            assert_eq!(bad, None, "in {}", path.display());
        }
    }
}

fn step(name: &str, kind: &str, input: &str, keys: &str) -> String {
    let comma = if keys.is_empty() { "" } else { ", " };
    format!("{name} = {{ kind = '{kind}', input = '{input}'{comma}{keys} }}\n")
}

#[test]
fn one_or_two_years() {
    Case { years: 1, ..SOUND }.ends_cleanly();
    Case { years: 2, ..SOUND }.ends_cleanly();
}

#[test]
fn one_or_two_ages() {
    Case { ages: 1, ..SOUND }.ends_cleanly();
    Case { ages: 2, ..SOUND }.ends_cleanly();
}

#[test]
fn years_and_ages_without_a_catch() {
    Case { catch: |year, age| declining(year, age) * f64::from(year != 2 && year != 6), ..SOUND }.ends_cleanly();
    Case { catch: |year, age| declining(year, age) * f64::from(age != 1 && age != 5), ..SOUND }.ends_cleanly();
    Case { catch: |_, _| 0.0, ..SOUND }.ends_cleanly();
}

#[test]
fn one_observation() {
    Case { survey: |year, age| f64::from(year == 3 && age == 2), ..SOUND }.ends_cleanly();
    Case { catch: |year, age| f64::from(year == 3 && age == 2), ..SOUND }.ends_cleanly();
}

#[test]
fn no_natural_mortality() {
    Case { m: 0.0, ..SOUND }.ends_cleanly();
}

#[test]
fn every_value_the_same() {
    Case { catch: |_, _| 1.0, survey: |_, _| 1.0, ..SOUND }.ends_cleanly();
}
