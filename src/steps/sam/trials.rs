//! The tables, figures and checks of the jittered starts and the self-test.

use crate::models::{Fit, Quantity, Trend};
use crate::numerics::statistics::{mean, quantile};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Format, Table};
use crate::steps::draft::Draft;
use crate::stock::Year;
use crate::{Check, Result};

/// A negative log-likelihood that is lower by this much is another optimum.
const LOWER: f64 = 0.01;
/// The self-test's limits on the share of refits that fail, and on the bias of SSB or Fbar over all years.
const MOST_FAILED: f64 = 0.1;
const MOST_BIAS: f64 = 0.1;

fn converged(refit: &Result<Fit>) -> Option<&Fit> {
    refit.as_ref().ok().filter(|refit| refit.failure.is_none())
}

pub fn add_jitter(draft: &mut Draft, fit: &Fit, refits: &[Result<Fit>]) {
    if refits.is_empty() {
        return;
    }
    let change = |refit: &Result<Fit>| Some(converged(refit)?.loss? - fit.loss?);
    let largest = |refit: &Result<Fit>, quantity| {
        let (own, other) = (fit.trend(quantity)?, converged(refit)?.trend(quantity)?);
        own.iter().map(|(year, value)| (other[year] / value - 1.0).abs()).reduce(f64::max)
    };
    let caption = "Fits from jittered starts: the change in the negative log-likelihood, and the largest relative change in any year.";
    let table = Table::of(caption, (1..).zip(refits))
        .column("start", "Start", |row| row.0)
        .column("converged", "Converged", |row| converged(row.1).is_some())
        .column("change", "Likelihood", |row| change(row.1))
        .shown_as(Format::Decimals(4))
        .column("ssb", "SSB", |row| largest(row.1, Quantity::Ssb))
        .shown_as(Format::Decimals(4))
        .column("fbar", "Fbar", |row| largest(row.1, Quantity::Fbar))
        .shown_as(Format::Decimals(4));
    draft.table("jitter", table);
    draft.result("jitter", refits.len());
    let gain = refits.iter().filter_map(change).fold(0.0, |gain: f64, change| gain.max(-change));
    draft.check(&[Check::at_most("better_optimum", gain, LOWER, || {
        format!("a jittered start lowers the negative log-likelihood by {gain:.2}, so the fit is only a local optimum; try a model with fewer parameters")
    })]);
}

/// The refits of one quantity in one year.
struct Spread {
    quantity: Quantity,
    year: Year,
    estimate: f64,
    /// The 2.5%, 50% and 97.5% points.
    limits: [f64; 3],
}

fn spreads(trend: &Trend, refits: &[&Fit]) -> Vec<Spread> {
    let spread = |(year, estimate)| {
        let mut values: Vec<f64> = refits.iter().filter_map(|refit| refit.trend(trend.quantity)?.get(year)).collect();
        values.sort_by(f64::total_cmp);
        Spread { quantity: trend.quantity, year, estimate, limits: [0.025, 0.5, 0.975].map(|p| quantile(&values, p)) }
    };
    trend.values.iter().map(spread).collect()
}

pub fn add_self_test(draft: &mut Draft, fit: &Fit, refits: &[Result<Fit>]) {
    if refits.is_empty() {
        return;
    }
    let kept: Vec<&Fit> = refits.iter().filter_map(converged).collect();
    let spreads: Vec<Vec<Spread>> = fit.status_trends().map(|trend| spreads(trend, &kept)).collect();
    let table = Table::of("", spreads.iter().flatten())
        .column("quantity", "", |row| row.quantity.name())
        .column("year", "", |row| row.year)
        .column("estimate", "", |row| row.estimate)
        .column("lower", "", |row| row.limits[0])
        .column("median", "", |row| row.limits[1])
        .column("upper", "", |row| row.limits[2]);
    draft.csv("self_test", &table.into());
    let panel = |rows: &Vec<Spread>| {
        Panel::new(rows[0].quantity.label(), Axis::years(), Axis::from_zero(rows[0].quantity.heading()))
            .with(Mark::band(rows.iter().map(|row| (row.year, row.limits[0], row.limits[2]))))
            .with(Mark::line(rows.iter().map(|row| (row.year, row.limits[1]))).label("Median of the refits"))
            .with(Mark::line(rows.iter().map(|row| (row.year, row.estimate))).colour(Colour::Black).label("The fit"))
    };
    let caption = format!("The fit, and 95% of {} refits to observations simulated from it.", kept.len());
    draft.figure("self_test", Figure::new(caption, spreads.iter().map(panel)));
    draft.result("self_test", refits.len());
    let judged = spreads.iter().filter(|rows| rows[0].quantity != Quantity::Recruitment);
    let bias =
        judged.map(|rows| mean(rows.iter().map(|row| row.limits[1] / row.estimate - 1.0)).abs()).fold(0.0, f64::max);
    let failed = refits.len() - kept.len();
    draft.check(&[
        Check::at_most("self_test_failures", failed as f64 / refits.len() as f64, MOST_FAILED, || {
            format!("{failed} of {} refits to simulated observations failed; try a model with fewer parameters", refits.len())
        }),
        Check::at_most("self_test_bias", bias, MOST_BIAS, || {
            format!("refits to simulated observations miss the fit's own SSB or Fbar by {:.0}% on average; try a model with fewer parameters", 100.0 * bias)
        }),
    ]);
}
