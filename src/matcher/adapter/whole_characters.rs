//! Trims fragments to whole UTF-8 characters.
//!
//! Two characters may share their first bytes, or their last, so a stretch of bytes that is part of
//! a needle may begin or end inside a character.

use crate::locale::{self, MAX_CONTINUATION_BYTES};
use crate::matcher::{EVERY_HIT, Explanation, Hit, Matcher, OnHit, Scanner};

pub struct WholeCharacters {
    /// Its needles must be valid UTF-8.
    pub fragments: Box<dyn Matcher>,
    /// The minimum length of a hit in bytes, once it is trimmed.
    pub shortest: usize,
}

impl Matcher for WholeCharacters {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(TrimmingScanner {
            inner: self.fragments.scanner(),
            trimmer: Trimmer {
                shortest: self.shortest as u64,
                tail: Vec::new(),
                position: 0,
                last_end: 0,
            },
        })
    }

    fn reach(&self) -> usize {
        self.fragments.reach() + MAX_CONTINUATION_BYTES
    }

    fn density(&self) -> usize {
        self.fragments.density()
    }

    fn explain(&self, explanation: &mut Explanation) {
        self.fragments.explain(explanation);
    }
}

struct TrimmingScanner<'a> {
    inner: Box<dyn Scanner + 'a>,
    trimmer: Trimmer,
}

struct Trimmer {
    shortest: u64,
    /// The bytes before `position`, back to at least the earliest start of a future hit.
    tail: Vec<u8>,
    /// The offset of the current chunk.
    position: u64,
    last_end: u64,
}

impl Trimmer {
    fn report(&mut self, mut hit: Hit, chunk: &[u8], on_hit: &mut OnHit) -> u64 {
        let byte_at = |offset: u64| match offset.checked_sub(self.position) {
            Some(index) => chunk[index as usize],
            None => self.tail[self.tail.len() - (self.position - offset) as usize],
        };
        while hit.start < hit.end && locale::is_continuation(byte_at(hit.start)) {
            hit.start += 1;
        }
        let last_start = hit.end.saturating_sub(MAX_CONTINUATION_BYTES as u64);
        let last_bytes: Vec<u8> = (last_start.max(hit.start)..hit.end).map(byte_at).collect();
        hit.end -= locale::partial_character_len(&last_bytes) as u64;
        // Two fragments that differed only inside a character are now one within the other.
        if hit.end - hit.start < self.shortest || hit.end == self.last_end {
            return EVERY_HIT;
        }
        self.last_end = hit.end;
        on_hit(hit)
    }
}

impl Scanner for TrimmingScanner<'_> {
    fn reset(&mut self, at: u64) {
        self.inner.reset(at);
        self.trimmer.tail.clear();
        self.trimmer.position = at;
        self.trimmer.last_end = at;
    }

    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit) {
        let trimmer = &mut self.trimmer;
        self.inner
            .feed(chunk, &mut |hit| trimmer.report(hit, chunk, on_hit));
        trimmer.position += chunk.len() as u64;
        let wanted = trimmer.position.saturating_sub(self.inner.settled()) as usize;
        let tail = &mut trimmer.tail;
        let kept = wanted.saturating_sub(chunk.len());
        // Drain only when that at least halves the tail, or a long fragment takes quadratic time.
        if kept < tail.len() / 2 || kept == 0 {
            tail.drain(..tail.len() - kept);
        }
        tail.extend_from_slice(&chunk[chunk.len().saturating_sub(wanted)..]);
    }

    fn finish(&mut self, on_hit: &mut OnHit) {
        self.inner
            .finish(&mut |hit| self.trimmer.report(hit, &[], on_hit));
    }

    fn settled(&self) -> u64 {
        self.inner.settled()
    }
}
