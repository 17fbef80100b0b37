//! Patterns in the surveys' residuals. Each check asks for a pattern that is both beyond chance and large.

use std::collections::BTreeMap;

use crate::Check;
use crate::models::{Observation, Source, SourceKind};
use crate::numerics::regression::Moments;
use crate::numerics::{exp, statistics::mean};
use crate::stock::Year;

/// A series with fewer years shows no pattern.
const LEAST_YEARS: usize = 8;
/// A pattern is beyond chance at this many standard errors. It is strict, since a fit may have many surveys.
const BEYOND_CHANCE: f64 = 3.5;
/// The most that a survey may drift against the fit over its years, in logs: twofold.
const LARGEST_DRIFT: f64 = std::f64::consts::LN_2;
/// Runs in residuals whose standard deviation is below this do no harm.
const HARMLESS_SD: f64 = 0.2;
/// The last years of an index, and the most that their mean log residual may be.
const RECENT_YEARS: usize = 3;
const LARGEST_RECENT: f64 = 0.4;

/// Whether an observation counts in the fit, and has a log residual.
pub fn has_say(point: &Observation) -> bool {
    point.weight > 0.0 && point.observed > 0.0 && point.fitted > 0.0 && (point.observed / point.fitted).is_normal()
}

/// A survey's residuals, as one a year.
struct Yearly<'a> {
    name: &'a str,
    /// Each year, its mean log residual and its mean weight.
    points: Vec<(Year, f64, f64)>,
}

fn yearly(sources: &[Source]) -> impl Iterator<Item = Yearly<'_>> {
    let surveys = sources.iter().filter(|source| source.kind != SourceKind::Catch);
    let series = surveys.map(|source| {
        let mut years = BTreeMap::<Year, Vec<&Observation>>::new();
        for point in source.observations.iter().filter(|point| has_say(point)) {
            years.entry(point.year).or_default().push(point);
        }
        let point = |(year, points): (Year, Vec<&Observation>)| {
            (year, mean(points.iter().map(|p| p.log_residual())), mean(points.iter().map(|p| p.weight)))
        };
        Yearly { name: &source.name, points: years.into_iter().map(point).collect() }
    });
    series.filter(|series| series.points.len() >= LEAST_YEARS)
}

/// The survey with the value that is furthest from zero.
fn worst(sources: &[Source], value: impl Fn(&Yearly) -> f64) -> Option<(Yearly<'_>, f64)> {
    let valued = yearly(sources).map(|series| (value(&series), series)).map(|(value, series)| (series, value));
    valued.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
}

impl Yearly<'_> {
    fn years(&self) -> (Year, Year) {
        (self.points[0].0, self.points[self.points.len() - 1].0)
    }

    fn residuals(&self) -> impl DoubleEndedIterator<Item = f64> + Clone {
        self.points.iter().map(|point| point.1)
    }

    /// The rise of a straight line through the residuals, or 0 if chance explains it. Under a taper, the rise is over
    /// as many years as would have the same spread without one.
    fn drift(&self) -> f64 {
        let line = Moments::of(self.points.iter().map(|&(year, residual, weight)| (f64::from(year), residual, weight)));
        let count = line.weight * line.weight / self.points.iter().map(|point| point.2 * point.2).sum::<f64>();
        let explained = line.slope() * line.xy;
        let is_real = explained * (count - 2.0) > BEYOND_CHANCE * BEYOND_CHANCE * (line.yy - explained).max(0.0);
        if is_real { line.slope() * (12.0 * line.xx / line.weight).sqrt() } else { 0.0 }
    }

    /// By how many standard errors the runs of one sign are fewer than chance would give: Wald & Wolfowitz (1940).
    fn lack_of_runs(&self) -> f64 {
        let (centre, count) = (mean(self.residuals()), self.points.len() as f64);
        let signs: Vec<bool> = self.residuals().map(|residual| residual > centre).collect();
        let above = signs.iter().filter(|&&sign| sign).count() as f64;
        let expected = 1.0 + 2.0 * above * (count - above) / count;
        let sd = ((expected - 1.0) * (expected - 2.0) / (count - 1.0)).sqrt();
        let is_large = mean(self.residuals().map(|r| (r - centre) * (r - centre))).sqrt() > HARMLESS_SD;
        if is_large { ((expected - signs.chunk_by(|a, b| a == b).count() as f64) / sd).max(0.0) } else { 0.0 }
    }

    /// The mean residual of the last years, or 0 if the scatter of the years before explains it.
    fn recent_bias(&self) -> f64 {
        let bias = mean(self.residuals().rev().take(RECENT_YEARS));
        let variance = mean(self.residuals().rev().skip(RECENT_YEARS).map(|residual| residual * residual));
        if bias.abs() > BEYOND_CHANCE * (variance / RECENT_YEARS as f64).sqrt() { bias } else { 0.0 }
    }
}

pub fn trend(sources: &[Source]) -> Option<Check> {
    let (series, drift) = worst(sources, |series| series.drift())?;
    Some(Check::at_most("residual_trend", drift.abs(), LARGEST_DRIFT, || {
        let ((first, last), direction) = (series.years(), if drift > 0.0 { "rises" } else { "falls" });
        format!(
            "{} {direction} against the fit by a factor of {:.1} from {first} to {last}, as if its catchability \
             had changed; shorten the series or leave it out, and check the catches and M",
            series.name,
            exp(drift.abs())
        )
    }))
}

pub fn runs(sources: &[Source]) -> Option<Check> {
    let (series, lack) = worst(sources, |series| series.lack_of_runs())?;
    Some(Check::at_most("residual_runs", lack, BEYOND_CHANCE, || {
        format!(
            "{} lies on one side of the fit for many years at a time, so the model does not follow it; look for a \
             change in the survey, or compare a fit without it",
            series.name
        )
    }))
}

/// Only indices that reach the last years of any are judged.
pub fn recent(sources: &[Source]) -> Option<Check> {
    let last = yearly(sources).map(|series| series.years().1).max()?;
    let is_current = |series: &Yearly| last - series.years().1 < RECENT_YEARS as Year;
    let (series, bias) = worst(sources, |series| if is_current(series) { series.recent_bias() } else { 0.0 })?;
    Some(Check::at_most("recent_residuals", bias.abs(), LARGEST_RECENT, || {
        format!(
            "in its last {RECENT_YEARS} years {} is {:.2} times what the fit expects, so the fit misses the present \
             state of the stock; check those values, or give the index more weight",
            series.name,
            exp(bias)
        )
    }))
}
