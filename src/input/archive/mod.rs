//! Opens archives as streams, and gives each member in turn as an input.
//!
//! An archive is read once from start to end, whether it is a file or a pipe. Nothing is written to
//! disk, and a member's name is only shown and matched against globs, never used as a path.
//!
//! | File | Its job |
//! |---|---|
//! | `unpack` | Recurses through compression and nested archives, to each text |
//! | `reader` | The trait that each format's reader implements |
//! | `tar`, `sparse` | tar, and its sparse members |
//! | `zip`, `zip_member` | zip, and the data of one member |
//! | `error` | The errors and their messages |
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
