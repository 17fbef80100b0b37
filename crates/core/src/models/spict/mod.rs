//! The stochastic production model, SPiCT.
