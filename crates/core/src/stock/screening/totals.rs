//! Sums of products against the weights that they should come to.

use super::typical;
use crate::stock::{CatchParts, Stock, Year};

/// Sampling and rounding leave a sum of products some per cent from the reported weight. This is past that.
const SOP_TOLERANCE: f64 = 0.2;
const PARTS_TOLERANCE: f64 = 0.05;
/// Tonnes in a year. Only the Peruvian anchoveta has ever yielded so much.
const LARGEST_CATCH: f64 = 1e7;

pub fn suspicions(stock: &Stock) -> Vec<String> {
    let parts = stock.catch_parts.as_ref().and_then(|parts| against_parts(stock, parts));
    against_reported(stock).into_iter().chain(parts).collect()
}

/// Catches in kilograms agree with numbers of single fish, so the sum of products cannot show that mistake.
pub fn too_large(stock: &Stock) -> Option<String> {
    let years = stock.years_where(|year| stock.sum_of_products(year) > LARGEST_CATCH)?;
    Some(format!(
        "the catch weighs over 10 million tonnes in {years}; if the numbers are of single fish and not thousands, \
         every biomass and advised catch is in kg, although it is labelled as tonnes"
    ))
}

fn is_off(value: f64, target: f64, tolerance: f64) -> bool {
    (value - target).abs() > tolerance * target
}

fn against_reported(stock: &Stock) -> Option<String> {
    let reported = |year: Year| stock.landings[year];
    let years = stock.years_where(|year| is_off(stock.sum_of_products(year), reported(year), SOP_TOLERANCE))?;
    let ratio = typical(stock.years().iter().map(|year| stock.sum_of_products(year) / reported(year)));
    let matches_landings = stock.catch_parts.as_ref().is_some_and(|parts| {
        let landed = |year| parts.landing_numbers.weighed(&parts.landing_weights, year);
        let miss = |sum: &dyn Fn(Year) -> f64| {
            typical(stock.years().iter().map(|year| (sum(year) / reported(year) - 1.0).abs()))
        };
        miss(&landed) < 0.5 * miss(&|year| stock.sum_of_products(year))
    });
    let cause = match ratio {
        300.0..3000.0 => {
            "; it is about 1,000 times as large, so the weights may be in grams or the numbers single fish"
        }
        0.0003..0.003 => "; it is about 1,000 times as small, so the numbers may be in millions or the catch in kg",
        _ if matches_landings => "; `landings` seems to lack the discards, which `discards` can add",
        _ => "",
    };
    let percent = 100.0 * SOP_TOLERANCE;
    Some(format!("the sum of products is more than {percent}% from the reported catch in {years}{cause}"))
}

fn against_parts(stock: &Stock, parts: &CatchParts) -> Option<String> {
    let together = |year| {
        parts.landing_numbers.weighed(&parts.landing_weights, year)
            + parts.discard_numbers.weighed(&parts.discard_weights, year)
    };
    let years = stock.years_where(|year| is_off(together(year), stock.sum_of_products(year), PARTS_TOLERANCE))?;
    let percent = 100.0 * PARTS_TOLERANCE;
    Some(format!(
        "the landings and discards at age together weigh more than {percent}% off the catch at age in {years}"
    ))
}
