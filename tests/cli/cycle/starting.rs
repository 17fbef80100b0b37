//! `init`, `roll`, `cache` and `completions`.

use std::fs;

use super::{PRODUCTION, fails, production_table, succeeds};
use crate::project::{Project, STOCK, XSA, files_under};

/// Runs what `init` wrote, with few replicates.
fn run_written(project: &Project, path: &str) -> Vec<String> {
    let quick =
        |line: &str| if line.starts_with("replicates =") { "replicates = 20\n".into() } else { format!("{line}\n") };
    project.write(path, project.read(path).lines().map(quick).collect::<String>());
    succeeds(project, &["run", path]).ran().into_iter().map(str::to_owned).collect()
}

#[test]
fn init_alone_writes_the_example_with_its_schema_and_never_overwrites() {
    let project = Project::new(&[]);
    project.write("demo/.gitignore", "mine\n");
    succeeds(&project, &["init", "demo"]).says(&[".gitignore exists, and is left as it is"]);
    succeeds(&project, &["check", "demo/pipeline.toml"]).says(&["0 warning(s)"]);
    assert!(project.read("demo/pipeline.toml").starts_with("#:schema pipeline.schema.json\n"));
    assert_eq!(project.read("demo/pipeline.schema.json"), succeeds(&project, &["schema"]).stdout);
    project.write("demo/pipeline.toml", "mine");
    fs::remove_file(project.path("demo/data/tuning.dat")).unwrap();
    let before = files_under(&project.path("demo"));
    fails(&project, &["init", "demo"], &["never overwrites"]);
    assert!(files_under(&project.path("demo")) == before);
}

#[test]
fn a_sam_folder_without_fleets_gets_a_separable_fit() {
    let project = Project::new(&[]);
    for (sam, own) in [("cn", "catch_numbers"), ("nm", "natural_mortality")] {
        project.write(format!("sam ø/{sam}.dat"), project.read(&format!("data/{own}.dat")));
    }
    succeeds(&project, &["init", "a/b", "sam ø"]).says(&["[steps.forecast] is commented out"]);
    assert!(project.read("a/b/pipeline.toml").contains("folder = \"../../sam ø\""));
    assert_eq!(run_written(&project, "a/b/pipeline.toml"), ["report", "retro", "separable", "stock"]);
}

#[test]
fn a_folder_of_lowestoft_files_is_read_by_its_index_or_else_by_their_headers() {
    let project = Project::new(&[]);
    succeeds(&project, &["init", "a", "data"]);
    assert!(project.read("a/pipeline.toml").contains("index = \"../data/index.dat\""));
    fs::remove_file(project.path("data/index.dat")).unwrap();
    succeeds(&project, &["init", "b", "data"]).says(&["has no index"]);
    for key in ["landings", "catch_numbers", "stock_weights", "natural_mortality", "maturity", "tuning"] {
        assert!(project.read("b/pipeline.toml").contains(&format!("\n{key} = \"../data/{key}.dat\"")), "{key}");
    }
    project.write("data/discards.dat", project.read("data/catch_numbers.dat"));
    fails(&project, &["init", "c", "data"], &["discards.dat", "all say that they hold `catch_numbers`"]);
}

#[test]
fn old_ages_with_zero_catches_go_into_the_plus_group_and_unreadable_fleets_are_named() {
    let project = Project::new(&[]);
    let row = |year| format!("100 900 500 {} 20 {} 1 1\n", 50 + year, year % 3);
    project.write("sam/cn.dat", format!("Catch\n1 2\n2001 2008\n1 8\n1\n{}", (0..8).map(row).collect::<String>()));
    project.write("sam/fleets.dat", "Fleets\n101\nSurvey\n2001\n");
    succeeds(&project, &["init", "a", "sam"]).says(&["a guess of 0.2", "`tuning` is left unset"]);
    assert!(project.read("a/pipeline.toml").contains("\nplus_group = 6 "));
}

#[test]
fn an_aspic_file_gets_a_fit_and_a_projection() {
    let project = Project::new(&[]);
    let rows = production_table(20);
    let rows = rows.lines().skip(1).map(|row| row.split(',').collect::<Vec<_>>());
    let rows: String = rows.map(|row| format!("{} {} {}\n", row[0], row[2], row[1])).collect();
    let head = "FIT\n\"Simulated\"\nLOGISTIC YLD SSE\n2\n0\n0 0\n1d-8\n3d-8 6\n1d-4 12\n8\n0\n1\n1\n0.9\n100\n1000\n0.01\n\
        0 1 1 1\n10 1000\n100 10000\n1\n20\n\"Fishery\"\nCC\n";
    project.write("stock.inp", format!("{head}{rows}"));
    succeeds(&project, &["init", "new", "--from", "stock.inp"]);
    assert_eq!(run_written(&project, "new/pipeline.toml"), ["aspic", "projection", "report", "retro", "uncertainty"]);
}

#[test]
fn init_writes_nothing_for_data_that_it_cannot_read() {
    let project = Project::new(&[PRODUCTION]);
    project.write("empty/notes.txt", "Nothing yet");
    project.write("data/other.idx", project.read("data/index.dat"));
    fails(&project, &["init", "new", "data"], &["several sets of data", "other.idx"]);
    fails(&project, &["init", "new", "pipeline.toml"], &["takes a Lowestoft index file"]);
    fails(&project, &["init", "new", "empty"], &["`empty` has no cn.dat"]);
    fails(&project, &["init", "new", "nowhere"], &["there is no file or folder `nowhere`"]);
    fails(&project, &["init", "data/index.dat"], &["otolith init DIR data/index.dat"]);
    assert!(!project.path("new").exists());
}

#[test]
fn roll_moves_the_ranges_that_follow_the_data_and_touches_nothing_else() {
    let text = |year: i32, previous: &str| {
        let rest = format!(
            "years = [ 1995,{} ]   # to 2023\n{XSA}fleet.'Spring survey'.years = [1998, 2010]\n\
             vary = {{ tuning_years = [[2000, {0}]], iterations = [2022, 2023] }}\n\
             [steps.f]\nkind = 'forecast'\ninput = 'xsa'\nrecruitment = {{ geometric_mean = [2000, {}] }}\n\
             scenarios.same = {{ catch = 2023 }}\n[steps.c]\nkind = 'changes'\nprevious = \"{previous}\"\n",
            year - 1,
            year - 4
        );
        format!("\u{feff}title = \"Haddock, {year}\"\n{STOCK}{rest}").replace('\n', "\r\n")
    };
    let project = Project::new(&[]);
    project.write("had-2024.toml", text(2024, "had-2023.toml"));
    succeeds(&project, &["roll", "had-2024.toml"]).says(&[
        "line 7: steps.stock.years: [1995, 2023] → [1995, 2024]",
        "[1998, 2010]: it ends 13 years before the catches do",
        "catch = 2023: it is last year's amount",
    ]);
    assert_eq!(project.read("had-2025.toml"), text(2025, "had-2024.toml"));
    assert_eq!(project.read("had-2024.toml"), text(2024, "had-2023.toml"));
    fails(&project, &["roll", "had-2024.toml"], &["`had-2025.toml` exists already"]);
}

#[test]
fn init_prefers_an_index_to_names_that_only_look_like_sams() {
    let project = Project::new(&[]);
    std::fs::copy(project.path("data/catch_numbers.dat"), project.path("data/cn.dat")).unwrap();
    succeeds(&project, &["init", "first", "data"]);
    assert!(project.read("first/pipeline.toml").contains("index = \"../data/index.dat\""));
}

#[test]
fn roll_leaves_the_years_of_single_values_alone() {
    let keys = "leave_out = [{ fleet = 'Spring survey', years = [2023, 2023] }]\n";
    let forecasts = "[steps.f]\nkind = 'forecast'\ninput = 'xsa'\nscenarios.a.fbar = 0\nrecruitment.values = [1000, 2000]\n\
                     [steps.g]\nkind = 'forecast'\ninput = 'xsa'\nscenarios.a.fbar = 0\n\
                     recruitment.weighted_mean = { years = [2021, 2022], weights = [1, 2] }\n";
    let project = Project::new(&[STOCK, keys, XSA, forecasts]);
    succeeds(&project, &["roll", "pipeline.toml", "next.toml"]).says(&[
        "[2023, 2023]: it picks out values",
        "[1000, 2000]: it is last year's amount",
        "[2021, 2022]: each of these years has its own weight",
    ]);
    assert_eq!(project.read("next.toml"), project.read("pipeline.toml"));
}

#[test]
fn pruning_keeps_what_the_folders_pipelines_use_and_others_files() {
    let project = Project::new(&[STOCK, XSA]);
    project.write("other.toml", [STOCK, XSA, "taper = false\n"].concat());
    project.write(".otolith/notes.output", "mine");
    succeeds(&project, &["run", "other.toml"]);
    project.run(&[]);
    project.edit("pipeline.toml", "= 5", "= 6");
    project.run(&[]);
    let before = files_under(&project.path(".otolith")).len();
    succeeds(&project, &["cache"]).says(&["in 2 file(s)", "--prune"]);
    succeeds(&project, &["cache", "pipeline.toml", "--prune"]);
    assert_eq!(files_under(&project.path(".otolith")).len(), before - 2);
    assert!(project.run(&[]).ran().is_empty() && succeeds(&project, &["run", "other.toml"]).ran().is_empty());
    succeeds(&project, &["cache", "--clear"]);
    assert_eq!(files_under(&project.path(".otolith")).len(), 1);
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        succeeds(&Project::new(&[]), &["completions", shell]).says(&["verify", "bridge"]);
    }
}

#[test]
fn init_marks_its_guesses_and_forecasts_from_the_bootstrap() {
    let project = Project::new(&[]);
    succeeds(&project, &["init", "tuned", "data"]);
    let tuned = project.read("tuned/pipeline.toml");
    assert!(tuned.contains("\nkind = \"forecast\"\ninput = \"uncertainty\"") && !tuned.contains("guessed"));
    for name in ["index", "tuning", "natural_mortality"] {
        fs::remove_file(project.path(format!("data/{name}.dat"))).unwrap();
    }
    succeeds(&project, &["init", "untuned", "data"]);
    project.edit("untuned/pipeline.toml", "# [reference_points]\n# fmsy = ...", "[reference_points]\nfmsy = 0.3");
    succeeds(&project, &["run", "untuned/pipeline.toml"]).says(&[
        "stock: `natural_mortality` is only a guess",
        "separable: `terminal_f` is only a guess",
        "no advice is given",
    ]);
}

#[test]
fn tables_and_sheets_go_under_the_keys_that_they_are_named_after() {
    let project = Project::new(&[STOCK, XSA]);
    project.run(&[]);
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (key, name) in [("catch_numbers", "Canum"), ("natural_mortality", "M"), ("maturity", "notes")] {
        let table = project.output(&format!("xsa/{key}.csv"));
        project.write(format!("tables/{name}.csv"), &table);
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        for (row, line) in (0..).zip(table.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    project.write("book/stock.xlsx", workbook.save_to_buffer().unwrap());
    for (folder, data, file) in
        [("a", "tables", "M.csv"), ("b", "book/stock.xlsx", "stock.xlsx"), ("c", "book", "stock.xlsx")]
    {
        succeeds(&project, &["init", folder, data]).says(&["does not read `notes`"]);
        let written = project.read(&format!("{folder}/pipeline.toml"));
        assert!(written.lines().any(|line| line.starts_with("natural_mortality = ") && line.contains(file)));
        succeeds(&project, &["check", &format!("{folder}/pipeline.toml")]);
    }
}

#[test]
fn a_sam_folder_with_surveys_gets_sam_even_if_its_names_have_a_prefix() {
    let project = Project::new(&[]);
    let names = [("cn", "catch_numbers"), ("cw", "catch_weights"), ("sw", "stock_weights"), ("mo", "maturity")];
    for (sam, own) in names.into_iter().chain([("nm", "natural_mortality"), ("survey", "tuning")]) {
        project.write(format!("sam/had_{sam}.dat"), project.read(&format!("data/{own}.dat")));
    }
    project.write("sam/model.cfg", "$fbarRange\n2 5\n");
    succeeds(&project, &["init", "a", "sam"]);
    let written = project.read("a/pipeline.toml");
    for line in ["fbar_ages = [2, 5]", "kind = \"sam\"", "configuration = \"../sam/model.cfg\"", "draws = 1000"] {
        assert!(written.contains(&format!("\n{line}")), "{line} is not in\n{written}");
    }
}

#[test]
fn roll_moves_the_base_year_and_names_the_forecasts_own_amounts() {
    let forecast = "[steps.f]\nkind = 'forecast'\ninput = 'xsa'\nbase_year = 2024\nselection_years = [2020, 2024]\n\
                    intermediate_numbers = { 1 = 90000 }\nscenarios.same = { landings = 500 }\n";
    let project = Project::new(&[STOCK, XSA, forecast]);
    succeeds(&project, &["roll", "pipeline.toml"]).says(&[
        "base_year: 2024 → 2025",
        "[2020, 2024] → [2020, 2025]",
        "intermediate_numbers.1 = 90000: it is last year's amount",
        "landings = 500: it is last year's amount",
    ]);
}
