//! Matchers and scanners that wrap others.
//!
//! - [`lookback`] builds a scanner from a function that can only search a slice.
//! - [`lookaround`] does the same for one whose hits depend on the text after them too.
//! - [`recode`] lets a matcher that knows only bytes work on UTF-8 characters.
//! - [`union`] runs several matchers as one.
//! - [`whole_characters`] trims fragments that end inside a character.
//!
//! A file belongs here if it finds nothing itself, and only changes what another search is fed or
//! what it reports.

pub mod lookaround;
pub mod lookback;
pub mod recode;
pub mod union;
pub mod whole_characters;
