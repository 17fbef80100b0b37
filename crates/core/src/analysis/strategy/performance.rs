//! How a rule did: the statistics of ICES's guidelines for management strategy evaluations (WKGMSE2, 2019).

use super::Strategy;
use super::course::{Course, Record};
use crate::analysis::equilibrium::scan::spread;
use crate::numerics::statistics::mean;
use crate::stock::Span;

/// How many replicates are kept whole, to be drawn.
const SHOWN_REPLICATES: usize = 3;

/// One rule under one operating model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Performance {
    /// By period.
    pub periods: Vec<Period>,
    /// By year, from the intermediate year on.
    pub years: Vec<YearSpread>,
    /// The first few replicates, each from the intermediate year on.
    pub replicates: Vec<Vec<Record>>,
    /// How many times the model was refitted.
    pub refits: u64,
    /// How many of those failed, so that the last TAC was kept.
    pub failed_refits: u64,
    /// Why the first of them failed.
    pub first_failure: Option<String>,
}

/// The replicates in one year. Each array has the 5th percentile, the median and the 95th percentile.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct YearSpread {
    /// The true SSB.
    pub ssb: [f64; 3],
    /// The catch.
    pub catch: [f64; 3],
    /// The true Fbar.
    pub fbar: [f64; 3],
    /// The share of replicates below Blim.
    pub risk: f64,
}

/// The replicates over some years. A median is over all those years of all replicates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Period {
    /// With the rule's first year as 1.
    pub years: Span,
    /// The mean of the yearly risks.
    pub risk_1: f64,
    /// The share of replicates that are below Blim at least once.
    pub risk_2: f64,
    /// The largest of the yearly risks.
    pub risk_3: f64,
    /// The binomial standard error of risk 3.
    pub risk_3_error: f64,
    /// The median catch.
    pub catch: f64,
    /// The median change in the catch from the year before, as a share of that.
    pub catch_variability: f64,
    /// The median SSB.
    pub ssb: f64,
    /// The median Fbar.
    pub fbar: f64,
    /// The share of years without a catch.
    pub closed: f64,
    /// The share of years in which the largest F could not take the catch.
    pub out_of_reach: f64,
    /// The median ratio of the assessed spawning biomass to the true one.
    pub assessed_over_true: f64,
}

/// The spread of the values that are known.
fn spread_of(values: impl Iterator<Item = f32>) -> [f64; 3] {
    spread(&mut values.filter(|value| value.is_finite()).collect::<Vec<_>>())
}

fn share(flags: impl Iterator<Item = bool>) -> f64 {
    mean(flags.map(f64::from))
}

impl Performance {
    pub(super) fn new(settings: &Strategy, blim: f64, course: &Course) -> Self {
        let replicates: Vec<&[Record]> = course.records.chunks(settings.years as usize + 1).collect();
        let is_below = |record: &Record| f64::from(record.ssb) < blim;
        let year = |year: usize| {
            let records = || replicates.iter().map(|replicate| &replicate[year]);
            YearSpread {
                ssb: spread_of(records().map(|record| record.ssb)),
                catch: spread_of(records().map(|record| record.catch)),
                fbar: spread_of(records().map(|record| record.fbar)),
                risk: share(records().map(is_below)),
            }
        };
        let years: Vec<YearSpread> = (0..=settings.years as usize).map(year).collect();
        let period = |span: Span| {
            let (first, last) = (span.first as usize, span.last as usize);
            let within = || replicates.iter().map(|replicate| &replicate[first..=last]);
            let median = |value: fn(&Record) -> f32| spread_of(within().flatten().map(value))[1];
            let pairs = replicates.iter().flat_map(|replicate| replicate[first - 1..=last].windows(2));
            let risks = || years[first..=last].iter().map(|year| year.risk);
            let risk_3 = risks().fold(0.0, f64::max);
            Period {
                years: span,
                risk_1: mean(risks()),
                risk_2: share(within().map(|own| own.iter().any(is_below))),
                risk_3,
                risk_3_error: (risk_3 * (1.0 - risk_3) / replicates.len() as f64).sqrt(),
                catch: median(|record| record.catch),
                catch_variability: spread_of(pairs.map(|two| (two[1].catch / two[0].catch - 1.0).abs()))[1],
                ssb: median(|record| record.ssb),
                fbar: median(|record| record.fbar),
                closed: share(within().flatten().map(|record| record.catch == 0.0)),
                out_of_reach: share(within().flatten().map(|record| record.fbar >= settings.max_fbar as f32)),
                assessed_over_true: median(|record| record.assessed_over_true),
            }
        };
        Self {
            periods: settings.periods().into_iter().map(period).collect(),
            replicates: replicates.iter().take(SHOWN_REPLICATES).map(|replicate| replicate.to_vec()).collect(),
            years,
            refits: course.refits,
            failed_refits: course.failed_refits,
            first_failure: course.first_failure.clone(),
        }
    }

    /// The last period, by which rules are judged.
    pub fn long_term(&self) -> &Period {
        &self.periods[self.periods.len() - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_risks_and_the_variability_match_a_hand_calculation() {
        let ssb = [[1.0, 1.0, 1.0, 9.0], [1.0, 9.0, 1.0, 9.0], [9.0, 9.0, 9.0, 1.0], [1.0, 9.0, 9.0, 9.0]];
        let record = |(ssb, catch)| Record { ssb, catch, fbar: 0.2, assessed_over_true: f32::NAN };
        let records = ssb.into_iter().flat_map(|own| own.into_iter().zip([8.0, 10.0, 5.0, 5.0])).map(record).collect();
        let settings = Strategy { years: 3, ..Strategy::default() };
        let found = Performance::new(&settings, 5.0, &Course { records, ..Course::default() });
        let period = found.long_term();
        assert_eq!((period.risk_1, period.risk_2, period.risk_3, period.risk_3_error), (1.0 / 3.0, 0.75, 0.5, 0.25));
        assert_eq!((period.catch, period.catch_variability, period.ssb), (5.0, 0.25, 9.0));
    }
}
