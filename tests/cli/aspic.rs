//! Production models.
