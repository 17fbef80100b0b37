//! Checks, the verdict that they come to, and warnings with stable names.

use serde::{Deserialize, Serialize};

/// How far a result can be trusted. The worse verdict is the greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Every check passes.
    #[default]
    Sound,
    /// A check does not pass. An expert may still accept the result.
    Doubtful,
    /// The numbers must not be used.
    Failed,
}

impl Verdict {
    /// Its name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sound => "sound",
            Self::Doubtful => "doubtful",
            Self::Failed => "failed",
        }
    }

    /// The worst outcome among `checks`.
    pub fn of(checks: &[Check]) -> Self {
        checks.iter().map(|check| check.outcome).max().unwrap_or_default()
    }
}

/// One test of a fit or of an analysis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Check {
    /// Its stable name, by which a pipeline can accept its warning.
    pub name: String,
    /// What was measured, where the check has a number.
    pub value: Option<f64>,
    /// The value past which the check does not pass.
    pub limit: Option<f64>,
    /// `Sound` if it passes.
    pub outcome: Verdict,
    /// What is wrong and what to try. It is empty if the check passes.
    pub message: String,
}

impl Check {
    /// A check without a number, which does not pass if there is a `fault`.
    pub fn unless(name: &str, fault: Option<String>) -> Self {
        let outcome = if fault.is_some() { Verdict::Doubtful } else { Verdict::Sound };
        Self { name: name.to_owned(), value: None, limit: None, outcome, message: fault.unwrap_or_default() }
    }

    /// A check that does not pass if `value` is above `limit`.
    pub fn at_most(name: &str, value: f64, limit: f64, message: impl FnOnce() -> String) -> Self {
        Self::unless(name, (value > limit).then(message)).measuring(value, limit)
    }

    /// A check that does not pass if `value` is below `limit`.
    pub fn at_least(name: &str, value: f64, limit: f64, message: impl FnOnce() -> String) -> Self {
        Self::unless(name, (value < limit).then(message)).measuring(value, limit)
    }

    /// The same with its value and its limit.
    pub fn measuring(self, value: f64, limit: f64) -> Self {
        Self { value: Some(value).filter(|value| value.is_finite()), limit: Some(limit), ..self }
    }

    /// The same, but the result has failed if it does not pass.
    pub fn fatal(self) -> Self {
        Self { outcome: if self.passes() { Verdict::Sound } else { Verdict::Failed }, ..self }
    }

    /// Whether its outcome is `Sound`.
    pub fn passes(&self) -> bool {
        self.outcome == Verdict::Sound
    }

    /// Its warning, unless it passes.
    pub fn warning(&self) -> Option<Warning> {
        (!self.passes()).then(|| Warning { name: self.name.clone(), text: self.message.clone(), verdict: self.outcome })
    }
}

/// Something that the user should know.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// Its stable name, by which a pipeline can accept it. Warnings of one kind share a name.
    pub name: String,
    /// One sentence.
    pub text: String,
    /// What it makes of the result. A note, such as one about data that were left out, leaves that `Sound`.
    pub verdict: Verdict,
}

impl Warning {
    /// A warning that casts no doubt on the result.
    pub fn note(name: &str, text: impl Into<String>) -> Self {
        Self { name: name.to_owned(), text: text.into(), verdict: Verdict::Sound }
    }
}
