//! The yearly rows of a submission.

use crate::analysis::forecast::Outlook;
use crate::analysis::{Interval, Uncertainty};
use crate::formats::standard_graphs::Fields;
use crate::models::Quantity;
use crate::steps::age_fit::AgeFit;
use crate::stock::{AgeTable, Stock, Year};

/// The assessed years and, from a forecast, the intermediate year's recruitment and SSB.
pub fn years(fitted: &AgeFit, uncertainty: Option<&Uncertainty>, outlook: Option<&Outlook>) -> Vec<Fields> {
    let assessed = fitted.stock.years().iter().map(|year| assessed_year(fitted, uncertainty, year));
    assessed.chain(outlook.map(intermediate_year)).collect()
}

fn add(fields: &mut Fields, name: &str, value: Option<f64>, interval: Option<&Interval>) {
    fields.number(&format!("Low_{name}"), interval.map(|interval| interval.lower));
    fields.number(name, value);
    fields.number(&format!("High_{name}"), interval.map(|interval| interval.upper));
}

fn assessed_year(fitted: &AgeFit, uncertainty: Option<&Uncertainty>, year: Year) -> Fields {
    let estimate = |fields: &mut Fields, name, quantity: Quantity| {
        let interval = uncertainty.and_then(|u| u.intervals.iter().find(|i| (i.quantity, i.year) == (quantity, year)));
        add(fields, name, fitted.fit.trend(quantity).and_then(|values| values.get(year)), interval);
    };
    let mut fields = Fields::default();
    fields.text("Year", year);
    estimate(&mut fields, "Recruitment", Quantity::Recruitment);
    estimate(&mut fields, "TBiomass", Quantity::Tsb);
    estimate(&mut fields, "StockSize", Quantity::Ssb);
    estimate(&mut fields, "Catches", Quantity::Catch);
    let catch = fitted.fit.trend(Quantity::Catch).and_then(|values| values.get(year));
    if let Some((catch, share)) = catch.zip(landed_share(&fitted.stock, year)) {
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
