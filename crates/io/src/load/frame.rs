//! The years and ages that the catches set, and every other file held against them.

use super::roles::{self, Role};
use super::settings::{Biology, FileSetting, Load};
use super::sources::{Loaded, Sources};
use crate::formats::lowestoft::Layout;
use crate::stock::{Age, AgeTable, Gap, Span, YearSeries};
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
    /// Whether the pipeline chose the years, so that files may differ outside them.
    years_chosen: bool,
    pub warnings: Vec<Warning>,
    pub gaps: Vec<Gap>,
    /// The keys of the biology that was given year by year. The rest holds for any year.
    pub yearly: Vec<&'static str>,
}

impl<'a> Frame<'a> {
    pub fn new(load: &Load, sources: Sources<'a>, role: Role, own: Option<&FileSetting>) -> Result<Self> {
        let catch = sources.find(role, own.map(FileSetting::table))?.ok_or_else(|| sources.lacking(role))?.load()?;
        require_years_and_ages(&catch)?;
        let (all_years, all_ages, mut warnings) = (catch.data.years, catch.data.ages, catch.warnings(role));
        let (years, ages) = (load.years.unwrap_or(all_years), load.ages.unwrap_or(all_ages));
        all_ages.require(ages, "ages", "the ages of the catches")?;
        all_years.require(years, "years", "the years of the catches")?;
        let plus_group = match load.plus_group {
            Some(Switch::On(age)) => {
                let possible = Span::new(ages.first + 1, ages.last);
                possible.require(age.into(), "plus_group", "the ages that can be a plus group").map(|()| Some(age))?
            }
            Some(Switch::Off) => None,
            None => (ages.len() > 1 && ages.last == all_ages.last).then_some(ages.last),
        };
        if plus_group.is_none() && catch.data.has_plus_label && ages.last == all_ages.last {
            let (origin, age) = (catch.origin(), ages.last);
            let text = format!("{origin}: age {age} is labelled as a plus group, but is taken as a true age");
            warnings.push(Warning::note("plus_group_label", text));
        }
        let (held, gaps) = (Span::new(years.first, all_years.last), catch.gaps(role).collect());
        Ok(Self {
            sources,
            catch,
            years,
            held,
            ages,
            plus_group,
            years_chosen: load.years.is_some(),
            warnings,
            gaps,
            yearly: Vec::new(),
        })
    }

    pub fn warn(&mut self, name: &str, text: String) {
        self.warnings.push(Warning::note(name, text));
    }

    fn note(&mut self, file: &Loaded, role: Role) {
        self.warnings.extend(file.warnings(role));
        self.gaps.extend(file.gaps(role));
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
    pub fn numbers(&mut self, role: Role, own: &FileSetting) -> Result<AgeTable> {
        let file = self.sources.own(role, own.table())?.load()?;
        self.note(&file, role);
        require_years_and_ages(&file)?;
        if ![self.catch.data.ages, self.ages].contains(&file.data.ages) {
            return Err(self.other_ages(&file));
        }
        let years = self.years_of(&file, 0)?;
        Ok(AgeTable::from_fn(years, self.ages, |year, age| file.data.value(year, age)).window(self.held, self.ages))
    }

    /// A table from the first year in use to the last of its file. `catch_weights` stand in where a file asks for them.
    pub fn biology(
        &mut self,
        role: Role,
        own: Option<&Biology>,
        catch_weights: Option<&AgeTable>,
    ) -> Result<Option<AgeTable>> {
        match own {
            Some(Biology::Value(value)) => return Ok(Some(AgeTable::filled(self.held, self.ages, *value))),
            Some(Biology::ByAge(values)) => return self.listed_by_age(role, values).map(Some),
            _ => {}
        }
        let Some(found) = self.sources.find(role, own.and_then(Biology::table))? else { return Ok(None) };
        let file = found.load()?;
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
        let oldest = if file.data.varies_by_age() { self.ages_of(&file)?.last } else { self.ages.last };
        let years = if file.data.varies_by_year() { self.years_of(&file, 1)? } else { self.held };
        Ok(Some(AgeTable::from_fn(years, self.ages, |year, age| file.data.value(year, age.min(oldest)))))
    }

    fn listed_by_age(&self, role: Role, values: &[f64]) -> Result<AgeTable> {
        let grouped = self.grouped();
        let Some(own) = [grouped, self.ages, self.catch.data.ages].into_iter().find(|ages| ages.len() == values.len())
        else {
            let message = format!("expected {} values, for ages {grouped}, found {}", grouped.len(), values.len());
            return Err(Error::setting(role.key(), message));
        };
        Ok(AgeTable::from_fn(self.held, self.ages, |_, age| values[own.offset(age.min(own.last))]))
    }

    /// The reported weight of the catch: the landings, with the discards if they are given apart.
    pub fn reported_catch(&mut self, load: &Load) -> Result<Option<YearSeries>> {
        let landings = self.weight_by_year(roles::LANDINGS, load.landings.as_ref())?;
        match (landings, self.weight_by_year(roles::DISCARDS, load.discards.as_ref())?) {
            (Some(landings), Some(discards)) => {
                Ok(Some(YearSeries::from_fn(self.years, |y| landings[y] + discards[y])))
            }
            (None, Some(_)) => Err(Error::setting("discards", "they are added to `landings`, and the stock has none")),
            (landings, None) => Ok(landings),
        }
    }

    fn weight_by_year(&mut self, role: Role, own: Option<&FileSetting>) -> Result<Option<YearSeries>> {
        let Some(found) = self.sources.find(role, own.map(FileSetting::table))? else { return Ok(None) };
        let file = found.load()?;
        self.note(&file, role);
        let data = &file.data;
        if (data.varies_by_age() && data.ages.len() > 1) || matches!(data.layout, Layout::SameAsCatchWeights) {
            let error = file.error_at(&data.ages_at, "expected one weight a year, found values by age");
            return Err(error.help("numbers at age go under `catch_numbers`, `landing_numbers` or `discard_numbers`"));
        }
        if data.varies_by_year() {
            self.years_of(&file, 1)?;
        }
        Ok(Some(YearSeries::from_fn(self.years, |year| data.value(year, data.ages.first))))
    }

    /// The file's years from the first in use. It may run `lead` years past the catches without a warning.
    fn years_of(&mut self, file: &Loaded, lead: i32) -> Result<Span> {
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
        if !self.years_chosen && (own.first < self.years.first || own.last > self.years.last + lead) {
            self.warn("other_years", format!("{}; set `years` if this is meant", error.brief()));
        }
        Ok(Span::new(self.years.first, own.last))
    }

    /// The file's ages. Its last may stand for the whole plus group, but a single age may not.
    fn ages_of(&mut self, file: &Loaded) -> Result<Span> {
        let own = file.data.ages;
        if own == self.catch.data.ages {
            return Ok(own);
        }
        let ends_well = [self.ages.last, self.grouped().last].contains(&own.last)
            || (own.last > self.ages.last && self.plus_group.is_none());
        if own.first > self.ages.first || !ends_well {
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

fn require_years_and_ages(file: &Loaded) -> Result<()> {
    let found = match file.data.layout {
        Layout::Table(_) => return Ok(()),
        Layout::ByAge(_) => "one value an age",
        Layout::ByYear(_) => "one value a year",
        Layout::Scalar(_) => "a single value",
        Layout::SameAsCatchWeights => "no values",
    };
    let error = file.error_at(&file.data.ages_at, format!("expected numbers by year and age, found {found}"));
    Err(error.help("a Lowestoft file needs the data format identifier 1, and a table both years and ages"))
}
