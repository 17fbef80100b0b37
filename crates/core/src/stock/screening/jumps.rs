//! Jumps of about tenfold, as a slipped decimal point or a change of unit leaves them.

use super::{some_of, typical};
use crate::numerics::ln;
use crate::stock::{Age, AgeTable, Span, Stock, Year};

/// A tenfold slip on top of a real change in the other direction.
const JUMP: f64 = 7.0;
/// A catch must also stand out from its age's ordinary scatter, by this many median deviations.
const DEVIATIONS: f64 = 6.0;

pub fn from_year_to_year(stock: &Stock) -> Vec<String> {
    let in_table = |what: &str, table: &AgeTable| {
        let jumps =
            |(year, age)| is_jump(table.get(year - 1, age).map_or(f64::NAN, |before| table[(year, age)] / before));
        Some(format!("{what} about tenfold or more from the year before in {}", stock.cells_where(jumps)?))
    };
    let reported = stock
        .years_where(|year| stock.landings.get(year - 1).is_some_and(|before| is_jump(stock.landings[year] / before)));
    let catch = |year, age| stock.catch_numbers.get(year, age);
    let mut found = vec![
        in_table("the catch weights change", &stock.catch_weights),
        in_table("the stock weights change", &stock.stock_weights),
        in_table("M changes", &stock.natural_mortality),
        reported
            .map(|years| format!("the reported catch changes about tenfold or more from the year before in {years}")),
        whole_years("the catch numbers", stock.years(), (stock.ages(), 3), catch),
    ];
    for fleet in &stock.fleets {
        let what = format!("the catch rates of {}", fleet.name);
        found.push(whole_years(&what, fleet.catch.years(), (fleet.catch.ages(), 3), |year, age| {
            fleet.any_cpue(year, age)
        }));
    }
    for index in &stock.biomass_indices {
        let what = format!("the values of {}", index.name);
        found.push(whole_years(&what, index.values.years(), (0.into(), 1), |year, _| index.values.get(year)));
    }
    found.into_iter().flatten().collect()
}

/// A change to or from zero is no slip of the decimal point.
fn is_jump(ratio: f64) -> bool {
    ratio.is_normal() && !(1.0 / JUMP..=JUMP).contains(&ratio)
}

/// Years in which most ages jump together, of at least the number `needed`. One or two ages of a survey can do so by recruitment alone.
fn whole_years(
    what: &str,
    years: Span,
    (ages, needed): (Span, usize),
    value: impl Fn(Year, Age) -> Option<f64>,
) -> Option<String> {
    let jumps = |&year: &Year| {
        let ratios = ages.iter().filter_map(|age| Some(value(year, age)? / value(year - 1, age)?));
        let logs: Vec<f64> = ratios.filter(|ratio| ratio.is_normal()).map(ln).collect();
        logs.len() >= needed && typical(logs).abs() > ln(JUMP)
    };
    let years = some_of(years.iter().filter(jumps))?;
    Some(format!("{what} change about tenfold or more from the year before in {years}"))
}

/// Catches far from what their own year class gave the year before and the year after. A year class's catches fall
/// by a ratio that is steady at each age, whatever its strength.
pub fn single_catches(stock: &Stock) -> Option<String> {
    let (years, ages) = (stock.years(), stock.true_ages());
    let catch = |year, age| stock.catch_numbers.get(year, age).filter(|&catch| catch > 0.0 && ages.contains(age));
    let step =
        |year, age| catch(year, age).zip(catch(year - 1, age - 1)).map_or(f64::NAN, |(now, before)| ln(now / before));
    let mut surprise = AgeTable::from_fn(years, ages, step);
    let mut scatter = Vec::new();
    for age in ages {
        let usual = typical(years.iter().map(|year| surprise[(year, age)]));
        years.iter().for_each(|year| surprise[(year, age)] -= usual);
        scatter.push(typical(years.iter().map(|year| surprise[(year, age)].abs())));
    }
    // How far a cell lies from a neighbour, and how far ordinary scatter could take it.
    let side = |year, age, sign: f64| Some((sign * surprise.get(year, age)?, DEVIATIONS * scatter[ages.offset(age)]));
    let stands_out = |(year, age)| match (side(year, age, 1.0), side(year + 1, age + 1, -1.0)) {
        (Some((before, one)), Some((after, other))) => {
            let (least, mean) = (before.abs().min(after.abs()), 0.5 * (before + after).abs());
            before * after > 0.0 && mean > ln(JUMP).max(0.5 * (one + other)) && least > 0.5 * mean
        }
        // At an edge of the table, a neighbour that is itself the fault would show a second jump.
        (Some((far, usual)), None) => far.abs() > ln(JUMP).max(usual) && is_steady(side(year - 1, age - 1, 1.0)),
        (None, Some((far, usual))) => far.abs() > ln(JUMP).max(usual) && is_steady(side(year + 2, age + 2, 1.0)),
        (None, None) => false,
    };
    let cells = stock.cells_where(stands_out)?;
    Some(format!("a catch is about tenfold or more from what its year class gave in the years around it, in {cells}"))
}

fn is_steady(side: Option<(f64, f64)>) -> bool {
    side.is_some_and(|(far, _)| far.abs() < 0.5 * ln(JUMP))
}
