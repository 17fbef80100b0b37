//! The years and ages that the catches set, and every other file held against them.

use std::collections::BTreeMap;

use camino::Utf8PathBuf;

use super::found::Loaded;
use super::roles::Role;
use super::settings::{Biology, FileSetting, Load};
use super::sources::Sources;
use super::younger::add_uncaught_ages;
use crate::formats::lowestoft::Layout;
use crate::stock::{Age, AgeTable, Gap, Span};
use crate::{Error, Result, Switch, Warning};

pub struct Frame<'a> {
    pub sources: Sources<'a>,
    /// The file that sets the years and ages.
    pub catch: Loaded,
    /// The catch years in use.
    pub years: Span,
    /// From the first year in use to the last of the catch file.
    pub held: Span,
    /// The ages in use, before the plus group is made.
    pub ages: Span,
    pub plus_group: Option<Age>,
    /// How many of the youngest ages a survey adds to those of the catches.
    pub uncaught_ages: Age,
    /// The index number of each file that has one.
    index_numbers: BTreeMap<Utf8PathBuf, i32>,
    /// Whether the pipeline chose the years, so that files may differ outside them.
    years_chosen: bool,
    pub warnings: Vec<Warning>,
    pub gaps: Vec<Gap>,
    /// The keys of the biology that was given year by year. The rest holds for any year.
    pub yearly: Vec<&'static str>,
}

impl<'a> Frame<'a> {
    /// `catch` holds the numbers of `role`.
    pub fn new(load: &Load, mut sources: Sources<'a>, mut catch: Loaded, role: Role) -> Result<Self> {
        catch.require_years_and_ages()?;
        let mut warnings = [std::mem::take(&mut sources.warnings), catch.warnings(role)].concat();
        let caught = catch.data.ages;
        if let Some(youngest) = load.younger_age(&sources, caught.first) {
            add_uncaught_ages(&mut catch, youngest);
            let text = format!(
                "a survey and the biology start at age {youngest} and the catches at age {}, so the stock starts at age \
                 {youngest} with no catch; `ages = [{}, {}]` leaves that out",
                caught.first, caught.first, caught.last
            );
            warnings.push(Warning::note("uncaught_ages", text));
        }
        let (all_years, all_ages) = (catch.data.years, catch.data.ages);
        let (years, ages) = (load.years.unwrap_or(all_years), load.ages.unwrap_or(all_ages));
        all_ages.require(ages, "ages", "the ages of the catches")?;
        all_years.require(years, "years", "the years of the catches")?;
        let plus_group = match load.plus_group {
            Some(Switch::On(age)) => {
                let possible = Span::new(ages.first + 1, ages.last);
                possible.require(age.into(), "plus_group", "the ages that can be a plus group").map(|()| Some(age))?
            }
            Some(Switch::Off) => None,
            None if sources.flr.as_ref().is_some_and(|flr| !flr.has_plus_group) => {
                let text = format!(
                    "the FLStock's range has no plus group, so age {} is a true age; `plus_group` settles it",
                    ages.last
                );
                warnings.push(Warning::note("plus_group_label", text));
                None
            }
            None => (ages.len() > 1 && ages.last == all_ages.last).then_some(ages.last),
        };
        if plus_group.is_none() && catch.data.has_plus_label && ages.last == all_ages.last {
            let (origin, age) = (catch.origin(), ages.last);
            let text = format!("{origin}: age {age} is labelled as a plus group, but is taken as a true age");
            warnings.push(Warning::note("plus_group_label", text));
        }
        Ok(Self {
            sources,
            years,
            held: Span::new(years.first, all_years.last),
            ages,
            plus_group,
            uncaught_ages: caught.first - all_ages.first,
            index_numbers: catch.data.index_number.map(|number| (catch.path.clone(), number)).into_iter().collect(),
            years_chosen: load.years.is_some(),
            warnings,
            gaps: if catch.has_lines() || catch.part.is_some() { catch.gaps(role) } else { Vec::new() },
            yearly: Vec::new(),
            catch,
        })
    }

    /// The warnings so far. One index number in every file is a habit, and no sign that two files are swapped.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        let numbers: Vec<i32> = self.index_numbers.values().copied().collect();
        if numbers.len() > 2 && numbers.iter().all(|&number| number == numbers[0]) {
            self.warnings.retain(|warning| warning.name != "index_number");
        }
        std::mem::take(&mut self.warnings)
    }

    pub fn warn(&mut self, name: &str, text: String) {
        self.warnings.push(Warning::note(name, text));
    }

    /// Keeps a file's warnings and its gaps.
    pub fn note(&mut self, file: &Loaded, role: Role) {
        self.index_numbers.extend(file.data.index_number.map(|number| (file.path.clone(), number)));
        self.warnings.extend(file.warnings(role));
        self.gaps.extend(file.gaps(role));
    }

    /// The same for one fleet's file, whose index number says nothing.
    pub fn note_part(&mut self, file: &Loaded, role: Role) {
        let mut file = file.clone();
        file.data.index_number = None;
        self.note(&file, role);
    }

    /// The ages once the plus group is made.
    pub fn grouped(&self) -> Span {
        Span::new(self.ages.first, self.plus_group.unwrap_or(self.ages.last))
    }

    /// The numbers in the file that sets the frame.
    pub fn own_numbers(&self) -> AgeTable {
        AgeTable::from_fn(self.held, self.ages, |year, age| self.catch.data.value(year, age))
    }

    /// Landings or discards at age, over the held years.
    pub fn numbers(&mut self, role: Role, own: Option<&FileSetting>) -> Result<Option<AgeTable>> {
        let Some(file) = self.sources.load(role, own.map(FileSetting::table))? else { return Ok(None) };
        self.note(&file, role);
        file.require_years_and_ages()?;
        if ![self.catch.data.ages, self.ages].contains(&file.data.ages) {
            return Err(self.other_ages(&file));
        }
        self.years_of(&file, 0)?;
        Ok(Some(file.data.table().window(self.held, self.ages)))
    }

    /// A table from the first year in use to the last of its file. `catch_weights` stand in where a file asks for them.
    pub fn biology(
        &mut self,
        role: Role,
        own: Option<&Biology>,
        catch_weights: Option<&AgeTable>,
    ) -> Result<Option<AgeTable>> {
        if let Some(own @ (Biology::Value(_) | Biology::ByAge(_))) = own {
            return self.constant(role, own).map(Some);
        }
        let Some(file) = self.sources.load(role, own.and_then(Biology::table))? else { return Ok(None) };
        self.note(&file, role);
        if file.data.varies_by_year() || matches!(file.data.layout, Layout::SameAsCatchWeights) {
            self.yearly.push(role.key());
        }
        if let Layout::SameAsCatchWeights = file.data.layout {
            return match catch_weights {
                Some(weights) => Ok(Some(weights.clone())),
                None => Err(file.error("data format identifier 4 is only for stock weights")),
            };
        }
        let ages = if file.data.varies_by_age() { self.ages_of(&file, role)? } else { self.ages };
        let years = if file.data.varies_by_year() { self.years_of(&file, 1)? } else { self.held };
        Ok(Some(AgeTable::from_fn(years, self.ages, |year, age| {
            file.data.value(year, age.clamp(ages.first, ages.last))
        })))
    }

    /// The table for a number or a list by age. One for a file is blank.
    pub fn constant(&self, role: Role, own: &Biology) -> Result<AgeTable> {
        match own {
            Biology::ByAge(values) => self.listed_by_age(role, values),
            Biology::Value(value) => Ok(AgeTable::filled(self.held, self.ages, *value)),
            Biology::Path(_) | Biology::Table(_) => Ok(AgeTable::filled(self.held, self.ages, f64::NAN)),
        }
    }

    fn listed_by_age(&self, role: Role, values: &[f64]) -> Result<AgeTable> {
        let grouped = self.grouped();
        let caught = Span::new(grouped.first + self.uncaught_ages, grouped.last);
        let Some(own) =
            [grouped, self.ages, self.catch.data.ages, caught].into_iter().find(|ages| ages.len() == values.len())
        else {
            let message = format!("expected {} values, for ages {grouped}, found {}", grouped.len(), values.len());
            return Err(Error::setting(role.key(), message));
        };
        Ok(AgeTable::from_fn(self.held, self.ages, |_, age| values[own.offset(age.clamp(own.first, own.last))]))
    }

    /// The file's years from the first in use. It may run `lead` years past the catches without a warning.
    pub fn years_of(&mut self, file: &Loaded, lead: i32) -> Result<Span> {
        let (own, catch) = (file.data.years, &self.catch);
        let source = if self.years_chosen { "`years`".to_owned() } else { catch.origin() };
        let message = format!("expected the years {}, as in {source}, found {own}", self.years);
        let error = file.error_at(&file.data.years_at, message);
        if !own.covers(self.years) {
            return Err(error.help("complete the file, or set `years` in the load step"));
        }
        // A wrong first year in a header shifts every row, and leaves some over.
        if let Some(long) = [file, catch].into_iter().find(|file| file.data.surplus_row.is_some())
            && own.first != catch.data.years.first
            && !self.years_chosen
        {
            return Err(error.help(format!("{} has more rows than years, so its first year may be wrong", long.path)));
        }
        // An FLStock has the same years in every slot, so those of its biology are meant.
        if !self.years_chosen && file.has_lines() && (own.first < self.years.first || own.last > self.years.last + lead)
        {
            self.warn("other_years", format!("{}; set `years` if this is meant", error.brief()));
        }
        Ok(Span::new(self.years.first, own.last))
    }

    /// The file's ages. Its last may stand for the whole plus group, but a single age may not.
    fn ages_of(&mut self, file: &Loaded, role: Role) -> Result<Span> {
        let own = file.data.ages;
        if own == self.catch.data.ages {
            return Ok(own);
        }
        let ends_well = [self.ages.last, self.grouped().last].contains(&own.last)
            || (own.last > self.ages.last && self.plus_group.is_none());
        let youngest = self.ages.first + if role.is_of_catch() { self.uncaught_ages } else { 0 };
        if own.first > youngest || !ends_well {
            return Err(self.other_ages(file));
        }
        if own.first < self.ages.first || own.last > self.ages.last {
            self.warn("other_ages", format!("{}; the other ages are not used", self.other_ages(file).brief()));
        }
        Ok(own)
    }

    fn other_ages(&self, file: &Loaded) -> Error {
        let source = if self.ages == self.catch.data.ages { self.catch.origin() } else { "`ages`".to_owned() };
        let message = format!("expected the ages {}, as in {source}, found {}", self.ages, file.data.ages);
        file.error_at(&file.data.ages_at, message)
    }
}
