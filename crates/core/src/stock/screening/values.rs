//! Values that are missing, impossible or in the wrong unit.

use super::{runs, typical};
use crate::stock::{AgeTable, Span, Stock};

/// Per year. Even sandeel and anchovy stay below it.
const HIGHEST_M: f64 = 5.0;
/// In kg: above any assessed fish's mean weight at an age, and above any one's in its first two years.
const HEAVIEST: f64 = 700.0;
const HEAVIEST_YOUNG: f64 = 20.0;

pub fn missing(stock: &Stock) -> Vec<String> {
    let is_caught = |year, age: i32| stock.catch_numbers[(year, age.min(stock.ages().last))] > 0.0;
    let gaps = |what: &str, table: &AgeTable, only_if_caught: bool| {
        let cells = stock.cells_at(|year| {
            let ages = stock.missing_ages(table, year).into_iter();
            ages.filter(|&age| !only_if_caught || is_caught(year, age)).collect()
        })?;
        Some(format!("{what} missing in {cells}"))
    };
    let given =
        |what, table: &AgeTable, only_if_caught| gaps(what, table, only_if_caught).filter(|_| !table.is_blank());
    let unreported = stock.years_where(|year| stock.landings.get(year).is_none());
    let unreported = unreported.filter(|_| stock.landings.iter().any(|(_, weight)| !weight.is_nan()));
    [
        gaps("catch numbers are", &stock.catch_numbers, false),
        gaps("M is", &stock.natural_mortality, false),
        given("catch weights are", &stock.catch_weights, true),
        given("stock weights are", &stock.stock_weights, false),
        given("maturity is", &stock.maturity, false),
        gaps("the proportion of F before spawning is", &stock.f_before_spawning, false),
        gaps("the proportion of M before spawning is", &stock.m_before_spawning, false),
        stock
            .catch_parts
            .as_ref()
            .and_then(|parts| gaps("the share that is discarded is", &parts.discard_numbers, true)),
        unreported.map(|years| format!("the reported catch is missing in {years}, so the sum of products stands in")),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub fn impossible(stock: &Stock) -> Vec<String> {
    let say = |what: &str, test: &dyn Fn((i32, i32)) -> bool| Some(format!("{what} in {}", stock.cells_where(test)?));
    let lacks_weight = |numbers: &AgeTable, weights: &AgeTable, cell| numbers[cell] > 0.0 && weights[cell] == 0.0;
    let mut found = vec![
        say("M is zero", &|cell| stock.natural_mortality[cell] == 0.0),
        say(&format!("M is above {HIGHEST_M}"), &|cell| stock.natural_mortality[cell] > HIGHEST_M),
        say("maturity, a proportion, is above 1", &|cell| stock.maturity[cell] > 1.0),
        say("the proportion of F before spawning is above 1", &|cell| stock.f_before_spawning[cell] > 1.0),
        say("the proportion of M before spawning is above 1", &|cell| stock.m_before_spawning[cell] > 1.0),
        say("fish that were caught weigh nothing", &|cell| {
            lacks_weight(&stock.catch_numbers, &stock.catch_weights, cell)
        }),
        say("mature fish weigh nothing", &|cell| lacks_weight(&stock.maturity, &stock.stock_weights, cell)),
        stock
            .years_where(|year| stock.ages().iter().all(|age| stock.maturity[(year, age)] == 0.0))
            .map(|years| format!("no fish is mature in {years}")),
    ];
    if let Some(parts) = &stock.catch_parts {
        found.push(say("fish that were landed or discarded have no weight", &|cell| {
            let lacks = |numbers: &AgeTable, weights: &AgeTable| {
                numbers[cell] > 0.0 && (weights[cell] == 0.0 || weights[cell].is_nan())
            };
            stock.catch_weights[cell] > 0.0
                && (lacks(&parts.landing_numbers, &parts.landing_weights)
                    || lacks(&parts.discard_numbers, &parts.discard_weights))
        }));
    }
    found.into_iter().flatten().collect()
}

/// Small fish in grams pass for large ones in kg, unless the other table of weights gives them away.
pub fn in_grams(stock: &Stock) -> Vec<String> {
    let tables =
        [("catch", &stock.catch_weights, &stock.stock_weights), ("stock", &stock.stock_weights, &stock.catch_weights)];
    let suspicion = |(what, weights, others): (&str, &AgeTable, &AgeTable)| {
        let at = |age| typical(stock.years().iter().map(|year| weights[(year, age)]));
        let ratio = typical(weights.cells().filter_map(|(year, age, weight)| Some(weight / others.get(year, age)?)));
        let is_heavy = |&age: &i32| at(age) > if age < 2 { HEAVIEST_YOUNG } else { HEAVIEST };
        let age = stock.ages().iter().find(is_heavy).or((ratio > 100.0).then_some(stock.ages().last))?;
        Some(format!("the {what} weights seem to be in grams: kg are expected, and age {age} weighs {:.0}", at(age)))
    };
    tables.into_iter().filter_map(suspicion).collect()
}

pub fn absent_catches(stock: &Stock) -> Vec<String> {
    let (years, ages, catch) = (stock.years(), stock.true_ages(), &stock.catch_numbers);
    let is_fished = |age| typical(years.iter().map(|year| catch[(year, age)])) > 0.0;
    let fished: Vec<i32> = ages.iter().filter(|&age| is_fished(age)).collect();
    let is_absent = |&cohort: &i32| {
        let at = |age| catch.get(cohort + age, age);
        ages.iter().filter_map(at).all(|catch| catch == 0.0) && fished.iter().filter_map(|&age| at(age)).count() > 1
    };
    let cohorts: Vec<i32> =
        Span::new(years.first - ages.last, years.last - ages.first).iter().filter(is_absent).collect();
    let is_empty = |year| stock.ages().iter().all(|age| catch[(year, age)] == 0.0);
    let is_copy = |year| {
        let same = stock.ages().iter().all(|age| catch.get(year - 1, age) == Some(catch[(year, age)]));
        same && stock.ages().len() > 2 && !is_empty(year)
    };
    [
        runs(&cohorts).map(|cohorts| format!("nothing is caught at any true age from the year class of {cohorts}")),
        stock.years_where(is_empty).map(|years| format!("every catch is zero in {years}")),
        stock.years_where(is_copy).map(|years| format!("the catches repeat those of the year before in {years}")),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub fn idle_fleets(stock: &Stock) -> Vec<String> {
    let fleets = stock.fleets.iter().filter(|fleet| {
        !fleet.catch.cells().any(|(year, age, _)| stock.ages().contains(age) && fleet.any_cpue(year, age).is_some())
    });
    let indices = stock.biomass_indices.iter().filter(|index| index.values.iter().all(|(_, value)| value.is_nan()));
    let fleets =
        fleets.map(|fleet| format!("{} has no positive value at the stock's ages, {}", fleet.name, stock.ages()));
    fleets.chain(indices.map(|index| format!("{} has no positive value", index.name))).collect()
}
