//! The XML that the ICES Standard Graphs database (SAG) takes, with the names and order of ICES's icesSAG package.

use quick_xml::escape::escape;

/// The stock's fields that otolith can write, in their order.
#[rustfmt::skip]
pub const STOCK_FIELDS: &[&str] = &[
    "StockCode", "AssessmentYear", "AssessmentComponent", "StockCategory",
    "BMGT_lower", "BMGT", "BMGT_upper", "BMGTrange_low", "BMGTrange_high",
    "FMGT_lower", "FMGT", "FMGT_upper", "FMGTrange_low", "FMGTrange_high", "HRMGT",
    "MSYBtrigger", "FMSY", "MSYBesc", "Fcap", "Blim", "Bpa", "BMSY", "Fpa",
    "Fage", "Flength", "RecruitmentAge", "RecruitmentLength",
    "CatchesLandingsUnits", "RecruitmentDescription", "RecruitmentUnits", "FishingPressureDescription",
    "FishingPressureUnits", "StockSizeDescription", "StockSizeUnits",
    "NameSystemProducedFile", "ContactPerson", "ConfidenceIntervalDefinition",
    "CustomLimitValue1", "CustomLimitName1", "CustomLimitNotes1",
    "CustomLimitValue2", "CustomLimitName2", "CustomLimitNotes2",
    "CustomLimitValue3", "CustomLimitName3", "CustomLimitNotes3",
    "CustomLimitValue4", "CustomLimitName4", "CustomLimitNotes4",
    "CustomLimitValue5", "CustomLimitName5", "CustomLimitNotes5",
    "Purpose", "ModelType", "ModelName",
];

const HEAD: &str = r#"<?xml version="1.0" encoding="utf-8" standalone="no"?>
<?xml-stylesheet type="text/xsl" href="StandrdGraphsStyle.xsl"?>
<Assessment xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="ICES_Standard_Graphs.xsd">
"#;

/// Fields and their text, in the order in which they were first set.
#[derive(Clone, Debug, Default)]
pub struct Fields(indexmap::IndexMap<String, String>);

impl Fields {
    /// Blank text counts as missing, and removes the field. XML 1.0 has no way to write most control characters.
    pub fn text(&mut self, name: &str, text: impl ToString) {
        let is_barred = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        match text.to_string().replace(is_barred, " ").trim() {
            "" => self.0.shift_remove(name),
            text => self.0.insert(name.to_owned(), text.to_owned()),
        };
    }

    /// With every digit and never an exponent. A missing value is left out.
    pub fn number(&mut self, name: &str, value: impl Into<Option<f64>>) {
        value.into().filter(|value| value.is_finite()).into_iter().for_each(|value| self.text(name, value));
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    fn lines(&self, indent: &str) -> String {
        self.0.iter().map(|(name, text)| format!("{indent}<{name}>{}</{name}>\n", escape(text))).collect()
    }
}

/// What a field must hold, if `text` is not that.
fn unmet(name: &str, text: &str) -> Option<&'static str> {
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
    let within = |low: f64, high: f64| number.is_some_and(|number| (low..=high).contains(&number));
    let is_whole = number.is_some_and(|number| number.fract() == 0.0);
    let is_point = ["BMGT", "FMGT", "HRMGT", "MSYB"].iter().any(|start| name.starts_with(start))
        || ["FMSY", "Fcap", "Blim", "Bpa", "BMSY", "Fpa"].contains(&name);
    let (is_met, expected) = match name {
        "AssessmentYear" => (is_whole && within(1900.0, f64::MAX), "a year from 1900 on"),
        "StockCategory" => (within(1.0, 7.0), "a number from 1 to 7"),
        "RecruitmentAge" => (is_whole && within(0.0, f64::MAX), "an age"),
        "Purpose" => (["Advice", "Bench", "InitAdvice"].contains(&text), "`Advice`, `Bench` or `InitAdvice`"),
        _ if name.starts_with("CustomLimitValue") => (number.is_some(), "a number"),
        _ => (!is_point || within(0.0, f64::MAX), "a number that is not negative"),
    };
    (!is_met).then_some(expected)
}

/// Whether a stock's code is a species in three letters and then an area, as in `had.27.6b` or `nep.fu.6`.
pub fn has_ices_form(code: &str) -> bool {
    let parts: Vec<&str> = code.split('.').collect();
    let is_plain =
        |part: &&str| !part.is_empty() && part.bytes().all(|c| matches!(c, b'a'..=b'z' | b'0'..=b'9' | b'-'));
    parts.len() >= 3
        && parts[0].len() == 3
        && parts[0].bytes().all(|c| c.is_ascii_lowercase())
        && parts.iter().all(is_plain)
}

/// One assessment.
#[derive(Debug, Default)]
pub struct Submission {
    /// Any of [`STOCK_FIELDS`], in any order.
    pub stock: Fields,
    pub years: Vec<Fields>,
    pub retrospective: Option<Fields>,
}

impl Submission {
    /// The mandatory stock fields that it lacks, given the series that it has.
    pub fn missing(&self) -> Vec<&'static str> {
        let has_series = |names: &[&str]| self.years.iter().any(|year| names.iter().any(|name| year.has(name)));
        let needs: [(bool, &[&str]); 6] = [
            (
                true,
                &["StockCode", "AssessmentYear", "StockCategory", "ContactPerson", "Purpose", "ModelType", "ModelName"],
            ),
            (has_series(&["Recruitment"]), &["RecruitmentDescription", "RecruitmentUnits"]),
            (has_series(&["StockSize"]), &["StockSizeDescription", "StockSizeUnits"]),
            (has_series(&["FishingPressure"]), &["FishingPressureDescription"]),
            (has_series(&["Catches", "Landings", "Discards"]), &["CatchesLandingsUnits"]),
            (
                has_series(&["Low_Recruitment", "Low_StockSize", "Low_FishingPressure"]),
                &["ConfidenceIntervalDefinition"],
            ),
        ];
        let needed = needs.into_iter().filter(|need| need.0).flat_map(|need| need.1);
        needed.copied().filter(|name| !self.stock.has(name)).collect()
    }

    /// The stock fields whose values the format cannot take, each with what it expects.
    pub fn wrong(&self) -> Vec<(&'static str, &'static str)> {
        let known = STOCK_FIELDS.iter().filter_map(|&name| Some((name, self.stock.get(name)?)));
        known.filter_map(|(name, text)| Some((name, unmet(name, text)?))).collect()
    }

    pub fn to_xml(&self) -> String {
        let mut stock = self.stock.clone();
        stock.0.sort_by_key(|name, _| STOCK_FIELDS.iter().position(|field| field == name));
        let block = |tag: &str, fields: &Fields| format!("  <{tag}>\n{}  </{tag}>\n", fields.lines("    "));
        let years: String = self.years.iter().map(|year| block("Fish_Data", year)).collect();
        let retrospective = self.retrospective.as_ref().map(|fields| block("Assessment_retro-bias", fields));
        format!("{HEAD}{}{years}{}</Assessment>\n", stock.lines("  "), retrospective.unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_numbers_have_no_exponent() {
        let mut submission = Submission::default();
        submission.stock.text("ContactPerson", "Ærø & <co>]]>\u{0}\u{1b}\u{ffff}!");
        submission.stock.text("StockCode", "had");
        [("Blim", 1e21), ("FMSY", 1e-7), ("Bpa", f64::NAN)]
            .into_iter()
            .for_each(|(n, v)| submission.stock.number(n, v));
        let body = "  <StockCode>had</StockCode>\n  <FMSY>0.0000001</FMSY>\n  <Blim>1000000000000000000000</Blim>\n  \
                    <ContactPerson>Ærø &amp; &lt;co&gt;]]&gt;   !</ContactPerson>\n</Assessment>\n";
        assert_eq!(submission.to_xml(), [HEAD, body].concat());
    }

    #[test]
    fn a_series_makes_its_description_mandatory() {
        let mut submission = Submission { years: vec![Fields::default()], ..Submission::default() };
        assert_eq!(submission.missing().len(), 7);
        submission.years[0].number("StockSize", 1.0);
        assert_eq!(submission.missing()[7..], ["StockSizeDescription", "StockSizeUnits"]);
    }
}
