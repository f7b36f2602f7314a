//! Finds candidates for many needles by hashing short windows (n-grams) of the haystack.
//!
//! The needles' windows are entered in a Bloom filter, where each sets two bits of one word. A
//! start is a candidate if both bits are set for the window of the haystack that belongs to it.
//!
//! With a stride of `s`, only every `s`th window of the haystack is hashed. A needle can lie in `s`
//! ways against those windows, so it enters each of its first `s` windows. Neighbouring bits of the
//! word stand for those `s` alignments, so one lookup answers for `s` starts. For the needle
//! `abcde`, with a window of 4 and a stride of 2, finding `abcd` marks the start of that window,
//! and finding `bcde` marks the start one byte before it.
//!
//! SIMD only picks out the windows whose bytes are all in the needles' alphabet, which in most text
//! are few. The lookups are plain loads: those overlap their cache misses, and on Zen 4 are three
//! times as quick as a gather.

use super::isa::{ByteSets, Isa, Kernel, WIDTH, vectors};
use super::level::Level;

/// The widest window, in bytes.
pub const WIDEST: usize = 16;
/// Bytes in half of the widest window. A window no wider than this is hashed as one word.
pub const HALF_WINDOW: usize = WIDEST / 2;
const MAX_STRIDE: usize = 8;
/// How far past a start the kernel may read.
pub const OVERREAD: usize = WIDTH + MAX_STRIDE;
/// How many vectors have their windows listed before any is looked up.
const BATCH: usize = 16;

/// A Bloom filter of the first windows of each needle.
pub struct Grams {
    /// Its length is a power of two.
    table: Vec<u64>,
    hasher: WindowHasher,
    /// Bytes in a window.
    window: usize,
    stride: usize,
    /// The bytes of the needles' windows. There is a set for each high nibble, which keeps the
    /// lossy vector lookups exact for ASCII.
    alphabet: ByteSets,
    /// The bit, if any, in which the two cases of a letter differ.
    ignored_bits: u8,
}

/// Hashes a window to its place in the table. It is small, so that a loop can hold it in registers.
#[derive(Clone, Copy)]
struct WindowHasher {
    /// The bits that count in each half of the widest window.
    masks: [u64; 2],
    /// Shifting a hash right by this much leaves an index into the table.
    index_shift: u32,
}

/// Where the two bits of a window are in the table. For alignment `a` they are `a` places above
/// each rotation, wrapping round the word.
struct Slot {
    word: usize,
    first_rotation: u32,
    second_rotation: u32,
}

impl WindowHasher {
    fn new(window: usize, byte_mask: u8, table_words: usize) -> WindowHasher {
        let mut masks = [[0; HALF_WINDOW]; 2];
        for mask in masks.as_flattened_mut().iter_mut().take(window) {
            *mask = byte_mask;
        }
        WindowHasher {
            masks: masks.map(u64::from_le_bytes),
            index_shift: u64::BITS - table_words.ilog2(),
        }
    }

    /// Hashes the first `HALVES` halves of `window`. If the window is no wider than one half, the
    /// second is masked to zero, and the result is the same with either value of `HALVES`.
    #[inline(always)]
    fn slot<const HALVES: usize>(self, window: &[u8; WIDEST]) -> Slot {
        const FACTORS: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xC2B2_AE3D_27D4_EB4F];
        let half =
            |index: usize| u64::from_le_bytes(window.as_chunks().0[index]) & self.masks[index];
        let second_half = if HALVES > 1 {
            half(1).wrapping_mul(FACTORS[1]).rotate_left(32)
        } else {
            0
        };
        let product = u128::from(half(0) ^ second_half) * u128::from(FACTORS[0]);
        let low = product as u64;
        let high = (product >> 64) as u32;
        Slot {
            word: (low >> self.index_shift) as usize,
            // A rotation uses only the low six bits of its count.
            first_rotation: high,
            second_rotation: high >> 6,
        }
    }
}

/// How many words the table gets for this many windows.
///
/// A sparse table gives fewer false positives, but once it outgrows a core's L2 cache it costs more
/// than they do. Past that size it grows only to keep to four windows a word.
fn table_words(windows: usize) -> usize {
    const MIN_WORDS: usize = 1 << 9;
    const WORDS_IN_CACHE: usize = 1 << 16;
    const MAX_WORDS: usize = 1 << 22;
    let windows = windows.next_power_of_two();
    let sparse = (2 * windows).clamp(MIN_WORDS, WORDS_IN_CACHE);
    let dense = windows / 4;
    sparse.max(dense).min(MAX_WORDS)
}

impl Grams {
    /// An empty filter with room for `needle_count` needles. `stride` is 1, 2, 4 or 8. Only the
    /// bits of `mask`, which lacks at most one, count in each byte.
    pub fn new(needle_count: usize, window: usize, stride: usize, mask: u8) -> Grams {
        let words = table_words(needle_count * stride);
        Grams {
            table: vec![0; words],
            hasher: WindowHasher::new(window, mask, words),
            window,
            stride,
            alphabet: ByteSets::EMPTY,
            ignored_bits: !mask,
        }
    }

    /// Enters a needle, which must be at least `window + stride - 1` bytes long.
    pub fn insert(&mut self, needle: &[u8]) {
        let prefix = &needle[..self.window + self.stride - 1];
        let mut padded = [0; WIDEST + MAX_STRIDE];
        padded[..prefix.len()].copy_from_slice(prefix);
        for &byte in prefix {
            if self.alphabet.exact[usize::from(byte)] == 0 {
                self.add_to_alphabet(byte);
                self.add_to_alphabet(byte ^ self.ignored_bits);
            }
        }
        // The further into the needle a window is, the earlier the start that it stands for.
        let alignments = (0..self.stride).rev();
        for (window, alignment) in padded.array_windows().zip(alignments) {
            let slot = self.hasher.slot::<2>(window);
            let bit = 1u64 << alignment;
            self.table[slot.word] |=
                bit.rotate_left(slot.first_rotation) | bit.rotate_left(slot.second_rotation);
        }
    }

    #[inline]
    fn add_to_alphabet(&mut self, byte: u8) {
        let set = usize::from(byte >> 4) % ByteSets::COUNT;
        self.alphabet.insert(set, byte);
    }

    /// Marks each start at which a needle may begin. `haystack` must have [`OVERREAD`] bytes after
    /// the last start.
    pub fn mark(&self, level: Level, haystack: &[u8], marks: &mut [u64]) {
        // The window for a group of `stride` starts is at the last of them. After this shift, it
        // has the same offset as the first.
        let haystack = &haystack[self.stride - 1..][..(marks.len() + 1) * WIDTH];
        level.run(LookUpWindows {
            grams: self,
            haystack,
            marks,
        });
    }

    /// Bytes in a window.
    pub fn window(&self) -> usize {
        self.window
    }

    /// The distance between the windows of the haystack that are hashed.
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// Bytes in the table.
    pub fn memory(&self) -> usize {
        size_of_val(self.table.as_slice())
    }

    /// Looks up the window at each of `offsets`, and marks the starts that it may belong to.
    ///
    /// # Safety
    ///
    /// `haystack` must have `WIDEST` bytes from each offset on.
    #[inline(always)]
    unsafe fn look_up<const HALVES: usize>(
        &self,
        haystack: &[u8],
        offsets: impl Iterator<Item = usize>,
        marks: &mut [u64],
    ) {
        let table = self.table.as_slice();
        let hasher = self.hasher;
        let every_alignment = (1 << self.stride) - 1;
        for offset in offsets {
            // SAFETY: the caller has promised these bytes.
            let window: &[u8; WIDEST] = unsafe { &*haystack.as_ptr().add(offset).cast() };
            let slot = hasher.slot::<HALVES>(window);
            // SAFETY: `index_shift` leaves only as many bits as index the table.
            let entry = unsafe { *table.get_unchecked(slot.word) };
            let first_bits = entry.rotate_right(slot.first_rotation);
            let second_bits = entry.rotate_right(slot.second_rotation);
            let candidates = first_bits & second_bits & every_alignment;
            if candidates != 0 {
                std::hint::cold_path();
                marks[offset / WIDTH] |= candidates << (offset % WIDTH);
            }
        }
    }

    /// For each of the first `count` vectors, a mask of the windows that are on the stride and
    /// whose bytes are all in the alphabet. One more vector is read, for the windows that reach
    /// into it.
    #[inline(always)]
    fn windows_in_alphabet<I: Isa>(
        &self,
        isa: I,
        haystack: &[u8],
        count: usize,
    ) -> [u64; BATCH + 1] {
        let mut masks = [0; BATCH + 1];
        let alphabet = self.alphabet.clone();
        for (mask, bytes) in masks.iter_mut().zip(vectors(haystack, 0, count + 1)) {
            let sets = isa.classify(&alphabet, isa.load(bytes));
            *mask = !isa.zeros(sets);
        }

        // A set bit says that the `run` bytes from there on are in the alphabet. ANDing the masks
        // with a shifted copy of themselves doubles the run, until it is as long as a window.
        let mut run = 1;
        while run < self.window {
            let shift = run.min(self.window - run);
            for word in 0..BATCH {
                let shifted = (masks[word] >> shift) | (masks[word + 1] << (WIDTH - shift));
                masks[word] &= shifted;
            }
            masks[BATCH] &= masks[BATCH] >> shift;
            run += shift;
        }

        // The quotient has every `stride`th bit set.
        let on_stride = u64::MAX / ((1 << self.stride) - 1);
        for mask in &mut masks {
            *mask &= on_stride;
        }
        masks
    }
}

/// The kernel behind [`Grams::mark`].
struct LookUpWindows<'a> {
    grams: &'a Grams,
    /// Has one more vector than `marks` has words.
    haystack: &'a [u8],
    marks: &'a mut [u64],
}

impl Kernel for LookUpWindows<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let LookUpWindows {
            grams,
            haystack,
            marks,
        } = self;
        if grams.window > HALF_WINDOW {
            // Wide windows are for needles of few letters, such as DNA. There the haystack has no
            // other letters, so the alphabet would rule nothing out.
            let offsets = (0..marks.len() * WIDTH).step_by(grams.stride);
            // SAFETY: every offset is before the last vector of `haystack`.
            unsafe { grams.look_up::<2>(haystack, offsets, marks) };
            return;
        }

        let mut listed = [0u16; BATCH * WIDTH];
        for (batch, marks) in marks.chunks_mut(BATCH).enumerate() {
            let haystack = &haystack[batch * BATCH * WIDTH..];
            let masks = grams.windows_in_alphabet(isa, haystack, marks.len());
            let mut count = 0;
            for (base, &mask) in (0u16..).step_by(WIDTH).zip(&masks[..marks.len()]) {
                let out = listed[count..]
                    .first_chunk_mut()
                    .expect("each vector has room");
                isa.list_bits(mask, base, out);
                count += mask.count_ones() as usize;
            }
            let offsets = listed[..count].iter().map(|&offset| usize::from(offset));
            // SAFETY: the first `count` offsets came from set bits, and so are before the last
            // vector of `haystack`.
            unsafe { grams.look_up::<1>(haystack, offsets, marks) };
        }
    }
}
