//! From the stock and the settings to the sources of data.

use std::collections::BTreeSet;

use super::by_cell::cells;
use super::frame::Frame;
use super::series::{Measure, Point, Series, When};
use super::{CatchUse, IndexUse, Loss, PlusGroup, PopulationModel, Tasacs};
use crate::error::{Faults, list_some};
use crate::stock::{Age, BiomassIndex, BiomassKind, Fleet, Span, Stock, Timing, Year};
use crate::{Error, Result, Warning};

pub const CATCH: &str = "catch";
/// As Skagen & Skålevik (2009) suggest in §3.4.
const CENTRAL: u32 = 10;

/// A source as the stock holds it.
struct Offered<'a> {
    name: &'a str,
    measure: Measure,
    years: Span,
    ages: Option<Span>,
    value: &'a dyn Fn(Year, Age) -> Option<f64>,
}

struct Gatherer<'a> {
    model: &'a Tasacs,
    stock: &'a Stock,
    warnings: &'a mut Vec<Warning>,
}

/// The sources that the model compares, and the last model year.
pub fn gather(model: &Tasacs, stock: &Stock, warnings: &mut Vec<Warning>) -> Result<(Vec<Series>, Year)> {
    let (mut gatherer, mut faults, mut series) = (Gatherer { model, stock, warnings }, Faults::default(), Vec::new());
    let mut keep = |found: Result<Option<Series>>, keys: &[&str]| {
        series.extend(faults.keep(found.map_err(|error| error.in_keys(keys))).flatten());
    };
    let wanted = |name: &String| model.fleets.as_ref().is_none_or(|names| names.contains(name));
    keep(gatherer.catch(), &[CATCH]);
    for fleet in stock.fleets.iter().filter(|fleet| wanted(&fleet.name)) {
        keep(gatherer.fleet(fleet), &["fleet", &fleet.name]);
    }
    for index in stock.biomass_indices.iter().filter(|index| wanted(&index.name)) {
        keep(gatherer.biomass(index), &["fleet", &index.name]);
    }
    faults.finish()?;
    let observed = series.iter().flat_map(Series::counted).map(|point| point.cell.0);
    let last_year = model.last_year.unwrap_or_else(|| observed.fold(stock.years().last, Year::max));
    series.iter_mut().for_each(|series| series.points.retain(|point| point.cell.0 <= last_year));
    series.retain(|series| !series.points.is_empty());
    if !series.iter().all(Series::is_smooth) {
        // The search of a median follows the order of the parameters, which must not be that of the fleets.
        series.sort_by(|a, b| (a.measure != Measure::Catch, &a.name).cmp(&(b.measure != Measure::Catch, &b.name)));
    }
    Ok((series, last_year))
}

/// The fleet's own timing, unless the settings give the share of F or of M.
fn when(timing: Timing, used: &IndexUse) -> When {
    let middle = 0.5 * (timing.start + timing.end);
    match (used.f_before, used.m_before) {
        (None, None) if timing.end > timing.start => When::During(timing),
        (f, m) => When::After { f: f.unwrap_or(middle), m: m.unwrap_or(middle) },
    }
}

impl Gatherer<'_> {
    fn catch(&mut self) -> Result<Option<Series>> {
        let (stock, used) = (self.stock, &self.model.catch);
        if self.model.population == PopulationModel::Vpa {
            return Ok(None);
        }
        if used.ages.is_some_and(|ages| ages.last > stock.true_ages().last && stock.ages().covers(ages))
            && self.model.plus_group == PlusGroup::Catch
        {
            return Err(Error::setting("ages", "the plus group is made from its catch, so it cannot be fitted to it")
                .help("set `plus_group = \"pool\"`, or end the range at the oldest true age"));
        }
        let value = &|year, age| stock.catch_numbers.get(year, age);
        let (years, ages) = (stock.years(), Some(stock.ages()));
        self.series(&Offered { name: CATCH, measure: Measure::Catch, years, ages, value }, used)
    }

    fn fleet(&mut self, fleet: &Fleet) -> Result<Option<Series>> {
        let used = self.model.fleet.get(&fleet.name).cloned().unwrap_or_default();
        let (years, ages, oldest) = (fleet.catch.years(), fleet.catch.ages(), self.stock.true_ages().last);
        let value = &|year, age| match age > oldest {
            true => (age..=ages.last).filter_map(|age| fleet.cpue(year, age)).reduce(|sum, cpue| sum + cpue),
            false => fleet.any_cpue(year, age),
        };
        let measure = Measure::Numbers(when(fleet.timing, &used));
        let series =
            self.series(&Offered { name: &fleet.name, measure, years, ages: Some(ages), value }, &used.shared())?;
        Ok(series.map(|series| Series { group_age: fleet.group_age(), ..series }))
    }

    fn biomass(&mut self, index: &BiomassIndex) -> Result<Option<Series>> {
        let used = self.model.fleet.get(&index.name).cloned().unwrap_or_default();
        let measure = match (index.kind, used.f_before.map(|_| "f_before").or(used.m_before.map(|_| "m_before"))) {
            (BiomassKind::Total, _) => Measure::TotalBiomass(when(index.timing, &used)),
            (BiomassKind::Ssb, None) => Measure::Ssb,
            (BiomassKind::Ssb, Some(key)) => {
                return Err(Error::setting(key, "an index of SSB is compared with the stock at spawning time")
                    .help("set `f_before_spawning` and `m_before_spawning` in the load step"));
            }
        };
        let (stock, frame) = (self.stock, Frame::new(self.model, self.stock, self.stock.years().last));
        let modelled = index.values.iter().filter(|&(year, value)| value > 0.0 && year >= stock.years().first);
        let gaps: Vec<Year> =
            modelled.clone().map(|(year, _)| year).filter(|&year| !frame.gives_biomass(index.kind, year)).collect();
        if !gaps.is_empty() {
            let message =
                format!("the stock lacks the weights or maturities for {} in {}", index.name, list_some(&gaps));
            let asked_for = self.model.fleets.is_some() || self.model.fleet.contains_key(&index.name);
            if gaps.len() == modelled.count() && asked_for && !self.model.data_were_cut {
                return Err(
                    Error::new(message).help("give them in the load step, or leave the index out with `fleets`")
                );
            }
            self.warnings.push(Warning::note("unused_survey_values", format!("{message}, so it is left out there")));
        }
        let value = &|year, _| index.values.get(year).filter(|&value| value > 0.0 && !gaps.contains(&year));
        let years = index.values.years();
        self.series(&Offered { name: &index.name, measure, years, ages: None, value }, &used.shared())
    }

    fn series(&mut self, offered: &Offered, used: &CatchUse) -> Result<Option<Series>> {
        if !self.model.data_were_cut {
            check_ranges(offered, used)?;
        }
        let (years, ages) = self.used_ranges(offered, used).unwrap_or((Span::new(1, 0), Span::new(1, 0)));
        let weight = used.weight.unwrap_or(1.0);
        let point = |cell: (Year, Age)| {
            let covers = |span: Option<Span>, value| span.is_none_or(|span| span.contains(value));
            let own = used.weights.iter().rfind(|entry| covers(entry.years, cell.0) && covers(entry.ages, cell.1));
            let weight = if weight > 0.0 { own.map_or(1.0, |entry| entry.weight) } else { 0.0 };
            Some(Point { cell, observed: (offered.value)(cell.0, cell.1)?, weight })
        };
        let points: Vec<Point> = cells(years, ages).filter_map(point).collect();
        if points.is_empty() {
            let text = format!("{} is left out: it has no data in the model's years and ages", offered.name);
            self.warnings.push(Warning::note("unused_survey", text));
            return Ok(None);
        }
        let (name, loss) = (offered.name.to_owned(), used.loss.unwrap_or(self.model.loss));
        let (ages, central) = (offered.ages.map(|_| ages), used.central.unwrap_or(CENTRAL) as usize);
        let epsilon = used.epsilon.unwrap_or(0.0);
        let (measure, group_age) = (offered.measure, None);
        let mut series = Series { name, measure, years, ages, group_age, loss, weight, epsilon, central, points };
        self.leave_out_zeros(&mut series);
        Ok(Some(series))
    }

    fn used_ranges(&self, offered: &Offered, used: &CatchUse) -> Option<(Span, Span)> {
        let modelled = Span::new(self.stock.years().first, self.model.last_year.unwrap_or(offered.years.last));
        let years = offered.years.overlap(used.years.unwrap_or(modelled))?.overlap(modelled)?;
        let ages = match offered.ages {
            Some(ages) => ages.overlap(used.ages.unwrap_or(self.stock.true_ages()))?.overlap(self.stock.ages())?,
            None => 0.into(),
        };
        Some((years, ages))
    }

    fn leave_out_zeros(&mut self, series: &mut Series) {
        if series.epsilon > 0.0 || series.loss == Loss::Poisson {
            return;
        }
        let caught: BTreeSet<Age> =
            series.points.iter().filter(|point| point.observed > 0.0).map(|point| point.cell.1).collect();
        let mut left_out = Vec::new();
        for point in series.points.iter_mut().filter(|point| point.observed == 0.0 && point.weight > 0.0) {
            point.weight = 0.0;
            // An age that is never caught has no F, so nothing is lost there.
            left_out
                .extend(caught.contains(&point.cell.1).then(|| format!("age {} in {}", point.cell.1, point.cell.0)));
        }
        if !left_out.is_empty() {
            let text = format!("zero catches are left out, since `catch.epsilon` is 0: {}", list_some(left_out));
            self.warnings.push(Warning::note("zero_catches", text));
        }
    }
}

fn check_ranges(offered: &Offered, used: &CatchUse) -> Result<()> {
    let check = |years: Option<Span>, ages: Option<Span>| {
        offered.years.require(years.unwrap_or(offered.years), "years", "the source's years")?;
        match (offered.ages, ages) {
            (Some(own), Some(asked)) => own.require(asked, "ages", "the source's ages"),
            (None, Some(_)) => Err(Error::setting("ages", "a biomass index has no ages")),
            (_, None) => Ok(()),
        }
    };
    let mut faults = Faults::default();
    faults.keep(check(used.years, used.ages));
    for (position, entry) in used.weights.iter().enumerate() {
        faults.keep(check(entry.years, entry.ages).map_err(|error| error.in_keys(["weights", &position.to_string()])));
    }
    faults.finish()
}
