//! A catch that is given fleet by fleet.

use super::found::Loaded;
use super::frame::Frame;
use super::roles::{self, Role};
use super::settings::{Biology, FileSetting, FleetSource, Load};
use super::sources::Sources;
use crate::formats::limits;
use crate::formats::lowestoft::{DataFile, Layout};
use crate::numerics::statistics::mean;
use crate::stock::{AgeTable, CatchFleet, Span, Stock};
use crate::{Error, Result};

/// The fleets, each with its file of numbers.
#[derive(Default)]
pub struct FleetFiles(pub Vec<(FleetSource, Loaded)>);

/// The fleets, with a blank table for what they leave to the stock.
pub struct Fleets(Vec<CatchFleet>);

impl FleetFiles {
    /// The fleets that the pipeline lists, or else those that a SAM folder numbers.
    pub fn read(load: &Load, sources: &Sources) -> Result<Self> {
        let fleets = match &load.catch_fleets {
            Some(_) if load.catch_numbers.is_some() || load.names_catch_parts() => {
                return Err(Error::setting(
                    "catch_fleets",
                    "give the numbers by fleet or for the whole catch, not both",
                )
                .help("`landed_fraction` parts the fleets' catch into landings and discards"));
            }
            Some(fleets) => fleets.clone(),
            None if load.names_catch() => Vec::new(),
            None => numbered(sources)?,
        };
        let mut files = Self::default();
        for fleet in fleets {
            if files.0.iter().any(|(other, _)| other.name == fleet.name) {
                return Err(Error::setting("catch_fleets", format!("more than one fleet is named {}", fleet.name)));
            }
            let file = sources.own(roles::CATCH_NUMBERS, fleet.catch_numbers.table()).map_err(at_fleets)?.load()?;
            file.require_years_and_ages()?;
            files.0.push((fleet, file));
        }
        Ok(files)
    }

    /// The sum of their catches, from the first year and age of any to the last. Messages name the first file for it.
    pub fn total(&self) -> Result<Option<Loaded>> {
        let Some((_, first)) = self.0.first() else { return Ok(None) };
        let all = |own: fn(&DataFile) -> Span| {
            let spans = self.0.iter().map(|(_, file)| own(&file.data));
            spans.fold(own(&first.data), |all, own| Span::new(all.first.min(own.first), all.last.max(own.last)))
        };
        let years = limits::check_span(all(|data| data.years), "years", limits::YEARS)?;
        let ages = limits::check_span(all(|data| data.ages), "ages", limits::AGES)?;
        let total = AgeTable::from_fn(years, ages, |year, age| {
            let fishing =
                self.0.iter().filter(|(_, file)| file.data.years.contains(year) && file.data.ages.contains(age));
            fishing.fold(0.0, |sum, (_, file)| sum + file.data.value(year, age))
        });
        Ok(Some(Loaded { data: DataFile::of(years, ages, Layout::rows_of(&total)), ..first.clone() }))
    }
}

/// A file that is not there is reported at the list of fleets.
fn at_fleets(error: Error) -> Error {
    error.each(|fault| fault.key = vec!["catch_fleets".to_owned()])
}

/// SAM's `cn_00001.dat`, `cn_00002.dat` and so on, with the weights and the proportions that are numbered alike.
fn numbered(sources: &Sources) -> Result<Vec<FleetSource>> {
    let (Some(folder), mut fleets) = (&sources.folder, Vec::new()) else { return Ok(Vec::new()) };
    for number in 1..=limits::FLEETS {
        let path = |role: Role| {
            let file = sources.find(&folder.fleet_file(role.sam.unwrap_or_default(), number));
            file.map(|file| file.map(|file| file.path.to_string()))
        };
        let Some(numbers) = path(roles::CATCH_NUMBERS)? else { break };
        fleets.push(FleetSource {
            name: format!("Fleet {number}"),
            catch_numbers: FileSetting::Path(numbers),
            catch_weights: path(roles::CATCH_WEIGHTS)?.map(Biology::Path),
            f_before_spawning: path(roles::F_BEFORE_SPAWNING)?.map(Biology::Path),
        });
    }
    Ok(fleets)
}

impl Fleets {
    pub fn read(frame: &mut Frame, files: FleetFiles) -> Result<Self> {
        let mut fleets = Vec::new();
        for (source, file) in files.0 {
            frame.note_part(&file, roles::CATCH_NUMBERS);
            let Some((years, ages)) = file.data.years.overlap(frame.years).zip(file.data.ages.overlap(frame.ages))
            else {
                frame.warn(
                    "idle_fleet",
                    format!("{} is left out: it has no catch in the years and ages in use", source.name),
                );
                continue;
            };
            let numbers = file.data.table().window(years, ages);
            let weights = fleet_table(frame, roles::CATCH_WEIGHTS, source.catch_weights.as_ref(), &numbers)?;
            let before = fleet_table(frame, roles::F_BEFORE_SPAWNING, source.f_before_spawning.as_ref(), &numbers)?;
            fleets.push(CatchFleet::new(source.name, numbers, weights, before));
        }
        Ok(Self(fleets))
    }

    /// The mean of the fleets' catch weights, if each has its own.
    pub fn weights(&self) -> Option<AgeTable> {
        self.mean(|fleet| &fleet.weights)
    }

    /// The same for the proportion of F before spawning.
    pub fn f_before_spawning(&self) -> Option<AgeTable> {
        self.mean(|fleet| &fleet.f_before_spawning)
    }

    /// By numbers caught, or plainly where there are none.
    fn mean(&self, table: fn(&CatchFleet) -> &AgeTable) -> Option<AgeTable> {
        let first = table(self.0.first().filter(|_| self.0.iter().all(|fleet| !table(fleet).is_blank()))?);
        Some(AgeTable::from_fn(first.years(), first.ages(), |year, age| {
            let value = |fleet| table(fleet).get(year, age);
            let caught =
                self.0.iter().filter_map(|fleet| Some((fleet.numbers.get(year, age).filter(|&n| n > 0.0)?, fleet)));
            let (sum, total) = caught
                .fold((0.0, 0.0), |(sum, total), (n, fleet)| (sum + n * value(fleet).unwrap_or(f64::NAN), total + n));
            if total > 0.0 { sum / total } else { mean(self.0.iter().filter_map(value)) }
        }))
    }

    /// Gives the stock its fleets. Each takes the stock's table where it has none.
    pub fn add_to(self, stock: &mut Stock) {
        let years = Span::new(stock.years().first, stock.natural_mortality.years().last);
        for mut fleet in self.0 {
            if fleet.weights.is_blank() {
                fleet.weights = stock.catch_weights.clone();
            }
            let own =
                if fleet.f_before_spawning.is_blank() { &stock.f_before_spawning } else { &fleet.f_before_spawning };
            fleet.f_before_spawning =
                AgeTable::from_fn(years, own.ages(), |year, age| own[(year.min(own.years().last), age)]);
            stock.catch_fleets.push(fleet);
        }
    }
}

/// One fleet's table over the stock's years and ages. Its file need cover only the fleet's `numbers`; where the fleet
/// catches nothing, the nearest value stands in.
fn fleet_table(frame: &mut Frame, role: Role, own: Option<&Biology>, numbers: &AgeTable) -> Result<AgeTable> {
    let Some(own) = own else { return Ok(AgeTable::filled(frame.held, frame.ages, f64::NAN)) };
    let Some(source) = own.table() else { return frame.constant(role, own).map_err(at_fleets) };
    let file = frame.sources.own(role, source).map_err(at_fleets)?.load()?;
    frame.note_part(&file, role);
    let data = &file.data;
    for (varies, own, needed, place, what) in [
        (data.varies_by_year(), data.years, numbers.years(), &data.years_at, "years"),
        (data.varies_by_age(), data.ages, numbers.ages(), &data.ages_at, "ages"),
    ] {
        if varies && !own.covers(needed) {
            return Err(
                file.error_at(place, format!("expected the {what} {needed}, as in the fleet's catch, found {own}"))
            );
        }
    }
    let years = Span::new(
        frame.held.first,
        if data.varies_by_year() { data.years.last.max(frame.held.last) } else { frame.held.last },
    );
    let nearest = |label: i32, own: Span| label.clamp(own.first, own.last);
    Ok(AgeTable::from_fn(years, frame.ages, |year, age| data.value(nearest(year, data.years), nearest(age, data.ages))))
}
