//! The `isvpa` step.

mod catches;
mod convergence;
mod factors;
mod profiles;

use super::age_fit;
use super::draft::Draft;
use super::fitted::Fitted;
use super::residuals;
use super::role::{Method, Role};
use crate::Result;
use crate::models::Isvpa;
use crate::models::isvpa::NaturalMortality;
use crate::models::isvpa::diagnostics::Diagnostics;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::{Cell, Format, Table};
use crate::stock::Stock;

impl Step for Isvpa {
    const KIND: &str = "isvpa";
    const ROLE: Declared = &Role::Fit(Method::of::<Self>());
    const TAKES: Takes = Takes::One(&[Stock::NAME]);
    const GIVES: &[&str] = age_fit::GIVES;

    fn check(&self, context: &Context) -> Result<()> {
        Isvpa::check(self, &context.input()?.get()?)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let stock: Stock = context.input()?.get()?;
        let (fit, diagnostics) = self.fit_with_diagnostics(&stock)?;
        // Later steps must see the M that was estimated, not the one that was loaded.
        let label = match !diagnostics.cohorts.is_empty() {
            true => "a triple-separable VPA (TISVPA)",
            false => "an instantaneous separable VPA (ISVPA)",
        };
        let fitted = Fitted::new(label, self, diagnostics.stock.clone(), fit);
        let mut draft = age_fit::draft(&fitted, context)?;
        draft.resolved(&self.resolved(&stock));
        draft.result("iterations", diagnostics.iterations);
        add_estimates(&mut draft, self, &diagnostics);
        add_sources(&mut draft, &diagnostics);
        factors::add(&mut draft, self, &diagnostics);
        profiles::add(&mut draft, &diagnostics);
        draft.csv("residuals", &residuals::table(&fitted.fit.sources));
        catches::add(&mut draft, &stock, &fitted.fit.sources);
        convergence::add(&mut draft, &diagnostics.convergence);
        draft.figure("indices", residuals::indices(&fitted.fit.sources));
        draft.finish()
    }
}

fn add_estimates(draft: &mut Draft, model: &Isvpa, diagnostics: &Diagnostics) {
    let (best, stock) = (&diagnostics.best, &diagnostics.stock);
    let known = stock.natural_mortality.window(stock.years(), stock.ages());
    let first = known[(stock.years().first, stock.ages().first)];
    let constant = known.cells().all(|(.., m)| m == first).then_some(first);
    let quadratic = model.natural_mortality == NaturalMortality::Quadratic;
    let rows = [
        ("terminal_effort", "Terminal effort", Some(best.effort)),
        ("natural_mortality", if quadratic { "Least M" } else { "M" }, best.mortality.or(constant)),
        ("natural_mortality_rise", "Rise of M to the farthest age", quadratic.then_some(diagnostics.mortality_rise)),
        ("loss", "Total loss", Some(best.loss)),
    ];
    let rows = rows.into_iter().filter_map(|(name, words, value)| Some((name, words, value?)));
    rows.clone().for_each(|(name, _, value)| draft.result(name, value));
    let table = Table::of("The minimum. M is per year; effort is the sum over ages of the shares caught.", rows)
        .column("quantity", "Quantity", |row| Cell::named(row.0, row.1))
        .column("value", "Value", |row| row.2)
        .shown_as(Format::Significant);
    draft.quantities("estimates", table);
}

fn add_sources(draft: &mut Draft, diagnostics: &Diagnostics) {
    let table =
        Table::of("Each source's part in the total loss.", diagnostics.sources.iter().zip(&diagnostics.best.parts))
            .column("source", "Source", |(source, _)| &source.name)
            .column("compare", "Compared as", |(source, _)| source.compare.words())
            .column("measure", "Measure", |(source, _)| source.loss.words())
            .column("points", "Points", |(source, _)| source.points)
            .column("weight", "Weight", |(source, _)| source.weight)
            .shown_as(Format::Significant)
            .column("loss", "Loss", |(_, loss)| **loss)
            .shown_as(Format::Significant)
            .column("weighted_loss", "Weighted loss", |(source, loss)| source.weight * **loss)
            .shown_as(Format::Significant);
    draft.table("losses", table);
    if !diagnostics.catchabilities.is_empty() {
        let table = Table::of("Catchability: the index for each unit of the stock.", &diagnostics.catchabilities)
            .column("fleet", "Fleet", |row| &row.name)
            .column("age", "Age", |row| row.age)
            .column("q", "q", |row| row.q)
            .shown_as(Format::Significant);
        draft.table("catchability", table);
    }
}
