//! What is found in a record, and what must be kept to report it.
//!
//! | File | Its job |
//! |---|---|
//! | `whole_record` | Judges a record as a whole: `--ids`, `--in-headers` and `--lcs` |
//! | `record` | The current record, and the patterns that hit it |
//! | `site_hit` | A site, before its letters are looked up |
//! | `history` | Keeps the letters and offsets that a hit may still need |
//! | `resume` | What work done ahead hands over |

pub mod history;
pub mod record;
pub mod resume;
pub mod site_hit;
pub mod whole_record;
