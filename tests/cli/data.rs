//! Loading, screening and exporting data.

use crate::project::{Project, STOCK, XSA};

const SMALL: &str = "format = 1\n[steps.stock]\nkind = 'load'\nnatural_mortality = 0.2\n";

/// A stock of two years and three ages, with landings and discards in files of their own.
fn small(keys: &str) -> Project {
    let project = Project::new(&[SMALL, keys]);
    project.write("landed.csv", "year,1,2,3+\n2001,10,30,20\n2002,0,45,10");
    project.write("discarded.csv", "year,1,2,3+\n2001,30,10,0\n2002,50,5,0");
    project.write("catch.csv", "year,1,2,3+\n2001,40,40,20\n2002,50,50,10");
    project
}

fn lowestoft(number: usize, body: &str) -> String {
    format!("title\n1 {number}\n1995 2024\n1 9\n{body}\n")
}

#[test]
fn the_example_is_screened_without_a_warning() {
    let project = Project::new(&[STOCK, "[steps.report]\nkind = 'report'\n"]);
    project.run(&["--strict"]);
    assert!(project.column("stock/sum_of_products.csv", "ratio").iter().all(|ratio| (ratio - 1.0).abs() < 0.2));
    assert!(project.column("stock/consistency.csv", "correlation").iter().all(|r| (0.0..=1.0).contains(r)));
    let report = project.output("report/report.md");
    for words in ["Reported / SOP", "Catch curves", "over its mean at that age", "The correlation of ln CPUE"] {
        assert!(report.contains(words), "{words}");
    }
}

#[test]
fn a_probable_mistake_is_a_warning() {
    let project = Project::new(&[STOCK, "maturity = 50\ncatch_weights = 900\n"]);
    project.run(&[]).says(&["maturity, a proportion, is above 1", "the catch weights seem to be in grams"]);
}

#[test]
fn its_own_tables_load_as_data() {
    let project = Project::new(&[STOCK]);
    project.run(&[]);
    let tables = ["catch_numbers", "stock_weights", "maturity", "fleets"]
        .map(|name| (name, project.output(&format!("stock/{name}.csv"))));
    for (name, text) in &tables {
        project.write(format!("{name}.csv"), text);
    }
    let keys = "catch_numbers = 'catch_numbers.csv'\nstock_weights = 'stock_weights.csv'\nmaturity = 'maturity.csv'\n";
    project.write("pipeline.toml", [SMALL, keys, "tuning = 'fleets.csv'\n"].concat());
    project.run(&["--strict"]);
    for (name, text) in &tables {
        assert_eq!(project.output(&format!("stock/{name}.csv")), *text);
    }
}

#[test]
fn landings_and_discards_give_the_same_catch_however_they_are_given() {
    for numbers in [
        "landing_numbers = 'landed.csv'\ndiscard_numbers = 'discarded.csv'",
        "catch_numbers = 'catch.csv'\ndiscard_numbers = 'discarded.csv'",
        "catch_numbers = 'catch.csv'\nlanding_numbers = 'landed.csv'",
        "catch_numbers = 'catch.csv'\nlanded_fraction = 'fraction.csv'",
    ] {
        let weights =
            "\nlanding_weights = [1, 2, 3]\ndiscard_weights = 0.5\nlandings = 'weight.csv'\ndiscards = 'weight.csv'\n";
        let project = small(&[numbers, weights].concat());
        project.write("fraction.csv", "year,1,2,3+\n2001,25%,75%,100%\n2002,0,0.9,1");
        project.write("weight.csv", "year,discards,landings\n2001,20,130\n2002,27.5,120");
        project.run(&["--strict"]);
        assert_eq!(project.column("stock/catch_numbers.csv", "1"), [40.0, 50.0]);
        assert_eq!(project.column("stock/discard_numbers.csv", "2"), [10.0, 5.0]);
        assert_eq!(project.column("stock/catch_weights.csv", "1"), [(10.0 + 30.0 * 0.5) / 40.0, 0.5]);
        assert_eq!(project.column("stock/sum_of_products.csv", "reported"), [150.0, 147.5]);
        assert_eq!(project.column("stock/sum_of_products.csv", "ratio"), [1.0, 1.0]);
    }
}

#[test]
fn ages_drops_the_younger_and_the_older() {
    let project =
        small("catch_numbers = 'catch.csv'\ndiscard_numbers = 'discarded.csv'\nmaturity = [0, 0.5, 1]\nages = [1, 2]");
    project.run(&["--strict"]);
    assert_eq!(project.output("stock/discard_numbers.csv"), "year,1,2\n2001,30,10\n2002,50,5\n");
    project.edit("pipeline.toml", "[1, 2]", "[2, 3]");
    project.run(&["--strict"]);
    assert_eq!(project.output("stock/maturity.csv"), "year,2,3+\n2001,0.5,1\n2002,0.5,1\n");
    project.edit("pipeline.toml", "[2, 3]", "[2, 4]");
    project.refuses(&["2 to 4 is outside the ages of the catches, 1 to 3"]);
}

#[test]
fn parts_that_cannot_make_the_catch_are_refused() {
    small("discard_numbers = 'discarded.csv'").refuses(&["it needs `landing_numbers` or `catch_numbers`"]);
    small("catch_numbers = 'landed.csv'\ndiscard_numbers = 'discarded.csv'")
        .refuses(&["exceed the catch in 2001 at age 1"]);
    small("catch_numbers = 'catch.csv'\nlanded_fraction = 75").refuses(&["landed_fraction", "above 1"]);
    small("catch_numbers = 'catch.csv'\ndiscard_weights = 1").refuses(&["not given as landings and discards"]);
}

#[test]
fn fleets_come_from_several_files_with_the_pipelines_timing() {
    let keys = "catch_numbers = 'catch.csv'\ntuning = ['Autumn.csv', { file = 'eggs.csv', column = 'Eggs' }]\n\
                timing = { Autumn = [0.75, 0.8] }\nbiomass_indices = { Eggs = 'total' }\n";
    let project = small(keys);
    project.write("Autumn.csv", "age,2001,2002\n1,5,6\n2,3,4");
    project.write("eggs.csv", "year,Larvae,Eggs\n2001,1,7\n2002,1,8");
    project.run(&[]).says(&["no time of year is given for Eggs, so"]);
    assert!(project.output("stock/fleets.csv").contains("Autumn,2002,1,6,0.75,0.8"));
    assert!(project.output("stock/biomass_indices.csv").contains("Eggs,2002,tsb,8,0,1"));
    project.edit("pipeline.toml", "Autumn = ", "Autum = ");
    project.refuses(&["timing.Autum", "did you mean `Autumn`?"]);
}

#[test]
fn files_that_disagree_are_named_together_with_their_lines() {
    let project = Project::new(&[STOCK]);
    project.edit("data/stock_weights.dat", "1995 2024", "1996 2025");
    project.edit("data/maturity.dat", "1 9", "0 8");
    project.refuses(&[
        "data/stock_weights.dat, line 3: expected the years 1995 to 2024, as in data/catch_numbers.dat, found 1996 to 2025",
        "data/maturity.dat, line 4: expected the ages 1 to 9, as in data/catch_numbers.dat, found 0 to 8",
    ]);
}

#[test]
fn a_wrong_first_year_never_shifts_the_catches() {
    let project = Project::new(&[STOCK]);
    project.edit("data/catch_numbers.dat", "1995 2024", "1996 2024");
    project.refuses(&["expected the years 1996 to 2024", "catch_numbers.dat has more rows than years"]);
}

#[test]
fn a_missing_catch_loads_and_stops_only_a_method_that_needs_it() {
    let project = Project::new(&[STOCK]);
    let catches = project.read("data/catch_numbers.dat");
    let row = catches.lines().nth(7).unwrap();
    project.edit("data/catch_numbers.dat", row, &row.replacen(row.split_whitespace().next().unwrap(), "NA", 1));
    project.run(&[]).says(&["catch numbers are missing in 1997 (age 1)"]);
    project.write("pipeline.toml", [STOCK, XSA].concat());
    project.refuses(&["data/catch_numbers.dat, line 8", "1997 (age 1)"]);
}

#[test]
fn terminal_fs_are_kept_only_for_their_own_year_and_age() {
    let project = Project::new(&[STOCK, "[steps.files]\nkind = 'export'\ninput = 'stock'\n"]);
    let index = project.read("data/index.dat");
    let mut lines: Vec<&str> = index.lines().collect();
    (lines[10], lines[11]) = ("fo.dat", "fn.dat");
    project.write("data/index.dat", lines.join("\n"));
    project.write("data/fo.dat", lowestoft(9, &format!("5{}", "\n0.25".repeat(30))));
    project.write("data/fn.dat", lowestoft(10, &format!("2\n{}", "0.5 ".repeat(9))));
    project.run(&["--strict"]);
    assert!(project.output("files/fo.dat").ends_with("0.25\n") && project.output("files/fn.dat").ends_with("0.5\n"));

    project.edit("pipeline.toml", "fbar_ages", "years = [1995, 2020]\nplus_group = 7\nfbar_ages");
    project
        .run(&[])
        .says(&["an age that `plus_group` takes in", "its Fs are those of 2024, and the last year is 2020"]);
    assert!(!project.output("files/index.dat").contains("fo.dat"));
}

#[test]
fn an_exported_fit_loads_back_by_its_index_or_as_a_sam_folder() {
    let project = Project::new(&[STOCK, XSA, "[steps.files]\nkind = 'export'\ninput = 'xsa'\n"]);
    project.run(&[]);
    for (folder, keys) in
        [("by_index", "index = 'output/pipeline/files/index.dat'"), ("sam", "folder = 'output/pipeline/files'")]
    {
        let estimates = ["n", "f"].map(|name| {
            format!("[steps.{name}]\nkind = 'load'\n{keys}\ncatch_numbers = 'output/pipeline/files/{name}.dat'\n")
        });
        project.write("back.toml", format!("format = 1\n[steps.stock]\nkind = 'load'\n{keys}\n{}", estimates.concat()));
        assert_eq!(project.otolith(&["run", "back.toml", "--out", folder]).code, Some(0));
        for table in ["catch_numbers", "catch_weights", "stock_weights", "natural_mortality", "maturity", "fleets"] {
            let path = format!("stock/{table}.csv");
            assert_eq!(project.read(&format!("{folder}/{path}")), project.output(&path));
        }
        for name in ["n", "f"] {
            assert_eq!(
                project.read(&format!("{folder}/{name}/catch_numbers.csv")),
                project.output(&format!("xsa/{name}.csv"))
            );
        }
    }
}

#[test]
fn sizes_past_the_limits_are_refused_at_the_header() {
    for (file, old, new, expected) in [
        ("catch_numbers", "1995 2024", "1 9999", "line 3: the years 1 to 9999 are past the limit of 500 years"),
        ("catch_numbers", "\n1 9\n", "\n1 900000000\n", "past the limit of 100 ages"),
    ] {
        let project = Project::new(&[STOCK, "tuning = 'data/tuning.dat'\n"]);
        project.edit(&format!("data/{file}.dat"), old, new);
        project.refuses(&[expected]);
    }
    let project = small("catch_numbers = 'huge.csv'");
    std::fs::File::create(project.path("huge.csv")).unwrap().set_len(65 << 20).unwrap();
    project.refuses(&["huge.csv", "larger than the limit of 64 MB"]);
}
