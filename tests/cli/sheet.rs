//! What is handed in: the advice sheet, the Word document and TAF's tables, and the doubts that they must show.

use std::collections::BTreeMap;
use std::io::Read as _;

use quick_xml::events::Event;

use crate::project::{Project, STOCK, XSA};
use crate::report::{assert_in_order, grouped};

const POINTS: &str = "[reference_points]\nfmsy = 0.3\nblim = 67000\nmsy_btrigger = 94000\n";
const FORECAST: &str = "[steps.forecast]\nkind = 'forecast'\ninput = 'xsa'\nlast_advice = 40000\n\
    recruitment = { geometric_mean = [2005, 2023] }\nstandard_scenarios = true\n";
const CHAPTER: &str = "[steps.chapter]\nkind = 'report'\n";
const SHEET: &str = "[steps.sheet]\nkind = 'report'\ntemplate = 'advice'\n";

fn both(project: &Project) -> [String; 2] {
    project.run(&[]);
    ["chapter", "sheet"].map(|step| project.output(&format!("{step}/report.md")))
}

#[test]
fn the_sheet_follows_the_outline_of_ices() {
    let keys = "history = 'history.csv'\npast_assessments = 'past.csv'\n\
        text = { conservation = 'Spawning grounds.', change = 'A strong year class.', references = 'Smith (2020).' }\n";
    let project = Project::new(&[STOCK, XSA, FORECAST, SHEET, keys, POINTS]);
    project.write(
        "history.csv",
        "year,advice,advised_catch,TAC,Area 7 TAC\n2024,Last plan,< 500,41000,12\n2025,MSY,40000,42000,\n",
    );
    project.write("past.csv", "AssessmentYear,Year,StockSize\n2023,2022,111111\n2024,2022,122222\n2024,2023,133333\n");
    project.run(&[]);
    let text = project.output("sheet/report.md");
    let advised = project.column("forecast/scenarios.csv", "catch")[0];
    let change = format!("is {:.0}% higher than the last", 100.0 * (advised / 40000.0 - 1.0));
    let caught = grouped(*project.column("xsa/summary.csv", "catch").last().unwrap());
    let ssb = grouped(project.column("forecast/assumptions.csv", "value")[1]);
    assert_in_order(
        &text,
        &[
            &format!("in 2026 should be no more than **{} tonnes**", grouped(advised)),
            &format!("Stock size in 2025\\\n**SSB {ssb} t**"),
            "## Other conservation",
            "## Stock development",
            "| 2022 | 2023 | 2024 | 2025 |",
            "## Catch scenarios",
            &change,
            "A strong year class.",
            "## Basis of the advice",
            "## Quality",
            "sheet.past_assessments.svg",
            "## Reference points",
            "## Basis of the assessment",
            "## History",
            &format!("| 2024 | Last plan | &lt; 500 | 41,000 | 12 | {caught} |"),
            "| 2026 | ",
            &grouped(advised),
            "## Summary of the assessment",
            "| 1995 |",
            "| 2025 |",
            "## Sources",
        ],
    );
    assert!(!text.contains("no_fishing") && !text.contains(".toml"));
    assert!(
        project.output("sheet/figures/sheet.past_assessments.svg").contains("Year: 2022\n2023: 111,111\n2024: 122,222")
    );

    project.edit("history.csv", "2025,", "2024,");
    project.refuses(&["history.csv, line 3", "2024 has a row already"]);
}

#[test]
fn doubt_comes_first_and_an_accepted_one_has_its_reason() {
    let bootstrap = "[steps.boot]\nkind = 'bootstrap'\ninput = 'xsa'\nreplicates = 8\n";
    let project = Project::new(&[STOCK, XSA, bootstrap, &FORECAST.replace("'xsa'", "'boot'"), CHAPTER, SHEET, POINTS]);
    project.run(&[]).says(&["warning: sheet:"]);
    let [chapter, sheet] = both(&project);
    for text in [&chapter, &sheet] {
        assert_in_order(text, &["**The assessment is doubtful.**", "8 replicates", "Advised catch in 2026, in doubt"]);
    }
    assert_in_order(
        &chapter,
        &["## Uncertainty", "**Verdict: doubtful.**", "### Checks", "## Forecast", "**Verdict: doubtful**"],
    );

    project.edit(
        "pipeline.toml",
        "replicates = 8\n",
        "replicates = 8\naccept = { few_replicates = 'Only a <trial>.' }\n",
    );
    for text in both(&project) {
        assert_in_order(&text, &["The authors accept", "8 replicates", "*Reason:* Only a &lt;trial&gt;."]);
    }
}

#[test]
fn the_sheet_says_why_the_advice_changed_without_keys() {
    let project = Project::new(&[STOCK, XSA, FORECAST, POINTS]);
    project.run(&[]);
    let before = project.column("forecast/scenarios.csv", "catch")[0];
    project.write("last.toml", project.read("pipeline.toml"));
    let changes = "[steps.changes]\nkind = 'changes'\nprevious = 'last.toml'\n";
    project.write("pipeline.toml", [STOCK, XSA, FORECAST, changes, SHEET, &POINTS.replace("0.3", "0.35")].concat());
    project.run(&[]);
    let (text, after) = (project.output("sheet/report.md"), project.column("forecast/scenarios.csv", "catch")[0]);
    let part = format!("| Changes to the reference points | {} |", grouped(after - before));
    assert_in_order(&text, &["Why the advice changed", &grouped(before), &part, &grouped(after)]);
    assert!(!text.contains("reference_points"));
    assert!(text.contains("does not start from the advice that was issued**, which was 40,000 tonnes"));
}

#[test]
fn a_catch_that_is_topped_up_is_shown_and_uploaded_as_landings() {
    let upload = "[steps.sag]\nkind = 'standard_graphs'\nstock_code = 'sol.27.7e'\nstock_category = 3\ncontact_person = 'a@example.org'\n";
    let forecast = FORECAST.replace("last_advice", "discard_top_up = 0.1\nlast_advice");
    let project = Project::new(&[STOCK, XSA, &forecast, SHEET, upload, POINTS]);
    project.run(&[]);
    let (text, xml) = (project.output("sheet/report.md"), project.output("sag/standard_graphs.xml"));
    assert_in_order(&text, &["added in the forecast", "| SSB (t) | Landings (t) | Fbar |"]);
    assert!(xml.contains("<Landings>") && !xml.contains("<Catches>"));
}

#[test]
fn a_guess_withholds_the_advice() {
    let project = Project::new(&[STOCK, XSA, "guessed = ['q_plateau_age']\n", FORECAST, CHAPTER, SHEET, POINTS]);
    let [chapter, sheet] = both(&project);
    assert!(chapter.contains("**No advice is given**") && !chapter.contains("Advised catch in"));
    assert_in_order(&sheet, &["gives no advice for 2026", "is a guess", "None of this is advice"]);
}

#[test]
fn a_risk_under_constant_recruitment_says_so() {
    let bootstrap = "[steps.boot]\nkind = 'bootstrap'\ninput = 'xsa'\nreplicates = 16\n";
    let project = Project::new(&[STOCK, XSA, bootstrap, &FORECAST.replace("'xsa'", "'boot'"), CHAPTER, SHEET, POINTS]);
    for text in both(&project) {
        assert_in_order(
            &text,
            &["if recruitment is constant", "too narrow", "take future recruitment as known", "**Figure 1.**"],
        );
    }
}

/// The XML parts of the document, each of which must be well formed, and the names of its other files.
fn word_parts(project: &Project) -> BTreeMap<String, String> {
    let file = std::fs::File::open(project.path("output/pipeline/chapter/report.docx")).unwrap();
    let (mut archive, mut parts) = (zip::ZipArchive::new(file).unwrap(), BTreeMap::new());
    for place in 0..archive.len() {
        let (mut file, mut xml) = (archive.by_index(place).unwrap(), String::new());
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        if !name.contains("media/") {
            file.read_to_string(&mut xml).unwrap();
            let mut reader = quick_xml::Reader::from_str(&xml);
            while !matches!(reader.read_event().unwrap(), Event::Eof) {}
        }
        parts.insert(name, xml);
    }
    parts
}

/// The values of an attribute, as in `w:pStyle w:val`.
fn values<'a>(xml: &'a str, attribute: &str) -> Vec<&'a str> {
    xml.split(&format!("{attribute}=\"")).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn the_word_document_has_styles_numbered_captions_and_references() {
    let project = Project::new(&[STOCK, XSA, CHAPTER, "template = 'own.md'\ndocx = true\nsection = 4\n"]);
    project.write("map.svg", "<svg xmlns='http://www.w3.org/2000/svg' width='40' height='20'/>");
    project.write(
        "own.md",
        "# A <b>&</b> B\n## Fishery\nSee {{ table_ref(fit, 'f') }}.[^n] F<sub>MSY</sub>, [ICES](https://example.org).\n\n\
         Table: Our <own> quotas.\n\n| Area | TAC |\n|---|--:|\n| 7 | 1,200 |\n\n{{ table(fit, 'f') }}\n\n\
         ![A map](map.svg)\n\n1. One\n   - Two\n\n[^n]: A note.\n",
    );
    project.run(&[]);
    let parts = word_parts(&project);
    let (document, styles) = (&parts["word/document.xml"], &parts["word/styles.xml"]);
    assert_in_order(
        document,
        &[
            "\"Title\"",
            "\"Heading1\"",
            ">Fishery<",
            " REF _Ref100000000 ",
            ">Table 4.2<",
            "<w:footnoteReference",
            "subscript",
            "HYPERLINK",
            "\"Caption\"",
            ">Table 4.<",
            "SEQ Table",
            ">1<",
            "Our &lt;own&gt; quotas.",
            "<w:tblHeader/>",
            ">1,200<",
            "w:name=\"_Ref100000000\"",
            "SEQ Table",
            ">2<",
            "<w:bookmarkEnd",
            "descr=\"A map\"",
            "SEQ Figure",
            "<w:ilvl w:val=\"1\"/>",
        ],
    );
    for style in ["w:pStyle w:val", "w:rStyle w:val", "w:tblStyle w:val"].iter().flat_map(|kind| values(document, kind))
    {
        assert!(values(styles, "w:styleId").contains(&style), "{style}");
    }
    for target in values(&parts["word/_rels/document.xml.rels"], "Target") {
        assert!(parts.contains_key(&format!("word/{target}")), "{target}");
    }
    assert_eq!(document.matches("\"begin\"").count(), document.matches("\"end\"").count());
    assert!(parts["word/numbering.xml"].contains("\"4.%1.%2\"") && parts["word/footnotes.xml"].contains("A note."));
    assert_in_order(
        &project.output("chapter/report.md"),
        &["**Table 4.1.** Our", "| Area |", "**Table 4.2.** Fishing"],
    );
}

#[test]
fn tables_come_in_the_layout_of_taf() {
    let project = Project::new(&[STOCK, XSA, CHAPTER, "taf = true\n"]);
    project.run(&[]);
    assert_eq!(
        project.output("chapter/taf/output/natage.csv"),
        project.output("xsa/n.csv").replacen("year", "Year", 1)
    );
    assert!(project.output("chapter/taf/output/summary.csv").starts_with("Year,Rec,TSB,SSB,Catch,Fbar\n1995,"));
    assert_eq!(project.column("chapter/taf/output/summary.csv", "SSB"), project.column("xsa/summary.csv", "ssb"));
    assert!(project.output("chapter/taf/data/catage.csv").starts_with("Year,1,2,"));
    assert!(project.output("chapter/report.md").contains("Spring survey: catch per unit of effort at age"));
}

#[test]
fn a_checkout_with_other_line_endings_gives_the_same_report() {
    let project = Project::new(&[STOCK, CHAPTER]);
    project.run(&[]);
    let before = project.output("chapter/report.html");
    project.write("data/tuning.dat", project.read("data/tuning.dat").replace('\n', "\r\n"));
    project.run(&[]);
    assert!(project.output("chapter/report.html") == before);
}

#[test]
fn a_text_outside_the_project_is_named() {
    let project = Project::new(&[]);
    let stock = STOCK.replace("data/", "../data/");
    project.write("inner/pipeline.toml", [&stock, CHAPTER, "text.summary = { file = '../words.md' }\n"].concat());
    project.write("words.md", "Words.");
    for _ in 0..2 {
        project
            .otolith(&["run", "inner/pipeline.toml"])
            .says(&["warning: chapter:", "`../words.md`, which is outside"]);
    }
}

#[test]
fn a_namespace_cannot_hold_itself() {
    let project = Project::new(&[STOCK, CHAPTER, "template = 'own.md'\n"]);
    for wrong in ["{% set ns.a = ns %}{{ ns }}", "{%- set b, ns.a = '%}', [{'c': ns}] -%}{{ ns ~ '' }}"] {
        project.write("own.md", format!("{{% set ns = namespace() %}}\n{wrong}"));
        project.refuses(&["own.md, line 2", "hold itself", wrong]);
    }
    let sum = "{% set ns = namespace(n=0) %}{% for n in [1, 2] %}\n{% set ns.n = ns.n + n %}\n{% endfor %}{{ ns.n }}";
    project.write("own.md", sum);
    project.run(&[]);
    assert_eq!(project.output("chapter/report.md"), "3\n");
}

#[test]
fn a_sheet_has_the_notes_on_the_stock_once_and_none_on_files() {
    let project = Project::new(&[STOCK, XSA, CHAPTER, SHEET]);
    let rows: String = (0..30).map(|row| format!("1 {} 80 60 40 7\n", if row == 28 { 0 } else { 100 })).collect();
    project.write("data/tuning.dat", format!("Title\n101\nSurvey\n1995 2024\n1 1 0 1\n1 4\n{rows}"));
    let [chapter, sheet] = both(&project);
    assert!(chapter.contains("tuning.dat: fleet") && !sheet.contains("tuning.dat"));
    assert_eq!(sheet.matches("Survey at age 1 in 2023").count(), 1, "{sheet}");
}

#[test]
fn a_rule_and_a_production_model_have_sheets() {
    let sheet = |example| {
        let project = Project::example(example);
        project.run(&[]);
        (project.output("sheet/report.md"), project.output("sheet/figures/sheet.standard_plots.svg"))
    };
    let (text, plots) = sheet("gurnard.toml");
    assert_in_order(
        &text,
        &[
            "each of 2026 and 2027 should be no more than",
            "Above Itrigger",
            "| b: ",
            "## Reference points",
            "| Indicator of stock size | Biomass index (2000 to 2024) |",
            "| 2024 |",
        ],
    );
    assert_in_order(&plots, &["L(F=M)/Lmean", "Biomass index", "Lengths in the catch of 2024"]);
    let (text, plots) = sheet("brill.toml");
    assert!(plots.contains("MSY Btrigger") && plots.contains("Blim"));
    assert_in_order(
        &text,
        &[
            "should be no more than",
            "Above MSY Btrigger (0.50) and Blim (0.30)",
            "| Catch (2025) |",
            "| F = 0 |",
            "higher than the last",
            "One other fit was made",
            "| Year | B/Bmsy | Low | High |",
        ],
    );
    assert!(!text.contains("bootstrap") && !text.contains("**spict**"));
}

#[test]
fn a_production_model_that_gives_no_advice_is_set_against_bmsy() {
    let project = Project::example("tuna.toml");
    project.write("pipeline.toml", project.read("pipeline.toml") + SHEET);
    project.run(&[]);
    let text = project.output("sheet/report.md");
    assert_in_order(&text, &["Below Bmsy", "| B/Bmsy | Bmsy | 1.00 |", "The authors accept", "- Mohn"]);
    assert!(!text.contains("Btrigger"));
}

#[test]
fn a_note_on_the_sheet_names_no_key() {
    let project = Project::new(&[STOCK, XSA, FORECAST, CHAPTER, SHEET, POINTS]);
    let rows: String = (1995..=2025).map(|year| format!("{year},0,0.2,0.{},1,1,1,1,1,1\n", year % 5 + 4)).collect();
    project.write("maturity.csv", format!("year,1,2,3,4,5,6,7,8,9\n{rows}"));
    project.edit("pipeline.toml", "fbar_ages", "maturity = 'maturity.csv'\nfbar_ages");
    let [chapter, sheet] = both(&project);
    assert!(chapter.contains("instead; set `observed_biology`"));
    assert!(sheet.contains("takes the means of 2022 to 2024 instead.") && !sheet.contains('`'), "{sheet}");
}
