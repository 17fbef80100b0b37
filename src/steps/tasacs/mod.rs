mod estimates;
mod sources;
mod start;
mod year_classes;

use super::age_fit;
use super::draft::Draft;
use super::fitted::Fitted;
use super::role::{Method, Role};
use crate::Result;
use crate::models::Tasacs;
use crate::models::tasacs::diagnostics::Diagnostics;
use crate::models::tasacs::{PopulationModel, with_m};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::{Format, Table};
use crate::stock::Stock;

impl Step for Tasacs {
    const KIND: &str = "tasacs";
    const ROLE: Declared = &Role::Fit(Method::of::<Self>());
    const TAKES: Takes = Takes::One(&[Stock::NAME]);
    const GIVES: &[&str] = age_fit::GIVES;

    fn check(&self, context: &Context) -> Result<()> {
        let stock = context.input()?.get()?;
        start::with_start_values(self, &stock, context)?.0.check(&stock)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let stock: Stock = context.input()?.get()?;
        let (model, warnings) = start::with_start_values(self, &stock, context)?;
        let (fit, diagnostics) = model.fit_with_diagnostics(&stock)?;
        let settings = resolved(&model, &stock, &diagnostics);
        let fitted = Fitted::new("the TASACS toolbox", &model, with_m(&stock, &diagnostics.m).into_owned(), fit);
        let mut draft = age_fit::draft(&fitted, context)?;
        draft.note("start_values", warnings);
        draft.resolved(&settings);
        draft.result("population", self.population.label());
        draft.result("loss", fitted.fit.loss);
        draft.result("parameters", diagnostics.estimated);
        draft.result("observations", diagnostics.sources.iter().map(|source| source.counted().count()).sum::<usize>());
        draft.result("iterations", diagnostics.iterations);
        draft.result("converged", diagnostics.converged);
        estimates::add(&mut draft, &stock, &diagnostics);
        if self.population != PopulationModel::Vpa {
            estimates::add_selection(&mut draft, &stock, &diagnostics, &self.selection_shifts);
        }
        sources::add(&mut draft, &diagnostics.sources);
        add_minima(&mut draft, &diagnostics);
        draft.figure("indices", super::residuals::indices(&fitted.fit.sources));
        year_classes::add(&mut draft, &stock, &diagnostics, self.year_classes);
        draft.finish()
    }
}

fn add_minima(draft: &mut Draft, diagnostics: &Diagnostics) {
    if !diagnostics.endings.is_empty() {
        let caption = "Where the search ended from each start, with the last year's stock. The fit refines the first.";
        let table = Table::of(caption, &diagnostics.endings)
            .column("loss", "Loss", |ending| ending.loss)
            .shown_as(Format::Significant)
            .column("ssb", "SSB (t)", |ending| ending.ssb)
            .column("fbar", "Fbar", |ending| ending.fbar);
        draft.table("minima", table);
    }
}

/// The settings with the defaults that depend on the data.
fn resolved(model: &Tasacs, stock: &Stock, diagnostics: &Diagnostics) -> Tasacs {
    let mut model = model.clone();
    model.start_values.clear();
    model.last_year = Some(diagnostics.n.years().last);
    model.oldest_age_rule = model.derivation();
    model.q_plateau_age = Some(model.q_plateau(stock));
    model
}
