//! Whether two sets of data are of the same stock.

use super::{Dataset, yields};
use crate::numerics::{ln, statistics::mean};
use crate::stock::AgeTable;

/// Catches within this share of each other agree.
const CLOSE: f64 = 0.01;
/// The share of agreeing catches that shows a common origin.
const AGREEING: f64 = 0.25;
/// The correlation of year-to-year changes that shows it, when all catches were raised or rescaled.
const CORRELATED: f64 = 0.8;

/// Why the two cannot be assessments of one stock, if they cannot.
pub fn estrangement(old: &Dataset, new: &Dataset) -> Option<String> {
    let (before, now) = match (old, new) {
        (Dataset::ByAge(old), Dataset::ByAge(new)) => (old.catch_numbers.clone(), new.catch_numbers.clone()),
        _ => (yields(old), yields(new)),
    };
    if old.years().overlap(new.years()).is_none() {
        return Some(format!("their catches, of {} and of {}, have no year in common", old.years(), new.years()));
    }
    let (agreeing, total) = agreement(&before, &now);
    let related = agreeing as f64 >= AGREEING * total.max(1) as f64 || correlation(&before, &now) >= CORRELATED;
    (!related).then(|| {
        format!("{agreeing} of the {total} catches in their common years agree, and they do not rise and fall together")
    })
}

/// How many of the catches that both tables have agree, and how many there are.
pub(super) fn agreement(old: &AgeTable, new: &AgeTable) -> (usize, usize) {
    let shared = old.cells().filter_map(|(year, age, old)| Some((old, new.get(year, age)?)));
    let caught: Vec<(f64, f64)> = shared.filter(|&(old, new)| old > 0.0 || new > 0.0).collect();
    (caught.iter().filter(|(old, new)| (new - old).abs() <= CLOSE * old).count(), caught.len())
}

/// Of the changes in log catch from one year to the next, at each age.
fn correlation(old: &AgeTable, new: &AgeTable) -> f64 {
    let step = |table: &AgeTable, year, age| {
        Some(ln(table.get(year, age)? / table.get(year - 1, age)?)).filter(|step| step.is_finite())
    };
    let steps: Vec<(f64, f64)> =
        old.cells().filter_map(|(year, age, _)| step(old, year, age).zip(step(new, year, age))).collect();
    let moment = |product: fn(&(f64, f64)) -> f64| mean(steps.iter().map(product));
    moment(|(a, b)| a * b) / (moment(|(a, _)| a * a) * moment(|(_, b)| b * b)).sqrt()
}
