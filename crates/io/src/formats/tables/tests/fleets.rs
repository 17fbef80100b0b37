use super::{assert_refused, tuning, workbook};
use crate::formats::lowestoft::Tuning;
use crate::stock::{BiomassKind, Timing};

const LOWESTOFT: &str = "title\n103\nTrawl\n2001 2002\n1 1 0 1\n1 2\n2 10 4\n4 0 6\n\
                         Spring\n2002 2002\n1 1 0.25 0.5\n2 3\n1 7 8\nEggs\n2001 2002\n1 1 0 0\n-1 -1\n1 3\n1 5\n";

#[test]
fn every_layout_gives_the_fleets_of_the_lowestoft_file() {
    let expected = Tuning::parse(LOWESTOFT, Default::default()).unwrap();
    let long = "fleet,year,age,catch,effort,start,end\nTrawl,2001,1,10,2,0,1\nTrawl,2001,2,4,2,0,1\nTrawl,2002,1,0,4,0,1\nTrawl,2002,2,6,4,0,1\n\
                Spring,2002,2,7,1,0.25,0.5\nSpring,2002,3,8,1,,\nEggs,2001,-1,3,1,0,0\nEggs,2002,-1,5,1,0,0";
    let across = "Survey,Age,Alpha,Beta,2001,2002\nTrawl,Effort,0,1,2,4\n,1,,,10,0\n,2,,,4,6\n\
                  Spring,2,0.25,0.5,,7\n,3,,,,8\nEggs,SSB,0,0,3,5";
    let cells = LOWESTOFT.replace(' ', ",");
    for bytes in
        [long.into(), across.into(), workbook(&[("A", long)]), workbook(&[("A", across)]), workbook(&[("A", &cells)])]
    {
        let found = tuning(bytes).unwrap();
        assert_eq!((&found.fleets, &found.biomass_indices), (&expected.fleets, &expected.biomass_indices));
        assert!(found.warnings.is_empty() && found.untimed.is_empty(), "{:?}", found.warnings);
    }
    let down = "fleet;year;Fishing effort, days;start;end;1;2;3\nTrawl;2001;2;0;1;10;4;\nTrawl;2002;4;0;1;0;6;\nSpring;2002;1;0,25;0,5;;7;8";
    assert_eq!(tuning(down).unwrap().fleets, expected.fleets);
}

#[test]
fn a_table_of_one_fleet_needs_no_name_effort_or_timing() {
    let found = tuning("year,1,2\n2001,5,6\n2003,7,8").unwrap();
    let fleet = &found.fleets[0];
    assert_eq!(
        (fleet.name.as_str(), fleet.timing, &found.untimed[..]),
        ("Spring", Timing::ALL_YEAR, &["Spring".into()][..])
    );
    assert_eq!([fleet.cpue(2001, 2), fleet.cpue(2002, 2), fleet.cpue(2003, 1)], [Some(6.0), None, Some(7.0)]);
}

#[test]
fn a_series_without_ages_is_a_biomass_index() {
    for (text, kind) in [("year,index\n2001,5", BiomassKind::Ssb), ("year,age,index\n2001,TSB,5", BiomassKind::Total)] {
        let index = &tuning(text).unwrap().biomass_indices[0];
        assert_eq!((index.kind, index.values[2001]), (kind, 5.0));
    }
}

#[test]
fn a_catch_rate_is_not_divided_by_effort_again() {
    let found = tuning("year,age,cpue,effort\n2001,1,5,10").unwrap();
    assert_eq!(found.fleets[0].cpue(2001, 1), Some(5.0));
    assert!(found.warnings[0].text.contains("`cpue` is not divided by the effort"));
}

#[test]
fn names_the_fleet_the_line_and_the_cause() {
    let many: String = (0..101).map(|fleet| format!("\nF{fleet},2001,1,5")).collect();
    for (text, expected) in [
        (
            "year,age,catch,effort\n2001,1,5,2\n2001,2,5,3",
            "line 3: fleet Spring: expected one effort in 2001, found 2 and 3",
        ),
        (
            "year,1,start,end\n2001,5,0,1\n2002,5,0,0.5",
            "line 3: fleet Spring: expected the timing 0 to 1, as on line 2",
        ),
        ("year,1,start,end\n2001,5,3,4", "0 ≤ alpha ≤ beta ≤ 1, found 3 and 4"),
        ("year,1,start\n2001,5,0", "both the `start` and the `end`"),
        ("fleet,year,age,cpue\nA,2001,1,5\nA,2001,1,6", "line 3: fleet A: expected one value for 2001 at age 1"),
        ("fleet,year,age,cpue\nA,2001,1,5\nA,2002,,6", "line 3: fleet A: expected an age under `age`"),
        ("fleet,year,age,cpue\n,2001,1,5", "line 2: expected a fleet's name"),
        ("age,cpue\n1,5", "expected the years of the tuning data"),
        (&format!("fleet,year,age,cpue{many}"), "line 102: the table is past the limit of 100 fleets"),
    ] {
        assert_refused(tuning(text), expected);
    }
}

#[test]
fn an_age_with_a_plus_stays_a_group_and_a_zero_stays_known() {
    let fleets = tuning("fleet,year,1,2,3+\nA,2001,0,5,7\nB,2001,4,6,").unwrap().fleets;
    assert_eq!(
        (fleets[0].cpue(2001, 3), fleets[0].group_cpue(2001), fleets[0].age_label(3)),
        (None, Some(7.0), "3+".into())
    );
    assert_eq!(
        (&fleets[0].zeros[..], fleets[1].group_age(), fleets[1].cpue(2001, 2)),
        (&[(2001, 1)][..], None, Some(6.0))
    );
}
