//! The legs of a bridge. Each gives its part of the assessment for any mixture of the causes.

use std::ops::Range;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::causes::{CauseKind, Causes, FILES_OF};
use super::memo::Memo;
use crate::cycle::data::{Blend, DataChanges, Renaming, can_blend, rename, renamed, renamings};
use crate::cycle::settings::{Difference, differences};
use crate::cycle::stage::{Half, Stage};
use crate::models::Dataset;
use crate::pipeline::Finished;
use crate::pipeline::value::set;
use crate::steps::advised::Advice;
use crate::stock::Stock;
use crate::{Error, Result};

/// The step that reads the data.
pub struct DataLeg<'a> {
    stage: Stage<'a>,
    /// The positions of the causes that change the data themselves.
    kinds: Vec<(CauseKind, usize)>,
    choices: Range<usize>,
    /// A new name is no cause, so every mixture has the new names.
    renamings: Vec<Renaming>,
    loaded: Memo<Arc<Dataset>>,
}

impl<'a> DataLeg<'a> {
    pub fn new(mut stage: Stage<'a>, old: &Dataset, new: &Dataset, causes: &mut Causes) -> Self {
        let renamings = renamings(old, new);
        let old = &renamed(old.clone(), &renamings);
        let changes = DataChanges::between("", old, new);
        let found = [
            (
                CauseKind::RevisedData,
                "revised data",
                !changes.revisions.is_empty() || (changes.is_empty() && old != new),
            ),
            (CauseKind::NewData, "new data", changes.has_additions()),
            (CauseKind::RemovedData, "removed data", changes.has_removals()),
        ];
        let mut found: Vec<_> = found.into_iter().filter(|kind| kind.2).collect();
        if found.len() > 1 && !can_blend(old, new) {
            found = vec![(CauseKind::Data, "changed data", true)];
        }
        let kinds = found.into_iter().map(|(kind, name, _)| (kind, causes.add(kind, name, None))).collect();
        if !stage.new.node.kind.supplies_data {
            stage.choices.clear();
        }
        let choices = causes.add_settings(Some(&stage.new.node.name), &stage.choices);
        Self { stage, kinds, choices, renamings, loaded: Memo::default() }
    }

    /// A mixture's stock with the old names of its fleets, if any was renamed. The old settings know only those.
    pub fn with_old_names(&self, stock: &Stock) -> Option<Stock> {
        (!self.renamings.is_empty()).then(|| {
            let mut stock = stock.clone();
            rename(&mut stock, &self.renamings.iter().map(Renaming::undone).collect::<Vec<_>>());
            stock
        })
    }

    /// Whether any change to the data themselves has been made.
    pub fn has_changed(&self, mixture: &[bool]) -> bool {
        self.kinds.iter().any(|kind| mixture[kind.1])
    }

    pub fn data(&self, mixture: &[bool]) -> Result<Arc<Dataset>> {
        let made = &mixture[self.choices.clone()];
        let load = |new_files: bool| {
            self.loaded.get(&[made, &[new_files]].concat(), || {
                let data = self.stage.load(new_files, made)?.ok_or_else(|| Error::new("the step gives no data"))?;
                Ok(Arc::new(renamed(data, &self.renamings)))
            })
        };
        let acted = |wanted| self.kinds.iter().any(|&(kind, position)| kind == wanted && mixture[position]);
        match self.kinds.iter().filter(|kind| mixture[kind.1]).count() {
            // With no change in the data, either side's files will do.
            0 if self.kinds.is_empty() => load(true).or_else(|_| load(false)),
            0 => load(false),
            count if count == self.kinds.len() => load(true),
            _ => {
                let [revised, added, removed] =
                    [CauseKind::RevisedData, CauseKind::NewData, CauseKind::RemovedData].map(acted);
                let blend = Blend { revised, added, removed }.of(&*load(false)?, &*load(true)?);
                blend.map(Arc::new).ok_or_else(|| Error::new("the old and the new data have different ages"))
            }
        }
    }
}

/// Steps that follow one another: a fit, or those from a fit to its forecast.
pub struct StepsLeg<'a> {
    route: Route<'a>,
    /// The new side's top-level keys, and those of them that differ for these steps.
    globals: Value,
    changed_globals: Vec<Difference>,
    global_causes: Range<usize>,
}

enum Route<'a> {
    /// The same kinds of step on both sides.
    Paired(Vec<PairedStep<'a>>),
    /// One cause replaces them all.
    Replaced { halves: [Vec<Half<'a>>; 2], cause: usize },
}

struct PairedStep<'a> {
    stage: Stage<'a>,
    /// The cause that makes each of the stage's choices.
    choices: Vec<usize>,
    /// The cause that changes the files that it reads.
    files: Option<usize>,
}

impl<'a> PairedStep<'a> {
    fn new(mut stage: Stage<'a>, causes: &mut Causes) -> Self {
        let advised = |name: &String| {
            [stage.old, stage.new]
                .iter()
                .any(|half| half.finished.get::<Advice>().ok().is_none_or(|advice| advice.basis == *name))
        };
        // The other scenarios have no bearing on the advised catch.
        stage
            .choices
            .retain(|choice| !matches!(&choice.path[..], [key, name, ..] if key == "scenarios" && !advised(name)));
        let hashes = |half: Half| half.other_files().into_values().collect::<Vec<_>>();
        let name = &stage.new.node.name;
        let files = (hashes(stage.old) != hashes(stage.new))
            .then(|| causes.add(CauseKind::Step, format!("{FILES_OF} {name}"), None));
        let new_data = causes.0.iter().position(|cause| matches!(cause.kind, CauseKind::NewData | CauseKind::Data));
        let cause = |choice: &Difference| match new_data.filter(|_| is_later_advice_year(choice)) {
            Some(new_data) => new_data,
            None => causes.add_settings(Some(name), std::slice::from_ref(choice)).start,
        };
        Self { choices: stage.choices.iter().map(cause).collect(), files, stage }
    }

    fn run(&self, mixture: &[bool], globals: &Map<String, Value>, input: Arc<Finished>) -> Result<Arc<Finished>> {
        let new_files = self.files.is_none_or(|cause| mixture[cause]);
        let made: Vec<bool> = self.choices.iter().map(|&cause| mixture[cause]).collect();
        self.stage.half(new_files).rerun(&self.stage.settings(new_files, &made), globals, Some(input))
    }
}

/// That comes with the new data, as it does where no key names the year. The old year may not even suit them.
fn is_later_advice_year(choice: &Difference) -> bool {
    let years = choice.old.as_ref().and_then(Value::as_i64).zip(choice.new.as_ref().and_then(Value::as_i64));
    ["year", "advice.year"].contains(&&*choice.key) && years.is_some_and(|(old, new)| new > old)
}

impl<'a> StepsLeg<'a> {
    /// Neither side may be empty. `what` names the steps, should they be of different kinds.
    pub fn new(old: Vec<Half<'a>>, new: Vec<Half<'a>>, what: &str, causes: &mut Causes) -> Self {
        let seen = |halves: &[Half]| {
            let keys = old.iter().chain(&new).flat_map(|half| half.node.kind.uses);
            Value::from_iter(keys.filter_map(|&key| Some((key, halves[0].side.pipeline.globals.get(key)?.clone()))))
        };
        let changed_globals = differences(&seen(&old), &seen(&new));
        let globals = new[0].side.pipeline.globals.clone().into();
        let kinds = [&old, &new].map(|halves| halves.iter().map(|half| half.node.kind.name).collect::<Vec<_>>());
        let route = if kinds[0] == kinds[1] {
            let stages = old.into_iter().zip(new).map(|(old, new)| Stage::new(old, new));
            Route::Paired(stages.map(|stage| PairedStep::new(stage, causes)).collect())
        } else {
            let cause = causes.add(CauseKind::Step, what, Some(kinds.map(|kinds| kinds.join(", ").into())));
            Route::Replaced { halves: [old, new], cause }
        };
        Self { route, globals, global_causes: causes.add_settings(None, &changed_globals), changed_globals }
    }

    /// The last of the steps.
    pub fn run(&self, mixture: &[bool], input: Arc<Finished>) -> Result<Arc<Finished>> {
        let mut globals = self.globals.clone();
        for (change, &made) in self.changed_globals.iter().zip(&mixture[self.global_causes.clone()]) {
            set(&mut globals, &change.path, change.value(made).cloned());
        }
        let globals = globals.as_object().cloned().unwrap_or_default();
        match &self.route {
            Route::Paired(steps) => steps.iter().try_fold(input, |input, step| step.run(mixture, &globals, input)),
            Route::Replaced { halves, cause } => halves[usize::from(mixture[*cause])]
                .iter()
                .try_fold(input, |input, half| half.rerun(&half.node.settings, &globals, Some(input))),
        }
    }
}
