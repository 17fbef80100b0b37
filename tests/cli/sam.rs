//! The state-space model, from a pipeline.

use crate::project::{Project, files_under};

const COD: &str = "format = 1\n[steps.stock]\nkind = 'load'\nfolder = 'data/cod'\nfbar_ages = [3, 5]\n";
const SAM: &str = "[steps.sam]\nkind = 'sam'\ninput = 'stock'\nresiduals = false\nreplicates = 10\n";

fn likelihood(project: &Project) -> f64 {
    project.column("sam/estimates.csv", "value")[0]
}

#[test]
fn the_example_finds_its_truth_with_the_same_bytes_on_any_number_of_threads() {
    let project = Project::example("sam.toml");
    project.edit("pipeline.toml", "jitter = 5\nself_test = 20", "jitter = 1\nself_test = 4");
    let run = |threads: &str| {
        let mut command = project.command(&["run", "pipeline.toml", "--no-cache", "--jobs", threads]);
        assert!(command.status().unwrap().success());
        files_under(&project.path("output/pipeline/sam"))
    };
    assert!(run("1") == run("3"));
    let truth = project.read("data/cod/simulated_truth.csv");
    let truth = truth.lines().skip(1).map(|line| line.split(',').nth(2).unwrap().parse::<f64>().unwrap());
    let held =
        truth.zip(project.column("sam/summary.csv", "ssb")).filter(|(truth, ssb)| (ssb / truth - 1.0).abs() < 0.25);
    assert_eq!(held.count(), 41);
    assert!(project.output("sam/checks.csv").lines().skip(1).all(|line| line.contains(",sound,")));
}

#[test]
fn keys_survive_the_way_through_model_cfg_and_back() {
    let keys = "recruitment = 'ar1'\nfleet.catch.sd = [{ ages = 1, shared = 'young' }, [2, 7]]\n\
                fleet.'Autumn survey' = { sd = [{ shared = 'young' }], correlation = 'ar1' }\n";
    let project = Project::new(&[COD, SAM, keys, "[steps.files]\nkind = 'export'\ninput = 'sam'\n"]);
    project.run(&[]);
    let with_keys = likelihood(&project);
    project.write("model.cfg", project.output("files/model.cfg"));
    project.write("pipeline.toml", [COD, SAM, "configuration = 'model.cfg'\n"].concat());
    project.run(&[]);
    assert!((likelihood(&project) - with_keys).abs() < 1e-6);

    let converted = project.otolith(&["convert", "model.cfg", "--data", "data/cod", "-o", "pipeline.toml", "--force"]);
    assert_eq!(converted.code, Some(0), "{}", converted.stderr);
    project.edit("pipeline.toml", "kind = \"sam\"", "kind = \"sam\"\nresiduals = false");
    project.run(&[]);
    assert!((likelihood(&project) - with_keys).abs() < 1e-6);
}

#[test]
fn a_setting_that_is_not_built_is_refused_by_name() {
    let project = Project::new(&[COD, SAM, "configuration = 'model.cfg'\n"]);
    project.write("model.cfg", "$minAge\n1\n$stockWeightModel\n1\n");
    project.refuses(&["model.cfg, line 4", "$stockWeightModel"]);
}

#[test]
fn a_flat_optimum_gives_sams_figures_and_names_the_parameters() {
    let project = Project::new(&[crate::project::STOCK, SAM]);
    project.run(&[]).says(&["log_n_sd.2-9", "vanishing_process_noise", "correlation_at_limit"]);
    // SAM 0.12.0 on the same data.
    assert!((likelihood(&project) + 54.877).abs() < 0.01);
    assert!((project.column("sam/summary.csv", "ssb")[29] / 244_260.2 - 1.0).abs() < 0.005);
}

#[test]
fn the_upload_has_the_recruits_that_the_advice_assumed() {
    let forecast =
        "[steps.forecast]\nkind = 'forecast'\ninput = 'sam'\nscenarios.a.fbar = 0.3\nintermediate_numbers.1 = 123456\n";
    let upload = "[steps.sag]\nkind = 'standard_graphs'\nstock_code = 'cod.27.4'\nstock_category = 3\ncontact_person = 'a@example.org'\n";
    let project = Project::new(&[COD, SAM, forecast, upload]);
    project.run(&[]);
    assert!(project.output("sag/standard_graphs.xml").contains("<Recruitment>123456<"));
}
