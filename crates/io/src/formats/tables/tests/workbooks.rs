use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};

use super::{assert_refused, contents, data, request, tuning, workbook};
use crate::formats::tables::Request;

const CATCH: &str = "\n,Catch numbers\n,Year,1,2+\n,2001,0.1,2\n\n,2002,4,";
const OTHER: &str = "year,1,2\n2001,9,9";

fn sheet(name: &str) -> Request<'static> {
    let mut request = request();
    request.options.sheet = Some(name.to_owned());
    request
}

#[test]
fn the_sheet_is_the_one_asked_for_or_named_as_the_key_or_alone_with_a_table() {
    for (sheets, request) in [
        (&[("Notes", "Compiled in,2018\nby year"), ("Sheet2", CATCH), ("Empty", "")][..], request()),
        (&[("Weights", OTHER), ("Catch numbers", CATCH)], request()),
        (&[("Catch numbers", OTHER), ("Revised", CATCH)], sheet("revised")),
        (&[("Lowestoft", "\n,Cod\n,1,2\n,2001,2002\n,1,2\n,1\n,0.1,2\n,4,NA")], request()),
    ] {
        assert_eq!(contents(&data(workbook(sheets), &request).unwrap()), (2001, 1, vec![0.1, 2.0, 4.0, -1.0]));
    }
}

#[test]
fn names_the_sheet_the_row_and_the_cause() {
    let two = workbook(&[("Old", OTHER), ("New", &CATCH.replace(",4,", ",4O,"))]);
    assert_refused(data(&two, &request()), "expected one sheet with a table, found `Old`, `New`");
    assert_refused(data(&two, &sheet("Neww")), "did you mean `New`?");
    assert_refused(data(&two, &sheet("New")), "line 6: in sheet `New`, expected a number under `1`, found `4O`");
    assert_refused(data(&two[..two.len() / 2], &request()), "cannot read it as a workbook");
    assert_refused(data(b"\xd0\xcf\x11\xe0\xa1\xb1", &request()), "it is damaged, or has a password");
    assert_refused(data(OTHER, &sheet("Old")), "this is no workbook");
}

/// A table whose one value is what `write` puts in B2.
fn with_cell(write: impl Fn(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["year", "1"]).unwrap().write(1, 0, 2001).unwrap();
    write(sheet);
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_formula_gives_its_stored_result_and_a_date_is_no_number() {
    let formula = with_cell(|sheet| _ = sheet.write(1, 1, Formula::new("=1+2").set_result("3")).unwrap());
    assert_eq!(data(formula, &request()).unwrap().value(2001, 1), 3.0);
    let (day, format) = (ExcelDateTime::from_ymd(2018, 5, 1).unwrap(), Format::new().set_num_format("d.m"));
    let date = with_cell(|sheet| _ = sheet.write_with_format(1, 1, &day, &format).unwrap());
    assert_refused(data(date, &request()), "found `a date or time`");
}

#[test]
fn a_far_corner_is_never_allocated() {
    let far_down = with_cell(|sheet| _ = sheet.write(1, 1, 5).unwrap().write(1_048_575, 0, "end").unwrap());
    assert_eq!(data(far_down, &request()).unwrap().value(2001, 1), 5.0);
    let far_across = with_cell(|sheet| _ = sheet.write(1_048_575, 16_383, 1).unwrap());
    assert_refused(data(far_across, &request()), "column 16384 is past the limit of 1000 columns");
}

#[test]
fn a_workbook_that_declares_a_huge_part_is_not_unpacked() {
    let mut bytes = workbook(&[("A", OTHER)]);
    let entry = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert_refused(data(bytes, &request()), "unpacks to more than the limit of 128 MB");
}

#[test]
fn a_formula_without_a_result_is_refused_unless_it_is_a_total() {
    // A script saves nothing for it, or 0.
    for result in ["", "0"] {
        let formula = || Formula::new("=1+2").set_result(result);
        assert_refused(
            data(with_cell(|sheet| _ = sheet.write(1, 1, formula()).unwrap()), &request()),
            "the formula in B2 has no saved result",
        );
        let total = with_cell(|sheet| {
            _ = sheet.write(1, 1, 5).unwrap().write(0, 2, "Total").unwrap().write(1, 2, formula()).unwrap()
        });
        assert_eq!(data(total, &request()).unwrap().value(2001, 1), 5.0);
    }
}

/// An invented survey whose effort of 2 is merged over both years. The two files beside this one hold the same.
fn merged(column: u16) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["year", "effort", "1", "2+"]).unwrap();
    sheet.merge_range(1, column, 2, column, "", &Format::new()).unwrap();
    for (row, values) in [(1, [2001, 2, 10, 20]), (2, [2002, 2, 6, 8])] {
        for (at, value) in (0..).zip(values).filter(|&(at, _)| (row, at) != (2, column)) {
            sheet.write(row, at, value).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_merged_effort_holds_for_each_of_its_years_in_every_format() {
    for bytes in [&merged(1)[..], include_bytes!("survey.xls"), include_bytes!("survey.ods")] {
        let fleet = tuning(bytes).unwrap().fleets.remove(0);
        assert_eq!(
            [fleet.cpue(2001, 1), fleet.cpue(2002, 1), fleet.group_cpue(2001)],
            [Some(5.0), Some(3.0), Some(10.0)]
        );
    }
    assert_refused(tuning(merged(2)), "line 3: in sheet `Sheet1`, the cell under `1` is merged with another");
}
