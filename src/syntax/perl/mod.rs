//! Perl regexes (`-P`). PCRE2 defines what they match; these files only rewrite and analyse them.
//!
//! | File | Its job |
//! |---|---|
//! | `source` | Writes the text that PCRE2 compiles |
//! | `single_bytes` | Spells out the classes and cases of a locale such as Latin-1 |
//! | `tokens` | Splits a pattern into tokens |
//! | `outline` | Approximates a pattern by a plain regex, which can reject or select lines |
//! | `class` | Parses escapes and character classes |

mod class;
mod outline;
mod single_bytes;
mod source;
mod tokens;

pub use outline::{Outline, Purpose, outline};
pub use source::{Source, source};
