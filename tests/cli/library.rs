//! The library as a user's program meets it, beside the command.

use otolith::analysis::Bootstrap;
use otolith::models::{Fit, Model, Quantity, Simulation, production::read_aspic};
use otolith::stock::{Assessment, Span};

use crate::project::Project;

#[test]
fn an_error_gives_its_file_its_line_and_its_cause() {
    let project = Project::new(&[]);
    project.edit("data/natural_mortality.dat", "0.2", "O.2");
    let error = otolith::read_index(project.path("data/index.dat").to_str().unwrap()).unwrap_err();
    let [fault] = error.faults() else { panic!("{error}") };
    assert!(fault.file.as_ref().unwrap().ends_with("natural_mortality.dat") && fault.message.contains("O.2"));
    assert_eq!(fault.line.as_ref().map(|line| line.0), Some(6));
}

#[test]
fn fleets_and_biomass_indices_keep_the_order_of_their_file() {
    let project = Project::new(&[]);
    let block = |name: &str, ages: &str| format!("{name}\n2020 2021\n1 1 0 1\n{ages}\n1 5\n1 6\n");
    project
        .write("data/tuning.dat", ["t\n103\n", &block("A", "2 2"), &block("B", "-1 -1"), &block("C", "3 3")].concat());
    let (mut stock, _) = otolith::read_index(project.path("data/index.dat").to_str().unwrap()).unwrap();
    assert_eq!(stock.surveys().iter().map(|survey| survey.name()).collect::<String>(), "ABC");
    stock.fleets.remove(0);
    assert_eq!(stock.surveys().iter().map(|survey| survey.name()).collect::<String>(), "BC");
}

#[test]
fn a_fit_may_run_past_the_last_catch_as_far_as_the_biology_does() {
    let simulated = Simulation::default().generate(1).unwrap();
    let Assessment { n, f, .. } = simulated.truth.assessment;
    let mut stock = simulated.stock.in_years(Span::new(n.years().first, 2023));
    assert!(Fit::of_population(&stock, Assessment::new(n.clone(), f.clone())).is_err());
    let catch_numbers = stock.catch_numbers;
    stock = simulated.stock;
    stock.catch_numbers = catch_numbers;
    let fit = Fit::of_population(&stock, Assessment::new(n, f)).unwrap();
    assert_eq!([Quantity::Catch, Quantity::Ssb].map(|of| fit.trend(of).unwrap().years().last), [2023, 2024]);
}

#[test]
fn a_production_model_has_the_same_fit_and_bootstrap_as_in_the_command() {
    let rows =
        [(1.9, 30), (1.6, 34), (1.5, 38), (1.1, 36), (1.0, 28), (0.8, 18), (0.9, 10), (1.2, 9), (1.3, 12), (1.5, 15)];
    let rows: String = (2001..).zip(rows).map(|(year, (cpue, catch))| format!("{year} {cpue} {catch}\n")).collect();
    // The data are invented.
    let file = format!(
        "ASPIC-V7\nInvented\nFIT 2\nLOGISTIC YLD SSE\n10 1\n0 100\n1d-8 3d-8 1d-4\n8d0 8\n77\nB1K 1 0\n\
         MSY 20 1 1 200\nFMSY 0.2 1 0.01 2\nq 0.01 1 1.0 1d-4 1\nDATA\nTrawl\nCC\n{rows}"
    );
    let project = Project::new(&[
        "format = 1\n[steps]\nfit = { kind = 'aspic', file = 'a.a7inp' }\n",
        "b = { kind = 'bootstrap', input = 'fit', replicates = 60 }\n",
    ]);
    project.write("a.a7inp", &file);
    project.run(&[]);

    let (model, data, _) = read_aspic(file.as_bytes()).unwrap();
    let fit = model.fit(&data).unwrap();
    assert_eq!(
        project.column("fit/estimates.csv", "value")[1..3],
        ["msy", "k"].map(|name| fit.parameter(name).unwrap().value)
    );
    // A step's seed comes from the pipeline's and its own name.
    let seed = u64::from_be_bytes(blake3::hash(b"0 b").as_bytes()[..8].try_into().unwrap());
    let mut bootstrap = Bootstrap::default();
    bootstrap.replicates = 60;
    let intervals = bootstrap.run(&model, &data, &fit, seed, || ()).unwrap().intervals;
    let lower: Vec<f64> = intervals.iter().map(|interval| interval.lower).collect();
    assert_eq!(project.column("b/intervals.csv", "lower")[..21], lower);
}
