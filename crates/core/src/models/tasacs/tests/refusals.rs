use super::*;

#[test]
fn a_wrong_setting_is_refused_with_its_key() {
    let stock = noisy();
    for (keys, expected) in [
        ("survivors = [{ years = [2020, 2021], status = 'derived' }]", "survivors.0.years: 2020 to 2021 is outside"),
        ("survivors = [{ ages = [0, 2], status = 'derived' }]", "survivors.0.ages: 0 to 2 is outside"),
        (
            "survivors = [{ years = [2005, 2005], ages = [2, 2], status = 'derived' }]",
            "survivors.0.years: the rule covers no",
        ),
        (
            "survivors = [{ status = 'fixed' }]",
            "survivors.0.status: survivors at age 7 in 2001 is fixed, but has no value",
        ),
        ("survivors = [{ status = 'fixed', value = 0 }]", "survivors.0.value: expected more than 0"),
        (
            "survivors = [{ status = 'fixed', value = [1, 2] }]",
            "survivors.0.value: expected a value for each of the ages 1 to 7",
        ),
        ("survivors = [{ status = 'derived', value = 1 }]", "survivors.0.value: a parameter with the status `derived`"),
        (
            "survivors = [{ years = [2005, 2005], status = 'previous_year' }]",
            "survivors.0.status: survivors at age 7 in 2005 are tied",
        ),
        ("natural_mortality = [{ status = 'derived' }]", "natural_mortality.0.status: only survivors and recruits"),
        (
            "natural_mortality = [{ ages = [1, 3], status = 'previous_age' }]",
            "natural_mortality.0.status: M at age 1 in 2001 has no",
        ),
        (
            "last_year = 2021; f_level = [{ years = [2020, 2021], status = 'estimated' }]",
            "f_level.0.years: 2020 to 2021 is outside",
        ),
        ("last_year = 2021; recruits = [{ ages = [1, 1], status = 'derived' }]", "recruits.0.ages:"),
        ("last_year = 2019", "last_year: 2019 is outside"),
        ("q_plateau_age = 8", "q_plateau_age: 8 is outside"),
        ("year_classes = [1900, 1901]", "year_classes: 1900 to 1901 is outside"),
        ("oldest_age_f = {}; oldest_age_rule = 'constant_selection'", "oldest_age_rule: `oldest_age_f` already"),
        ("population = 'separable'; selection_shifts = [2001]", "selection_shifts: a shift in 2001"),
        ("population = 'isvpa_catch'; selection_shifts = [2020]", "selection_shifts: the ISVPA needs two years"),
        ("population = 'separable'; catch.ages = [1, 9]", "catch.ages: 1 to 9 is outside"),
        ("fleets = ['servey']", "did you mean `survey`"),
        ("fleet.other.weight = 1", "fleet.other: the stock has no fleet or index"),
        ("fleet.survey.shifts = [2030]", "fleet.survey.shifts: a shift in 2030"),
        ("fleet.survey.weights = [{ years = [1999, 2002], weight = 0 }]", "fleet.survey.weights.0.years: 1999 to 2002"),
        ("fleet.survey.power = [{ ages = [8, 8], status = 'estimated' }]", "fleet.survey.power.0.ages: 8 is outside"),
        ("fleet.survey.weight = 0", "nothing to fit"),
    ] {
        let message = model(keys).check(&stock).expect_err(keys).to_string();
        assert!(message.contains(expected), "{keys}: {message}");
    }
}
