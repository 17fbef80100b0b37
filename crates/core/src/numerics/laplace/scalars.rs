//! The part of a model that depends on its parameters alone.

use indexmap::IndexSet;

use super::function::Function;

/// The scalar, and also the node, whose value is 1.
pub(super) const ONE: u32 = 0;

/// One operation on earlier scalars.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Scalar {
    One,
    Parameter(usize),
    Product(u32, u32),
    /// A function of a weighted sum. The weights are held as bits, so that equal operations can be found.
    Of(Function, Vec<(u64, u32)>),
}

/// Operations in the order in which they can be computed, each only once.
#[derive(Clone, Debug)]
pub(super) struct Scalars(IndexSet<Scalar>);

impl Default for Scalars {
    fn default() -> Self {
        Self(IndexSet::from([Scalar::One]))
    }
}

impl Scalars {
    pub fn insert(&mut self, scalar: Scalar) -> u32 {
        self.0.insert_full(scalar).0 as u32
    }

    pub fn product(&mut self, a: u32, b: u32) -> u32 {
        match a.min(b) {
            ONE => a.max(b),
            first => self.insert(Scalar::Product(first, a.max(b))),
        }
    }

    /// The value of each, and the slope of its function if it has one.
    pub fn evaluate(&self, parameters: &[f64]) -> Vec<[f64; 2]> {
        let mut values: Vec<[f64; 2]> = Vec::with_capacity(self.0.len());
        for scalar in &self.0 {
            let value = |index: u32| values[index as usize][0];
            values.push(match scalar {
                Scalar::One => [1.0, 0.0],
                Scalar::Parameter(index) => [parameters[*index], 0.0],
                Scalar::Product(a, b) => [value(*a) * value(*b), 0.0],
                Scalar::Of(function, sum) => {
                    let [value, slope, ..] =
                        function.at(sum.iter().map(|&(w, of)| f64::from_bits(w) * value(of)).sum());
                    [value, slope]
                }
            });
        }
        values
    }

    /// The derivative of each by one parameter.
    pub fn tangents(&self, values: &[[f64; 2]], parameter: usize) -> Vec<f64> {
        let mut tangents: Vec<f64> = Vec::with_capacity(self.0.len());
        for (scalar, [_, slope]) in self.0.iter().zip(values) {
            let tangent = |index: u32| tangents[index as usize];
            tangents.push(match scalar {
                Scalar::One => 0.0,
                Scalar::Parameter(index) => f64::from(*index == parameter),
                &Scalar::Product(a, b) => tangent(a) * values[b as usize][0] + values[a as usize][0] * tangent(b),
                Scalar::Of(_, sum) => slope * sum.iter().map(|&(w, of)| f64::from_bits(w) * tangent(of)).sum::<f64>(),
            });
        }
        tangents
    }

    /// The gradient in the `count` parameters of a function whose derivatives by the scalars are `adjoints`.
    pub fn gradient(&self, values: &[[f64; 2]], mut adjoints: Vec<f64>, count: usize) -> Vec<f64> {
        let mut gradient = vec![0.0; count];
        for (index, scalar) in self.0.iter().enumerate().rev() {
            let adjoint = adjoints[index];
            match scalar {
                Scalar::One => {}
                Scalar::Parameter(parameter) => gradient[*parameter] = adjoint,
                &Scalar::Product(a, b) => {
                    adjoints[a as usize] += adjoint * values[b as usize][0];
                    adjoints[b as usize] += adjoint * values[a as usize][0];
                }
                Scalar::Of(_, sum) => {
                    for &(weight, of) in sum {
                        adjoints[of as usize] += adjoint * values[index][1] * f64::from_bits(weight);
                    }
                }
            }
        }
        gradient
    }
}
