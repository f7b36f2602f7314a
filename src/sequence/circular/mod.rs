//! Circles.

pub mod literal;
pub mod regex;
