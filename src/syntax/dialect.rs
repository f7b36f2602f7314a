//! The settings that say what the text of a pattern means.

use crate::locale::Charset;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Basic,
    Extended,
    Fixed,
    Perl,
}

/// What gives an expression its meaning, beside its syntax.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub charset: Charset,
    pub ignore_case: bool,
    pub terminator: u8,
}

/// What must lie on either side of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bounds {
    Anything,
    /// Not the rest of a character, which a pattern that is not UTF-8 could otherwise split.
    Characters,
    Words,
    Line,
}
