//! Reading `model.cfg`.

use indexmap::IndexMap;

use super::codes::{CORRELATION, F_CORRELATION, FLAG, IDLE, MEASURE, NOT_BUILT, RECRUITMENT};
use super::entries::{Entry, entries};
use super::keys::{age_groups, runs, year_groups};
use crate::error::Faults;
use crate::models::SourceKind;
use crate::models::sam::{AgeGroups, Correlation, FleetData, Measure, Recruitment, Sam, SamFleet};
use crate::stock::{Span, Stock};
use crate::{Result, Warning};

/// The settings in a `model.cfg` for this stock, and the notes that the file earns. An absent key has its default.
pub fn read_configuration(text: &str, stock: &Stock) -> Result<(Sam, Vec<Warning>)> {
    let (fleets, mut model) = (FleetData::of(stock), Sam::default());
    model.fleet = fleets.iter().map(|fleet| (fleet.name.clone(), SamFleet::default())).collect();
    let mut reader = Reader { entries: entries(text)?, ages: stock.ages(), fleets, model, notes: Vec::new() };
    reader.age_range()?;
    if reader.model.fleet.len() < reader.fleets.len() {
        // Two fleets have one name, which the model explains.
        Sam::default().check(stock)?;
    }
    let mut faults = Faults::default();
    let parts = [
        Reader::not_built,
        Reader::plus_groups,
        Reader::fishing,
        Reader::process,
        Reader::choices,
        Reader::matrices,
        Reader::scaling,
        Reader::extra_sd,
    ];
    parts.into_iter().for_each(|part| _ = faults.keep(part(&mut reader)));
    faults.keep(reader.fbar_range(stock.fbar_ages));
    faults.finish()?;
    let unknown = reader.entries.values().filter(|entry| !IDLE.contains(&entry.name));
    let note = |entry: &Entry| {
        Warning::note("unknown_setting", entry.error("is no key of SAM 0.12, and has no effect").brief())
    };
    reader.notes.extend(unknown.map(note));
    Ok((reader.model, reader.notes))
}

struct Reader<'a> {
    /// Those that are not read yet.
    entries: IndexMap<&'a str, Entry<'a>>,
    ages: Span,
    fleets: Vec<FleetData>,
    model: Sam,
    notes: Vec<Warning>,
}

impl<'a> Reader<'a> {
    fn take(&mut self, name: &str) -> Option<Entry<'a>> {
        self.entries.shift_remove(name).filter(|entry| !entry.values.is_empty())
    }

    fn each_fleet(&self) -> String {
        let names = self.fleets.iter().map(|fleet| &fleet.name);
        format!("one for each fleet ({})", crate::error::list_some(names))
    }

    fn age_range(&mut self) -> Result<()> {
        for (name, own) in [("minAge", self.ages.first), ("maxAge", self.ages.last)] {
            let Some(entry) = self.take(name) else { continue };
            let value = entry.exactly(1, "an age")?[0];
            if value.whole()? != own {
                return Err(value
                    .error(format!("and the stock's ages are {}", self.ages))
                    .help("use the data that this file was written for"));
            }
        }
        Ok(())
    }

    fn fbar_range(&mut self, own: Span) -> Result<()> {
        let Some(entry) = self.take("fbarRange") else { return Ok(()) };
        let ages = fbar_ages(&entry)?;
        if ages != own {
            let text =
                format!("is {ages}, but Fbar is over the stock's `fbar_ages`, {own}; change those in the load step");
            self.notes.push(Warning::note("fbar_range", entry.error(text).brief()));
        }
        Ok(())
    }

    fn not_built(&mut self) -> Result<()> {
        let mut faults = Faults::default();
        for &(name, default, what) in NOT_BUILT {
            let other = self
                .take(name)
                .and_then(|entry| entry.values.into_iter().find(|value| !value.is(default) && !value.is("NA")));
            other.into_iter().for_each(|value| {
                faults.add(value.error(format!("which asks for {what}; otolith does not have that")))
            });
        }
        faults.finish()
    }

    fn plus_groups(&mut self) -> Result<()> {
        let Some(entry) = self.take("maxAgePlusGroup") else { return Ok(()) };
        let values = if entry.values.len() == 1 {
            &entry.values
        } else {
            entry.exactly(self.fleets.len(), &self.each_fleet())?
        };
        let of_catch = *self.model.plus_group.insert(values[0].choice(FLAG)?);
        for ((fleet, settings), value) in self.fleets.iter().zip(self.model.fleet.values_mut()).zip(values) {
            let reaches_oldest = fleet.ages().last == self.ages.last;
            if fleet.kind != SourceKind::Biomass && reaches_oldest && value.choice(FLAG)? != of_catch {
                return Err(
                    value.error(format!("but {} reaches the oldest age, so it must have the catch's flag", fleet.name))
                );
            }
            if fleet.kind == SourceKind::Fleet && !reaches_oldest {
                settings.plus_group = Some(value.choice(FLAG)?);
            }
        }
        Ok(())
    }

    /// A matrix's rows. `steps` says that it has a column for each step between ages.
    fn matrix(&self, entry: &Entry<'a>, steps: bool) -> Result<Vec<Vec<Option<usize>>>> {
        let columns = self.ages.len() - usize::from(steps);
        let what = format!("rows of {columns}, {}", self.each_fleet());
        let keys = entry.keys(entry.exactly(columns * self.fleets.len(), &what)?.iter().copied())?;
        Ok(keys.chunks(columns.max(1)).map(<[_]>::to_vec).collect())
    }

    fn fishing(&mut self) -> Result<()> {
        let catches = self.fleets.iter().filter(|fleet| fleet.is_catch()).count();
        if let Some(entry) = self.take("corFlag") {
            let values = if entry.values.len() == 1 {
                &entry.values
            } else {
                entry.exactly(catches, "one for each catch fleet")?
            };
            for (settings, value) in self.model.fleet.values_mut().take(catches).zip(values.iter().cycle()) {
                settings.f_correlation = Some(value.choice(F_CORRELATION)?);
            }
        }
        let Some(entry) = self.take("keyLogFsta") else { return Ok(()) };
        let rows = self.matrix(&entry, false)?;
        for (number, row) in rows.iter().enumerate().take(catches) {
            if rows[..number].iter().flatten().any(|key| key.is_some() && row.contains(key)) {
                return Err(entry.error("gives two catch fleets one state; otolith does not have that"));
            }
            // The order of the states sets their correlation.
            let mut own = runs(row, self.ages.first, self.ages);
            own.sort_by_key(|run| run.1);
            self.model.fleet[number].f = age_groups(&[(own, self.fleets[number].ages())]).pop();
        }
        Ok(())
    }

    fn process(&mut self) -> Result<()> {
        if let Some(entry) = self.take("keyVarLogN") {
            let keys = entry.keys(entry.exactly(self.ages.len(), "one for each age")?.iter().copied())?;
            if keys.contains(&None) {
                return Err(entry.error("needs a parameter at every age"));
            }
            self.model.n_sd = age_groups(&[(runs(&keys, self.ages.first, self.ages), self.ages)]).pop();
        }
        if let Some(entry) = self.take("stockRecruitmentModelCode") {
            self.model.recruitment = Some(entry.exactly(1, "a code")?[0].choice(RECRUITMENT)?);
        }
        if let Some(entry) =
            self.take("constRecBreaks").filter(|_| self.model.recruitment == Some(Recruitment::Constant))
        {
            self.model.recruitment_breaks =
                Some(entry.values.iter().map(|value| value.whole()).collect::<Result<_>>()?);
        }
        Ok(())
    }

    fn choices(&mut self) -> Result<()> {
        let (count, each) = (self.fleets.len(), self.each_fleet());
        let [structure, treat, variances] =
            ["obsCorStruct", "keyBiomassTreat", "fixVarToWeight"].map(|name| self.take(name));
        for (number, (fleet, settings)) in self.fleets.iter().zip(self.model.fleet.values_mut()).enumerate() {
            let is_index = fleet.kind == SourceKind::Biomass;
            if let Some(entry) = &structure {
                settings.correlation =
                    Some(entry.exactly(count, &each)?[number].choice(CORRELATION)?).filter(|_| !is_index);
            }
            if let Some(entry) = treat.as_ref().filter(|_| is_index) {
                settings.measures = Some(entry.exactly(count, &each)?[number].choice(MEASURE)?);
            }
            if let Some(entry) = &variances {
                let value =
                    if entry.values.len() == 1 { entry.values[0] } else { entry.exactly(count, &each)?[number] };
                settings.weights_are_variances = Some(value.choice(FLAG)?);
            }
            if let Some(entry) = structure
                .as_ref()
                .filter(|_| settings.correlation == Some(Correlation::Ar1) && !self.entries.contains_key("keyCorObs"))
            {
                return Err(entry.error("has \"AR\", which needs `$keyCorObs`"));
            }
        }
        Ok(())
    }

    /// Reads a matrix into one `field` of each fleet that `ages` gives ages for. `needed` says that each must have a key.
    fn groups(
        &mut self,
        (name, needed): (&str, bool),
        field: fn(&mut SamFleet) -> &mut Option<AgeGroups>,
        ages: impl Fn(&FleetData, &SamFleet) -> Option<Span>,
    ) -> Result<()> {
        let Some(entry) = self.take(name) else { return Ok(()) };
        let (mut numbers, mut rows) = (Vec::new(), Vec::new());
        for (number, (row, fleet)) in self.matrix(&entry, name == "keyCorObs")?.iter().zip(&self.fleets).enumerate() {
            let Some(ages) = ages(fleet, &self.model.fleet[number]) else { continue };
            if let Some(age) = ages.iter().find(|&age| needed && row[self.ages.offset(age)].is_none()) {
                return Err(entry.error(format!("needs a parameter for {} at age {age}", fleet.name)));
            }
            numbers.push(number);
            rows.push((runs(row, self.ages.first, ages), ages));
        }
        numbers
            .into_iter()
            .zip(age_groups(&rows))
            .for_each(|(number, groups)| *field(&mut self.model.fleet[number]) = Some(groups));
        Ok(())
    }

    fn matrices(&mut self) -> Result<()> {
        let (all, of_survey) = (self.ages, |fleet: &FleetData| (!fleet.is_catch()).then(|| fleet.ages()));
        let has_power = |own: &SamFleet| matches!(own.measures, None | Some(Measure::Ssb | Measure::FishableBiomass));
        let steps =
            |fleet: &FleetData, own: &SamFleet| (own.correlation == Some(Correlation::Ar1)).then(|| fleet.steps());
        self.groups(("keyVarF", false), |own| &mut own.f_sd, |fleet, _| fleet.is_catch().then_some(all))?;
        self.groups(("keyLogFpar", false), |own| &mut own.q, |fleet, _| of_survey(fleet))?;
        self.groups(
            ("keyQpow", false),
            |own| &mut own.power,
            |fleet, own| of_survey(fleet).filter(|_| has_power(own)),
        )?;
        self.groups(("keyVarObs", false), |own| &mut own.sd, |fleet, _| Some(fleet.ages()))?;
        self.groups(("keyCorObs", true), |own| &mut own.correlation_steps, steps)?;
        self.groups(("predVarObsLink", false), |own| &mut own.variance_link, |fleet, _| Some(fleet.ages()))
    }

    fn scaling(&mut self) -> Result<()> {
        let [count, years, keys] = ["noScaledYears", "keyScaledYears", "keyParScaledYA"].map(|name| self.take(name));
        let Some(count) = count else {
            return years.or(keys).map_or(Ok(()), |entry| Err(entry.error("needs `$noScaledYears`")));
        };
        let size = count.exactly(1, "a number of years")?[0].whole()?.max(0) as usize;
        if size == 0 {
            return Ok(());
        }
        let (years, keys) =
            years.zip(keys).ok_or_else(|| count.error("needs `$keyScaledYears` and `$keyParScaledYA`"))?;
        let values = keys.exactly(size * self.ages.len(), "a row for each scaled year, and a column for each age")?;
        let (keys, mut own) = (keys.keys(values.iter().copied())?, Vec::new());
        for (year, row) in years.exactly(size, "as `$noScaledYears` says")?.iter().zip(keys.chunks(self.ages.len())) {
            let year = year.whole()?.max(0);
            own.extend(runs(row, self.ages.first, self.ages).into_iter().map(|run| (year, run)));
        }
        self.model.catch_scaling = year_groups(vec![own], self.ages).pop();
        Ok(())
    }

    fn extra_sd(&mut self) -> Result<()> {
        let Some(entry) = self.take("keyXtraSd") else { return Ok(()) };
        let (rows, []) = entry.values.as_chunks::<4>() else {
            return Err(entry.error("needs rows of four: fleet, year, age and key"));
        };
        let mut fleets = vec![Vec::new(); self.fleets.len()];
        for ([fleet, year, age, _], key) in rows.iter().zip(entry.keys(rows.iter().map(|row| row[3]))?) {
            let number = usize::try_from(fleet.whole()? - 1).ok().filter(|&number| number < fleets.len());
            let number =
                number.ok_or_else(|| fleet.error(format!("and the fleets are numbered from 1 to {}", fleets.len())))?;
            let ages = if self.fleets[number].kind == SourceKind::Biomass { self.ages } else { age.whole()?.into() };
            if !self.ages.covers(ages) {
                return Err(age.error(format!("and the stock's ages are {}", self.ages)));
            }
            fleets[number].extend(Some(year.whole()?.max(0)).zip(key.map(|key| (ages, key))));
        }
        for (settings, groups) in self.model.fleet.values_mut().zip(year_groups(fleets, self.ages)) {
            settings.extra_sd = Some(groups);
        }
        Ok(())
    }
}

/// The ages of Fbar in a `model.cfg`, if it gives them. They are a key of the load step, which comes before the model.
pub fn read_fbar_ages(text: &str) -> Option<Span> {
    fbar_ages(entries(text).ok()?.get("fbarRange")?).ok().filter(|ages| ages.first >= 0 && !ages.is_empty())
}

fn fbar_ages(entry: &Entry) -> Result<Span> {
    let values = entry.exactly(2, "the first and the last age")?;
    Ok(Span::new(values[0].whole()?, values[1].whole()?))
}
