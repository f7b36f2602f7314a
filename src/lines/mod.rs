//! Line mode, which is grep's: selects lines, and tells a sink what is shown of them.
//!
//! | File | Its job |
//! |---|---|
//! | `searcher` | What one thread keeps from input to input, and the way in |
//! | `ahead` | Chooses the part of a block that can be searched ahead |
//! | `search` | The sequential pass through an input |
//! | `block_matches` | Gives all the matches in a block's whole lines, for `-o` |
//! | `whole_lines` | Goes through those lines or entries, once it is known which match |
//! | `selection` | grep's rules for a line or entry: `-v`, `-m`, binary data |
//! | `print/` | Gives the sink a line, its matches or its context |
//! | `find/` | Finds the matches in a block or in one line |
//! | `options` | What the command line settles |
//!
//! Each uses only those below it in the table. A line that is not whole within one block is
//! searched piece by piece, so the line of a whole genome takes the same path as one that merely
//! straddles two reads.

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

pub use find::LineFinder;
#[cfg(test)]
use find::Resume;
pub use options::{Binary, Context, Extras, MARGIN, Options, Show};
pub use searcher::LineSearcher;
