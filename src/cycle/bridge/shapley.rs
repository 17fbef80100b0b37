//! Splits a change among its causes.
//!
//! A mixture says which causes have acted, and has a value unless it cannot be fitted. Taking the causes in some
//! order credits each with the change that it makes. The mean over all orders is its Shapley value.

use serde::Serialize;

pub type Valuation<'a> = dyn Fn(&[bool]) -> Option<f64> + 'a;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "name", rename_all = "snake_case")]
pub enum Method {
    AllOrders,
    /// The orders that pass through no mixture that cannot be fitted.
    SomeOrders {
        used: u64,
        of: u64,
    },
    /// Each group in `together` could act only as one, and shares its change equally.
    OneOrder {
        order: Vec<usize>,
        together: Vec<Vec<usize>>,
    },
}

pub struct Split {
    pub parts: Vec<f64>,
    pub method: Method,
}

/// Every mixture of `count` causes. Cause `i` has acted in those whose position has bit `i` set.
pub fn mixtures(count: usize) -> Vec<Vec<bool>> {
    (0..1_usize << count).map(|bits| (0..count).map(|cause| bits >> cause & 1 == 1).collect()).collect()
}

/// The mean over all orders that can be followed, if there is one. Orders are counted, not listed: those in which a
/// cause acts on a mixture are the ways into that mixture times the ways on from the next.
pub fn over_orders(count: usize, value: &Valuation) -> Option<Split> {
    let values: Vec<Option<f64>> = mixtures(count).iter().map(|mixture| value(mixture)).collect();
    let all = values.len() - 1;
    let ways = |fitted: &dyn Fn(usize) -> bool| {
        let mut ways = vec![0_u64; values.len()];
        for bits in (0..=all).filter(|&bits| fitted(bits)) {
            let last_to_act = (0..count).filter(|cause| bits >> cause & 1 == 1);
            ways[bits] = u64::from(bits == 0) + last_to_act.map(|cause| ways[bits ^ 1 << cause]).sum::<u64>();
        }
        ways
    };
    let (ways_in, ways_on) = (ways(&|bits| values[bits].is_some()), ways(&|bits| values[all ^ bits].is_some()));
    let (used, of) = (Some(ways_in[all]).filter(|&used| used > 0)?, (1..=count as u64).product());
    let part = |cause: usize| {
        let credit = |before: usize| {
            let after = before | 1 << cause;
            Some((ways_in[before] * ways_on[all ^ after]) as f64 / used as f64 * (values[after]? - values[before]?))
        };
        (0..=all).filter(|bits| bits >> cause & 1 == 0).filter_map(credit).fold(0.0, |sum, credit| sum + credit)
    };
    let method = if used == of { Method::AllOrders } else { Method::SomeOrders { used, of } };
    Some(Split { parts: (0..count).map(part).collect(), method })
}

/// Takes the causes in turn, putting off any that cannot act yet. The first and last mixtures must have values.
pub fn in_one_order(count: usize, value: &Valuation) -> Split {
    let (mut acted, mut parts) = (vec![false; count], vec![0.0; count]);
    let (mut level, mut order, mut together) = (value(&acted).unwrap_or(f64::NAN), Vec::new(), Vec::new());
    loop {
        let waiting: Vec<usize> = (0..count).filter(|&cause| !acted[cause]).collect();
        let with = |group: &[usize]| (0..count).map(|cause| acted[cause] || group.contains(&cause)).collect::<Vec<_>>();
        let mut groups = waiting.chunks(1).chain((2..=waiting.len()).map(|length| &waiting[..length]));
        let Some((group, reached)) = groups.find_map(|group| Some((group, value(&with(group))?))) else {
            return Split { parts, method: Method::OneOrder { order, together } };
        };
        group.iter().for_each(|&cause| parts[cause] = (reached - level) / group.len() as f64);
        (acted, level) = (with(group), reached);
        order.extend(group);
        together.extend((group.len() > 1).then(|| group.to_vec()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 10 for the first cause, 1 for the second, 6 more for both, and nothing for the third.
    fn value(acted: &[bool]) -> Option<f64> {
        let [a, b] = [acted[0], acted[1]].map(f64::from);
        Some(100.0 + 10.0 * a + b + 6.0 * a * b)
    }

    fn assert_parts(split: &Split, expected: [f64; 3]) {
        assert!(split.parts.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{:?}", split.parts);
    }

    #[test]
    fn an_interaction_is_shared_equally_and_an_idle_cause_gets_nothing() {
        let split = over_orders(3, &value).unwrap();
        assert_parts(&split, [13.0, 4.0, 0.0]);
        assert_eq!(split.method, Method::AllOrders);
    }

    #[test]
    fn orders_through_a_mixture_that_cannot_be_fitted_are_left_out() {
        let first_needs_second = |acted: &[bool]| value(acted).filter(|_| acted[1] || !acted[0]);
        let split = over_orders(3, &first_needs_second).unwrap();
        assert_parts(&split, [16.0, 1.0, 0.0]);
        assert_eq!(split.method, Method::SomeOrders { used: 3, of: 6 });
        assert_parts(&in_one_order(3, &first_needs_second), [16.0, 1.0, 0.0]);
    }

    #[test]
    fn causes_that_act_only_together_share_their_change() {
        let inseparable = |acted: &[bool]| value(acted).filter(|_| acted[0] == acted[1]);
        assert!(over_orders(3, &inseparable).is_none());
        let split = in_one_order(3, &inseparable);
        assert_parts(&split, [8.5, 8.5, 0.0]);
        assert_eq!(split.method, Method::OneOrder { order: vec![2, 0, 1], together: vec![vec![0, 1]] });
    }
}
