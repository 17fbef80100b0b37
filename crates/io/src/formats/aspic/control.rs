//! The `.ctl` file of ASPICP: the guide's §6.3.2.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lines::{Line, Lines};
use crate::formats::limits::YEARS;
use crate::formats::{binary, text};
use crate::models::production::projection::Management;
use crate::{Error, Result};

/// All that a control file holds, but the flags that choose ASPICP's printouts.
#[derive(Clone, Debug, PartialEq)]
pub struct Control {
    pub title: String,
    /// Relative to the control file.
    pub bio: String,
    pub msy_cv: f64,
    pub intervals: IntervalKind,
    pub smooth: bool,
    pub skip_years: u32,
    pub seed: i64,
    pub plan: Vec<Period>,
}

/// How limits are taken from the trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum IntervalKind {
    /// Percentiles, shifted by how far the trials' median lies from the estimate.
    BiasCorrected,
    /// Plain percentiles.
    Percentile,
}

/// Years that are fished alike. It has exactly one key beside `years`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Period {
    /// How many years it lasts. Default: 1.
    #[schemars(range(min = 1, max = 500))]
    pub years: Option<u32>,
    /// The yearly catch, in the units of the data: ASPICP's YABS.
    #[schemars(range(min = 0))]
    pub catch: Option<f64>,
    /// The catch as a multiple of the last year's: YREL.
    #[schemars(range(min = 0))]
    pub catch_multiplier: Option<f64>,
    /// The catch as a multiple of MSY: MSY.
    #[schemars(range(min = 0))]
    pub msy_multiplier: Option<f64>,
    /// F as a multiple of the last year's: FREL.
    #[schemars(range(min = 0))]
    pub f_multiplier: Option<f64>,
    /// F as a multiple of Fmsy: FMSY.
    #[schemars(range(min = 0))]
    pub fmsy_multiplier: Option<f64>,
}

impl Period {
    pub fn length(&self) -> usize {
        self.years.unwrap_or(1) as usize
    }

    pub fn management(&self) -> Result<Management> {
        let given = [
            self.catch.map(Management::Catch),
            self.catch_multiplier.map(Management::TimesLastCatch),
            self.msy_multiplier.map(Management::TimesMsy),
            self.f_multiplier.map(Management::TimesLastF),
            self.fmsy_multiplier.map(Management::TimesFmsy),
        ];
        match given.into_iter().flatten().collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            _ => Err(Error::new(
                "give exactly one of `catch`, `catch_multiplier`, `msy_multiplier`, `f_multiplier` and `fmsy_multiplier`",
            )),
        }
    }
}

pub fn read_control(text: &str) -> Result<Control> {
    binary::require_text(text.as_bytes())?;
    let mut lines = Lines::new(text);
    let version = lines.next("`ASPICP-V4`")?.keyword("the first word", "ASPICP-V4");
    version.map_err(|error| error.help("older control files are not read; the keys of a step can say the same"))?;
    let title = lines.next("the title")?.title()?;
    let bio = lines.next("the name of the .bio file")?.name()?;
    let within_one = |word| text::number(word).filter(|cv| (0.0..=1.0).contains(cv));
    let msy_cv = lines.next("the CV of MSY")?.take("the CV", "a number from 0 to 1", within_one)?;
    let mut line = lines.next("the kind of interval, BC or PC, and 1 to smooth them or 0")?;
    let intervals = line.code("the kind", &[("BC", IntervalKind::BiasCorrected), ("PC", IntervalKind::Percentile)])?;
    let smooth = line.flag("the smoothing flag")?;
    let skip_years = lines.next("the number of years that plots skip")?.count("the number", 0..=YEARS)? as u32;
    let mut line = lines.next("three flags, 0 or 1: for AGRAPH, the .prb file and the .rdat file")?;
    ["the first flag", "the second flag", "the third flag"]
        .into_iter()
        .try_for_each(|what| line.flag(what).map(drop))?;
    let seed = lines.next("the random number seed")?.integer("the seed")?;
    Ok(Control { title, bio, msy_cv, intervals, smooth, skip_years, seed, plan: plan(lines)? })
}

fn plan(mut lines: Lines) -> Result<Vec<Period>> {
    let mut plan = Vec::new();
    loop {
        let mut line = lines.next("an optional count such as `x5`, a number and its code; or `%%` to end the file")?;
        if line.take_if(|word| word.starts_with("%%").then_some(())).is_some() {
            return if plan.is_empty() { Err(line.error("no year is projected")) } else { Ok(plan) };
        }
        plan.push(period(&mut line)?);
        if plan.iter().map(Period::length).sum::<usize>() > YEARS {
            return Err(line.blame(Error::new(format!("the projection is longer than the limit of {YEARS} years"))));
        }
    }
}

fn period(line: &mut Line) -> Result<Period> {
    type Key = fn(&mut Period) -> &mut Option<f64>;
    const CODES: [(&str, Key); 5] = [
        ("YABS", |period| &mut period.catch),
        ("YREL", |period| &mut period.catch_multiplier),
        ("MSY", |period| &mut period.msy_multiplier),
        ("FREL", |period| &mut period.f_multiplier),
        ("FMSY", |period| &mut period.fmsy_multiplier),
    ];
    let count = line.take_if(|word| word.strip_prefix(['x', 'X'])?.parse().ok().filter(|&years: &u32| years > 0));
    let mut period = Period { years: count.or(Some(1)), ..Period::default() };
    let value = line.real_from_zero("the catch or multiplier")?;
    *line.code("the code", &CODES)?(&mut period) = Some(value);
    Ok(period)
}
