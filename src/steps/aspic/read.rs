//! Combines a step's keys with its ASPIC file or its table.

use camino::{Utf8Path, Utf8PathBuf};

use super::check_trials;
use super::columns;
use super::settings::{Aspic, Cv, SeriesKeys};
use crate::formats::aspic::{Input, read_input};
use crate::models::production::{Parameter, Production, ProductionData, SeriesUse, Shape};
use crate::pipeline::Context;
use crate::steps::series::{Mixture, screen};
use crate::stock::YearSeries;
use crate::{Error, Result, Warning, formats};

/// What a step is to fit.
pub struct Run {
    /// The keys, with the file's settings and the defaults filled in.
    pub keys: Aspic,
    pub model: Production,
    pub data: ProductionData,
    /// The file's own contents.
    pub input: Option<Input>,
    pub path: Utf8PathBuf,
    pub warnings: Vec<Warning>,
}

impl Aspic {
    /// Reads and validates the file or the table.
    pub fn read(&self, context: &Context) -> Result<Run> {
        if self.k.is_some() && self.fmsy.is_some() {
            return Err(Error::setting("k", "MSY and one of `k` and `fmsy` settle the other; give only one of them"));
        }
        let mixture = Mixture::of(context);
        let mut run = match (&self.file, &self.data) {
            (None, None) if !context.inputs.is_empty() => self.take_input(context, mixture.clone())?,
            _ if !context.inputs.is_empty() && mixture.is_none() => {
                return Err(Error::setting("input", "give only one of `input`, `file` and `data`"));
            }
            (Some(file), None) => self.read_file(file, context)?,
            (None, Some(data)) => self.read_table(data, context)?,
            (Some(_), Some(_)) => return Err(Error::setting("data", "give either `file` or `data`, not both")),
            (None, None) => {
                return Err(Error::new("there is nothing to fit")
                    .help("set `file` to an ASPIC file, `data` to a table, or `input` to a `series` step"));
            }
        };
        if self.catch.is_some() && self.data.is_none() {
            return Err(Error::setting("catch", "it names a column, so it needs `data`"));
        }
        match (mixture.filter(|_| self.file.is_some() || self.data.is_some()), self.years) {
            (Some(mixture), _) => run.data = mixture,
            (None, Some(years)) => {
                run.data.all_years().require(years, "years", "the years of the data")?;
                run.data = run.data.window(years).ending_with_catches();
            }
            (None, None) => {}
        }
        if context.inputs.is_empty() {
            run.warnings.extend(screen(&run.data).map_err(|error| error.in_file(&run.path))?);
        }
        let last = run.data.years.last;
        self.advice.as_ref().map(|rule| rule.advice_year(last, last + 1)).transpose()?;
        run.model = run.model.resolved(&run.data)?;
        let in_file = |error: Error| if context.inputs.is_empty() { error.in_file(&run.path) } else { error };
        run.model.check(&run.data).map_err(in_file)?;
        if let Some(count) = run.keys.trials.filter(|&count| count > 0) {
            check_trials(count, run.data.years.len()).map_err(|error| error.in_keys(["trials"]))?;
        }
        run.warnings.extend(self.unused(&run).into_iter().map(|text| Warning::note("unused_setting", text)));
        run.keys = run.keys.stating(&run.model);
        Ok(run)
    }

    fn read_file(&self, path: &Utf8Path, context: &Context) -> Result<Run> {
        let file = context.read(path).map_err(|error| error.in_keys(["file"]))?;
        let input = read_input(&file.text()).map_err(|error| error.in_file(&file.path))?;
        let mut data = input.data.clone();
        for (name, keys) in &self.series {
            keys.apply_to(name, &mut data).map_err(|error| error.in_keys(["series", name]))?;
        }
        let (model, warnings) = (self.over(input.model.clone()), about(&file.path, &input.warnings));
        Ok(Run {
            keys: self.clone().with_bootstrap_of(&input),
            model,
            data,
            input: Some(input),
            path: file.path.clone(),
            warnings,
        })
    }

    /// A mixture may lack a series that has keys.
    fn take_input(&self, context: &Context, mixture: Option<ProductionData>) -> Result<Run> {
        let is_mixed = mixture.is_some();
        let mut data = mixture.map_or_else(|| context.input()?.get(), Ok)?;
        for (name, keys) in &self.series {
            if !is_mixed || data.series.iter().any(|series| series.name == *name) {
                keys.apply_to(name, &mut data).map_err(|error| error.in_keys(["series", name]))?;
            }
        }
        let model = self.over(Production::default());
        Ok(Run { keys: self.clone(), model, data, input: None, path: "aspic".into(), warnings: Vec::new() })
    }

    fn read_table(&self, path: &Utf8Path, context: &Context) -> Result<Run> {
        let file = context.read(path).map_err(|error| error.in_keys(["data"]))?;
        let (keys, data, warnings) = columns::read(self, &file)?;
        let (model, warnings) = (keys.over(Production::default()), formats::about(file.path.as_str(), &warnings));
        Ok(Run { keys, model, data, input: None, path: file.path.clone(), warnings })
    }

    /// The keys, with the file's bootstrap where they are silent.
    pub fn with_bootstrap_of(self, input: &Input) -> Self {
        let level = self.level.or(input.width.map(|width| f64::from(width) / 100.0));
        Self { trials: self.trials.or(input.trials), level, seed: self.seed.or(Some(input.seed)), ..self }
    }

    /// `base`, changed by the keys that are set.
    pub(super) fn over(&self, mut base: Production) -> Production {
        for (name, keys) in &self.series {
            let own = base.use_of(name);
            base.series
                .insert(name.clone(), SeriesUse::new(keys.weight.unwrap_or(own.weight), keys.q.unwrap_or(own.q)));
        }
        base.shape = self.shape.unwrap_or(base.shape);
        base.conditioning = self.conditioning.unwrap_or(base.conditioning);
        base.objective = self.objective.unwrap_or(base.objective);
        base.b1_k = self.b1_k.unwrap_or(base.b1_k);
        base.b1_penalty = self.b1_penalty.unwrap_or(base.b1_penalty);
        base.msy = self.msy.unwrap_or(base.msy);
        base.fmsy = self.fmsy.unwrap_or(base.fmsy);
        base.phi = self.phi.unwrap_or(base.phi);
        base.grid = self.grid.unwrap_or(base.grid);
        base.logistic_multiple = self.logistic_multiple.unwrap_or(base.logistic_multiple);
        base.max_f = self.max_f.unwrap_or(base.max_f);
        base.k = self.k.or(base.k.filter(|_| self.fmsy.is_none()));
        base.fleets.clone_from(&self.fleets);
        base
    }

    /// The keys that spell `model` out.
    pub fn stating(self, model: &Production) -> Self {
        let series = model.series.iter().map(|(name, &SeriesUse { weight, q, .. })| {
            let keys = self.series.get(name).cloned().unwrap_or_default();
            (name.clone(), SeriesKeys { weight: Some(weight), q: Some(q), ..keys })
        });
        let seeks_shape = matches!(model.shape, Shape::Generalised | Shape::Grid);
        Self {
            series: series.collect(),
            shape: Some(model.shape),
            conditioning: Some(model.conditioning),
            objective: Some(model.objective),
            b1_k: Some(model.b1_k),
            b1_penalty: Some(model.b1_penalty),
            msy: Some(model.msy),
            fmsy: model.k.is_none().then_some(model.fmsy),
            k: model.k,
            phi: (seeks_shape && model.phi != Parameter::default()).then_some(model.phi),
            grid: (model.shape == Shape::Grid).then_some(model.grid),
            logistic_multiple: seeks_shape.then_some(model.logistic_multiple),
            max_f: Some(model.max_f),
            ..self
        }
    }

    /// The keys that were set but have no effect.
    fn unused(&self, run: &Run) -> Vec<String> {
        let shape = run.model.shape;
        let phi_counts =
            shape == Shape::Generalised || (shape == Shape::Grid && self.phi.and_then(Parameter::search).is_some());
        let mut notes = Vec::new();
        notes.extend(
            (self.phi.is_some() && !phi_counts)
                .then(|| "`phi` is not used: it needs the shape `generalised`".to_owned()),
        );
        notes.extend(
            (self.grid.is_some() && shape != Shape::Grid)
                .then(|| "`grid` is not used: it needs the shape `grid`".to_owned()),
        );
        notes.extend(
            (self.logistic_multiple > Some(0.0) && !matches!(shape, Shape::Generalised | Shape::Grid))
                .then(|| "`logistic_multiple` is not used: it needs the shape `generalised` or `grid`".to_owned()),
        );
        for series in run.data.series.iter().filter(|series| series.kind.is_absolute()) {
            if self.series.get(&series.name).and_then(|keys| keys.q).is_some_and(|q| q != Parameter::Fixed(1.0)) {
                notes.push(format!("`q` of series `{}` is not used: estimates of biomass have q = 1", series.name));
            }
        }
        notes
    }
}

fn about(path: &Utf8Path, warnings: &[String]) -> Vec<Warning> {
    warnings.iter().map(|warning| Warning::note("reading", format!("{path}: {warning}"))).collect()
}

impl SeriesKeys {
    fn apply_to(&self, name: &str, data: &mut ProductionData) -> Result<()> {
        let Some(position) = data.series.iter().position(|series| series.name == name) else {
            let error = Error::new(format!("the data have no series `{name}`"));
            return Err(error.suggest(name, data.series.iter().map(|series| &series.name)));
        };
        if self.kind.is_some()
            || self.column.is_some()
            || self.catch.is_some()
            || matches!(self.cv, Some(Cv::Column(_)))
        {
            let error = Error::new("an ASPIC file or a `series` step sets its own series' types and values");
            return Err(error.help("`otolith convert` turns such a file into a table and keys that can be edited"));
        }
        if let Some(Cv::Constant(cv)) = self.cv {
            data.series[position].cv = YearSeries::from_fn(data.years, |_| cv);
        }
        Ok(())
    }
}
