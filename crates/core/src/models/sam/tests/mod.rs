mod coverage;
mod fitting;
mod likelihood;

use super::Sam;
use crate::models::catch_equation::caught_share;
use crate::numerics::{exp, random::Stream};
use crate::stock::{AgeTable, Assessment, BiomassIndex, BiomassKind, Fleet, Span, Stock, Timing, YearSeries};

const AGES: Span = Span::new(1, 6);
const M: f64 = 0.2;

fn model(keys: &str) -> Sam {
    toml::from_str(keys).unwrap()
}

/// A stock drawn from the model itself, with its true population. The standard deviations are 0.3 for recruitment,
/// 0.15 for survival, for the steps in F (correlated by 0.8) and for catches, and 0.3 for the surveys and the index.
fn simulated(years: Span, seed: u64) -> (Stock, Assessment) {
    let mut random = Stream::new(seed, 0);
    let mut f = AgeTable::from_fn(years, AGES, |_, age| [0.08, 0.25, 0.35, 0.4, 0.4, 0.4][AGES.offset(age)]);
    let mut n = AgeTable::from_fn(years, AGES, |_, age| 1e5 * exp(-0.5 * f64::from(age - 1)));
    for year in years.iter().skip(1) {
        let mut step = random.normal();
        for age in AGES {
            f[(year, age)] = if age == AGES.last { f[(year, age - 1)] } else { f[(year - 1, age)] * exp(0.15 * step) };
            step = 0.8 * step + 0.6 * random.normal();
            let left = |age| n[(year - 1, age)] * exp(-f[(year - 1, age)] - M);
            n[(year, age)] = match age {
                1 => n[(year - 1, 1)] * exp(0.3 * random.normal()),
                6 => (left(5) + left(6)) * exp(0.15 * random.normal()),
                _ => left(age - 1) * exp(0.15 * random.normal()),
            };
        }
    }
    let catch = |year, age| n[(year, age)] * caught_share(f[(year, age)], M) * exp(0.15 * random.normal());
    let mut stock = Stock::new(AgeTable::from_fn(years, AGES, catch), AgeTable::filled(years, AGES, M));
    (stock.plus_group, stock.fbar_ages) = (true, Span::new(2, 4));
    stock.stock_weights = AgeTable::from_fn(years, AGES, |_, age| 0.4 * f64::from(age));
    stock.catch_weights = stock.stock_weights.clone();
    stock.maturity = AgeTable::from_fn(years, AGES, |_, age| f64::from(age >= 3));
    for (name, time, ages) in [("spring", 0.2, Span::new(1, 5)), ("autumn", 0.8, Span::new(1, 4))] {
        let seen = |year, age| 0.01 * n[(year, age)] * exp(0.3 * random.normal() - time * (f[(year, age)] + M));
        stock.fleets.push(Fleet::new(name, Timing { start: time, end: time }, AgeTable::from_fn(years, ages, seen)));
    }
    let truth = Assessment::new(n, f);
    let eggs = YearSeries::from_fn(years, |year| 0.001 * truth.ssb(&stock, year) * exp(0.3 * random.normal()));
    stock.biomass_indices.push(BiomassIndex::new("eggs", BiomassKind::Ssb, Timing::ALL_YEAR, eggs));
    (stock, truth)
}
