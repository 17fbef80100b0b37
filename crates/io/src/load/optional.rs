//! The index's places from the ninth on. A fault there is a warning, and an error only for a step that needs the file.

use super::found::{Found, Loaded};
use super::frame::Frame;
use super::roles::{self, Role};

use crate::error::list_some;
use crate::formats::lowestoft::{Layout, Tuning};
use crate::stock::{AgeTable, Stock, YearSeries};
use crate::{Error, Result};

/// Above this, a value in a file that does not call itself F is taken for something else.
const HIGHEST_F: f64 = 5.0;

/// Adds the terminal Fs to `stock`, and returns the index's tuning data if they are `wanted`.
pub fn read_optional_places(frame: &mut Frame, stock: &mut Stock, wanted: bool) -> Option<Tuning> {
    let (index, places) =
        frame.sources.index.as_ref().map(|(file, index)| (file.path.clone(), index.places.clone()))?;
    let (mut tuning, mut unused) = (None, Vec::new());
    for (place, entry) in (1..).zip(places).skip(8).filter_map(|(place, entry)| Some((place, entry?))) {
        if place == 11 && !wanted {
            continue;
        }
        let role = [roles::OLDEST_AGE_F, roles::LAST_YEAR_F].into_iter().find(|role| role.place == Some(place));
        let found = frame.sources.listed(&entry).map(|file| Found::whole(file, role.unwrap_or(roles::TUNING)));
        if found.as_ref().is_ok_and(|found| frame.sources.is_named(&found.file)) {
            continue;
        }
        let has_fleets = found.as_ref().map_err(Error::clone).and_then(Found::open);
        let has_fleets = has_fleets.map(|content| content.has_fleets() || (place == 11 && content.is_table()));
        let (may_be_tuning, may_be_f) = (!matches!(has_fleets, Ok(false)), role.is_some() && has_fleets != Ok(true));
        let outcome = found.and_then(|found| match (has_fleets?, role) {
            (true, _) if !wanted => Ok(()),
            (true, _) if tuning.is_none() => found.tuning().map(|own| tuning = Some(own)),
            (false, Some(role)) => add_terminal_f(frame, stock, role, &found.load()?),
            _ => {
                if place == 11 {
                    let error =
                        Error::new("it is not a tuning file, whose second line is 100 plus the number of fleets");
                    stock.unusable_tuning.get_or_insert(error.in_file(&found.file.path));
                }
                unused.push(entry.file_name().to_owned());
                Ok(())
            }
        });
        if let Err(error) = outcome {
            frame.warn("unused_file", format!("the file in place {place} of the index is not used: {}", error.brief()));
            if may_be_tuning && wanted {
                stock.unusable_tuning = Some(error.clone());
            }
            if may_be_f {
                stock.unusable_terminal_f.get_or_insert(error);
            }
        }
    }
    if !unused.is_empty() {
        let unused = list_some(unused);
        frame.warn("unused_file", format!("{index} also lists {unused}; such files are read only if a key names them"));
    }
    stock.unusable_tuning.take_if(|_| tuning.is_some());
    tuning
}

fn add_terminal_f(frame: &mut Frame, stock: &mut Stock, role: Role, file: &Loaded) -> Result<()> {
    let is_f = |value: f64| value <= HIGHEST_F || file.data.index_number.map(|number| number as usize) == role.place;
    let refuse_other_values =
        |values: &mut dyn Iterator<Item = f64>| match values.filter(|v| !v.is_nan()).find(|&v| !is_f(v)) {
            Some(value) => Err(file.error(format!("expected fishing mortalities, found {value}"))),
            None => Ok(()),
        };
    if role.place == roles::OLDEST_AGE_F.place {
        let f = oldest_age_f(frame, file)?;
        refuse_other_values(&mut f.iter().map(|(_, f)| f))?;
        stock.oldest_age_f = Some(f);
    } else {
        let f = last_year_f(frame, file)?;
        refuse_other_values(&mut f.cells().map(|(.., f)| f))?;
        stock.last_year_f = Some(f);
    }
    frame.warnings.extend(file.warnings(role));
    Ok(())
}

fn oldest_age_f(frame: &Frame, file: &Loaded) -> Result<YearSeries> {
    let data = &file.data;
    if !matches!(data.layout, Layout::ByYear(_) | Layout::Scalar(_)) {
        return Err(file.error("expected F on the oldest age, as one value a year"));
    }
    if frame.grouped().last != frame.catch.data.ages.last {
        return Err(file.error("its Fs are those of an age that `plus_group` takes in or `ages` drops"));
    }
    if data.varies_by_year() && !data.years.covers(frame.years) {
        return Err(file.error_at(&data.years_at, format!("expected the years {}, found {}", frame.years, data.years)));
    }
    Ok(YearSeries::from_fn(frame.years, |year| data.value(year, data.ages.first)))
}

/// The file may leave out the plus group.
fn last_year_f(frame: &Frame, file: &Loaded) -> Result<AgeTable> {
    let (data, last) = (&file.data, frame.years.last);
    if !matches!(data.layout, Layout::ByAge(_) | Layout::Scalar(_)) {
        return Err(file.error("expected F in the last year, as one value an age"));
    }
    // A table of one row names no year, so it belongs to the last of the catches.
    let own_year = if data.years.last == 0 { frame.held.last } else { data.years.last };
    if own_year != last {
        return Err(
            file.error_at(&data.years_at, format!("its Fs are those of {own_year}, and the last year is {last}"))
        );
    }
    let has = |age| !data.varies_by_age() || data.ages.contains(age);
    if !has(frame.ages.first) || !has(frame.grouped().last - i32::from(frame.plus_group.is_some())) {
        return Err(file.error_at(&data.ages_at, format!("expected the ages {}, found {}", frame.ages, data.ages)));
    }
    Ok(AgeTable::from_fn(last.into(), frame.ages, |year, age| if has(age) { data.value(year, age) } else { f64::NAN }))
}
