//! Intervals from the trials of a production model.

use crate::formats::aspic::IntervalKind;
use crate::models::production::Trajectories;
use crate::numerics::statistics::{bias_corrected_quantile, quantile};
use crate::report::Table;
use crate::stock::Year;

/// How limits are taken.
#[derive(Clone, Copy)]
pub struct Method {
    pub kind: IntervalKind,
    /// From this year on, the correction for bias is averaged with that of the years on either side.
    pub smooth_from: Option<Year>,
    /// The shares of trials within the main and the second interval.
    pub levels: [f64; 2],
}

/// The spread of one quantity. With only a point estimate, the rest is NaN.
#[derive(Clone, Copy)]
pub struct Spread {
    pub estimate: f64,
    pub median: f64,
    pub limits: [f64; 2],
    pub second: [f64; 2],
}

/// A quantity's spread in each year.
pub type Band = Vec<(Year, Spread)>;

/// One quantity's value in each trial.
struct Sample {
    estimate: f64,
    sorted: Vec<f64>,
}

impl Sample {
    /// The first value is the point estimate.
    fn new(values: impl Iterator<Item = f64>) -> Self {
        let mut sorted: Vec<f64> = values.collect();
        let estimate = sorted[0];
        sorted.sort_unstable_by(f64::total_cmp);
        Self { estimate, sorted }
    }

    /// Where the estimate stands among the trials, from 0 to 1.
    fn standing(&self) -> f64 {
        let ranks =
            self.sorted.partition_point(|&x| x < self.estimate) + self.sorted.partition_point(|&x| x <= self.estimate);
        (ranks as f64 - 1.0) / (2.0 * (self.sorted.len() as f64 - 1.0))
    }
}

impl Method {
    pub fn spread(self, values: impl Iterator<Item = f64>) -> Spread {
        let sample = Sample::new(values);
        self.around(&sample, sample.estimate)
    }

    /// `centre` is the value whose standing sets the correction.
    fn around(self, sample: &Sample, centre: f64) -> Spread {
        let sorted = if sample.sorted.len() > 1 { &sample.sorted[..] } else { &[] };
        let limit = |p| match self.kind {
            IntervalKind::BiasCorrected if !sorted.is_empty() => bias_corrected_quantile(sorted, centre, p),
            _ => quantile(sorted, p),
        };
        let [limits, second] = self.levels.map(|level| [limit(0.5 - 0.5 * level), limit(0.5 + 0.5 * level)]);
        Spread { estimate: sample.estimate, median: quantile(sorted, 0.5), limits, second }
    }

    /// `value(trial, position)` for `count` years from `first`.
    pub fn band(self, first: Year, count: usize, trials: usize, value: impl Fn(usize, usize) -> f64) -> Band {
        let samples: Vec<Sample> =
            (0..count).map(|position| Sample::new((0..trials).map(|trial| value(trial, position)))).collect();
        let spread = |(position, year): (usize, Year)| {
            let sample = &samples[position];
            if trials < 2 || self.smooth_from.is_none_or(|from| year < from) {
                return (year, self.around(sample, sample.estimate));
            }
            let near = [position.saturating_sub(1), position, position, (position + 1).min(count - 1)];
            let standing = near.iter().map(|&position| samples[position].standing()).sum::<f64>() / 4.0;
            (year, self.around(sample, quantile(&sample.sorted, standing)))
        };
        (0..count).zip(first..).map(spread).collect()
    }

    /// B/Bmsy and F/Fmsy, each trial over its own benchmarks.
    pub fn status(self, bio: &Trajectories) -> [Band; 2] {
        let (first, years, trials) = (bio.years.first, bio.years.len(), &bio.trials);
        [
            self.band(first, years + 1, trials.len(), |trial, position| {
                trials[trial].biomass[position] / trials[trial].bmsy
            }),
            self.band(first, years, trials.len(), |trial, position| trials[trial].f[position] / trials[trial].fmsy),
        ]
    }

    /// Biomass and F.
    pub fn absolute(self, bio: &Trajectories) -> [Band; 2] {
        let (first, years, trials) = (bio.years.first, bio.years.len(), &bio.trials);
        [
            self.band(first, years + 1, trials.len(), |trial, position| trials[trial].biomass[position]),
            self.band(first, years, trials.len(), |trial, position| trials[trial].f[position]),
        ]
    }

    pub fn bias_corrected(levels: [f64; 2]) -> Self {
        Self { kind: IntervalKind::BiasCorrected, smooth_from: None, levels }
    }
}

/// The table `intervals`, of named bands.
pub fn table(bands: &[(&str, &Band)]) -> Table {
    let rows = bands.iter().flat_map(|&(name, band)| band.iter().map(move |&(year, spread)| (name, year, spread)));
    Table::of("", rows)
        .column("quantity", "Quantity", |row| row.0)
        .column("year", "Year", |row| row.1)
        .column("estimate", "Estimate", |row| row.2.estimate)
        .column("lower", "Lower", |row| row.2.limits[0])
        .column("median", "Median", |row| row.2.median)
        .column("upper", "Upper", |row| row.2.limits[1])
        .column("second_lower", "Second lower", |row| row.2.second[0])
        .column("second_upper", "Second upper", |row| row.2.second[1])
        .into()
}

/// A level as a percentage, without needless decimals.
pub fn percent(level: f64) -> String {
    format!("{}%", (level * 1e6).round() / 1e4)
}
