//! Ready-made replicates, from a table with the columns `replicate`, `year`, `age` and `value`.

use indexmap::IndexMap;

use crate::analysis::Bootstrap;
use crate::analysis::bootstrap::DataSet;
use crate::formats::tables::{PlainTable, ReadOptions};
use crate::pipeline::Context;
use crate::{Error, Result};

/// The settings, with the data sets of each source that names a file.
pub fn read_all(settings: &Bootstrap, context: &Context, warnings: &mut Vec<String>) -> Result<Bootstrap> {
    let mut settings = settings.clone();
    for (name, source) in &mut settings.source {
        let Some(path) = &source.file else { continue };
        let file = context.read(path).map_err(|error| error.in_keys(["source", name, "file"]))?;
        let (sets, notes) = read(&file.bytes).map_err(|error| error.in_file(&file.path))?;
        warnings.extend(notes.into_iter().map(|note| format!("{}: {note}", file.path)));
        source.data_sets = sets;
    }
    Ok(settings)
}

/// The data sets, in the order in which they first appear, and the table's warnings.
fn read(bytes: &[u8]) -> Result<(Vec<DataSet>, Vec<String>)> {
    let table = PlainTable::read(bytes, &["replicate"], &ReadOptions::default())?;
    let (replicate, year) = (table.require_column(&["replicate"])?, table.require_column(&["year"])?);
    let (age, value) = (table.column(&["age"])?, table.require_column(&["value", "cpue", "catch", "index"])?);
    let mut sets: IndexMap<i32, DataSet> = IndexMap::new();
    for row in &table.rows {
        let age = age.filter(|&age| !row.text(age).trim().is_empty()).map(|age| table.whole(row, age));
        let cell = (table.whole(row, year)?, age.transpose()?);
        let set = sets.entry(table.whole(row, replicate)?).or_default();
        match table.number(row, value)? {
            Some(value) if value < 0.0 => return Err(row.error("a replicate's value cannot be negative")),
            Some(value) if set.insert(cell, value).is_some() => {
                return Err(row.error("this replicate already has a value for this year and age"));
            }
            _ => {}
        }
    }
    if sets.is_empty() {
        return Err(Error::new("the file holds no replicates"));
    }
    Ok((sets.into_values().collect(), table.notes.into_iter().map(|note| note.text).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::mutate::mutations;

    const SETS: &str = "replicate,year,age,value\n2,2001,1,5.5\n2,2001,2,NA\n1,2001,,7\n";

    #[test]
    fn sets_keep_the_files_order() {
        let sets = read(SETS.as_bytes()).unwrap().0;
        assert_eq!(sets, [DataSet::from([((2001, Some(1)), 5.5)]), DataSet::from([((2001, None), 7.0)])]);
    }

    #[test]
    fn a_repeated_or_negative_value_is_refused_at_its_line() {
        for (row, words) in [("2,2001,1,6\n", "already has a value"), ("3,2001,1,-6\n", "negative")] {
            let message = read([SETS, row].concat().as_bytes()).unwrap_err().to_string();
            assert!(message.contains(words) && message.contains("line 5"), "{message}");
        }
    }

    #[test]
    fn fuzzed_files_give_usable_values_or_an_error() {
        for bytes in mutations(SETS.as_bytes()) {
            let sets = read(&bytes).map(|read| read.0).unwrap_or_default();
            assert!(sets.iter().flat_map(DataSet::values).all(|value| value.is_finite() && *value >= 0.0));
        }
    }
}
