//! Cuts an input into blocks, and holds what is not yet printed.

pub mod block;
mod held;
mod input_stream;
mod pool;
mod source;

pub use block::{BLOCK, Block, Blocks, Cleaning};
pub use held::{Overflow, WINDOW};
pub use input_stream::{InputStream, Supply};
pub use pool::{Pool, Pooled};
#[cfg(any(test, fuzzing))]
pub use source::BlockReader;
pub use source::{Input, Seekable, Source};
