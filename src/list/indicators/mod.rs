//! Takes the indicators of compromise out of a feed by their shapes, whatever surrounds them.
//!
//! | File | Its job |
//! |---|---|
//! | `feed` | Reads feeds line by line, and adds their indicators to the patterns |
//! | `folder` | Lists the files in a directory of feeds |
//! | `refang` | Undoes defanging and escapes |
//! | `extract` | Finds the indicators in a line, with `url` and `network` for where those end |
//! | `popular` | Knows the hosts that reports mention in passing |
//! | `seen` | Merges repeats |
//! | `summary` | Counts what was taken and what was not |

pub mod extract;
mod feed;
mod folder;
mod network;
mod popular;
pub mod refang;
mod seen;
mod summary;
#[cfg(test)]
mod tests;
mod url;

pub use feed::FeedReader;
