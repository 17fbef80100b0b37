//! Whole runs on the simulated stock.

use crate::project::{Project, STOCK, XSA};

#[test]
fn the_example_finds_the_simulated_truth() {
    let project = Project::example("haddock.toml");
    project.run(&["--strict"]).says(&["report.html"]);
    let truth = project.read("data/simulated_truth.csv");
    let truth = truth.lines().skip(1).map(|line| line.split(',').nth(2).unwrap().parse::<f64>().unwrap());
    for (found, truth) in project.column("xsa/summary.csv", "ssb").into_iter().zip(truth) {
        assert!((found / truth - 1.0).abs() < 0.25, "{found} against {truth}");
    }
}

#[test]
fn users_text_stays_text() {
    let project =
        Project::new(&["title = '<script>alert(1)</script>'\n", STOCK, XSA, "[steps.report]\nkind = 'report'\n"]);
    project.edit("data/tuning.dat", "Spring survey", "=a|b <i>{{ x }}");
    project.run(&[]);
    let html = project.output("report/report.html");
    assert!(html.contains("&lt;script&gt;alert(1)") && html.contains("=a|b &lt;i&gt;{{ x }}"));
    assert!(!html.contains("<script>alert") && !project.output("report/report.md").contains("<script"));
    assert!(project.output("xsa/catchability.csv").contains("\n'=a|b"));
}

#[test]
fn a_template_of_ones_own_replaces_the_built_in_one() {
    let project = Project::new(&[STOCK, XSA, "[steps.report]\nkind = 'report'\ntemplate = 'mine.md'\n"]);
    project.write("mine.md", "The last year is {{ steps.xsa.results.last_year }}.\n");
    project.run(&[]);
    assert_eq!(project.output("report/report.md"), "The last year is 2024.\n");
    project.write("mine.md", "\n{{ nothing }}\n");
    project.refuses(&["mine.md, line 2"]);
}
