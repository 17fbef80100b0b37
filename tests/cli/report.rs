//! Reports, templates and the scientist's own text.

use crate::project::{Project, STOCK, XSA, files_under};

const REPORT: &str = "[steps.report]\nkind = 'report'\n";
const POINTS: &str = "[reference_points]\nfmsy = 0.01\nblim = 1000\n";
const FORECAST: &str = "[steps.forecast]\nkind = 'forecast'\ninput = 'xsa'\n\
    recruitment = { geometric_mean = [2005, 2023] }\nscenarios.half = { f_multiplier = 0.5 }\n";

fn with_template(text: &str) -> Project {
    let project = Project::new(&[STOCK, XSA, REPORT, "template = 'own/mine.md'\n"]);
    project.write("own/mine.md", text);
    project
}

fn markdown(project: &Project) -> String {
    project.run(&[]);
    project.output("report/report.md")
}

#[track_caller]
pub fn assert_in_order(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in its place in:\n{text:.3000}")).1;
    }
}

pub fn grouped(value: f64) -> String {
    let whole = value.round() as u64;
    format!("{},{:03}", whole / 1000, whole % 1000)
}

fn last_ssb(project: &Project, step: &str) -> String {
    grouped(*project.column(&format!("{step}/summary.csv"), "ssb").last().unwrap())
}

#[test]
fn the_chapter_opens_with_advice_and_status_and_ends_with_provenance() {
    let retro = "[steps.retro]\nkind = 'retrospective'\ninput = 'xsa'\npeels = 1\n";
    let project = Project::new(&[STOCK, REPORT, FORECAST, retro, XSA, POINTS]);
    let text = markdown(&project);
    let catch = format!("**{} t**", grouped(project.column("forecast/scenarios.csv", "catch")[0]));
    let ssb = format!("**SSB {} t**", grouped(project.column("forecast/assumptions.csv", "value")[1]));
    let hash = blake3::hash(project.read("data/tuning.dat").as_bytes()).to_string();
    assert_in_order(&text, &[&catch, "Above FMSY", &ssb, "Blim (1,000", "**Figure 1.**", "## Data", "(xsa)"]);
    assert_in_order(&text, &["(xsa)", "## Retrospective", "## Forecast\n", "`otolith run pipeline.toml`", &hash[..32]]);
    assert!(!text.contains("## Uncertainty") && !text.contains("NaN"));
    for link in text.split("](figures/").skip(1) {
        assert!(project.output(&format!("report/figures/{}", link.split(')').next().unwrap())).starts_with("<svg"));
    }
}

#[test]
fn the_advice_sheet_states_the_catch_and_numbers_within_its_section() {
    let project = Project::new(&[STOCK, XSA, FORECAST, REPORT, "template = 'advice'\nsection = '4.10'\n", POINTS]);
    let text = markdown(&project);
    let catch = grouped(project.column("forecast/scenarios.csv", "catch")[0]);
    assert_in_order(&text, &[&format!("no more than **{catch} tonnes**"), "**Figure 4.10.1.**", "**Table 4.10.1.**"]);
}

#[test]
fn the_summary_shows_the_fit_that_the_advice_rests_on_unless_told_otherwise() {
    let other = "[steps.another]\nkind = 'xsa'\ninput = 'stock'\nq_plateau_age = 3\n";
    let project = Project::new(&[STOCK, other, XSA, FORECAST, REPORT]);
    assert!(markdown(&project).contains("The assessment (**xsa**)"));
    project.edit("pipeline.toml", REPORT, &format!("{REPORT}fit = 'another'\n"));
    let text = markdown(&project);
    assert!(
        text.contains(&format!("**SSB {} t**", last_ssb(&project, "another"))) && !text.contains("Advised catch in")
    );
    project.edit("pipeline.toml", "fit = 'another'", "fit = 'anothr'");
    project.refuses(&["steps.report.fit", "did you mean `another`?"]);
}

#[test]
fn varied_runs_share_a_table_and_keep_their_warnings() {
    let project = Project::new(&[STOCK, XSA, "vary = { iterations = [100, 2] }\n", REPORT]);
    let text = markdown(&project);
    assert_eq!(text.matches("\n## Extended").count(), 1);
    assert_in_order(
        &text,
        &["**xsa, iterations = 2**", "before it converged", "## Varied runs", "| xsa, iterations = 2 |"],
    );
}

#[test]
fn text_quotes_results_places_exhibits_and_reruns_only_the_report() {
    let text = "section = 4\ntext.xsa = { file = 'text/xsa.md' }\n\
        text.summary = 'SSB in {{ fit.results.last_year }} was {{ fit.results.ssb | number }} t ({{ table_ref(fit, \"f\") }}).'\n";
    let project = Project::new(&[STOCK, XSA, REPORT, text]);
    project.write("text/xsa.md", "Then it was {{ cell(step, 'summary', 2024, 'ssb') }} t.\n{{ table(step, 'f') }}\n");
    let (text, ssb) = (markdown(&project), last_ssb(&project, "xsa"));
    let label = text.split_once(&format!("SSB in 2024 was {ssb} t (")).unwrap().1.split(')').next().unwrap();
    let caption = format!("**{label}.** Fishing mortality");
    assert_in_order(&text, &["## 4.3 Extended", &format!("Then it was {ssb} t."), &caption, &format!("See {label}.")]);
    project.edit("text/xsa.md", "Then", "Now");
    assert_eq!(project.run(&[]).ran(), ["report"]);
}

#[test]
fn faults_in_text_are_found_with_their_places() {
    let project = Project::new(&[STOCK, XSA, REPORT, "text.sumary = 'Words'\n"]);
    project.refuses(&["text.sumary", "did you mean `summary`?"]);
    project.edit("pipeline.toml", "sumary = 'Words'", "summary = '{{ fit.results.sbb | number }}'");
    project.refuses(&["pipeline.toml, line", "text.summary", "fit.results.sbb"]);
    project.edit("pipeline.toml", "{{ fit.results.sbb | number }}", "{{ table(fit, “f”) }}");
    project.otolith(&["check", "pipeline.toml"]).says(&["text.summary", "syntax error", "straight quotes"]);
}

#[test]
fn a_template_extends_a_built_in_one_and_replaces_one_block_or_section() {
    let project = with_template(
        "{% extends 'report.md' %}\n{% block data %}\n## Our data\n{% include 'a/b.md' %}\n{% endblock %}",
    );
    project.write("own/a/b.md", "From {{ steps.stock.results.years[0] }}.");
    project.write("own/steps/xsa.md", "## Our model\n{{ table(step, 'summary', last=1, columns=['year']) }}");
    assert_in_order(
        &markdown(&project),
        &["## Summary", "## Our data", "From 1995.", "## Our model", "| 2024 |\n", "## Prov"],
    );
    project.write("own/a/b.md", "Changed.");
    assert_eq!(project.run(&[]).ran(), ["report"]);
}

#[test]
fn the_written_templates_give_the_same_report_and_edits_are_never_replaced() {
    let project = Project::new(&[STOCK, XSA, REPORT]);
    project.run(&["--out", "built-in"]);
    assert_eq!(project.otolith(&["templates", "own"]).code, Some(0));
    project.edit("pipeline.toml", REPORT, &format!("{REPORT}template = 'own/report.md'\n"));
    project.run(&[]);
    assert_eq!(project.output("report/report.html"), project.read("built-in/report/report.html"));

    project.write("own/report.md", "{% extends 'report.md' %}{% block title %}# Mine{% endblock %}");
    assert!(markdown(&project).starts_with("# Mine\n\n## Summary"));
    project.otolith(&["templates", "own"]).says(&["nothing was written", "report.md"]);
    assert!(project.read("own/report.md").contains("Mine"));
}

#[test]
fn an_undefined_variable_is_an_error_with_its_file_and_line() {
    let project = with_template("{% include 'part.md' %}");
    for wrong in ["{{ nothing }}", "{{ nothing | number }}", "{% if nothing %}{% endif %}", "{{ table(nothing, 'f') }}"]
    {
        project.write("own/part.md", format!("\n\n{wrong}"));
        project.refuses(&["own/part.md, line 3", "`nothing` is undefined"]);
    }
    project.write("own/part.md", "{{ figure(fit, 'residual') }}");
    project.refuses(&["own/part.md, line 1", "did you mean `residuals`?"]);
    project.write("own/part.md", "{{ figure_ref(fit, 'residuals') }}");
    project.refuses(&["xsa.residuals", "not in the report"]);
}

#[test]
fn a_template_reads_only_its_own_folder() {
    let project = with_template("");
    let absolute = project.path("pipeline.toml").to_str().unwrap().replace('\\', "/");
    for path in ["../pipeline.toml", "a/../../pipeline.toml", r"..\\pipeline.toml", &absolute] {
        project.write("own/mine.md", format!("{{% include '{path}' ignore missing %}}"));
        project.refuses(&["own/mine.md, line 1", "outside the template's folder"]);
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&absolute, project.path("own/link.md")).unwrap();
        project.write("own/mine.md", "{% include 'link.md' %}");
        project.refuses(&["outside the template's folder"]);
    }
}

#[test]
fn runaway_templates_are_stopped() {
    let project = with_template("");
    let runaways = [
        ("{% include 'mine.md' %}", "nested too deeply"),
        ("{% macro again() %}{{ again() }}{% endmacro %}{{ again() }}", "nested too deeply"),
        ("{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}", "too much work"),
        ("{{ ('x' * 9000000) | safe }}", "limit of 8 MB"),
    ];
    for (template, words) in runaways {
        project.write("own/mine.md", template);
        project.refuses(&["own/mine.md", words]);
    }
}

#[test]
fn no_template_can_drop_a_warning() {
    let project = with_template("Nothing to see.\n<!-- {% for w in warnings %}{{ w.text }}{% endfor %} -->");
    project.edit("pipeline.toml", XSA, &format!("{XSA}iterations = 2\n"));
    assert_in_order(&markdown(&project), &["Nothing to see.", "## Warnings", "before it converged"]);
    assert!(project.output("report/report.html").contains("before it converged"));
}

#[test]
fn names_appear_literally_in_every_format() {
    let name = "=<script>a|b {{ x }} Ærø & co";
    let forecast = FORECAST.replace("half", &format!("'{name}'"));
    let project = Project::new(&[&format!("title = '{name}'\n"), STOCK, XSA, &forecast, REPORT]);
    project.edit("data/tuning.dat", "Spring survey", name);
    let (text, html) = (markdown(&project), project.output("report/report.html"));
    let (in_markdown, in_xml) =
        (r"=&lt;script&gt;a\|b \{\{ x \}\} Ærø &amp; co", "=&lt;script&gt;a|b {{ x }} Ærø &amp; co");
    assert!(text.starts_with(&format!("# {in_markdown}\n")) && text.contains(&format!("| {in_markdown} |")));
    assert!(html.contains(&format!(">{in_xml}</h1>")) && html.contains(&format!(">{in_xml}</td>")));
    assert!(project.output("report/figures/xsa.residuals.svg").contains(&format!(">{in_xml}</text>")));
    assert!(!text.contains("<script") && html.matches("<script").count() == 1);
    assert!(project.output("forecast/scenarios.csv").contains("\n'=<script>"));
}

#[test]
fn pictures_are_embedded_and_nothing_is_fetched() {
    let project = with_template("![The survey's area](map.svg)\n\nF<sub>MSY</sub> <img src='x.png'>");
    project.write("own/map.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>");
    assert!(markdown(&project).contains("**Figure 1.** The survey's area"));
    let html = project.output("report/report.html");
    assert!(html.contains("<img src=\"data:image/svg+xml;base64,") && html.contains("F<sub>MSY</sub> &lt;img"));
    project.write("own/mine.md", "![Map](https://example.invalid/map.png)");
    project.refuses(&["own/mine.md", "makes no network request"]);
}

#[test]
fn figures_come_as_png_on_request() {
    let project = with_template("{{ figure(summary, 'standard_plots') }}");
    project.edit("pipeline.toml", REPORT, &format!("{REPORT}png = true\n"));
    assert!(markdown(&project).contains("(figures/report.standard_plots.png)"));
    let files = files_under(&project.path("output/pipeline/report/figures"));
    let [png, svg] = &files.values().collect::<Vec<_>>()[..] else { panic!("{:?}", files.keys()) };
    assert!(png.starts_with(b"\x89PNG") && png[16..20] == 1520u32.to_be_bytes() && svg.starts_with(b"<svg"));
}

#[test]
fn the_catch_plot_stacks_discards_on_landings() {
    let parts = "landing_numbers = 'data/catch_numbers.dat'\ndiscard_numbers = 'data/catch_numbers.dat'\n";
    let project = Project::new(&[STOCK, "catch_weights = 'data/catch_weights.dat'\n", parts, XSA, REPORT]);
    project.edit("pipeline.toml", "index = 'data/index.dat'", "tuning = 'data/tuning.dat'\nnatural_mortality = 0.2");
    project.run(&[]);
    let half = grouped(project.column("xsa/summary.csv", "catch")[0] / 2.0);
    let plots = project.output("report/figures/report.standard_plots.svg");
    assert!(plots.contains(&format!("Year: 1995\nLandings: {half}<")));
    assert!(plots.contains(&format!("Discards\nYear: 1995\nCatch (t): {half} (from {half} to ")));
}

#[test]
fn a_failed_fit_gives_no_advice_and_no_verdict() {
    let unshrunk = "f_shrinkage = false\npopulation_shrinkage = false\n";
    let project = Project::new(&[STOCK, XSA, unshrunk, FORECAST, REPORT, "template = 'advice'\n", POINTS]);
    // An index that never falls with age drives F to zero.
    let rows = "1 1 1 1 1 1 1 1 1\n".repeat(30);
    project.write("data/tuning.dat", format!("Flat\n101\nFlat\n1995 2024\n1 1 0 1\n1 8\n{rows}"));
    let text = markdown(&project);
    assert!(text.contains("cannot be trusted") && !text.contains("should be no more than"));
    assert!(!project.output("report/report.html").contains("class=\"card good\""));
}

#[test]
fn a_production_model_is_summarised_by_its_ratios() {
    let project = Project::example("tuna.toml");
    let parts =
        ["Maximum sustainable yield", "**F/Fmsy ", "80% interval", "**B/Bmsy ", "**Figure 1.**", "Kobe", "## Prod"];
    assert_in_order(&markdown(&project), &parts);
}

#[test]
fn the_data_section_shows_the_biology_and_plots_what_changes() {
    let project = Project::new(&[STOCK, REPORT]);
    assert_in_order(&markdown(&project), &["### Weights, maturity", "natural mortality in 2024", "| M (per year) |"]);
    let figure = project.output("report/figures/stock.biology.svg");
    assert!(figure.contains("Weight in the stock") && !figure.contains("Natural mortality"));
}

#[test]
fn years_with_one_selection_share_a_line() {
    let fit = "[steps.fit]\nkind = 'tasacs'\ninput = 'stock'\npopulation = 'separable'\noptimise = false\n\
        selection = [{ ages = [6, 7], status = 'previous_age' }]\n";
    let project = Project::new(&[STOCK, fit]);
    project.run(&[]);
    assert_eq!(project.column("fit/selection.csv", "first_year"), [1995.0; 8]);
}
