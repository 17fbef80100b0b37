//! A first assessment of a stock with ages.

use super::probe::Probe;
use super::source::StockFiles;
use crate::cli::terminal::say;
use crate::formats::lowestoft::Tuning;
use crate::models::SourceKind;
use crate::pipeline::{Finished, Run};
use crate::steps::fitted::Fitted;
use crate::stock::{Age, Span, Stock, Year};
use crate::{Error, Result};

/// Adds the steps, and gives the stock's title if it has one.
pub fn draft(probe: &mut Probe, files: &StockFiles) -> Result<String> {
    let stock = add_load(probe, files)?;
    let title = if let StockFiles::Index(name) = files { probe.read(name)? } else { String::new() };
    if let Some(fit) = add_fit(probe, &stock) {
        probe.offer_retrospective(fit, stock.years().len());
        if fit == "xsa" {
            probe.offer_bootstrap(fit);
        }
        let step = forecast(fit, stock.years());
        probe.offer(&step, &step);
    }
    Ok(crate::error::excerpt(title.lines().next().unwrap_or_default().trim_matches([' ', '"', '\t', ',']), 100))
}

fn last(run: &Run) -> Result<&Finished> {
    run.finished().last().map(AsRef::as_ref).ok_or_else(|| Error::new("no step ran"))
}

/// The lines of the `load` step that name the files.
fn file_keys(probe: &Probe, files: &StockFiles) -> Result<String> {
    let line = |key: &str, name: &str| format!("{key} = {}\n", Probe::path(name));
    let (mut keys, has_m) = match files {
        StockFiles::Index(name) => (line("index", name), true),
        StockFiles::Sam => (line("folder", "."), probe.files.find("nm.dat".into())?.is_some()),
        StockFiles::Loose(files) => (
            files.iter().map(|(key, name)| line(key, name)).collect(),
            files.iter().any(|file| file.0 == "natural_mortality"),
        ),
    };
    if !has_m {
        say("note: the folder has no file of M, so `natural_mortality` is a guess of 0.2; set the stock's own");
        keys += "natural_mortality = 0.2  # a guess, since the folder has no file of M\n";
    }
    Ok(keys)
}

fn add_load(probe: &mut Probe, files: &StockFiles) -> Result<Stock> {
    let mut step = format!("[steps.stock]\nkind = \"load\"\n{}", file_keys(probe, files)?);
    let load = |step: &str| last(&probe.attempt(step)?)?.get::<Stock>();
    let mut stock = load(&step)?;
    let mut refine = |stock: &mut Stock, line: String| match load(&format!("{step}{line}")) {
        Ok(refined) => (*stock, step) = (refined, format!("{step}{line}")),
        Err(error) => {
            let key = line.split(' ').next().unwrap_or_default();
            say(&format!("note: `{key}` is left unset: {}", error.brief()));
        }
    };
    if let Some(name) = stock.fleets.is_empty().then(|| lone_tuning_file(probe)).flatten() {
        refine(&mut stock, format!("tuning = {}  # found beside the data\n", Probe::path(&name)));
    }
    if let Some(Span { first, last }) = complete_years(&stock).filter(|&years| years != stock.years()) {
        refine(&mut stock, format!("years = [{first}, {last}]  # the last run of years with no gap in the catches\n"));
    }
    if let Some(age) = first_sparse_age(&stock) {
        refine(&mut stock, format!("plus_group = {age}  # from this age on, some years have no catch\n"));
    }
    let Span { first, last } = fished_ages(&stock);
    refine(&mut stock, format!("fbar_ages = [{first}, {last}]  # most of the catch; use the stock's agreed range\n"));
    probe.add(&step);
    Ok(stock)
}

/// The one file of fleets in the data's folder, if there is just one.
fn lone_tuning_file(probe: &Probe) -> Option<String> {
    let found = probe.files_that(|_, text| Tuning::recognises(text));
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

/// Adds the first model that fits soundly, or failing that the first that fits at all. Gives its step's name.
fn add_fit(probe: &mut Probe, stock: &Stock) -> Option<&'static str> {
    let tuned = if stock.fleets.is_empty() { &[][..] } else { &[1.5, 0.5] };
    let mut steps: Vec<_> = tuned.iter().map(|&se| ("xsa", xsa(stock, se))).collect();
    steps.push(("separable", separable(stock)));
    let (mut unsound, mut refusal) = (None, None);
    let mut sound = None;
    for (name, step) in &steps {
        match probe.attempt(step).and_then(|run| last(&run)?.get::<Fitted>()) {
            Ok(fitted) if fitted.fit.failure.is_some() => {
                refusal = refusal.or(fitted.fit.failure.clone().map(Error::new));
                unsound.get_or_insert((*name, step, fitted));
            }
            Ok(fitted) => {
                sound = Some((*name, step, fitted));
                break;
            }
            Err(error) => _ = refusal.get_or_insert(error),
        }
    }
    let Some((name, step, fitted)) = sound.or(unsound) else {
        probe.offer(&steps[0].1, &steps[0].1);
        return None;
    };
    if let Some(why) = refusal.filter(|_| name != steps[0].0) {
        say(&format!("note: XSA finds no sound fit, so the pipeline has a separable VPA: {}", why.brief()));
    }
    probe.add(step);
    if fitted.fit.sources.iter().filter(|source| source.kind != SourceKind::Catch).count() > 1 {
        probe.write(FLEET_RUNS);
    }
    Some(name)
}

const FLEET_RUNS: &str = "# Shows how much each fleet matters.\n[steps.fleets]\nkind = \"compare\"\ninputs = [\"xsa\"]\n\
                          fleet_runs = \"leave_one_out\"\npeels = 0\n";

fn xsa(stock: &Stock, se: f64) -> String {
    let ages = stock.true_ages();
    let oldest_tuned = stock.fleets.iter().map(|fleet| fleet.catch.ages().last).max().unwrap_or(ages.last);
    let plateau = oldest_tuned.min(ages.last - 1).max(ages.first);
    let (years, shrunk_ages) = (stock.years().len().saturating_sub(1).clamp(1, 5), (ages.len() / 2).clamp(1, 5));
    let describe = |fleet: &crate::stock::Fleet| {
        let name = crate::error::excerpt(&fleet.name, 60);
        format!("#   {name}: {}, age {}\n", fleet.catch.years(), fleet.catch.ages())
    };
    // The taper gives no weight to a fleet that ended 20 years ago.
    let is_old = |fleet: &crate::stock::Fleet| fleet.catch.years().last < stock.years().last - 15;
    let taper = if stock.fleets.iter().any(is_old) { "taper = false  # a fleet ended long ago\n" } else { "" };
    format!(
        "# Extended Survivors Analysis, tuned to every fleet. `fleets = [...]` picks some.\n{}\
         [steps.xsa]\nkind = \"xsa\"\ninput = \"stock\"\n\
         q_plateau_age = {plateau}  # older ages share this age's catchability\n\
         f_shrinkage = {{ se = {se:?}, years = {years}, ages = {shrunk_ages} }}  # a smaller se shrinks harder\n{taper}",
        stock.fleets.iter().map(describe).collect::<String>()
    )
}

fn separable(stock: &Stock) -> String {
    let (ages, fished) = (stock.true_ages(), stock.fbar_ages);
    let reference_age = ((fished.first + fished.last) / 2).min(ages.last - 1).max(ages.first + 1);
    format!(
        "# A separable VPA. No fleet tunes it, so the last years' estimates rest on `terminal_f`, which is a guess.\n\
         [steps.separable]\nkind = \"separable\"\ninput = \"stock\"\nreference_age = {reference_age}\n\
         terminal_f = 0.3  # F at the reference age in the last year\n\
         terminal_s = 1.0  # selection at the oldest true age\n"
    )
}

fn forecast(fit: &str, years: Span) -> String {
    let last = (years.last - 2).max(years.first);
    let first = (last - 19).max(years.first);
    format!(
        "# Catch options for the year after next. Add the stock's FMSY as `fmsy = {{ fbar = ... }}`.\n\
         [steps.forecast]\nkind = \"forecast\"\ninput = \"{fit}\"\naverage_years = {}\n\
         recruitment = {{ geometric_mean = [{first}, {last}] }}  # without the last two, least certain, year classes\n\
         intermediate_year = {{ f_multiplier = 1.0 }}\n\
         scenarios.status_quo = {{ f_multiplier = 1.0 }}\nscenarios.no_fishing = {{ fbar = 0.0 }}\n",
        years.len().min(3)
    )
}
