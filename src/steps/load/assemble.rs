//! Puts the files together as one stock, checking that they agree.

use super::sources::{Role, Sources};
use super::{Biology, Load};
use crate::error::Faults;
use crate::formats::lowestoft::{DataFile, Layout};
use crate::pipeline::{Context, File};
use crate::stock::{AgeTable, Span, Stock, YearSeries};
use crate::{Error, Result, Switch};

struct Assembly<'a> {
    sources: Sources<'a>,
    /// The catch years in use.
    years: Span,
    /// The ages of the catch file.
    ages: Span,
    /// The ages once the plus group is made.
    grouped: Span,
    warnings: Vec<String>,
}

fn parse(file: &File, warnings: &mut Vec<String>) -> Result<DataFile> {
    let data = DataFile::parse(&file.text()).map_err(|error| error.in_file(&file.path))?;
    warnings.extend(data.warnings.iter().map(|warning| format!("{}: {warning}", file.path)));
    Ok(data)
}

fn required(key: &str, sam_name: &str) -> Error {
    Error::new(format!("the stock has no `{key}`"))
        .help(format!("give `{key}`, an `index` that lists the file, or a `folder` that holds {sam_name}"))
}

impl Load {
    /// The stock, and the warnings that its files earned.
    pub(super) fn stock(&self, context: &Context) -> Result<(Stock, Vec<String>)> {
        let (sources, mut warnings, mut faults) = (Sources::open(self, context)?, Vec::new(), Faults::default());
        let file = sources.file(Role("catch_numbers", 2, Some("cn.dat")), self.catch_numbers.as_ref())?;
        let file = file.ok_or_else(|| required("catch_numbers", "cn.dat"))?;
        let catch = parse(&file, &mut warnings)?;
        if !matches!(catch.layout, Layout::Table(_)) {
            return Err(
                Error::new("expected catches by year and age, with data format identifier 1").in_file(&file.path)
            );
        }
        let (years, ages) = (self.years.unwrap_or(catch.years), catch.ages);
        catch.years.require(years, "years", "the years of the catches")?;
        let plus_group = self.plus_group.unwrap_or(if ages.len() > 1 { Switch::On(ages.last) } else { Switch::Off });
        let grouped = Span::new(ages.first, plus_group.on().map_or(ages.last, |&age| age.clamp(ages.first, ages.last)));
        let mut assembly =
            Assembly { sources, years: Span::new(years.first, catch.years.last), ages, grouped, warnings };

        let blank = AgeTable::filled(years, ages, f64::NAN);
        let mut stock = Stock::new(AgeTable::from_fn(assembly.years, ages, |year, age| catch.value(year, age)), blank);
        faults.keep(self.add_biology(&mut assembly, years, &mut stock));
        stock.landings =
            faults.keep(assembly.landings(self.landings.as_ref(), years)).flatten().unwrap_or(stock.landings);
        let mut unusable = Vec::new();
        if let Some(tuning) = faults.keep(assembly.sources.tuning(self.tuning.as_ref(), &mut unusable)).flatten() {
            (stock.fleets, stock.biomass_indices) = (tuning.fleets, tuning.biomass_indices);
            assembly.warnings.extend(tuning.warnings);
        }
        assembly
            .warnings
            .extend(unusable.iter().map(|error| format!("an optional file is not used: {}", error.brief())));
        stock.unusable_tuning = unusable.pop();

        let inner = if grouped.len() > 5 { Span::new(grouped.first + 2, grouped.last - 2) } else { grouped };
        stock.fbar_ages = self.fbar_ages.unwrap_or(inner);
        faults.keep(grouped.require(stock.fbar_ages, "fbar_ages", "the stock's ages"));
        faults.finish()?;
        let stock = self.cut_to_years(stock, years, &mut assembly.warnings);
        let mut stock = if let Switch::On(age) = plus_group { stock.with_plus_group(age)? } else { stock };
        if let Some(options) = self.tables.clone() {
            options.check(&stock).map_err(|error| error.in_keys(["tables"]))?;
            stock.table_options = options;
        }
        Ok((stock, assembly.warnings))
    }

    fn add_biology(&self, assembly: &mut Assembly, years: Span, stock: &mut Stock) -> Result<()> {
        let mut faults = Faults::default();
        let mut read = |role, own: &Option<Biology>, table: &mut AgeTable, catch_weights: Option<&AgeTable>| {
            let found = faults.keep(assembly.biology(role, own.as_ref(), years, catch_weights));
            found.is_none_or(|found| found.map(|found| *table = found).is_some())
        };
        read(Role("catch_weights", 3, Some("cw.dat")), &self.catch_weights, &mut stock.catch_weights, None);
        read(
            Role("stock_weights", 4, Some("sw.dat")),
            &self.stock_weights,
            &mut stock.stock_weights,
            Some(&stock.catch_weights),
        );
        let has_m = read(
            Role("natural_mortality", 5, Some("nm.dat")),
            &self.natural_mortality,
            &mut stock.natural_mortality,
            None,
        );
        read(Role("maturity", 6, Some("mo.dat")), &self.maturity, &mut stock.maturity, None);
        read(Role("f_before_spawning", 7, Some("pf.dat")), &self.f_before_spawning, &mut stock.f_before_spawning, None);
        read(Role("m_before_spawning", 8, Some("pm.dat")), &self.m_before_spawning, &mut stock.m_before_spawning, None);
        if !has_m {
            faults.add(required("natural_mortality", "nm.dat"));
        }
        faults.finish()
    }

    fn cut_to_years(&self, stock: Stock, years: Span, warnings: &mut Vec<String>) -> Stock {
        let cut = stock.in_years(years);
        let names = |stock: &Stock| -> Vec<String> {
            stock
                .fleets
                .iter()
                .map(|fleet| &fleet.name)
                .chain(stock.biomass_indices.iter().map(|index| &index.name))
                .cloned()
                .collect()
        };
        let kept = names(&cut);
        let lost = names(&stock).into_iter().filter(|name| !kept.contains(name));
        warnings.extend(lost.map(|name| format!("{name} is left out: it has no data in {years}")));
        cut
    }
}

impl Assembly<'_> {
    /// A table from the first year in use, which must cover `needed`.
    fn biology(
        &mut self,
        role: Role,
        own: Option<&Biology>,
        needed: Span,
        catch_weights: Option<&AgeTable>,
    ) -> Result<Option<AgeTable>> {
        let (years, ages, grouped) = (self.years, self.ages, self.grouped);
        let path = match own {
            Some(Biology::Value(value)) => return Ok(Some(AgeTable::filled(years, ages, *value))),
            Some(Biology::ByAge(values)) if [ages.len(), grouped.len()].contains(&values.len()) => {
                return Ok(Some(AgeTable::from_fn(years, ages, |_, age| {
                    values[ages.offset(age).min(values.len() - 1)]
                })));
            }
            Some(Biology::ByAge(values)) => {
                let message = format!("expected {} values, for ages {grouped}, found {}", grouped.len(), values.len());
                return Err(Error::setting(role.0, message));
            }
            Some(Biology::File(path)) => Some(path),
            None => None,
        };
        let Some(file) = self.sources.file(role, path)? else { return Ok(None) };
        let data = parse(&file, &mut self.warnings)?;
        if let Layout::SameAsCatchWeights = data.layout {
            let error = || Error::new("data format identifier 4 is only for stock weights").in_file(&file.path);
            return catch_weights.cloned().map(Some).ok_or_else(error);
        }
        if data.varies_by_age() && !data.ages.covers(ages) {
            return Err(Error::new(format!("its ages, {}, do not cover those of the catches, {ages}", data.ages))
                .in_file(&file.path));
        }
        let years = if data.varies_by_year() { covering(&data, needed, &file)? } else { years };
        Ok(Some(AgeTable::from_fn(years, ages, |year, age| data.value(year, age))))
    }

    fn landings(&mut self, own: Option<&String>, needed: Span) -> Result<Option<YearSeries>> {
        let Some(file) = self.sources.file(Role("landings", 1, None), own)? else { return Ok(None) };
        let data = parse(&file, &mut self.warnings)?;
        if data.varies_by_age() && data.ages.len() > 1 {
            return Err(Error::new("expected one weight a year, with data format identifier 5").in_file(&file.path));
        }
        if data.varies_by_year() {
            covering(&data, needed, &file)?;
        }
        Ok(Some(YearSeries::from_fn(needed, |year| data.value(year, data.ages.first))))
    }
}

/// The file's years from the first one needed.
fn covering(data: &DataFile, needed: Span, file: &File) -> Result<Span> {
    if data.years.covers(needed) {
        return Ok(Span::new(needed.first, data.years.last));
    }
    Err(Error::new(format!("its years, {}, do not cover those of the catches, {needed}", data.years))
        .in_file(&file.path)
        .help("complete the file, or set `years` in the load step"))
}
