//! Strips the diacritics from patterns, so that they match text that has been stripped too.

use super::error::PatternError;
use crate::convert::{Conversion, Converted, accents};
use crate::locale::{Charset, Encoding};
use crate::patterns::quote;
use crate::syntax::Syntax;
use crate::syntax::expr::Expr;
use bstr::ByteSlice;

/// The text of a pattern without its diacritics. A regex in UTF-8 keeps its precomposed letters for
/// [`strip_expression`], since `[à-ü]` is not `[a-u]`, nor `\ẅ` `\w`.
pub fn strip_text(text: &[u8], syntax: Syntax, charset: Charset) -> Result<Vec<u8>, PatternError> {
    let is_operator = |c: char| syntax != Syntax::Fixed && c.is_ascii_punctuation();
    let mut without_marks = Vec::new();
    let mut previous = None;
    for (start, end, c) in text.char_indices() {
        if !accents::is_diacritic(c) {
            without_marks.extend_from_slice(&text[start..end]);
            previous = Some(c);
        } else if previous.is_none_or(is_operator) {
            let pattern = quote(text);
            return Err(PatternError::LoneDiacritic { pattern });
        }
    }
    if charset == Charset::Utf8 && without_marks.chars().any(is_operator) {
        return Ok(without_marks);
    }
    let conversion = Conversion {
        encoding: Encoding::Utf8,
        strips_accents: true,
        alphabet: None,
    };
    Ok(Converted::of(&without_marks, conversion).text().to_vec())
}

/// Strips each letter, and adds to each set the stripped forms of its members.
pub fn strip_expression(expr: &mut Expr) {
    expr.visit_characters(&mut |expr| match expr {
        Expr::Char(c) => *c = accents::plain(*c).unwrap_or(*c),
        Expr::Set(set) => {
            let members = set.ranges.iter().flat_map(|&(first, last)| first..=last);
            let mut added: Vec<char> = members
                .filter_map(|member| accents::plain(member).filter(|&plain| plain != member))
                .collect();
            added.sort_unstable();
            added.dedup();
            set.ranges.extend(added.into_iter().map(|c| (c, c)));
        }
        _ => {}
    });
}
