//! Decides whether two outcomes of a case agree, and describes the first difference.

use super::case::Case;
use super::run::{Ending, Outcome};
use bstr::ByteSlice;
use serde_json::Value;

/// Options that print a description of sgrep itself in place of results.
const DESCRIPTIONS: &[&str] = &["--help", "-V", "--generate", "--explain"];
/// Options that write times to standard error, which is therefore never compared.
const TIMED: &[&str] = &["--stats", "--progress"];

#[derive(Clone, Copy, PartialEq)]
pub enum Strictness {
    /// Standard output, standard error and the status must be the same.
    Exact,
    /// As a later release may, JSON objects can gain keys, and standard error and sgrep's
    /// descriptions of itself can change.
    Compatible,
}

impl Strictness {
    pub fn from_environment() -> Strictness {
        if std::env::var("SGREP_STRICT").is_ok_and(|value| value == "1") {
            Strictness::Exact
        } else {
            Strictness::Compatible
        }
    }
}

pub fn difference(
    case: &Case,
    expected: &Outcome,
    actual: &Outcome,
    strictness: Strictness,
) -> Option<String> {
    let exact = strictness == Strictness::Exact;
    let json_may_grow = !exact && case.has_any(&["--json"]);
    // Added keys bring the output to its limit sooner, so only the lines before it can be compared.
    if json_may_grow && actual.ending == Ending::OutputLimit {
        let whole_lines = actual.stdout.rfind_byte(b'\n').map_or(0, |end| end + 1);
        let actual = &actual.stdout[..whole_lines];
        let lines = expected
            .stdout
            .lines_with_terminator()
            .take(actual.lines().count());
        let expected = &expected.stdout[..lines.map(<[u8]>::len).sum()];
        return first_difference("stdout", expected, actual, is_json_extension);
    }
    if expected.ending != actual.ending {
        return Some(format!(
            "expected {:?} with stderr {:?}, got {:?} with stderr {:?}",
            expected.ending,
            around(&expected.stderr, 0),
            actual.ending,
            around(&actual.stderr, 0),
        ));
    }
    if !exact && case.has_any(DESCRIPTIONS) {
        return None;
    }
    let lines_agree: fn(&[u8], &[u8]) -> bool = if json_may_grow {
        is_json_extension
    } else {
        <[u8]>::eq
    };
    let mut difference = first_difference("stdout", &expected.stdout, &actual.stdout, lines_agree);
    if difference.is_none() && expected.ending != Ending::OutputLimit {
        difference = first_difference("the file", &expected.file, &actual.file, <[u8]>::eq);
    }
    let compare_stderr = exact && !case.has_any(TIMED) && expected.ending != Ending::OutputLimit;
    if difference.is_none() && compare_stderr {
        return first_difference("stderr", &expected.stderr, &actual.stderr, <[u8]>::eq);
    }
    difference
}

fn first_difference(
    stream: &str,
    expected: &[u8],
    actual: &[u8],
    lines_agree: fn(&[u8], &[u8]) -> bool,
) -> Option<String> {
    if expected == actual {
        return None;
    }
    let mut expected_lines = expected.lines_with_terminator();
    let mut actual_lines = actual.lines_with_terminator();
    let mut number = 0;
    loop {
        number += 1;
        let expected = expected_lines.next().unwrap_or_default();
        let actual = actual_lines.next().unwrap_or_default();
        if expected.is_empty() && actual.is_empty() {
            return None;
        }
        if !lines_agree(expected, actual) {
            let column = expected
                .iter()
                .zip(actual)
                .take_while(|(a, b)| a == b)
                .count();
            return Some(format!(
                "{stream} differs in line {number}, at byte {column}\
                 \n    expected {:?}\
                 \n    got      {:?}",
                around(expected, column),
                around(actual, column),
            ));
        }
    }
}

/// Enough of `bytes` on either side of `at` to show in a message.
fn around(bytes: &[u8], at: usize) -> &bstr::BStr {
    bytes[at.saturating_sub(80)..bytes.len().min(at + 160)].as_bstr()
}

/// Whether the line `new` is the line `old`, but for keys added to its objects.
fn is_json_extension(old: &[u8], new: &[u8]) -> bool {
    if old == new {
        return true;
    }
    match (serde_json::from_slice(old), serde_json::from_slice(new)) {
        (Ok(old), Ok(new)) => extends(&old, &new),
        _ => false,
    }
}

fn extends(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| extends(old, new))),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| extends(old, new))
        }
        _ => old == new,
    }
}

#[test]
fn json_may_gain_keys_but_not_lose_or_change_anything() {
    let old = br#"{"a":1,"b":[{"c":2}]}"#;
    assert!(is_json_extension(
        old,
        br#"{"a":1,"x":0,"b":[{"c":2,"y":0}]}"#
    ));
    assert!(!is_json_extension(old, br#"{"b":[{"c":2}]}"#));
    assert!(!is_json_extension(old, br#"{"a":1,"b":[{"c":3}]}"#));
    assert!(!is_json_extension(old, br#"{"a":1,"b":[{"c":2},{"c":2}]}"#));
    assert!(!is_json_extension(old, b""));
}
