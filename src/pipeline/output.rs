//! What a step leaves behind.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use camino::Utf8Path;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_bytes::ByteBuf;
use serde_json::{Map, Value, json};

use super::reading::{Asked, Found, Reading};
use super::value::as_text;
use super::{Kind, without_nulls};
use crate::error::list_some;
use crate::{Check, Error, Result, Verdict, Warning};

/// A value that one step hands to others. It is stored by postcard, which keeps every bit and compiles to little code.
/// That format names nothing, so a product may hold no untagged enum, no flattened or skipped field, and no JSON value
/// but through [`as_text`](super::value::as_text).
pub trait Product: Serialize + DeserializeOwned {
    /// What messages call it, with its article: "a stock".
    const NAME: &str;
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Output {
    /// By path inside the step's folder.
    pub files: BTreeMap<String, ByteBuf>,
    pub warnings: Vec<Warning>,
    /// The warnings that the pipeline accepts, each with its reason. They are no longer among `warnings`.
    pub accepted: Vec<(Warning, String)>,
    /// That of its own checks, if it has any.
    pub own_verdict: Option<Verdict>,
    /// The worst verdict among the steps that it rests on.
    pub inherited_verdict: Verdict,
    /// The `results` of `result.json`.
    #[serde(with = "as_text")]
    pub results: Map<String, Value>,
    /// The results that a lock records. These names are in people's lock files, so more may be added, and none changed.
    #[serde(with = "as_text")]
    pub locked: Map<String, Value>,
    /// The resolved settings. A step sets them only if some defaults depend on the data.
    #[serde(with = "as_text")]
    pub settings: Value,
    /// Lines for the closing summary.
    pub headlines: Vec<String>,
    /// The file to which the closing summary points.
    pub main_file: Option<String>,
    products: BTreeMap<String, ByteBuf>,
    pub(super) readings: Vec<Reading>,
}

impl Output {
    pub fn file(&mut self, name: impl Into<String>, bytes: impl Into<Vec<u8>>) {
        self.files.insert(name.into(), ByteBuf::from(bytes));
    }

    pub fn result(&mut self, name: &str, value: impl Serialize) {
        self.results.insert(name.to_owned(), serde_json::to_value(value).unwrap_or_default());
    }

    /// Records a result in locks, unless it is a number that is not finite. Counts of iterations and the like do not
    /// belong there, since a newer otolith may reach the same answer by another route.
    pub fn lock(&mut self, name: impl Into<String>, value: impl Into<Value>) {
        self.locked.extend(Some((name.into(), value.into())).filter(|(_, value)| !value.is_null()));
    }

    /// Adds a note for each of `texts`, all under one stable name.
    pub fn note<T: Into<String>>(&mut self, name: &str, texts: impl IntoIterator<Item = T>) {
        self.warnings.extend(texts.into_iter().map(|text| Warning::note(name, text)));
    }

    /// The worse of its own verdict and the inherited one.
    pub fn verdict(&self) -> Verdict {
        self.own_verdict.unwrap_or_default().max(self.inherited_verdict)
    }

    /// Warns of each step in the lineage of `input` whose own checks did not pass. If the pipeline accepts all of that
    /// step's doubts, it accepts this warning too.
    pub fn inherit_doubt(&mut self, input: &Finished) {
        for step in input.lineage() {
            let own = &step.output;
            let is_own_doubt =
                |warning: &&Warning| warning.verdict != Verdict::Sound && !warning.name.starts_with("rests_on_");
            let open: Vec<&Warning> = own.warnings.iter().filter(is_own_doubt).collect();
            let accepted: Vec<&(Warning, String)> =
                own.accepted.iter().filter(|(warning, _)| is_own_doubt(&warning)).collect();
            let doubts = open.iter().copied().chain(accepted.iter().map(|(warning, _)| warning));
            let Some(worst) = doubts.clone().min_by_key(|warning| Reverse(warning.verdict)) else { continue };
            let names: IndexSet<&str> = doubts.map(|warning| &*warning.name).collect();
            let check = match worst.verdict {
                Verdict::Failed => Check::unless(
                    "rests_on_failure",
                    Some(format!("this step starts from a failed fit, `{}`: {}", step.label, worst.text)),
                )
                .fatal(),
                _ => Check::unless(
                    "rests_on_doubt",
                    Some(format!(
                        "this step rests on `{}`, which is doubtful ({}); settle that first",
                        step.label,
                        list_some(names)
                    )),
                ),
            };
            self.inherited_verdict = self.inherited_verdict.max(worst.verdict);
            let is_new = |warning: &Warning| {
                !self.warnings.contains(warning) && self.accepted.iter().all(|(known, _)| known != warning)
            };
            match (check.warning().filter(is_new), accepted.first()) {
                (Some(warning), Some((_, reason))) if open.is_empty() => self.accepted.push((warning, reason.clone())),
                (warning, _) => self.warnings.extend(warning),
            }
        }
    }

    /// Sets aside the warnings that `reasons` names, and puts the worst of the others first. A name that no warning has
    /// earns a note, lest it hide next year's.
    pub(super) fn accept(&mut self, reasons: &BTreeMap<String, String>) {
        let is_raised = |name: &&String| {
            self.warnings.iter().chain(self.accepted.iter().map(|known| &known.0)).any(|warning| warning.name == **name)
        };
        let idle = list_some(reasons.keys().filter(|name| !is_raised(name)).map(|name| format!("`{name}`")));
        if !idle.is_empty() {
            let names: IndexSet<&str> = self.warnings.iter().map(|warning| &*warning.name).collect();
            let others =
                if names.is_empty() { String::new() } else { format!(", or write one of {}", list_some(names)) };
            self.note(
                "unused_accept",
                [format!("`accept` names {idle}, and this step has no such warning; remove it{others}")],
            );
        }
        let accepted = self.warnings.extract_if(.., |warning| reasons.contains_key(&warning.name));
        let accepted: Vec<_> = accepted.map(|warning| (warning.clone(), reasons[&warning.name].clone())).collect();
        self.accepted.extend(accepted);
        self.warnings.sort_by_key(|warning| Reverse(warning.verdict));
    }

    pub fn resolved(&mut self, settings: &impl Serialize) {
        self.settings = without_nulls(settings);
    }

    pub fn give<P: Product>(&mut self, product: &P) -> Result<()> {
        let bytes =
            postcard::to_allocvec(product).map_err(|error| Error::new(format!("cannot store {}: {error}", P::NAME)))?;
        debug_assert!(postcard::from_bytes::<P>(&bytes).is_ok(), "{} cannot be read back", P::NAME);
        self.products.insert(P::NAME.to_owned(), ByteBuf::from(bytes));
        Ok(())
    }

    /// The path and hash of each file that the step read.
    pub fn files_read(&self) -> impl Iterator<Item = (&Utf8Path, &str)> {
        self.readings.iter().filter_map(|reading| match &reading.found {
            Found::File { path, hash } => Some((path.as_path(), hash.as_str())),
            _ => None,
        })
    }

    /// The bytes of each file and product, always in the same order.
    pub(super) fn contents_mut(&mut self) -> impl Iterator<Item = &mut Vec<u8>> {
        self.files.values_mut().chain(self.products.values_mut()).map(|bytes| &mut **bytes)
    }

    pub(super) fn paths_asked(&self) -> Vec<Asked> {
        self.readings.iter().map(|reading| reading.asked.clone()).collect()
    }

    pub(super) fn add_result_file(&mut self, name: &str, kind: &str, inputs: &[String]) {
        let accepted = self
            .accepted
            .iter()
            .map(|(warning, reason)| json!({ "name": warning.name, "text": warning.text, "reason": reason }));
        let result = json!({
            "step": name,
            "kind": kind,
            "inputs": inputs,
            "settings": self.settings,
            "verdict": self.verdict(),
            "warnings": self.warnings.iter().map(|warning| &warning.text).collect::<Vec<_>>(),
            "warning_names": self.warnings.iter().map(|warning| &warning.name).collect::<Vec<_>>(),
            "accepted": accepted.collect::<Vec<_>>(),
            "results": self.results,
        });
        self.file("result.json", format!("{result:#}\n"));
    }
}

/// A step with its output and its inputs.
pub struct Finished {
    pub name: String,
    /// The name as a reader sees it: `xsa, f_shrinkage.se = 0.5`.
    pub label: String,
    pub kind: &'static Kind,
    /// Its kind's place in the catalogue.
    pub rank: usize,
    pub key: String,
    pub output: Output,
    pub inputs: Vec<Arc<Finished>>,
}

impl Finished {
    /// The name as it is written in the file, which all runs of a varied step share.
    pub fn base_name(&self) -> &str {
        super::name::base_name(&self.name)
    }

    /// Whether it is one run of a varied step, or follows from one.
    pub fn is_varied(&self) -> bool {
        self.base_name() != self.name
    }

    /// Whether this step itself gave the product.
    pub fn has<P: Product>(&self) -> bool {
        self.output.products.contains_key(P::NAME)
    }

    /// This step's own product.
    pub fn get<P: Product>(&self) -> Result<P> {
        let bytes = self.output.products.get(P::NAME);
        let bytes =
            bytes.ok_or_else(|| Error::setting("input", format!("`{}` does not give {}", self.name, P::NAME)))?;
        postcard::from_bytes(bytes).map_err(|error| Error::new(format!("cannot restore {}: {error}", P::NAME)))
    }

    /// This step, its first input, that step's first input, and so on.
    pub fn lineage(&self) -> impl Iterator<Item = &Finished> {
        std::iter::successors(Some(self), |step| step.inputs.first().map(Arc::as_ref))
    }

    /// The product of the nearest step in the lineage that gave one.
    pub fn find<P: Product>(&self) -> Result<P> {
        self.lineage().find(|step| step.has::<P>()).unwrap_or(self).get()
    }
}

/// How a step ended.
#[derive(Clone)]
pub enum Status {
    Ran(Arc<Finished>),
    Cached(Arc<Finished>),
    Failed(Error),
    /// An input failed.
    Skipped,
}

impl Status {
    pub fn finished(&self) -> Option<&Arc<Finished>> {
        match self {
            Self::Ran(step) | Self::Cached(step) => Some(step),
            _ => None,
        }
    }
}
