//! The reported weight of the catch.

use super::found::{Found, Loaded};
use super::frame::Frame;
use super::roles::{self, Role};
use super::settings::{FileSetting, Load};
use crate::stock::YearSeries;
use crate::{Error, Result};

impl Load {
    /// The landings, with the discards if they are given apart.
    pub(super) fn reported_catch(&self, frame: &mut Frame) -> Result<Option<YearSeries>> {
        let (landings, discards) = match &self.landings {
            Some(own) if self.discards.is_none() => whole_catch(&frame.sources.own(roles::LANDINGS, own.table())?)?,
            own => {
                let load =
                    |role, own: &Option<FileSetting>| frame.sources.load(role, own.as_ref().map(FileSetting::table));
                (load(roles::LANDINGS, own)?, load(roles::DISCARDS, &self.discards)?)
            }
        };
        let mut by_year = |role, file: Option<Loaded>| file.map(|file| weight_by_year(frame, role, &file)).transpose();
        match (by_year(roles::LANDINGS, landings)?, by_year(roles::DISCARDS, discards)?) {
            (Some(landings), Some(discards)) => {
                Ok(Some(YearSeries::from_fn(frame.years, |y| landings[y] + discards[y])))
            }
            (None, Some(_)) => Err(Error::setting("discards", "they are added to `landings`, and the stock has none")),
            (landings, None) => Ok(landings),
        }
    }
}

/// The weight of the whole catch, in one part or in two. In an FLStock's data frame that is the slot `catch`, or else
/// `landings` and `discards`.
fn whole_catch(file: &Found) -> Result<(Option<Loaded>, Option<Loaded>)> {
    if file.request.column.is_some() || !file.open()?.has_slots() {
        return Ok((Some(file.load()?), None));
    }
    let slot = |name: &str| {
        let mut file = file.clone();
        file.request.column = Some(name.to_owned());
        file.load().ok().filter(Loaded::has_amounts)
    };
    Ok(match slot("catch") {
        Some(catch) => (Some(catch), None),
        None => (Some(file.load()?), slot("discards")),
    })
}

fn weight_by_year(frame: &mut Frame, role: Role, file: &Loaded) -> Result<YearSeries> {
    frame.note(file, role);
    let data = &file.data;
    if !file.is_ageless() {
        let error = file.error_at(&data.ages_at, "expected one weight a year, found values by age");
        return Err(error.help("numbers at age go under `catch_numbers`, `landing_numbers` or `discard_numbers`"));
    }
    if data.varies_by_year() {
        frame.years_of(file, 1)?;
    }
    Ok(YearSeries::from_fn(frame.years, |year| data.value(year, data.ages.first)))
}
