//! The example assessment, which is built into the program.

use super::{PIPELINE, SCHEMA};

macro_rules! data {
    ($($name:literal,)+) => {
        &[$((concat!("data/", $name), include_str!(concat!("../../../pipelines/data/", $name))),)+]
    };
}

const DATA: &[(&str, &str)] = data![
    "index.dat",
    "landings.dat",
    "catch_numbers.dat",
    "catch_weights.dat",
    "stock_weights.dat",
    "natural_mortality.dat",
    "maturity.dat",
    "f_before_spawning.dat",
    "m_before_spawning.dat",
    "tuning.dat",
    "history.csv",
    "past_assessments.csv",
];

/// Each file's path and text.
pub fn files() -> Vec<(&'static str, String)> {
    let lines = include_str!("../../../pipelines/haddock.toml").lines().filter(|line| !line.starts_with("#:schema"));
    let pipeline = lines.fold(format!("#:schema {SCHEMA}\n"), |text, line| text + line + "\n");
    DATA.iter().map(|&(path, text)| (path, text.to_owned())).chain([(PIPELINE, pipeline)]).collect()
}
