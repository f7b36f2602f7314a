//! Finds candidates for a few needles from their first bytes: the idea of Hyperscan's Teddy.
//!
//! The needles are divided among eight buckets. For each of the first few positions in a needle, a
//! table gives the buckets that allow a byte there, as one bit for each bucket. The kernel looks up
//! the byte at a start in the first table, the next byte in the second, and so on, and ANDs the
//! results. A bit that survives is a bucket that all those bytes fit, so the start is a candidate.
//!
//! A bucket forgets which needle each byte came from. With `foo` and `bar` in one bucket, `far` is
//! a false positive.

use super::bitmask::bits;
use super::isa::{ByteSets, Isa, Kernel, WIDTH, vectors};
use super::level::Level;

/// How many buckets there are.
pub const COUNT: usize = ByteSets::COUNT;
/// The most positions that are compared.
pub const DEPTH: usize = 8;
/// The positions that are compared in every vector.
const FIRST_STAGE: usize = 3;
/// The vectors that go through each stage together.
const BATCH: usize = 64;

/// The bytes that each bucket allows at each position.
pub struct Buckets {
    /// For each position, a set of bytes for each bucket.
    positions: [ByteSets; DEPTH],
    /// The same, for portable code. Byte `p` of an entry has the buckets for position `p`.
    by_byte: [u64; 256],
    /// The positions, in the order in which SIMD code compares them.
    order: [usize; DEPTH],
}

impl Default for Buckets {
    fn default() -> Self {
        Buckets {
            positions: [ByteSets::EMPTY; DEPTH],
            by_byte: [0; 256],
            order: std::array::from_fn(|position| position),
        }
    }
}

impl Buckets {
    /// Records that a needle in `bucket` may have `byte` at `position`.
    pub fn allow(&mut self, bucket: usize, position: usize, byte: u8) {
        self.positions[position].insert(bucket, byte);
        self.by_byte[usize::from(byte)] |= 1 << (COUNT * position + bucket);
    }

    /// Makes the SIMD code begin with the positions that should rule out the most starts.
    /// `commonness` is greater for a byte that the haystack is thought to have more often.
    pub fn order_by_rarity(&mut self, commonness: impl Fn(u8) -> usize) {
        let weights = self.positions.each_ref().map(|sets| -> usize {
            let allowed = (0..=u8::MAX)
                .zip(sets.exact)
                .filter(|&(_, buckets)| buckets != 0);
            allowed
                .map(|(byte, buckets)| (1 + commonness(byte)) * buckets.count_ones() as usize)
                .sum()
        });
        self.order.sort_by_key(|&position| weights[position]);
    }

    /// Marks start `i` if some bucket allows byte `i + p` at every position `p`, and says whether
    /// any start was marked.
    ///
    /// SIMD code compares only 3, 4, 6 or 8 positions: as many of those as `depth` allows, and at
    /// least 3. Portable code always compares them all.
    pub fn mark(&self, level: Level, depth: usize, haystack: &[u8], marks: &mut [u64]) -> bool {
        if matches!(level, Level::Portable) {
            return self.mark_by_shift_and(haystack, marks);
        }
        match depth {
            0..4 => self.mark_to_depth::<3>(level, haystack, marks),
            4..6 => self.mark_to_depth::<4>(level, haystack, marks),
            6..DEPTH => self.mark_to_depth::<6>(level, haystack, marks),
            _ => self.mark_to_depth::<DEPTH>(level, haystack, marks),
        }
    }

    #[inline(always)]
    fn mark_to_depth<const N: usize>(
        &self,
        level: Level,
        haystack: &[u8],
        marks: &mut [u64],
    ) -> bool {
        level.run(MatchBuckets::<N> {
            buckets: self,
            haystack,
            marks,
        })
    }

    /// The Shift-And algorithm, for all the buckets at once. Without byte shuffles, one lookup for
    /// all the positions beats one for each.
    fn mark_by_shift_and(&self, haystack: &[u8], marks: &mut [u64]) -> bool {
        const EVERY_BUCKET: u64 = 0xFF;
        let haystack = &haystack[..marks.len() * WIDTH + DEPTH - 1];
        // Byte `p` of the state has the buckets that the last `p + 1` bytes fit.
        let mut state = 0u64;
        let mut any_marked = false;
        for (at, &byte) in haystack.iter().enumerate() {
            state = ((state << COUNT) | EVERY_BUCKET) & self.by_byte[usize::from(byte)];
            let fit_to_full_depth = state >> (COUNT * (DEPTH - 1));
            if fit_to_full_depth != 0 {
                let start = at + 1 - DEPTH;
                marks[start / WIDTH] |= 1 << (start % WIDTH);
                any_marked = true;
            }
        }
        any_marked
    }
}

/// The kernel that compares `N` positions.
struct MatchBuckets<'a, const N: usize> {
    buckets: &'a Buckets,
    haystack: &'a [u8],
    marks: &'a mut [u64],
}

impl<const N: usize> Kernel for MatchBuckets<'_, N> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> bool {
        // A view of the haystack for each position, shifted to line that position up with the
        // starts.
        let mut views = [&[][..]; N];
        for (view, position) in views.iter_mut().zip(self.buckets.order) {
            *view = vectors(self.haystack, position, self.marks.len());
        }
        // A local copy, which writing a mark cannot change, lets the tables stay in registers.
        let positions: [ByteSets; N] =
            std::array::from_fn(|at| self.buckets.positions[self.buckets.order[at]].clone());

        // Most vectors are ruled out by the first few positions. Those that are not are listed for
        // a second loop, since a branch for each would often be mispredicted.
        let mut all_candidates = 0;
        let mut so_far = [isa.splat(0); BATCH];
        for (batch, marks) in self.marks.chunks_mut(BATCH).enumerate() {
            let first_word = batch * BATCH;
            let mut undecided = 0;
            for (index, fitting) in so_far[..marks.len()].iter_mut().enumerate() {
                let first_views = &views[..FIRST_STAGE];
                *fitting = narrow(
                    isa,
                    isa.splat(0xFF),
                    first_views,
                    &positions,
                    first_word + index,
                );
                undecided |= u64::from(isa.zeros(*fitting) != u64::MAX) << index;
            }
            for index in bits(undecided) {
                let (views, positions) = (&views[FIRST_STAGE..], &positions[FIRST_STAGE..]);
                let fitting = narrow(isa, so_far[index], views, positions, first_word + index);
                let candidates = !isa.zeros(fitting);
                marks[index] |= candidates;
                all_candidates |= candidates;
            }
        }
        all_candidates != 0
    }
}

/// Keeps, of the `fitting` buckets for one word of starts, those that each of `positions` allows.
#[inline(always)]
fn narrow<I: Isa>(
    isa: I,
    mut fitting: I::Vector,
    views: &[&[[u8; WIDTH]]],
    positions: &[ByteSets],
    word: usize,
) -> I::Vector {
    for (view, sets) in views.iter().zip(positions) {
        fitting = isa.and(fitting, isa.classify(sets, isa.load(&view[word])));
    }
    fitting
}
