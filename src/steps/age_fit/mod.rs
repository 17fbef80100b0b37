//! What every age-structured fit writes.

pub mod errors;
mod means;
mod menu;
mod used;

use super::draft::Draft;
use super::fitted::{BY_AGE, Fitted};
use crate::Result;
use crate::models::Quantity;
use crate::pipeline::{Context, Product};
use crate::report::{Format, Table};

/// What the step of an age-structured model gives.
pub const GIVES: &[&str] = &[Fitted::NAME, BY_AGE];

/// The fit's own draft, with `n`, `f`, `summary`, the other tables of VPA 3.1 and the last year's results.
pub fn draft(fitted: &Fitted, context: &Context) -> Result<Draft> {
    let ((stock, assessment), fit) = (fitted.by_age()?, &fitted.fit);
    let (mut draft, last) = (fitted.draft()?, stock.years().last);
    let label = |age| stock.age_label(age);
    draft.table("n", Table::by_age("Stock numbers at the start of the year (thousands).", &assessment.n, label));
    draft.table("f", Table::by_age("Fishing mortality at age.", &assessment.f, label));

    let caption = format!(
        "Stock summary. Recruitment is at age {}, and Fbar is over ages {}.",
        stock.ages().first,
        stock.fbar_ages
    );
    let mut summary = Table::of(caption, assessment.n.years()).column("year", "Year", |&year| year);
    draft.result("last_year", last);
    for trend in &fit.trends {
        summary = summary.column(trend.quantity.name(), &trend.quantity.heading(), |&year| trend.values.get(year));
        draft.result(trend.quantity.name(), trend.values.get(last));
    }
    draft.table("summary", summary);
    menu::add_tables(&mut draft, stock, fit, assessment);
    means::add_tables(&mut draft, stock, assessment);
    used::add_table(&mut draft, &fit.sources);
    draft.result("trustworthy", fit.failure.is_none());

    let shown = |quantity| fit.trend(quantity)?.get(last).map(|value| Format::Significant.show(value));
    let figures = [
        (Quantity::Ssb, "SSB", " t"),
        (Quantity::Fbar, "Fbar", ""),
        (Quantity::Recruitment, "recruitment", " thousand"),
    ];
    let figures =
        figures.into_iter().filter_map(|(quantity, name, unit)| Some(format!("{name} {}{unit}", shown(quantity)?)));
    draft.headlines.push(format!("{last}: {}", figures.collect::<Vec<_>>().join(", ")));
    errors::add_errors(&mut draft, context, fitted)?;
    Ok(draft)
}
