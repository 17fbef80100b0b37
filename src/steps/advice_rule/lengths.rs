//! The length frequencies of a step, and their indicator.

use super::settings::{AdviceRule, FirstCapture};
use crate::analysis::advice_rule::{Frequency, Lengths, reference_length};
use crate::error::Faults;
use crate::formats::tables::ReadOptions;
use crate::numerics::statistics::mean;
use crate::pipeline::{Context, File};
use crate::steps::series::columns::yearly_table;
use crate::stock::{Span, Year, YearSeries};
use crate::{Error, Result, Warning, formats};

/// Lengths, with what a rule takes from them.
pub struct LengthIndicator {
    pub lengths: Lengths,
    /// Lc and L(F=M).
    pub first_capture: f64,
    pub reference: f64,
    /// Each year's mean of the lengths from Lc up.
    pub means: YearSeries,
    /// The last year that has such lengths, and those lengths.
    pub last_year: Year,
    pub last: Frequency,
}

impl LengthIndicator {
    /// `None` if the step has no lengths and needs none.
    pub fn new(keys: &AdviceRule, context: &Context, notes: &mut Vec<Warning>) -> Result<Option<Self>> {
        let Some(path) = &keys.lengths else {
            let error = Error::new(format!("the {} rule needs `lengths`", keys.rule.name()));
            let error =
                error.help("without usable lengths ICES uses the rb rule; chr can also be given a `harvest_rate`");
            return if keys.needs_lengths() { Err(error) } else { Ok(None) };
        };
        let file = context.read(path).map_err(|error| error.in_keys(["lengths"]))?;
        let lengths = read(keys, &file, notes).map_err(|error| error.in_file(&file.path))?;
        let years = lengths.years().ok_or_else(|| Error::new("no length has any fish").in_file(&file.path))?;
        let first_capture = first_capture(keys, &lengths, years)?;
        let counted =
            |year| lengths.0.get(&year).map(|all| all.above(first_capture, keys.include_first_capture.unwrap_or(true)));
        let means =
            YearSeries::from_fn(years, |year| counted(year).and_then(|counted| counted.mean()).unwrap_or(f64::NAN));
        let last = counted(years.last).filter(|last| !last.0.is_empty()).ok_or_else(|| {
            Error::setting(
                "first_capture_length",
                format!("no fish of {} is longer than Lc, {first_capture}", years.last),
            )
        })?;
        let reference = reference(keys, first_capture)?;
        Ok(Some(Self { lengths, first_capture, reference, means, last_year: years.last, last }))
    }

    /// f, the mean length over L(F=M).
    pub fn ratio(&self, year: Year) -> Option<f64> {
        Some(self.means.get(year)? / self.reference)
    }
}

fn read(keys: &AdviceRule, file: &File, notes: &mut Vec<Warning>) -> Result<Lengths> {
    let options = ReadOptions { sheet: keys.lengths_sheet.clone(), decimal_mark: keys.decimal_mark };
    let (table, year) = yearly_table(&file.bytes, &options)?;
    notes.extend(formats::about(file.path.as_str(), &table.notes));
    let (length, numbers) =
        (table.require_column(&["length"])?, table.require_column(&["numbers", "number", "count"])?);
    let mut faults = Faults::default();
    let record = |row| match (table.year(row, year)?, table.number(row, length)?, table.number(row, numbers)?) {
        (_, _, Some(numbers)) if numbers < 0.0 => {
            Err(row.error(format!("expected numbers of 0 or more, found {numbers}")))
        }
        (year, Some(length), numbers) if length >= 0.0 => Ok((year, length, numbers.unwrap_or(0.0))),
        _ => Err(row.error("expected a length of 0 or more")),
    };
    let mut records: Vec<_> = table.rows.iter().filter_map(|row| faults.keep(record(row))).collect();
    records.retain(|record| keys.years.is_none_or(|years| years.contains(record.0)));
    faults.finish().map(|()| Lengths::new(&records))
}

fn first_capture(keys: &AdviceRule, lengths: &Lengths, years: Span) -> Result<f64> {
    let (asked, length) = match keys.first_capture_length.unwrap_or(FirstCapture::Pooled { pool: years.tail(5) }) {
        FirstCapture::Given(length) => return Ok(length),
        FirstCapture::Pooled { pool } => (pool, lengths.pooled(pool).first_capture()),
        FirstCapture::Mean { mean: span } => {
            (span, Some(mean(lengths.within(span).filter_map(Frequency::first_capture))))
        }
    };
    years.require(asked, "first_capture_length", "the years of the lengths")?;
    length
        .filter(|length| !length.is_nan())
        .ok_or_else(|| Error::setting("first_capture_length", format!("there are no lengths in {asked}")))
}

fn reference(keys: &AdviceRule, first_capture: f64) -> Result<f64> {
    let (key, reference) = match (keys.reference_length, keys.asymptotic_length) {
        (Some(given), _) => ("reference_length", given),
        (_, Some(longest)) => {
            ("asymptotic_length", reference_length(first_capture, longest, keys.mortality_over_growth.unwrap_or(1.5)))
        }
        _ => {
            return Err(Error::setting(
                "lengths",
                "the lengths need `asymptotic_length` or `reference_length` to be judged against",
            ));
        }
    };
    if reference <= first_capture {
        let error = Error::setting(key, format!("it must be above the length at first capture, {first_capture}"));
        return Err(error.help("give it in the unit of the lengths"));
    }
    Ok(reference)
}
