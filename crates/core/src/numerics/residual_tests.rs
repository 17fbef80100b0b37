//! Tests of whether residuals look like independent standard normal values.
