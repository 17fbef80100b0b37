//! Writing `model.cfg`.

use indexmap::IndexSet;

use super::codes::{CORRELATION, F_CORRELATION, MEASURE, RECRUITMENT, code};
use crate::models::SourceKind;
use crate::models::sam::{AgeGroups, FleetData, Sam, SamFleet, YearGroup};
use crate::stock::{Age, Span, Stock, Year};

/// The settings as SAM reads them for this stock. Weights and fixed parameters have no place in the file.
pub fn write_configuration(model: &Sam, stock: &Stock) -> String {
    let (model, fleets, ages) = (model.resolved(stock), FleetData::of(stock), stock.ages());
    let each = || fleets.iter().map(|fleet| (fleet, &model.fleet[&fleet.name]));
    let by_fleet = |value: &dyn Fn(&FleetData, &SamFleet) -> Option<String>| {
        line(each().filter_map(|(fleet, own)| value(fleet, own)))
    };
    let matrix =
        |field: fn(&SamFleet) -> &Option<AgeGroups>, own: &dyn Fn(&FleetData) -> Span, columns: Span, across: bool| {
            let mut numbering = Numbering::default();
            let row = |(fleet, settings): (&FleetData, _)| {
                let scope = if across { "" } else { &fleet.name };
                line(numbering.row(field(settings).as_ref(), own(fleet), columns, scope))
            };
            each().map(row).collect::<String>()
        };
    let by_age = |field| matrix(field, &FleetData::ages, ages, true);
    let flag = |is_set: Option<bool>| Some(u8::from(is_set == Some(true)).to_string());
    let reaches_oldest =
        |fleet: &FleetData| fleet.is_catch() || (fleet.kind == SourceKind::Fleet && fleet.ages().last == ages.last);
    let (scaled_years, scaling) = scaling(model.catch_scaling.as_deref().unwrap_or_default(), ages);
    let entries = [
        ("minAge", line([ages.first])),
        ("maxAge", line([ages.last])),
        (
            "maxAgePlusGroup",
            by_fleet(&|fleet, own| flag(if reaches_oldest(fleet) { model.plus_group } else { own.plus_group })),
        ),
        ("keyLogFsta", matrix(|own| &own.f, &FleetData::ages, ages, false)),
        ("corFlag", by_fleet(&|_, own| code(F_CORRELATION, own.f_correlation).map(str::to_owned))),
        ("keyLogFpar", by_age(|own| &own.q)),
        ("keyQpow", by_age(|own| &own.power)),
        ("keyVarF", matrix(|own| &own.f_sd, &|_| ages, ages, true)),
        ("keyVarLogN", line(Numbering::default().row(model.n_sd.as_ref(), ages, ages, ""))),
        ("keyVarObs", by_age(|own| &own.sd)),
        (
            "obsCorStruct",
            by_fleet(&|_, own| Some(format!("\"{}\"", code(CORRELATION, own.correlation).unwrap_or("ID")))),
        ),
        (
            "keyCorObs",
            matrix(|own| &own.correlation_steps, &FleetData::steps, Span::new(ages.first, ages.last - 1), true),
        ),
        ("stockRecruitmentModelCode", line(code(RECRUITMENT, model.recruitment))),
        ("constRecBreaks", line(model.recruitment_breaks.iter().flatten())),
        ("noScaledYears", line([scaled_years.len()])),
        ("keyScaledYears", line(scaled_years)),
        ("keyParScaledYA", scaling),
        ("fbarRange", line([stock.fbar_ages.first, stock.fbar_ages.last])),
        ("keyBiomassTreat", by_fleet(&|_, own| Some(code(MEASURE, own.measures).unwrap_or("-1").to_owned()))),
        ("fixVarToWeight", by_fleet(&|_, own| flag(own.weights_are_variances))),
        ("predVarObsLink", by_age(|own| &own.variance_link)),
        ("keyXtraSd", extra_sd(each())),
    ];
    let mut text =
        "# Settings for SAM. Each matrix has a column for each age, and a row for each of these fleets:\n".to_owned();
    text.extend((1..).zip(&fleets).map(|(number, fleet)| format!("#   {number}: {}\n", fleet.name.escape_debug())));
    if !model.observation_weights.is_empty() {
        text += "# The fit also gave weights to its observations, which this file cannot hold.\n";
    }
    text.extend(model.fixed.iter().map(|(name, value)| {
        format!("# The fit also held {} at {value}, which this file cannot say.\n", name.escape_debug())
    }));
    text.extend(entries.iter().map(|(name, values)| format!("\n${name}\n{values}")));
    text
}

fn line<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    let line: String = values.into_iter().map(|value| format!(" {:>3}", value.to_string())).collect();
    if line.is_empty() { line } else { line + "\n" }
}

/// Numbers parameters from 0. One that is shared is known by its scope and name, and any other by its own number.
#[derive(Default)]
struct Numbering(IndexSet<Result<(String, String), usize>>);

impl Numbering {
    fn next(&mut self, scope: &str, shared: Option<&str>) -> i64 {
        let key = shared.map(|name| (scope.to_owned(), name.to_owned())).ok_or(self.0.len());
        self.0.insert_full(key).0 as i64
    }

    fn row(&mut self, groups: Option<&AgeGroups>, own: Span, columns: Span, scope: &str) -> Vec<i64> {
        let spans = groups.map(|groups| groups.spans(own)).unwrap_or_default();
        let keys: Vec<(Span, i64)> = spans.into_iter().map(|(span, shared)| (span, self.next(scope, shared))).collect();
        columns.iter().map(|age| keys.iter().find(|(span, _)| span.contains(age)).map_or(-1, |key| key.1)).collect()
    }

    /// The key of each year and age, −1 where it is in no group.
    fn cells<'a>(&mut self, groups: &'a [YearGroup]) -> impl Fn(Year, Age) -> i64 + use<'a> {
        let keys: Vec<i64> = groups.iter().map(|group| self.next("", group.shared.as_deref())).collect();
        move |year, age| groups.iter().position(|group| group.holds(year, age)).map_or(-1, |position| keys[position])
    }
}

fn years_of(groups: &[YearGroup]) -> Vec<Year> {
    let years: std::collections::BTreeSet<Year> = groups.iter().flat_map(|group| group.years.span()).collect();
    years.into_iter().collect()
}

fn scaling(groups: &[YearGroup], ages: Span) -> (Vec<Year>, String) {
    let (years, key) = (years_of(groups), Numbering::default().cells(groups));
    let rows = years.iter().map(|&year| line(ages.iter().map(|age| key(year, age)))).collect();
    (years, rows)
}

fn extra_sd<'a>(fleets: impl Iterator<Item = (&'a FleetData, &'a SamFleet)>) -> String {
    let (mut numbering, mut text) = (Numbering::default(), String::new());
    for (number, (fleet, settings)) in (1..).zip(fleets) {
        let groups = settings.extra_sd.as_deref().unwrap_or_default();
        let key = numbering.cells(groups);
        let cells = years_of(groups).into_iter().flat_map(|year| fleet.ages().iter().map(move |age| (year, age)));
        let row =
            |(year, age): (Year, Age)| line([number, year.into(), fleet.age(age).unwrap_or(-1).into(), key(year, age)]);
        text.extend(cells.filter(|&(year, age)| key(year, age) >= 0).map(row));
    }
    text
}
