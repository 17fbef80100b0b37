//! What every age-structured fit writes.

mod means;
mod menu;

use serde::{Deserialize, Serialize};

use super::draft::Draft;
use crate::models::{AgeModel, Fit, Quantity};
use crate::pipeline::{Context, Product};
use crate::report::{Format, Table};
use crate::stock::{Assessment, Stock};
use crate::{Error, Result};

/// A fit, with all that is needed to make it again.
#[derive(Clone, Serialize, Deserialize)]
pub struct AgeFit {
    pub model: AgeModel,
    pub stock: Stock,
    pub fit: Fit,
}

impl Product for AgeFit {
    const NAME: &str = "an age-structured fit";
}

impl AgeFit {
    pub fn assessment(&self) -> Result<&Assessment> {
        self.fit.assessment.as_ref().ok_or_else(|| Error::new("the fit has no numbers at age"))
    }

    /// A draft with the product, its warnings, `n`, `f`, `summary`, the other tables of VPA 3.1 and the last
    /// year's results.
    pub fn draft(&self, context: &Context) -> Result<Draft> {
        let (stock, fit, assessment) = (&self.stock, &self.fit, self.assessment()?);
        let (mut draft, last) = (Draft::default(), stock.years().last);
        draft.give(self)?;
        draft.warnings.clone_from(&fit.warnings);
        let label = |age| stock.age_label(age);
        draft.table("n", Table::by_age("Stock numbers at the start of the year (thousands).", &assessment.n, label));
        draft.table("f", Table::by_age("Fishing mortality at age.", &assessment.f, label));

        let caption = format!(
            "Stock summary. Recruitment is at age {}, and Fbar is over ages {}.",
            stock.ages().first,
            stock.fbar_ages
        );
        let mut summary = Table::of(caption, stock.years()).column("year", "Year", |&year| year);
        draft.result("last_year", last);
        for trend in &fit.trends {
            summary = summary.column(trend.quantity.name(), &trend.quantity.heading(), |&year| trend.values.get(year));
            draft.result(trend.quantity.name(), trend.values.get(last));
        }
        draft.table("summary", summary);
        menu::add_tables(&mut draft, stock, fit, assessment);
        means::add_tables(&mut draft, stock, assessment);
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
        super::simulate::add_errors(&mut draft, context, self)?;
        Ok(draft)
    }
}
