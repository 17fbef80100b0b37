//! The stock's status against its reference points.

use serde::{Deserialize, Serialize};

use crate::analysis::reference_points::ReferencePoints;
use crate::models::{Fit, Quantity};
use crate::report::{Format, Table};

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
    let named = named(quantity, points);
    let mut levels: Vec<Level> = Vec::new();
    for ((name, value), beyond) in named.into_iter().zip([Standing::Caution, Standing::Caution, Standing::Bad]) {
        match (value, levels.last_mut()) {
            (Some(value), Some(last)) if last.value == value => {
                *last = Level { name: format!("{} = {name}", last.name), value, beyond };
            }
            (Some(value), _) => levels.push(Level { name: name.to_owned(), value, beyond }),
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
    fn side(&self, value: f64) -> &'static str {
        side(value, self.value)
    }

    fn verdict(&self, quantity: Quantity, value: f64) -> Standing {
        let wrong_side = if quantity == Quantity::Ssb { "below" } else { "above" };
        if self.side(value) == wrong_side { self.beyond } else { Standing::Good }
    }
}

fn with_unit(quantity: Quantity, value: f64) -> String {
    match quantity {
        Quantity::Ssb => format!("{}\u{a0}t", Format::Significant.show(value)),
        _ => Format::Ices.show(value),
    }
}

fn listed(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// As in "above FMSY (0.30), and below Fpa (0.40) and Flim (0.60)". `None` without reference points.
pub fn position(quantity: Quantity, value: f64, points: &ReferencePoints) -> Option<String> {
    let levels = levels(quantity, points);
    let clause = |levels: &[Level]| {
        let named = levels.iter().map(|level| format!("{} ({})", level.name, with_unit(quantity, level.value)));
        format!("{} {}", levels[0].side(value), listed(&named.collect::<Vec<_>>()))
    };
    let clauses: Vec<String> = levels.chunk_by(|a, b| a.side(value) == b.side(value)).map(clause).collect();
    (!clauses.is_empty()).then(|| clauses.join(", and "))
}

/// One quantity in the last year.
#[derive(Serialize, Deserialize)]
pub struct Status {
    pub year: i32,
    pub value: f64,
    /// The bootstrap's.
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
        let verdicts = levels(quantity, points).into_iter().map(|level| level.verdict(quantity, value));
        let verdict = verdicts.max().unwrap_or(Standing::Unknown);
        Self { year, value, interval: None, position: position(quantity, value, points), verdict }
    }
}

/// Each reference point against the last three years, as on an ICES advice sheet.
pub fn table(fit: &Fit, points: &ReferencePoints) -> Option<Table> {
    let known =
        [Quantity::Fbar, Quantity::Ssb].into_iter().filter_map(|quantity| Some((quantity, fit.trend(quantity)?)));
    let known = known.filter(|(_, values)| values.get(values.years().last).is_some());
    let rows = known.flat_map(|(quantity, values)| {
        levels(quantity, points).into_iter().map(move |level| (quantity, values, level))
    });
    let rows: Vec<_> = rows.collect();
    let years = rows.first()?.1.years();
    let mut table = Table::of("The stock and the fishery against their reference points.", rows)
        .column("quantity", "Quantity", |row| row.0.label())
        .column("point", "Reference point", |row| row.2.name.clone())
        .column("value", "Value", |row| with_unit(row.0, row.2.value));
    for year in years.iter().filter(|year| years.last - year < 3) {
        table = table.column(&year.to_string(), &year.to_string(), |(quantity, values, level)| {
            let value = values.get(year)?;
            let sign = if level.verdict(*quantity, value) == Standing::Good { '✓' } else { '✗' };
            Some(format!("{sign} {}", level.side(value)))
        });
    }
    Some(table.into())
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
