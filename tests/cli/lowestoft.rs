//! The methods and tables of the Lowestoft suite.
