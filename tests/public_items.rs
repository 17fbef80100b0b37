//! Every public item of the library at commit 9569d8a. This file compiles only while they all remain: add to it, and
//! take nothing away.

#![allow(unused_imports)]

const _: () = {
    use otolith::{Error, Result, Switch, read_folder, read_index};
};
const _: () = {
    use otolith::analysis::{
        Bootstrap, DiscardRate, Forecast, Interval, Peel, Peels, PerRecruit, Retrospective, StockRecruit, Uncertainty,
    };
};
const _: () = {
    use otolith::analysis::bootstrap::{
        Around, Bootstrap, DataSet, Interval, IntervalMethod, Population, Replicates, Sample, Scheme, SourceScheme,
        Uncertainty,
    };
};
const _: () = {
    use otolith::analysis::forecast::{
        Amount, Cause, Draws, Evidence, Forecast, Outcome, Outlook, Overrides, Point, Projection, Recruitment,
        Scenario, Spread, SsbSpread, TacLimit,
    };
};
const _: () = {
    use otolith::analysis::per_recruit::{Cohort, Lifetime, PerRecruit, PerRecruitPoints, Yield};
};
const _: () = {
    use otolith::analysis::reference_points::{DEFAULT_SSB_LOG_SD, Measure, NamedPoint, ReferencePoints, bpa};
};
const _: () = {
    use otolith::analysis::stock_recruit::{
        Balance, Curve, Equilibrium, Msy, Pair, Relationship, Shape, StockRecruit, StockRecruitPoints,
    };
};
const _: () = {
    use otolith::models::{
        AdHoc, CatchEquation, Data, Fit, FleetUse, Isvpa, Model, Observation, OldestAgeF, Production, Quantity,
        Separable, Simulation, Source, SourceKind, Taper, Tasacs, Trend, Vpa, Xsa,
    };
};
const _: () = {
    use otolith::models::ad_hoc::{AdHoc, Shrinkage};
};
const _: () = {
    use otolith::models::isvpa::{
        BiomassIndexUse, CohortFactors, CohortWindow, Comparison, FleetIndexUse, Isvpa, Loss, NaturalMortality,
        Procedure, Search, SearchRange, StockPart, SubModel, Version, ZeroCatches,
    };
};
const _: () = {
    use otolith::models::production::{
        Conditioning, Grid, Objective, Parameter, Prior, Production, ProductionData, Search, Series, SeriesType,
        SeriesUse, Shape, read_aspic,
    };
};
const _: () = {
    use otolith::models::separable::{Separable, Trials};
};
const _: () = {
    use otolith::models::simulation::{
        CohortEffects, LaterSelection, Outliers, Recruitment, Schedule, Simulated, Simulation, Truth,
    };
};
const _: () = {
    use otolith::models::tasacs::{
        CatchUse, CellWeight, Given, IndexUse, Loss, OldestAgeDerivation, PlusGroup, PopulationModel, Rule, Status,
        Tasacs,
    };
};
const _: () = {
    use otolith::models::vpa::{IndexFile, OldestAgeF, OldestAgeRule, Vpa};
};
const _: () = {
    use otolith::models::xsa::{FShrinkage, Regression, Xsa};
};
const _: () = {
    use otolith::stock::{
        Age, AgeTable, Assessment, BiomassIndex, BiomassKind, CatchParts, Fleet, Span, Stock, TableOptions, Timing,
        Year, YearSeries,
    };
};

use otolith::{analysis, models, stock};

/// Names a struct's fields.
macro_rules! fields { ($type:ty: $($field:tt)+) => { const _: fn(&$type) = |value| { $(_ = &value.$field;)+ }; }; }

/// Names an enum's variants.
macro_rules! variants { ($type:ty: $($variant:ident)+) => { const _: fn(&$type) = |value| { type Enum = $type; $(_ = matches!(value, Enum::$variant { .. });)+ }; }; }

/// Names a type's functions.
macro_rules! functions { ($type:ty: $($function:ident)+) => { const _: fn() = || { $(_ = <$type>::$function;)+ }; }; }

variants!(otolith::Switch<f64>: Off On);
functions!(otolith::Switch<f64>: on);
fields!(analysis::Bootstrap: replicates level intervals scheme around cv source);
variants!(analysis::DiscardRate: AllAges ByAge);
fields!(analysis::Forecast: years average_years rescale_f recruitment recruitment_sd replace_recruits
    intermediate_numbers intermediate_year discard_rate last_tac last_advice reference_points standard_scenarios
    scenarios advice fixed_catch);
functions!(analysis::Forecast: run);
fields!(analysis::Interval: quantity year estimate lower median upper);
fields!(analysis::Peel: peel trends);
functions!(analysis::Peel: trend);
fields!(analysis::Peels: peels warnings);
functions!(analysis::Peels: rho);
fields!(analysis::PerRecruit: average_years ssb_percentages yield_of discard_rate);
functions!(analysis::PerRecruit: run);
fields!(analysis::Retrospective: peels tuning_window);
fields!(analysis::StockRecruit: curves curve years lag bias_correction average_years yield_of discard_rate);
functions!(analysis::StockRecruit: run);
fields!(analysis::Uncertainty: level intervals failed warnings);
functions!(analysis::Uncertainty: last_year);
variants!(analysis::bootstrap::Around: Fitted Observed);
variants!(analysis::bootstrap::IntervalMethod: Percentile BiasCorrected);
fields!(analysis::bootstrap::Population: n f recruitment ssb natural_mortality);
functions!(analysis::bootstrap::Replicates: numbers losses population);
fields!(analysis::bootstrap::Sample: uncertainty replicates ssb_log_sd);
variants!(analysis::bootstrap::Scheme: Years Residuals Shuffle Lognormal File None);
fields!(analysis::bootstrap::SourceScheme: scheme around cv file data_sets);
variants!(analysis::forecast::Amount: Number Name Yearly);
variants!(analysis::forecast::Cause: Target BelowTrigger TacLimit BlimClause OutOfReach);
fields!(analysis::forecast::Draws: replicates level seed);
functions!(analysis::forecast::Draws: new);
fields!(analysis::forecast::Evidence: agreed estimated relationship ssb_log_sd draws);
fields!(analysis::forecast::Outcome: year fbar catch landings recruitment ssb ssb_next cause);
functions!(analysis::forecast::Outcome: discards);
fields!(analysis::forecast::Outlook: advice_year intermediate scenarios advice status_quo has_discards replicates
    recruitment_varies reference_points sources options warnings);
functions!(analysis::forecast::Outlook: advised years spreads ssb_spreads);
fields!(analysis::forecast::Overrides: fmsy fmsy_lower fmsy_upper fpa flim blim bpa msy_btrigger);
variants!(analysis::forecast::Point: Number Name);
fields!(analysis::forecast::Projection: basis years spreads);
functions!(analysis::forecast::Projection: first);
variants!(analysis::forecast::Recruitment: GeometricMean Values Resample Curve);
fields!(analysis::forecast::Scenario: fbar f_multiplier catch tac_multiplier ssb_next ssb_multiplier advice_rule
    tac_limit label);
fields!(analysis::forecast::Spread: recruitment catch fbar ssb ssb_next out_of_reach);
fields!(analysis::forecast::SsbSpread: interval quartiles risk);
variants!(analysis::forecast::TacLimit: BothWays Apart);
functions!(analysis::per_recruit::Cohort: status_quo at fmax f01 f_leaving);
fields!(analysis::per_recruit::Lifetime: fbar yield_per_recruit ssb_per_recruit);
fields!(analysis::per_recruit::PerRecruitPoints: cohort points warnings);
variants!(analysis::per_recruit::Yield: Catch Landings);
variants!(analysis::reference_points::Measure: F Biomass Catch);
fields!(analysis::reference_points::NamedPoint: name measure value source);
fields!(analysis::reference_points::ReferencePoints: fmsy fmsy_lower fmsy_upper fpa flim blim bpa msy_btrigger);
fields!(analysis::stock_recruit::Balance: fbar annual_yield ssb recruitment);
fields!(analysis::stock_recruit::Curve: shape a b sigma aic on_bound);
functions!(analysis::stock_recruit::Curve: recruitment equilibrium_ssb);
functions!(analysis::stock_recruit::Equilibrium: at status_quo fcrash msy);
fields!(analysis::stock_recruit::Msy: balance lower upper);
fields!(analysis::stock_recruit::Pair: year ssb recruitment);
fields!(analysis::stock_recruit::Relationship: lag pairs curves chosen);
functions!(analysis::stock_recruit::Relationship: curve);
variants!(analysis::stock_recruit::Shape: BevertonHolt Ricker Segmented);
functions!(analysis::stock_recruit::Shape: name);
fields!(analysis::stock_recruit::StockRecruitPoints: relationship equilibrium points warnings);
fields!(models::AdHoc: trend_fleets taper year_weights f_shrinkage min_regression_points oldest_age_f last_year_f
    catch_equation iterations fleets fleet tuning_years);
variants!(models::CatchEquation: Pope Baranov);
fields!(models::Fit: trends assessment sources loss natural_mortality failure warnings);
functions!(models::Fit: trend);
fields!(models::FleetUse: years ages weight);
fields!(models::Isvpa: version catch_control procedure loss central_elements catch_weight natural_mortality
    least_mortality_age cohort_factors selection_changes_after fishing_time zero_catches smoother max_iterations
    search terminal_effort effort_search mortality_search fleets fleet biomass_index);
fields!(models::Observation: year age observed fitted weight);
functions!(models::Observation: log_residual);
fields!(models::OldestAgeF: ratio ages);
fields!(models::Production: shape conditioning objective b1_k b1_penalty msy fmsy k phi grid logistic_multiple max_f
    fleets series);
variants!(models::Quantity: Recruitment Tsb Ssb Catch Fbar BBmsy FFmsy);
functions!(models::Quantity: name);
fields!(models::Separable: reference_age terminal_f terminal_s year_weights age_weights catch_equation pope_start);
functions!(models::Separable: new);
fields!(models::Simulation: years ages plus_group fbar_ages natural_mortality recruitment catch_equation fishing_time
    f f_variation selection later_selection cohort_effects catch_noise outliers surveys survey_noise
    survey_year_effect survey_time survey_catchability survey_years survey_ages ssb_indices ssb_index_noise seed
    noise_seed);
functions!(models::Simulation: generate);
fields!(models::Source: name kind observations);
variants!(models::SourceKind: Catch Fleet Biomass);
fields!(models::Taper: power years);
fields!(models::Tasacs: population catch_equation oldest_age_f oldest_age_rule plus_group last_year optimise start
    loss catch fleets fleet q_plateau_age selection_shifts survivors f_level selection recruits natural_mortality
    year_classes);
fields!(models::Trend: quantity values);
fields!(models::Vpa: last_year_f oldest_age_f catch_equation);
fields!(models::Xsa: q_power_below_age q_plateau_age regression min_regression_points regression_after taper
    f_shrinkage population_shrinkage min_se catch_equation iterations fleets fleet tuning_years);
fields!(models::ad_hoc::Shrinkage: se years);
fields!(models::isvpa::BiomassIndexUse: weight loss absolute time years);
variants!(models::isvpa::CohortFactors: Switch Ages Window);
fields!(models::isvpa::CohortWindow: ages sub_model min_points shrinkage limit);
variants!(models::isvpa::Comparison: Numbers Proportions WeightedProportions);
fields!(models::isvpa::FleetIndexUse: weight loss stock compare absolute time years ages);
variants!(models::isvpa::Loss: Sse SseAdditive Mdn Amd);
variants!(models::isvpa::NaturalMortality: Known Estimate Quadratic);
variants!(models::isvpa::Procedure: Basic Weighted Logarithmic Unconstrained);
variants!(models::isvpa::Search: Both Scan Precise);
fields!(models::isvpa::SearchRange: min max points start step);
variants!(models::isvpa::StockPart: Whole Mature Immature);
variants!(models::isvpa::SubModel: Gain Redistribution);
variants!(models::isvpa::Version: Catch Effort Mixed MixedByPoints);
variants!(models::isvpa::ZeroCatches: Zero Missing Reconstruct);
variants!(models::production::Conditioning: Yield Effort);
fields!(models::production::Grid: from to step);
variants!(models::production::Objective: Sse Lav Mle Map);
variants!(models::production::Parameter: Fixed Estimated);
variants!(models::production::Prior: Uniform Normal Lognormal Triangular Beta);
fields!(models::production::ProductionData: years series);
fields!(models::production::Search: start bounds prior);
fields!(models::production::Series: name kind values catch cv);
variants!(models::production::SeriesType: CE CC B0 B1 B2 I0 I1 I2);
fields!(models::production::SeriesUse: weight q);
variants!(models::production::Shape: Logistic Fox Generalised Grid);
variants!(models::separable::Trials: One Several);
functions!(models::separable::Trials: values);
fields!(models::simulation::CohortEffects: variation ages sub_model);
fields!(models::simulation::LaterSelection: after selection);
fields!(models::simulation::Outliers: share factor);
fields!(models::simulation::Recruitment: unfished compensation shape variation);
variants!(models::simulation::Schedule: Constant List);
fields!(models::simulation::Simulated: stock truth);
fields!(models::simulation::Truth: assessment trends catch_numbers cohort_factors outliers);
fields!(models::tasacs::CatchUse: years ages loss weight weights epsilon central);
fields!(models::tasacs::CellWeight: years ages weight);
variants!(models::tasacs::Given: One Each);
fields!(models::tasacs::IndexUse: years ages loss weight weights epsilon central f_before m_before shifts
    catchability year_factor power);
variants!(models::tasacs::Loss: LogSquares Median Amd Gamma GammaDeviance Poisson);
variants!(models::tasacs::OldestAgeDerivation: FlatTop ConstantSelection);
variants!(models::tasacs::PlusGroup: Catch Pool);
variants!(models::tasacs::PopulationModel: Vpa Separable IsvpaCatch IsvpaEffort);
fields!(models::tasacs::Rule: years ages status value dated);
functions!(models::tasacs::Rule: new);
variants!(models::tasacs::Status: Fixed Estimated EstimatedYearly PreviousYear PreviousAge Derived);
variants!(models::vpa::IndexFile: File);
variants!(models::vpa::OldestAgeRule: Constant ByYear File Extension);
fields!(models::xsa::FShrinkage: se years ages);
variants!(models::xsa::Regression: Calibration Predictive);
functions!(stock::AgeTable: filled years ages get window cells is_blank);
fields!(stock::Assessment: n f);
functions!(stock::Assessment: catch_weighted_f population_weighted_f new recruitment tsb ssb fbar);
fields!(stock::BiomassIndex: name kind timing values);
variants!(stock::BiomassKind: Ssb Total);
fields!(stock::CatchParts: landing_numbers landing_weights discard_numbers discard_weights);
fields!(stock::Fleet: name timing effort catch);
functions!(stock::Fleet: cpue);
fields!(stock::Span: first last);
functions!(stock::Span: new len is_empty contains covers overlap iter);
fields!(stock::Stock: plus_group fbar_ages landings catch_numbers catch_weights stock_weights natural_mortality
    maturity f_before_spawning m_before_spawning fleets biomass_indices catch_parts);
functions!(stock::Stock: new years ages true_ages in_years with_plus_group);
fields!(stock::Timing: start end);
functions!(stock::YearSeries: years get window iter);

/// The items that are generic, and the traits, which a user must still be able to implement as before.
#[test]
fn the_generic_items_keep_their_signatures() -> otolith::Result<()> {
    use models::{Data, Fit, Model, Source};
    use stock::{AgeTable, BiomassIndex, BiomassKind, Fleet, Span, Timing, YearSeries};

    #[derive(Clone)]
    struct Own(Span);

    impl Data for Own {
        fn years(&self) -> Span {
            self.0
        }
        fn peeled(&self, years: i32) -> Self {
            Self(Span::new(self.0.first, self.0.last - years))
        }
        fn with_tuning_window(&self, _years: u32) -> Self {
            self.clone()
        }
        fn catches(&self) -> Option<Source> {
            None
        }
        fn replace(&mut self, _source: &Source, _values: &[f64]) {}
    }

    impl Model for Own {
        type Data = Own;
        fn fit(&self, _data: &Own) -> otolith::Result<Fit> {
            Ok(Fit::default())
        }
        fn refit(&self, data: &Own, _near: &Fit) -> otolith::Result<Fit> {
            self.fit(data)
        }
        fn refit_many(&self, batch: &[Own], _near: &Fit) -> Vec<otolith::Result<Fit>> {
            batch.iter().map(|data| self.fit(data)).collect()
        }
        fn has_parametric_bootstrap(&self) -> bool {
            false
        }
        fn using_only(&self, _names: &[String]) -> Self {
            self.clone()
        }
        fn peeled(&self, _data: &Own, _years: i32) -> Self {
            self.clone()
        }
    }

    let (years, fit, timing) = (Span::new(2001, 2010), Fit::default(), Timing { start: 0.0, end: 1.0 });
    let own = Own(years);
    assert_eq!(analysis::Retrospective::default().run(&own, &own, &fit)?.peels.len(), 6);
    assert!(analysis::Bootstrap::default().run(&own, &own, &fit, 1, || ()).is_err());
    assert!(analysis::Bootstrap::default().sample(&own, &own, &fit, 1, || ()).is_err());
    let table = AgeTable::from_fn(years, Span::new(1, 2), |_, _| 0.5);
    assert_eq!(
        stock::Assessment::new(table.clone(), table.clone()).pattern_weighted_f(2001, table.ages(), |_| 1.0),
        0.5
    );
    assert_eq!(Fleet::new("a", timing, table).name, "a");
    assert_eq!(BiomassIndex::new("b", BiomassKind::Ssb, timing, YearSeries::from_fn(years, f64::from)).name, "b");
    assert_eq!(
        analysis::reference_points::NamedPoint::new("c", analysis::reference_points::Measure::F, None).name,
        "c"
    );
    Ok(())
}
