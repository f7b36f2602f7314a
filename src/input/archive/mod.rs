//! Opens archives as streams, and gives each member in turn as an input.
//!
//! An archive is read once from start to end, whether it is a file or a pipe. Nothing is written to
//! disk, and the name of a member is only ever text to show and to match.
//!
//! | File | Its job |
//! |---|---|
//! | `unpack` | Goes down through layers of compression and archives, to each text |
//! | `reader` | What the reader of any format of archive does |
//! | `tar`, `sparse` | tar, and the holes in its members |
//! | `zip`, `zip_member` | zip, and the data of one member |
//!
//! To add a format, recognise it in `decode/form.rs`, implement `reader::Archive` for it, and open
//! it in `unpack`.

mod error;
mod reader;
mod sparse;
mod tar;
#[cfg(test)]
mod tests;
mod unpack;
mod zip;
mod zip_member;

pub use unpack::{Content, Options, Unread, unpack};
