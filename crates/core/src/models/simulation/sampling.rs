//! What is observed of the true population.

use super::{Chance, Outliers, Simulation};
use crate::numerics::exp;
use crate::stock::{Age, AgeTable, Assessment, BiomassIndex, BiomassKind, Fleet, Stock, Timing, Year, YearSeries};

/// Spoils the stock's catches and gives it surveys. Returns the outliers' cells.
pub(super) fn observe(settings: &Simulation, truth: &Assessment, stock: &mut Stock, seed: u64) -> Vec<(Year, Age)> {
    let mut random = Chance::Catches.stream(seed, 0);
    stock.catch_numbers = AgeTable::from_fn(settings.years, settings.ages, |year, age| {
        stock.catch_numbers[(year, age)] * exp(settings.catch_noise * random.normal())
    });
    stock.fleets = (1..=settings.surveys).map(|number| survey(settings, truth, number, seed)).collect();
    stock.biomass_indices =
        (1..=settings.ssb_indices).map(|number| ssb_index(settings, truth, stock, number, seed)).collect();
    settings.outliers.map(|outliers| plant(outliers, &mut stock.catch_numbers, seed)).unwrap_or_default()
}

fn plant(outliers: Outliers, catch: &mut AgeTable, seed: u64) -> Vec<(Year, Age)> {
    let mut random = Chance::Outliers.stream(seed, 0);
    let mut lots: Vec<(f64, (Year, Age))> =
        catch.cells().map(|(year, age, _)| (random.uniform(), (year, age))).collect();
    lots.sort_by(|a, b| a.0.total_cmp(&b.0));
    lots.truncate((outliers.share * lots.len() as f64).round() as usize);
    let mut cells: Vec<(Year, Age)> = lots.into_iter().map(|(_, cell)| cell).collect();
    cells.sort_unstable();
    for &cell in &cells {
        catch[cell] *= random.pick(&[outliers.factor, 1.0 / outliers.factor]);
    }
    cells
}

fn survey(settings: &Simulation, truth: &Assessment, number: u32, seed: u64) -> Fleet {
    let mut random = Chance::Survey.stream(seed, number);
    let (years, time) = (settings.survey_years.unwrap_or(settings.years), settings.survey_time);
    let year_effects = YearSeries::from_fn(years, |_| settings.survey_year_effect * random.normal());
    let cpue = AgeTable::from_fn(years, settings.survey_ages.unwrap_or(settings.true_ages()), |year, age| {
        let (z, noise) = (truth.f[(year, age)] + settings.m(age), settings.survey_noise * random.normal());
        let catchability = settings.survey_catchability.at(settings.ages, age);
        catchability * truth.n[(year, age)] * exp(year_effects[year] + noise - time * z)
    });
    Fleet::new(format!("survey {number}"), Timing { start: time, end: time }, cpue)
}

fn ssb_index(settings: &Simulation, truth: &Assessment, stock: &Stock, number: u32, seed: u64) -> BiomassIndex {
    let mut random = Chance::SsbIndex.stream(seed, number);
    let values = YearSeries::from_fn(settings.survey_years.unwrap_or(settings.years), |year| {
        truth.ssb(stock, year) * exp(settings.ssb_index_noise * random.normal())
    });
    BiomassIndex::new(format!("ssb {number}"), BiomassKind::Ssb, Timing { start: 0.0, end: 0.0 }, values)
}
