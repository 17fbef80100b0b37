//! Puts the files together as one stock.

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
        let (role, own) = self.leading_file()?;
        let mut frame = Frame::new(self, Sources::open(self, files)?, role, own)?;
        let mut faults = Faults::default();
        let mut stock = Stock::new(frame.own_numbers(), AgeTable::filled(frame.held, frame.ages, f64::NAN));
        stock.plus_group = frame.plus_group.is_some();
        if let Some(catch) = faults.keep(self.catch(&mut frame)) {
            (stock.catch_numbers, stock.catch_parts) = (catch.numbers, catch.parts);
            stock.catch_weights = catch.weights.unwrap_or(stock.catch_weights);
        }
        faults.keep(self.add_biology(&mut frame, &mut stock));
        stock.landings = faults.keep(frame.reported_catch(self)).flatten().unwrap_or(stock.landings);
        faults.keep(self.add_tuning(&mut frame, &mut stock));

        let ages = frame.grouped();
        let inner = if ages.len() > 5 { Span::new(ages.first + 2, ages.last - 2) } else { ages };
        stock.fbar_ages = self.fbar_ages.unwrap_or(inner);
        faults.keep(ages.require(stock.fbar_ages, "fbar_ages", "the stock's ages"));
        faults.finish()?;

        carry_constant_biology(&frame, &mut stock);
        let mut stock = cut_to_years(&stock, frame.years, &mut frame.warnings);
        if let Some(age) = frame.plus_group {
            stock = stock.with_plus_group(age)?;
        }
        if let Some(options) = self.tables.clone() {
            options.check(stock.years(), stock.ages()).map_err(|error| error.in_keys(["tables"]))?;
            stock.table_options = options;
        }
        stock.gaps = frame.gaps;
        Ok((stock, frame.warnings))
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
