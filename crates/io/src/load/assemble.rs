//! Puts the files together as one stock.

use super::catch_fleets::{FleetFiles, Fleets};
use super::frame::Frame;
use super::roles;
use super::settings::Load;
use super::sources::Sources;
use crate::error::Faults;
use crate::files::Finder;
use crate::stock::{AgeTable, Span, Stock};
use crate::{Result, Switch, Warning};

impl Load {
    /// The stock, and the texts of the warnings that its files earned.
    pub fn stock(&self, files: &dyn Finder) -> Result<(Stock, Vec<String>)> {
        let (stock, warnings) = self.read(files)?;
        Ok((stock, warnings.into_iter().map(|warning| warning.text).collect()))
    }

    /// The stock, and the warnings that its files earned.
    pub fn read(&self, files: &dyn Finder) -> Result<(Stock, Vec<Warning>)> {
        let sources = Sources::open(self, files)?;
        let fleet_files = FleetFiles::read(self, &sources)?;
        let (catch, role) = match fleet_files.total()? {
            Some(total) => (total, roles::CATCH_NUMBERS),
            None => self.leading_numbers(&sources)?,
        };
        let mut frame = Frame::new(self, sources, catch, role)?;
        let fleets = Fleets::read(&mut frame, fleet_files)?;
        let mut stock = self.assembled(&mut frame, fleets)?;
        let mut warnings = [frame.take_warnings(), self.leave_out(&mut stock)?].concat();
        stock = cut_to_years(&stock, frame.years, &mut warnings);
        if let Some(age) = frame.plus_group {
            stock = stock.with_plus_group(age)?;
        }
        warnings.extend(self.correct_weights(&mut stock)?);
        if let Some(options) = self.tables.clone() {
            options.check(stock.years(), stock.ages()).map_err(|error| error.in_keys(["tables"]))?;
            stock.table_options = options;
        }
        stock.gaps = frame.gaps;
        Ok((stock, warnings))
    }

    /// The stock as its files have it, from the first year in use.
    fn assembled(&self, frame: &mut Frame, fleets: Fleets) -> Result<Stock> {
        let mut faults = Faults::default();
        let mut stock = Stock::new(frame.own_numbers(), AgeTable::filled(frame.held, frame.ages, f64::NAN));
        (stock.plus_group, stock.uncaught_ages) = (frame.plus_group.is_some(), frame.uncaught_ages);
        if let Some(catch) = faults.keep(self.catch(frame, fleets.weights())) {
            (stock.catch_numbers, stock.catch_parts) = (catch.numbers, catch.parts);
            stock.catch_weights = catch.weights.unwrap_or(stock.catch_weights);
        }
        faults.keep(self.add_biology(frame, &mut stock));
        stock.landings = faults.keep(self.reported_catch(frame)).flatten().unwrap_or(stock.landings);
        faults.keep(self.add_tuning(frame, &mut stock));
        stock.fbar_ages = self.fbar_ages.unwrap_or_else(|| default_fbar_ages(frame));
        faults.keep(frame.grouped().require(stock.fbar_ages, "fbar_ages", "the stock's ages"));
        faults.finish()?;
        carry_constant_biology(frame, &mut stock);
        if let Some(mean) = fleets.f_before_spawning().filter(|_| self.f_before_spawning.is_none()) {
            let years = Span::new(mean.years().first, stock.f_before_spawning.years().last);
            stock.f_before_spawning =
                AgeTable::from_fn(years, mean.ages(), |year, age| mean[(year.min(mean.years().last), age)]);
        }
        fleets.add_to(&mut stock);
        Ok(stock)
    }

    /// The settings, with the defaults that follow from the `stock` that they gave.
    pub fn resolved(&self, stock: &Stock) -> Self {
        Self {
            years: Some(stock.years()),
            plus_group: Some(if stock.plus_group { Switch::On(stock.ages().last) } else { Switch::Off }),
            fbar_ages: Some(stock.fbar_ages),
            ..self.clone()
        }
    }

    fn add_biology(&self, frame: &mut Frame, stock: &mut Stock) -> Result<()> {
        let mut faults = Faults::default();
        for (role, own, table, catch_weights) in [
            (roles::STOCK_WEIGHTS, &self.stock_weights, &mut stock.stock_weights, Some(&stock.catch_weights)),
            (roles::NATURAL_MORTALITY, &self.natural_mortality, &mut stock.natural_mortality, None),
            (roles::MATURITY, &self.maturity, &mut stock.maturity, None),
            (roles::F_BEFORE_SPAWNING, &self.f_before_spawning, &mut stock.f_before_spawning, None),
            (roles::M_BEFORE_SPAWNING, &self.m_before_spawning, &mut stock.m_before_spawning, None),
        ] {
            match frame.biology(role, own.as_ref(), catch_weights) {
                Ok(Some(found)) => *table = found,
                Ok(None) if role.key() == roles::NATURAL_MORTALITY.key() => faults.add(frame.sources.lacking(role)),
                Ok(None) => {}
                Err(error) => faults.add(error),
            }
        }
        faults.finish()
    }
}

/// Those of the FLStock's range, or else all the caught ages but two at each end.
fn default_fbar_ages(frame: &Frame) -> Span {
    let ages = Span::new(frame.ages.first + frame.uncaught_ages, frame.grouped().last);
    let inner = if ages.len() > 5 { Span::new(ages.first + 2, ages.last - 2) } else { ages };
    let stated = frame.sources.flr.as_ref().and_then(|flr| flr.fbar_ages?.overlap(ages));
    stated.or(Some(inner).filter(|inner| !inner.is_empty())).unwrap_or(frame.grouped())
}

/// Biology that names no years holds as far past the catches as a survey or the rest of the biology goes.
fn carry_constant_biology(frame: &Frame, stock: &mut Stock) {
    let fleets = stock.fleets.iter().map(|fleet| fleet.catch.years());
    let surveys: Vec<Span> = fleets.chain(stock.biomass_indices.iter().map(|index| index.values.years())).collect();
    let tables = [
        (roles::STOCK_WEIGHTS, &mut stock.stock_weights),
        (roles::NATURAL_MORTALITY, &mut stock.natural_mortality),
        (roles::MATURITY, &mut stock.maturity),
        (roles::F_BEFORE_SPAWNING, &mut stock.f_before_spawning),
        (roles::M_BEFORE_SPAWNING, &mut stock.m_before_spawning),
    ];
    let all_years = tables.iter().map(|(_, table)| table.years()).chain(surveys);
    let years = Span::new(frame.held.first, all_years.fold(frame.held.last, |last, own| last.max(own.last)));
    for (_, table) in tables.into_iter().filter(|(role, _)| !frame.yearly.contains(&role.key())) {
        *table = AgeTable::from_fn(years, table.ages(), |_, age| table[(years.first, age)]);
    }
}

fn cut_to_years(stock: &Stock, years: Span, warnings: &mut Vec<Warning>) -> Stock {
    let cut = stock.in_years(years);
    let names = |stock: &Stock| -> Vec<String> {
        let fleets = stock.fleets.iter().map(|fleet| &fleet.name);
        fleets.chain(stock.biomass_indices.iter().map(|index| &index.name)).cloned().collect()
    };
    let kept = names(&cut);
    let lost = names(stock).into_iter().filter(|name| !kept.contains(name));
    warnings
        .extend(lost.map(|name| Warning::note("idle_fleet", format!("{name} is left out: it has no data in {years}"))));
    cut
}
