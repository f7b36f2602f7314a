//! What is found in a record, and what must be kept to report it.
//!
//! | File | Its job |
//! |---|---|
//! | `whole_record` | Judges a record as a whole: `--ids`, `--in-headers` and `--lcs` |
//! | `record` | The current record, and the patterns that hit it |
//! | `site_hit` | A site, before its letters are looked up |
//! | `history` | Keeps the letters and offsets that a hit may still need |
//! | `resume` | What work done ahead hands over |

mod history;
mod record;
mod resume;
mod site_hit;
mod whole_record;

pub use history::History;
pub use record::{Mark, Record};
pub use resume::{Resume, Stream};
pub use site_hit::{SiteHit, twin_of};
pub use whole_record::RecordJudge;
