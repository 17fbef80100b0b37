//! The fleets and biomass indices, laid out for comparison with the stock.

use super::{Problem, latest};
use crate::error::list_some;
use crate::models::SourceKind;
use crate::models::isvpa::{BiomassIndexUse, Comparison, FleetIndexUse, Loss, StockPart};
use crate::numerics::ln;
use crate::stock::{Age, BiomassIndex, BiomassKind, Fleet, Span, Timing, Year};
use crate::{Error, Result, Warning};

#[doc(hidden)]
pub struct Index {
    pub name: String,
    pub kind: SourceKind,
    pub weight: f64,
    pub loss: Loss,
    pub compare: Comparison,
    pub absolute: bool,
    pub timing: Timing,
    /// Year by year.
    pub readings: Vec<Reading>,
    /// How many catchabilities there may be.
    pub scales: usize,
}

/// One value of an index.
#[doc(hidden)]
pub struct Reading {
    pub year: Year,
    pub age: Option<Age>,
    pub observed: f64,
    pub ln_observed: f64,
    /// Which catchability is its own.
    pub scale: usize,
    /// The cells that it sees, each with what one fish there counts for.
    pub cells: Vec<(usize, f64)>,
}

impl Index {
    /// The chosen fleets and indices that have something to compare.
    pub fn all(problem: &Problem, warnings: &mut Vec<Warning>) -> Result<Vec<Self>> {
        let mut indices = Vec::new();
        for (fleet, used) in problem.settings.chosen_fleets(problem.stock) {
            indices.extend(Self::of_fleet(problem, fleet, used)?.usable(problem, warnings));
        }
        for (index, used) in problem.settings.chosen_indices(problem.stock) {
            indices.extend(Self::of_biomass(problem, index, used)?.usable(problem, warnings));
        }
        Ok(indices)
    }

    fn of_fleet(problem: &Problem, fleet: &Fleet, used: FleetIndexUse) -> Result<Self> {
        let (stock, mut readings) = (problem.stock, Vec::new());
        for year in years(problem, used.years) {
            for age in stock.true_ages().iter().filter(|&age| used.ages.is_none_or(|ages| ages.contains(age))) {
                let Some(observed) = fleet.any_cpue(year, age) else { continue };
                let first = problem.cell(stock.years().offset(year), stock.ages().offset(age));
                // A group such as 4+ sees all the older ages too.
                let count = if fleet.group_age() == Some(age) { problem.width - stock.ages().offset(age) } else { 1 };
                let seen = |cell| Ok((cell, seen_share(problem, used.stock, cell, &fleet.name)?));
                let mut cells = (first..first + count).map(seen).collect::<Result<Vec<_>>>()?;
                // The recruits of the year after the catches are unknown, and so is any sum that holds them.
                cells.retain(|_| first != problem.catch.len());
                let (ln_observed, scale) = (ln(observed), stock.ages().offset(age));
                readings.push(Reading { year, age: Some(age), observed, ln_observed, scale, cells });
            }
        }
        Ok(Self {
            name: fleet.name.clone(),
            kind: SourceKind::Fleet,
            weight: used.weight,
            loss: used.loss.unwrap_or(Loss::Sse),
            compare: used.compare,
            absolute: used.absolute,
            timing: timing(fleet.timing, used.time),
            readings,
            scales: problem.ages,
        })
    }

    fn of_biomass(problem: &Problem, index: &BiomassIndex, used: BiomassIndexUse) -> Result<Self> {
        let part = if index.kind == BiomassKind::Ssb { StockPart::Mature } else { StockPart::Whole };
        let weighed = |cell| -> Result<(usize, f64)> {
            let share = seen_share(problem, part, cell, &index.name)?;
            let weight =
                if share > 0.0 { latest(problem, &problem.stock.stock_weights, problem.place(cell)) } else { 0.0 };
            Ok((cell, share * required(problem, weight, "stock weight", cell, &index.name)?))
        };
        let mut readings = Vec::new();
        for year in years(problem, used.years) {
            let Some(observed) = index.values.get(year).filter(|&value| value > 0.0) else { continue };
            let first = problem.cell(problem.stock.years().offset(year), 0);
            let mut cells = (first..first + problem.width).map(weighed).collect::<Result<Vec<_>>>()?;
            cells.retain(|&(_, counts)| counts > 0.0);
            // The recruits of the year after the catches are unknown, so the last year's stand in.
            if let Some((cell, _)) = cells.first_mut().filter(|(cell, _)| *cell == problem.catch.len()) {
                *cell -= problem.width;
            }
            readings.push(Reading { year, age: None, observed, ln_observed: ln(observed), scale: 0, cells });
        }
        Ok(Self {
            name: index.name.clone(),
            kind: SourceKind::Biomass,
            weight: used.weight,
            loss: used.loss,
            compare: Comparison::Numbers,
            absolute: used.absolute,
            timing: timing(index.timing, used.time),
            readings,
            scales: 1,
        })
    }

    /// The index without the readings that the model has nothing to set beside, if any are left.
    fn usable(mut self, problem: &Problem, warnings: &mut Vec<Warning>) -> Option<Self> {
        let sees_fish =
            |reading: &Reading| reading.cells.iter().any(|&(c, counts)| counts > 0.0 && problem.has_fish(c));
        let empty = self.remove(|reading| !sees_fish(reading));
        let years = self.readings.chunk_by(|a, b| a.year == b.year).filter(|_| self.compare != Comparison::Numbers);
        let lonely: Vec<Year> = years.filter(|year| year.len() == 1).map(|year| year[0].year).collect();
        let alone = self.remove(|reading| lonely.contains(&reading.year));
        let name = &self.name;
        if !self.has_residuals() {
            let text = format!("{name} is left out: it has too few values in the model's years and true ages");
            warnings.push(Warning::note("unused_survey", text));
            return None;
        }
        for (left_out, why) in [(empty, "the model has no such fish"), (alone, "one age makes no proportions")] {
            if !left_out.is_empty() {
                let text = format!("{name} is not used where {why}: {}", list_some(left_out));
                warnings.push(Warning::note("unused_survey_values", text));
            }
        }
        Some(self)
    }

    /// A catchability that has only one reading fits it exactly, whatever the stock.
    fn has_residuals(&self) -> bool {
        let estimated = |&scale: &usize| !self.absolute && self.readings.iter().any(|reading| reading.scale == scale);
        self.readings.len() > (0..self.scales).filter(estimated).count()
    }

    /// Removes some readings, and names them.
    fn remove(&mut self, unusable: impl Fn(&Reading) -> bool) -> Vec<String> {
        let removed = self.readings.extract_if(.., |reading| unusable(reading));
        removed.map(|r| r.age.map_or(r.year.to_string(), |age| format!("{} age {age}", r.year))).collect()
    }
}

/// The catch years and the next, or those of them that were asked for.
fn years(problem: &Problem, asked: Option<Span>) -> impl Iterator<Item = Year> + use<> {
    let years = problem.stock.years();
    (years.first..=years.last + 1).filter(move |&year| asked.is_none_or(|asked| asked.contains(year)))
}

fn timing(own: Timing, time: Option<f64>) -> Timing {
    time.map_or(own, |time| Timing { start: time, end: time })
}

fn seen_share(problem: &Problem, part: StockPart, cell: usize, name: &str) -> Result<f64> {
    let mature =
        || required(problem, latest(problem, &problem.stock.maturity, problem.place(cell)), "maturity", cell, name);
    match part {
        StockPart::Whole => Ok(1.0),
        StockPart::Mature => mature(),
        StockPart::Immature => Ok(1.0 - mature()?),
    }
}

fn required(problem: &Problem, value: f64, what: &str, cell: usize, name: &str) -> Result<f64> {
    if value.is_nan() {
        let message = format!("{name} needs the {what} in {}, and it is missing", problem.name_cells([cell]));
        return Err(Error::new(message).help("give it in the load step, or leave the index out with `fleets`"));
    }
    Ok(value)
}
