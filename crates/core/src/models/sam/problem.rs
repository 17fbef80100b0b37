//! The data and the settings together: which state and which parameter each year, age and fleet has.

use super::fleets::FleetData;
use super::parameters::{ByAge, ByYear, Catalogue, Id, Sort};
use super::settings::{Correlation, FCorrelation, Measure, Recruitment, Sam, SamFleet};
use crate::error::Faults;
use crate::models::SourceKind;
use crate::stock::{Age, AgeTable, Span, Stock, Year};
use crate::{Error, Result};

const METHOD: &str = "SAM";

#[derive(Clone, Debug)]
pub(super) struct Problem<'a> {
    pub stock: &'a Stock,
    /// With every default written out.
    pub settings: Sam,
    /// They run past the catches if a survey does.
    pub years: Span,
    pub ages: Span,
    /// The catch fleets come first, one for each of `fisheries`.
    pub fleets: Vec<Observed>,
    pub fisheries: Vec<Fishery>,
    pub catalogue: Catalogue,
    pub fixed: Vec<Id>,
    pub n_sd: ByAge,
    /// α and β, or the mean of each period.
    pub recruitment: Vec<Id>,
    pub catch_scaling: ByYear,
    /// Whether the corner of a hockey stick is rounded.
    pub is_rounded: bool,
}

/// A fleet's observations, with their parameters.
#[derive(Clone, Debug)]
pub(super) struct Observed {
    pub data: FleetData,
    pub settings: SamFleet,
    /// Missing where an observation has none.
    pub weights: AgeTable,
    pub q: ByAge,
    pub power: ByAge,
    pub sd: ByAge,
    pub steps: ByAge,
    pub link: ByAge,
    pub extra_sd: ByYear,
    /// For each age, its row of the unstructured correlation's factor, left of the diagonal.
    pub factor: Vec<Vec<Id>>,
}

/// A catch fleet's states of F.
#[derive(Clone, Debug)]
pub(super) struct Fishery {
    /// For each of the stock's ages, its state, if it is fished.
    pub states: Vec<Option<usize>>,
    /// For each state, the parameter of its steps' standard deviation.
    pub sd: Vec<Id>,
    pub structure: FCorrelation,
    pub correlation: Id,
}

impl<'a> Problem<'a> {
    pub fn new(model: &Sam, stock: &'a Stock) -> Result<Self> {
        let mut data = FleetData::of(stock);
        model.check_settings(stock, &data)?;
        let (settings, ages, mut catalogue) = (model.resolved_for(stock, &data), stock.ages(), Catalogue::default());
        let years = model_years(&settings, stock, &mut data)?;
        let (mut faults, mut fisheries) = (Faults::default(), Vec::new());
        let mut fleets: Vec<Observed> =
            data.into_iter().map(|data| Observed::new(data, &settings, &mut catalogue)).collect();
        for fleet in &mut fleets {
            let fishery = fleet.data.is_catch().then(|| Fishery::new(fleet, ages, &mut catalogue)).transpose();
            let checked = fishery.map(|fishery| fisheries.extend(fishery)).and_then(|()| fleet.check());
            faults.keep(checked.map_err(|error| error.in_keys(["fleet", &fleet.data.name])));
        }
        let n_sd = catalogue.by_age(Sort::NSd, "", settings.n_sd.as_ref(), ages, true);
        faults.keep(require_groups("n_sd", &n_sd, ages.iter()));
        let recruitment =
            recruitment_names(&settings).iter().map(|name| catalogue.id(Sort::Recruitment, &[name])).collect();
        let catch_scaling = catalogue.by_year(Sort::CatchScale, "", settings.catch_scaling.as_deref());
        let find = |name: &String| {
            let unknown = || Error::new("the model has no such parameter").suggest(name, catalogue.names());
            faults.keep(catalogue.find(name).ok_or_else(|| unknown().in_keys(["fixed", name])))
        };
        let fixed = settings.fixed.keys().filter_map(find).collect();
        faults.finish()?;
        let problem = Self {
            stock,
            settings,
            years,
            ages,
            fleets,
            fisheries,
            catalogue,
            fixed,
            n_sd,
            recruitment,
            catch_scaling,
            is_rounded: false,
        };
        problem.check_data().map(|()| problem)
    }

    /// How many states a year has.
    pub fn width(&self) -> usize {
        self.ages.len() + self.fisheries.iter().map(|fishery| fishery.sd.len()).sum::<usize>()
    }

    fn check_data(&self) -> Result<()> {
        let has_data = |fleet: &&Observed| !fleet.data.values.is_blank();
        let (catches, surveys) = self.fleets.split_at(self.fisheries.len());
        if let Some(empty) = catches.iter().find(|fleet| !has_data(fleet)) {
            return Err(Error::new(format!(
                "{METHOD} needs catches, and `{}` has none at a fished age",
                empty.data.name
            )));
        }
        if !surveys.iter().any(|fleet| has_data(&fleet)) {
            self.stock.require_fleets(METHOD)?;
            return Err(Error::new(format!(
                "{METHOD} needs a survey or an index, and none has a value in {}",
                self.years
            )));
        }
        let uses_catch_weights =
            |fleet: &&Observed| matches!(fleet.settings.measures, Some(Measure::Catch | Measure::FishableBiomass));
        for index in surveys.iter().filter(uses_catch_weights) {
            let method = format!("the index `{}`", index.data.name);
            for (year, ..) in index.data.values.cells().filter(|cell| !cell.2.is_nan()) {
                for fleet in catches {
                    self.stock.require(fleet.data.catch_weights(self.stock), year.into(), "catch weights", &method)?;
                }
            }
        }
        Ok(())
    }
}

/// Finds the model's years, and cuts each fleet to them. A survey's years past the stock's biology are left out.
fn model_years(settings: &Sam, stock: &Stock, fleets: &mut [FleetData]) -> Result<Span> {
    if stock.years().len() < 5 || stock.ages().len() < 2 {
        let (years, ages) = (stock.years().len(), stock.ages().len());
        return Err(Error::new(format!(
            "{METHOD} needs at least 5 years and 2 ages, and the stock has {years} and {ages}"
        )));
    }
    if settings.fleet.len() < fleets.len() {
        return Err(Error::new("a survey has the name of a catch fleet").help("give the survey another name"));
    }
    stock.ages().require(stock.fbar_ages, "fbar_ages", "the stock's ages")?;
    let biology = [
        (&stock.natural_mortality, "natural mortalities"),
        (&stock.stock_weights, "stock weights"),
        (&stock.maturity, "maturities"),
        (&stock.f_before_spawning, "the proportions of F before spawning"),
        (&stock.m_before_spawning, "the proportions of M before spawning"),
    ];
    biology.iter().try_for_each(|(table, what)| stock.require(table, stock.years(), what, METHOD))?;
    let is_known =
        |&year: &Year| biology.iter().all(|(table, _)| stock.ages().iter().all(|age| table.get(year, age).is_some()));
    let known = (stock.years().last..).take_while(is_known).last().unwrap_or(stock.years().last);
    let mut years = stock.years();
    for fleet in fleets {
        let (own, end) =
            (fleet.values.years(), settings.last_years.get(&fleet.name).map_or(known, |&last| last.min(known)));
        let kept = own.overlap(Span::new(years.first, end)).unwrap_or(Span::new(years.first, years.first - 1));
        fleet.values = fleet.values.window(kept, fleet.ages());
        years.last = years.last.max(kept.last);
    }
    Ok(years)
}

fn recruitment_names(settings: &Sam) -> Vec<String> {
    match settings.recruitment.unwrap_or_default() {
        Recruitment::RandomWalk => Vec::new(),
        Recruitment::Constant => {
            let periods = settings.recruitment_breaks.as_ref().map_or(0, Vec::len) + 1;
            (1..=periods).map(|period| format!("log_mean.{period}")).collect()
        }
        _ => vec!["alpha".to_owned(), "beta".to_owned()],
    }
}

fn require_groups(key: &str, groups: &ByAge, mut ages: impl Iterator<Item = Age>) -> Result<()> {
    match ages.find(|&age| groups.at(age).is_none()) {
        Some(age) => Err(Error::setting(key, format!("age {age} needs this parameter, and is in no group"))),
        None => Ok(()),
    }
}

impl Observed {
    fn new(data: FleetData, model: &Sam, catalogue: &mut Catalogue) -> Self {
        let (settings, name, ages) = (model.fleet[&data.name].clone(), data.name.as_str(), data.ages());
        let mut weights = AgeTable::filled(data.values.years(), ages, f64::NAN);
        for given in model.observation_weights.iter().filter(|given| given.fleet == name) {
            let age = given.age.filter(|_| data.kind != SourceKind::Biomass).unwrap_or(ages.first);
            if weights.years().contains(given.year) && ages.contains(age) {
                weights[(given.year, age)] = given.weight;
            }
        }
        let mut by_age = |sort, groups: &Option<_>, ages| {
            catalogue.by_age(sort, name, groups.as_ref(), ages, data.kind != SourceKind::Biomass)
        };
        let (q, power) = (by_age(Sort::Q, &settings.q, ages), by_age(Sort::Power, &settings.power, ages));
        let (sd, link) = (by_age(Sort::Sd, &settings.sd, ages), by_age(Sort::Link, &settings.variance_link, ages));
        let steps = by_age(Sort::Step, &settings.correlation_steps, data.steps());
        let extra_sd = catalogue.by_year(Sort::ExtraSd, name, settings.extra_sd.as_deref());
        let mut entry = |age: Age, other: Age| catalogue.id(Sort::Unstructured, &[name, &format!("{age}.{other}")]);
        let rows = ages.iter().filter(|_| settings.correlation == Some(Correlation::Unstructured));
        let factor = rows.map(|age| (ages.first..age).map(|other| entry(age, other)).collect()).collect();
        Self { data, settings, weights, q, power, sd, steps, link, extra_sd, factor }
    }

    fn check(&self) -> Result<()> {
        let is_given =
            |year, age| self.settings.weights_are_variances == Some(true) && self.weights.get(year, age).is_some();
        let needy = self.data.values.cells().filter(|&(year, age, value)| !value.is_nan() && !is_given(year, age));
        require_groups("sd", &self.sd, needy.map(|cell| cell.1))?;
        if self.settings.correlation == Some(Correlation::Ar1) {
            require_groups("correlation_steps", &self.steps, self.data.steps().iter())?;
        }
        Ok(())
    }
}

impl Fishery {
    /// Also discards the fleet's catches at the ages that it does not fish.
    fn new(fleet: &mut Observed, ages: Span, catalogue: &mut Catalogue) -> Result<Self> {
        let (name, settings) = (fleet.data.name.clone(), &fleet.settings);
        let (mut names, mut states) = (Catalogue::default(), vec![None; ages.len()]);
        let groups = names.by_age(Sort::FSd, "", settings.f.as_ref(), fleet.data.ages(), true);
        ages.iter().for_each(|age| states[ages.offset(age)] = groups.at(age));
        let fished: Vec<Age> = ages.iter().filter(|&age| groups.at(age).is_some()).collect();
        let span = Span::new(fished.first().copied().unwrap_or(1), fished.last().copied().unwrap_or(0));
        let by_age = catalogue.by_age(Sort::FSd, &name, settings.f_sd.as_ref(), span, true);
        let youngest = |state| fished.iter().copied().find(|&age| groups.at(age) == Some(state));
        let youngest: Vec<Age> = (0..names.names().count()).filter_map(youngest).collect();
        require_groups("f_sd", &by_age, youngest.iter().copied())?;
        let sd = youngest.iter().filter_map(|&age| by_age.at(age)).collect();
        let values = &fleet.data.values;
        let kept = |year, age| groups.at(age).map_or(f64::NAN, |_| values[(year, age)]);
        fleet.data.values = AgeTable::from_fn(values.years(), values.ages(), kept);
        let correlation = catalogue.id(Sort::FCorrelation, &[&name]);
        Ok(Self { states, sd, structure: settings.f_correlation.unwrap_or_default(), correlation })
    }
}
