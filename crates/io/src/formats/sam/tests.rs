use super::*;
use crate::formats::mutate::mutations;
use crate::stock::{AgeTable, BiomassIndex, BiomassKind, Fleet, Span, Stock, Timing, YearSeries};

fn stock() -> Stock {
    let (years, ages, timing) = (Span::new(2001, 2010), Span::new(1, 4), Timing { start: 0.5, end: 0.5 });
    let mut stock = Stock::new(AgeTable::filled(years, ages, 100.0), AgeTable::filled(years, ages, 0.2));
    (stock.stock_weights, stock.maturity) = (AgeTable::filled(years, ages, 1.0), AgeTable::filled(years, ages, 1.0));
    stock.fleets.push(Fleet::new("trawl", timing, AgeTable::filled(years, Span::new(1, 3), 5.0)));
    stock.biomass_indices.push(BiomassIndex::new(
        "eggs",
        BiomassKind::Ssb,
        timing,
        YearSeries::from_fn(years, |_| 7.0),
    ));
    stock
}

const FILE: &str = "# Invented.\n$minAge\n 1\n$maxAgePlusGroup\n 1 1 0\n\
    $keyLogFsta\n -1 0 1 1\n -1 -1 -1 -1\n -1 -1 -1 -1\n$corFlag\n 1\n\
    $keyVarObs\n -1 0 1 0\n 2 2 1 -1\n 3 -1 -1 -1\n$obsCorStruct\n \"ID\" \"AR\" \"ID\"\n\
    $keyCorObs\n NA NA NA\n 0 0 -1\n -1 -1 -1\n$stockRecruitmentModelCode\n 3\n$constRecBreaks\n 2005\n\
    $noScaledYears\n 2\n$keyScaledYears\n 2003 2004\n$keyParScaledYA\n 0 0 0 0\n 0 0 0 0\n\
    $keyBiomassTreat\n -1 -1 5\n$keyXtraSd\n 2 2002 1 0\n 3 2002 -1 0\n$fracMixN\n 0 0 0 0\n$keyVarLogP\n";

#[test]
fn matrices_become_groups_of_ages() {
    let (model, notes) = read_configuration(FILE, &stock()).unwrap();
    let shown = serde_json::to_value(&model).unwrap();
    let (catch, trawl) = (&shown["fleet"]["catch"], &shown["fleet"]["trawl"]);
    assert_eq!(catch["f"].to_string(), "[2,[3,4]]");
    assert_eq!(trawl["sd"].to_string(), r#"[[1,2],{"ages":3,"shared":"1"}]"#);
    assert_eq!((&trawl["correlation_steps"], &trawl["plus_group"]), (&"all".into(), &true.into()));
    assert_eq!(shown["fleet"]["eggs"]["measures"], "total_biomass");
    assert_eq!(shown["catch_scaling"].to_string(), r#"[{"years":[2003,2004]}]"#);
    assert!(notes.is_empty() && model.check(&stock()).is_ok());
}

#[test]
fn what_is_written_reads_back_the_same() {
    let (stock, model) = (stock(), read_configuration(FILE, &stock()).unwrap().0);
    let (again, notes) = read_configuration(&write_configuration(&model, &stock), &stock).unwrap();
    assert_eq!((again.resolved(&stock), notes), (model.resolved(&stock), Vec::new()));
}

#[test]
fn a_fault_is_refused_by_its_key_and_line() {
    let faults = [
        ("$corFlag\n3", "line 2: `$corFlag` has `3`"),
        ("$fracMixObs\n0 0.1 0", "line 2: `$fracMixObs` has `0.1`"),
        ("$keyBiomassTreat\n-1 -1 10", "`$keyBiomassTreat` has `10`"),
        ("$keyVarLogN\n0 2 2 2", "has no 1"),
        ("$keyVarObs\n0 0 0 0", "has 4 values, and needs 12"),
        ("$maxAge\n5", "the stock's ages are 1 to 4"),
        ("$obsCorStruct\n\"ID\" \"AR\" \"ID\"", "needs `$keyCorObs`"),
        ("$minAge\n1\n$minAge\n1", "also on line 1"),
        ("1\n4\n", "older SAM"),
    ];
    for (text, words) in faults {
        let message = read_configuration(text, &stock()).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let notes = read_configuration("$keyVarobs\n0\n$fbarRange\n2 3", &stock()).unwrap().1;
    assert_eq!(notes.iter().map(|note| &note.name).collect::<Vec<_>>(), ["fbar_range", "unknown_setting"]);
}

#[test]
fn a_mangled_file_is_refused_or_can_be_written_again() {
    let stock = stock();
    for bytes in mutations(FILE.as_bytes()) {
        let model = read_configuration(&String::from_utf8_lossy(&bytes), &stock).map(|read| read.0);
        if let Some(model) = model.ok().filter(|model| model.check(&stock).is_ok()) {
            assert!(write_configuration(&model, &stock).contains("$keyLogFsta"));
        }
    }
}

#[test]
fn weights_must_belong_to_one_observation_each() {
    let read = |rows: &str| read_weights(format!("fleet,year,age,weight\n{rows}").as_bytes(), &stock());
    let (weights, notes) = read("trawl,2002,1,2\neggs,2002,,0.5\n").unwrap();
    assert_eq!((weights[0].age, weights[1].age, notes[0].name.as_str()), (Some(1), None, "missing_weights"));
    for (rows, words) in
        [("trowl,2002,1,2", "`trawl`"), ("trawl,2002,1,0", "above 0"), ("eggs,2002,,1\neggs,2002,,2", "already")]
    {
        assert!(read(rows).unwrap_err().to_string().contains(words), "{rows}");
    }
}
