//! What changed between two assessments, and proof that one still reproduces.
