//! FLIndex objects, as fleets and biomass indices.

use super::object::Object;
use super::quant::Quant;
use crate::formats::lowestoft::Tuning;
use crate::formats::{limits, text};
use crate::stock::{AgeTable, BiomassKind, Timing, YearSeries};
use crate::{Error, Result, Warning};

pub fn is_index(object: &Object) -> bool {
    object.get("index").is_some() && object.get("index.q").is_some()
}

/// Whether it is an FLIndices, or any list of indices.
pub fn is_indices(object: &Object) -> bool {
    !object.items().is_empty() && object.items().iter().all(|item| is_index(item))
}

/// Each index comes with the name that it has in its list, if any.
pub fn tuning(indices: &[(&str, &Object)]) -> Result<Tuning> {
    if indices.len() > limits::FLEETS {
        return Err(Error::new(format!("the file is past the limit of {} fleets", limits::FLEETS)));
    }
    let mut tuning = Tuning::default();
    for (position, &(listed, index)) in (1..).zip(indices) {
        let name = [listed, index.text("name")].map(text::tidy_with_tabs).into_iter().find(|name| !name.is_empty());
        let name = tuning.unique_name(&name.unwrap_or_else(|| format!("Index {position}")));
        let name_fleet = |error: Error| error.each(|fault| fault.message.insert_str(0, &format!("fleet {name}: ")));
        add(&mut tuning, &name, index).map_err(name_fleet)?;
    }
    Ok(tuning)
}

/// FLR's models fit `index`, which is per unit of effort. Its `catch.n` and `effort` serve only without it.
fn add(tuning: &mut Tuning, name: &str, index: &Object) -> Result<()> {
    let (values, effort) = match Quant::slot(index, "index")? {
        Some(values) => (values, None),
        None => match (Quant::slot(index, "catch.n")?, Quant::slot(index, "effort")?) {
            (Some(catch), Some(effort)) => (catch, Some(effort.median(1.0))),
            _ => return Err(Error::new("expected values in `index`, found only NA")),
        },
    };
    if values.varies() {
        let text = format!("the iterations of {name} differ, so their median is taken");
        tuning.warnings.push(Warning::note("flr_iterations", text));
    }
    let first_row = |table: &AgeTable, year| table.get(year, table.ages().first).unwrap_or(f64::NAN);
    let effort =
        YearSeries::from_fn(values.years, |year| effort.as_ref().map_or(1.0, |effort| first_row(effort, year)));
    let range = |name| index.get("range")?.named_number(name);
    let timing = range("startf").zip(range("endf")).and_then(|(start, end)| Timing::checked(start, end).ok());
    tuning.untimed.extend(timing.is_none().then(|| name.to_owned()));
    let (timing, table) = (timing.unwrap_or(Timing::ALL_YEAR), values.median(1.0));
    if values.ages.is_some() {
        // FLR names the oldest age as the plus group of every new index, so its range says nothing of that.
        tuning.add_fleet(name, timing, &effort, &table);
    } else {
        let kind = if index.text("class") == "FLIndexBiomass" { BiomassKind::Total } else { BiomassKind::Ssb };
        let values = YearSeries::from_fn(table.years(), |year| first_row(&table, year));
        tuning.add_biomass_index(name, kind, timing, &effort, &values);
    }
    Ok(())
}
