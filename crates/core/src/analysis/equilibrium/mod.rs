//! Stochastic reference points.
