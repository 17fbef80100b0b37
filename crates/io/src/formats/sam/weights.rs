//! The weights of single observations, from a table with the columns `fleet`, `year`, `age` and `weight`.

use std::collections::BTreeSet;

use crate::error::{excerpt, list_some};
use crate::formats::tables::{PlainTable, ReadOptions};
use crate::models::SourceKind;
use crate::models::sam::{FleetData, ObservationWeight};
use crate::stock::Stock;
use crate::{Error, Result, Warning};

/// The weights, and the notes that the table earns. A row with no weight says nothing.
pub fn read_weights(bytes: &[u8], stock: &Stock) -> Result<(Vec<ObservationWeight>, Vec<Warning>)> {
    let (table, fleets) = (PlainTable::read(bytes, &["year"], &ReadOptions::default())?, FleetData::of(stock));
    let (name, year) = (table.require_column(&["fleet"])?, table.require_column(&["year"])?);
    let (age, weight) = (table.column(&["age"])?, table.require_column(&["weight"])?);
    let (mut weights, mut seen, mut outside) = (Vec::new(), BTreeSet::new(), Vec::new());
    for row in &table.rows {
        let Some(weight) = table.number(row, weight)? else { continue };
        let name = row.text(name);
        let Some(fleet) = fleets.iter().find(|fleet| fleet.name == name.trim()) else {
            let error = row.error(format!("the stock has no fleet `{}`", excerpt(&name, 60)));
            return Err(error.suggest(&name, fleets.iter().map(|fleet| &fleet.name)));
        };
        let age = match (fleet.kind, age) {
            (SourceKind::Biomass, _) => None,
            (_, Some(age)) => Some(table.whole(row, age)?),
            (_, None) => return Err(row.error(format!("{} has ages, and the table has no column `age`", fleet.name))),
        };
        let year = table.whole(row, year)?;
        if weight <= 0.0 {
            return Err(row
                .error("a weight must be above 0")
                .help("to leave an observation out, make it NA in the data"));
        }
        if !seen.insert((&fleet.name, year, age)) {
            return Err(row.error("this observation already has a weight"));
        }
        if !(fleet.values.years().contains(year) && age.is_none_or(|age| fleet.ages().contains(age))) {
            outside.push(row.line);
        }
        weights.push(ObservationWeight { fleet: fleet.name.clone(), year, age, weight });
    }
    if weights.is_empty() {
        return Err(Error::new("the table holds no weights"));
    }
    let mut notes = table.notes.clone();
    if !outside.is_empty() {
        let text = format!("the weights on line {} are outside their fleets' years or ages", list_some(outside));
        notes.push(Warning::note("unused_weights", text));
    }
    for fleet in fleets.iter().filter(|fleet| seen.iter().any(|cell| *cell.0 == fleet.name)) {
        let cells = fleet
            .values
            .cells()
            .filter(|&(year, age, value)| !value.is_nan() && !seen.contains(&(&fleet.name, year, fleet.age(age))));
        let years: BTreeSet<_> = cells.map(|cell| cell.0).collect();
        if !years.is_empty() {
            let text = format!(
                "some values of {} in {} have no weight, and keep the fleet's own variance",
                fleet.name,
                list_some(years)
            );
            notes.push(Warning::note("missing_weights", text));
        }
    }
    Ok((weights, notes))
}
