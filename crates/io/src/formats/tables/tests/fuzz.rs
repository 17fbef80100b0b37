//! No bytes make a reader panic, and what a reader accepts is whole.

use std::io::{Cursor, Read, Write};

use proptest::prelude::*;
use zip::write::SimpleFileOptions;

use super::{contents, request, seeded, workbook};
use crate::formats::lowestoft::Index;
use crate::formats::mutate::mutations;
use crate::formats::tables::workbook::Choice;
use crate::formats::tables::{Content, PlainTable, ReadOptions, ods};
use crate::formats::text::decode;

fn read_as_data(bytes: &[u8], extension: &str) {
    if let Ok(file) = Content::open(bytes, Some(extension), &request()).and_then(|file| file.data(&request())) {
        assert!(contents(&file).2.iter().all(|&value| value == -1.0 || (0.0..=1e30).contains(&value)));
    }
}

fn read_as_tuning(bytes: &[u8], extension: &str) {
    if let Ok(tuning) = Content::open(bytes, Some(extension), &request()).and_then(|file| file.tuning(&request(), "A"))
    {
        assert!(tuning.names().next().is_some());
        for fleet in tuning.fleets {
            assert_eq!(fleet.effort.years(), fleet.catch.years());
            assert!(fleet.catch.cells().all(|(.., catch)| catch > 0.0 && catch.is_finite()));
        }
    }
}

#[test]
fn fuzz_lowestoft_files() {
    for sample in [
        "cod\n1 2\n2001 2002\n1 3\n1\n1 2.5 3 2001\n4,5,NA\n",
        "cod;\n1;1\n2001;2002\n1;3\n5\n1,5\n2,5;\n",
        "cod\n2001 2002\n1 3\n1\n2*1.5\n3\n4 5\n6\n",
    ] {
        mutations(sample.as_bytes()).for_each(|bytes| read_as_data(&bytes, "dat"));
    }
    let fleets = b"cod\n102\nTrawl\n2001 2002\n1 1 0 1\n1 2\n2 10 4\n4 0 6\nEggs\n2001 2001\n1 1\n-1 -1\n1 3\n";
    mutations(fleets).for_each(|bytes| read_as_tuning(&bytes, "dat"));
    for bytes in mutations(b"cod\n1\nA:\\LA.DAT\n****\n\"cw.dat\" # kg\n") {
        let places = Index::parse(&decode(&bytes)).map(|index| index.places).unwrap_or_default();
        assert!(places.iter().flatten().all(|entry| entry.line > 1));
    }
}

#[test]
fn fuzz_tables_of_one_quantity() {
    for sample in [
        "Cod\nyear,1,+gp\n2001,1.5,2\n2002,4,\n",
        "age;2001\n1;1,5\n2+;2\n",
        "1 2\n5 6\n",
        "year name value\n1 2001p X1 5\n2 2001p >1 6\n",
    ] {
        mutations(sample.as_bytes()).for_each(|bytes| read_as_data(&bytes, "csv"));
    }
}

#[test]
fn fuzz_tables_of_fleets() {
    for sample in ["fleet,year,age,n,effort,timing\nA,2001,1,5,2,0\nB,2001,-1,5,1,1\n", "age,2001\neffort,2\n1,5\n"] {
        mutations(sample.as_bytes()).for_each(|bytes| read_as_tuning(&bytes, "csv"));
    }
}

/// The archive's checksums would stop damaged bytes at the door, so the sheet is damaged and packed again.
#[test]
fn fuzz_the_sheet_of_a_workbook() {
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook(&[("A", "year,1,2+\n2001,1.5,2")]))).unwrap();
    let mut parts = [
        "_rels/.rels",
        "xl/workbook.xml",
        "xl/_rels/workbook.xml.rels",
        "xl/sharedStrings.xml",
        "xl/worksheets/sheet1.xml",
    ]
    .map(|name| (name, Vec::new()));
    for (name, bytes) in &mut parts {
        archive.by_name(name).unwrap().read_to_end(bytes).unwrap();
    }
    let sheet = std::mem::take(&mut parts[4].1);
    for damaged in mutations(&sheet) {
        parts[4].1 = damaged;
        let mut packed = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in &parts {
            packed
                .start_file(*name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))
                .unwrap();
            packed.write_all(bytes).unwrap();
        }
        read_as_data(&packed.finish().unwrap().into_inner(), "xlsx");
    }
}

#[test]
fn fuzz_an_xls_workbook() {
    mutations(include_bytes!("survey.xls")).for_each(|bytes| read_as_tuning(&bytes, "xls"));
}

#[test]
fn fuzz_the_content_of_an_ods_workbook() {
    let mut archive = zip::ZipArchive::new(Cursor::new(include_bytes!("survey.ods"))).unwrap();
    let content = std::io::read_to_string(archive.by_name("content.xml").unwrap()).unwrap();
    let table = &content[content.find("<table:table ").unwrap()..content.find("</office:spreadsheet").unwrap()];
    for damaged in mutations(table.as_bytes()) {
        for grid in ods::read(&decode(&damaged), Choice { asked: None, names: &[] }).unwrap_or_default() {
            assert!(grid.rows.is_sorted_by_key(|row| row.line));
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn fuzz_with_any_bytes(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        read_as_data(&bytes, "csv");
        read_as_tuning(&bytes, "dat");
        prop_assert!(PlainTable::read(&bytes, &["year"], &ReadOptions::default()).is_err());
    }
}
