//! Lets a matcher that knows only bytes treat UTF-8 as characters: to ignore the case of letters
//! beyond ASCII, or to count a character as one error or one dot.
//!
//! The haystack is rewritten on its way in ([`recoding`]), and the offsets of hits are mapped back
//! on their way out. Stretches that would come out unchanged, such as ASCII, pass straight through.

mod recoding;

pub use recoding::{INVALID, MAX_CHARACTERS, Recoding, characters};

use crate::locale::{self, LONGEST_CHARACTER};
use crate::matcher::{EVERY_HIT, Explanation, Hit, Matcher, OnHit, Scanner};
use crate::offset_map::OffsetMap;
use std::cell::Cell;

/// How far ahead to look for a byte that must be recoded. Looking no further keeps the text in the
/// cache for the inner matcher.
const LOOKAHEAD: usize = 16 << 10;
/// An unchanged stretch that is shorter than this is not worth feeding by itself, unless it is all
/// that is left of the chunk.
const SHORTEST_PASS_THROUGH: usize = 256;
/// The most bytes of a chunk that are recoded at once.
const RECODED_AT_ONCE: usize = 1024;

/// The matcher that runs `inner` on recoded text, and reports hits in the original.
pub struct Recoded {
    pub recoding: Recoding,
    /// Its needles must already be in the form that `recoding` gives the text.
    pub inner: Box<dyn Matcher>,
}

impl Matcher for Recoded {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(RecodingScanner {
            recoding: &self.recoding,
            inner: self.inner.scanner(),
            offsets: OffsetMap::default(),
            inner_position: 0,
            pending: Vec::new(),
            recoded: Vec::new(),
        })
    }

    fn reach(&self) -> usize {
        // Each byte that the inner matcher sees may stand for a whole character, and there is a
        // character to spare at each end.
        LONGEST_CHARACTER * (self.inner.reach() + 2)
    }

    fn density(&self) -> usize {
        self.inner.density()
    }

    fn explain(&self, explanation: &mut Explanation) {
        let how = match self.recoding {
            Recoding::Fold { .. } => "letters beyond ASCII are folded to one case",
            Recoding::Narrow { .. } => "each character becomes one symbol",
        };
        explanation.add_fact("text", how);
        self.inner.explain(explanation);
    }
}

struct RecodingScanner<'a> {
    recoding: &'a Recoding,
    inner: Box<dyn Scanner + 'a>,
    /// Covers every offset that the inner scanner can still report.
    offsets: OffsetMap<u64>,
    /// The inner offset of the next byte that the inner scanner will be fed.
    inner_position: u64,
    /// Text that is yet to be recoded. Between chunks, it is at most the start of one character.
    pending: Vec<u8>,
    /// A buffer for what `pending` becomes.
    recoded: Vec<u8>,
}

impl RecodingScanner<'_> {
    /// The outer offset of the first byte that the inner scanner has not been fed.
    #[inline]
    fn outer_position(&self) -> u64 {
        self.offsets.original(self.inner_position)
    }

    /// Feeds the inner scanner text that needs no recoding.
    #[inline]
    fn pass_through(&mut self, piece: &[u8], on_hit: &mut impl FnMut(Hit) -> u64) {
        let inner_start = self.inner_position;
        let outer_start = self.outer_position();
        self.inner.feed(piece, &mut |hit| {
            let wanted_from = on_hit(outer_hit(&self.offsets, hit));
            // `wanted_from` can be mapped to an inner offset only within this piece.
            match wanted_from.checked_sub(outer_start) {
                Some(ahead) => inner_start + ahead.min(piece.len() as u64),
                None => EVERY_HIT,
            }
        });
        self.inner_position += piece.len() as u64;
    }

    /// Recodes the first `length` bytes of `pending`, and feeds them to the inner scanner.
    fn recode_pending(&mut self, length: usize, on_hit: &mut OnHit) {
        let mut outer = self.outer_position();
        self.recoded.clear();
        for (character, size) in characters(&self.pending[..length]) {
            let length_before = self.recoded.len();
            self.recoding.push(character, &mut self.recoded);
            let recoded_size = self.recoded.len() - length_before;
            outer += size as u64;
            if recoded_size != size {
                let inner = self.inner_position + self.recoded.len() as u64;
                self.offsets.add_anchor(inner, outer);
            }
        }
        self.pending.drain(..length);

        self.inner_position += self.recoded.len() as u64;
        self.inner.feed(&self.recoded, &mut |hit| {
            on_hit(outer_hit(&self.offsets, hit));
            EVERY_HIT
        });
        self.offsets.forget_before(self.inner.settled());
    }
}

impl Scanner for RecodingScanner<'_> {
    fn reset(&mut self, at: u64) {
        self.inner.reset(at);
        self.inner_position = at;
        self.offsets.clear();
        self.pending.clear();
    }

    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit) {
        let chunk_end = self.outer_position() + (self.pending.len() + chunk.len()) as u64;
        // The callback's last result is kept: it may make the rest of the chunk needless to recode.
        let wanted_from = Cell::new(EVERY_HIT);
        let on_hit = &mut |hit| {
            let answer = on_hit(hit);
            wanted_from.set(answer);
            answer
        };

        let mut rest = chunk;
        while !rest.is_empty() {
            if wanted_from.get() >= chunk_end {
                self.reset(chunk_end);
                return;
            }
            let unchanged = if self.pending.is_empty() {
                let ahead = &rest[..rest.len().min(LOOKAHEAD)];
                self.recoding.unchanged_length(ahead)
            } else {
                0
            };
            if unchanged >= rest.len().min(SHORTEST_PASS_THROUGH) {
                let (piece, after) = rest.split_at(unchanged);
                self.pass_through(piece, on_hit);
                rest = after;
            } else {
                let (piece, after) = rest.split_at(rest.len().min(RECODED_AT_ONCE));
                self.pending.extend_from_slice(piece);
                let whole_characters =
                    self.pending.len() - locale::partial_character_len(&self.pending);
                self.recode_pending(whole_characters, on_hit);
                rest = after;
            }
        }
    }

    fn finish(&mut self, on_hit: &mut OnHit) {
        if !self.pending.is_empty() {
            self.recode_pending(self.pending.len(), on_hit);
        }
        self.inner.finish(&mut |hit| {
            on_hit(outer_hit(&self.offsets, hit));
            EVERY_HIT
        });
    }

    fn settled(&self) -> u64 {
        self.offsets.original(self.inner.settled())
    }

    fn count_only(&mut self) {
        self.inner.count_only();
    }

    fn take_counts(&mut self, visit: &mut dyn FnMut(u32, u64)) {
        self.inner.take_counts(visit);
    }
}

/// The hit in the original text that `hit` in the recoded text stands for.
fn outer_hit(offsets: &OffsetMap<u64>, hit: Hit) -> Hit {
    let start = offsets.original(hit.start);
    let latest_start = offsets.original(hit.start + u64::from(hit.slack));
    Hit {
        start,
        end: offsets.original(hit.end),
        slack: (latest_start - start) as u16,
        ..hit
    }
}
