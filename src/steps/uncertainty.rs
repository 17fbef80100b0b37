//! What a step hands on of a fit's uncertainty, whether that comes from a bootstrap, a covariance or another program.

use serde::{Deserialize, Serialize};

use super::draft::Draft;
use crate::Result;
use crate::analysis::bootstrap::Replicates;
use crate::analysis::reference_points::bpa;
use crate::analysis::{Interval, Uncertainty};
use crate::pipeline::Product;
use crate::report::{Cell, Format, Table};

impl Product for Uncertainty {
    const NAME: &str = "a bootstrap";
}

impl Product for Replicates {
    const NAME: &str = "a bootstrap's replicates";
}

/// The standard deviation of ln SSB in the last year.
#[derive(Serialize, Deserialize)]
pub struct SsbLogSd(pub f64);

impl Product for SsbLogSd {
    const NAME: &str = "the uncertainty of SSB";
}

pub fn give(
    draft: &mut Draft,
    uncertainty: &Uncertainty,
    replicates: Option<&Replicates>,
    ssb_log_sd: Option<f64>,
) -> Result<()> {
    draft.give(uncertainty)?;
    replicates.into_iter().try_for_each(|replicates| draft.give(replicates))?;
    ssb_log_sd.into_iter().try_for_each(|sd| draft.give(&SsbLogSd(sd)))?;
    draft.result("ssb_log_sd", ssb_log_sd);
    draft.result("bpa_over_blim", ssb_log_sd.map(|sd| bpa(1.0, sd)));
    Ok(())
}

/// Writes and locks the intervals of all years, and offers those of the last to reports.
pub fn add_tables(draft: &mut Draft, uncertainty: &Uncertainty) {
    let level = percentage(uncertainty.level);
    draft.limits("intervals", &interval_table(format!("{level} intervals."), &uncertainty.intervals));
    draft.exhibit("last_year", interval_table(format!("{level} intervals in the last year."), uncertainty.last_year()));
}

pub fn interval_table<'a>(caption: String, intervals: impl IntoIterator<Item = &'a Interval>) -> Table {
    let mut table = Table::of(caption, intervals)
        .column("quantity", "Quantity", |i| Cell::named(i.quantity.name(), i.quantity.heading()))
        .column("year", "Year", |i| i.year);
    for (position, heading) in ["Estimate", "Lower", "Median", "Upper"].into_iter().enumerate() {
        let value = |i: &&Interval| [i.estimate, i.lower, i.median, i.upper][position];
        table = table.column(&heading.to_lowercase(), heading, value).shown_as(Format::Significant);
    }
    table.into()
}

/// A level such as 95% or 97.5%.
pub fn percentage(level: f64) -> String {
    format!("{}%", (level * 1e6).round() / 1e4)
}
