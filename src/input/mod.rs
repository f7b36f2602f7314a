//! Takes operands to blocks of text, in stages.
//!
//! 1. [`walk`] finds the files.
//! 2. [`decode`] unpacks compressed data and converts encodings. A new way of packing or
//!    encoding text goes there.
//! 3. [`archive`] makes an input of each member of an archive, which is decoded in turn.
//! 4. [`stream`] reads an input in blocks, and holds the text that is not yet printed.

pub mod archive;
pub mod crlf;
pub mod decode;
mod lookahead;
pub mod names;
pub mod stream;
pub mod walk;

pub use stream::Input;
