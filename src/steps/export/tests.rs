use std::fs;

use camino::Utf8PathBuf;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use super::{files, reload};
use crate::pipeline::{Disk, Files};
use crate::steps::load::Load;
use crate::stock::{AgeTable, BiomassIndex, BiomassKind, CatchParts, Fleet, Span, Stock, Timing, YearSeries};

fn exported_and_loaded(stock: &Stock, title: &str) -> Stock {
    let (folder, pipeline) = (tempfile::tempdir().unwrap(), reload::pipeline(stock, title).unwrap());
    for file in files::of_stock(stock, title) {
        fs::write(folder.path().join(file.name), file.text).unwrap();
    }
    let mut settings = toml::from_str::<Value>(&pipeline.text).unwrap()["steps"]["stock"].take();
    settings.as_object_mut().unwrap().remove("kind");
    let files = Files::new(Disk(Utf8PathBuf::try_from(folder.path().to_owned()).unwrap()));
    let loaded = serde_json::from_value::<Load>(settings).unwrap().stock(&files);
    let (mut stock, _) = loaded.unwrap_or_else(|error| panic!("{error}"));
    stock.gaps.clear();
    stock
}

/// A stock with everything that one can hold, filled from `values` in turn.
fn stock_of(values: &[f64], years: Span, ages: Span, name: &str, has_parts: bool) -> Stock {
    let mut values = values.iter().copied().cycle();
    // One cell is always known, so that no table is blank.
    let mut table = |years: Span| {
        AgeTable::from_fn(years, ages, |year, age| {
            if (year, age) == (years.first, ages.first) { 0.5 } else { values.next().unwrap() }
        })
    };
    let longer = Span::new(years.first, years.last + 1);
    let series = |table: AgeTable| YearSeries::from_fn(table.years(), |year| table[(year, ages.first)]);
    let positive = |table: AgeTable| {
        AgeTable::from_fn(table.years(), ages, |year, age| {
            table.get(year, age).filter(|&v| v > 0.0).unwrap_or(f64::NAN)
        })
    };
    let mut stock = Stock::new(table(years), table(longer));
    (stock.catch_weights, stock.stock_weights, stock.maturity) = (table(years), table(longer), table(longer));
    (stock.f_before_spawning, stock.m_before_spawning) = (table(years), table(years));
    (stock.landings, stock.oldest_age_f) = (series(table(years)), Some(series(table(years))));
    stock.last_year_f = Some(table(years.last.into()));
    let timing = Timing { start: 0.1, end: 1.0 / 3.0 };
    let (effort, catch) = (series(positive(table(longer))), positive(table(longer)));
    stock.fleets.push(Fleet::new(name, timing, catch));
    // A year without effort is written as one without catches.
    for (year, _) in effort.iter().filter(|(_, effort)| effort.is_nan()) {
        ages.iter().for_each(|age| stock.fleets[0].catch[(year, age)] = f64::NAN);
    }
    stock.fleets[0].effort = YearSeries::from_fn(longer, |year| effort.get(year).unwrap_or(1.0));
    stock.biomass_indices.push(BiomassIndex::new("Eggs", BiomassKind::Total, timing, series(positive(table(years)))));
    if has_parts {
        let (landing_numbers, discard_numbers) = (table(years), table(years));
        stock.catch_numbers = AgeTable::from_fn(years, ages, |y, a| landing_numbers[(y, a)] + discard_numbers[(y, a)]);
        let (landing_weights, discard_weights) = (table(years), table(years));
        stock.catch_parts =
            Some(CatchParts::new([landing_numbers, landing_weights], [discard_numbers, discard_weights]));
    }
    stock
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_exported_loads_back_equal(
        values in prop::collection::vec(prop_oneof![Just(f64::NAN), Just(0.0), 0.0..1e-9, 0.0..9.0, 0.0..1e20], 1..40),
        (first_year, years) in (prop::sample::select(vec![1, 1957]), 0..4),
        (first_age, ages) in (0..3, 0..4),
        name in prop::sample::select(vec!["IBTS Q1", "#1", "1 2", "2018", "Ærø, (new),", "\"Scotia\"", "a # b"]),
        title in prop::sample::select(vec!["Cod", "", "2018", "# cod\n1 2", "year, age"]),
        (has_plus_group, has_parts) in any::<(bool, bool)>(),
    ) {
        let (years, ages) = (Span::new(first_year, first_year + years), Span::new(first_age, first_age + ages));
        let mut stock = stock_of(&values, years, ages, name, has_parts);
        stock.plus_group = has_plus_group && ages.len() > 1;
        prop_assert_eq!(exported_and_loaded(&stock, title), stock);
    }
}
