//! The stock's status against its reference points.

use serde::{Deserialize, Serialize};

use crate::analysis::reference_points::ReferencePoints;
use crate::models::{Fit, Quantity};
use crate::report::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    /// There is no reference point, or the fit failed.
    Unknown,
    Good,
    Caution,
    Bad,
}

/// A reference point, and the verdict on a stock that is on the wrong side of it.
pub struct Level {
    pub name: String,
    pub value: f64,
    pub beyond: Standing,
    /// Whether the wrong side is below it.
    pub is_floor: bool,
    /// With its space, or empty.
    pub unit: &'static str,
}

/// The points of a quantity, the mildest first.
pub fn named(quantity: Quantity, points: &ReferencePoints) -> Vec<(&'static str, Option<f64>)> {
    match quantity {
        Quantity::Fbar => vec![("FMSY", points.fmsy), ("Fpa", points.fpa), ("Flim", points.flim)],
        Quantity::Ssb => vec![("MSY Btrigger", points.msy_btrigger), ("Bpa", points.bpa), ("Blim", points.blim)],
        _ => Vec::new(),
    }
}

/// Those that are set. Neighbours with one value are one level.
pub fn levels(quantity: Quantity, points: &ReferencePoints) -> Vec<Level> {
    let is_floor = matches!(quantity, Quantity::Ssb | Quantity::BBmsy);
    let unit = if quantity == Quantity::Ssb { "\u{a0}t" } else { "" };
    let level = |name: String, value, beyond| Level { name, value, beyond, is_floor, unit };
    if matches!(quantity, Quantity::BBmsy | Quantity::FFmsy) {
        return vec![level(if is_floor { "Bmsy" } else { "Fmsy" }.to_owned(), 1.0, Standing::Bad)];
    }
    let named = named(quantity, points);
    let mut levels: Vec<Level> = Vec::new();
    for ((name, value), beyond) in named.into_iter().zip([Standing::Caution, Standing::Caution, Standing::Bad]) {
        match (value, levels.last_mut()) {
            (Some(value), Some(last)) if last.value == value => {
                *last = level(format!("{} = {name}", last.name), value, beyond);
            }
            (Some(value), _) => levels.push(level(name.to_owned(), value, beyond)),
            (None, _) => {}
        }
    }
    levels
}

fn side(value: f64, level: f64) -> &'static str {
    match value - level {
        gap if gap.abs() <= 1e-9 * level => "at",
        gap if gap > 0.0 => "above",
        _ => "below",
    }
}

impl Level {
    pub fn side(&self, value: f64) -> &'static str {
        side(value, self.value)
    }

    pub fn verdict(&self, value: f64) -> Standing {
        let wrong_side = if self.is_floor { "below" } else { "above" };
        if self.side(value) == wrong_side { self.beyond } else { Standing::Good }
    }

    pub fn shown(&self) -> String {
        let format = if self.unit.is_empty() && self.value < 100.0 { Format::Ices } else { Format::Significant };
        format.show(self.value) + self.unit
    }
}

fn listed(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// As in "above FMSY (0.30), and below Fpa (0.40) and Flim (0.60)". `None` without reference points.
fn position(value: f64, levels: &[Level]) -> Option<String> {
    let clause = |levels: &[Level]| {
        let named = levels.iter().map(|level| format!("{} ({})", level.name, level.shown()));
        format!("{} {}", levels[0].side(value), listed(&named.collect::<Vec<_>>()))
    };
    let clauses: Vec<String> = levels.chunk_by(|a, b| a.side(value) == b.side(value)).map(clause).collect();
    (!clauses.is_empty()).then(|| clauses.join(", and "))
}

/// One quantity in one year.
#[derive(Serialize, Deserialize)]
pub struct Status {
    pub year: i32,
    pub value: f64,

    pub interval: Option<[f64; 2]>,
    pub position: Option<String>,
    pub verdict: Standing,
}

impl Status {
    /// The last value of B/Bmsy or of F/Fmsy.
    pub fn relative(fit: &Fit, quantity: Quantity, interval: Option<[f64; 2]>) -> Option<Self> {
        let (benchmark, wrong_side) = if quantity == Quantity::FFmsy { ("Fmsy", "above") } else { ("Bmsy", "below") };
        let (year, value) = fit.trend(quantity)?.iter().last()?;
        let verdict = match side(value, 1.0) {
            _ if fit.failure.is_some() => Standing::Unknown,
            side if side == wrong_side => Standing::Bad,
            _ => Standing::Good,
        };
        Some(Self { year, value, interval, position: Some(format!("{} {benchmark}", side(value, 1.0))), verdict })
    }

    pub fn new(quantity: Quantity, year: i32, value: f64, points: &ReferencePoints) -> Self {
        Self::against(year, value, &levels(quantity, points))
    }

    pub(super) fn against(year: i32, value: f64, levels: &[Level]) -> Self {
        let verdict = levels.iter().map(|level| level.verdict(value)).max().unwrap_or(Standing::Unknown);
        Self { year, value, interval: None, position: position(value, levels), verdict }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn status_is_the_worst_verdict_of_the_points() {
        let points = toml::from_str("fmsy = 0.2\nflim = 0.69\nblim = 6800\nbpa = 10200\nmsy_btrigger = 10200").unwrap();
        let judge = |quantity, value| Status::new(quantity, 2017, value, &points);
        let verdicts = [0.1, 0.2, 0.3, 0.7].map(|f| judge(Quantity::Fbar, f).verdict);
        assert_eq!(verdicts, [Standing::Good, Standing::Good, Standing::Caution, Standing::Bad]);
        let verdicts = [5000.0, 8000.0, 20000.0].map(|ssb| judge(Quantity::Ssb, ssb).verdict);
        assert_eq!(verdicts, [Standing::Bad, Standing::Caution, Standing::Good]);
        let words = judge(Quantity::Ssb, 8000.0).position.unwrap().replace('\u{a0}', " ");
        assert_eq!(words, "below MSY Btrigger = Bpa (10,200 t), and above Blim (6,800 t)");
        assert_eq!(Status::new(Quantity::Ssb, 2017, 1.0, &Default::default()).verdict, Standing::Unknown);
    }
}
