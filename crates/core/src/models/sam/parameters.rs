//! The parameters that the settings name. Only those that some term uses are estimated.

use std::cell::{Cell, OnceCell, RefCell};

use indexmap::IndexMap;

use super::groups::{AgeGroups, YearGroup, label};
use crate::numerics::laplace::{Expr, Tape};
use crate::stock::{Age, Span, Year};

/// The sorts of parameter, in the order of SAM's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sort {
    Q,
    Power,
    FSd,
    NSd,
    Sd,
    Step,
    Unstructured,
    Recruitment,
    FCorrelation,
    CatchScale,
    Link,
    ExtraSd,
}

impl Sort {
    /// The start of its parameters' names, their starting value, and a guess of the curvature that one use adds.
    fn facts(self) -> (&'static str, f64, f64) {
        match self {
            Self::Q => ("log_q", 0.0, 3.0),
            Self::Power => ("log_power", 0.0, 300.0),
            Self::FSd => ("log_f_sd", -1.5, 0.3),
            Self::NSd => ("log_n_sd", -1.0, 0.5),
            Self::Sd => ("log_sd", -1.0, 1.0),
            Self::Step => ("log_correlation_step", 0.05, 0.2),
            Self::Unstructured => ("correlation_factor", 0.0, 0.5),
            Self::Recruitment => ("recruitment", 0.0, 1.0),
            Self::FCorrelation => ("atanh_f_correlation", 0.5, 0.5),
            Self::CatchScale => ("log_catch_scale", 0.0, 15.0),
            Self::Link => ("log_variance_link", 0.0, 30.0),
            Self::ExtraSd => ("log_extra_sd", 0.0, 1.0),
        }
    }
}

/// A parameter's place in the [`Catalogue`].
pub(super) type Id = usize;

/// Every parameter by name, with its sort.
#[derive(Clone, Debug, Default)]
pub(super) struct Catalogue(IndexMap<String, Sort>);

/// The parameter of each age, where it has one.
#[derive(Clone, Debug, Default)]
pub(super) struct ByAge(Vec<(Span, Id)>);

/// The parameter of each year and age, where it has one.
#[derive(Clone, Debug, Default)]
pub(super) struct ByYear(Vec<(YearGroup, Id)>);

impl ByAge {
    pub fn at(&self, age: Age) -> Option<Id> {
        self.0.iter().find(|(ages, _)| ages.contains(age)).map(|group| group.1)
    }
}

impl ByYear {
    pub fn at(&self, year: Year, age: Age) -> Option<Id> {
        self.0.iter().find(|(group, _)| group.holds(year, age)).map(|group| group.1)
    }
}

impl Catalogue {
    /// The parameter whose name has these parts after that of its sort.
    pub fn id(&mut self, sort: Sort, parts: &[&str]) -> Id {
        let name = parts
            .iter()
            .filter(|part| !part.is_empty())
            .fold(sort.facts().0.to_owned(), |name, part| name + "." + part);
        self.0.insert_full(name, sort).0
    }

    /// `named` says whether the ages belong in the names.
    pub fn by_age(&mut self, sort: Sort, fleet: &str, groups: Option<&AgeGroups>, ages: Span, named: bool) -> ByAge {
        let group = |(span, shared): (Span, Option<&str>)| match shared {
            Some(shared) => (span, self.id(sort, &["shared", shared])),
            None => (span, self.id(sort, &[fleet, &if named { label(span) } else { String::new() }])),
        };
        ByAge(groups.map(|groups| groups.spans(ages)).unwrap_or_default().into_iter().map(group).collect())
    }

    pub fn by_year(&mut self, sort: Sort, fleet: &str, groups: Option<&[YearGroup]>) -> ByYear {
        let group = |group: &YearGroup| match &group.shared {
            Some(shared) => (group.clone(), self.id(sort, &["shared", shared])),
            None => (group.clone(), self.id(sort, &[fleet, &group.label()])),
        };
        ByYear(groups.unwrap_or_default().iter().map(group).collect())
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.0.keys()
    }

    pub fn find(&self, name: &str) -> Option<Id> {
        self.0.get_index_of(name)
    }

    pub fn name(&self, id: Id) -> &str {
        self.0.get_index(id).map_or("", |(name, _)| name)
    }

    pub fn sort(&self, id: Id) -> Sort {
        self.0[id]
    }

    pub fn starts(&self) -> Vec<f64> {
        self.0.values().map(|sort| sort.facts().1).collect()
    }
}

/// The parameters on a tape. Each is put there when it is first used.
pub(super) struct Parameters<'a, 't> {
    tape: &'t Tape,
    values: &'a [f64],
    fixed: &'a [Id],
    recorded: Vec<(OnceCell<Expr<'t>>, Cell<f64>)>,
    estimated: RefCell<Vec<Id>>,
}

impl<'a, 't> Parameters<'a, 't> {
    /// `values` has one for each in the catalogue: where it starts, or where it is held.
    pub fn new(tape: &'t Tape, values: &'a [f64], fixed: &'a [Id]) -> Self {
        Self { tape, values, fixed, recorded: vec![Default::default(); values.len()], estimated: RefCell::default() }
    }

    pub fn get(&self, id: Id) -> Expr<'t> {
        let (recorded, uses) = &self.recorded[id];
        uses.set(uses.get() + 1.0);
        *recorded.get_or_init(|| {
            if self.fixed.contains(&id) {
                return self.tape.constant(self.values[id]);
            }
            self.estimated.borrow_mut().push(id);
            self.tape.parameter(self.values[id])
        })
    }

    /// The parameter, or 0 if there is none.
    pub fn or_zero(&self, id: Option<Id>) -> Expr<'t> {
        id.map_or_else(|| self.tape.constant(0.0), |id| self.get(id))
    }

    /// Those that are estimated, in the tape's order, each with a guess of the likelihood's curvature in it.
    pub fn estimated(&self, catalogue: &Catalogue) -> Vec<(Id, f64)> {
        let guess = |&id: &Id| (id, (self.recorded[id].1.get() * catalogue.sort(id).facts().2).max(5.0));
        self.estimated.borrow().iter().map(guess).collect()
    }
}
