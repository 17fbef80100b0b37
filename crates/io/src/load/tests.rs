//! Stocks put together from invented files.

use std::collections::BTreeMap;
use std::io;

use camino::Utf8Path;
use serde_json::{Value, json};

use super::Load;
use crate::files::{Files, Folder};
use crate::stock::{Span, Stock};
use crate::{Result, Warning};

struct Memory(BTreeMap<String, Vec<u8>>);

impl Folder for Memory {
    fn read(&self, path: &Utf8Path) -> io::Result<Vec<u8>> {
        self.0.get(path.file_name().unwrap_or_default()).cloned().ok_or(io::ErrorKind::NotFound.into())
    }

    fn list(&self, _: &Utf8Path) -> io::Result<Vec<String>> {
        Ok(self.0.keys().cloned().collect())
    }
}

fn load<T: AsRef<[u8]>>(keys: Value, files: &[(&str, T)]) -> Result<(Stock, Vec<Warning>)> {
    let files = files.iter().map(|(name, bytes)| ((*name).to_owned(), bytes.as_ref().to_vec())).collect();
    serde_json::from_value::<Load>(keys).unwrap().read(&Files::new(Memory(files)))
}

fn names(warnings: &[Warning]) -> Vec<&str> {
    warnings.iter().map(|warning| warning.name.as_str()).collect()
}

/// A Lowestoft file of 2001 and 2002, from the age `first` to age 2.
fn file(number: usize, first: i32, body: &str) -> String {
    format!("Invented\n1 {number}\n2001 2002\n{first} 2\n{body}\n")
}

const SURVEY: &str = "Invented\n101\nTrawl\n2001 2003\n1 1 0.5 0.5\n0 1\n1 9 5\n1 8 4\n1 7 3\n";

fn listed_files() -> Vec<(&'static str, String)> {
    vec![
        ("la", file(1, 1, "5\n50\n70")),
        ("ln", file(2, 1, "1\n10 20\n30 20")),
        ("lw", file(3, 1, "2\n1 2")),
        ("sw", file(4, 1, "2\n0.5 1.5")),
        ("nm", file(5, 1, "3\n0.2")),
        ("mo", file(6, 1, "2\n0 1")),
        ("pf", file(7, 1, "3\n0.1")),
        ("pm", file(8, 1, "3\n0.3")),
        ("di", file(21, 1, "5\n2\n1")),
        ("dn", file(22, 1, "1\n10 0\n5 0")),
        ("dw", file(23, 1, "2\n0.2 0.2")),
        ("ca", file(24, 1, "5\n53\n72")),
        ("cn", file(25, 1, "1\n20 20\n35 20")),
        ("cw", file(26, 1, "2\n0.7 2")),
        ("blank", file(25, 1, "1\nNA NA\nNA NA")),
        ("tun", SURVEY.to_owned()),
    ]
}

fn by_index(order: &str, mut files: Vec<(&'static str, String)>) -> (Stock, Vec<Warning>) {
    files.push(("index", format!("Invented\n1\n{}\n", order.replace(' ', "\n"))));
    load(json!({ "index": "index" }), &files).unwrap_or_else(|error| panic!("{order}: {error}"))
}

#[test]
fn an_index_that_flr_wrote_gives_the_whole_catch() {
    for (parts, reported, weight) in [("di dn dw ca cn cw", 53.0, 0.7), ("di dn dw blank", 52.0, 0.6)] {
        let (stock, warnings) = by_index(&format!("la ln lw sw nm mo pf pm * * {parts}"), listed_files());
        assert_eq!((stock.catch_numbers[(2001, 1)], stock.catch_weights[(2001, 1)]), (20.0, weight));
        assert_eq!((stock.landings[2001], stock.catch_parts.unwrap().discard_numbers[(2002, 1)]), (reported, 5.0));
        assert_eq!(warnings, []);
    }
}

#[test]
fn files_are_placed_by_their_numbers_or_without_the_landings() {
    let usual = by_index("* ln lw sw nm mo pf pm * * tun", listed_files()).0;
    let (shuffled, warnings) = by_index("nm pm tun ln sw mo lw pf", listed_files());
    assert_eq!((&shuffled, names(&warnings)), (&usual, vec!["index_number"]));
    let all_alike = |(name, text): (&'static str, String)| {
        (name, if name == "tun" { text } else { format!("Invented\n1 2{}", &text[12..]) })
    };
    for files in
        [listed_files(), listed_files().into_iter().take(8).chain([("tun", SURVEY.into())]).map(all_alike).collect()]
    {
        assert_eq!(by_index("ln lw sw nm mo pf pm tun", files), (usual.clone(), vec![]));
    }
}

#[test]
fn an_index_may_have_prose_and_name_landings_that_are_lost() {
    let mut files = listed_files();
    files.push(("index", "Invented\n1\nlost.dat\nln\nThe weights follow\nlw\nsw\nnm\nmo\npf\npm\n".to_owned()));
    let (stock, warnings) = load(json!({ "index": "index" }), &files).unwrap();
    assert_eq!(stock, by_index("* ln lw sw nm mo pf pm", listed_files()).0);
    assert_eq!(names(&warnings), ["ignored_values", "unused_file"]);
}

#[test]
fn a_sam_folder_starts_at_the_youngest_age_of_its_survey_and_biology() {
    let files = [
        ("COD_cn.dat", file(2, 1, "1\n10 20\n30 20")),
        ("COD_cw.dat", file(2, 1, "2\n1 2")),
        ("COD_sw.dat", file(2, 0, "2\n0.1 0.5 1.5")),
        ("COD_nm.dat", file(2, 0, "2\n0.8 0.4 0.2")),
        ("COD_survey.dat", SURVEY.to_owned()),
    ];
    let (stock, warnings) = load(json!({ "folder": "data" }), &files).unwrap();
    assert_eq!(
        (stock.ages(), stock.caught_ages(), names(&warnings)),
        (Span::new(0, 2), Span::new(1, 2), vec!["uncaught_ages"])
    );
    assert_eq!((stock.catch_numbers[(2001, 0)], stock.sum_of_products(2001)), (0.0, 50.0));
    assert_eq!(
        (stock.natural_mortality[(2003, 0)], stock.f_before_spawning[(2003, 0)]),
        (0.8, 0.0),
        "to the survey's last year"
    );
    assert_eq!(load(json!({ "folder": "data", "ages": [1, 2] }), &files).unwrap().0.ages(), Span::new(1, 2));
}

#[test]
fn catch_fleets_add_up_to_the_catch() {
    let files = [
        ("cn_00001.dat", "year,1,2,3\n2001,10,20,5\n2002,30,20,5"),
        ("cw_00001.dat", "year,1,2,3\n2001,1,2,4\n2002,1,2,4"),
        ("cn_00002.dat", "year,2,3\n2002,5,15"),
        ("cw_00002.dat", "year,2,3\n2002,7,8"),
    ];
    let (stock, warnings) = load(json!({ "folder": "data", "natural_mortality": 0.2 }), &files).unwrap();
    assert_eq!(
        [(2001, 3), (2002, 3)].map(|cell| (stock.catch_numbers[cell], stock.catch_weights[cell])),
        [(5.0, 4.0), (20.0, 7.0)]
    );
    assert_eq!((stock.catch_fleets[1].numbers.years(), warnings), (2002.into(), vec![]));
    let fleets = json!([{ "name": "Nets", "catch_numbers": "cn_00002.dat", "catch_weights": "cw_00002.dat" }, { "name": "Trawl", "catch_numbers": "cn_00001.dat" }]);
    let (stock, _) =
        load(json!({ "catch_fleets": fleets, "natural_mortality": 0.2, "plus_group": 2 }), &files).unwrap();
    let nets = &stock.catch_fleets[0];
    assert_eq!((nets.numbers[(2002, 2)], nets.weights[(2002, 2)], stock.catch_numbers[(2002, 2)]), (20.0, 7.75, 45.0));
}

#[test]
fn an_flstock_gives_its_parts_its_range_and_its_indices() {
    let (stock, warnings) =
        load(json!({ "flr": "cod.RData" }), &[("cod.RData", crate::formats::flr::tests::workspace())]).unwrap();
    assert_eq!((stock.years(), stock.plus_group, stock.fbar_ages), (Span::new(2001, 2002), true, 2.into()));
    assert_eq!(
        (stock.catch_numbers[(2001, 1)], stock.catch_weights[(2001, 1)], stock.landings[2001]),
        (20.0, 0.6, 52.0)
    );
    assert_eq!(
        (stock.stock_weights[(2003, 1)], stock.surveys()[0].name(), names(&warnings)),
        (1.5, "Acoustic", vec!["flr_units"])
    );
}

#[test]
fn the_reported_catch_of_a_data_frame_includes_the_discards() {
    let frame = "slot,age,year,data\ncatch.n,1,2001,5\nlandings,all,2001,270\ndiscards,all,2001,30\ncatch,all,2001,";
    for (catch, expected) in [("301", 301.0), ("NA", 300.0)] {
        let keys = json!({ "catch_numbers": "stock.csv", "landings": "stock.csv", "natural_mortality": 0.2 });
        assert_eq!(load(keys, &[("stock.csv", frame.to_owned() + catch)]).unwrap().0.landings[2001], expected);
    }
}

fn edited(mut keys: Value) -> Result<(Stock, Vec<Warning>)> {
    let base = json!({ "landings": "ca", "catch_numbers": "ln", "catch_weights": "lw", "stock_weights": "sw", "natural_mortality": 0.2, "tuning": "tun" });
    keys.as_object_mut().unwrap().extend(base.as_object().unwrap().clone());
    load(keys, &listed_files())
}

#[test]
fn a_year_or_a_cell_of_a_fleet_is_left_out_and_named() {
    let edits = json!([{ "fleet": "Trawl", "years": [2001, 2001], "reason": "a new net" }, { "fleet": "Trawl", "years": [2003, 2003], "ages": [1, 1] }]);
    let (stock, warnings) = edited(json!({ "leave_out": edits })).unwrap();
    assert_eq!(stock.fleets[0].catch.cells().collect::<Vec<_>>(), [(2002, 0, 8.0), (2002, 1, 4.0), (2003, 0, 7.0)]);
    assert_eq!(warnings[0].text, "Trawl is left out in 2001 (2 values): a new net");
    let error = edited(json!({ "leave_out": [{ "fleet": "Trawl", "years": [1999, 1999] }] })).unwrap_err();
    assert!(error.to_string().contains("1999 is outside the years of Trawl, 2001 to 2003"), "{error}");
}

#[test]
fn corrected_weights_give_the_reported_catch() {
    for (which, stock_weight) in [("catch_weights", 0.5), ("all_weights", 0.53)] {
        let (stock, warnings) = edited(json!({ "correct_by_sop": which })).unwrap();
        assert_eq!((stock.catch_weights[(2001, 1)], stock.stock_weights[(2001, 1)]), (1.06, stock_weight));
        assert!(
            (stock.sum_of_products(2002) - 72.0).abs() < 1e-12 && warnings[0].text.ends_with("from 1.029 to 1.060")
        );
    }
}

#[test]
fn a_gap_in_a_plus_group_is_named_at_its_own_age() {
    let keys = json!({ "catch_numbers": "cn.csv", "natural_mortality": 0.2, "plus_group": 2 });
    let (stock, _) = load(keys, &[("cn.csv", "year,1,2,3\n2001,1,2,NA\n2002,4,5,6")]).unwrap();
    assert_eq!(stock.screening()[0].text, "catch numbers are missing in 2001 (age 3)");
}

#[test]
fn a_stated_code_page_decides_the_names() {
    let files = [("cn.csv", &b"year,1\n2001,5"[..]), ("tun.csv", b"fleet,year,1,timing\nMo\xf8e,2001,5,0")];
    for (page, name) in [(Value::Null, "Moøe"), (json!("windows-1250"), "Moře")] {
        let keys =
            json!({ "catch_numbers": "cn.csv", "natural_mortality": 0.2, "tuning": "tun.csv", "encoding": page });
        assert_eq!(load(keys, &files).unwrap().0.fleets[0].name, name);
    }
}
