//! Finds matches, and knows nothing of what becomes of them.
//!
//! | File | Its job |
//! |---|---|
//! | `entry` | One line, or under `--entry` a run of them |
//! | `line_finder` | Judges one line by the query, and gives its matches |
//! | `block_query` | Finds which of the whole lines or entries of a block meet the query |
//! | `block_finder`, `gather` | Find which lines one term matches, or its matches, in one pass |
//! | `merge`, `term_finder`, `literal_finder`, `bounds` | Find the matches within one line |
//! | `regex_filter` | Chooses among many regexes, for both |
//! | `converted_line` | A line without its accents, or in UTF-8, for the matchers |
//! | `subsequences` | `--lcs`, for one line |
//! | `stream_line`, `resume` | A line of any length, read in pieces round the work done ahead |

mod block_finder;
mod block_query;
mod bounds;
mod converted_line;
mod entry;
mod gather;
mod line_finder;
mod literal_finder;
mod merge;
mod regex_filter;
mod resume;
mod stream_line;
mod subsequences;
mod term_finder;

pub use block_finder::BlockFinder;
pub use block_query::BlockQuery;
pub use entry::{Entry, starts_entry};
pub use line_finder::{LineFinder, Terms};
pub use literal_finder::Goal;
pub use resume::{ContextJoin, ContextProgress, LinePosition, Resume, Stream};
pub use stream_line::StreamLine;
pub use subsequences::LineSubsequences;
