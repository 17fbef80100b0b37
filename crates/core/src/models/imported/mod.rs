//! A fit that another program made, such as Stock Synthesis, ASAP, a4a or SMS.

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::catch_equation::caught_share;
use super::{Fit, Model, Observation, Source, SourceKind};
use crate::error::list_some;
use crate::numerics::{exp, ln, statistics::median};
use crate::stock::{AgeTable, Assessment, Span, Stock, Year};
use crate::{Check, Error, Result, Warning};

/// Another program's estimates. otolith can analyse and project them, but cannot make them again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Imported {
    /// The program's name.
    pub program: String,
}

impl Model for Imported {
    type Data = Stock;

    fn fit(&self, _stock: &Stock) -> Result<Fit> {
        Err(self.refusal())
    }
}

impl Imported {
    /// Estimates by the named program.
    pub fn new(program: impl Into<String>) -> Self {
        Self { program: program.into() }
    }

    /// Why the fit cannot be made again.
    #[doc(hidden)]
    pub fn refusal(&self) -> Error {
        Error::new(format!(
            "this needs the model fitted again, and the fit was imported from {}, which otolith cannot run",
            self.program
        ))
        .help("make such runs in that program; `import` takes its `replicates`, `intervals` and `peels`")
    }

    /// The fit that numbers at the start of the year, in thousands, and F at age amount to, checked against the stock.
    /// It runs past the last catch as far as both tables and the stock's biology do.
    pub fn adopt(&self, stock: &Stock, n: &AgeTable, f: &AgeTable) -> Result<Fit> {
        for (key, table, what) in [("n", n, "numbers"), ("f", f, "fishing mortalities")] {
            require_cells(stock, table, what).map_err(|error| error.in_keys([key]))?;
        }
        stock.require(&stock.natural_mortality, stock.years(), "natural mortalities", "an imported fit")?;
        let needed = [
            n,
            f,
            &stock.stock_weights,
            &stock.natural_mortality,
            &stock.maturity,
            &stock.f_before_spawning,
            &stock.m_before_spawning,
        ];
        let is_whole =
            |&year: &Year| needed.iter().all(|table| stock.ages().iter().all(|age| table.get(year, age).is_some()));
        let last = (stock.years().last + 1..).take_while(is_whole).last().unwrap_or(stock.years().last);
        let years = Span::new(stock.years().first, last);

        let assessment = Assessment::new(n.window(years, stock.ages()), f.window(years, stock.ages()));
        let (catches, survival) = (catches(stock, &assessment), check_survival(stock, &assessment));
        let mut fit = Fit::of_population(stock, assessment)?;
        check_catches(stock, &catches).into_iter().chain([survival]).for_each(|check| fit.check(check));
        fit.sources.push(catches);
        super::checks::by_age(&mut fit, stock);
        let unused = list_some(n.years().iter().filter(|&year| !years.contains(year)));
        if !unused.is_empty() {
            let text = format!(
                "the estimates of {unused} are left out: those years lack catches, F or the stock's biology. A forecast \
                     can take the numbers of the year after the catches as its `intermediate_numbers`"
            );
            fit.warn(Warning::note("unused_years", text));
        }
        Ok(fit)
    }
}

fn require_cells(stock: &Stock, table: &AgeTable, what: &str) -> Result<()> {
    if table.ages() != stock.ages() {
        let error =
            Error::new(format!("expected {what} at the stock's ages, {}, found {}", stock.ages(), table.ages()));
        return Err(error.help("`ages` and `plus_group` in the load step set the stock's ages"));
    }
    if let Some((year, age, value)) = table.cells().find(|cell| !(0.0..1e30).contains(&cell.2)) {
        return Err(Error::new(format!("expected {what} of 0 or more, found {value} at age {age} in {year}")));
    }
    stock.require(table, stock.years(), what, "an imported fit")
}

/// The catches beside those of the Baranov equation.
fn catches(stock: &Stock, Assessment { n, f, .. }: &Assessment) -> Source {
    let point = |(year, age, observed)| {
        let fitted = n[(year, age)] * caught_share(f[(year, age)], stock.natural_mortality[(year, age)]);
        (observed > 0.0 && fitted > 0.0).then(|| Observation::new(year, Some(age), observed, fitted))
    };
    Source::new("catch", SourceKind::Catch, stock.catch_numbers.cells().filter_map(point).collect())
}

/// A model may fit single catches loosely, so each year's are added up, by weight where the stock has weights.
fn check_catches(stock: &Stock, catches: &Source) -> [Check; 2] {
    let ratio = |points: &[Observation]| {
        let weight =
            |point: &Observation| point.age.and_then(|age| stock.catch_weights.get(point.year, age)).unwrap_or(1.0);
        let total =
            |value: fn(&Observation) -> f64| points.iter().map(|point| weight(point) * value(point)).sum::<f64>();
        Some(ln(total(|point| point.fitted) / total(|point| point.observed))).filter(|ratio| ratio.is_finite())
    };
    let mut ratios: Vec<f64> = catches.observations.chunk_by(|a, b| a.year == b.year).filter_map(ratio).collect();
    let usual = if ratios.is_empty() { 0.0 } else { exp(median(&mut ratios)) };
    let gap = exp(median(&mut ratios.iter().map(|ratio| ratio.abs()).collect::<Vec<_>>())) - 1.0;
    let scale = Check::at_most("catch_scale", usual.max(1.0 / usual), 3.0, || {
        format!(
            "N and F give {usual:.3} times the stock's catches; check that N is in thousands and F is a rate per year"
        )
    });
    let agreement = Check::at_most("catch_agreement", gap, 0.2, || {
        format!(
            "N and F miss a typical year's catch by {:.0}%; check that the program had these catches, years and ages",
            100.0 * gap
        )
    });
    [scale.fatal(), agreement]
}

/// Process error averages out, but another M does not.
fn check_survival(stock: &Stock, Assessment { n, f, .. }: &Assessment) -> Check {
    let excess = |(year, age, number): (Year, i32, f64)| {
        let survivors = n.get(year + 1, age + 1).filter(|_| age < stock.true_ages().last)?;
        Some(ln(number / survivors) - f[(year, age)] - stock.natural_mortality[(year, age)])
            .filter(|excess| excess.is_finite())
    };
    let excess = median(&mut n.cells().filter_map(excess).collect::<Vec<_>>());
    Check::at_most("survival_agreement", excess.abs(), 0.05, || {
        format!(
            "the year classes decline as if M differed from the stock's by {excess:+.2}; load the M that the program used"
        )
    })
}
