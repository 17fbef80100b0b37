//! The testing of harvest rules.
