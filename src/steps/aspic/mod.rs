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
use super::draft::Draft;
use crate::analysis::Bootstrap;
use crate::models::Fit;
use crate::models::production::projection::Stocks;
use crate::models::production::{Production, ProductionData, Solution};
use crate::pipeline::{Context, Output, Product, Step, Takes};
use crate::report::Format;
use crate::{Error, Result};

/// A production model with its data and its fit.
#[derive(Serialize, Deserialize)]
pub struct ProductionFit {
    pub model: Production,
    pub data: ProductionData,
    pub fit: Fit,
}

impl Product for ProductionFit {
    const NAME: &str = "a production model";
}

impl Product for Stocks {
    const NAME: &str = "the trajectories of a production model";
}

/// The stem of the files that are laid out as ASPIC's.
#[derive(Serialize, Deserialize)]
struct Stem(String);

impl Product for Stem {
    const NAME: &str = "the name of an ASPIC run";
}

impl Step for Aspic {
    const KIND: &str = "aspic";
    const TAKES: Takes = Takes::Nothing;
    const GIVES: &[&str] = &[ProductionFit::NAME];
    const USES: &[&str] = &["seed"];

    fn check(&self, context: &Context) -> Result<()> {
        self.read(context).map(drop)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let run = self.read(context)?;
        let solution = run.model.solve(&run.data)?;
        let (fit, stem) = (solution.fit(), Stem(stem_of(&run.path)));
        let title = run.input.as_ref().map_or(&stem.0, |input| &input.title);
        let mut draft = Draft::default();
        draft.resolved(&run.keys);
        draft.warnings = [&run.warnings[..], &fit.warnings].concat();
        describe(&mut draft, &solution);
        let stocks = solution.stocks(title, &solution.minima.estimates[..1]);
        figures::of_fit(&mut draft, &solution, &stocks.history);
        draft.give(&stocks)?;
        if let Some(count) = run.keys.trials.filter(|&count| count > 0) {
            let levels = [0.8, run.keys.level.unwrap_or(0.5)];
            let seed = context.seed() ^ run.keys.seed.unwrap_or(0) as u64;
            let uncertain = Uncertain { solution: &solution, title, stem: &stem.0, levels };
            if let Err(error) = uncertain.add_to(&mut draft, count, seed, context) {
                draft.warnings.push(format!("there are no intervals: {}", error.brief()));
            }
        }
        files::of_fit(&mut draft, &run, &solution, &fit, title, &stem.0);
        draft.give(&ProductionFit { model: run.model.clone(), data: run.data.clone(), fit })?;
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

/// The `bootstrap` step's output if its input is a production model, and otherwise `None`.
pub fn bootstrap(settings: &Bootstrap, context: &Context) -> Option<Result<Output>> {
    let input = context.input().ok()?.lineage().find(|step| step.has::<ProductionFit>())?;
    let run = || {
        let (ProductionFit { model, data, fit }, stocks, Stem(stem)) =
            (input.get()?, input.get::<Stocks>()?, input.get()?);
        let solution = model.resume(&data, &fit, false)?;
        let levels = [settings.level, if settings.level == 0.8 { 0.5 } else { 0.8 }];
        let mut draft = Draft::default();
        draft.result("production", true);
        draft.result("status", status(&solution));
        let uncertain = Uncertain { solution: &solution, title: &stocks.history.title, stem: &stem, levels };
        uncertain.add_to(&mut draft, settings.replicates, context.seed(), context)?;
        draft.finish()
    };
    Some(run())
}
