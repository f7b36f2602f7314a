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

pub mod block_finder;
pub mod block_query;
mod bounds;
mod converted_line;
pub mod entry;
mod gather;
pub mod line_finder;
pub mod literal_finder;
mod merge;
mod regex_filter;
pub mod resume;
pub mod stream_line;
pub mod subsequences;
mod term_finder;
