//! Uncertainty, reference points and catch advice.
