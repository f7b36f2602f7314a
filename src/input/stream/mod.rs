//! Reads an input in blocks, and holds the text that is not yet printed.
//!
//! An [`Input`] is an open file or pipe. Its [`Source`] gives [`Block`]s, and a search reads
//! those through an [`InputStream`].
//!
//! | File | Its job |
//! |---|---|
//! | `source` | Chooses how to read: as a file, as a pipe, or through a decoder |
//! | `file`, `reader` | Make blocks: of a file in any order, and of anything else sequentially |
//! | `packed` | Makes blocks of compressed, encoded or archived input, perhaps on a second thread |
//! | `bgzip` | Makes blocks of a bgzip file in any order |
//! | `block` | One read's worth of text |
//! | `input_stream` | The current block, and the way back to earlier text |
//! | `held` | That earlier text: in memory, in its file, or in a temporary one |
//! | `spool` | Holds other bytes in the same way |
//! | `error` | The errors and their messages |

mod bgzip;
pub mod block;
mod error;
mod file;
mod held;
mod input_stream;
mod packed;
mod reader;
mod source;
mod spool;

pub use bgzip::BgzipFile;
pub use block::{BLOCK, Block, BlockMaker, BlockOptions, BlockStart};
pub use file::SeekableFile;
pub use held::Overflow;
pub use input_stream::{InputStream, Supply};
pub use packed::{Blocks, PackedInput};
#[cfg(any(test, fuzzing))]
pub use reader::{BlockReader, Pace};
pub use source::{Input, Source};
pub use spool::Spool;
