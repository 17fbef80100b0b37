//! The parts of a harvest rule, which a forecast applies once and a strategy in every year.

/// F rises in a straight line from `floor` at the SSB `foot` to `fbar` at `trigger`.
#[derive(Clone, Copy, Debug)]
pub struct Slope {
    pub floor: f64,
    pub foot: f64,
    pub fbar: f64,
    pub trigger: f64,
}

impl Slope {
    /// ICES's advice rule, in which F is in proportion to SSB below the trigger.
    pub fn from_zero(fbar: f64, trigger: f64) -> Self {
        Self { floor: 0.0, foot: 0.0, fbar, trigger }
    }

    pub fn at(self, ssb: f64) -> f64 {
        if ssb >= self.trigger {
            self.fbar
        } else if ssb > self.foot {
            self.floor + (self.fbar - self.floor) * (ssb - self.foot) / (self.trigger - self.foot)
        } else {
            self.floor
        }
    }
}

/// The largest changes of the catch, as shares of the last TAC.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub down: f64,
    pub up: f64,
    /// The SSB below which there is no limit.
    pub lapses_below: f64,
}

impl Limit {
    /// `catch`, held to the limit. There is none after a closure, or the fishery would never open again.
    pub fn hold(self, catch: f64, last_tac: f64, ssb: f64) -> f64 {
        let applies = last_tac > 0.0 && ssb >= self.lapses_below;
        if applies { catch.max(last_tac * (1.0 - self.down)).min(last_tac * (1.0 + self.up)) } else { catch }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn f_falls_to_zero_or_to_its_floor() {
        let at = |slope: Slope| [50.0, 200.0, 300.0, 900.0].map(|ssb| slope.at(ssb));
        let plain = Slope::from_zero(0.25, 400.0);
        assert_eq!(at(plain), [0.03125, 0.125, 0.1875, 0.25]);
        assert_eq!(at(Slope { floor: 0.0625, foot: 200.0, ..plain }), [0.0625, 0.0625, 0.15625, 0.25]);
    }

    #[test]
    fn the_limit_lapses_below_the_trigger_and_after_a_closure() {
        let limit = Limit { down: 0.2, up: 0.25, lapses_below: 400.0 };
        assert_eq!([10.0, 110.0, 500.0].map(|catch| limit.hold(catch, 100.0, 400.0)), [80.0, 110.0, 125.0]);
        assert_eq!([limit.hold(10.0, 100.0, 399.0), limit.hold(10.0, 0.0, 400.0)], [10.0; 2]);
    }
}
