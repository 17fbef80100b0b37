//! A year's work with each method for stocks without ages.

use super::*;

const SERIES: &str = "format = 1\n[steps.series]\nkind = 'series'\ndata = 'data/brill/series.csv'\nyears = [1985, 2023]\n\
                      series.cpue = {}\n[steps.method]\ninput = 'series'\n";
const HANDED_IN: &str = "[steps.sheet]\nkind = 'report'\ntemplate = 'advice'\n\
                         [steps.sag]\nkind = 'standard_graphs'\nstock_code = 'bll.27.4'\nstock_category = 3\n\
                         contact_person = 'a@example.org'\nmodel_type = 'P'\nmodel_name = 'own'\nfields.StockSizeUnits = 'kg'\n";

/// Locks last year's pipeline, rolls it, and runs this year's. It gives what `roll` said.
fn goes_through_a_year(method: &str) -> Outcome {
    let project = Project::new(&[]);
    project.write("old.toml", [SERIES, method, HANDED_IN].concat());
    succeeds(&project, &["lock", "old.toml"]);
    std::fs::remove_file(project.path("pipeline.toml")).unwrap();
    let rolled = succeeds(&project, &["roll", "old.toml", "pipeline.toml"]);
    rolled.says(&["[1985, 2023] → [1985, 2024]", "2025 → 2026"]);
    project.run(&[]).says(&["catch in 2026"]);
    assert!(project.output("sheet/report.md").contains("2026 "));
    let xml = project.output("sag/standard_graphs.xml");
    assert!(xml.contains("<AssessmentYear>2025<") && xml.contains("<Catches>2128<"), "{xml}");
    succeeds(&project, &["verify", "old.toml"]);
    // The advice year moved on with the data, and is no cause of its own.
    let diff = succeeds(&project, &["diff", "--bridge", "--json", "old.toml", "pipeline.toml"]).stdout;
    let bridge = &serde_json::from_str::<serde_json::Value>(&diff).unwrap()["bridge"];
    assert_eq!(bridge["causes"], serde_json::json!([{ "name": "new data", "kind": "new_data" }]));
    rolled
}

#[test]
fn spict() {
    goes_through_a_year("kind = 'spict'\nn = 2\nsteps_per_year = 2\nstarts = 0\nadvice.year = 2025\n");
}

#[test]
fn aspic() {
    goes_through_a_year("kind = 'aspic'\nb1_k = 0.8\nadvice.year = 2025\n");
}

#[test]
fn a_rule() {
    goes_through_a_year("kind = 'advice_rule'\nrule = 'rb'\nyear = 2025\nlast_advice = 2000\n")
        .says(&["last_advice = 2000: it is last year's amount", "has no `index_trigger`"]);
}
