//! Finds where the matches of an expression start, for all the offsets in some lines at once.
//!
//! A DFA takes a step for each byte. Here each class of bytes in the expression becomes a *stream*
//! with a bit for each byte of the text, and a step handles hundreds of bytes in one instruction.
//! The method is that of Cameron and others, "Bitwise data parallelism in regular expression
//! matching" (PACT 2014), but runs from the end of the expression to its start.
//!
//! The *marks* are the offsets at which the rest of the expression matches. They begin as all
//! offsets. Each part of the expression then moves them back over the text that it matches. For
//! `[a-z]+[0-9]`:
//!
//! ```text
//! text            ab1 2 cd e3
//! [0-9]           ..1.1.....1
//! one [a-z]       .1.......1.
//! more [a-z]      11.......1.
//! ```
//!
//! So the time depends on the size of the expression, and hardly on the text. [`compile`] turns an
//! expression into steps, unless a DFA would be quicker, and [`run`] takes them.

mod compile;
mod run;

pub use compile::StartFinder;
pub use run::Streams;
