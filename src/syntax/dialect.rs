//! The settings that say what the text of a pattern means.

use crate::locale::Charset;

/// The language in which a pattern is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// `-G`: a POSIX basic regular expression.
    Basic,
    /// `-E`: a POSIX extended regular expression.
    Extended,
    /// `-F`: a fixed string.
    Fixed,
    /// `-P`: a Perl regular expression.
    Perl,
}

/// The settings, other than its syntax, that decide what a pattern matches.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub charset: Charset,
    pub ignore_case: bool,
    /// The byte that ends a line: a newline, or NUL under `-z`.
    pub terminator: u8,
}

/// What must lie on either side of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bounds {
    Anything,
    /// The edges of characters. A pattern that is not valid UTF-8 could otherwise match part of
    /// one.
    Characters,
    /// `-w`: no letter, digit or underscore.
    Words,
    /// `-x`: the ends of the line.
    Line,
}
