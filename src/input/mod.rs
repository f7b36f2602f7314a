//! Finds inputs, opens and decodes them, cuts them into blocks, and holds what is not yet printed.

mod block;
mod decode;
mod decompress;
mod directory;
mod form;
mod hold;
pub mod names;
mod pool;
mod source;
mod tape;
pub mod walk;

pub use block::{BLOCK, Block, Blocks, Cleaning};
pub use decode::{Decoding, decode_all, read_up_to};
pub use form::Form;
pub use hold::{Overflow, WINDOW};
pub use pool::{Pool, Pooled};
#[cfg(any(test, fuzzing))]
pub use source::Stream;
pub use source::{Input, Seekable, Source};
pub use tape::{Supply, Tape};
