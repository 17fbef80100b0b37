//! SAM's `model.cfg`.
