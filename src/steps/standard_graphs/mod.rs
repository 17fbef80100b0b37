//! The `standard_graphs` step.

mod inputs;
mod series;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::draft::Draft;
use super::fitted::{BY_AGE, Fitted};
use super::role::Role;
use super::summary::{Indicators, Timeline, product_of};
use super::uncertainty::percentage;
use crate::analysis::forecast::Outlook;
use crate::analysis::reference_points::ReferencePoints;
use crate::analysis::{Peels, Uncertainty};
use crate::error::Faults;
use crate::formats::standard_graphs::{Fields, STOCK_FIELDS, Submission, has_ices_form};
use crate::models::Quantity;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::stock::{Stock, Year};
use crate::{Error, Result};
use inputs::Inputs;

/// Writes the XML file for the ICES Standard Graphs database, from a fit with its bootstrap, retrospective and
/// forecast, or from an advice rule.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StandardGraphs {
    /// The mandatory field StockCode, as in `had.27.6b`.
    stock_code: String,
    /// The mandatory field StockCategory. Categories 1 and 2 need a retrospective.
    #[schemars(range(min = 1, max = 7))]
    stock_category: f64,
    /// The mandatory field ContactPerson: the stock assessor's e-mail address.
    contact_person: String,
    /// The mandatory field AssessmentYear. Default: the year after the last catches.
    #[schemars(range(min = 1900))]
    assessment_year: Option<i32>,
    /// `Advice`, `Bench` or `InitAdvice`. Default: `Advice`.
    #[schemars(extend("enum" = ["Advice", "Bench", "InitAdvice"]))]
    purpose: Option<String>,
    /// The mandatory field ModelName, from the ICES vocabulary. Default for XSA, SAM and SPiCT: their own.
    model_name: Option<String>,
    /// The mandatory field ModelType, from the ICES vocabulary. Default for a fit by age: `A`.
    model_type: Option<String>,
    /// A comment on the retrospective.
    comments: Option<String>,
    /// Any other of the stock's fields, or another value for one, by its ICES name, as in `FMGT = 0.25`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    fields: BTreeMap<String, Field>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
enum Field {
    Number(f64),
    Text(String),
}

impl Step for StandardGraphs {
    const KIND: &str = "standard_graphs";
    const ROLE: Declared = &Role::Files;
    const TAKES: Takes =
        Takes::Many(&[BY_AGE, Fitted::NAME, Indicators::NAME, Uncertainty::NAME, Peels::NAME, Outlook::NAME]);
    const USES: &[&str] = &["reference_points"];

    fn check(&self, context: &Context) -> Result<()> {
        let inputs = Inputs::sort(context)?;
        let stock: Option<Stock> = inputs.fit.find().ok().filter(|_| inputs.fit.kind.gives_any(&[BY_AGE]));
        // The years of some data are known only once the fit has read them, so any stands in for the last.
        let stock = self.stock_fields(&inputs, stock.as_ref(), &Timeline::default(), &ReferencePoints::default(), 2000);
        self.refuse_faults(&Submission { stock, ..Submission::default() }, &inputs)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let inputs = Inputs::sort(context)?;
        let fitted: Option<Fitted> = product_of(Some(inputs.fit))?;
        let uncertainty: Option<Uncertainty> = product_of(inputs.bootstrap)?.or(product_of(Some(inputs.fit))?);
        let (outlook, peels): (Option<Outlook>, Option<Peels>) =
            (product_of(inputs.forecast)?, product_of(inputs.retrospective)?);
        let points = outlook.as_ref().map_or_else(|| context.global("reference_points"), |o| o.reference_points);
        let mut timeline = match &fitted {
            Some(fitted) => Timeline::of_fit(fitted, uncertainty.as_ref(), outlook.as_ref(), &points),
            None => Timeline::of_indicators(&inputs.fit.get()?),
        };
        if let Some(indicators) = product_of(Some(inputs.fit))? {
            timeline.refine(&indicators);
        }
        let years = fitted.as_ref().map(|fitted| fitted.data.years()).or(timeline.catch.years()).or(timeline.years());
        let last = years.ok_or_else(|| Error::setting("inputs", "there are no yearly figures to submit"))?.last;
        let stock = fitted.as_ref().and_then(|fitted| fitted.by_age().ok()).map(|(stock, _)| stock);
        let submission = Submission {
            stock: self.stock_fields(&inputs, stock, &timeline, &points, last),
            years: series::years(&timeline),
            retrospective: peels.map(|peels| self.retrospective_fields(last, &peels)),
        };
        self.refuse_faults(&submission, &inputs)?;

        let mut draft = Draft::default();
        draft.note("outside_interval", series::outside_intervals(&timeline));
        let odd_code = submission.stock.get("StockCode").filter(|code| !has_ices_form(code));
        draft.note(
            "stock_code",
            odd_code.map(|code| format!("the stock code `{code}` does not have ICES's form, as `had.27.6b` does")),
        );
        for input in [Some(inputs.fit), inputs.bootstrap, inputs.retrospective, inputs.forecast].into_iter().flatten() {
            draft.inherit_doubt(input);
        }
        draft.result("intervals", timeline.level.is_some());
        draft.file("standard_graphs.xml", submission.to_xml());
        draft.result("fit", &inputs.fit.name);
        for (role, step) in
            [("bootstrap", inputs.bootstrap), ("retrospective", inputs.retrospective), ("forecast", inputs.forecast)]
        {
            draft.result(role, step.map(|step| &step.name));
        }
        draft.result("flim_left_out", stock.is_some() && points.flim.is_some());
        draft.finish()
    }
}

impl StandardGraphs {
    /// `stock` is that of a fit by age, and `last` the last year with a catch.
    fn stock_fields(
        &self,
        inputs: &Inputs,
        stock: Option<&Stock>,
        timeline: &Timeline,
        points: &ReferencePoints,
        last: Year,
    ) -> Fields {
        let mut fields = Fields::default();
        let method = Role::of(inputs.fit.kind).method();
        for (name, text) in [
            ("StockCode", self.stock_code.as_str()),
            ("AssessmentYear", &self.assessment_year.unwrap_or(last + 1).to_string()),
            ("StockCategory", &self.stock_category.to_string()),
            ("CatchesLandingsUnits", "t"),
            ("NameSystemProducedFile", concat!("otolith ", env!("CARGO_PKG_VERSION"))),
            ("ContactPerson", &self.contact_person),
            ("ConfidenceIntervalDefinition", &timeline.level.map(percentage).unwrap_or_default()),
            ("Purpose", self.purpose.as_deref().unwrap_or("Advice")),
            (
                "ModelType",
                self.model_type.as_deref().unwrap_or(if inputs.fit.kind.gives_any(&[BY_AGE]) { "A" } else { "" }),
            ),
            ("ModelName", self.model_name.as_deref().unwrap_or(method.map_or("", |method| method.ices_name))),
        ] {
            fields.text(name, text);
        }
        match stock {
            Some(stock) => describe_ages(&mut fields, stock, points),
            None => describe_ratios(&mut fields, timeline, method.is_some()),
        }
        for (name, field) in &self.fields {
            match field {
                Field::Number(number) => fields.number(name, *number),
                Field::Text(text) => fields.text(name, text),
            }
        }
        fields
    }

    fn retrospective_fields(&self, last: Year, peels: &Peels) -> Fields {
        let mut fields = Fields::default();
        fields.text("TerminalYear", last);
        fields.text("RetroAssessment", peels.peels.len().saturating_sub(1));
        fields.number("Fbarrho", peels.rho(Quantity::Fbar).or(peels.rho(Quantity::FFmsy)));
        // The flag says whether rho ends in the intermediate year.
        for (name, quantity) in
            [("SSBrho", Quantity::Ssb), ("SSBrho", Quantity::BBmsy), ("Recruitmentrho", Quantity::Recruitment)]
        {
            if let Some(rho) = peels.rho(quantity) {
                let is_later = peels.year(&peels.peels[0], quantity) > Some(last);
                fields.text(&format!("{name}Year"), if is_later { "Y" } else { "N" });
                fields.number(name, rho);
            }
        }
        fields.text("Comments", self.comments.as_deref().unwrap_or_default());
        fields
    }

    /// Names each mandatory field that is missing, each that the format does not have, and each with a wrong value.
    fn refuse_faults(&self, submission: &Submission, inputs: &Inputs) -> Result<()> {
        let mut faults = Faults::default();
        for name in self.fields.keys().filter(|name| !STOCK_FIELDS.contains(&name.as_str())) {
            let error = Error::new(format!("Standard Graphs has no stock field `{name}` that otolith can write"));
            faults.add(error.suggest(name, STOCK_FIELDS).in_keys(["fields", name]));
        }
        for (name, expected) in submission.wrong() {
            let found = submission.stock.get(name).unwrap_or_default();
            faults
                .add(Error::new(format!("expected {expected} for {name}, found `{found}`")).in_keys(["fields", name]));
        }
        for name in submission.missing() {
            let key = match name {
                _ if self.fields.contains_key(name) => format!("fields.{name}"),
                "StockCode" => "stock_code".to_owned(),
                "ContactPerson" => "contact_person".to_owned(),
                "ModelType" => "model_type".to_owned(),
                "ModelName" => "model_name".to_owned(),
                _ => format!("fields.{name}"),
            };
            faults.add(
                Error::setting(&key, format!("the mandatory field {name} is missing")).help(format!("give `{key}`")),
            );
        }
        let add_one = "add a `retrospective` step on the fit, and name it in `inputs` if you list them";
        let category = submission.stock.get("StockCategory").and_then(|text| text.parse::<f64>().ok());
        if inputs.retrospective.is_none() && category.is_some_and(|category| category < 3.0) {
            let message = "the block Assessment_retro-bias is mandatory in categories 1 and 2, and is missing";
            faults.add(Error::setting("stock_category", message).help(add_one));
        } else if inputs.retrospective.is_none() && self.comments.is_some() {
            faults.add(Error::setting("comments", "there is no retrospective to comment on").help(add_one));
        }
        faults.finish()
    }
}

fn describe_ages(fields: &mut Fields, stock: &Stock, points: &ReferencePoints) {
    for (name, text) in [
        ("Fage", &*format!("{}-{}", stock.fbar_ages.first, stock.fbar_ages.last)),
        ("RecruitmentAge", &stock.ages().first.to_string()),
        ("RecruitmentDescription", "Recruitment"),
        ("RecruitmentUnits", "NE3"),
        ("FishingPressureDescription", "F"),
        ("StockSizeDescription", "SSB"),
        ("StockSizeUnits", "t"),
    ] {
        fields.text(name, text);
    }
    let ReferencePoints { msy_btrigger, fmsy, blim, bpa, fpa, .. } = *points;
    for (name, value) in [("MSYBtrigger", msy_btrigger), ("FMSY", fmsy), ("Blim", blim), ("Bpa", bpa), ("Fpa", fpa)] {
        fields.number(name, value);
    }
}

/// A fit's stock size is relative to Bmsy. A rule's is an index, whose unit only the user knows.
fn describe_ratios(fields: &mut Fields, timeline: &Timeline, is_fit: bool) {
    let Timeline { stock_size, fishing_pressure, .. } = timeline;
    fields.text("StockSizeDescription", &stock_size.label);
    fields.text("StockSizeUnits", if is_fit { "ratio" } else { "" });
    fields.text("FishingPressureDescription", &fishing_pressure.label);
    fields.number("BMSY", is_fit.then_some(1.0));
    fields.number("MSYBtrigger", stock_size.levels.iter().find(|level| level.name != "Bmsy").map(|level| level.value));
    fields.number("Blim", stock_size.levels.iter().find(|level| level.name == "Blim").map(|level| level.value));
    fields.number("FMSY", fishing_pressure.levels.first().map(|level| level.value));
}
