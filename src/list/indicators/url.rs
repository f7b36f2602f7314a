//! Finds where a URL starts and ends in the surrounding text.
//!
//! A path is matched as a prefix. So a URL that is cut too soon is still found, while one that runs
//! on into its neighbour is missed. When in doubt, the URL is cut short.

use crate::list::table::rows;
use bstr::ByteSlice;

/// The longest path that is kept. The search holds this much text, several times over.
pub const LONGEST_PATH: usize = 2048;
/// The most bytes in a scheme, and in the user and password before a host.
const LONGEST_SCHEME: usize = 12;
const LONGEST_USER: usize = 256;
/// How many lines are looked at to see whether a feed is a table.
const SAMPLE_LINES: usize = 100;

/// Which delimiters separate the cells of a feed. A URL may hold either, but in a table only within
/// quotes.
#[derive(Clone, Copy, Default)]
pub struct Delimiters {
    pub comma: bool,
    pub semicolon: bool,
}

impl Delimiters {
    /// The delimiters that most of the first lines of `text` have.
    pub fn of(text: &[u8]) -> Delimiters {
        let lines = rows::lines(text).map(|(_, line)| line);
        let rows = lines.filter(|line| !rows::trim(line).is_empty() && !rows::is_comment(line));
        let sample: Vec<&[u8]> = rows.take(SAMPLE_LINES).collect();
        let is_usual = |delimiter: u8| {
            let rows_with_it = sample.iter().filter(|row| row.contains(&delimiter)).count();
            rows_with_it > 1 && rows_with_it * 2 > sample.len()
        };
        Delimiters {
            comma: is_usual(b','),
            semicolon: is_usual(b';'),
        }
    }

    fn include(self, byte: u8) -> bool {
        (byte == b',' && self.comma) || (byte == b';' && self.semicolon)
    }
}

/// Where the scheme starts, given the colon of its `://`.
pub fn scheme_start(line: &[u8], colon: usize) -> usize {
    let letters = line[..colon].iter().rev().take(LONGEST_SCHEME);
    let letters = letters.take_while(|byte| byte.is_ascii_alphanumeric());
    colon - letters.count()
}

/// Where the host starts, after any `user:password@` at `at`.
pub fn skip_user(line: &[u8], at: usize) -> usize {
    let is_in_user = |byte: &&u8| byte.is_ascii_alphanumeric() || b"._-+%:!$~@".contains(byte);
    let length = line[at..].iter().take(LONGEST_USER).take_while(is_in_user);
    match line[at..at + length.count()].rfind_byte(b'@') {
        Some(at_sign) if line.get(at + at_sign + 1).is_some_and(|byte| *byte != b' ') => {
            let host = &line[at + at_sign + 1..];
            // WebDAV puts `@SSL` or a port after the host.
            let mut first_label = host.iter().skip_while(|&&byte| is_in_label(byte));
            match first_label.next() {
                Some(b'.' | b'[') => at + at_sign + 1,
                _ => at,
            }
        }
        _ => at,
    }
}

fn is_in_label(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || !byte.is_ascii()
}

/// A path, and what is known of the text before it.
pub struct PathContext<'a> {
    /// The line up to the URL, with its scheme.
    pub before: &'a [u8],
    /// The line from the slash that starts the path.
    pub rest: &'a [u8],
    pub delimiters: Delimiters,
}

impl PathContext<'_> {
    /// The length of the path, which is at least that of its slash. `starts_indicator` says whether
    /// some text starts with another indicator.
    pub fn path_length(&self, starts_indicator: impl Fn(&[u8]) -> bool) -> usize {
        let mut path = &self.rest[..self.length_to_markup()];
        let quote = self.before.last().filter(|quote| b"\"'`".contains(quote));
        let fills_quotes = quote.is_some() && self.rest.get(path.len()) == quote;
        let ends_path = |&at: &usize| {
            let byte = path[at];
            let ends_cell = self.delimiters.include(byte) || self.before.ends_with(&[byte]);
            starts_indicator(&path[at + 1..])
                || (quote.is_none() && ends_cell)
                || (!fills_quotes && !continues_path(path, at))
        };
        if let Some(at) = memchr::memchr2_iter(b',', b';', path).find(ends_path) {
            path = &path[..at];
        }
        path.trim_end_with(|symbol| ".,;:!?".contains(symbol)).len()
    }

    /// The length up to a space, a quote, a fragment, markup, or a placeholder such as `{id}`.
    fn length_to_markup(&self) -> usize {
        // In an Adblock rule, options follow a dollar sign.
        let is_block_rule = self.before.ends_with(b"||");
        let mut open_parentheses = Vec::new();
        let mut length = 0;
        for (start, end, symbol) in self.rest.char_indices() {
            let is_end = match symbol {
                '(' => {
                    open_parentheses.push(start);
                    false
                }
                ')' => open_parentheses.pop().is_none(),
                '$' => is_block_rule || matches!(self.rest.get(end), Some(b'(' | b'{')),
                _ if symbol.is_ascii() => {
                    !symbol.is_ascii_graphic() || r#""'`#<>|\^*[]{}"#.contains(symbol)
                }
                _ => !symbol.is_alphanumeric(),
            };
            if is_end || end > LONGEST_PATH {
                break;
            }
            length = end;
        }
        let length = open_parentheses.first().copied().unwrap_or(length);
        without_partial_escape(&self.rest[..length]).len()
    }
}

/// Whether what follows the comma or the semicolon at `at` looks like more of the path, rather than
/// a comment on it.
fn continues_path(path: &[u8], at: usize) -> bool {
    let tail = path[at + 1..].trim_end_with(|symbol| symbol == '.');
    let is_more_numbers = path[..at].contains(&b'=')
        && tail
            .iter()
            .all(|&byte| byte.is_ascii_digit() || byte == b',');
    is_more_numbers || tail.find_byteset(b"/=&?%.").is_some()
}

/// Half of an escape such as `%2F` would match nothing in a log that has the whole.
fn without_partial_escape(path: &[u8]) -> &[u8] {
    match path {
        [whole @ .., b'%'] | [whole @ .., b'%', _] => whole,
        _ => path,
    }
}
