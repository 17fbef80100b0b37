//! The yearly rows of a submission.

use std::collections::BTreeSet;

use crate::analysis::forecast::Outlook;
use crate::analysis::{Interval, Uncertainty};
use crate::error::list_some;
use crate::formats::standard_graphs::Fields;
use crate::models::{Fit, Quantity};

use crate::stock::{AgeTable, Stock, Year};

/// The assessed years and, from a forecast, the intermediate year's recruitment and SSB.
pub fn years(stock: &Stock, fit: &Fit, uncertainty: Option<&Uncertainty>, outlook: Option<&Outlook>) -> Vec<Fields> {
    let assessed = stock.years().iter().map(|year| assessed_year(stock, fit, uncertainty, year));
    assessed.chain(outlook.map(intermediate_year)).collect()
}

fn add(fields: &mut Fields, name: &str, value: Option<f64>, interval: Option<&Interval>) {
    fields.number(&format!("Low_{name}"), interval.map(|interval| ends(interval)[0]));
    fields.number(name, value);
    fields.number(&format!("High_{name}"), interval.map(|interval| ends(interval)[1]));
}

/// In years where a VPA has converged, the replicates differ from the estimate only by the solver's tolerance. An end
/// that close is the estimate, so that a low value does not come out above it.
fn ends(interval: &Interval) -> [f64; 2] {
    let is_apart = |end: f64| (end - interval.estimate).abs() > 1e-6 * interval.estimate;
    [interval.lower, interval.upper].map(|end| if is_apart(end) || end.is_nan() { end } else { interval.estimate })
}

/// Names the years in which the file has a value outside its own interval.
pub fn outside_intervals(uncertainty: Option<&Uncertainty>, outlook: Option<&Outlook>) -> Option<String> {
    let forecast = outlook.and_then(|outlook| outlook.intermediate.spreads.first()).map(|spread| &spread.ssb.interval);
    let is_outside = |interval: &&Interval| {
        let [lower, upper] = ends(interval);
        interval.estimate < lower || interval.estimate > upper
    };
    let outside = uncertainty?.intervals.iter().chain(forecast).filter(is_outside);
    let years: BTreeSet<Year> = outside.map(|interval| interval.year).collect();
    (!years.is_empty())
        .then(|| format!("the file has an estimate outside its own interval in {}", list_some(years.into_iter().rev())))
}

fn assessed_year(stock: &Stock, fit: &Fit, uncertainty: Option<&Uncertainty>, year: Year) -> Fields {
    let estimate = |fields: &mut Fields, name, quantity: Quantity| {
        let interval = uncertainty.and_then(|u| u.intervals.iter().find(|i| (i.quantity, i.year) == (quantity, year)));
        add(fields, name, fit.trend(quantity).and_then(|values| values.get(year)), interval);
    };
    let mut fields = Fields::default();
    fields.text("Year", year);
    estimate(&mut fields, "Recruitment", Quantity::Recruitment);
    estimate(&mut fields, "TBiomass", Quantity::Tsb);
    estimate(&mut fields, "StockSize", Quantity::Ssb);
    estimate(&mut fields, "Catches", Quantity::Catch);
    let catch = fit.trend(Quantity::Catch).and_then(|values| values.get(year));
    if let Some((catch, share)) = catch.zip(landed_share(stock, year)) {
        fields.number("Landings", catch * share);
        fields.number("Discards", catch * (1.0 - share));
    }
    estimate(&mut fields, "FishingPressure", Quantity::Fbar);
    fields
}

/// The share of a year's catch that was landed, by the sums of products.
/// The reported catch is shared out by it, so that the parts add up.
pub fn landed_share(stock: &Stock, year: Year) -> Option<f64> {
    let parts = stock.catch_parts.as_ref()?;
    let weight = |numbers: &AgeTable, weights: &AgeTable| -> f64 {
        let caught = stock.ages().iter().map(|age| (year, age)).filter(|&cell| numbers[cell] != 0.0);
        caught.map(|cell| numbers[cell] * weights[cell]).fold(0.0, |sum, weight| sum + weight)
    };
    let landed = weight(&parts.landing_numbers, &parts.landing_weights);
    Some(landed / (landed + weight(&parts.discard_numbers, &parts.discard_weights)))
}

fn intermediate_year(outlook: &Outlook) -> Fields {
    let (outcome, spread) = (outlook.intermediate.first(), outlook.intermediate.spreads.first());
    let mut fields = Fields::default();
    fields.text("Year", outcome.year);
    add(&mut fields, "Recruitment", Some(outcome.recruitment), None);
    add(&mut fields, "StockSize", Some(outcome.ssb), spread.map(|spread| &spread.ssb.interval));
    fields
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json};

    use super::*;

    #[test]
    fn an_estimate_is_outside_its_interval_only_by_more_than_rounding() {
        let interval = |(year, lower)| json!({ "quantity": "ssb", "year": year, "estimate": 100, "lower": lower, "median": 105, "upper": 110 });
        let intervals = [(2001, 100.0 + 1e-9), (2002, 90.0), (2003, 101.0)].map(interval);
        let uncertainty: Uncertainty =
            from_value(json!({ "level": 0.95, "intervals": intervals, "failed": 0, "warnings": [] })).unwrap();
        assert_eq!(
            uncertainty.intervals.iter().map(|interval| ends(interval)[0]).collect::<Vec<_>>(),
            [100.0, 90.0, 101.0]
        );
        assert!(outside_intervals(Some(&uncertainty), None).unwrap().ends_with("interval in 2003"));
    }
}
