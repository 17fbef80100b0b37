//! Full feedback: each replicate's data grow by a simulated year, and the pipeline's own model is refitted to them.

use super::future::{Chance, Origin};
use super::manager::Belief;
use super::sampling::{Sampler, available, used};
use super::truth::{TrueYear, Truth};
use crate::models::{AnyModel, Fit, Model, SourceKind};
use crate::numerics::random::Stream;
use crate::stock::{Age, AgeTable, BiomassKind, Span, Stock, Year};
use crate::{Error, Result, Warning};

/// The model, and the sources that go on feeding it.
pub struct Feedback<'a> {
    model: &'a AnyModel<Stock>,
    fit: &'a Fit,
    /// The catches come first.
    pub samplers: Vec<Sampler>,
}

impl<'a> Feedback<'a> {
    pub fn new(origin: &Origin, model: &'a AnyModel<Stock>, fit: &'a Fit) -> Result<Self> {
        let (stock, settings) = (origin.stock, &origin.settings);
        let assessment = fit.assessment.as_ref().filter(|_| !fit.sources.is_empty());
        let assessment = assessment.ok_or_else(|| refusal("this fit has no observations that could be simulated"))?;
        if !assessment.partial_f.is_empty() {
            return Err(refusal("this fit has several catch fleets, and the operating model has one"));
        }
        let surveys =
            fit.sources.iter().filter_map(|own| Sampler::of_survey(stock, assessment, own, settings.survey_noise));
        let samplers =
            [Sampler::of_catches(stock, &fit.sources, settings.catch_noise)].into_iter().chain(surveys).collect();
        Ok(Self { model, fit, samplers })
    }

    /// Fits the first simulated year of `truth`, and stops the surveys whose new values the model's settings leave out.
    pub fn rehearse(&mut self, origin: &Origin, truth: &Truth) -> Result<Vec<Warning>> {
        let mut data = origin.stock.clone();
        self.extend(origin, &mut data, truth, &mut Chance::Sampling.stream(origin.seed, 0));
        let longer =
            |error: Error| refusal(&format!("the model cannot be fitted to one more year ({})", error.brief()));
        let (refit, year) = (self.model.fit(&data).map_err(longer)?, data.years().last);
        let is_heard = |name: &str| {
            refit.sources.iter().any(|source| source.name == name && used(source).any(|point| point.year >= year))
        };
        self.samplers.retain(|sampler| sampler.kind == SourceKind::Catch || is_heard(&sampler.name));
        let surveys = self.fit.sources.iter().filter(|own| own.kind != SourceKind::Catch && used(own).next().is_some());
        let (going, stopped): (Vec<_>, Vec<_>) =
            surveys.partition(|source| self.samplers.iter().any(|sampler| sampler.name == source.name));
        if going.is_empty() && !stopped.is_empty() {
            let error = Error::setting("assessment", "the model would use no survey of the simulated years");
            return Err(error.help("remove the keys of the fit that fix the surveys' years, or take the short cut"));
        }
        let note = |name| format!("{name} is not simulated: it has ended, or the model's settings fix its years");
        Ok(stopped.iter().map(|source| Warning::note("survey_not_simulated", note(&source.name))).collect())
    }

    /// Adds the catches of the year before the one that `truth` has just been through, and the surveys that are known
    /// by then.
    fn extend(&self, origin: &Origin, data: &mut Stock, truth: &Truth, random: &mut Stream) {
        let [.., last, current] = &truth.years[..] else { return };
        let (year, ages) = (data.years().last + 1, data.ages());
        extend_biology(origin, data, [last, current]);
        for sampler in &self.samplers {
            let (year, fished) = if sampler.is_early { (year + 1, current) } else { (year, last) };
            if sampler.kind == SourceKind::Catch {
                let caught = fished.catch_numbers();
                let observed = sampler.observe(|age| age.map_or(0.0, |age| caught[ages.offset(age)]), random);
                set_year(&mut data.catch_numbers, year, observed);
            } else if let Some(fleet) = data.fleets.iter_mut().find(|fleet| fleet.name == sampler.name) {
                let n_and_z = |age| (fished.n[ages.offset(age)], fished.mortality(ages.offset(age)).1);
                let met = |age: Option<Age>| age.map_or(0.0, |age| available(origin.stock, fleet, age, n_and_z));
                let observed = sampler.observe(met, random).into_iter().filter(|own| own.1 > 0.0);
                set_year(&mut fleet.catch, year, observed);
                fleet.effort = fleet.effort.window(fleet.catch.years());
                fleet.effort[year] = 1.0;
                fleet.zeros.retain(|zero| zero.0 < year);
            } else if let Some(index) = data.biomass_indices.iter_mut().find(|index| index.name == sampler.name) {
                let total = fished.n.iter().zip(&fished.biology.ages).map(|(n, age)| n * age.stock_weight).sum();
                let observed =
                    sampler.observe(|_| if index.kind == BiomassKind::Ssb { fished.ssb } else { total }, random);
                index.values = index.values.window(Span::new(index.values.years().first, year));
                index.values[year] = observed.first().map(|own| own.1).filter(|&value| value > 0.0).unwrap_or(f64::NAN);
                index.zeros.retain(|&zero| zero < year);
            }
        }
        data.landings = data.landings.window(data.years());
        data.landings[year] = data.sum_of_products(year);
        // These describe only the real years.
        (data.catch_parts, data.last_year_f, data.oldest_age_f) = (None, None, None);
        data.catch_fleets.clear();
    }
}

fn refusal(why: &str) -> Error {
    Error::setting("assessment", format!("there can be no full feedback: {why}")).help("take the short cut")
}

/// Makes `year` the last of `table`, with these values and no others.
fn set_year(table: &mut AgeTable, year: Year, values: impl IntoIterator<Item = (Option<Age>, f64)>) {
    *table = table.window(Span::new(table.years().first, year), table.ages());
    table.ages().iter().for_each(|age| table[(year, age)] = f64::NAN);
    for (age, value) in values {
        if let Some(age) = age.filter(|&age| table.ages().contains(age)) {
            table[(year, age)] = value;
        }
    }
}

/// Weights and maturity are measured exactly. M is the assumed mean, since nobody measures it. A table that ran past
/// the catches keeps a lead of one year.
fn extend_biology(origin: &Origin, data: &mut Stock, [last, current]: [&TrueYear; 2]) {
    let (year, ages) = (data.years().last + 1, data.ages());
    let extend = |table: &mut AgeTable, value: &dyn Fn(&TrueYear, usize) -> f64| {
        let count = 1 + usize::from(table.years().last >= year);
        for (year, fished) in [(year, last), (year + 1, current)].into_iter().take(count) {
            set_year(table, year, ages.iter().map(|age| (Some(age), value(fished, ages.offset(age)))));
        }
    };
    extend(&mut data.catch_weights, &|fished, age| fished.biology.ages[age].catch_weight);
    extend(&mut data.stock_weights, &|fished, age| fished.biology.ages[age].stock_weight);
    extend(&mut data.maturity, &|fished, age| fished.biology.ages[age].maturity);
    extend(&mut data.f_before_spawning, &|fished, age| fished.biology.ages[age].f_before_spawning);
    extend(&mut data.m_before_spawning, &|fished, age| fished.biology.ages[age].m_before_spawning);
    extend(&mut data.natural_mortality, &|_, age| origin.conditions.mean_biology.ages[age].m);
}

/// The data and the last good fit of each of some replicates, which are refitted together.
pub struct Assessors<'a> {
    feedback: &'a Feedback<'a>,
    data: Vec<Stock>,
    fits: Vec<Fit>,
    streams: Vec<Stream>,
}

impl<'a> Assessors<'a> {
    pub fn new(feedback: &'a Feedback, origin: &Origin, truths: &[Truth]) -> Self {
        Self {
            feedback,
            data: vec![origin.stock.clone(); truths.len()],
            fits: vec![feedback.fit.clone(); truths.len()],
            streams: truths.iter().map(|truth| Chance::Sampling.stream(origin.seed, truth.future.number)).collect(),
        }
    }

    /// What each replicate's manager believes, or why its refit failed. The first assessment is the real one.
    pub fn assess<'b>(&mut self, origin: &'b Origin, truths: &[Truth]) -> Vec<Result<Belief<'b>>> {
        if truths.iter().all(|truth| truth.years.len() == 1) {
            return vec![Belief::of_fit(origin, origin.stock, self.feedback.fit); truths.len()];
        }
        for ((data, truth), random) in self.data.iter_mut().zip(truths).zip(&mut self.streams) {
            self.feedback.extend(origin, data, truth, random);
        }
        let refits = self.feedback.model.refit_each(&self.data, &self.fits);
        let believe = |((refit, data), last): ((Result<Fit>, &Stock), &mut Fit)| {
            let refit = refit?;
            let belief = Belief::of_fit(origin, data, &refit)?;
            *last = refit;
            Ok(belief)
        };
        refits.into_iter().zip(&self.data).zip(&mut self.fits).map(believe).collect()
    }
}
