//! The true population and its biology: Kizner & Vasilyev (1997), equations 13 and 14.

use super::{Chance, Recruitment, Simulation};
use crate::dynamics::age_by_a_year;
use crate::models::CatchEquation;
use crate::models::catch_equation::caught_share;
use crate::models::isvpa::pulse::Pulse;
use crate::numerics::{exp, exp_m1, pow};
use crate::stock::{Age, AgeTable, Assessment, Span, Stock};

impl Recruitment {
    /// The recruits from a stock that is `depletion` times its unfished size.
    fn expected(self, depletion: f64) -> f64 {
        self.unfished * depletion * self.compensation / (1.0 + (self.compensation - 1.0) * pow(depletion, self.shape))
    }
}

/// The steady state without fishing, by age.
fn unfished(settings: &Simulation) -> Vec<f64> {
    let mut alive = settings.recruitment.unfished;
    let at_age = |age| {
        let (here, m) = (alive, settings.m(age));
        alive *= exp(-m);
        if age > settings.true_ages().last { here / -exp_m1(-m) } else { here }
    };
    settings.ages.iter().map(at_age).collect()
}

/// Fishes the unfished stock at `f`.
pub(super) fn project(settings: &Simulation, f: &AgeTable, seed: u64) -> Assessment {
    let (years, ages, recruitment) = (f.years(), f.ages(), settings.recruitment);
    let mut random = Chance::Recruitment.stream(seed, 0);
    let mut strength = || exp(recruitment.variation * random.normal());
    let unfished = unfished(settings);
    let mut n = AgeTable::filled(years, ages, 0.0);
    ages.iter().zip(&unfished).for_each(|(age, unfished)| n[(years.first, age)] = unfished * strength());
    for year in years.iter().skip(1) {
        let spawned = year - ages.first.max(1);
        let depletion = match years.contains(spawned) {
            true => ages.iter().map(|age| n[(spawned, age)]).sum::<f64>() / unfished.iter().sum::<f64>(),
            false => 1.0,
        };
        let mut alive: Vec<f64> = ages.iter().map(|age| n[(year - 1, age)]).collect();
        let survival = |age| exp(-f[(year - 1, age)] - settings.m(age));
        age_by_a_year(&mut alive, settings.plus_group, |position| survival(ages.first + position as Age));
        alive[0] += recruitment.expected(depletion) * strength();
        ages.iter().zip(alive).for_each(|(age, alive)| n[(year, age)] = alive);
    }
    Assessment::new(n, f.clone())
}

/// The stock with its biology and its true catches, and no surveys yet.
pub(super) fn exact_stock(settings: &Simulation, population: &Assessment) -> Stock {
    let ages = settings.ages;
    let catch = AgeTable::from_fn(settings.years, ages, |year, age| {
        let (n, f, m) = (population.n[(year, age)], population.f[(year, age)], settings.m(age));
        match settings.catch_equation {
            CatchEquation::Baranov => n * caught_share(f, m),
            CatchEquation::Pope => Pulse::new(m, settings.fishing_time).catch(n, -exp_m1(-f)),
        }
    });
    let last = settings.survey_years.map_or(settings.years.last, |years| years.last.max(settings.years.last));
    let years = Span::new(settings.years.first, last);
    let by_age = |value: &dyn Fn(Age) -> f64| AgeTable::from_fn(years, ages, |_, age| value(age));
    let life = |age| (ages.offset(age) + 1) as f64 / ages.len() as f64;
    let mut stock = Stock::new(catch, by_age(&|age| settings.m(age)));
    stock.plus_group = settings.plus_group;
    let middle = if ages.len() > 5 { Span::new(ages.first + 2, ages.last - 2) } else { ages };
    stock.fbar_ages = settings.fbar_ages.unwrap_or(middle);
    stock.stock_weights = by_age(&|age| 4.0 * pow(-exp_m1(-0.2 - 2.0 * life(age)), 3.0));
    stock.catch_weights = stock.stock_weights.clone();
    stock.maturity = by_age(&|age| (8.0 / 3.0 * life(age) - 1.0 / 3.0).clamp(0.0, 1.0));
    stock.f_before_spawning = by_age(&|_| 0.0);
    stock.m_before_spawning = by_age(&|_| 0.0);
    stock
}
