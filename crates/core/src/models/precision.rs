//! A fit's own parameters, and how well they are known.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::stock::{Age, Year};
use crate::{Error, Result};

/// The estimate of one of a model's parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FittedParameter {
    /// Its name, which no other parameter of the fit has.
    pub name: String,
    /// Its estimate.
    pub value: f64,
    /// The standard error of that estimate, where the model gives one.
    pub standard_error: Option<f64>,
}

impl FittedParameter {
    /// An estimate without a standard error.
    pub fn new(name: impl Into<String>, value: f64) -> Self {
        Self { name: name.into(), value, standard_error: None }
    }
}

/// The random changes that a state-space model allows from one year to the next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProcessNoise {
    /// The standard deviation of ln N about its expected value, by age. The first is that of recruitment.
    pub survival_sd: Vec<f64>,
    /// The covariance of the yearly steps in ln F, ages by ages, row by row. It is 0 at an age that is not fished.
    pub f_covariance: Vec<f64>,
}

/// One row and column of a [`Covariance`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Variable {
    /// One of the fit's parameters, by name.
    Parameter(String),
    /// The logarithm of the numbers in a year and at an age.
    LogN(Year, Age),
    /// The logarithm of F in a year and at an age.
    LogF(Year, Age),
}

/// The covariance matrix of some of a fit's estimates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Covariance {
    variables: Vec<Variable>,
    matrix: Array2<f64>,
}

impl Covariance {
    /// Takes the matrix row by row. Refuses one of the wrong size, or with a value that is not finite.
    pub fn new(variables: Vec<Variable>, values: Vec<f64>) -> Result<Self> {
        let size = variables.len();
        let matrix = Array2::from_shape_vec((size, size), values)
            .ok()
            .filter(|matrix| matrix.iter().all(|value| value.is_finite()));
        let matrix =
            matrix.ok_or_else(|| Error::new(format!("expected a covariance of {size} by {size} finite values")))?;
        Ok(Self { variables, matrix })
    }

    /// What its rows and columns stand for, in order.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The covariance of two variables, if it has both.
    pub fn between(&self, one: &Variable, other: &Variable) -> Option<f64> {
        let position = |wanted| self.variables.iter().position(|variable| variable == wanted);
        Some(self.matrix[(position(one)?, position(other)?)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_covariance_is_read_by_its_variables_and_refuses_a_wrong_size() {
        let (n, f) = (Variable::LogN(2020, 3), Variable::LogF(2020, 3));
        let covariance = Covariance::new(vec![n.clone(), f.clone()], vec![0.04, -0.01, -0.01, 0.09]).unwrap();
        assert_eq!((covariance.between(&f, &f), covariance.between(&n, &f)), (Some(0.09), Some(-0.01)));
        assert_eq!(covariance.between(&n, &Variable::LogN(2020, 4)), None);
        assert!(Covariance::new(vec![n, f], vec![1.0; 3]).is_err());
    }
}
