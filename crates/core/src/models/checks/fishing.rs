//! Whether the fishing mortality is one that a fishery could cause, and enough to give the stock a scale.

use crate::Check;
use crate::models::{Fit, Quantity};
use crate::numerics::{exp_m1, statistics::mean};
use crate::stock::{Assessment, Stock};

/// The years over which the level and the shape of F are judged.
const RECENT_YEARS: u32 = 20;
/// The least F that a cohort meets in all its true ages. A VPA forgets its start by the factor exp(−ΣF): Pope (1972).
const LEAST_CUMULATIVE_F: f64 = 0.5;
/// Below this F, and with a standard error of ln SSB above this, the fit has failed.
const HOPELESS_CUMULATIVE_F: f64 = 0.1;
const HOPELESS_SE: f64 = 1.0;
/// An Fbar above this leaves under one fish in twelve.
const HIGHEST_FBAR: f64 = 2.5;
/// The least F at the oldest true age, as a share of that at the most fished.
const STEEPEST_DOME: f64 = 0.2;
/// The least that F/Fmsy must once have been.
const LEAST_F_FMSY: f64 = 0.25;

/// The recent mean F at each true age.
fn pattern(population: &Assessment, stock: &Stock) -> Vec<f64> {
    let at_age = |age| mean(stock.years().tail(RECENT_YEARS).iter().map(|year| population.f[(year, age)]));
    stock.true_ages().iter().map(at_age).collect()
}

/// The sum of the recent F over the true ages.
fn cumulative_f(population: &Assessment, stock: &Stock) -> f64 {
    pattern(population, stock).iter().sum()
}

pub fn is_hardly_fished(population: &Assessment, stock: &Stock) -> bool {
    cumulative_f(population, stock) < LEAST_CUMULATIVE_F
}

/// `se` is that of the log of the last SSB.
pub fn light_fishing(population: &Assessment, stock: &Stock, se: Option<f64>) -> Option<Check> {
    let cumulative = cumulative_f(population, stock);
    let check = Check::at_least("light_fishing", cumulative, LEAST_CUMULATIVE_F, || {
        format!(
            "in this fit fishing thins a year class by only {:.1}% over its life, too little for the catches to set \
             the size of the stock; fix F or catchability at the oldest ages, or use only the trends",
            -100.0 * exp_m1(-cumulative)
        )
    });
    let has_no_scale = cumulative < HOPELESS_CUMULATIVE_F && se > Some(HOPELESS_SE);
    Some(if has_no_scale { check.fatal() } else { check })
}

pub fn light_fishing_of_biomass(fit: &Fit) -> Option<Check> {
    let highest = fit.trend(Quantity::FFmsy)?.iter().map(|(_, value)| value).fold(0.0, f64::max);
    Some(Check::at_least("light_fishing", highest, LEAST_F_FMSY, || {
        format!(
            "in this fit F has never been above {highest:.2} of Fmsy, too little for the catches to set the size of \
             the stock or MSY; add what is known of its size, or use only the trends"
        )
    }))
}

pub fn high_f(population: &Assessment, stock: &Stock) -> Option<Check> {
    let last = stock.years().last;
    let fbar = Some(population.fbar(stock, last)).filter(|fbar| fbar.is_finite())?;
    Some(Check::at_most("high_f", fbar, HIGHEST_FBAR, || {
        format!(
            "Fbar in {last} is {fbar:.1}, which would leave almost no fish; check that year's catches and surveys, \
             and M"
        )
    }))
}

pub fn selection_shape(population: &Assessment, stock: &Stock) -> Option<Check> {
    let pattern = pattern(population, stock);
    let share =
        Some(pattern.last()? / pattern.iter().copied().fold(0.0, f64::max)).filter(|share| share.is_finite())?;
    Some(Check::at_least("selection_shape", share, STEEPEST_DOME, || {
        format!(
            "F at age {} is only {:.0}% of that at the most fished age, so the fit holds many old fish that are \
             hardly ever caught; compare a fit with that age's F or catchability tied to the younger ages'",
            stock.true_ages().last,
            100.0 * share
        )
    }))
}
