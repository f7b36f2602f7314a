//! Reads an input in blocks, and holds the text that is not yet printed.
//!
//! An [`Input`] is an open file or pipe. Its [`Source`] gives [`Block`]s, and a search reads
//! those through an [`InputStream`].

pub mod block;
mod error;
mod file;
mod held;
mod input_stream;
mod reader;
mod source;

pub use block::{BLOCK, Block, BlockMaker, BlockOptions, BlockStart};
pub use file::SeekableFile;
pub use held::Overflow;
pub use input_stream::{InputStream, Supply};
#[cfg(any(test, fuzzing))]
pub use reader::BlockReader;
pub use source::{Input, Source};
