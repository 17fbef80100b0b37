//! The causes of a change, and the parts of an assessment that each one switches.

use std::ops::Range;

use serde::Serialize;
use serde_json::Value;

use crate::cycle::settings::Difference;

#[derive(Clone, Serialize)]
pub struct Cause {
    /// `new data`, or a setting with its step, as `xsa.f_shrinkage.se`.
    pub name: String,
    pub kind: CauseKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub old: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new: Option<Value>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum CauseKind {
    RevisedData,
    NewData,
    RemovedData,
    /// All changes to the data, where they cannot be made apart.
    Data,
    Setting,
    /// Another kind of step, or other files for it.
    Step,
    /// A difference that none of the others accounts for.
    Other,
}

/// The causes in the order of the steps that they act on. A mixture has one flag for each.
#[derive(Default)]
pub struct Causes(pub Vec<Cause>);

/// How the name of a cause starts, if it is a change to the files that a step reads beside the data.
pub const FILES_OF: &str = "the files of";

impl Causes {
    /// Adds a cause, and gives its position.
    pub fn add(&mut self, kind: CauseKind, name: impl Into<String>, values: Option<[Value; 2]>) -> usize {
        let [old, new] = values.map_or([None, None], |values| values.map(Some));
        self.0.push(Cause { name: name.into(), kind, old, new });
        self.0.len() - 1
    }

    /// Adds settings of a step, or top-level ones, and gives their positions.
    pub fn add_settings(&mut self, step: Option<&str>, settings: &[Difference]) -> Range<usize> {
        let first = self.0.len();
        self.0.extend(settings.iter().map(|setting| Cause {
            name: step.map_or(setting.key.clone(), |step| format!("{step}.{}", setting.key)),
            kind: CauseKind::Setting,
            old: setting.old.clone(),
            new: setting.new.clone(),
        }));
        first..self.0.len()
    }
}
