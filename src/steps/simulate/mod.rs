//! The `simulate` step.

use super::load::stock_draft;
use super::role::Role;
use crate::Result;
pub use crate::models::simulation::Simulation as Simulate;
use crate::models::simulation::{Simulated, Truth};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::Table;
use crate::report::plot::{Axis, Figure, Mark, Panel};
use crate::stock::Stock;

impl Product for Truth {
    const NAME: &str = "a simulated truth";
}

impl Step for Simulate {
    const KIND: &str = "simulate";
    const ROLE: Declared = &Role::Data;
    const TAKES: Takes = Takes::Nothing;
    const GIVES: &[&str] = &[Stock::NAME];
    const USES: &[&str] = &["seed"];
    const SUPPLIES_DATA: bool = true;

    fn run(&self, context: &Context) -> Result<Output> {
        let Simulated { stock, truth, .. } = self.generate(context.seed())?;
        let mut draft = stock_draft(&stock)?;
        draft.give(&truth)?;
        let mut settings = self.clone();
        settings.fbar_ages = Some(stock.fbar_ages);
        draft.resolved(&settings);
        for (name, caption, values) in [
            ("true_n", "True numbers at the start of the year (thousands).", &truth.assessment.n),
            ("true_f", "True fishing mortality at age.", &truth.assessment.f),
            ("true_catch_numbers", "True catch in numbers at age (thousands).", &truth.catch_numbers),
        ] {
            draft.table(name, Table::by_age(caption, values, |age| stock.age_label(age)));
        }
        draft.table("true_summary", summary(&stock, &truth));
        draft.figure("true_summary", history(&truth));
        if self.cohort_effects.is_some() {
            let factors = Table::of("True cohort factors.", truth.cohort_factors.iter())
                .column("cohort", "Year class", |row| row.0)
                .column("factor", "Factor", |row| row.1);
            draft.table("true_cohort_factors", factors);
        }
        if self.outliers.is_some() {
            let outliers = Table::of("The catches that were made outliers.", &truth.outliers)
                .column("year", "Year", |cell| cell.0)
                .column("age", "Age", |cell| cell.1);
            draft.table("outliers", outliers);
        }
        draft.finish()
    }
}

fn summary(stock: &Stock, truth: &Truth) -> Table {
    let mut rows = Table::of("The true stock.", stock.years()).column("year", "Year", |&year| year);
    for trend in &truth.trends {
        rows = rows.column(trend.quantity.name(), &trend.quantity.heading(), |&year| trend.values.get(year));
    }
    rows.into()
}

fn history(truth: &Truth) -> Figure {
    let panels = truth.trends.iter().filter(|trend| trend.quantity.is_status()).map(|trend| {
        Panel::new(trend.quantity.label(), Axis::years(), Axis::from_zero(trend.quantity.heading()))
            .with(Mark::line(trend.values.iter()))
    });
    Figure::new("The true history of the simulated stock.", panels)
}
