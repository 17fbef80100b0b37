//! Looks for what is probably a mistake in yearly series, before any model sees them.

use super::{ProductionData, Series};
use crate::Warning;
use crate::error::list_some;
use crate::stock::Year;

/// A tenfold slip on top of a real change in the other direction.
const JUMP: f64 = 7.0;
/// This many equal values in a row were probably copied to fill a gap.
const REPEATS: usize = 4;

type Points = Vec<(Year, f64)>;

impl ProductionData {
    /// A note for each kind of probable mistake that the series show.
    #[doc(hidden)]
    pub fn suspicions(&self) -> Vec<Warning> {
        let catches = self.years.iter().filter_map(|year| Some((year, self.total_catch(year)?)));
        let catches: Points = catches.filter(|point| point.1 > 0.0).collect();
        let mut notes = Vec::from_iter(jumps("the catch", &catches));
        for series in &self.series {
            let (what, points) = (format!("series `{}`", series.name), Points::from_iter(series.abundances()));
            notes.extend([jumps(&what, &points), repeats(&what, &points)].into_iter().flatten());
        }
        notes.extend(self.twins());
        notes
    }

    /// The first index that is only the catch in other units. It would show a stock that is largest when most is caught.
    #[doc(hidden)]
    pub fn index_that_is_the_catch(&self) -> Option<&Series> {
        let is_catch = |series: &&Series| {
            let pairs = series.abundances().filter_map(|(year, index)| Some((index, self.total_catch(year)?)));
            are_proportional(&pairs.collect::<Vec<_>>())
        };
        self.series.iter().find(is_catch)
    }

    fn twins(&self) -> Option<Warning> {
        let all = &self.series;
        let mut pairs = all.iter().enumerate().flat_map(|(at, one)| all[..at].iter().map(move |other| (other, one)));
        let (one, other) = pairs.find(|(one, other)| {
            let both = one.abundances().filter_map(|(year, value)| Some((value, other.abundance(year)?)));
            are_proportional(&both.collect::<Vec<_>>())
        })?;
        let text = format!(
            "series `{}` and `{}` are in one ratio throughout, so the same data count twice",
            one.name, other.name
        );
        Some(Warning::note("twin_series", text))
    }
}

/// Two constant series are no copies of each other.
fn are_proportional(pairs: &[(f64, f64)]) -> bool {
    let [(a, b), _, _, _, _, ..] = pairs[..] else { return false };
    pairs.iter().any(|pair| pair.0 != a) && pairs.iter().all(|(x, y)| (x * b - y * a).abs() <= 1e-9 * x * b)
}

fn jumps(what: &str, points: &Points) -> Option<Warning> {
    let is_jump =
        |pair: &&[(Year, f64)]| pair[1].0 == pair[0].0 + 1 && !(1.0 / JUMP..=JUMP).contains(&(pair[1].1 / pair[0].1));
    let years = list_some(points.windows(2).filter(is_jump).map(|pair| pair[1].0));
    let text = format!("{what} changes about tenfold or more from the year before in {years}");
    (!years.is_empty()).then(|| Warning::note("series_jump", text))
}

fn repeats(what: &str, points: &Points) -> Option<Warning> {
    let run = points.chunk_by(|a, b| a.1 == b.1).find(|run| run.len() >= REPEATS)?;
    let text = format!(
        "{what} has one value from {} to {}; leave blank a year that was not observed",
        run[0].0,
        run[run.len() - 1].0
    );
    Some(Warning::note("repeated_values", text))
}
