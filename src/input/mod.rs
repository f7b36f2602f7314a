//! Takes operands to blocks of text, in three stages.
//!
//! 1. [`walk`] finds the files.
//! 2. [`decode`] unpacks compressed data and converts encodings. A new way of packing or
//!    encoding text goes there.
//! 3. [`stream`] reads an input in blocks, and holds the text that is not yet printed.

pub mod crlf;
pub mod decode;
pub mod stream;
pub mod walk;

pub use stream::Input;
