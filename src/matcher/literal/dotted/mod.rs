//! Many strings in which a dot stands for any character. This is how `-f` without `-F` reads a list
//! of host names or IP addresses.
//!
//! As one regex, such a list would overwhelm a DFA. Here two prefilters find candidates, and
//! [`matcher`] compares each with its needle:
//!
//! - A needle with a long piece between its dots, such as a host name, is found through that piece
//!   ([`pieces`]).
//! - The others, such as IP addresses, are grouped by where their first dots fall, and looked up by
//!   the bytes between ([`prefixes`]).

mod matcher;
mod pieces;
mod prefixes;

pub use matcher::Dotted;

/// How a dot is written in a needle. It is free for this use because no pattern holds a newline.
pub const ANY: u8 = b'\n';
