//! Yield and SSB per recruit: sums over the life of a cohort that is fished at a constant F.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::reference_points::{Measure, NamedPoint};
use crate::dynamics::{Biology, DiscardRate, Engine, MAX_FBAR, Pattern};
use crate::numerics::{brent, roots::bisect};
use crate::stock::{Assessment, Stock};
use crate::{Error, Result, Warning};

/// The steps in which Fbar is scanned before a peak or a crossing is refined.
const GRID: u32 = 500;

/// Yield and SSB per recruit against F, with Fmax, F0.1 and the F at given shares of the unfished SSB.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct PerRecruit {
    /// F at age, weights, M and maturity are means over this many last years.
    #[schemars(range(min = 1))]
    pub average_years: u32,
    /// Percentages of the unfished SSB per recruit. The F that leaves 40% is named `f40`.
    #[schemars(extend("uniqueItems" = true), inner(range(min = 0.1, max = 100)))]
    pub ssb_percentages: Vec<f64>,
    /// What counts as yield.
    #[serde(rename = "yield")]
    pub yield_of: Yield,
    /// The share of the catch's weight that is discarded: a number, or a list by age. Default: as in the data.
    pub discard_rate: Option<DiscardRate>,
}

impl Default for PerRecruit {
    fn default() -> Self {
        let ssb_percentages = vec![20.0, 30.0, 35.0, 40.0];
        Self { average_years: 3, ssb_percentages, yield_of: Yield::Catch, discard_rate: None }
    }
}

/// What counts as yield.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Yield {
    /// Landings and discards.
    #[default]
    Catch,
    /// Landings alone.
    Landings,
}

/// What one recruit gives over its life at a constant F, in kilograms.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lifetime {
    /// The constant Fbar.
    pub fbar: f64,
    /// Its yield.
    pub yield_per_recruit: f64,
    /// Its spawning biomass, summed over the years.
    pub ssb_per_recruit: f64,
}

/// A cohort under averaged biology and selection.
#[derive(Clone, Debug)]
pub struct Cohort {
    biology: Biology,
    pattern: Pattern,
    yield_of: Yield,
}

impl Cohort {
    /// The mean Fbar of the averaged years.
    pub fn status_quo(&self) -> f64 {
        self.pattern.status_quo
    }

    /// The cohort's life at `fbar`.
    pub fn at(&self, fbar: f64) -> Lifetime {
        let sums = Engine::new(&self.biology, &self.pattern).per_recruit(fbar);
        let yield_per_recruit = if self.yield_of == Yield::Landings { sums.landings } else { sums.catch };
        Lifetime { fbar, yield_per_recruit, ssb_per_recruit: sums.ssb }
    }

    /// The Fbar at which yield per recruit peaks, if it does.
    pub fn fmax(&self) -> Option<f64> {
        highest_peak(|fbar| self.at(fbar).yield_per_recruit, MAX_FBAR)
    }

    /// The Fbar at which yield per recruit rises a tenth as fast as at F = 0.
    pub fn f01(&self) -> Option<f64> {
        const STEP: f64 = 1e-6;
        let slope = |fbar: f64| self.at(fbar + STEP).yield_per_recruit - self.at(fbar - STEP).yield_per_recruit;
        let tenth = Some(0.1 * slope(0.0)).filter(|&tenth| tenth > 0.0)?;
        let beyond = grid(MAX_FBAR).find(|&fbar| slope(fbar) < tenth)?;
        bisect(|fbar| slope(fbar) - tenth, 0.0, beyond)
    }

    /// The Fbar that leaves this SSB per recruit.
    pub fn f_leaving(&self, ssb_per_recruit: f64) -> Option<f64> {
        bisect(|fbar| self.at(fbar).ssb_per_recruit - ssb_per_recruit, 0.0, MAX_FBAR)
    }
}

fn grid(most: f64) -> impl Iterator<Item = f64> {
    (0..=GRID).map(move |step| most * f64::from(step) / f64::from(GRID))
}

/// The highest place between 0 and `most` from which `height` falls on both sides.
pub(super) fn highest_peak(height: impl Fn(f64) -> f64, most: f64) -> Option<f64> {
    let scan: Vec<(f64, f64)> = grid(most).map(|fbar| (fbar, height(fbar))).collect();
    // A curve that has levelled off still wobbles in its last bits.
    let falls = |peak: f64, after: f64| after < peak * (1.0 - 1e-12);
    let peaks = scan.windows(3).filter(|near| near[1].1 >= near[0].1 && falls(near[1].1, near[2].1));
    let near = peaks.max_by(|a, b| a[1].1.total_cmp(&b[1].1))?;
    Some(brent::minimise(|fbar| -height(fbar), near[0].0, near[2].0, 1e-10).0)
}

/// The result of a per-recruit analysis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PerRecruitPoints {
    /// The curves.
    pub cohort: Cohort,
    /// `fmax`, `f01`, and the F at each percentage.
    pub points: Vec<NamedPoint>,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// The same, with their names.
    pub notes: Vec<Warning>,
}

impl PerRecruit {
    #[doc(hidden)]
    pub fn check(&self, stock: &Stock) -> Result<()> {
        Biology::check(stock, self.average_years, self.discard_rate.as_ref())?;
        if self.yield_of == Yield::Landings && self.discard_rate.is_none() && stock.catch_parts.is_none() {
            let error = Error::setting("yield", "the stock's data do not tell landings from discards");
            return Err(error.help("give a `discard_rate`"));
        }
        Ok(())
    }

    pub(super) fn cohort(&self, stock: &Stock, assessment: &Assessment) -> Result<Cohort> {
        self.check(stock)?;
        let years = stock.years().tail(self.average_years);
        let biology = Biology::averaged(stock, years, self.discard_rate.as_ref());
        if biology.plus_group && biology.ages.last().is_some_and(|age| age.m == 0.0) {
            return Err(Error::new("M is zero in the plus group, so an unfished recruit would live for ever"));
        }
        let pattern = Pattern::averaged(&assessment.f, years, stock.fbar_ages)?;
        Ok(Cohort { biology, pattern, yield_of: self.yield_of })
    }

    /// The points that a run looks for, without values.
    #[doc(hidden)]
    pub fn sought(&self) -> impl Iterator<Item = NamedPoint> {
        let percentages = self.ssb_percentages.iter().map(|percentage| format!("f{percentage}"));
        let names = ["fmax".to_owned(), "f01".to_owned()].into_iter().chain(percentages);
        names.map(|name| NamedPoint::new(name, Measure::F, None))
    }

    /// Finds the reference points.
    pub fn run(&self, stock: &Stock, assessment: &Assessment) -> Result<PerRecruitPoints> {
        let cohort = self.cohort(stock, assessment)?;
        let unfished = cohort.at(0.0).ssb_per_recruit;
        let at_share = |percentage: &f64| cohort.f_leaving(unfished * percentage / 100.0).filter(|_| unfished > 0.0);
        let values = [cohort.fmax(), cohort.f01()].into_iter().chain(self.ssb_percentages.iter().map(at_share));
        let points: Vec<_> = self.sought().zip(values).map(|(point, value)| NamedPoint { value, ..point }).collect();
        let mut notes = self.notes(stock);
        // Many stocks have no Fmax, so that is a result and not a fault.
        for point in points[1..].iter().filter(|point| point.value.is_none()) {
            let text = format!("no Fbar up to {MAX_FBAR} meets the definition of {}", point.name);
            notes.push(Warning::note("point_out_of_reach", text));
        }
        Ok(PerRecruitPoints { cohort, points, warnings: notes.iter().map(|note| note.text.clone()).collect(), notes })
    }

    /// What the user should know about the averaged biology.
    pub(super) fn notes(&self, stock: &Stock) -> Vec<Warning> {
        let texts = Biology::warnings(stock, stock.years().tail(self.average_years));
        texts.into_iter().map(|text| Warning::note("zero_weights", text)).collect()
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::numerics::exp;
    use crate::stock::{AgeTable, Span};

    /// Fully selected and mature fish of one weight, with M = 0.2: yield per recruit is F / (F + M).
    pub fn ageless() -> (Stock, Assessment) {
        let filled = |value| AgeTable::filled(Span::new(2001, 2020), Span::new(1, 4), value);
        let mut stock = Stock::new(filled(1.0), filled(0.2));
        (stock.plus_group, stock.catch_weights, stock.stock_weights, stock.maturity) =
            (true, filled(1.0), filled(1.0), filled(1.0));
        (stock, Assessment::new(filled(100.0), filled(0.3)))
    }

    #[test]
    fn a_stock_without_growth_matches_the_closed_forms_and_has_no_fmax() {
        let (stock, assessment) = ageless();
        let found = PerRecruit::default().run(&stock, &assessment).unwrap();
        assert!((found.cohort.at(0.3).yield_per_recruit - 0.6).abs() < 1e-14);
        assert!((found.cohort.at(0.0).ssb_per_recruit - 1.0 / (1.0 - exp(-0.2))).abs() < 1e-13);
        assert_eq!(found.points[0].value, None);
        // The slope is M / (F + M)², which falls to a tenth at F = M(√10 − 1).
        assert!((found.points[1].value.unwrap() - 0.2 * (10.0_f64.sqrt() - 1.0)).abs() < 1e-7);
        let f40 = found.points[5].value.unwrap();
        assert!(((1.0 - exp(-0.2)) / (1.0 - exp(-0.2 - f40)) - 0.4).abs() < 1e-12);
        assert!(found.warnings.is_empty());
    }

    #[test]
    fn fmax_matches_a_hand_calculation_without_a_plus_group() {
        // With M = 0 and weights 1 and 3, yield is (1 − s)(1 + 3s) for s = exp(−F), which peaks at s = 1/3.
        let (years, ages) = (Span::new(2001, 2003), Span::new(1, 2));
        let filled = |value| AgeTable::filled(years, ages, value);
        let mut stock = Stock::new(filled(1.0), filled(0.0));
        stock.catch_weights = AgeTable::from_fn(years, ages, |_, age| f64::from(2 * age - 1));
        (stock.stock_weights, stock.maturity) = (filled(1.0), filled(1.0));
        let assessment = Assessment::new(filled(1.0), filled(0.5));
        let found = PerRecruit::default().run(&stock, &assessment).unwrap();
        assert!((exp(found.cohort.fmax().unwrap()) - 3.0).abs() < 1e-6);
        assert!(found.warnings[0].contains("f20"), "the first age alone is half the unfished SSB");

        stock.plus_group = true;
        assert!(PerRecruit::default().run(&stock, &assessment).unwrap_err().to_string().contains("for ever"));
    }

    #[test]
    fn discards_lower_the_yield_of_landings() {
        let (stock, assessment) = ageless();
        let mut settings = PerRecruit { yield_of: Yield::Landings, ..PerRecruit::default() };
        assert!(settings.run(&stock, &assessment).is_err());
        settings.discard_rate = Some(DiscardRate::AllAges(0.25));
        assert!((settings.cohort(&stock, &assessment).unwrap().at(0.3).yield_per_recruit - 0.45).abs() < 1e-14);
    }
}
