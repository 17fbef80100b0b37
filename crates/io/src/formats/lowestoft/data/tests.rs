use super::*;

fn parse(body: &str) -> Result<DataFile> {
    DataFile::parse(&format!("title\n1 2\n2001 2002\n1 3\n{body}"))
}

#[test]
fn reads_every_layout() {
    for (body, expected) in
        [("1\n1 2 3\n4,5,6,2002", 5.0), ("2\n1\t.10\t3", 0.1), ("3\n7", 7.0), ("5\n8\n\n9 # a", 9.0)]
    {
        assert_eq!(parse(body).unwrap().value(2002, 2), expected, "{body}");
    }
    assert!(matches!(parse("4").unwrap().layout, Layout::SameAsCatchWeights));
}

#[test]
fn a_comma_is_a_decimal_mark_where_something_else_parts_the_values() {
    for body in [
        "2\n0,2 1,5 3",
        "2\n0,2\t1,5\t3\t\t",
        "2;;\n1 000,2;1,5;3;",
        "2\n1\u{a0}000,2\t1,5\t3",
        "2\n1,000.2 1.5 3",
        "2\n\"1\",\"1.5\",\"3\"",
        "2\n1,1.5, 3",
        "2\n\"1,000.2\",1.5,3",
        "2\n7,\"1,5\",\"0,3\"",
        "3\n1,5",
        "5\n7\n1,5",
        "5\n7,2001\n1.5,2002",
        "5\n7,25 2001\n1,5 2002",
    ] {
        let file = parse(body).unwrap();
        assert_eq!((file.value(2002, 2), file.warnings), (1.5, vec![]), "{body}");
    }
    assert_eq!(parse("5\n7,2001\n8,2002").unwrap().value(2002, 1), 8.0);
}

#[test]
fn a_comma_parts_values_whatever_spaces_surround_it() {
    for separator in [",", ", ", " ,", " , ", ",\t", "\t,"] {
        for (header, tail) in [("2001 2002", ""), ("2001 2002", ","), ("2001,2002", " 91")] {
            let rows = [["0", "0", "0.5", "1"], ["100", "200", "300", "400"]].map(|row| row.join(separator) + tail);
            let text = format!("title\n1 2\n{header}\n1 4\n1\n{}", rows.join("\n"));
            let Layout::Table(values) = DataFile::parse(&text).unwrap().layout else { panic!("{text}") };
            assert_eq!(values, [[0.0, 0.0, 0.5, 1.0], [100.0, 200.0, 300.0, 400.0]], "{text}");
        }
    }
}

#[test]
fn a_file_without_values_by_age_may_state_any_ages() {
    for ages in ["-1 -1", "1 0", "0 999"] {
        let file = |body: &str| DataFile::parse(&format!("title\n1 1\n2001 2002\n{ages}\n{body}"));
        assert_eq!(file("5\n7\n8").unwrap().value(2002, 3), 8.0);
        assert!(file("2\n7").unwrap_err().to_string().contains("line 4"));
    }
}

#[test]
fn says_what_it_ignores() {
    for (body, expected) in [
        ("1\n1 2 3\n4 5 6 7", "values past the 3 that the header calls for are ignored on line 7"),
        ("1\n1 2 3 2002\n4 5 6 2003", "line 6 is labelled 2002, but by the header it is the row for 2001"),
        ("2\n1 2 3\n4 5 6", "line 7 (`4 5 6`) and what follows are ignored"),
    ] {
        let warnings = parse(body).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].text.contains(expected), "{warnings:?}");
    }
}

#[test]
fn the_title_may_be_blank_or_follow_a_comment() {
    for title in ["", "# cod", "\n# 2018\nCod", "2018 cod", "# note\n2018 cod"] {
        let text = format!("{title}\n1 5\n2001 2002\n1 3\n3\n0.2");
        assert!(DataFile::recognises(&text));
        assert_eq!(DataFile::parse(&text).unwrap().value(2001, 1), 0.2);
    }
}

#[test]
fn na_and_negative_values_are_missing() {
    let file = parse("2\nNA -1 0").unwrap();
    assert!(file.value(2001, 1).is_nan() && file.value(2001, 2).is_nan());
    assert_eq!(file.value(2001, 3), 0.0);
}

#[test]
fn names_the_line_and_the_cause() {
    for (body, expected) in [
        ("1\n1 2 3\n4 1O5 6", "line 7: expected a number as value 2 of the row for 2002, found `1O5`"),
        ("1\n1 2\n4 5 6", "line 6: expected 3 values for the row for 2001, found 2"),
        ("1\n1 2 3", "promises 2 years, 2001 to 2002, but the file ends after 1 rows"),
        ("1\n1,,3,4\n4,5,6", "line 6: value 2 of the row for 2001 is empty"),
        ("1\n1 2 3 2001\n4 5 2002", "line 7: expected 3 values before the label 2002, found 2"),
        ("2\n1,234 345 6", "the mark in `1,234` could be"),
        ("2\n0,2 0,3", "expected 3 values for the row of ages, found 2"),
        ("2\n1;;3;4", "value 2 of the row of ages is empty"),
        ("1\n1 4\n2 5\n3 6", "line 6: the body is transposed: expected 2 rows of 3 values"),
        ("1\n2001 1 2 3\n2002 4 5 6", "line 6: expected a value at the start of each row, found the row's year"),
        ("3\n1e31", "within the limit of 1e30"),
        ("6", "identifier from 1 to 5, found 6"),
    ] {
        let message = parse(body).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn reads_rows_as_fortran_does() {
    for body in ["1\n1 2\n3\n4\n0.5 6 2002", "1\n3*1\n4 2*0.5", "2\n1\n0,5 3", "2\n3*0.5", "1\n1 2 3\n4 0.5\n6"] {
        let file = parse(body).unwrap();
        assert_eq!((file.value(2002, 2), file.warnings), (0.5, vec![]), "{body}");
    }
    assert_eq!(parse("1\n1 2\n3\nNA 5\n6").unwrap().gaps[0].1.0, 8);
}

#[test]
fn the_line_with_the_sex_code_may_be_absent() {
    let text = "Catch\n2001 2002\n1 2\n1\n5 6\n7 8";
    assert!(DataFile::recognises(text));
    assert_eq!(DataFile::parse(text).unwrap().value(2002, 1), 7.0);
}
