//! A whole year, as `docs/annual-cycle.md` tells it.

use serde_json::Value;

use super::{commit, each, fails, git, result, succeeds};
use crate::project::{Project, files_under};

/// A Lowestoft file of the simulated stock without its last year.
fn a_year_earlier(text: &str) -> String {
    let has_years = text.lines().nth(1) == Some("102") || matches!(text.lines().nth(4), Some("1" | "5"));
    let (mut lines, mut dropped) = (Vec::new(), None);
    for (number, line) in text.lines().enumerate() {
        match line.strip_suffix(" 2024").filter(|_| has_years).and_then(|first| first.parse::<usize>().ok()) {
            Some(first) => {
                // Two more lines of header follow the years.
                dropped = Some(number + 2 + 2024 - first + 1);
                lines.push(format!("{first} 2023"));
            }
            None if dropped == Some(number) => {}
            None => lines.push(line.to_owned()),
        }
    }
    lines.join("\n") + "\n"
}

#[test]
fn a_year_from_init_to_verify() {
    let project = Project::new(&[]);
    let mut this_year = files_under(&project.path("data"));
    this_year.retain(|path, _| path.extension().is_some_and(|ending| ending == "dat"));
    for (path, bytes) in &this_year {
        project.write(project.path("data").join(path), a_year_earlier(std::str::from_utf8(bytes).unwrap()));
    }
    std::fs::remove_file(project.path("pipeline.toml")).unwrap();
    succeeds(&project, &["init", ".", "data/index.dat"]);
    project.edit("pipeline.toml", "replicates = 500", "replicates = 10");
    project.run(&[]);
    succeeds(&project, &["lock", "pipeline.toml"]);
    commit(&project, "2024");
    assert!(!git(&project, &["ls-files"]).contains("output/"));

    this_year.iter().for_each(|(path, bytes)| project.write(project.path("data").join(path), bytes));
    project.edit("data/tuning.dat", "3817.9", "3000.0");
    succeeds(&project, &["roll", "pipeline.toml"]).says(&["resample: [2002, 2021] → [2002, 2022]"]);
    let changes = "[steps.changes]\nkind = 'changes'\nprevious = '2024:pipeline.toml'\n";
    project.write("pipeline.toml", project.read("pipeline.toml") + changes);
    let before = git(&project, &["status", "--porcelain"]);
    let diff = succeeds(&project, &["diff", "2024:pipeline.toml", "pipeline.toml", "--bridge", "--json"]);
    assert_eq!(git(&project, &["status", "--porcelain"]), before);
    let bridge = &serde_json::from_str::<Value>(&diff.stdout).unwrap()["bridge"];
    assert_eq!(each(&bridge["causes"], "name"), ["revised data", "new data", "forecast.recruitment.resample"]);
    assert_eq!(bridge["quantities"][3]["old"], result(&project, "forecast")["results"]["advised_catch"]);
    project.run(&[]);
    assert_eq!(bridge["quantities"][3]["new"], result(&project, "forecast")["results"]["advised_catch"]);
    assert_eq!(result(&project, "changes")["results"]["bridge"], *bridge);

    fails(&project, &["verify", "pipeline.toml"], &["in its inputs, settings and results"]);
    succeeds(&project, &["lock", "pipeline.toml"]);
    succeeds(&project, &["verify", "pipeline.toml"]);
    succeeds(&project, &["verify", "2024:pipeline.toml"]);
}
