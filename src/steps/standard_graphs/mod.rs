//! The `standard_graphs` step.

mod inputs;
mod series;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bootstrap::percentage;
use super::draft::Draft;
use super::fitted::{BY_AGE, Fitted};
use super::role::Role;
use crate::analysis::forecast::Outlook;
use crate::analysis::reference_points::ReferencePoints;
use crate::analysis::{Peels, Uncertainty};
use crate::error::Faults;
use crate::formats::standard_graphs::{Fields, STOCK_FIELDS, Submission};
use crate::models::Quantity;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::stock::Stock;
use crate::{Error, Result};
use inputs::Inputs;
pub use series::landed_share;

/// Writes the XML file for the ICES Standard Graphs database, from a fit with its bootstrap, retrospective and
/// forecast.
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
    /// Default: the year after the last catches.
    #[schemars(range(min = 1900))]
    assessment_year: Option<i32>,
    /// `Advice`, `Bench` or `InitAdvice`. Default: `Advice`.
    #[schemars(extend("enum" = ["Advice", "Bench", "InitAdvice"]))]
    purpose: Option<String>,
    /// The mandatory field ModelName, from the ICES vocabulary. Default for an XSA fit: `XSA`.
    model_name: Option<String>,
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
    const TAKES: Takes = Takes::Many(&[BY_AGE, Uncertainty::NAME, Peels::NAME, Outlook::NAME]);
    const USES: &[&str] = &["reference_points"];

    fn check(&self, context: &Context) -> Result<()> {
        let inputs = Inputs::sort(context)?;
        let stock = self.stock_fields(&inputs, &inputs.fit.find()?, &ReferencePoints::default(), None);
        self.refuse_gaps(&Submission { stock, ..Submission::default() }, &inputs)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let inputs = Inputs::sort(context)?;
        let fitted: Fitted = inputs.fit.get()?;
        let (stock, _) = fitted.by_age()?;
        let uncertainty: Option<Uncertainty> = inputs.bootstrap.map(|step| step.get()).transpose()?;
        let outlook: Option<Outlook> = inputs.forecast.map(|step| step.get()).transpose()?;
        let peels: Option<Peels> = inputs.retrospective.map(|step| step.get()).transpose()?;
        let points = outlook.as_ref().map_or_else(|| context.global("reference_points"), |o| o.reference_points);
        let submission = Submission {
            stock: self.stock_fields(&inputs, stock, &points, uncertainty.as_ref().map(|u| u.level)),
            years: series::years(stock, &fitted.fit, uncertainty.as_ref(), outlook.as_ref()),
            retrospective: peels.map(|peels| self.retrospective_fields(stock, &peels)),
        };
        self.refuse_gaps(&submission, &inputs)?;
        let mut draft = Draft::default();
        draft.note("outside_interval", series::outside_intervals(uncertainty.as_ref(), outlook.as_ref()));
        for input in [Some(inputs.fit), inputs.bootstrap, inputs.retrospective, inputs.forecast].into_iter().flatten() {
            draft.inherit_doubt(input);
        }
        draft.file("standard_graphs.xml", submission.to_xml());
        draft.result("fit", &inputs.fit.name);
        for (role, step) in
            [("bootstrap", inputs.bootstrap), ("retrospective", inputs.retrospective), ("forecast", inputs.forecast)]
        {
            draft.result(role, step.map(|step| &step.name));
        }
        draft.result("flim_left_out", points.flim.is_some());
        draft.finish()
    }
}

impl StandardGraphs {
    /// `level` is that of the intervals, if there are any.
    fn stock_fields(&self, inputs: &Inputs, stock: &Stock, points: &ReferencePoints, level: Option<f64>) -> Fields {
        let mut fields = Fields::default();
        let own_name = Role::of(inputs.fit.kind).method().map_or("", |method| method.ices_name);
        for (name, text) in [
            ("StockCode", self.stock_code.as_str()),
            ("AssessmentYear", &self.assessment_year.unwrap_or(stock.years().last + 1).to_string()),
            ("StockCategory", &self.stock_category.to_string()),
            ("Fage", &format!("{}-{}", stock.fbar_ages.first, stock.fbar_ages.last)),
            ("RecruitmentAge", &stock.ages().first.to_string()),
            ("CatchesLandingsUnits", "t"),
            ("RecruitmentDescription", "Recruitment"),
            ("RecruitmentUnits", "NE3"),
            ("FishingPressureDescription", "F"),
            ("StockSizeDescription", "SSB"),
            ("StockSizeUnits", "t"),
            ("NameSystemProducedFile", concat!("otolith ", env!("CARGO_PKG_VERSION"))),
            ("ContactPerson", &self.contact_person),
            ("ConfidenceIntervalDefinition", &level.map(percentage).unwrap_or_default()),
            ("Purpose", self.purpose.as_deref().unwrap_or("Advice")),
            ("ModelType", "A"),
            ("ModelName", self.model_name.as_deref().unwrap_or(own_name)),
        ] {
            fields.text(name, text);
        }
        let ReferencePoints { msy_btrigger, fmsy, blim, bpa, fpa, .. } = *points;
        for (name, value) in [("MSYBtrigger", msy_btrigger), ("FMSY", fmsy), ("Blim", blim), ("Bpa", bpa), ("Fpa", fpa)]
        {
            fields.number(name, value);
        }
        for (name, field) in &self.fields {
            match field {
                Field::Number(number) => fields.number(name, *number),
                Field::Text(text) => fields.text(name, text),
            }
        }
        fields
    }

    fn retrospective_fields(&self, stock: &Stock, peels: &Peels) -> Fields {
        let mut fields = Fields::default();
        fields.text("TerminalYear", stock.years().last);
        fields.text("RetroAssessment", peels.peels.len().saturating_sub(1));
        fields.number("Fbarrho", peels.rho(Quantity::Fbar));
        // Each rho ends in the last catch year, not in the intermediate year.
        for (name, quantity) in [("SSBrho", Quantity::Ssb), ("Recruitmentrho", Quantity::Recruitment)] {
            fields.text(&format!("{name}Year"), "N");
            fields.number(name, peels.rho(quantity));
        }
        fields.text("Comments", self.comments.as_deref().unwrap_or_default());
        fields
    }

    /// Names each mandatory field that is missing, and each field that the format does not have.
    fn refuse_gaps(&self, submission: &Submission, inputs: &Inputs) -> Result<()> {
        let mut faults = Faults::default();
        for name in self.fields.keys().filter(|name| !STOCK_FIELDS.contains(&name.as_str())) {
            let error = Error::new(format!("Standard Graphs has no stock field `{name}` that otolith can write"));
            faults.add(error.suggest(name, STOCK_FIELDS).in_keys(["fields", name]));
        }
        for name in submission.missing() {
            let key = match name {
                _ if self.fields.contains_key(name) => format!("fields.{name}"),
                "StockCode" => "stock_code".to_owned(),
                "ContactPerson" => "contact_person".to_owned(),
                _ => "model_name".to_owned(),
            };
            faults.add(
                Error::setting(&key, format!("the mandatory field {name} is missing")).help(format!("give `{key}`")),
            );
        }
        let add_one = "add a `retrospective` step on the fit, and name it in `inputs` if you list them";
        if inputs.retrospective.is_none() && self.stock_category < 3.0 {
            let message = "the block Assessment_retro-bias is mandatory in categories 1 and 2, and is missing";
            faults.add(Error::setting("stock_category", message).help(add_one));
        } else if inputs.retrospective.is_none() && self.comments.is_some() {
            faults.add(Error::setting("comments", "there is no retrospective to comment on").help(add_one));
        }
        faults.finish()
    }
}
