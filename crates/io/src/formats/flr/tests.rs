//! The files here are invented, and written as "R Internals", §1.8, lays them out.

use std::io::Write;

use super::*;
use crate::formats::mutate::mutations;
use crate::stock::{BiomassKind, Span};

type Bytes = Vec<u8>;

fn integers(values: &[i32]) -> Bytes {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

fn letters(text: &str) -> Bytes {
    [integers(&[9, text.len() as i32]), text.into()].concat()
}

fn symbol(name: &str) -> Bytes {
    [integers(&[1]), letters(name)].concat()
}

fn pairs(items: &[(&str, Bytes)]) -> Bytes {
    let pairs = items.iter().flat_map(|(name, value)| [integers(&[0x402]), symbol(name), value.clone()].concat());
    pairs.chain(integers(&[254])).collect()
}

fn vector(kind: i32, items: Vec<Bytes>, attributes: &[(&str, Bytes)]) -> Bytes {
    match attributes {
        [] => [integers(&[kind, items.len() as i32]), items.concat()].concat(),
        _ => [integers(&[kind | 0x200, items.len() as i32]), items.concat(), pairs(attributes)].concat(),
    }
}

fn texts(texts: &[&str]) -> Bytes {
    vector(16, texts.iter().map(|text| letters(text)).collect(), &[])
}

fn numbers(values: &[f64], attributes: &[(&str, Bytes)]) -> Bytes {
    vector(14, values.iter().map(|value| value.to_be_bytes().into()).collect(), attributes)
}

fn s4(slots: &[(&str, Bytes)]) -> Bytes {
    [integers(&[0x219]), pairs(slots)].concat()
}

fn recipe(class: &str, state: Bytes) -> Bytes {
    [integers(&[238, 2]), symbol(class), integers(&[254]), state, integers(&[254])].concat()
}

/// An FLQuant of 2001 to 2003, whose years are `as.character(2001:2003)` as R 4 saves it.
fn quant(ages: &[&str], units: &str, values: &[f64]) -> Bytes {
    let years = recipe("compact_intseq", numbers(&[3.0, 2001.0, 1.0], &[]));
    let years = recipe("deferred_string", [integers(&[2]), years, integers(&[13, 1, 0])].concat());
    let labels = vec![texts(ages), years, texts(&["unique"]), texts(&["all"]), texts(&["unique"]), texts(&["1"])];
    numbers(values, &[("dimnames", vector(19, labels, &[])), ("units", texts(&[units]))])
}

const NA: f64 = f64::NAN;

/// Two ages and two years of landings and discards, and a third year of biology alone.
fn stock() -> Bytes {
    let by_age = |units, values: &[f64]| quant(&["1", "2"], units, values);
    s4(&[
        ("range", numbers(&[2.0, 2.0, 2.0], &[("names", texts(&["plusgroup", "minfbar", "maxfbar"]))])),
        ("landings", quant(&["all"], "t", &[50.0, 70.0, NA])),
        ("discards", quant(&["all"], "kg", &[2000.0, 1000.0, NA])),
        ("catch.n", by_age("NA", &[NA; 6])),
        ("landings.n", by_age("10^3", &[10.0, 20.0, 30.0, 20.0, NA, NA])),
        ("discards.n", by_age("10^3", &[10.0, 0.0, 5.0, 0.0, NA, NA])),
        ("landings.wt", by_age("kg", &[1.0, 2.0, 1.0, 2.0, NA, NA])),
        ("discards.wt", by_age("g", &[200.0, 0.0, 200.0, 0.0, NA, NA])),
        ("stock.wt", by_age("kg", &[1.0, 2.0, 1.0, 2.0, 1.5, 2.5])),
        ("m", by_age("m", &[0.2; 6])),
        ("stock.n", by_age("1e6", &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0])),
        ("harvest", by_age("f", &[0.5; 6])),
    ])
}

fn indices() -> Bytes {
    let range = numbers(&[0.5, 0.75], &[("names", texts(&["startf", "endf"]))]);
    let index = |class, values| {
        s4(&[("index", values), ("index.q", integers(&[254])), ("range", range.clone()), ("class", texts(&[class]))])
    };
    let biomass = index("FLIndexBiomass", quant(&["all"], "t", &[7.0, NA, 9.0]));
    let trawl = index("FLIndex", quant(&["1"], "NA", &[3.0, 0.0, -1.0]));
    vector(19, vec![biomass, trawl], &[("names", texts(&["Acoustic", "Trawl"]))])
}

/// A compiled function: its environment, no arguments, and code with a call that it uses twice.
fn function() -> Bytes {
    let environment = integers(&[4, 0, 253, 254, 254, 254]);
    let call = [integers(&[244, 0, 6, 254, 0]), symbol("f"), integers(&[0, 254])].concat();
    [integers(&[0x403]), environment, integers(&[254, 21, 1, 13, 1, 12, 2]), call, integers(&[243, 0])].concat()
}

fn rds(object: Bytes) -> Bytes {
    [b"X\n".into(), integers(&[3, 0x40500, 0x30500, 5]), b"UTF-8".into(), object].concat()
}

/// A workspace with a function, a stock and its indices.
pub fn workspace() -> Bytes {
    [b"RDX3\n".into(), rds(pairs(&[("plot", function()), ("cod", stock()), ("tun", indices())]))].concat()
}

fn gzip(bytes: &[u8]) -> Bytes {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

#[test]
fn reads_a_stock_in_thousands_kilograms_and_tonnes() {
    let mut bzip = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip.write_all(&workspace()).unwrap();
    for bytes in [workspace(), gzip(&workspace()), bzip.finish().unwrap(), gzip(&rds(stock()))] {
        let stock = Workspace::read(&bytes).unwrap().stock(None).unwrap();
        assert_eq!(stock.slots["landings.n"].years, Span::new(2001, 2002));
        assert_eq!((stock.slots["landings.n"].value(2002, 1), stock.slots["stock.wt"].value(2003, 2)), (30.0, 2.5));
        assert_eq!((stock.slots["discards"].value(2001, 0), stock.slots["discards.wt"].value(2001, 1)), (2.0, 0.2));
        assert!(stock.has_plus_group && stock.fbar_ages == Some(2.into()) && !stock.slots.contains_key("catch.n"));
        assert!(stock.warnings[0].text.contains("`discards.wt` from `g` to kg"));
    }
}

#[test]
fn reads_indices_in_their_order() {
    let tuning = Workspace::read(&workspace()).unwrap().tuning(None, "indices").unwrap();
    assert_eq!(tuning.order, ["Acoustic", "Trawl"]);
    let (index, fleet) = (&tuning.biomass_indices[0], &tuning.fleets[0]);
    assert_eq!((index.kind, index.values[2003], index.timing.end), (BiomassKind::Total, 9.0, 0.75));
    assert_eq!([2001, 2002, 2003].map(|year| fleet.cpue(year, 1)), [Some(3.0), None, None]);
    assert_eq!(fleet.zeros, [(2002, 1)]);
}

#[test]
fn one_iteration_of_f_stands_for_all() {
    let FlrEstimates { n, f, .. } = Workspace::read(&workspace()).unwrap().estimates(Some("cod")).unwrap();
    assert_eq!((n.len(), f.len(), n[1][(2002, 2)], f[1][(2002, 2)]), (2, 2, 10_000.0, 0.5));
}

#[test]
fn one_of_several_stocks_must_be_chosen() {
    let list = vector(19, vec![stock(), stock()], &[("names", texts(&["north", "south"]))]);
    let workspace = Workspace::read(&[b"RDX3\n".into(), rds(pairs(&[("cod", list)]))].concat()).unwrap();
    assert!(workspace.stock(None).err().unwrap().to_string().contains("found `cod$north`, `cod$south`"));
    assert!(workspace.stock(Some("cod$south")).is_ok());
}

#[test]
fn refuses_what_is_past_a_limit() {
    for (bytes, expected) in [
        (rds(integers(&[19, 1]).repeat(5000)), "objects within one another"),
        (rds(integers(&[14, i32::MAX])), "damaged or cut short"),
        (b"year,1\n2001,5\n".to_vec(), "not a file from R"),
    ] {
        let message = Workspace::read(&bytes).err().unwrap().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn fuzz_a_workspace() {
    for bytes in mutations(&workspace()).chain(mutations(&gzip(&rds(stock())))) {
        let Ok(workspace) = Workspace::read(&bytes) else { continue };
        for slot in workspace.stock(None).map(|stock| stock.slots).unwrap_or_default().values() {
            assert!(slot.table().cells().all(|(.., value)| value >= 0.0 && value.is_finite()));
        }
        assert!(workspace.estimates(None).ok().is_none_or(|found| found.n.len() == found.f.len()));
        assert!(workspace.tuning(None, "indices").ok().is_none_or(|found| found.names().count() == found.order.len()));
    }
}
