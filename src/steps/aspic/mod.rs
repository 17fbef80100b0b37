//! The `aspic` step, and the bootstrap of its fit.

pub mod bands;
mod columns;
mod diagnostics;
pub mod figures;
mod files;
mod quantities;
mod read;
mod settings;
mod tables;
mod uncertainty;

use serde::{Deserialize, Serialize};

pub use self::settings::{Aspic, Cv, SeriesKeys};
use self::uncertainty::Uncertain;
use super::advised::Advice;
use super::draft::Draft;
use super::fitted::Fitted;
use super::role::{Method, OwnBootstrap, OwnData, Role};
use super::series::{figures::standard_plots, outlook};
use super::summary::{Indicators, Overview, Status};
use crate::analysis::Bootstrap;
use crate::analysis::bootstrap::Sample;
use crate::models::production::projection::Stocks;
use crate::models::production::{Production, ProductionData, Solution};
use crate::models::{Dataset, Fit, Quantity};
use crate::pipeline::{Context, Declared, Finished, Output, Product, Step, Takes, typed};
use crate::report::Format;
use crate::{Check, Error, Result};

const LABEL: &str = "a surplus-production model (ASPIC)";

impl Product for Stocks {
    const NAME: &str = "a production model";
}

/// The stem of the files that are laid out as ASPIC's.
#[derive(Serialize, Deserialize)]
struct Stem(String);

impl Product for Stem {
    const NAME: &str = "the name of an ASPIC run";
}

impl Step for Aspic {
    const KIND: &str = "aspic";
    const ROLE: Declared = &Role::Fit(Method {
        own_bootstrap: Some(OwnBootstrap {
            why: "a production model is bootstrapped as in ASPIC, with pooled residuals and bias-corrected limits",
            check: |step, count| check_trials(count, step.get::<Fitted>()?.data.years().len()),
            present: bootstrap,
        }),
        own_data: Some(OwnData { series_key: "series", file_has_settings: |keys| keys.get("file").is_some() }),
        advises: |keys| keys.get("advice").is_some_and(|rule| !rule.is_null()),
        ..Method::of::<Production>()
    });
    const TAKES: Takes = Takes::OneOrNone(&[ProductionData::NAME]);
    const GIVES: &[&str] = &[Fitted::NAME, Stocks::NAME, Indicators::NAME, Advice::NAME];
    const USES: &[&str] = &["seed"];

    fn check(&self, context: &Context) -> Result<()> {
        self.read(context).map(drop)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let run = self.read(context)?;
        let solution = run.model.solve(&run.data)?;
        let (fit, stem) = (solution.fit(), Stem(stem_of(&run.path)));
        let title = run.input.as_ref().map_or(&stem.0, |input| &input.title);
        let mut draft = Fitted::new(LABEL, &run.model, run.data.clone(), fit.clone()).draft()?;
        draft.resolved(&run.keys);
        draft.warnings.extend(run.warnings.iter().cloned());
        describe(&mut draft, &solution);
        let mut stocks = solution.stocks(title, &solution.minima.estimates[..1]);
        figures::of_fit(&mut draft, &solution, &stocks.history);
        draft.give(&stocks)?;
        let mut limits = None;
        if let Some(count) = run.keys.trials.filter(|&count| count > 0) {
            let levels = [0.8, run.keys.level.unwrap_or(0.5)];
            let seed = context.seed() ^ run.keys.seed.unwrap_or(0) as u64;
            match solution.bootstrap(count, seed, &*context.progress(count.into())) {
                Ok(trials) => {
                    stocks = solution.stocks(title, &trials.estimates);
                    limits = Some(
                        Uncertain { solution: &solution, title, stem: &stem.0, levels }.add_to(&mut draft, &trials)?,
                    )
                }
                Err(error) => draft.check(&[Check::unless(
                    "no_intervals",
                    Some(format!("there are no intervals: {}", error.brief())),
                )]),
            }
        }
        files::of_fit(&mut draft, &run, &solution, &fit, title, &stem.0);
        add_overview(&mut draft, &run.data, &fit, limits)?;
        outlook::indicators_of_fit(LABEL, &run.data, &fit, self.advice.as_ref())
            .map_or(Ok(()), |own| draft.give(&own))?;
        if let Some(rule) = &self.advice {
            let percentile = limits.map(|_| rule.percentile);
            let careless =
                "the advice makes no allowance for uncertainty; set `trials` to advise a percentile of the catch";
            draft.note("advice_without_trials", percentile.is_none().then_some(careless));
            let unfit = outlook::unfit(&fit, solution.is_undetermined());
            outlook::add_advice(&mut draft, context, unfit, rule, &stocks.advise(rule)?, percentile)?;
        }
        draft.give(&stem)?;
        draft.finish()
    }
}

/// Refuses more trajectories than would fit in memory.
pub fn check_size(trials: usize, years: usize) -> Result<()> {
    const MOST: usize = 10_000_000;
    if trials * years <= MOST {
        return Ok(());
    }
    Err(Error::new(format!("{trials} trials of {years} years are more than the limit of {MOST} years in all")))
}

/// A file's stem, as far as it is safe in the name of another.
pub fn stem_of(path: &camino::Utf8Path) -> String {
    let safe = |letter: char| if letter.is_alphanumeric() || "-_ ".contains(letter) { letter } else { '_' };
    path.file_stem().unwrap_or("aspic").chars().map(safe).collect()
}

fn describe(draft: &mut Draft, solution: &Solution) {
    let (best, last_year) = (solution.best(), solution.data.years.last);
    tables::add(draft, solution);
    diagnostics::add(draft, solution);
    draft.result("shape", solution.model.shape);
    draft.result("converged", best.converged);
    draft.result("trustworthy", best.converged);
    draft.result("last_year", last_year);
    draft.result("observations", solution.observations());
    draft.result("parameters", solution.estimated());
    draft.result("series", solution.data.series.len());
    draft.result("rival_minima", solution.minima.estimates.len() - 1);
    quantities::all(solution).iter().for_each(|quantity| draft.result(&quantity.name, quantity.of(best)));
    draft.result("contrast", best.contrast());
    draft.result("nearness", best.nearness());
    draft.result("status", status(solution));
    let [msy, biomass, f] = [best.msy, best.b_bmsy(), best.f_fmsy()].map(|value| Format::Significant.show(value));
    draft
        .headlines
        .push(format!("MSY {msy}; B/Bmsy {biomass} at the start of {}; F/Fmsy {f} in {last_year}", last_year + 1));
}

fn status(solution: &Solution) -> String {
    let (best, year) = (solution.best(), solution.data.years.last);
    let [biomass, f] = [best.b_bmsy(), best.f_fmsy()].map(|ratio| Format::Decimals(2).show(ratio));
    format!("Biomass at the start of {} is {biomass} times Bmsy, and F in {year} was {f} times Fmsy.", year + 1)
}

fn check_trials(count: u32, years: usize) -> Result<()> {
    if !(2..=100_000).contains(&count) {
        return Err(Error::new(format!("a production model takes from 2 to 100,000 trials, not {count}")));
    }
    check_size(count as usize, years)
}

/// The output of a `bootstrap` step that follows `step`.
fn bootstrap(step: &Finished, settings: &Bootstrap, sample: &Sample) -> Result<Output> {
    let (Fitted { model, data, fit, .. }, stocks, Stem(stem)) = (step.get()?, step.get::<Stocks>()?, step.get()?);
    let (Dataset::Yearly(data), Some(trials)) =
        (data, sample.details.as_ref().and_then(|details| details.downcast_ref()))
    else {
        return Err(Error::new("these are not the trials of a production model"));
    };
    let solution = typed::<Production>(&model)?.resume(&data, &fit, false)?;
    let levels = [settings.level, if settings.level == 0.8 { 0.5 } else { 0.8 }];
    let mut draft = Draft::default();
    draft.give(&sample.uncertainty)?;
    draft.result("production", true);
    draft.result("status", status(&solution));
    let uncertain = Uncertain { solution: &solution, title: &stocks.history.title, stem: &stem, levels };
    let limits = uncertain.add_to(&mut draft, trials)?;
    add_overview(&mut draft, &data, &fit, Some(limits))?;
    draft.finish()
}

/// `limits` are the 80% ones of B/Bmsy and of F/Fmsy.
fn add_overview(draft: &mut Draft, data: &ProductionData, fit: &Fit, limits: Option<[[f64; 2]; 2]>) -> Result<()> {
    let overview = Overview {
        level: limits.map(|_| 0.8),
        biomass: Status::relative(fit, Quantity::BBmsy, limits.map(|limits| limits[0])),
        fishing: Status::relative(fit, Quantity::FFmsy, limits.map(|limits| limits[1])),
        standard_plots: standard_plots(draft, data),
    };
    draft.give(&overview)
}
