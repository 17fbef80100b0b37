//! The past years' biology and selection, from which each projected year draws its own.

use super::Equilibrium;
use crate::analysis::per_recruit::Yield;
use crate::dynamics::{Biology, DiscardRate, Pattern};
use crate::numerics::{random::Stream, statistics::mean};
use crate::stock::{Age, AgeTable, Assessment, Span, Stock, Year};
use crate::{Error, Result};

/// What a projected year may be like.
pub struct Conditions {
    pub biologies: Vec<Biology>,
    pub patterns: Vec<Pattern>,
    /// For each biology, the weight of a fish in the yield, by age.
    pub yield_weights: Vec<Vec<f64>>,
    /// For each pattern, the share of the fish caught that count as yield, by age.
    pub yield_shares: Vec<Vec<f64>>,
    pub mean_biology: Biology,
    pub mean_pattern: Pattern,
}

impl Conditions {
    pub fn new(settings: &Equilibrium, stock: &Stock, assessment: &Assessment) -> Result<Self> {
        let [biology_years, selection_years] = settings.drawn_years(stock);
        let stock = &prepared(stock, biology_years, selection_years);
        let periods = |years: Span, averaged: bool| -> Vec<Span> {
            if averaged { vec![years] } else { years.iter().map(Span::from).collect() }
        };
        let of_biology = periods(biology_years, settings.average_biology);
        let of_selection = periods(selection_years, settings.average_selection);
        let pattern = |&years: &Span| mean_pattern(stock, assessment, years);
        Ok(Self {
            biologies: of_biology.iter().map(|&years| Biology::averaged(stock, years, None)).collect(),
            patterns: of_selection.iter().map(pattern).collect::<Result<_>>()?,
            yield_weights: of_biology.iter().map(|&years| yield_weights(settings, stock, years)).collect(),
            yield_shares: of_selection.iter().map(|&years| yield_shares(settings, stock, years)).collect(),
            mean_biology: Biology::averaged(stock, biology_years, None),
            mean_pattern: pattern(&selection_years)?,
        })
    }

    /// The positions of one year's biology and of its pattern.
    pub fn draw(&self, random: &mut Stream) -> (usize, usize) {
        let mut among = |count: usize| (random.uniform() * count as f64) as usize;
        (among(self.biologies.len()), among(self.patterns.len()))
    }
}

/// The stock with its weights of zero filled in, and with one timing of spawning in all the years of biology.
fn prepared(stock: &Stock, biology: Span, selection: Span) -> Stock {
    let mut stock = stock.clone();
    fill_weights(&mut stock.stock_weights, biology, |_, _| 0.0);
    fill_weights(&mut stock.catch_weights, biology, |_, _| 0.0);
    if let Some(parts) = &mut stock.catch_parts {
        fill_weights(&mut parts.landing_weights, biology, |year, age| stock.catch_weights[(year, age)]);
    }
    for (table, years) in [(&mut stock.f_before_spawning, selection), (&mut stock.m_before_spawning, biology)] {
        for age in table.ages() {
            let share = mean(years.iter().map(|year| table[(year, age)]));
            biology.iter().for_each(|year| table[(year, age)] = share);
        }
    }
    stock
}

/// A weight of zero stands for "not measured", and gives way to the age's mean in the other years.
fn fill_weights(weights: &mut AgeTable, years: Span, otherwise: impl Fn(Year, Age) -> f64) {
    for age in weights.ages() {
        let (measured, blank): (Vec<Year>, Vec<Year>) = years.iter().partition(|&year| weights[(year, age)] > 0.0);
        let usual = mean(measured.iter().map(|&year| weights[(year, age)]));
        for year in blank {
            weights[(year, age)] = if measured.is_empty() { otherwise(year, age) } else { usual };
        }
    }
}

/// The mean of the years' selections, each of which is its F over its own Fbar.
fn mean_pattern(stock: &Stock, assessment: &Assessment, years: Span) -> Result<Pattern> {
    let fbar = |year| assessment.fbar(stock, year);
    if let Some(year) = years.iter().find(|&year| fbar(year) <= 0.0) {
        let error = Error::setting("selection_years", format!("Fbar is zero in {year}, so that year has no selection"));
        return Err(error.help("choose years with fishing"));
    }
    let at_age = |age| mean(years.iter().map(|year| assessment.f[(year, age)] / fbar(year)));
    Ok(Pattern::new(stock.ages().iter().map(at_age).collect(), mean(years.iter().map(fbar))))
}

fn yield_weights(settings: &Equilibrium, stock: &Stock, years: Span) -> Vec<f64> {
    let weights = match (&stock.catch_parts, settings.yield_of, &settings.discard_rate) {
        (Some(parts), Yield::Landings, None) => &parts.landing_weights,
        _ => &stock.catch_weights,
    };
    stock.ages().iter().map(|age| mean(years.iter().map(|year| weights[(year, age)]))).collect()
}

fn yield_shares(settings: &Equilibrium, stock: &Stock, years: Span) -> Vec<f64> {
    let share = |age| match (settings.yield_of, &settings.discard_rate, &stock.catch_parts) {
        (Yield::Landings, Some(DiscardRate::AllAges(rate)), _) => 1.0 - rate,
        (Yield::Landings, Some(DiscardRate::ByAge(rates)), _) => 1.0 - rates[stock.ages().offset(age)],
        (Yield::Landings, None, Some(parts)) => {
            let total = |numbers: &AgeTable| years.iter().filter_map(|year| numbers.get(year, age)).sum::<f64>();
            let (landed, discarded) = (total(&parts.landing_numbers), total(&parts.discard_numbers));
            if landed + discarded > 0.0 { landed / (landed + discarded) } else { 1.0 }
        }
        _ => 1.0,
    };
    stock.ages().iter().map(share).collect()
}
