//! What the VPA-type models do with closed years and zeros, and what ISVPA shows of its fit and its replicates.

use crate::project::Project;

const SIMULATED: &str = "format = 1\n[steps.stock]\nkind = 'simulate'\nyears = [2001, 2012]\nages = [1, 6]\n\
                         plus_group = true\nf_variation = 0.3\n";

fn fit(kind: &str) -> String {
    format!("[steps.fit]\nkind = '{kind}'\ninput = 'stock'\n")
}

#[test]
fn every_kind_of_vpa_keeps_the_plus_group_through_a_closed_year() {
    let closure = "surveys = 1\nf = [0.3, 0.4, 0.5, 0.6, 0.5, 0, 0.4, 0.3, 0.4, 0.5, 0.6, 0.5]\n";
    let project = Project::new(&[SIMULATED]);
    for (kind, keys) in [
        ("vpa", "last_year_f = [0.1, 0.3, 0.5, 0.5]\n"),
        ("separable", "reference_age = 3\nterminal_f = 0.5\nterminal_s = 1\n"),
        ("isvpa", ""),
        ("tasacs", ""),
        ("tasacs", "population = 'separable'\n"),
        ("xsa", ""),
    ] {
        project.write("pipeline.toml", [SIMULATED, closure, &fit(kind), keys].concat());
        project.run(&[]);
        let survivors =
            |age| project.column("fit/n.csv", age)[4] * libm::exp(-0.2 - project.column("fit/f.csv", age)[4]);
        let (found, expected) = (project.column("fit/n.csv", "6+")[5], survivors("5") + survivors("6+"));
        assert!(found > 0.0 && (found / expected - 1.0).abs() < 1e-9, "{kind} {keys}: {found} for {expected}");
    }
}

#[test]
fn an_untuned_vpa_is_doubted_unless_a_survey_can_test_it() {
    for (surveys, outcome) in [(0, "doubtful"), (1, "sound")] {
        let surveys = format!("surveys = {surveys}\n");
        let project = Project::new(&[SIMULATED, &surveys, &fit("vpa"), "last_year_f = [0.1, 0.3, 0.5, 0.5]\n"]);
        project.run(&[]);
        assert!(project.output("fit/checks.csv").contains(&format!("assumed_terminal_f,,,{outcome},")));
    }
}

#[test]
fn exact_catches_have_no_discrepancy_and_the_trace_ends_at_none() {
    let project = Project::new(&[SIMULATED, &fit("isvpa")]);
    project.run(&[]);
    assert_eq!(project.column("fit/catch_discrepancies.csv", "total")[4], 100.0);
    assert!(project.column("fit/total_catch.csv", "discrepancy").iter().all(|percent| percent.abs() < 1e-2));
    let squares = project.column("fit/convergence.csv", "sum_of_squares");
    assert!(squares[0] > 1.0 && squares[squares.len() - 1] < 1e-8);
}

#[test]
fn each_replicate_of_isvpa_is_written_with_its_own_values() {
    let keys = "natural_mortality = 'estimate'\nmortality_search.points = 4\neffort_search.points = 10\n\
                [steps.boot]\nkind = 'bootstrap'\ninput = 'fit'\nreplicates = 6\ncv_by_age = true\n";
    let project =
        Project::new(&[SIMULATED, "catch_noise = 0.02\nsurveys = 1\nsurvey_noise = 0.05\n", &fit("isvpa"), keys]);
    project.run(&[]);
    let values = |name: &str| project.column("boot/replicate_values.csv", name);
    for (row, ssb) in project.column("boot/replicates.csv", "ssb").into_iter().enumerate() {
        assert!(
            (values("ssb_2012")[row] / ssb - 1.0).abs() < 1e-6 && values("tsb_2001")[row] > values("ssb_2001")[row]
        );
        assert!(((1..=5).map(|age| values(&format!("selection_{age}"))[row]).sum::<f64>() - 1.0).abs() < 1e-12);
    }
    assert_eq!([values("effort_2012"), values("m_3")], [values("terminal_effort"), values("natural_mortality")]);
    assert_eq!(project.column("boot/cv_by_age.csv", "age").len(), 6 + 5);
}

#[test]
fn a_forecast_fills_a_year_class_that_has_not_been_caught_yet() {
    let forecast = "[steps.next]\nkind = 'forecast'\ninput = 'fit'\nrecruitment = { geometric_mean = [2001, 2010] }\n\
                    scenarios.same = { f_multiplier = 1 }\n\
                    [steps.replaced]\nlike = 'next'\nreplace_recruits = 1\n";
    let project = Project::new(&[SIMULATED, "selection = [0, 0.5, 0.9, 1, 1, 1]\n", &fit("isvpa"), forecast]);
    project.run(&[]);
    assert_eq!(project.column("fit/n.csv", "1")[11], 0.0);
    assert_eq!(project.column("next/scenarios.csv", "catch"), project.column("replaced/scenarios.csv", "catch"));
}
