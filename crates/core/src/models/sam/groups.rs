//! Which ages and years share a parameter.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::stock::{Age, Span, Year};

/// Ages in groups, each of which has one parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum AgeGroups {
    /// The same rule for every age.
    Rule(GroupRule),
    /// The groups one by one, as in `[1, 2, [3, 6]]`. An age in none of them has no such parameter.
    List(Vec<AgeGroup>),
}

/// A way to group all of a fleet's ages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum GroupRule {
    /// One parameter for all ages.
    All,
    /// One parameter for each age.
    Each,
}

/// Ages that have one parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum AgeGroup {
    /// One age, or a range of them.
    Ages(OneOrRange),
    /// Ages whose parameter other groups have too, in this fleet or in another.
    Shared {
        /// The ages in this group. Default: all the fleet's ages.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        ages: Option<OneOrRange>,
        /// Any name. Groups with the same name share a parameter.
        shared: String,
    },
}

/// One age or year, or `[first, last]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum OneOrRange {
    /// Only this one.
    One(#[schemars(range(min = 0, max = 9999))] i32),
    /// All from the first to the last.
    Range(Span),
}

/// Years and ages that have one parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct YearGroup {
    /// One year, or a range of them.
    pub years: OneOrRange,
    /// One age, or a range of them. Default: all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ages: Option<OneOrRange>,
    /// Any name. Groups with the same name share a parameter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shared: Option<String>,
}

impl OneOrRange {
    /// Its ages or years.
    pub fn span(self) -> Span {
        match self {
            Self::One(only) => only.into(),
            Self::Range(span) => span,
        }
    }
}

impl From<Span> for OneOrRange {
    fn from(span: Span) -> Self {
        if span.len() == 1 { Self::One(span.first) } else { Self::Range(span) }
    }
}

impl AgeGroups {
    pub(super) const ALL: Self = Self::Rule(GroupRule::All);
    pub(super) const NONE: Self = Self::List(Vec::new());

    pub(super) fn of(spans: impl IntoIterator<Item = Span>) -> Self {
        Self::List(spans.into_iter().map(|span| AgeGroup::Ages(span.into())).collect())
    }

    /// Each of `ages` alone, but the last two together.
    pub(super) fn last_two_tied(ages: &[Age]) -> Self {
        let mut spans: Vec<Span> = ages.iter().map(|&age| age.into()).collect();
        if let [.., before, last] = *ages {
            spans.truncate(ages.len() - 2);
            spans.push(Span::new(before, last));
        }
        Self::of(spans)
    }

    /// The ages of each group, and the name under which it is shared, for a fleet that has `ages`.
    #[doc(hidden)]
    pub fn spans(&self, ages: Span) -> Vec<(Span, Option<&str>)> {
        match self {
            Self::Rule(_) if ages.is_empty() => Vec::new(),
            Self::Rule(GroupRule::All) => vec![(ages, None)],
            Self::Rule(GroupRule::Each) => ages.iter().map(|age| (age.into(), None)).collect(),
            Self::List(groups) => groups.iter().map(|group| group.span(ages)).collect(),
        }
    }
}

impl AgeGroup {
    fn span(&self, all: Span) -> (Span, Option<&str>) {
        match self {
            Self::Ages(ages) => (ages.span(), None),
            Self::Shared { ages, shared } => (ages.map_or(all, OneOrRange::span), Some(shared)),
        }
    }
}

impl YearGroup {
    #[doc(hidden)]
    pub fn holds(&self, year: Year, age: Age) -> bool {
        self.years.span().contains(year) && self.ages.is_none_or(|ages| ages.span().contains(age))
    }

    /// The end of its parameter's name.
    pub(super) fn label(&self) -> String {
        let ages = self.ages.map(|ages| format!(".{}", label(ages.span()))).unwrap_or_default();
        label(self.years.span()) + &ages
    }
}

/// A range as a parameter's name has it: `3` or `3-6`.
pub(super) fn label(span: Span) -> String {
    if span.len() == 1 { span.first.to_string() } else { format!("{}-{}", span.first, span.last) }
}
