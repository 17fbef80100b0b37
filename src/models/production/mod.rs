//! Surplus production models.
