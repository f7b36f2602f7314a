//! Line mode, which is grep's: selects lines, and decides what is shown of them.
//!
//! | File | Its job |
//! |---|---|
//! | `searcher` | What one thread keeps from input to input, and the way in |
//! | `ahead` | Searches the inside of one block, and makes a span of it |
//! | `search` | Goes through an input in order |
//! | `block_matches` | Prints all the matches in a block's whole lines, for `-o` |
//! | `whole_lines` | Goes through those lines or entries, once it is known which match |
//! | `selection` | grep's rules for a line or entry: `-v`, `-m`, binary data |
//! | `context` | `-A`, `-B` and `-C` |
//! | `print_line`, `print_matches`, `presenter` | Tell the printer what to show |
//! | `entry` | One line, or under `--entry` a run of them |
//! | `line_finder` | Judges one line by the query, and gives its matches |
//! | `block_query` | Finds which of the whole lines or entries of a block meet the query |
//! | `block_finder`, `gather` | Find which lines one term matches, or its matches, in one pass |
//! | `merge`, `term_finder`, `literal_finder`, `bounds` | Find the matches within one line |
//! | `converted_line` | A line without its accents, or in UTF-8, for the matchers |
//! | `subsequences` | `--lcs`, for one line |
//! | `stream_line` | A line of any length, read in pieces |
//!
//! Each file uses only those below it in the table. A line that is not whole within one block
//! is searched piece by piece, so the line of a whole genome takes the same path as one that
//! merely straddles two reads.

mod ahead;
mod block_matches;
mod find;
mod options;
mod print;
mod search;
mod searcher;
mod selection;
#[cfg(test)]
mod tests;
mod whole_lines;

pub use find::line_finder::LineFinder;
pub use find::resume::SpanState;
pub use options::{Binary, Context, Extras, MARGIN, Options, Show};
pub use searcher::Searcher;
