use proptest::prelude::*;

use super::{assert_refused, contents, data, request, seeded};
use crate::formats::tables::{Content, DecimalMark, Request};

#[test]
fn every_layout_gives_the_same_table() {
    for text in [
        "year,1,2,3+\n2001,1.5,2,3\n2002,4,,6",
        "Catch, in thousands;;;\n\nYEAR;Age 1;Age 2;+gp\n2001;1,5;2;3\n;;;\n2002;4;NA;6\n",
        "Years,2001,2002\nAges,1,3\n,Age,,\nYear,1,2,3+\n2001,1.5,2,3\n2002,4,-1,6",
        "Year,Age,,\n,1,2,3+\n2001,1.5,2,3\n2002,4,-,6",
        "Age,1,2,3+,Total\n2002,4,,6,10\n2001,1.5,2,3,6.5\nMean,2,2,4,8",
        "3+,2,1,year\n3,2,1.5,2001\n6,,4,2002",
        "\"\",\"year\",\"X1\",\"X2\",\"X3.\"\n\"1\",2001,1.5,2,3\n\"2\",2002,4,NA,6",
        "\"1\" \"2\" \"3+\"\n\"2001\" 1.5 2 3\n\"2002\" 4 NA 6",
        "age\t2001\t2002\n1\t1.5\t4\n2\t2\t\n3+\t3\t6",
        "YEAR,2001,2002\nAGE\n1,1.5,4\n2,2,NA\n+gp,3,6",
        "age,year,unit,iter,data\n1,2001,unique,1,1.5\n2,2001,unique,1,2\n3+,2001,unique,1,3\n\
         1,2002,unique,1,4\n2,2002,unique,1,NA\n3+,2002,unique,1,6",
        "Year;Age;Weight (kg);Catch numbers\n2001;1;9;1,5\n2001;2;9;2\n2001;3+;9;3\n2002;1;9;4\n2002;2;9;\n2002;3+;9;6",
        "slot,age,year,data\nm,1,2001,9\ncatch.n,1,2001,1.5\ncatch.n,2,2001,2\ncatch.n,3+,2001,3\n\
         catch.n,1,2002,4\ncatch.n,2,2002,NA\ncatch.n,3+,2002,6",
    ] {
        for extension in ["csv", "txt"] {
            let file =
                Content::open(text.as_bytes(), Some(extension), &request()).and_then(|file| file.data(&request()));
            let file = file.unwrap_or_else(|error| panic!("{text}\n{error}"));
            assert_eq!(contents(&file), (2001, 1, vec![1.5, 2.0, 3.0, 4.0, -1.0, 6.0]), "{text}");
            assert!(file.has_plus_label, "{text}");
        }
    }
}

#[test]
fn a_table_may_have_only_years_or_only_ages() {
    for text in ["year,tonnes\n2001,2005\n2002,2006", "Year,2001,2002\nTotal catch,2005,2006"] {
        let file = data(text, &request()).unwrap();
        assert_eq!((contents(&file), file.varies_by_age()), ((2001, 0, vec![2005.0, 2006.0]), false), "{text}");
    }
    for text in ["age,mature\n1,0\n2,1\n3,1\n4,", "Age,1,2,3,4\nMature,0,1,1,", "1,2,3,4+\n0,1,1,NA"] {
        let file = data(text, &request()).unwrap();
        assert_eq!((contents(&file), file.varies_by_year()), ((0, 1, vec![0.0, 1.0, 1.0, -1.0]), false), "{text}");
    }
}

#[test]
fn the_pipeline_settles_what_the_file_leaves_open() {
    let text = "year;landed;discarded\n2001;1.500;2.250";
    assert_refused(data(text, &request()), "expected one column of values, found `landed`, `discarded`");
    let mut request = Request { column: Some("Discarded".into()), ..request() };
    assert_refused(data(text, &request), "line 2: the mark in `2.250` could be");
    request.options.decimal_mark = Some(DecimalMark::Comma);
    assert_eq!(data(text, &request).unwrap().value(2001, 0), 2250.0);
}

#[test]
fn says_what_it_leaves_out() {
    let file = data("year,1,2,SOP\nyear,thousands,thousands,t\n2001,1,2,3\nTotal,1,2,3", &request()).unwrap();
    assert_eq!(
        file.warnings.iter().map(|warning| &warning.text).collect::<Vec<_>>(),
        [
            "left out as units, totals or notes: line 2 (`year`), line 4 (`Total`)",
            "the numbers under `SOP` are not used"
        ]
    );
}

#[test]
fn names_the_line_and_the_cause() {
    for (text, expected) in [
        ("year,1,2\n2001,1,2\n2002,1O,2", "line 3: expected a number under `1`, found `1O`"),
        ("year,1,2\n2OO1,1,2\n2002,1,2", "line 2: expected a year under `year`, found `2OO1`"),
        ("year,1,2\n2001,1,2\n2002,1", "line 3: expected 3 fields, as in the header on line 1, found 2"),
        ("year,1,2\n2001,1,2\n2002,1,2,5", "line 3: expected 3 fields, as in the header on line 1, found 4"),
        ("year,1,2\n2001,1,2\n2003,1,2", "line 3: expected every year from 2001 to 2003, found none for 2002"),
        ("year,1,2\n2001,1,2\n2001,1,2", "line 3: expected one value for 2001 at age 1, found another on line 2"),
        ("year,1,2,2\n2001,1,2,3", "line 1: expected one column for 2001 at age 2, found two"),
        ("year,1,2,4\n2001,1,2,3", "line 1: expected every age from 1 to 4, found none for 3"),
        ("year,1,2,3O\n2001,1,2,3", "line 1: expected an age at the head of column 4, found `3O`"),
        ("year,l,2,3\n2001,1,2,3", "line 1: expected an age at the head of column 2, found `l`"),
        ("year,age,n\n2OO1,1,2\n2001,2,5", "line 2: expected a year under `year`"),
        ("year,1,2,\n2001,1,2,3", "line 2: expected 3 fields"),
        ("year,1,2+,3\n2001,1,2,3", "line 1: expected the plus group 2+ to be the oldest age"),
        ("year,age,n\n2001,1,5\n2001,2,5\n2002,1,5", "found none for 2002 at age 2"),
        ("year,age,n\n2001,1,5\n2001,,5", "line 3: expected an age under `age`, found an empty cell"),
        ("year,age,n\n2001,1,#DIV/0!", "line 2: expected a number under `n`, found `#DIV/0!`"),
        ("year,age,n\n2001,1,1e31", "within the limit of 1e30"),
        ("year,age,n\n2001,1,5\n1001,1,5", "line 3: the years 1001 to 2001 are past the limit of 500 years"),
        ("year,age,n\n2001,1,5\n2001,999,5", "line 3: the ages 1 to 999 are past the limit of 100 ages"),
        (&",".repeat(40_000), "line 1: the line is past the limit of 1000 columns"),
        ("2001,1.5,2\n2002,4,5", "expected a header that names the years and ages"),
        (&format!("year,1\n2001{}", ",1".repeat(1000)), "line 2: column 1001 is past the limit of 1000 columns"),
    ] {
        assert_refused(data(text, &request()), expected);
    }
}

/// The rows of a table, as years by ages, ages by years or one value to a row.
fn laid_out(values: &[Vec<String>], layout: u8) -> Vec<Vec<String>> {
    let (years, ages) = (0..values.len(), 0..values[0].len());
    let (year, age) = (|y: usize| (1990 + y).to_string(), |a: usize| a.to_string());
    let row = |label: String, cells: Vec<String>| [vec![label], cells].concat();
    match layout {
        0 => [row("Year".into(), ages.map(age).collect())]
            .into_iter()
            .chain(years.map(|y| row(year(y), values[y].clone())))
            .collect(),
        1 => [row("Age".into(), years.map(year).collect())]
            .into_iter()
            .chain(ages.map(|a| row(age(a), values.iter().map(|row| row[a].clone()).collect())))
            .collect(),
        _ => [["age", "year", "data"].map(String::from).to_vec()]
            .into_iter()
            .chain(years.flat_map(|y| ages.clone().map(move |a| vec![age(a), year(y), values[y][a].clone()])))
            .collect(),
    }
}

fn tables() -> impl Strategy<Value = Vec<Vec<f64>>> {
    // Small whole numbers and years are the values most easily taken for labels.
    let value = prop_oneof![Just(-1.0), (0..9).prop_map(f64::from), (1988..1999).prop_map(f64::from), 0.0..1e7];
    (1..6_usize).prop_flat_map(move |ages| prop::collection::vec(prop::collection::vec(value.clone(), ages), 1..6))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_table_reads_back_equal_however_it_is_saved(
        values in tables(),
        layout in 0..3_u8,
        (delimiter, mark) in prop::sample::select(vec![(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ",")]),
        end in prop::sample::select(vec!["\n", "\r\n", "\r", "\n\n"]),
        title in prop::sample::select(vec!["", "Torsk på Færøbanken, 2018\n"]),
        is_utf16: bool,
    ) {
        let shown = |&value: &f64| if value < 0.0 { String::new() } else { value.to_string().replace('.', mark) };
        let cells: Vec<Vec<String>> = values.iter().map(|row| row.iter().map(shown).collect()).collect();
        let lines: Vec<String> = laid_out(&cells, layout).iter().map(|row| row.join(delimiter)).collect();
        let text = format!("\u{feff}{title}{}", lines.join(end));
        let bytes = if is_utf16 { text.encode_utf16().flat_map(u16::to_le_bytes).collect() } else { text.into_bytes() };
        prop_assert_eq!(data(bytes, &request()).map(|file| contents(&file)), Ok((1990, 0, values.concat())));
    }
}

#[test]
fn a_quantity_that_flr_gives_the_age_all_has_no_ages() {
    let file = data("age,year,unit,data\nall,2001,unique,7\nall,2002,unique,8", &request()).unwrap();
    assert!(!file.varies_by_age());
    assert_eq!(contents(&file), (2001, 0, vec![7.0, 8.0]));
}

#[test]
fn the_rows_under_a_table_of_vpa_3_1_and_a_source_are_left_out() {
    let text = "YEAR,2001,2002\nAGE\n1,1,3\n+gp,2,4\nTOTALNUM,3,7\nTONSLAND,9,9\nSOPCOF %,99,98\nSource: ICES,2018,";
    let file = data(text, &request()).unwrap();
    assert_eq!(contents(&file), (2001, 1, vec![1.0, 2.0, 3.0, 4.0]));
    assert!(file.warnings[0].text.contains("line 6 (`TONSLAND`)"));
}

#[test]
fn an_oldest_age_with_an_unknown_label_is_not_dropped() {
    for label in ["3 years or more", "oldest ages +"] {
        assert_refused(data(format!("year,1,2,{label}\n2001,5,6,7"), &request()), "an age at the head of column 4");
    }
}

#[test]
fn reads_what_r_and_other_languages_write() {
    for text in [
        "\"year\" \"X1\" \"X2\"\n\"1\" 2001 5 6\n\"2\" 2002 7 8",
        "\"age\" \"X2001\" \"X2002\"\n\"1\" 1 5 7\n\"2\" 2 6 8",
        "\"year\"\t\"age\"\t\"data\"\n\"1\"\t2001\t1\t5\n\"2\"\t2001\t2\t6\n\"7\"\t2002\t1\t7\n\"8\"\t2002\t2\t8",
        "year,name,value\n2001,X1,5\n2001,X2,6\n2002,X1,7\n2002,X2,8",
        "Cod\nyear,name,value\n,,thousands\n2001,1,5\n2001,2,6\n2002,1,7\n2002,2,8\nTotal,,26",
        "age,key,value\n1,2001,5\n2,2001,6\n1,2002,7\n2,2002,8",
        ",Var1,Var2,Freq\n1,2001,1,5\n2,2001,2,6\n3,2002,1,7\n4,2002,2,8",
        "year,age,name,value\n2001,1,catch.n,5\n2001,1,m,1\n2001,2,catch.n,6\n2002,1,catch.n,7\n2002,2,catch.n,8",
        "Год;Возраст;Улов\n2001;1;5\n2001;2;6\n2002;1;7\n2002;2;8",
        "Годы;1 год;2 и старше;Всего\n2001 г.;5;6;11\n2002 г.;7;8;15\nСреднее;6;7;13",
        "year,1,>1\n2001,5,6\n2002 (prelim.),7,8",
        "year,1,>2\n2001,5,6\n2002,7,8",
        "age,2001,2002p\n1,5,7\n2p,6,8",
    ] {
        let file = data(text, &request()).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(contents(&file), (2001, 1, vec![5.0, 6.0, 7.0, 8.0]), "{text}");
    }
    assert_refused(data("year,1,2\n2001,5,6,7\n2002,2001,8,9", &request()), "expected 3 fields");
    assert!(!data("year,0+,1+,2+\n2001,5,6,7", &request()).unwrap().has_plus_label);
}

#[test]
fn warns_of_a_mark_that_may_part_thousands() {
    for (text, is_doubted) in [
        ("year,1,2\n2001,1.212,755\n2002,640,88", true),
        ("year;1;2\n2001;1,212;755\n2002;640;88", true),
        ("year,1,2\n2001,1.212,755\n2002,640,8.5", false),
        ("year,1,2\n2001,1.212,755\n2002,6400,88", false),
        ("year,11,12\n2001,1.212,2\n2002,1.640,0", false),
        ("year,age,value\n2001,11,1.212\n2001,12,1.640", false),
    ] {
        let warnings = data(text, &request()).unwrap().warnings;
        assert_eq!(warnings.iter().any(|warning| warning.name == "thousands_mark"), is_doubted, "{text}");
    }
}
