//! Takes bytes and characters from the front of `rest`, the part of a pattern that is yet to be
//! parsed.

use super::expr::Expr;
use crate::locale::Charset;

/// Takes `byte` if it is next, and says whether it was.
pub fn eat(rest: &mut &[u8], byte: u8) -> bool {
    let is_next = rest.first() == Some(&byte);
    if is_next {
        *rest = &rest[1..];
    }
    is_next
}

/// Takes one character, as an [`Expr::Char`] or an [`Expr::Stray`]. `rest` must not be empty.
pub fn take_character(rest: &mut &[u8], charset: Charset) -> Expr {
    let first = rest[0];
    let (expr, size) = match charset {
        Charset::Bytes => (Expr::Char(first.into()), 1),
        Charset::Utf8 => match bstr::decode_utf8(*rest) {
            (Some(c), size) => (Expr::Char(c), size),
            (None, _) => (Expr::Stray(first), 1),
        },
    };
    *rest = &rest[size..];
    expr
}

/// Takes one character. Returns `None` at the end, or after taking a byte of invalid UTF-8.
pub fn take_valid_character(rest: &mut &[u8], charset: Charset) -> Option<char> {
    if rest.is_empty() {
        return None;
    }
    match take_character(rest, charset) {
        Expr::Char(c) => Some(c),
        _ => None,
    }
}
