//! The slots of an FLStock.

use std::collections::BTreeMap;

use super::object::Object;
use super::quant::Quant;
use super::units::conversion;
use crate::error::list_some;
use crate::formats::lowestoft::{DataFile, Layout};
use crate::stock::{AgeTable, Span};
use crate::{Error, Result, Warning};

/// The slots that hold data.
const SLOTS: [&str; 14] = [
    "catch.n",
    "landings.n",
    "discards.n",
    "catch",
    "landings",
    "discards",
    "catch.wt",
    "landings.wt",
    "discards.wt",
    "stock.wt",
    "m",
    "mat",
    "harvest.spwn",
    "m.spwn",
];

/// An FLStock's data, in thousands, kilograms and tonnes.
pub struct FlrStock {
    /// By name, those that are not all `NA`.
    pub slots: BTreeMap<&'static str, DataFile>,
    /// Whether its range names a plus group.
    pub has_plus_group: bool,
    pub fbar_ages: Option<Span>,
    pub warnings: Vec<Warning>,
}

/// An FLStock's `stock.n`, in thousands, and its `harvest`. Each has one table for each iteration.
pub struct FlrEstimates {
    pub n: Vec<AgeTable>,
    pub f: Vec<AgeTable>,
    pub warnings: Vec<Warning>,
}

pub fn is_stock(object: &Object) -> bool {
    ["catch.n", "stock.wt", "harvest"].iter().all(|slot| object.get(slot).is_some())
}

/// The slots whose units were converted, or are unknown.
#[derive(Default)]
struct Units {
    converted: Vec<String>,
    unknown: Vec<String>,
}

impl Units {
    fn factor(&mut self, name: &str, quant: &Quant) -> f64 {
        let Some((factor, to)) = conversion(name, &quant.units) else {
            self.unknown.push(format!("`{name}` in `{}`", quant.units));
            return 1.0;
        };
        self.converted.extend((factor != 1.0).then(|| format!("`{name}` from `{}` to {to}", quant.units)));
        factor
    }

    fn warnings(self) -> Vec<Warning> {
        let say = |what: &str, slots: Vec<String>| {
            (!slots.is_empty()).then(|| Warning::note("flr_units", format!("{what}: {}", slots.join(", "))))
        };
        let unknown = say("units that are not known are taken as thousands, kg or tonnes", self.unknown);
        say("converted", self.converted).into_iter().chain(unknown).collect()
    }
}

pub fn data(stock: &Object) -> Result<FlrStock> {
    let (mut tables, mut units, mut varying) = (Vec::new(), Units::default(), Vec::new());
    for name in SLOTS {
        let Some(quant) = Quant::slot(stock, name)? else { continue };
        varying.extend(quant.varies().then(|| format!("`{name}`")));
        tables.push((name, quant.median(units.factor(name, &quant)), quant.ages.is_some()));
    }
    // A stock that was lengthened for a forecast has years without catches.
    let numbers = tables.iter().find(|(name, ..)| ["catch.n", "landings.n"].contains(name));
    let caught = numbers.and_then(|(_, table, _)| years_with_values(table));
    let caught = caught.ok_or_else(|| Error::new("expected numbers in `catch.n` or `landings.n`, found only NA"))?;
    let slot = |(name, table, has_ages): (&'static str, AgeTable, bool)| {
        let last = years_with_values(&table)
            .filter(|_| !name.ends_with(".n"))
            .map_or(caught.last, |own| own.last.max(caught.last));
        let table = table.window(Span::new(caught.first, last), table.ages());
        let by_year = || Layout::ByYear(table.years().iter().map(|year| table[(year, 0)]).collect());
        (name, DataFile::of(table.years(), table.ages(), if has_ages { Layout::rows_of(&table) } else { by_year() }))
    };
    let mut warnings = units.warnings();
    if !varying.is_empty() {
        let text = format!("the iterations of {} differ, so their median is taken", list_some(varying));
        warnings.push(Warning::note("flr_iterations", text));
    }
    let range =
        |name| stock.get("range")?.named_number(name).filter(|age| (0.0..1000.0).contains(age)).map(|age| age as i32);
    let fbar_ages = range("minfbar").zip(range("maxfbar")).map(|(first, last)| Span::new(first, last));
    Ok(FlrStock {
        slots: tables.into_iter().map(slot).collect(),
        has_plus_group: range("plusgroup").is_some(),
        fbar_ages: fbar_ages.filter(|ages| !ages.is_empty()),
        warnings,
    })
}

fn years_with_values(table: &AgeTable) -> Option<Span> {
    Some(Span::new(table.cells().next()?.0, table.cells().last()?.0))
}

pub fn estimates(stock: &Object) -> Result<FlrEstimates> {
    let slot = |name: &str| {
        let quant = Quant::slot(stock, name)?.filter(|quant| quant.ages.is_some());
        quant.ok_or_else(|| {
            Error::new(format!("expected estimates by age in `{name}`, found none"))
                .help("add the fit to the stock in R, and save that")
        })
    };
    let (n, f, mut units) = (slot("stock.n")?, slot("harvest")?, Units::default());
    if !["f", "na", ""].contains(&f.units.to_lowercase().as_str()) {
        return Err(Error::new(format!(
            "expected `harvest` as fishing mortality, with the units `f`, found `{}`",
            f.units
        )));
    }
    let (mut n, mut f) = (n.iterations(units.factor("stock.n", &n)), f.iterations(1.0));
    if (n[0].years(), n[0].ages()) != (f[0].years(), f[0].ages()) {
        return Err(Error::new("`stock.n` and `harvest` have different years or ages"));
    }
    // FLR lets one iteration stand for all.
    match (n.len(), f.len()) {
        (1, count) => n = vec![n[0].clone(); count],
        (count, 1) => f = vec![f[0].clone(); count],
        (ours, theirs) if ours != theirs => {
            return Err(Error::new(format!("`stock.n` has {ours} iterations, and `harvest` has {theirs}")));
        }
        _ => {}
    }
    Ok(FlrEstimates { n, f, warnings: units.warnings() })
}
