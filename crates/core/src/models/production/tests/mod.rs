//! The tests' stocks are simulated by small Runge-Kutta steps of Fletcher's equation, which the model does not use.

mod fitting;
mod objectives;
mod trials;

use super::*;
use crate::numerics::{exp, ln, pow, random::Stream};
use crate::stock::Span;

const K: f64 = 1000.0;
const MSY: f64 = 100.0;
const Q: f64 = 0.002;

/// A year's biomass at its start, on average and at its end, and its F.
type Year = [f64; 4];

fn integrate(start: f64, f: f64, exponent: f64) -> Year {
    let production = |biomass: f64| match biomass / K {
        x if exponent == 1.0 => -exp(1.0) * MSY * x * ln(x),
        x => pow(exponent, exponent / (exponent - 1.0)) / (exponent - 1.0) * MSY * (x - pow(x, exponent)),
    };
    let (step, mut biomass, mut average) = (0.01, start, 0.0);
    for _ in 0..100 {
        let (mut stage, mut change) = (biomass, 0.0);
        for (weight, ahead) in [(1.0, 0.5), (2.0, 0.5), (2.0, 1.0), (1.0, 0.0)] {
            let slope = production(stage) - f * stage;
            (average, change) = (average + step * weight * stage / 6.0, change + step * weight * slope / 6.0);
            stage = biomass + ahead * step * slope;
        }
        biomass += change;
    }
    [start, average, biomass, f]
}

fn simulate(exponent: f64, fishing: impl IntoIterator<Item = f64>) -> Vec<Year> {
    let next = |biomass: &mut f64, f| Some(integrate(*biomass, f, exponent)).inspect(|year| *biomass = year[2]);
    fishing.into_iter().scan(0.9 * K, next).collect()
}

/// Sixteen years in which the stock is fished down and then recovers.
fn stock(exponent: f64) -> Vec<Year> {
    simulate(exponent, (1..=16).map(|year| if year <= 10 { 0.05 * f64::from(year) } else { 0.08 }))
}

/// Series named by their types, with lognormal errors. Fisheries share the catch equally.
fn observe(stock: &[Year], kinds: &[SeriesType], noise: f64) -> ProductionData {
    let (years, mut random) = (Span::new(2001, 2000 + stock.len() as i32), Stream::new(6, 0));
    let share = 1.0 / kinds.iter().filter(|kind| kind.is_fishery()).count() as f64;
    let series = kinds.iter().map(|&kind| {
        let row = |year: &Year| {
            let (error, catch) = (exp(noise * random.normal()), share * year[3] * year[1]);
            let seen = error * year[kind.moment() as usize] * if kind.is_absolute() { 1.0 } else { Q };
            [
                if kind == SeriesType::CE { catch / seen } else { seen },
                if kind.is_fishery() { catch } else { -1.0 },
                0.2,
            ]
        };
        Series::from_rows(kind.code().to_owned(), kind, years, &stock.iter().map(row).collect::<Vec<_>>())
    });
    ProductionData::new(years, series.collect())
}

/// With B1/K fixed at its true value.
fn model() -> Production {
    Production { b1_k: Parameter::Fixed(0.9), ..Production::default() }
}

fn best(model: &Production, data: &ProductionData) -> Estimate {
    model.solve(data).unwrap().best().clone()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}
