//! The tables and figures that show whether the data hang together.

use crate::numerics::statistics::mean;
use crate::report::plot::{Axis, AxisKind, Colour, Figure, Geometry, Mark, Panel};
use crate::report::{Format, Rows, Table};
use crate::steps::draft::Draft;
use crate::stock::{Age, AgeTable, Fleet, Span, Stock, Year};

/// More lines than this cannot be told apart.
const CURVES_IN_A_PANEL: usize = 18;

pub fn add_screening(draft: &mut Draft, stock: &Stock) {
    draft.warnings.extend(stock.screening());
    if !stock.catch_weights.is_blank() {
        draft.table("sum_of_products", sum_of_products(stock));
        draft.figure("sum_of_products", catch_history(stock));
    }
    draft.figure("catch_bubbles", catch_bubbles(stock));
    draft.figure("catch_curves", catch_curves(stock));
    draft.figure("fleet_bubbles", fleet_bubbles(stock));
    draft.figure("biomass_indices", biomass_indices(stock));
    add_consistency(draft, stock);
    add_tuning_tables(draft, stock);
}

/// The tables `tuning_1`, `tuning_2` and so on, for the fleets and then the biomass indices.
fn add_tuning_tables(draft: &mut Draft, stock: &Stock) {
    let by_age =
        |fleet: &Fleet| {
            let years = Table::of(format!("{}: catch per unit of effort at age.", fleet.name), fleet.catch.years())
                .column("year", "Year", |&year| year);
            let add = |table: Rows<Year>, age| {
                let label = if fleet.group_age() == Some(age) { fleet.age_label(age) } else { stock.age_label(age) };
                table.column(&label, &label, |&year| fleet.any_cpue(year, age)).shown_as(Format::Significant)
            };
            Table::from(fleet.catch.ages().iter().fold(years, add))
        };
    let in_weight = stock.biomass_indices.iter().map(|index| {
        let years = Table::of(format!("{}: the biomass index.", index.name), index.values.iter()).column(
            "year",
            "Year",
            |row| row.0,
        );
        Table::from(years.column("index", "Index", |row| row.1).shown_as(Format::Significant))
    });
    for (number, table) in (1..).zip(stock.fleets.iter().map(by_age).chain(in_weight)) {
        draft.exhibit(&format!("tuning_{number}"), table);
    }
}

/// The landings and the discards at age, each in weight.
fn parts_in_weight(stock: &Stock, year: Year) -> Option<(f64, f64)> {
    let parts = stock.catch_parts.as_ref()?;
    let weighed = |numbers: &AgeTable, weights| numbers.weighed(weights, year);
    Some((
        weighed(&parts.landing_numbers, &parts.landing_weights),
        weighed(&parts.discard_numbers, &parts.discard_weights),
    ))
}

fn reported_share(stock: &Stock, year: Year) -> f64 {
    stock.landings[year] / stock.sum_of_products(year)
}

fn sum_of_products(stock: &Stock) -> Table {
    let reported = if is_reported(stock) { ", and the reported catch" } else { "" };
    let rows = Table::of(format!("The sum of products (SOP) of numbers and weights at age{reported}."), stock.years())
        .column("year", "Year", |&year| year)
        .column("reported", "Reported (t)", |&year| stock.landings[year])
        .csv_only_if(!is_reported(stock))
        .column("sum_of_products", "SOP (t)", |&year| stock.sum_of_products(year))
        .column("ratio", "Reported / SOP", |&year| reported_share(stock, year))
        .csv_only_if(!is_reported(stock))
        .shown_as(Format::Percent(0));
    if stock.catch_parts.is_none() {
        return rows.into();
    }
    rows.column("landings", "SOP of landings (t)", |&year| parts_in_weight(stock, year).map(|parts| parts.0))
        .column("discards", "SOP of discards (t)", |&year| parts_in_weight(stock, year).map(|parts| parts.1))
        .into()
}

fn is_reported(stock: &Stock) -> bool {
    stock.years().iter().any(|year| stock.landings.get(year).is_some())
}

fn catch_history(stock: &Stock) -> Figure {
    let by_year =
        |value: &dyn Fn(Year) -> f64| stock.years().iter().map(|year| (year, value(year))).collect::<Vec<_>>();

    let discards = by_year(&|year| parts_in_weight(stock, year).map_or(f64::NAN, |parts| parts.1));
    let catch = Panel::new("Catch", Axis::years(), Axis::from_zero("Catch (t)"))
        .with(Mark::line(by_year(&|year| stock.sum_of_products(year))).label("Sum of products"))
        .with_all(
            stock
                .catch_parts
                .is_some()
                .then(|| Mark::line(discards).colour(Colour::Series(1)).label("Of which discards")),
        )
        .with_all(
            is_reported(stock).then(|| Mark::points(stock.landings.iter()).colour(Colour::Black).label("Reported")),
        );
    let ratio = is_reported(stock).then(|| {
        Panel::new("Reported over the sum of products", Axis::years(), Axis::free("Per cent"))
            .with(Mark::level(100.0))
            .with(Mark::points(by_year(&|year| 100.0 * reported_share(stock, year))).colour(Colour::Black))
    });
    Figure::new(
        "The catch in weight, as the sum of products of numbers and weights at age.",
        [catch].into_iter().chain(ratio),
    )
}

/// Each age is on a scale of its own, since the old ones would be too small to see.
fn catch_bubbles(stock: &Stock) -> Figure {
    let caught = |year, age| stock.catch_numbers.get(year, age).filter(|&catch| catch > 0.0);
    let panel = relative_bubbles("Catch", stock.years(), stock.ages(), &caught);
    Figure::new("Catch in numbers over its mean at that age. A bubble's area shows the value.", panel)
}

fn relative_bubbles(title: &str, years: Span, ages: Span, value: &dyn Fn(Year, Age) -> Option<f64>) -> Option<Panel> {
    let at_age = |age| {
        let values = years.iter().filter_map(move |year| Some((year, value(year, age)?)));
        let usual = mean(values.clone().map(|(_, value)| value));
        values.map(move |(year, value)| (year, age, value / usual))
    };
    let bubbles: Vec<_> = ages.iter().flat_map(at_age).collect();
    (!bubbles.is_empty()).then(|| Panel::new(title, Axis::years(), Axis::ages()).with(Mark::bubbles(bubbles)))
}

/// The year class, at the peak of its curve.
fn cohort_label(cohort: Year, curve: &Mark) -> Option<Mark> {
    let Geometry::Line(points) = &curve.shape else { return None };
    let peak = points.iter().filter(|point| point[1].is_finite()).max_by(|a, b| a[1].total_cmp(&b[1]))?;
    (cohort.rem_euclid(5) == 0).then(|| Mark::new(Geometry::Note(*peak, cohort.to_string())))
}

fn catch_curves(stock: &Stock) -> Figure {
    let (years, ages) = (stock.years(), stock.true_ages());
    let curve = |cohort: Year| {
        let catch = |age| stock.catch_numbers.get(cohort + age, age).filter(|&catch| catch > 0.0);
        let points = ages.iter().filter(|&age| years.contains(cohort + age));
        let points: Vec<_> = points.map(|age| (cohort + age, catch(age).unwrap_or(f64::NAN))).collect();
        let has_line = points.windows(2).any(|pair| (pair[0].1 + pair[1].1).is_finite());
        has_line.then(|| Mark::line(points).colour(Colour::Series(cohort.rem_euclid(5) as usize)))
    };
    let cohorts = Span::new(years.first - ages.last, years.last - ages.first).iter();
    let curves: Vec<(Year, Mark)> = cohorts.filter_map(|cohort| Some((cohort, curve(cohort)?))).collect();
    let panel = |curves: &[(Year, Mark)]| {
        let title = format!("Year classes {}", Span::new(curves[0].0, curves[curves.len() - 1].0));
        Panel::new(title, Axis::years(), Axis::new("Catch (thousands)", AxisKind::Log))
            .with_all(curves.iter().map(|(_, curve)| curve.clone()))
            .with_all(curves.iter().filter_map(|(cohort, curve)| cohort_label(*cohort, curve)))
    };
    // Panels stand in pairs.
    let pairs = curves.len().div_ceil(2 * CURVES_IN_A_PANEL).max(1);
    let panels = curves.chunks(curves.len().div_ceil(2 * pairs).max(CURVES_IN_A_PANEL / 2)).map(panel);
    Figure::new(
        "Catch curves: each line follows one year class through its true ages. Every fifth is blue, and named.",
        panels,
    )
}

fn fleet_bubbles(stock: &Stock) -> Figure {
    let panel = |fleet: &Fleet| {
        relative_bubbles(&fleet.name, fleet.catch.years(), fleet.catch.ages(), &|year, age| fleet.any_cpue(year, age))
    };
    Figure::new(
        "Catch per unit of effort over its mean at that age. A bubble's area shows the value.",
        stock.fleets.iter().filter_map(panel),
    )
}

fn biomass_indices(stock: &Stock) -> Figure {
    let panels = stock.biomass_indices.iter().map(|index| {
        Panel::new(&index.name, Axis::years(), Axis::from_zero("Index"))
            .with(Mark::line(index.values.iter()))
            .with(Mark::points(index.values.iter()))
    });
    Figure::new("The biomass indices, each in its own unit.", panels)
}

fn add_consistency(draft: &mut Draft, stock: &Stock) {
    let by_fleet: Vec<_> = stock.fleets.iter().map(|fleet| (&fleet.name, fleet.consistency())).collect();
    let caption = "The correlation of ln CPUE at each age with that of the same year classes a year later.";
    let known = by_fleet.iter().filter(|(_, ages)| ages.iter().any(|age| age.correlation.is_finite()));
    let panels = known.map(|(name, ages)| {
        Panel::new(*name, Axis::new("The younger age", AxisKind::Whole), Axis::from_zero("Correlation"))
            .with(Mark::level(1.0))
            .with(Mark::bars(ages.iter().map(|age| (age.age, age.correlation))))
    });
    draft.figure("consistency", Figure::new(caption, panels));
    let rows: Vec<_> = by_fleet.iter().flat_map(|(name, ages)| ages.iter().map(move |age| (*name, age))).collect();
    if !rows.is_empty() {
        let table = Table::of(caption, rows)
            .column("fleet", "Fleet", |row| row.0)
            .column("age", "Age", |row| row.1.age)
            .column("next_age", "Next age", |row| row.1.age + 1)
            .column("year_classes", "Year classes", |row| row.1.year_classes)
            .column("correlation", "Correlation", |row| row.1.correlation)
            .shown_as(Format::Decimals(2))
            .column("slope", "Slope", |row| row.1.slope)
            .shown_as(Format::Decimals(2));
        draft.table("consistency", table);
    }
}
