//! Shows lines.

pub mod context;
pub mod line;
pub mod matches;
pub mod presenter;
