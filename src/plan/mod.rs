//! Chooses the matchers and prefilters for the patterns, and explains the choice.

mod classify;
mod literals;
mod method;
mod required;
pub mod sequences;
pub mod text;

pub use method::Method;
