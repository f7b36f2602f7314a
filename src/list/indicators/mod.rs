//! Extracts indicators of compromise (IOCs) from a feed by their syntax, whatever surrounds them.
//!
//! | File | Its job |
//! |---|---|
//! | `feed` | Reads feeds line by line, and adds their indicators to the patterns |
//! | `directory` | Lists the files in a directory of feeds |
//! | `refang` | Undoes defanging and escapes |
//! | `extract` | Finds the indicators in a line, with `url` and `network` for where those end |
//! | `popular` | Lists popular domains, which reports mention in passing |
//! | `seen` | Deduplicates indicators |
//! | `summary` | Counts what was taken and what was not |

mod directory;
pub mod extract;
mod feed;
mod network;
mod popular;
pub mod refang;
mod seen;
mod summary;
#[cfg(test)]
mod tests;
mod url;

pub use feed::FeedReader;
