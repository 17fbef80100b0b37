//! A wrong pipeline gets plain sentences that point at its lines.

use crate::project::{Project, STOCK, XSA};

#[test]
fn all_of_a_files_errors_come_at_once() {
    let xsa = "[steps.xsa]\nkind = 'xsa'\ninput = 'stokc'\nq_platau_age = 5\nmin_se = -1\nf_shrinkage = { sd = 1 }\ntaper = true\n";
    Project::new(&[STOCK, xsa]).refuses(&[
        "pipeline.toml, line 8: steps.xsa.input: there is no step named `stokc`",
        "did you mean `stock`?",
        "line 9: steps.xsa.q_platau_age: unknown key",
        "did you mean `q_plateau_age`?",
        "line 10: steps.xsa.min_se: expected 0 or more, found `-1`",
        "line 11: steps.xsa.f_shrinkage.sd: unknown key",
        "line 12: steps.xsa.taper: expected `false` or `{ power, years }`, found `true`",
    ]);
}

#[test]
fn each_kind_of_fault_is_named() {
    for (step, words) in [
        ("[steps.a]\nkind = 'xas'", "line 7: steps.a.kind"),
        ("[steps.a]\nkind = 'xsa'", "the key `input` is missing"),
        ("[steps.'../x']\nkind = 'report'", "letters, digits"),
        ("[steps.a]\nkind = 'retrospective'\ninput = 'stock'", "which the `load` step `stock` does not give"),
        (
            "[steps.a]\nkind = 'report'\ninputs = ['b']\n[steps.b]\nkind = 'report'\ninputs = ['a']",
            "cycle: a takes b takes a",
        ),
        ("years = [2020, 2000]", "line 6: steps.stock.years: the range [2020, 2000] runs backwards"),
        ("years = [1900, 2000]", "outside the years of the catches, 1995 to 2024"),
        ("maturity = nan", "expected a finite number"),
        ("tuning = 'data/tunning.dat'", "did you mean `tuning.dat`?"),
        ("years = [", "not valid TOML"),
    ] {
        Project::new(&[STOCK, step]).refuses(&[words]);
    }
}

#[test]
fn check_finds_faults_in_the_data_and_writes_nothing() {
    let project = Project::new(&[STOCK, XSA]);
    project.otolith(&["check", "pipeline.toml"]).says(&["is valid"]);
    project.edit("pipeline.toml", "q_plateau_age = 5", "q_plateau_age = 12");
    let outcome = project.otolith(&["check", "pipeline.toml"]);
    outcome.says(&["line 9: steps.xsa.q_plateau_age: 12 is outside the true ages, 1 to 8"]);
    assert_eq!(outcome.code, Some(1));
    assert!(!project.path("output").exists() && !project.path(".otolith").exists());
}

#[test]
fn a_wrong_command_line_exits_with_2() {
    assert_eq!(Project::new(&[]).otolith(&["run", "pipeline.toml", "--jobs", "0"]).code, Some(2));
}

#[test]
fn deep_nesting_is_refused() {
    let dotted = |depth: usize| vec!["a"; depth].join(".");
    for text in [
        format!("years = {}", "[".repeat(200_000)),
        format!("years = {}{}", "[".repeat(60), "]".repeat(60)),
        format!("years = {}1{}", "{ a = ".repeat(50_000), " }".repeat(50_000)),
        format!("{} = 1", dotted(100_000)),
        format!("[{}]", dotted(100_000)),
        format!("years = {}1{}", format!("{{ {} = ", dotted(70)).repeat(70), " }".repeat(70)),
        format!("vary = {{ '{}' = [1] }}", dotted(100_000)),
    ] {
        Project::new(&[STOCK, &text]).refuses(&["pipeline.toml"]);
    }
}
