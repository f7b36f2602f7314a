//! Finds hits.

pub mod history;
pub mod record_hits;
pub mod resume;
pub mod whole_record;
