//! Finds where the matches of a regex start, for all the offsets in some lines at once.
//!
//! A DFA takes a step for each byte. Here each class of bytes in the regex becomes a *bit stream*
//! with a bit for each byte of the text, and a step handles hundreds of bytes in one instruction.
//! The method is that of Cameron and others, "Bitwise data parallelism in regular expression
//! matching" (PACT 2014), but runs from the end of the regex to its start.
//!
//! The *marks* are the offsets at which the rest of the regex matches. They begin as all offsets.
//! Each part of the regex then moves them back over the text that it matches. For `[a-z]+[0-9]`:
//!
//! ```text
//! text            ab1 2 cd e3
//! [0-9]           ..1.1.....1
//! one [a-z]       .1.......1.
//! more [a-z]      11.......1.
//! ```
//!
//! So the time depends on the size of the regex, and hardly on the text. [`compile`] turns a regex
//! into steps, unless a DFA would be faster, and [`run`] executes them.

mod compile;
mod run;

pub use compile::StartFinder;
pub use run::Streams;
