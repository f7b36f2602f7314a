//! Generates text of any size: lines of common words, with a few rare words among them.

use crate::random::Draw;
use bstr::ByteSlice;
use fastrand::Rng;

/// The size of the blocks that sgrep shares among threads.
pub const BLOCK: usize = 192 << 10;
/// An early quirk is within this many bytes of the start, and so in the first read of a pipe.
pub const EARLY: usize = 20_000;

#[rustfmt::skip]
pub const COMMON_WORDS: &[&str] = &[
    "the", "error", "Error", "user=root", "connection", "closed", "from", "10.0.0.1", "timeout",
    "INFO", "warning", "aaaa", "abab", "request_id", "2024", "café", "ошибка", "session", "opened",
    "for", "port", "8080", "\"quoted\"", "tab\there", "a", "retrying", "worker-7", "[main]",
    "/var/log", "finished", "in", "35ms",
];
pub const RARE_WORDS: &[&str] = &["needle", "NEEDLE", "Zebra42", "segfault at 7f3a", "иголка"];

/// Indicators as logs have them. They are as rare as [`RARE_WORDS`].
const INDICATORS: &[&str] = &[
    "203.0.113.9:22",
    "2001:db8::7",
    "files.example.net",
    "https://example.org/a?b=1",
    "5f1d7a0c9be2436d88a1c07e3b94f6d2",
];

#[derive(Clone, Copy, Debug)]
pub enum Lines {
    Ordinary,
    /// Empty, or one word long.
    Tiny,
    /// Ordinary lines, between which some span several blocks.
    SomeHuge,
    /// 64 bytes each, so that every block ends where a line does.
    Aligned,
    /// The whole text is one line.
    Single,
}

/// Something in the text that sgrep must treat specially.
#[derive(Clone, Copy, Debug)]
pub enum Quirk {
    None,
    Crlf,
    EarlyNul,
    LateNul,
    EarlyInvalidUtf8,
    LateInvalidUtf8,
    /// Every line ends with a NUL, as `-z` expects.
    NulTerminated,
}

impl Quirk {
    pub const ALL: [Quirk; 7] = [
        Quirk::None,
        Quirk::Crlf,
        Quirk::EarlyNul,
        Quirk::LateNul,
        Quirk::EarlyInvalidUtf8,
        Quirk::LateInvalidUtf8,
        Quirk::NulTerminated,
    ];
}

/// About `size` bytes. One text in three has no terminator after its last line.
pub fn generate(rng: &mut Rng, size: usize, lines: Lines, quirk: Quirk) -> Vec<u8> {
    let terminator = match quirk {
        Quirk::Crlf => "\r\n",
        Quirk::NulTerminated => "\0",
        _ => "\n",
    };
    let mut text = Vec::with_capacity(size);
    while text.len() < size {
        let start = text.len();
        let length = match lines {
            Lines::Tiny => rng.usize(..3),
            Lines::SomeHuge if rng.u16(..3000) == 0 => rng.usize(BLOCK / 2..5 * BLOCK),
            Lines::Ordinary | Lines::SomeHuge => rng.usize(..140),
            Lines::Aligned => 40,
            Lines::Single => size,
        };
        push_words(rng, &mut text, length.min(size - start));
        if let Lines::Aligned = lines {
            text.resize(start + 64 - terminator.len(), b'.');
        }
        text.extend(terminator.bytes());
    }
    if rng.one_in(3) {
        text.truncate(text.len().saturating_sub(terminator.len()));
    }
    plant_rare_words(rng, &mut text);
    plant_quirk(rng, &mut text, quirk);
    text
}

/// Appends words until they come to at least `length` bytes.
fn push_words(rng: &mut Rng, text: &mut Vec<u8>, length: usize) {
    let start = text.len();
    while text.len() < start + length {
        if text.len() > start {
            text.push(b' ');
        }
        text.extend_from_slice(rng.pick(COMMON_WORDS).as_bytes());
    }
}

/// Puts rare words at both ends, around block boundaries, and anywhere. Some blocks get none.
fn plant_rare_words(rng: &mut Rng, text: &mut [u8]) {
    let mut places = vec![0, text.len()];
    for boundary in (BLOCK..text.len()).step_by(BLOCK) {
        places.push(boundary - rng.usize(..12));
        places.push(boundary - 200 + rng.usize(..400));
    }
    for _ in 0..12 {
        places.push(rng.usize(..=text.len()));
    }
    for place in places {
        if rng.bool() {
            let words = rng.pick(&[RARE_WORDS, RARE_WORDS, RARE_WORDS, INDICATORS]);
            let word = format!(" {} ", rng.pick(words));
            overwrite(text, place, word.as_bytes());
        }
    }
}

fn plant_quirk(rng: &mut Rng, text: &mut [u8], quirk: Quirk) {
    let early = rng.usize(..=text.len().min(EARLY));
    let late = rng.usize(text.len() * 2 / 3..=text.len());
    match quirk {
        Quirk::EarlyNul => overwrite(text, early, b"\0"),
        Quirk::LateNul => overwrite(text, late, b"\0"),
        Quirk::EarlyInvalidUtf8 => overwrite(text, early, b" needle \xFF the "),
        Quirk::LateInvalidUtf8 => overwrite(text, late, b" needle \xC3 the "),
        Quirk::None | Quirk::Crlf | Quirk::NulTerminated => {}
    }
}

/// Writes `bytes` at `place`, or as near as they fit, and blanks any character that this cuts.
fn overwrite(text: &mut [u8], place: usize, bytes: &[u8]) {
    let Some(last_place) = text.len().checked_sub(bytes.len()) else {
        return;
    };
    let start = place.min(last_place);
    let end = start + bytes.len();
    // No character of these texts is longer than two bytes.
    let is_continuation = |byte: &u8| byte & 0xC0 == 0x80;
    if start > 0 && is_continuation(&text[start]) {
        text[start - 1] = b' ';
    }
    if text.get(end).is_some_and(is_continuation) {
        text[end] = b' ';
    }
    text[start..end].copy_from_slice(bytes);
}

/// A place to take a pattern from. Half of the time it is just before a block boundary.
pub fn draw_place(rng: &mut Rng, haystack: &[u8]) -> usize {
    let blocks = haystack.len() / BLOCK;
    if blocks > 0 && rng.bool() {
        rng.usize(1..=blocks) * BLOCK - rng.usize(..30)
    } else {
        rng.usize(..=haystack.len() * 3 / 4)
    }
}

/// Up to `length` characters of one line of `haystack`, or a common word if there are none.
pub fn excerpt(rng: &mut Rng, haystack: &[u8], length: usize) -> String {
    let is_usable = |c: &char| !c.is_control() && *c != char::REPLACEMENT_CHARACTER;
    let rest = haystack[draw_place(rng, haystack)..].chars();
    let usable = rest.skip_while(|c| !is_usable(c)).take_while(is_usable);
    let excerpt: String = usable.take(length).collect();
    if excerpt.trim().is_empty() {
        rng.pick(COMMON_WORDS).to_owned()
    } else {
        excerpt
    }
}
