//! Files that are easily misread, and the files that other programs read from otolith. All data here are invented.

use crate::project::Project;

const LOAD: &str = "format = 1\n[steps.stock]\nkind = 'load'\nnatural_mortality = 0.2\n";
const EXPORT: &str = "[steps.files]\nkind = 'export'\ninput = 'stock'\n";

/// Runs the exported `load.toml` with an export of its own, which must write the same files.
#[track_caller]
fn assert_loads_back(project: &Project, files: &[&str]) {
    let again = Project::new(&[&project.output("files/load.toml"), EXPORT]);
    for (path, bytes) in crate::project::files_under(&project.path("output/pipeline/files")) {
        again.write(path.file_name().unwrap(), bytes);
    }
    again.run(&[]);
    for file in files.iter().chain(&["load.toml"]).map(|file| format!("files/{file}")) {
        assert_eq!(again.output(&file), project.output(&file), "{file}");
    }
}

#[test]
fn exported_surveys_keep_their_order_their_gaps_and_their_groups() {
    let project = Project::new(&[LOAD, "catch_numbers = 'cn.csv'\ntuning = 'tun.csv'\n", EXPORT]);
    project.write("cn.csv", "year,1,2,3+\n2001,40,40,20\n2002,50,50,10");
    project.write(
        "tun.csv",
        "fleet,year,age,catch,effort,timing\nEggs,2001,SSB,NA,1,0\nEggs,2002,SSB,7,1,0\n\
         Trawl,2001,1,-1,-1,0.5\nTrawl,2001,2+,-1,-1,0.5\nTrawl,2002,1,0,2,0.5\nTrawl,2002,2+,6,2,0.5",
    );
    project.run(&[]);
    assert_eq!(
        project.output("files/survey.dat"),
        "Stock: tuning data\n102\nEggs\n2001 2002\n1 1 0 0\n-1 -1\n1\tNA\n1\t7\n\
         Trawl\n2001 2002\n1 1 0.5 0.5\n1 2\n1\tNA\tNA\n2\t0\t6\n"
    );
    assert!(project.output("files/index.dat").starts_with("Stock\n1\nla.dat\ncn.dat\n"));
    assert!(project.output("files/load.toml").contains("plus_group_fleets = [\"Trawl\"]"));
    assert_loads_back(&project, &["survey.dat", "la.dat"]);
}

#[test]
fn exported_catch_fleets_and_uncaught_ages_load_back() {
    let project = Project::new(&[LOAD, "folder = 'data'\n", EXPORT]);
    project.write("data/cn_00001.dat", "year,1,2\n2001,10,20\n2002,30,20");
    project.write("data/cn_00002.dat", "year,1,2\n2002,5,15");
    project.write("data/cw.dat", "age,weight\n1,1\n2,2");
    project.write("data/sw.dat", "age,weight\n0,0.1\n1,1\n2,2");
    project.write("data/survey.dat", "Survey\n999\nTrawl\n2001 2002\n1 1 0 1\n0 1\n1 9 5\n1 8 4\n");
    project.run(&[]).says(&["the stock starts at age 0 with no catch"]);
    assert_eq!(project.output("stock/catch_numbers.csv"), "year,0,1,2+\n2001,0,10,20\n2002,0,35,35\n");
    assert!(project.output("stock/catch_fleets.csv").contains("Fleet 2,2002,2,15,2\n"));
    assert_loads_back(&project, &["cn.dat", "cn_00002.dat", "sw.dat"]);
}

#[test]
fn a_refusal_names_the_missing_cell_inside_a_plus_group() {
    let vpa = "[steps.xsa]\nkind = 'xsa'\ninput = 'stock'\n";
    let project = Project::new(&[LOAD, "catch_numbers = 'cn.csv'\ntuning = 'tun.csv'\nplus_group = 5\n", vpa]);
    let years = |row: &str| (2002..2010).map(|year| format!("{year},{row}\n")).collect::<String>();
    project.write("cn.csv", format!("year,1,2,3,4,5,6\n2001,9,8,7,6,5,NA\n{}", years("9,8,7,6,5,4")));
    project.write("tun.csv", format!("year,1,2,timing\n{}", years("3,2,0")));
    project.refuses(&["2001 (age 6)", "cn.csv"]);
}

#[test]
fn a_file_that_is_not_text_is_named_and_never_shown() {
    let png = [&b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08"[..], &[0x9c; 40]].concat();
    let pointer = b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n";
    for key in ["index", "catch_numbers", "flr"] {
        let project = Project::new(&[LOAD, &format!("{key} = 'data.bin'\n")]);
        project.write("data.bin", pointer);
        project.refuses(&["data.bin", "Git LFS pointer"]);
        project.write("data.bin", &png);
        project.refuses(&["data.bin", if key == "flr" { "not a file from R" } else { "found a binary file" }]);
    }
}
