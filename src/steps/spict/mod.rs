//! The `spict` step.

mod figures;
mod hindcasts;
mod settings;
mod tables;

pub use self::settings::Spict;
use super::advised::Advice;
use super::draft::Draft;
use super::fitted::Fitted;
use super::role::{Method, OwnBootstrap, OwnData, Role};
use super::series::outlook;
use super::summary::{Indicators, Overview, Status};
use crate::models::spict::{self as model, Solution};
use crate::models::{Fit, Quantity};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::Format;
use crate::stock::{ProductionData, Year};
use crate::{Check, Error, Result, Warning};

const LABEL: &str = "a stochastic surplus-production model (SPiCT)";

/// Resampled residuals would leave out the process error.
const NO_BOOTSTRAP: &str = "SPiCT gives its own intervals, and is not bootstrapped";

impl Step for Spict {
    const KIND: &str = "spict";
    const ROLE: Declared = &Role::Fit(Method {
        ices_name: "SPiCT",
        own_bootstrap: Some(OwnBootstrap {
            why: NO_BOOTSTRAP,
            check: |_, _| Err(Error::new(NO_BOOTSTRAP)),
            present: |_, _, _| Err(Error::new(NO_BOOTSTRAP)),
        }),
        own_data: Some(OwnData { series_key: "series", file_has_settings: |_| false }),
        advises: |keys| keys["advice"] != false,
        ..Method::of::<model::Spict>()
    });
    const TAKES: Takes = Takes::OneOrNone(&[ProductionData::NAME]);
    const GIVES: &[&str] = &[Fitted::NAME, Indicators::NAME, Advice::NAME];

    fn check(&self, context: &Context) -> Result<()> {
        self.read(context).map(drop)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let (data, notes, advice_year) = self.read(context)?;
        let model = self.model();
        let solution = model.solve(&data, advice_year)?;
        let mut fit = solution.fit();
        let residuals = solution.one_step_residuals(&mut fit);
        let process = solution.process_residuals();

        let mut draft = Fitted::new(LABEL, &model, data.clone(), fit.clone()).draft()?;
        draft.warnings.extend(notes);
        describe(&mut draft, &solution, &fit);
        tables::add(&mut draft, &solution, &fit);
        tables::add_residuals(&mut draft, &residuals, &process);
        figures::add(&mut draft, &solution, &fit, &residuals, &process);
        if self.hindcasts > 0 {
            hindcasts::add(&mut draft, &solution, &fit, self.hindcasts);
        }
        let overview = overview(&draft, &solution, &data, &fit);
        draft.give(&overview)?;
        outlook::indicators_of_fit(LABEL, &data, &fit, self.advice.on()).map_or(Ok(()), |own| draft.give(&own))?;
        if let Some(rule) = self.advice.on() {
            let unfit = outlook::unfit(&fit, solution.is_undetermined());
            match solution.advise(rule) {
                Ok((advice, _)) => {
                    let pair = rule.intermediate_catch.zip(advice.intermediate_catch);
                    draft.check(pair.map(check_intermediate_catch).as_slice());
                    outlook::add_advice(&mut draft, context, unfit, rule, &advice, Some(rule.percentile))?;
                }
                Err(_) if fit.failure.is_some() => draft.note("no_advice", ["the fit is too poor to be projected"]),
                Err(error) => draft.check(&[Check::unless("no_advice", Some(error.brief()))]),
            }
        }
        draft.finish()
    }
}

impl Spict {
    /// The data, the notes on them, and the advice year.
    fn read(&self, context: &Context) -> Result<(ProductionData, Vec<Warning>, Option<Year>)> {
        let (data, notes) = self.data_keys().for_step(context, 0.0)?;
        let [last_catch, earliest] = self.model().check(&data)?;
        let advice_year = self.advice.on().map(|rule| rule.advice_year(last_catch, earliest)).transpose()?;
        Ok((data, notes, advice_year))
    }
}

/// The model takes that catch as one more noisy observation, and all but ignores one that is far from the last.
fn check_intermediate_catch((given, fitted): (f64, f64)) -> Check {
    Check::at_most("intermediate_catch", (given / fitted).max(fitted / given), 1.5, || {
        let [given, fitted] = [given, fitted].map(|catch| Format::Significant.show(catch));
        format!(
            "the intermediate catch of {given} is so far from the last that the advice assumes {fitted}; check it and its unit"
        )
    })
}

fn describe(draft: &mut Draft, solution: &Solution, fit: &Fit) {
    draft.result("converged", solution.converged());
    draft.result("trustworthy", fit.failure.is_none());
    draft.result("objective", solution.objective());
    draft.result("last_year", solution.whole_years().last);
    draft.result("status_time", solution.status_time());
    draft.result("msy_type", solution.msy_type);
    draft.result("rival_minima", solution.minima().len() - 1);
    solution.estimates.named.iter().for_each(|(name, estimate)| draft.result(name, estimate.value()));
    let [msy, biomass, f] =
        ["msy", "b_bmsy", "f_fmsy"].map(|name| Format::Significant.show(solution.estimates.get(name).value()));
    draft.headlines.push(format!("MSY {msy}; B/Bmsy {biomass} and F/Fmsy {f} at {}", tables::status_moment(solution)));
}

fn overview(draft: &Draft, solution: &Solution, data: &ProductionData, fit: &Fit) -> Overview {
    let last = solution.whole_years().last;
    let known = |limits: [f64; 2]| limits[1].is_finite().then_some(limits);
    let biomass = solution.estimates.year(last + 1).and_then(|year| known(year.b_bmsy.limits()));
    let f = solution.estimates.year(last).and_then(|year| known(year.mean_f_fmsy.limits()));
    Overview {
        level: biomass.map(|_| 0.95),
        biomass: Status::relative(fit, Quantity::BBmsy, biomass),
        fishing: Status::relative(fit, Quantity::FFmsy, f),
        standard_plots: super::series::figures::standard_plots(draft, data),
    }
}
