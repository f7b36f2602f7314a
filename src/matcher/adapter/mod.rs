//! Matchers and scanners that wrap others.

pub mod lookback;
pub mod recode;
pub mod union;
