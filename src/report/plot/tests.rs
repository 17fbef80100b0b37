//! Figures, measured with a real font.

use resvg::usvg::{Group, Node, Rect};

use super::png::parse;
use super::*;

fn texts(group: &Group, found: &mut Vec<(String, Rect)>) {
    for node in group.children() {
        match node {
            Node::Group(group) => texts(group, found),
            Node::Text(text) => found.push((text.chunks()[0].text().to_owned(), text.abs_bounding_box())),
            _ => {}
        }
    }
}

/// Returns the figure's words.
fn assert_tidy(figure: &Figure) -> Vec<String> {
    let mut words = Vec::new();
    for page in figure.draw().to_svg_pages() {
        assert!(!page.contains("NaN") && !page.contains("inf"));
        let (tree, mut found) = (parse(&page).unwrap(), Vec::new());
        texts(tree.root(), &mut found);
        for (position, (text, area)) in found.iter().enumerate() {
            let inside = area.right() <= tree.size().width() && area.bottom() <= tree.size().height();
            assert!(inside && area.left() >= 0.0 && area.top() >= 0.0, "`{text}` is clipped");
            for (other, other_area) in &found[..position] {
                let shared = area.intersect(other_area).map_or(0.0, |both| both.width().min(both.height()));
                assert!(shared < 2.5, "`{text}` overlaps `{other}`");
            }
        }
        words.extend(found.into_iter().map(|text| text.0));
    }
    words
}

fn fleet(number: usize) -> String {
    format!("Fleet {number}, with a name that the working group made far too long")
}

#[test]
fn no_text_is_clipped_or_overlaps_from_5_years_to_100() {
    for (years, size) in [(1, 0.0), (5, 1e-9), (30, 0.7), (100, 3e8), (12, 1e40)] {
        let line = |series: usize| {
            let values = (2025 - years..2025).map(move |year| (year, size * f64::from(year % 7 + series as i32)));
            Mark::line(values).colour(Colour::Series(series)).label(fleet(series))
        };
        let panel = |y| Panel::new(fleet(0), Axis::years(), y).with_all((0..3).map(line));
        assert_tidy(&Figure::new("", [Axis::from_zero("SSB (t)"), Axis::new(fleet(1), AxisKind::Log)].map(panel)));
    }
}

#[test]
fn eighteen_fleets_of_bubbles_take_several_pages_each_with_a_size_key() {
    let panel = |number: usize| {
        let years = 2020 - 3 * number as i32..2025;
        let cells = years.map(|year| (year, 1 + year % 9, f64::from(year % 5 - 2) / 1.5));
        Panel::new(fleet(number), Axis::years(), Axis::ages()).with(Mark::bubbles(cells))
    };
    let figure = Figure::new("", (0..18).map(panel));
    let pages = figure.draw().to_svg_pages().len();
    assert!(pages > 2);
    assert_eq!(assert_tidy(&figure).iter().filter(|words| *words == "-0.2").count(), pages);
}

#[test]
fn many_names_and_notes_stay_apart() {
    let names = || Axis::new("Fleet", AxisKind::Categories((0..18).map(fleet).collect()));
    let notes = (0..18).map(|row| Mark::new(Geometry::Note([1e6, f64::from(row) / 9.0], "+1,000,000".to_owned())));
    let across = Panel::new("", names(), Axis::from_zero("")).with(Mark::bars((0..18).map(|at| (at, 1.0))));
    assert_tidy(&Figure::new("", [across, Panel::new("", Axis::from_zero("Change"), names()).with_all(notes)]));
}

#[test]
fn a_figure_without_values_is_still_drawn() {
    let marks = [Mark::line([(2000, f64::NAN)]).label("Nothing"), Mark::level(f64::INFINITY), Mark::bars([(1, 0.0)])];
    let panel = Panel::new("Empty", Axis::years(), Axis::free("Index")).with_all(marks);
    assert!(!assert_tidy(&Figure::new("", [panel])).contains(&"Nothing".to_owned()));
}

#[test]
fn hovering_over_a_year_gives_every_series_and_names_stay_text() {
    let marks = [Mark::band([(2020, 900.0, 1500.0)]), Mark::line([(2020, 1234.5)]).label("<script> Ærø & co")];
    let figure = Figure::new("", [Panel::new("", Axis::years(), Axis::from_zero("SSB (t)")).with_all(marks)]);
    let title = "<title>Year: 2020\nInterval: 900 to 1,500\n&lt;script&gt; Ærø &amp; co: 1,234</title>";
    assert!(figure.draw().to_html().contains(title));
    assert!(assert_tidy(&figure).contains(&"<script> Ærø & co".to_owned()));
}

fn steps(colour: usize, label: &str, length: f64) -> Mark {
    Mark::new(Geometry::Boxes(vec![[0.0, length, 0.0, 1.0]])).colour(Colour::Series(colour)).label(label)
}

fn panel_of(marks: impl IntoIterator<Item = Mark>) -> Panel {
    Panel::new("", Axis::from_zero("x"), Axis::from_zero("y")).with_all(marks)
}

#[test]
fn a_legend_is_split_only_where_an_entry_could_be_mistaken() {
    let shared = |last_colour| {
        let first = panel_of([steps(0, "Estimate", 1.0), steps(1, "Increase", 1.0)]);
        let second = panel_of([steps(0, "Estimate", 1.0), steps(last_colour, "Decrease", 1.0)]);
        Figure::new("", [first, second]).draw().legend.into_iter().map(|entry| entry.label).collect::<Vec<_>>()
    };
    assert_eq!(shared(2), ["Estimate", "Increase", "Decrease"]);
    assert_eq!(shared(1), ["Estimate"]);
}

#[test]
fn a_tiny_box_can_be_seen() {
    let svg = Figure::new("", [panel_of([steps(0, "Large", 1.0), steps(1, "Tiny", 1e-6)])]).draw().to_html();
    let path = svg.split_once(r##"" fill="#d55e00""##).unwrap().0.rsplit_once('M').unwrap().1;
    let numbers: Vec<f64> = path.split([' ', 'H', 'V', 'z']).filter_map(|number| number.parse().ok()).collect();
    assert!(numbers[2] - numbers[0] > 1.0, "{path}");
}

#[test]
fn a_mark_on_top_is_drawn_last_and_keeps_its_place_in_the_legend() {
    let marks = [Mark { on_top: true, ..steps(0, "Base", 1.0) }, steps(1, "Other", 1.0)];
    let drawing = Figure::new("", [panel_of(marks)]).draw();
    let svg = &drawing.rows[0][0].svg;
    assert!(svg.find("#d55e00").unwrap() < svg.find("#0072b2").unwrap());
    assert_eq!(drawing.legend[0].label, "Base");
}

#[test]
fn two_reference_lines_never_look_the_same() {
    let line = |shape, label| Mark::new(shape).colour(Colour::Good).dashed().label(label);
    let panel = panel_of([line(Geometry::Upright(0.3), "FMSY"), line(Geometry::Level(9.0), "MSY Btrigger")]);
    let legend = Figure::new("", [panel]).draw().legend;
    assert!(legend.len() == 2 && legend[0].swatch != legend[1].swatch);
}

#[test]
fn the_plus_group_has_its_sign() {
    let panel = Panel::new("", Axis::years(), Axis::ages()).with(Mark::bubbles([(2000, 7, 1.0), (2001, 9, 2.0)]));
    let mut figure = Figure::new("", [panel]);
    figure.mark_plus_group(9);
    assert!(assert_tidy(&figure).contains(&"9+".to_owned()) && figure.to_svg().contains("Age 9+: 2"));
}
