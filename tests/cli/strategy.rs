//! The step `strategy`, as a pipeline uses it.

use crate::equilibrium::{EQUILIBRIUM, value};
use crate::project::{Project, STOCK, XSA, files_under};

const STRATEGY: &str = "blim = 67000\n[steps.plan]\nkind = 'strategy'\ninput = 'equilibrium'\nyears = 6\n";

fn project(keys: &str) -> Project {
    Project::new(&[STOCK, XSA, EQUILIBRIUM, STRATEGY, keys])
}

#[test]
fn by_default_it_tests_the_advice_rule_with_the_estimated_points() {
    let project = project("replicates = 10\n");
    project.run(&[]).says(&["put a bootstrap", "take 1,000 `replicates`"]);
    for (column, name) in [("target", "fmsy"), ("trigger", "msy_btrigger")] {
        let estimate = value(&project, "equilibrium/estimates.csv", name);
        assert_eq!(project.column("plan/performance.csv", column), [estimate; 2]);
    }
}

#[test]
fn parts_and_threads_give_the_bytes_of_a_single_run() {
    let keys = "replicates = 20\nassessment = 'full_feedback'\nrules.ices = { advice_rule = [0.2, 0.4] }\n";
    let (whole, shared) = (project(keys), project(keys));
    whole.run(&["--jobs", "1"]);
    for part in ["1/2", "2/2"] {
        shared.run(&["--part", part]);
    }
    shared.run(&[]);
    assert_eq!(files_under(&whole.path("output/pipeline/plan")), files_under(&shared.path("output/pipeline/plan")));
    assert_eq!(whole.column("plan/performance.csv", "failed_refits"), [0.0; 4]);
    let ratios = whole.column("plan/performance.csv", "assessed_over_true");
    assert!((0.8..1.25).contains(&ratios[0]) && ratios[0] != 1.0, "{ratios:?}");
}

#[test]
fn the_example_goes_from_data_to_a_tested_plan() {
    let project = Project::example("plan.toml");
    project.run(&[]);
    let report = project.output("report/report.md");
    for words in
        ["Test of harvest rules (search)", "Each target with each trigger", "The simulated data", "poor_recruitment"]
    {
        assert!(report.replace('\\', "").contains(words), "{words}");
    }
}

#[test]
fn wrong_keys_are_refused() {
    project("rules.a = { fbar = 0.2, floor = 0.1 }\n").refuses(&["rules.a.floor", "no use"]);
    project("rules.a = { fbar = 'blim' }\n").refuses(&["rules.a.fbar", "expected an F"]);
    project("rules.a = { index_rule = 'chr' }\n").refuses(&["needs `harvest_rate`"]);
    project("periods = [[2030, 2040]]\n").refuses(&["periods", "counted from 1"]);
    project("catch_noise = 0.2\n").refuses(&["catch_noise", "full_feedback"]);
}
