//! Lets a machine that knows only bytes treat UTF-8 as characters.
//!
//! The text is rewritten on its way in, and the offsets of hits are mapped back on their way out. Stretches that
//! would come out unchanged, such as ASCII, pass straight through.

use crate::locale;
use crate::matcher::{EVERY_HIT, Explanation, Hit, Matcher, Scanner, Sink};
use bstr::ByteSlice;
use std::cell::Cell;
use std::collections::{BTreeSet, VecDeque};

/// Under [`Recoding::Narrow`], a character that is in no pattern.
const FOREIGN: u8 = 0x80;
/// Under [`Recoding::Narrow`], a byte that is no part of a character.
pub const INVALID: u8 = 0xFF;
/// The most characters beyond ASCII that [`Recoding::Narrow`] can tell apart.
pub const MAX_CHARACTERS: usize = (INVALID - FOREIGN - 1) as usize;

#[derive(Clone)]
pub enum Recoding {
    /// Each letter becomes the form that its cases share. With `ascii_patterns`, only those that become ASCII matter.
    Fold { ascii_patterns: bool },
    /// Each character becomes one byte, after folding if asked. `known` is sorted.
    Narrow { known: Vec<char>, fold: bool },
}

impl Recoding {
    pub fn narrow(known: BTreeSet<char>, fold: bool) -> Recoding {
        Recoding::Narrow {
            known: known.into_iter().collect(),
            fold,
        }
    }

    /// Appends what `c`, or a byte that is not UTF-8, becomes.
    #[inline(always)]
    fn push(&self, c: Result<char, u8>, folds: &[char; 0x800], out: &mut Vec<u8>) {
        let fold = |c: char| {
            folds
                .get(c as usize)
                .copied()
                .unwrap_or_else(|| locale::fold(c))
        };
        match (self, c) {
            (Recoding::Fold { .. }, Ok(c)) => match fold(c) as u32 {
                code @ ..0x80 => out.push(code as u8),
                code @ ..0x800 => {
                    out.extend_from_slice(&[0xC0 | (code >> 6) as u8, 0x80 | code as u8 & 0x3F])
                }
                _ => out.extend(fold(c).encode_utf8(&mut [0; 4]).bytes()),
            },
            (Recoding::Fold { .. }, Err(byte)) => out.push(byte),
            (
                Recoding::Narrow {
                    known,
                    fold: folding,
                },
                Ok(c),
            ) => out.push(match if *folding { fold(c) } else { c } {
                c if c.is_ascii() => c as u8,
                c => known
                    .binary_search(&c)
                    .map_or(FOREIGN, |rank| FOREIGN + 1 + rank as u8),
            }),
            (Recoding::Narrow { .. }, Err(_)) => out.push(INVALID),
        }
    }

    /// What a pattern becomes.
    pub fn apply(&self, pattern: &[u8], out: &mut Vec<u8>) {
        out.clear();
        characters(pattern).for_each(|(c, _)| self.push(c, locale::small_folds(), out));
    }

    /// How many bytes at the start of `text` may go to the machine as they are. It folds ASCII letters itself.
    fn unchanged(&self, text: &[u8]) -> usize {
        let first_change = match self {
            Recoding::Fold { .. } | Recoding::Narrow { fold: true, .. }
                if !locale::ascii_cases_are_plain() =>
            {
                Some(0)
            }
            // The lead bytes of the dotless i and the long s.
            Recoding::Fold {
                ascii_patterns: true,
            } => memchr::memchr2(0xC4, 0xC5, text),
            _ => text.find_non_ascii_byte(),
        };
        first_change.unwrap_or(text.len())
    }
}

/// Each character or stray byte of `text`, with its size.
fn characters(mut text: &[u8]) -> impl Iterator<Item = (Result<char, u8>, usize)> {
    std::iter::from_fn(move || {
        let (c, size) = match *text {
            [] => return None,
            [byte @ ..0x80, ..] => (Ok(byte.into()), 1),
            [lead @ 0xC2..0xE0, next @ 0x80..0xC0, ..] => (
                char::from_u32(u32::from(lead & 0x1F) << 6 | u32::from(next & 0x3F)).ok_or(lead),
                2,
            ),
            [byte, ..] => match bstr::decode_utf8(text) {
                (Some(c), size) => (Ok(c), size),
                (None, _) => (Err(byte), 1),
            },
        };
        text = &text[size..];
        Some((c, size))
    })
}

pub struct Recoded {
    pub recoding: Recoding,
    pub inner: Box<dyn Matcher>,
}

impl Matcher for Recoded {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let (inner, recoding) = (self.inner.scanner(), &self.recoding);
        let (shifts, unread, recoded) = (VecDeque::from([(0, 0)]), Vec::new(), Vec::new());
        Box::new(BlockReader {
            recoding,
            inner,
            shifts,
            inner_position: 0,
            unread,
            recoded,
        })
    }

    fn reach(&self) -> usize {
        4 * (self.inner.reach() + 2)
    }

    fn density(&self) -> usize {
        self.inner.density()
    }

    fn explain(&self, explanation: &mut Explanation) {
        let how = match self.recoding {
            Recoding::Fold { .. } => "letters beyond ASCII are folded to one case",
            Recoding::Narrow { .. } => "each character becomes one symbol",
        };
        explanation.state("text", how);
        self.inner.explain(explanation);
    }
}

struct BlockReader<'a> {
    recoding: &'a Recoding,
    inner: Box<dyn Scanner + 'a>,
    /// Pairs of an inner offset and the same place in the text; the two advance together until the next pair.
    /// The first is at or before any offset that the inner scanner can still report.
    shifts: VecDeque<(u64, u64)>,
    inner_position: u64,
    /// Text that is yet to be recoded. Between chunks, it is at most the start of one character.
    unread: Vec<u8>,
    recoded: Vec<u8>,
}

fn outer_offset(shifts: &VecDeque<(u64, u64)>, inner: u64) -> u64 {
    let (from, to) = shifts[shifts.partition_point(|&(from, _)| from <= inner) - 1];
    to + (inner - from)
}

fn outer_hit(shifts: &VecDeque<(u64, u64)>, hit: Hit) -> Hit {
    let [start, end, core] =
        [hit.start, hit.end, hit.start + u64::from(hit.slack)].map(|at| outer_offset(shifts, at));
    Hit {
        start,
        end,
        slack: (core - start) as u16,
        ..hit
    }
}

impl BlockReader<'_> {
    /// Recodes and feeds the first `length` bytes of `unread`.
    fn recode(&mut self, length: usize, sink: &mut Sink) {
        let mut outer = outer_offset(&self.shifts, self.inner_position);
        let folds = locale::small_folds();
        self.recoded.clear();
        for (c, size) in characters(&self.unread[..length]) {
            let before = self.recoded.len();
            self.recoding.push(c, folds, &mut self.recoded);
            outer += size as u64;
            if self.recoded.len() - before != size {
                self.shifts
                    .push_back((self.inner_position + self.recoded.len() as u64, outer));
            }
        }
        self.unread.drain(..length);
        self.inner_position += self.recoded.len() as u64;
        self.inner.feed(&self.recoded, &mut |hit| {
            sink(outer_hit(&self.shifts, hit));
            EVERY_HIT
        });
        let settled = self.inner.settled();
        self.shifts
            .drain(..self.shifts.partition_point(|&(from, _)| from <= settled) - 1);
    }
}

impl Scanner for BlockReader<'_> {
    fn reset(&mut self, at: u64) {
        self.inner.reset(at);
        self.inner_position = at;
        self.shifts.clear();
        self.shifts.push_back((at, at));
        self.unread.clear();
    }

    fn feed(&mut self, mut chunk: &[u8], sink: &mut Sink) {
        let (end, wanted) = (
            outer_offset(&self.shifts, self.inner_position)
                + (self.unread.len() + chunk.len()) as u64,
            Cell::new(0),
        );
        let sink = &mut |hit| {
            wanted.set(sink(hit));
            wanted.get()
        };
        while !chunk.is_empty() {
            if wanted.get() >= end {
                return self.reset(end);
            }
            // Looking only so far ahead keeps the text in the cache for the machine.
            let unchanged = if self.unread.is_empty() {
                self.recoding.unchanged(&chunk[..chunk.len().min(16 << 10)])
            } else {
                0
            };
            let piece;
            if unchanged >= chunk.len().min(256) {
                (piece, chunk) = chunk.split_at(unchanged);
                let (inner, outer) = (
                    self.inner_position,
                    outer_offset(&self.shifts, self.inner_position),
                );
                self.inner
                    .feed(piece, &mut |hit| match sink(outer_hit(&self.shifts, hit))
                        .checked_sub(outer)
                    {
                        Some(ahead) => inner + ahead.min(piece.len() as u64),
                        None => EVERY_HIT,
                    });
                self.inner_position += piece.len() as u64;
            } else {
                (piece, chunk) = chunk.split_at(chunk.len().min(1024));
                self.unread.extend_from_slice(piece);
                self.recode(self.unread.len() - locale::unfinished(&self.unread), sink);
            }
        }
    }

    fn finish(&mut self, sink: &mut Sink) {
        if !self.unread.is_empty() {
            self.recode(self.unread.len(), sink);
        }
        self.inner.finish(&mut |hit| {
            sink(outer_hit(&self.shifts, hit));
            EVERY_HIT
        });
    }

    fn settled(&self) -> u64 {
        outer_offset(&self.shifts, self.inner.settled())
    }

    fn count_only(&mut self) -> bool {
        self.inner.count_only()
    }

    fn take_counts(&mut self, counts: &mut [u64]) {
        self.inner.take_counts(counts);
    }
}
