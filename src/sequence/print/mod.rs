//! Gives the sink the sites and records that are selected.
//!
//! | File | What it gives |
//! |---|---|
//! | `sites` | Each site in order, with its letters |
//! | `records` | Records, as they stand in the input |
//! | `highlight` | Where the hits are in the text of those |

mod highlight;
mod records;
mod sites;

pub use records::PrintQueue;
pub use sites::{Scan, Sites};
