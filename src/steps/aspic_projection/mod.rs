//! The `aspic_projection` step.

mod chances;
mod outlook;
mod settings;

use self::outlook::Outlook;
pub use self::settings::AspicProjection;
use super::aspic::bands::Method;
use super::aspic::{check_size, stem_of};
use super::draft::Draft;
use super::role::Role;
use crate::Result;
use crate::formats::aspic::IntervalKind;
use crate::formats::aspic::read_bio;
use crate::models::production::projection::{Future, MAX_F, Projection, Stocks};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::stock::Year;

impl Step for AspicProjection {
    const KIND: &str = "aspic_projection";
    const ROLE: Declared = &Role::Projection;
    const TAKES: Takes = Takes::OneOrNone(&[Stocks::NAME]);
    const USES: &[&str] = &["seed"];

    fn check(&self, context: &Context) -> Result<()> {
        let keys = self.read(context)?;
        keys.years()?;
        if context.inputs.is_empty() { keys.stocks(context).map(drop) } else { Ok(()) }
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let mut keys = self.read(context)?;
        let (plan, stocks) = (keys.years()?, keys.stocks(context)?);
        check_size(stocks.history.trials.len(), stocks.history.years.len() + plan.len())?;
        let seed = context.seed() ^ *keys.seed.get_or_insert(0) as u64;
        let projection = Projection { msy_cv: *keys.msy_cv.get_or_insert(0.0), benchmarks: keys.benchmarks, seed };
        let first = stocks.history.years.last + 1;
        let method = Method {
            kind: *keys.intervals.get_or_insert(IntervalKind::BiasCorrected),
            smooth_from: keys.smooth.get_or_insert(false).then_some(first + 1),
            levels: [0.8, *keys.level.get_or_insert(0.5)],
        };
        let futures = stocks.project(&plan, projection);
        let mut draft = Draft::default();
        draft.note("projection", warnings(&futures, first, projection));
        draft.exhibit("plan", outlook::plan_table(&plan, first));
        let outlook = Outlook::new(&stocks, &futures, method);
        outlook.describe(&mut draft, *keys.skip_years.get_or_insert(0));
        outlook.write(&mut draft, &keys.file.as_deref().map_or("projection".to_owned(), stem_of));
        if futures.len() > 1 {
            let catches = keys.catches.get_or_insert_with(|| chances::round_catches(&stocks));
            chances::add(&mut draft, &stocks, &plan, keys.interim_years as usize, catches, projection);
        } else if keys.catches.is_some() {
            draft.note("unused_key", ["`catches` is not used: probabilities need a bootstrap"]);
        }
        draft.resolved(&keys);
        draft.finish()
    }
}

impl AspicProjection {
    fn stocks(&self, context: &Context) -> Result<Stocks> {
        let Some(path) = &self.bio else {
            let help = "set `input` to an `aspic` step or its bootstrap, or `bio` to a file";
            return context.input().map_err(|error| error.help(help))?.find();
        };
        let file = context.read(path).map_err(|error| {
            error.each(|fault| {
                fault.help =
                    Some("a step without `input` projects a `.bio` file; or set `input` to an `aspic` step".to_owned())
            })
        })?;
        read_bio(&file.text()).and_then(Stocks::from_bio).map_err(|error| error.in_file(&file.path))
    }
}

fn warnings(futures: &[Future], first: Year, projection: Projection) -> Vec<String> {
    let mut warnings = Vec::new();
    let capped = futures.iter().filter(|future| future.capped.contains(&true)).count();
    if let Some(position) = futures[0].capped.iter().position(|&capped| capped) {
        let year = first + position as Year;
        warnings.push(format!(
            "the stock cannot yield what the plan asks in {year}, so it is fished at the highest F, {MAX_F}"
        ));
    }
    if capped > 0 && futures.len() > 1 {
        warnings.push(format!(
            "in {capped} of {} trials the stock cannot yield what the plan asks in some year, and is fished at the highest F, {MAX_F}",
            futures.len()
        ));
    }
    if projection.msy_cv > 0.0 && futures.len() == 1 {
        warnings.push("`msy_cv` is not used: it varies only the trials of a bootstrap".to_owned());
    }
    warnings
}
