//! Shows.

mod highlight;
pub mod records;
pub mod rows;
pub mod sites;
