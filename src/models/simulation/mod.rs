//! A stock with a known truth.
