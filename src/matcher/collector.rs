//! Feeds a scanner and buffers its hits, with a bound on how many are buffered.
//!
//! Chunks of [`Matcher::max_chunk`] bytes are always safe, but with many patterns they are so short
//! that they are slow. Hits are nearly always far rarer than the worst case, so the collector first
//! tries all the text that it is given. If that finds too many, it rewinds the scanner to near the
//! start of the text and tries smaller chunks, down to the safe size.

use super::{EVERY_HIT, Hit, Matcher, NO_MORE, Scanner, collect_into};
use crate::locale::LONGEST_CHARACTER;

pub struct Collector<'a> {
    pub scanner: Box<dyn Scanner + 'a>,
    /// The hits so far, in the order of their ends. The caller takes them out.
    pub hits: Vec<Hit>,
    /// The offset of the next byte.
    position: u64,
    safe_chunk: usize,
    /// After this many bytes, a scanner's state no longer depends on where it started.
    warm_up: usize,
    /// The most hits that a long feed may add.
    max_hits: usize,
    /// The most bytes that are tried at once. It adapts to the density of recent hits.
    long_chunk: usize,
}

impl<'a> Collector<'a> {
    pub fn new(matcher: &'a dyn Matcher, max_hits: usize) -> Self {
        Collector {
            scanner: matcher.scanner(),
            hits: Vec::new(),
            position: 0,
            safe_chunk: matcher.max_chunk().min(max_hits),
            // A scanner may report a hit one character after its end.
            warm_up: matcher.reach() + LONGEST_CHARACTER,
            max_hits,
            long_chunk: usize::MAX,
        }
    }

    /// Starts a new stream, whose first byte has offset `at`.
    #[inline]
    pub fn reset(&mut self, at: u64) {
        self.scanner.reset(at);
        self.hits.clear();
        self.position = at;
    }

    /// The offset of the next byte to be fed.
    #[inline]
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Feeds the start of `text`, or all of it, and returns how much that was.
    #[inline]
    pub fn feed_some(&mut self, text: &[u8]) -> usize {
        if let Some(scanner) = self.scanner.long_hits() {
            let on_hit = &mut collect_into(&mut self.hits);
            let length = scanner.feed_part(text, self.max_hits, on_hit);
            self.position += length as u64;
            return length;
        }

        let text = &text[..text.len().min(self.long_chunk.max(self.safe_chunk))];
        let hits_before = self.hits.len();
        let is_long = text.len() > self.safe_chunk.max(4 * self.warm_up);
        let length = if is_long {
            self.try_all(text)
        } else {
            let chunk = &text[..text.len().min(self.safe_chunk)];
            self.feed(chunk);
            chunk.len()
        };
        if is_long && length < text.len() {
            self.long_chunk = text.len() / 4;
        } else if self.hits.len() - hits_before < self.max_hits / 4 {
            self.long_chunk = self.long_chunk.saturating_add(length / 2);
        }
        self.position += length as u64;
        length
    }

    /// Feeds all of `text`, and collects only the first hit.
    pub fn feed_for_one_hit(&mut self, text: &[u8]) {
        self.scanner.feed(text, &mut |hit| {
            if self.hits.is_empty() {
                self.hits.push(hit);
            }
            NO_MORE
        });
        self.position += text.len() as u64;
    }

    /// Feeds all of `text`, and collects only the first hit between each two `separator`s, which no
    /// hit may contain.
    pub fn feed_for_one_hit_each(&mut self, text: &[u8], separator: u8) {
        let start = self.position;
        let mut wanted_from = 0;
        self.scanner.feed(text, &mut |hit| {
            if hit.start >= wanted_from {
                self.hits.push(hit);
                let after = &text[hit.end.saturating_sub(start) as usize..];
                let rest = memchr::memchr(separator, after).map_or(0, |index| after.len() - index);
                wanted_from = start + (text.len() - rest) as u64;
            }
            wanted_from
        });
        self.position += text.len() as u64;
    }

    /// Ends the stream, and collects the hits that were waiting for that.
    #[inline]
    pub fn finish(&mut self) {
        self.scanner.finish(&mut collect_into(&mut self.hits));
    }

    #[inline]
    fn feed(&mut self, chunk: &[u8]) {
        self.scanner.feed(chunk, &mut collect_into(&mut self.hits));
    }

    /// Feeds all of `text`, or if it has too many hits only enough to warm a scanner up.
    /// Returns how much that was.
    fn try_all(&mut self, text: &[u8]) -> usize {
        let (head, rest) = text.split_at(self.warm_up);
        self.feed(head);
        let hits_in_head = self.hits.len();
        let limit = hits_in_head + self.max_hits;
        self.scanner.feed(rest, &mut |hit| {
            if self.hits.len() == limit {
                return NO_MORE;
            }
            self.hits.push(hit);
            EVERY_HIT
        });
        if self.hits.len() < limit {
            return text.len();
        }
        self.hits.truncate(hits_in_head);
        self.scanner.reset(self.position);
        self.scanner.feed(head, &mut |_| EVERY_HIT);
        head.len()
    }
}
