//! Turns operands into blocks of text, in stages.
//!
//! 1. [`walk`] finds the files.
//! 2. [`decode`] decompresses, and converts encodings.
//! 3. [`archive`] makes an input of each member of an archive, which is decoded in turn.
//! 4. [`stream`] reads an input in blocks, and holds the text that is not yet printed.
//!
//! [`names`] has the globs of `--include` and `--exclude`, [`crlf`] turns CRLF into LF, and
//! `lookahead` is the buffered reader that the decoders and the archive readers share.

pub mod archive;
pub mod crlf;
pub mod decode;
mod lookahead;
pub mod names;
pub mod stream;
pub mod walk;

pub use stream::Input;
