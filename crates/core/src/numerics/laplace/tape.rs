//! Writing a model down, in ordinary arithmetic.

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::function::Function;
use super::record::{Form, Record, Term};
use super::scalars::ONE;

/// ½·ln 2π.
pub const LN_ROOT_TWO_PI: f64 = 0.918_938_533_204_672_8;

/// Records a joint negative log density of states and observations.
#[derive(Debug)]
pub struct Tape {
    pub(super) record: RefCell<Record>,
    /// For residuals the parameters are held at these values, and the observations take their place.
    held: Option<RefCell<std::vec::IntoIter<f64>>>,
}

/// A function of states and parameters. Sums, and products with functions of the parameters alone, cost almost nothing.
#[derive(Clone, Copy, Debug)]
pub struct Expr<'t> {
    tape: &'t Tape,
    form: Form,
}

/// A derived quantity, whose value and variance can be asked for after the fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quantity(usize);

impl Quantity {
    /// Its place among the quantities, in the order in which they were reported.
    pub fn index(self) -> usize {
        self.0
    }
}

impl Default for Tape {
    fn default() -> Self {
        Self::new()
    }
}

impl Tape {
    pub fn new() -> Self {
        Self { record: RefCell::new(Record::new()), held: None }
    }

    /// A tape for one-step-ahead residuals, on which the parameters have the given values. Record it in the order of
    /// time: each state just before the term that defines it, and each observation as soon as its states exist.
    pub fn for_residuals(parameters: &[f64]) -> Self {
        Self { held: Some(RefCell::new(Vec::from(parameters).into_iter())), ..Self::new() }
    }

    /// Whether it was made by [`Tape::for_residuals`].
    pub fn is_for_residuals(&self) -> bool {
        self.held.is_some()
    }

    fn write(&self, form: impl FnOnce(&mut Record) -> Form) -> Expr<'_> {
        Expr { tape: self, form: form(&mut self.record.borrow_mut()) }
    }

    pub fn constant(&self, value: f64) -> Expr<'_> {
        self.write(|record| record.single(value, ONE, ONE))
    }

    /// The next parameter.
    pub fn parameter(&self, start: f64) -> Expr<'_> {
        match &self.held {
            Some(held) => self.constant(held.borrow_mut().next().unwrap_or(start)),
            None => self.write(|record| record.parameter(start)),
        }
    }

    /// The next state. The Hessian has the states in this order, so those that meet in a term should be close.
    pub fn state(&self, start: f64) -> Expr<'_> {
        self.write(|record| {
            let node = record.node(Function::Identity, Form::default());
            record.states.push((node, start));
            record.single(1.0, ONE, node)
        })
    }

    /// The next observation. Add its density, given all earlier ones, and then call [`Tape::observed`].
    pub fn observation(&self, value: f64) -> Expr<'_> {
        if !self.is_for_residuals() {
            return self.constant(value);
        }
        self.write(|record| {
            if record.marks.is_empty() {
                record.marks.push(record.extent());
            }
            record.parameter(value)
        })
    }

    /// Marks the end of an observation's terms.
    pub fn observed(&self) {
        let record = &mut *self.record.borrow_mut();
        record.marks.push(record.extent());
    }

    pub fn sum<'t>(&'t self, parts: impl IntoIterator<Item = Expr<'t>>) -> Expr<'t> {
        let parts: Vec<(f64, Form)> = parts.into_iter().map(|part| (1.0, part.form)).collect();
        self.write(|record| record.combine(&parts))
    }

    /// Adds a term to the negative log density.
    pub fn add(&self, term: Expr) {
        self.push(term, true);
    }

    /// Adds a term that moves the mode and enters the Hessian, but whose value is taken off again.
    pub fn add_uncounted(&self, term: Expr) {
        self.push(term, false);
    }

    fn push(&self, term: Expr, counted: bool) {
        let record = &mut *self.record.borrow_mut();
        for index in 0..record.edges(term.form).len() {
            record.terms.push(Term { edge: record.edges(term.form)[index], counted });
        }
        record.objective = record.extent();
    }

    /// Adds the negative log density of a normal `deviation` from its mean, with every constant.
    pub fn normal<'t>(&'t self, deviation: Expr<'t>, log_sd: Expr<'t>) {
        self.add(0.5 * (deviation * (-log_sd).exp()).square() + log_sd + LN_ROOT_TWO_PI);
    }

    /// Names a derived quantity. What is recorded after the last term costs nothing in the fit.
    pub fn report(&self, quantity: Expr) -> Quantity {
        let record = &mut *self.record.borrow_mut();
        let node = record.node(Function::Identity, quantity.form);
        record.quantities.push(node);
        Quantity(record.quantities.len() - 1)
    }
}

impl Expr<'_> {
    /// The same value as one operation, so that a long sum is not carried into everything that uses it.
    pub fn gathered(self) -> Self {
        self.tape.write(|record| record.apply(Function::Identity, self.form))
    }

    /// Its value, if it depends on no state and no parameter.
    pub fn known(self) -> Option<f64> {
        let record = self.tape.record.borrow();
        record.edges(self.form).iter().map(|edge| (edge.scalar == ONE && edge.node == ONE).then_some(edge.weight)).sum()
    }
}

macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident $function:ident,)*) => {
        impl Expr<'_> {$(
            $(#[$doc])*
            pub fn $name(self) -> Self {
                self.tape.write(|record| record.apply(Function::$function, self.form))
            }
        )*}
    };
}

functions! {
    square Square,
    exp Exp,
    /// eˣ − 1, with all its digits near 0.
    exp_m1 ExpM1,
    ln Ln,
    sqrt Sqrt,
    recip Recip,
    tanh Tanh,
    /// ln(1 + eˣ).
    softplus Softplus,
    /// min(x, 0).
    negative_part NegativePart,
    /// ln((1 − e⁻ˣ)/x), the logarithm of the mean of e^(−xt) over a unit of time.
    ln_mean_decay LnMeanDecay,
}

macro_rules! operator {
    ($operator:ident $method:ident, |$record:ident, $a:ident, $b:ident| $form:expr) => {
        impl<'t> $operator for Expr<'t> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.form, other.form);
                self.tape.write(|$record| $form)
            }
        }
        impl<'t> $operator<f64> for Expr<'t> {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                $operator::$method(self, self.tape.constant(other))
            }
        }
        impl<'t> $operator<Expr<'t>> for f64 {
            type Output = Expr<'t>;
            fn $method(self, other: Expr<'t>) -> Expr<'t> {
                $operator::$method(other.tape.constant(self), other)
            }
        }
    };
}

operator!(Add add, |record, a, b| record.combine(&[(1.0, a), (1.0, b)]));
operator!(Sub sub, |record, a, b| record.combine(&[(1.0, a), (-1.0, b)]));
operator!(Mul mul, |record, a, b| record.multiply(a, b));
operator!(Div div, |record, a, b| {
    let reciprocal = record.apply(Function::Recip, b);
    record.multiply(a, reciprocal)
});

impl Neg for Expr<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.tape.write(|record| record.combine(&[(-1.0, self.form)]))
    }
}
