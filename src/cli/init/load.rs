//! The `load` step of a first assessment.

use super::probe::Probe;
use super::source::StockFiles;
use crate::Result;
use crate::cli::terminal::say;
use crate::formats::lowestoft::Tuning;
use crate::stock::{Age, Span, Stock, Year};

/// The step's text so far, and the stock that it gives.
#[derive(Clone)]
pub struct Loading {
    pub step: String,
    pub stock: Stock,
}

impl Loading {
    /// The step that only names the files.
    pub fn of(probe: &Probe, files: &StockFiles) -> Result<Self> {
        let loading = Self::attempt(probe, format!("[steps.stock]\nkind = \"load\"\n{}", file_keys(probe, files)))?;
        Ok(match loading.stock.fleets.is_empty().then(|| lone_tuning_file(probe)).flatten() {
            Some(name) => loading.with(probe, &format!("tuning = {}  # found beside the data\n", Probe::path(&name))),
            None => loading,
        })
    }

    fn attempt(probe: &Probe, step: String) -> Result<Self> {
        Ok(Self { stock: probe.attempt_for(&step)?, step })
    }

    /// The same with one more line, if the stock still loads.
    fn with(self, probe: &Probe, line: &str) -> Self {
        Self::attempt(probe, format!("{}{line}", self.step)).unwrap_or_else(|error| {
            let key = line.split(' ').next().unwrap_or_default();
            say(&format!("note: `{key}` is left unset: {}", error.brief()));
            self
        })
    }

    /// A VPA needs a catch in every year and at every true age.
    pub fn without_gaps(mut self, probe: &Probe) -> Self {
        if let Some(Span { first, last }) = complete_years(&self.stock).filter(|&years| years != self.stock.years()) {
            let line = format!("years = [{first}, {last}]  # the last run of years with no gap in the catches\n");
            self = self.with(probe, &line);
        }
        match first_sparse_age(&self.stock) {
            Some(age) => {
                self.with(probe, &format!("plus_group = {age}  # from this age on, some years have no catch\n"))
            }
            None => self,
        }
    }

    /// The ages of mean F: those that the user's files state, or else those that are fished most.
    pub fn with_fbar_ages(self, probe: &Probe, stated: Option<Span>) -> Self {
        let (Span { first, last }, why) = match stated {
            Some(ages) => (ages, "as the files state"),
            None => (fished_ages(&self.stock), "most of the catch; use the stock's agreed range"),
        };
        self.with(probe, &format!("fbar_ages = [{first}, {last}]  # {why}\n"))
    }
}

/// The lines of the step that name the files.
fn file_keys(probe: &Probe, files: &StockFiles) -> String {
    let line = |key: &str, name: &str| format!("{key} = {}\n", Probe::path(name));
    let (mut keys, has_m) = match files {
        StockFiles::Index(name) => (line("index", name), true),
        StockFiles::Flr(name) => (line("flr", name), true),
        StockFiles::Sam { prefix } => (line("folder", "."), probe.has(&format!("{prefix}nm.dat"))),
        StockFiles::Loose(files) => (
            files.iter().map(|(key, name)| line(key, name)).collect(),
            files.iter().any(|file| file.0 == "natural_mortality"),
        ),
    };
    if !has_m {
        say("note: the data hold no M, so `natural_mortality` is a guess of 0.2; set the stock's own");
        keys += "natural_mortality = 0.2  # a guess, since the data hold no M\n\
                 guessed = [\"natural_mortality\"]  # remove this line once you have set it\n";
    }
    keys
}

/// The one file of fleets in the data's folder, if there is just one.
fn lone_tuning_file(probe: &Probe) -> Option<String> {
    // A table can start as a file of fleets does, and a damaged file of fleets may do no more than that.
    let mut found = probe.files_that(|_, text| Tuning::starts_with_fleet(text));
    if found.is_empty() {
        found = probe.files_that(|name, text| !name.to_lowercase().ends_with(".csv") && Tuning::recognises(text));
    }
    if found.len() > 1 {
        say(&format!("note: name one of {} with `tuning`, to use its fleets", crate::error::list_some(&found)));
    }
    <[String; 1]>::try_from(found).ok().map(|[only]| only)
}

fn complete_years(stock: &Stock) -> Option<Span> {
    let is_complete = |&year: &Year| {
        let catches = || stock.ages().iter().map(|age| stock.catch_numbers.get(year, age));
        catches().all(|catch| catch.is_some()) && catches().any(|catch| catch > Some(0.0))
    };
    let last = stock.years().iter().rfind(is_complete)?;
    Some(Span::new((stock.years().first..=last).rev().take_while(is_complete).last()?, last))
}

/// The first true age, well past the fished ones, with a catch of zero. A VPA cannot start a cohort from one.
fn first_sparse_age(stock: &Stock) -> Option<Age> {
    let has_zero = |&age: &Age| stock.years().iter().any(|year| stock.catch_numbers.get(year, age) == Some(0.0));
    (fished_ages(stock).last + 2..=stock.true_ages().last).find(has_zero)
}

/// The true ages that hold the middle 80% of the last ten years' catch, by weight where that is known.
fn fished_ages(stock: &Stock) -> Span {
    let ages = stock.true_ages();
    let caught =
        |year, age| Some(stock.catch_numbers.get(year, age)? * stock.catch_weights.get(year, age).unwrap_or(1.0));
    let up_to = |oldest: Age| -> f64 {
        let cells = stock.years().tail(10).iter().flat_map(|year| (ages.first..=oldest).map(move |age| (year, age)));
        cells.filter_map(|(year, age)| caught(year, age)).sum()
    };
    let reaching = |share: f64| ages.iter().find(|&age| up_to(age) >= share * up_to(ages.last)).unwrap_or(ages.last);
    Span::new(reaching(0.1), reaching(0.9))
}
