use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// An inclusive range of years or of ages, written `[first, last]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "(i32, i32)", into = "(i32, i32)")]
pub struct Span {
    /// The first year or age.
    pub first: i32,
    /// The last year or age, included.
    pub last: i32,
}

impl Span {
    /// From `first` to `last`, both included.
    pub const fn new(first: i32, last: i32) -> Self {
        Self { first, last }
    }

    /// How many years or ages it holds.
    pub fn len(self) -> usize {
        (self.last - self.first + 1).max(0) as usize
    }

    /// Whether it ends before it starts.
    pub fn is_empty(self) -> bool {
        self.last < self.first
    }

    /// Whether `value` lies in it.
    pub fn contains(self, value: i32) -> bool {
        self.first <= value && value <= self.last
    }

    /// Whether all of `other` lies in it.
    pub fn covers(self, other: Span) -> bool {
        self.first <= other.first && other.last <= self.last
    }

    /// What it shares with `other`, if anything.
    pub fn overlap(self, other: Span) -> Option<Span> {
        let shared = Self::new(self.first.max(other.first), self.last.min(other.last));
        (!shared.is_empty()).then_some(shared)
    }

    /// Its years or ages, in order.
    pub fn iter(self) -> Range<i32> {
        self.first..self.last + 1
    }

    /// Its last `count` years or ages, or as many as it has.
    #[doc(hidden)]
    pub fn tail(self, count: u32) -> Span {
        Self::new(self.last - (count as usize).min(self.len()) as i32 + 1, self.last)
    }

    /// The position of `value`, counted from the first.
    #[doc(hidden)]
    pub fn offset(self, value: i32) -> usize {
        (value - self.first) as usize
    }

    /// Refuses the setting `key` unless `asked` lies in this span, which `what` names.
    #[doc(hidden)]
    pub fn require(self, asked: Span, key: &str, what: &str) -> Result<()> {
        if self.covers(asked) {
            return Ok(());
        }
        Err(Error::setting(key, format!("{asked} is outside {what}, {self}")))
    }
}

impl From<i32> for Span {
    fn from(only: i32) -> Self {
        Self::new(only, only)
    }
}

impl IntoIterator for Span {
    type Item = i32;
    type IntoIter = Range<i32>;

    fn into_iter(self) -> Range<i32> {
        self.iter()
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.first == self.last { write!(f, "{}", self.first) } else { write!(f, "{} to {}", self.first, self.last) }
    }
}

impl TryFrom<(i32, i32)> for Span {
    type Error = String;

    fn try_from((first, last): (i32, i32)) -> Result<Self, String> {
        if first > last {
            return Err(format!("the range [{first}, {last}] runs backwards; write it as [{last}, {first}]"));
        }
        Ok(Self { first, last })
    }
}

impl From<Span> for (i32, i32) {
    fn from(span: Span) -> Self {
        (span.first, span.last)
    }
}

impl JsonSchema for Span {
    fn schema_name() -> Cow<'static, str> {
        "Span".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "title": "[first, last]",
            "type": "array",
            "items": { "type": "integer", "minimum": 0, "maximum": 9999 },
            "minItems": 2,
            "maxItems": 2,
        })
    }
}
