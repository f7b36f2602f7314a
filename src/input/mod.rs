//! Finds inputs, opens and decodes them, cuts them into blocks, and holds what is not yet printed.

pub mod decode;
pub mod stream;
pub mod walk;

pub use stream::Input;
