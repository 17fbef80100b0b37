//! The file for ICES.

use quick_xml::events::Event;

use super::*;

const RETRO: &str = "[steps.retro]\nkind = 'retrospective'\ninput = 'xsa'\npeels = 1\n";
const SAG: &str = "[steps.sag]\nkind = 'standard_graphs'\nstock_code = 'sim'\nstock_category = 1\n";
const CONTACT: &str = "contact_person = \"Ærø & <co> \\u0001]]>\"\n";

/// The names of the elements, in order. Panics unless the tags are well formed.
fn elements(xml: &str) -> Vec<String> {
    let (mut reader, mut names) = (quick_xml::Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) => names.push(tag.name().as_ref().to_owned()),
            Event::Eof => return names,
            _ => {}
        }
    }
}

#[test]
fn the_file_has_intervals_the_intermediate_year_and_the_retrospective() {
    let forecast = forecast("boot", "standard_scenarios = true");
    let project =
        Project::new(&[STOCK, XSA, POINTS, BOOTSTRAP, RETRO, &forecast, SAG, CONTACT, "fields.FMGT = 0.25\n", REPORT]);
    project.run(&[]);
    let xml = project.output("sag/standard_graphs.xml");
    let names = elements(&xml).join(" ");
    for expected in [
        "Assessment StockCode AssessmentYear StockCategory FMGT MSYBtrigger FMSY Blim Bpa Fage RecruitmentAge",
        "ConfidenceIntervalDefinition Purpose ModelType ModelName Fish_Data Year Low_Recruitment Recruitment \
         High_Recruitment Low_TBiomass TBiomass High_TBiomass Low_StockSize StockSize High_StockSize Catches \
         Low_FishingPressure FishingPressure High_FishingPressure Fish_Data",
        "Year Recruitment Low_StockSize StockSize High_StockSize Assessment_retro-bias TerminalYear RetroAssessment \
         Fbarrho SSBrhoYear SSBrho RecruitmentrhoYear Recruitmentrho",
    ] {
        assert!(names.contains(expected), "{expected}");
    }
    assert!(xml.contains("<ContactPerson>Ærø &amp; &lt;co&gt;  ]]&gt;</") && xml.contains("<Year>2025</Year>"));
    assert!(xml.contains(&format!("<SSBrho>{}</", results(&project, "retro")["rho"]["ssb"])));
    assert!(project.output("report/report.md").contains("no field for Flim"));
}

#[test]
fn a_missing_mandatory_field_is_named() {
    check_refuses(&[STOCK, XSA, RETRO, SAG], &["contact_person", "ContactPerson"]);
    let keys = "contact_person = ' '\nfields = { StockSizeUnit = 't', ModelType = '' }\n";
    let words = ["field ContactPerson is missing", "field ModelType", "Assessment_retro-bias", "`StockSizeUnits`?"];
    check_refuses(&[STOCK, XSA, SAG, keys], &words);
}

#[test]
fn two_assessments_cannot_share_a_file() {
    let other = "[steps.other]\nkind = 'xsa'\ninput = 'stock'\n";
    check_refuses(&[STOCK, XSA, other, SAG, CONTACT], &["`other`, `xsa`", "`inputs`"]);
    let outcome = Project::new(&[STOCK, XSA, other, RETRO, SAG, CONTACT]).otolith(&["check", "pipeline.toml"]);
    assert_eq!(outcome.code, Some(0), "the retrospective shows which fit is meant: {}", outcome.stderr);
}

#[test]
fn fields_are_checked_like_the_keys() {
    let fields = "fields = { StockCategory = 9, Purpose = 'Fun', Blim = 'high', AssessmentYear = 20.5 }\n";
    let words = ["from 1 to 7 for StockCategory", "for Purpose, found `Fun`", "for Blim", "for AssessmentYear"];
    check_refuses(&[STOCK, XSA, RETRO, SAG, CONTACT, fields], &words);
    let limited = SAG.replace("= 1", "= 3");
    check_refuses(&[STOCK, XSA, &limited, CONTACT, "fields.StockCategory = 1\n"], &["Assessment_retro-bias"]);
}

#[test]
fn a_stock_code_without_the_form_of_ices_earns_a_warning() {
    let project = Project::new(&[STOCK, XSA, RETRO, SAG, CONTACT]);
    project.run(&[]).says(&["warning: sag: the stock code `sim`"]);
    project.edit("pipeline.toml", "'sim'", "'her.27.1-24a514a'");
    assert!(!project.run(&[]).stderr.contains("stock code"));
}

#[test]
fn a_production_model_submits_its_ratios() {
    let project = Project::example("tuna.toml");
    let names = "model_name = 'ASPIC'\nmodel_type = 'P'\n";
    project.write("pipeline.toml", [&project.read("pipeline.toml"), SAG, CONTACT, names].concat());
    project.run(&[]);
    let xml = project.output("sag/standard_graphs.xml");
    assert!(
        xml.contains("<StockSizeDescription>B/Bmsy<") && xml.contains("<FMSY>1<") && xml.contains("<Low_StockSize>")
    );
    assert!(xml.contains(&format!("<SSBrho>{}</", results(&project, "retro")["rho"]["b_bmsy"])));
}
