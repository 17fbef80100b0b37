//! Yearly series, and the one way in for the methods without ages.

use crate::project::{Project, STOCK};

const SERIES: &str = "format = 1\n[steps.series]\nkind = 'series'\n";
const TABLE: &str = "data = 'table.csv'\n";

fn with_table(keys: &[&str], table: &str) -> Project {
    let project = Project::new(keys);
    project.write("table.csv", table);
    project
}

#[test]
fn landings_and_discards_make_the_catch_and_oddities_are_noted() {
    let table = "year,landings,discards,survey,tac\n2001,8,2,1,9\n2002,9,,12,9\n2004,7,1,-3,9\n2005,,,2,9\n";
    let project = with_table(&[SERIES, TABLE], table);
    project.run(&[]).says(&["no key names them: tac", "negative in 2004", "tenfold", "no catch in 2003"]);
    let expected = "year,catch,discards,survey\n2001,10,2,1\n2002,9,,12\n2003,,,\n2004,8,1,\n2005,,,2\n";
    assert_eq!(project.output("series/series.csv"), expected);
}

#[test]
fn a_blank_catch_is_the_sum_of_its_parts_and_a_last_zero_is_a_value() {
    let table =
        "year,catch,landings,discards,cpue,index\n2001,,8,2,7,1\n2002,12,9,1,7,2\n2003,9,8,1,7,3\n2004,,,,7,0\n";
    let project = with_table(&[SERIES, TABLE], table);
    project.run(&[]).says(&["do not add up to the catch in 2002"]);
    assert_eq!(
        project.output("series/series.csv"),
        "year,catch,discards,index\n2001,10,2,1\n2002,12,1,2\n2003,9,1,3\n2004,,,0\n"
    );
}

#[test]
fn faults_in_the_series_are_refused_with_their_cause() {
    with_table(&[SERIES, TABLE], "year,catch,tac\n2001,8,9\n").refuses(&["there is no index", "series.\"tac\".timing"]);
    with_table(&[SERIES, TABLE], "year,catch,index\n2001,8,9\n2001,8,9\n").refuses(&["line 3", "second row"]);
    with_table(&[SERIES, TABLE], "year,catch,index\n2001,8,9\n2002,x,9\n").refuses(&["table.csv, line 3", "a number"]);
    let doubled: String = (1..7).map(|year| format!("200{year},{year},{}\n", 2 * year)).collect();
    with_table(&[SERIES, TABLE], &format!("year,catch,index\n{doubled}")).refuses(&["is the catch itself"]);
    Project::new(&[SERIES, "catch = [1, 2]\n"]).refuses(&["series.catch", "needs `first_year`"]);
}

#[test]
fn a_stock_is_summed_to_biomass() {
    let project = Project::new(&[STOCK, "[steps.series]\nkind = 'series'\ninput = 'stock'\n"]);
    project.run(&[]);
    let landings = project.read("data/landings.dat");
    let reported: Vec<f64> = landings.lines().skip(5).map(|line| line.trim().parse().unwrap()).collect();
    assert_eq!(project.column("series/series.csv", "catch")[..reported.len()], reported);
    assert!(project.column("series/indices.csv", "values").iter().all(|&count| count >= 10.0));
}

#[test]
fn aspic_gives_one_answer_from_its_own_columns_and_from_a_series_step() {
    let own = "[steps.own]\nkind = 'aspic'\ndata = 'data/brill/series.csv'\nb1_k = 0.8\n\
               series.cpue.type = 'I1'\nseries.survey.type = 'I0'\nadvice = {}\n";
    let shared = "data = 'data/brill/series.csv'\nseries.cpue = {}\nseries.survey.timing = 0.1\n\
                  [steps.shared]\nkind = 'aspic'\ninput = 'series'\nb1_k = 0.8\nadvice = {}\n";
    let project = Project::new(&[SERIES, shared, own]);
    project.run(&[]).says(&["`survey` is left out after the last year", "catch in 2025"]);
    let [own, shared] = ["own", "shared"].map(|step| project.column(&format!("{step}/advice.csv"), "value"));
    assert!(own.iter().zip(&shared).all(|(own, shared)| (own / shared - 1.0).abs() < 1e-6), "{own:?} {shared:?}");
    // Above the trigger, the rule's catch is the yield at Fmsy.
    let estimates = project.output("own/estimates.csv");
    let at_fmsy = estimates.lines().find_map(|line| line.strip_prefix("yield_at_fmsy,")).unwrap();
    assert!((own[3] / at_fmsy.parse::<f64>().unwrap() - 1.0).abs() < 1e-9);
}

#[test]
fn aspic_refuses_a_catch_as_its_own_index_and_points_at_years_for_an_early_index() {
    let fit = "format = 1\n[steps.aspic]\nkind = 'aspic'\ndata = 'table.csv'\n";
    let table = "year,catch,cpue\n2000,,3\n2001,8,9\n2002,7,8\n";
    with_table(&[fit, "series.catch.type = 'CC'\n"], table).refuses(&["series.catch", "both its catch and its cpue"]);
    with_table(&[fit], table).refuses(&["no catch in 2000", "`years`"]);
}

#[test]
fn init_turns_a_table_into_a_pipeline_whose_guesses_withhold_the_advice() {
    let project = Project::new(&[]);
    let outcome = project.otolith(&["init", "first", "data/brill/series.csv"]);
    assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
    project.edit("first/pipeline.toml", "hindcasts = 5", "steps_per_year = 2");
    let pipeline = project.read("first/pipeline.toml");
    assert!(pipeline.contains("series.survey.timing = 0.5") && pipeline.contains("title = \"first\""));
    project
        .otolith(&["run", "first/pipeline.toml"])
        .says(&["`priors.r` is only a guess", "no advice is given for 2026"]);
}

#[test]
fn init_names_the_columns_of_a_table_that_has_no_catches() {
    let outcome = Project::new(&[]).otolith(&["init", "first", "data/gurnard/lengths.csv"]);
    assert_eq!(outcome.code, Some(1));
    outcome.says(&["not a table of yearly catches", "`year`, `length`, `numbers`"]);
}

#[test]
fn values_are_left_out_by_the_pipeline_and_an_empty_index_is_named() {
    let table = "year,catch,index,autumn\n2001,8,1,\n2002,12,2,\n2003,9,3,\n";
    let edit = "series = { index = {}, autumn = {} }\nleave_out = [{ series = 'index', years = [2002, 2002], reason = 'Ice' }]\n";
    let project = with_table(&[SERIES, TABLE, edit], table);
    project.run(&[]).says(&["series `index` is left out in 2002: Ice", "series `autumn` has no value above zero"]);
    assert_eq!(project.output("series/series.csv"), "year,catch,index\n2001,8,1\n2002,12,\n2003,9,3\n");
    with_table(&[SERIES, TABLE, &edit.replace("'index'", "'catch'")], table).refuses(&["line", "no index `catch`"]);
    with_table(&[SERIES, TABLE, &edit.replace("2002]", "2004]")], table).refuses(&["leave_out", "2001 to 2003"]);
}

#[test]
fn aspic_advises_no_catch_from_an_index_without_contrast() {
    let rows: String = (0..20).map(|year| format!("{},{},5\n", 2001 + year, 100 + year * 7 % 5 * 30)).collect();
    let fit = "[steps.aspic]\nkind = 'aspic'\ninput = 'series'\nadvice = {}\n";
    let project = with_table(&[SERIES, TABLE, fit], &format!("year,catch,cpue\n{rows}"));
    project.run(&[]).says(&["no advice is given for 2021, since the data do not determine"]);
}
