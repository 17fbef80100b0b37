//! The one way in for yearly series, whether a step reads its own or takes them as its input.

use serde::{Deserialize, Serialize};

use super::columns::Columns;
use super::settings::{LeftOutYears, YearlySeries};
use super::{of_columns, of_stock};
use crate::formats::aspic::read_input;
use crate::formats::text::tidy;
use crate::pipeline::{Context, Product};
use crate::stock::{ProductionData, Span};
use crate::{Error, Result, Warning};

impl Product for ProductionData {
    const NAME: &str = "yearly series";
}

/// Data between the old and the new, which a bridge gives to a step in place of its own.
#[derive(Serialize, Deserialize)]
pub struct Mixture(pub ProductionData);

impl Product for Mixture {
    const NAME: &str = "mixed series";
}

impl Mixture {
    pub fn of(context: &Context) -> Option<ProductionData> {
        context.inputs.first()?.get().ok().map(|Self(data)| data)
    }
}

/// Series, with what the user should know about them.
pub type Loaded = (ProductionData, Vec<Warning>);

impl YearlySeries {
    /// The series of a step that may have a `series` step as its input. `timing` is its default for an index of its own.
    pub fn for_step(&self, context: &Context, timing: f64) -> Result<Loaded> {
        let Some(input) = context.inputs.first() else { return self.load(context, timing) };
        let data = match Mixture::of(context) {
            Some(data) if self.table_key().is_some() => return Ok((data, Vec::new())),
            Some(data) => data,
            None => {
                let data = input.get()?;
                self.refuse_table_keys("the series come from `input`")?;
                self.require_names(&data)?;
                data
            }
        };
        Ok((self.cut(self.retimed(data))?, Vec::new()))
    }

    /// Reads and screens the series. The step's input, if it has one, is a stock.
    pub(super) fn load(&self, context: &Context, timing: f64) -> Result<Loaded> {
        let (mut data, mut notes) = match (context.inputs.first(), &self.file) {
            (Some(_), Some(_)) => return Err(Error::setting("file", "give either `input` or `file`, not both")),
            (Some(input), None) => {
                self.refuse_table_keys("the series come from the stock")?;
                of_stock::read(self, &input.find()?)?
            }
            (None, Some(path)) => {
                self.refuse_table_keys("the series come from `file`")?;
                let file = context.read(path).map_err(|error| error.in_keys(["file"]))?;
                let input = read_input(&file.text()).map_err(|error| error.in_file(&file.path))?;
                self.require_names(&input.data)?;
                let note = |text| Warning::note("reading", format!("{}: {text}", file.path));
                (self.retimed(input.data), input.warnings.iter().map(note).collect())
            }
            (None, None) if self.table_key().is_none() => {
                return Err(
                    Error::new("there are no data").help("set `data` to a table of years, or `input` to a step")
                );
            }
            (None, None) => {
                let file = self.data.as_ref().map(|path| context.read(path).map_err(|error| error.in_keys(["data"])));
                let file = file.transpose()?;
                let columns = Columns::new(self, file.as_deref())?;
                (of_columns::read(self, &columns, timing)?, columns.into_notes())
            }
        };
        // This comes before `years` cuts the series, so that a shorter run can keep the list as it is.
        for (position, edit) in self.leave_out.iter().enumerate() {
            notes.push(edit.apply(&mut data).map_err(|error| error.in_keys(["leave_out", &position.to_string()]))?);
        }
        let data = self.cut(data)?;
        notes.extend(screen(&data)?);
        Ok((data, notes))
    }

    fn refuse_table_keys(&self, why: &str) -> Result<()> {
        self.table_key().map_or(Ok(()), |path| Err(Error::new(format!("{why}, so this key has no use")).in_keys(path)))
    }

    /// Series that are already made can only be given another timing.
    fn require_names(&self, data: &ProductionData) -> Result<()> {
        let names = || data.series.iter().map(|series| &series.name);
        for (name, keys) in &self.series {
            if names().all(|known| known != name) {
                return Err(Error::new(format!("there is no series `{name}`"))
                    .suggest(name, names())
                    .in_keys(["series", name]));
            }
            if keys.values.is_some() || keys.ages.is_some() {
                return Err(Error::new("this series has its values already").in_keys(["series", name]));
            }
        }
        Ok(())
    }

    fn retimed(&self, mut data: ProductionData) -> ProductionData {
        for series in &mut data.series {
            if let Some(timing) = self.series.get(&series.name).and_then(|keys| keys.timing) {
                *series = series.clone().at(timing);
            }
        }
        data
    }

    /// To `years`, and to the first year that has a record.
    fn cut(&self, data: ProductionData) -> Result<ProductionData> {
        let years = self.years.unwrap_or(data.all_years());
        data.all_years().require(years, "years", "the years of the data")?;
        let has_record =
            |&year: &i32| data.series.iter().any(|series| series.values.get(year).or(series.catch.get(year)).is_some());
        let first = years
            .iter()
            .find(has_record)
            .ok_or_else(|| Error::new(format!("there is no catch and no index in {years}")))?;
        Ok(data.window(Span::new(first, years.last)).ending_with_catches())
    }
}

impl LeftOutYears {
    fn apply(&self, data: &mut ProductionData) -> Result<Warning> {
        let Self { series: name, years, reason } = self;
        let indices: Vec<String> = super::indices(data).map(|series| series.name.clone()).collect();
        let Some(series) = data.series.iter_mut().find(|series| series.name == *name && indices.contains(name)) else {
            return Err(Error::setting("series", format!("there is no index `{name}`")).suggest(name, indices));
        };
        series.values.years().require(*years, "years", "the years of the data")?;
        years.iter().for_each(|year| series.values[year] = f64::NAN);
        let reason = reason.as_deref().map(|reason| format!(": {}", tidy(reason))).unwrap_or_default();
        Ok(Warning::note("left_out_by_pipeline", format!("series `{name}` is left out in {years}{reason}")))
    }
}

/// Refuses an index that is the catch, and gives notes on what else looks wrong.
pub fn screen(data: &ProductionData) -> Result<Vec<Warning>> {
    match data.index_that_is_the_catch() {
        Some(series) => {
            Err(Error::new(format!("series `{}` is the catch itself, which is no index of biomass", series.name))
                .help("give it the column of a survey, or of catch per unit of effort"))
        }
        None => Ok(data.suspicions()),
    }
}
