//! The true fishing mortality: effort × selection × cohort factor.

use std::f64::consts::TAU;

use super::{Chance, Simulation};
use crate::models::CatchEquation;
use crate::models::isvpa::pulse::f_of_share;
use crate::models::isvpa::{SubModel, normalise_cohorts, trend_is_confounded};
use crate::numerics::{exp, exp_m1};
use crate::stock::{Age, AgeTable, Span, Year, YearSeries};
use crate::{Error, Result};

pub(super) struct Fishery {
    /// Over the catch years and the next, which repeats the last.
    pub f: AgeTable,
    pub cohort_factors: YearSeries,
}

impl Fishery {
    pub fn new(settings: &Simulation, seed: u64) -> Result<Self> {
        let cohort_factors = cohort_factors(settings, seed);
        let mut f = AgeTable::filled(settings.years_and_next(), settings.ages, 0.0);
        let mut random = Chance::Effort.stream(seed, 0);
        for year in settings.years {
            let full = planned_f(settings, year) * exp(settings.f_variation * random.normal());
            for (age, selection) in settings.ages.iter().zip(selection_in(settings, &cohort_factors, year)) {
                f[(year, age)] = match settings.catch_equation {
                    CatchEquation::Baranov => full * selection,
                    CatchEquation::Pope => f_of_share(-exp_m1(-full) * selection),
                };
                if !f[(year, age)].is_finite() {
                    return Err(Error::new(format!("the fishery would take every fish of age {age} in {year}"))
                        .help("lower `f`, or the variation of `f` or of the cohort effects"));
                }
                f[(year + 1, age)] = f[(year, age)];
            }
        }
        Ok(Self { f, cohort_factors })
    }
}

fn planned_f(settings: &Simulation, year: Year) -> f64 {
    let wave = || 0.45 - 0.25 * libm::cos(TAU * f64::from(year - settings.years.first) / 22.0);
    settings.f.as_ref().map_or_else(wave, |f| f.at(settings.years, year))
}

fn window(settings: &Simulation) -> Span {
    settings.cohort_effects.and_then(|effects| effects.ages).unwrap_or(settings.true_ages())
}

/// Normalised as TISVPA's are, so that a fit can recover them exactly.
fn cohort_factors(settings: &Simulation, seed: u64) -> YearSeries {
    let (years, ages, window) = (settings.years, settings.ages, window(settings));
    let born = Span::new(years.first - ages.last, years.last - ages.first);
    let Some(effects) = settings.cohort_effects else { return YearSeries::from_fn(born, |_| 1.0) };
    let count = |born| window.iter().filter(|age| years.contains(born + age)).count();
    let cells: Vec<f64> = born.iter().map(count).map(|count| if count < 2 { 0.0 } else { count as f64 }).collect();
    let mut random = Chance::Cohorts.stream(seed, 0);
    let draw = |&cells: &f64| exp(effects.variation * random.normal() * f64::from(cells > 0.0));
    let mut factors: Vec<f64> = cells.iter().map(draw).collect();
    normalise_cohorts(&mut factors, &cells, trend_is_confounded(window, settings.true_ages()));
    YearSeries::from_fn(born, |year| factors[born.offset(year)])
}

/// Half selected a fifth of the way through the true ages.
fn logistic_selection(ages: Span, age: Age) -> f64 {
    let place = f64::from(age.min(ages.last - 1) - ages.first) / ages.len() as f64;
    1.0 / (1.0 + exp(-10.0 * (place - 0.2)))
}

/// By age, with a greatest value of 1 before the cohort factors. The plus group is fished as the oldest true age.
fn selection_in(settings: &Simulation, cohort_factors: &YearSeries, year: Year) -> Vec<f64> {
    let (ages, window) = (settings.true_ages(), window(settings));
    let later = settings.later_selection.as_ref().filter(|later| year > later.after);
    let given = later.map(|later| &later.selection).or(settings.selection.as_ref());
    let plain = |age| given.map_or_else(|| logistic_selection(ages, age), |given| given.at(settings.ages, age));
    let with_cohort = |age| plain(age) * if window.contains(age) { cohort_factors[year - age] } else { 1.0 };
    let mut scale = ages.iter().map(plain).fold(0.0, f64::max);
    if settings.cohort_effects.is_some_and(|effects| effects.sub_model == SubModel::Redistribution) {
        scale *= ages.iter().map(with_cohort).sum::<f64>() / ages.iter().map(plain).sum::<f64>();
    }
    settings.ages.iter().map(|age| with_cohort(age.min(ages.last)) / scale).collect()
}
