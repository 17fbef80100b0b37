//! The keys of an `aspic_projection` step, and how they combine with a control file.

use camino::Utf8PathBuf;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::formats::aspic::{Control, IntervalKind, Period, read_control};
use crate::formats::limits::YEARS;
use crate::models::production::projection::Benchmarks;
use crate::models::production::projection::Management;
use crate::pipeline::Context;
use crate::{Error, Result};

/// Projects a production model and each of its bootstrap trials, as ASPICP does. Give it a control `file`, or a
/// `plan`. A key that is set overrides the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct AspicProjection {
    /// An ASPICP control file, `.ctl`.
    #[schemars(with = "Option<String>")]
    pub file: Option<Utf8PathBuf>,
    /// The `.bio` file to project, in a step without `input`. Default: the one that `file` names.
    #[schemars(with = "Option<String>")]
    pub bio: Option<Utf8PathBuf>,
    /// How the years after the data are fished, in order.
    #[schemars(length(min = 1))]
    pub plan: Option<Vec<Period>>,
    /// The coefficient of variation of each trial's MSY from year to year. Default: 0.
    #[schemars(range(min = 0, max = 1))]
    pub msy_cv: Option<f64>,
    /// Whose MSY and Fmsy a multiplier refers to.
    pub benchmarks: Benchmarks,
    /// How limits are taken from the trials. Default: bias_corrected.
    pub intervals: Option<IntervalKind>,
    /// Whether to average each projected year's correction for bias with its neighbours'. Default: false.
    pub smooth: Option<bool>,
    /// The share of trials within the second intervals, beside those of 80%. Default: 0.5.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub level: Option<f64>,
    /// The constant catches of the table of probabilities. Default: round numbers from 0 to about 1.5 MSY.
    #[schemars(length(min = 1, max = 100), inner(range(min = 0)))]
    pub catches: Option<Vec<f64>>,
    /// How many years follow `plan` before those constant catches begin.
    pub interim_years: u32,
    /// How many of the first years the figure leaves out. Default: 0.
    pub skip_years: Option<u32>,
    /// Mixed into the pipeline's seed. Default: the file's, or 0.
    pub seed: Option<i64>,
}

impl AspicProjection {
    /// The keys, with the control file's settings where they are silent.
    pub(super) fn read(&self, context: &Context) -> Result<Self> {
        if self.bio.is_some() && !context.inputs.is_empty() {
            return Err(Error::setting("bio", "give either `input` or `bio`, not both"));
        }
        let Some(path) = &self.file else { return Ok(self.clone()) };
        let file = context.read(path).map_err(|error| error.in_keys(["file"]))?;
        let control = read_control(&file.text()).map_err(|error| error.in_file(&file.path))?;
        let beside = file.path.parent().map(|folder| folder.join(&control.bio).as_str().replace('\\', "/").into());
        Ok(Self {
            bio: self.bio.clone().or(beside).filter(|_| context.inputs.is_empty()),
            ..self.clone().over(control)
        })
    }

    pub fn over(self, control: Control) -> Self {
        Self {
            plan: self.plan.or(Some(control.plan)),
            msy_cv: self.msy_cv.or(Some(control.msy_cv)),
            intervals: self.intervals.or(Some(control.intervals)),
            smooth: self.smooth.or(Some(control.smooth)),
            skip_years: self.skip_years.or(Some(control.skip_years)),
            seed: self.seed.or(Some(control.seed)),
            ..self
        }
    }

    /// The plan, year by year.
    pub(super) fn years(&self) -> Result<Vec<Management>> {
        let periods = self.plan.as_ref().ok_or_else(|| {
            Error::new("there is nothing to project")
                .help("set `file` to a control file, or `plan = [{ years = 10, fmsy_multiplier = 1 }]`")
        })?;
        let length: usize = periods.iter().map(Period::length).sum();
        if length > YEARS {
            return Err(Error::setting("plan", format!("{length} years are more than the limit of {YEARS}")));
        }
        if self.interim_years as usize >= length {
            return Err(Error::setting(
                "interim_years",
                format!("that leaves none of the plan's {length} year(s) for the constant catches"),
            ));
        }
        let mut years = Vec::new();
        for (position, period) in periods.iter().enumerate() {
            let management = period.management().map_err(|error| error.in_keys(["plan", &position.to_string()]))?;
            years.extend(std::iter::repeat_n(management, period.length()));
        }
        Ok(years)
    }
}
