//! Starting values from the `parameters` table of another run.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Faults, excerpt, list_some};
use crate::formats::tables::{PlainTable, ReadOptions, Row};
use crate::models::Tasacs;
use crate::models::tasacs::{Family, StartValue};
use crate::pipeline::Context;
use crate::stock::Stock;
use crate::{Error, Result};

/// The model with the values of its `start` file, and what the user should know about them.
pub fn with_start_values(model: &Tasacs, stock: &Stock, context: &Context) -> Result<(Tasacs, Vec<String>)> {
    let mut model = model.clone();
    let Some(path) = &model.start else { return Ok((model, Vec::new())) };
    let file = context.read(path).map_err(|error| error.in_keys(["start"]))?;
    let (mut values, mut warnings) = read(&file.bytes).map_err(|error| error.in_file(&file.path))?;
    let fleets = stock.fleets.iter().map(|fleet| &fleet.name[..]);
    let known: Vec<&str> =
        fleets.chain(stock.biomass_indices.iter().map(|index| &index.name[..])).chain(["catch"]).collect();
    let mut strangers = BTreeSet::new();
    for source in values.iter_mut().filter_map(|value| value.source.as_mut()) {
        // A name that a spreadsheet would take for a formula was written behind an apostrophe.
        match known.iter().find(|&&name| name == source || Some(name) == source.strip_prefix('\'')) {
            Some(&name) => name.clone_into(source),
            None => _ = strangers.insert(format!("`{}`", excerpt(source, 60))),
        }
    }
    if !strangers.is_empty() {
        warnings.push(format!("the values for {} are not used: the stock has no such source", list_some(strangers)));
    }
    model.start_values = values;
    Ok((model, warnings.into_iter().map(|warning| format!("{}: {warning}", file.path)).collect()))
}

fn read(bytes: &[u8]) -> Result<(Vec<StartValue>, Vec<String>)> {
    let table = PlainTable::read(bytes, &["year"], &ReadOptions::default())?;
    let required = |name| table.require_column(&[name]);
    let columns =
        [required("parameter")?, required("source")?, required("year")?, required("age")?, required("value")?];
    let (mut values, mut lines, mut faults) = (Vec::new(), BTreeMap::new(), Faults::default());
    for row in &table.rows {
        let Some(value) = faults.keep(read_row(&table, row, columns)) else { continue };
        if let Some(line) = lines.insert((value.family, value.source.clone(), value.year, value.age), row.line) {
            faults.add(row.error(format!("line {line} gives this parameter already")));
        }
        values.push(value);
    }
    faults.finish().map(|()| (values, table.notes.into_iter().map(|note| note.text).collect()))
}

fn read_row(table: &PlainTable, row: &Row, [parameter, source, year, age, value]: [usize; 5]) -> Result<StartValue> {
    let name = row.text(parameter);
    let family = Family::ALL.into_iter().find(|family| family.name() == name).ok_or_else(|| -> Error {
        row.error(format!("there is no parameter `{}`", excerpt(&name, 40)))
            .suggest(&name, Family::ALL.map(Family::name))
    })?;
    let source = Some(row.text(source).into_owned()).filter(|source| !source.is_empty());
    if source.is_some() == family.shapes_population() {
        let expected = if source.is_some() { "no source" } else { "the name of its source" };
        return Err(row.error(format!("expected {expected} for `{name}`")));
    }
    let age = table.number(row, age)?.map(|_| table.whole(row, age)).transpose()?;
    let value = table.number(row, value)?.filter(|&value| value >= 0.0);
    let value = value.ok_or_else(|| row.error("expected a value of 0 or more"))?;
    Ok(StartValue { family, source, year: table.whole(row, year)?, age, value })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::mutate::mutations;

    const SAMPLE: &str =
        "parameter,source,year,age,value\nsurvivors,,2020,3,1500.5\ncatchability,Spawning survey,2001,,2e-7\n";

    #[test]
    fn reads_parameters_with_and_without_source_and_age() {
        let values = read(SAMPLE.as_bytes()).unwrap().0;
        assert_eq!(
            values[0],
            StartValue { family: Family::Survivors, source: None, year: 2020, age: Some(3), value: 1500.5 }
        );
        assert_eq!(
            (values[1].source.as_deref(), values[1].age, values[1].value),
            (Some("Spawning survey"), None, 2e-7)
        );
    }

    #[test]
    fn a_wrong_row_is_refused_with_its_line() {
        for (old, new, words) in [
            ("survivors", "survivers", "line 2: there is no parameter `survivers`"),
            ("1500.5", "-1", "line 2: expected a value of 0 or more"),
            ("Spawning survey", "", "line 3: expected the name of its source"),
            ("2e-7", "2e-7\nsurvivors,,2020,3,1", "line 4: line 2 gives this parameter already"),
        ] {
            let message = read(SAMPLE.replace(old, new).as_bytes()).unwrap_err().to_string();
            assert!(message.contains(words), "{message}");
        }
    }

    #[test]
    fn fuzzed_files_give_usable_values_or_a_refusal() {
        for (values, _) in mutations(SAMPLE.as_bytes()).filter_map(|bytes| read(&bytes).ok()) {
            assert!(!values.is_empty() && values.iter().all(|start| start.value.is_finite() && start.value >= 0.0));
        }
    }
}
