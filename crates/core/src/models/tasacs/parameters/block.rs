//! One kind of parameter by year and age, and how rules change it.

use super::super::by_cell::{ByCell, Cell, cells};
use super::super::rules::{Family, Given, Rule, Status};
use crate::error::Faults;
use crate::stock::{Span, Year};
use crate::{Error, Result};

/// What is said about one parameter.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub status: Status,
    /// From a rule.
    pub value: Option<f64>,
    /// The position of the rule that set it, if one did.
    pub rule: Option<usize>,
}

pub struct Block {
    pub family: Family,
    pub has_ages: bool,
    /// `None` where the model has no such parameter. Without ages, the age is 0.
    pub settings: ByCell<Option<Setting>>,
    /// The years in which a lasting estimate starts anew.
    shifts: Vec<Year>,
}

impl Block {
    /// A block with the defaults. A lasting estimate is tied to the previous year between its shifts.
    pub fn new(
        family: Family,
        (years, ages): (Span, Option<Span>),
        shifts: &[Year],
        default: impl Fn(Cell) -> Option<Status>,
    ) -> Self {
        let setting = |cell: Cell| {
            let carried = family.lasts() && cell.0 > years.first && !shifts.contains(&cell.0);
            let carries = |status| carried && (family, status) != (Family::NaturalMortality, Status::Fixed);
            let status = default(cell).map(|status| if carries(status) { Status::PreviousYear } else { status })?;
            Some(Setting { status, value: None, rule: None })
        };
        let settings = ByCell::from_fn(years, ages.unwrap_or(0.into()), setting);
        Self { family, has_ages: ages.is_some(), settings, shifts: shifts.to_vec() }
    }

    pub fn setting(&self, cell: Cell) -> Option<Setting> {
        self.settings.get(cell).copied().flatten()
    }

    /// Applies the user's rules. Unless `strict`, what they say outside the block is passed over.
    pub fn with_rules(mut self, rules: &[Rule], strict: bool) -> Result<Self> {
        let mut faults = Faults::default();
        // The model has no use for a family without parameters, and a warning says so.
        if self.settings.cells().any(|cell| self.setting(cell).is_some()) {
            for (position, rule) in rules.iter().enumerate() {
                let checked = if strict { self.check(rule) } else { Ok(()) };
                let keys = [self.family.name(), &position.to_string()];
                if faults.keep(checked.map_err(|error| error.in_keys(keys))).is_some() {
                    self.apply(rule, position);
                }
            }
        }
        faults.finish().map(|()| self)
    }

    /// The years that have a parameter.
    fn years(&self) -> Span {
        let first = self.settings.cells().find(|&cell| self.setting(cell).is_some());
        Span::new(first.map_or(self.settings.years.first, |cell| cell.0), self.settings.years.last)
    }

    fn ranges(&self, rule: &Rule) -> (Span, Span) {
        (rule.years.unwrap_or(self.years()), rule.ages.unwrap_or(self.settings.ages))
    }

    /// Whether the rule's list of values runs over years and not over ages.
    fn lists_years(&self, rule: &Rule) -> bool {
        let several = matches!(&rule.value, Some(Given::Each(values)) if values.len() > 1);
        !self.has_ages || (several && rule.ages.is_some_and(|ages| ages.len() == 1))
    }

    /// Whether the parameter has the neighbour that `status` would tie it to. After the catches, the F level and
    /// the recruits can follow the population's own.
    fn can_take(&self, (year, age): Cell, status: Status) -> bool {
        match status {
            Status::PreviousYear => self.setting((year - 1, age)).is_some() || self.follows_population(year),
            Status::PreviousAge => self.setting((year, age - 1)).is_some(),
            _ => true,
        }
    }

    /// These blocks start a year early where their first parameter may be tied to the last catch year.
    fn follows_population(&self, year: Year) -> bool {
        matches!(self.family, Family::FLevel | Family::Recruits) && year > self.settings.years.first
    }

    fn apply(&mut self, rule: &Rule, position: usize) {
        let (years, ages) = self.ranges(rule);
        let first = years.first.max(self.settings.years.first);
        for cell in self.settings.cells().filter(|&(year, age)| years.contains(year) && ages.contains(age)) {
            if self.setting(cell).is_none() || !self.can_take(cell, rule.status) {
                continue;
            }
            let carried = self.family.lasts() && cell.0 > first && !self.shifts.contains(&cell.0);
            let status = match rule.status {
                Status::Estimated if carried => Status::PreviousYear,
                Status::EstimatedYearly => Status::Estimated,
                other => other,
            };
            let place = if self.lists_years(rule) { years.offset(cell.0) } else { ages.offset(cell.1) };
            let value = rule.value.as_ref().and_then(|given| match given {
                Given::One(value) => Some(*value),
                Given::Each(values) => values.get(place).copied(),
            });
            self.settings[cell] = Some(Setting { status, value, rule: Some(position) });
        }
    }

    fn check(&self, rule: &Rule) -> Result<()> {
        let ((years, ages), label) = (self.ranges(rule), self.family.label());
        if !self.has_ages && (rule.ages.is_some() || rule.status == Status::PreviousAge) {
            let key = if rule.ages.is_some() { "ages" } else { "status" };
            return Err(Error::setting(key, format!("this {label} parameter has no ages")));
        }
        self.years().require(years, "years", &format!("the years of the {label} parameters"))?;
        self.settings.ages.require(ages, "ages", &format!("the ages of the {label} parameters"))?;
        let mut covered = cells(years, ages).filter(|&cell| self.setting(cell).is_some()).peekable();
        if covered.peek().is_none() {
            return Err(Error::setting("years", "the rule covers no parameter")
                .help("survivors are parameters in the last catch year and at the oldest true age"));
        }
        if rule.status == Status::Derived && !matches!(self.family, Family::Survivors | Family::Recruits) {
            return Err(Error::setting("status", "only survivors and recruits can be derived"));
        }
        let named = if rule.status == Status::PreviousAge { rule.ages } else { rule.years };
        let (untied, tied): (Vec<Cell>, Vec<Cell>) = covered.partition(|&cell| !self.can_take(cell, rule.status));
        if let Some(&cell) = untied.first().filter(|_| named.is_some() || tied.is_empty()) {
            return Err(Error::setting("status", format!("{} has no parameter before it", self.describe(cell))));
        }
        self.check_value(rule, if self.lists_years(rule) { (years, "years") } else { (ages, "ages") })
    }

    fn check_value(&self, rule: &Rule, (span, what): (Span, &str)) -> Result<()> {
        let refuse = |message: String| Err(Error::setting("value", message));
        let values = match &rule.value {
            None => return Ok(()),
            Some(_) if !rule.status.holds_value() => {
                return refuse(format!("a parameter with the status `{}` takes no value", rule.status.name()));
            }
            Some(Given::Each(values)) if values.len() != span.len() => {
                return refuse(format!("expected a value for each of the {what} {span}, found {}", values.len()));
            }
            Some(Given::Each(values)) => &values[..],
            Some(Given::One(value)) => std::slice::from_ref(value),
        };
        let zero_allowed = rule.status == Status::Fixed && self.family.may_be_zero();
        match values.iter().find(|&&value| !(value.is_finite() && (value > 0.0 || (value == 0.0 && zero_allowed)))) {
            Some(value) if zero_allowed => refuse(format!("expected 0 or more, found {value}")),
            Some(value) => refuse(format!("expected more than 0, found {value}")),
            None => Ok(()),
        }
    }

    /// A parameter in words: "selection at age 3 in 2001".
    pub fn describe(&self, (year, age): Cell) -> String {
        let age = if self.has_ages { format!(" at age {age}") } else { String::new() };
        format!("{}{age} in {year}", self.family.label())
    }
}
