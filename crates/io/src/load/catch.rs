//! The catch at age and its weights: whole, or as landings and discards.

use super::found::Loaded;
use super::frame::Frame;
use super::roles::{self, Role};
use super::settings::{Biology, FileSetting, Load};
use super::sources::Sources;
use crate::error::list_some;
use crate::stock::{Age, AgeTable, CatchParts, Year};
use crate::{Error, Result};

/// How far rounding in the files may take the parts from the whole.
const ROUNDING: f64 = 0.01;

pub struct Catch {
    pub numbers: AgeTable,
    pub weights: Option<AgeTable>,
    pub parts: Option<CatchParts>,
}

/// Landings and discards in numbers.
type Split = (AgeTable, AgeTable);

impl Load {
    /// The numbers that set the years and ages, and what they are.
    pub(super) fn leading_numbers(&self, sources: &Sources) -> Result<(Loaded, Role)> {
        let (role, own) = self.leading_file(sources)?;
        Ok((sources.load(role, own.map(FileSetting::table))?.ok_or_else(|| sources.lacking(role))?, role))
    }

    fn leading_file(&self, sources: &Sources) -> Result<(Role, Option<&FileSetting>)> {
        // An index's catch file holds the landings as often as the catch, so it cannot complete one part.
        let lone = |key, other| Error::setting(key, format!("it needs `{other}` or `catch_numbers` beside it"));
        match (&self.catch_numbers, &self.landing_numbers, &self.discard_numbers) {
            (_, Some(_), _) | (_, _, Some(_)) if self.landed_fraction.is_some() => {
                Err(Error::setting("landed_fraction", "give it or the numbers landed and discarded, not both"))
            }
            (None, Some(landed), Some(_)) => Ok((roles::LANDING_NUMBERS, Some(landed))),
            (None, Some(_), None) => Err(lone("landing_numbers", "discard_numbers")),
            (None, None, Some(_)) => Err(lone("discard_numbers", "landing_numbers")),
            (None, ..) if is_summed(sources) => Ok((roles::LANDING_NUMBERS, None)),
            (catch, ..) => Ok((roles::CATCH_NUMBERS, catch.as_ref())),
        }
    }

    /// `by_fleet` are the mean weights of the catch fleets, if there are any.
    pub(super) fn catch(&self, frame: &mut Frame, by_fleet: Option<AgeTable>) -> Result<Catch> {
        let (numbers, split) = self.numbers(frame)?;
        let Some((landing_numbers, discard_numbers)) = split else {
            self.refuse_weights_without_numbers()?;
            let weights = self.whole_weights(frame, by_fleet)?;
            return Ok(Catch { numbers, weights, parts: None });
        };
        let landed = part_weights(frame, roles::LANDING_WEIGHTS, self.landing_weights.as_ref())?;
        let discarded = part_weights(frame, roles::DISCARD_WEIGHTS, self.discard_weights.as_ref())?;
        let from_parts =
            self.catch_weights.is_none() && self.landing_weights.is_some() && self.discard_weights.is_some();
        let weights = if from_parts { None } else { self.whole_weights(frame, by_fleet)? };
        let has_both = landed.is_some() && discarded.is_some();
        let mut or_whole = |own: Option<AgeTable>, key: &str| {
            if own.is_none() && weights.is_some() {
                frame.warn("weights_stand_in", format!("there are no `{key}`, so the catch weights stand in for them"));
            }
            let blank = || AgeTable::filled(frame.held, frame.ages, f64::NAN);
            own.or_else(|| weights.clone()).map_or_else(blank, |table| table.window(frame.held, frame.ages))
        };
        let (landing_weights, discard_weights) =
            (or_whole(landed, "landing_weights"), or_whole(discarded, "discard_weights"));
        let parts = CatchParts::new([landing_numbers, landing_weights], [discard_numbers, discard_weights]);
        let weights = weights.or_else(|| has_both.then(|| parts.mean_weights()));
        Ok(Catch { numbers, weights, parts: Some(parts) })
    }

    fn whole_weights(&self, frame: &mut Frame, by_fleet: Option<AgeTable>) -> Result<Option<AgeTable>> {
        match by_fleet.filter(|_| self.catch_weights.is_none()) {
            Some(weights) => Ok(Some(weights)),
            None => frame.biology(roles::CATCH_WEIGHTS, self.catch_weights.as_ref(), None),
        }
    }

    fn numbers(&self, frame: &mut Frame) -> Result<(AgeTable, Option<Split>)> {
        let own = frame.own_numbers();
        let is_summed = self.catch_numbers.is_none() && (self.names_catch_parts() || is_summed(&frame.sources));
        let discarded = frame.numbers(roles::DISCARD_NUMBERS, self.discard_numbers.as_ref())?;
        if let Some(discarded) = discarded.as_ref().filter(|_| is_summed) {
            return Ok((
                combined(&own, discarded, |landed, discarded| landed + discarded),
                Some((own, discarded.clone())),
            ));
        }
        let split = match (frame.numbers(roles::LANDING_NUMBERS, self.landing_numbers.as_ref())?, discarded) {
            (Some(landed), Some(discarded)) => Some(reconciled(frame, &own, &landed, &discarded)),
            (Some(landed), None) => Some(part_and_rest(frame, &own, &landed, "landing_numbers")?),
            (None, Some(discarded)) => {
                Some(part_and_rest(frame, &own, &discarded, "discard_numbers").map(|(d, l)| (l, d))?)
            }
            (None, None) => self.split_by_fraction(frame, &own)?,
        };
        Ok((own, split))
    }

    /// Every SAM folder has a landed fraction, so one that is all 1 means that there are no discards.
    fn split_by_fraction(&self, frame: &mut Frame, catch: &AgeTable) -> Result<Option<Split>> {
        let fraction =
            frame.biology(roles::LANDED_FRACTION, self.landed_fraction.as_ref(), None).and_then(|fraction| {
                let above_one =
                    fraction.as_ref().and_then(|table| cells_where(frame, |year, age| table[(year, age)] > 1.0));
                above_one.map_or(Ok(fraction), |cells| {
                    Err(Error::setting("landed_fraction", format!("it is above 1 in {cells}")))
                })
            });
        let fraction = match self.landed_fraction {
            Some(_) => fraction?,
            None => optional(frame, fraction).filter(|fraction| fraction.cells().any(|(.., share)| share < 1.0)),
        };
        Ok(fraction.map(|fraction| {
            let landed = combined(catch, &fraction, |catch, share| if catch == 0.0 { 0.0 } else { catch * share });
            (landed.clone(), combined(catch, &landed, |catch, landed| catch - landed))
        }))
    }

    fn refuse_weights_without_numbers(&self) -> Result<()> {
        match [("landing_weights", &self.landing_weights), ("discard_weights", &self.discard_weights)]
            .into_iter()
            .find(|(_, weights)| weights.is_some())
        {
            Some((key, _)) => Err(Error::setting(key, "the catch is not given as landings and discards")
                .help("give `landing_numbers` and `discard_numbers`, or `landed_fraction`")),
            None => Ok(()),
        }
    }
}

/// Whether the index or the FLStock has landings and discards, and not their sum.
fn is_summed(sources: &Sources) -> bool {
    sources.supplies(roles::LANDING_NUMBERS) && !sources.supplies(roles::CATCH_NUMBERS)
}

/// A fault in a file that the pipeline did not ask for is only a warning.
fn optional(frame: &mut Frame, table: Result<Option<AgeTable>>) -> Option<AgeTable> {
    table.unwrap_or_else(|error| {
        frame.warn("unused_file", format!("an optional file is not used: {}", error.brief()));
        None
    })
}

fn part_weights(frame: &mut Frame, role: Role, own: Option<&Biology>) -> Result<Option<AgeTable>> {
    let table = frame.biology(role, own, None);
    if own.is_some() { table } else { Ok(optional(frame, table)) }
}

fn combined(one: &AgeTable, other: &AgeTable, join: impl Fn(f64, f64) -> f64) -> AgeTable {
    AgeTable::from_fn(one.years(), one.ages(), |year, age| {
        join(one[(year, age)], other.get(year, age).unwrap_or(f64::NAN))
    })
}

/// Names the cells in use that meet a test, if any do.
fn cells_where(frame: &Frame, test: impl Fn(Year, Age) -> bool) -> Option<String> {
    let cells = frame.years.iter().flat_map(|year| frame.ages.iter().map(move |age| (year, age)));
    let named =
        list_some(cells.filter(|&(year, age)| test(year, age)).map(|(year, age)| format!("{year} at age {age}")));
    (!named.is_empty()).then_some(named)
}

/// One part of the catch, and what it leaves.
fn part_and_rest(frame: &Frame, catch: &AgeTable, part: &AgeTable, key: &str) -> Result<Split> {
    if let Some(cells) = cells_where(frame, |year, age| part[(year, age)] > (1.0 + ROUNDING) * catch[(year, age)]) {
        return Err(Error::setting(key, format!("they exceed the catch in {cells}"))
            .help("`catch_numbers` must hold the landings and the discards together"));
    }
    let part = combined(part, catch, |part, catch| if part > catch { catch } else { part });
    let rest = combined(catch, &part, |catch, part| catch - part);
    Ok((part, rest))
}

/// The catch, shared out as the parts are.
fn reconciled(frame: &mut Frame, catch: &AgeTable, landed: &AgeTable, discarded: &AgeTable) -> Split {
    let sum = combined(landed, discarded, |landed, discarded| landed + discarded);
    let differs = |cell, by: f64| (sum[cell] - catch[cell]).abs() > by * catch[cell];
    if let Some(cells) = cells_where(frame, |year, age| differs((year, age), ROUNDING)) {
        frame.warn("catch_parts", format!("the landings and discards do not add up to the catch in {cells}; the catch is kept, and shared out as they are"
        ));
    }
    let scaled = |part: &AgeTable, share_of_nothing: f64| {
        AgeTable::from_fn(catch.years(), catch.ages(), |year, age| match (year, age) {
            cell if !differs(cell, 1e-12) => part[cell],
            cell if sum[cell] == 0.0 => share_of_nothing * catch[cell],
            cell => part[cell] / sum[cell] * catch[cell],
        })
    };
    (scaled(landed, 1.0), scaled(discarded, 0.0))
}
