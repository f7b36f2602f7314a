//! Perl patterns. PCRE2 has the last word on them, so these files only prepare for it.
//!
//! | File | Its job |
//! |---|---|
//! | `source` | Writes the text that PCRE2 compiles |
//! | `single_bytes` | Spells out the classes and cases of a locale such as Latin-1 |
//! | `tokens` | Cuts a pattern into its parts |
//! | `outline` | Reads a pattern as a regular expression, which can rule lines out or select them |
//! | `class` | Reads the escapes and classes in it |

mod class;
mod outline;
mod single_bytes;
mod source;
mod tokens;

pub use outline::{Outline, Purpose, outline};
pub use source::{Source, source};
