//! SAM's code for each choice.

use crate::models::sam::{Correlation, FCorrelation, Measure, Recruitment};

pub const RECRUITMENT: &[(&str, Recruitment)] = &[
    ("0", Recruitment::RandomWalk),
    ("1", Recruitment::Ricker),
    ("2", Recruitment::BevertonHolt),
    ("3", Recruitment::Constant),
    ("61", Recruitment::HockeyStick),
    ("62", Recruitment::Ar1),
];

pub const F_CORRELATION: &[(&str, FCorrelation)] = &[
    ("0", FCorrelation::Independent),
    ("1", FCorrelation::Uniform),
    ("2", FCorrelation::Ar1),
    ("4", FCorrelation::NearlySeparable),
];

pub const CORRELATION: &[(&str, Correlation)] =
    &[("ID", Correlation::Independent), ("AR", Correlation::Ar1), ("US", Correlation::Unstructured)];

pub const MEASURE: &[(&str, Measure)] = &[
    ("0", Measure::Ssb),
    ("1", Measure::Catch),
    ("2", Measure::FishableBiomass),
    ("5", Measure::TotalBiomass),
    ("6", Measure::TotalNumbers),
];

pub const FLAG: &[(&str, bool)] = &[("0", false), ("1", true)];

/// The keys of which only the default is built: the key, that default, and what another value asks for.
pub const NOT_BUILT: &[(&str, &str, &str)] = &[
    ("obsLikelihoodFlag", "LN", "catches as proportions and a total"),
    ("fracMixF", "0", "heavy-tailed steps in F"),
    ("fracMixN", "0", "heavy-tailed steps in N"),
    ("fracMixObs", "0", "heavy-tailed observation errors"),
    ("stockWeightModel", "0", "a model of stock weights"),
    ("catchWeightModel", "0", "a model of catch weights"),
    ("matureModel", "0", "a model of maturity"),
    ("mortalityModel", "0", "a model of natural mortality"),
    ("logNMeanAssumption", "0", "a bias correction of N"),
    ("initState", "0", "estimated means for the first year"),
    ("keyVarLogP", "", "larval indices by spawning component"),
];

/// These belong to the models of biology, and have no effect without them.
pub const IDLE: &[&str] = &[
    "keyStockWeightMean",
    "keyStockWeightObsVar",
    "keyCatchWeightMean",
    "keyCatchWeightObsVar",
    "keyMatureMean",
    "keyMortalityMean",
    "keyMortalityObsVar",
];

pub fn code<T: PartialEq>(codes: &[(&'static str, T)], choice: Option<T>) -> Option<&'static str> {
    codes.iter().find(|(_, own)| Some(own) == choice.as_ref()).map(|(code, _)| *code)
}
