//! Marks the starts at which a window of the text hashes into a Bloom filter of the patterns' windows.
//!
//! With a stride of `s`, only every `s`th window of the text is hashed, and each pattern enters its first `s`.
//! Neighbouring bits of one table word stand for those `s` alignments, so one lookup answers for `s` starts.
//!
//! Vectors pick out the windows that hold no byte foreign to the patterns, which in most text are few. The lookups
//! are plain loads: those overlap their cache misses, and on Zen 4 are three times as quick as a gather.

use super::isa::ByteSets;
use super::{Isa, Kernel, Level, WIDTH, vectors};

/// The widest window, in bytes.
pub const WIDEST: usize = 16;
/// How far past a start the kernel may read.
pub const OVERREAD: usize = WIDTH + 8;
/// Vectors whose windows are listed before any is looked up.
const BATCH: usize = 16;

pub struct Grams {
    /// A power of two of words.
    table: Vec<u64>,
    hasher: Hasher,
    window: usize,
    stride: usize,
    /// The bytes of the patterns' windows, in a set for each high nibble, which keeps the lookups exact for ASCII.
    alphabet: ByteSets,
    ignored_bits: u8,
}

#[derive(Clone, Copy)]
struct Hasher {
    /// The bits that count in each half of the widest window.
    masks: [u64; 2],
    /// Takes a hash to an index in the table.
    shift: u32,
}

impl Hasher {
    /// A word of the table, and two rotations of it. Only the first `HALVES` halves of `window` count.
    #[inline(always)]
    fn locate<const HALVES: usize>(self, window: &[u8; WIDEST]) -> (usize, u32, u32) {
        const FACTORS: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xC2B2_AE3D_27D4_EB4F];
        let half =
            |index: usize| u64::from_le_bytes(window.as_chunks().0[index]) & self.masks[index];
        let second = if HALVES > 1 {
            half(1).wrapping_mul(FACTORS[1]).rotate_left(32)
        } else {
            0
        };
        let product = u128::from(half(0) ^ second) * u128::from(FACTORS[0]);
        let (low, high) = (product as u64, (product >> 64) as u32);
        ((low >> self.shift) as usize, high, high >> 6)
    }
}

impl Grams {
    /// `stride` is 1, 2, 4 or 8. Only the bits of `mask`, which lacks at most one, count in each byte.
    pub fn new(patterns: usize, window: usize, stride: usize, mask: u8) -> Grams {
        // A sparse table gives fewer false alarms, but past a core's own cache it costs more than they do.
        let entries = (patterns * stride).next_power_of_two();
        let words = (2 * entries)
            .clamp(1 << 9, 1 << 16)
            .max(entries / 4)
            .min(1 << 22);
        let masks = [0, 8].map(|half| {
            u64::from_le_bytes(std::array::from_fn(|byte| {
                if half + byte < window { mask } else { 0 }
            }))
        });
        let hasher = Hasher {
            masks,
            shift: 64 - words.ilog2(),
        };
        Grams {
            table: vec![0; words],
            hasher,
            window,
            stride,
            alphabet: ByteSets::EMPTY,
            ignored_bits: !mask,
        }
    }

    /// The pattern must be at least `window + stride - 1` bytes long.
    pub fn insert(&mut self, pattern: &[u8]) {
        let (mut padded, used) = ([0; WIDEST + 8], &pattern[..self.window + self.stride - 1]);
        padded[..used.len()].copy_from_slice(used);
        for &byte in used {
            if self.alphabet.exact[usize::from(byte)] == 0 {
                [byte, byte ^ self.ignored_bits]
                    .into_iter()
                    .for_each(|byte| self.alphabet.insert(usize::from(byte >> 4) % 8, byte));
            }
        }
        for (window, bit) in padded
            .array_windows()
            .zip((0..self.stride).rev().map(|start| 1u64 << start))
        {
            let (word, first, second) = self.hasher.locate::<2>(window);
            self.table[word] |= bit.rotate_left(first) | bit.rotate_left(second);
        }
    }

    /// Sets bit `i % 64` of `marks[i / 64]` if a pattern may start at `i`.
    pub fn mark(&self, level: Level, text: &[u8], marks: &mut [u64]) {
        // The window for a group of starts is at the last of them.
        let text = &text[self.stride - 1..][..(marks.len() + 1) * WIDTH];
        level.run(Lookup {
            grams: self,
            text,
            marks,
        });
    }

    pub fn window(&self) -> usize {
        self.window
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    pub fn memory(&self) -> usize {
        size_of_val(self.table.as_slice())
    }

    /// Looks up the window at each of `places`.
    ///
    /// # Safety
    ///
    /// Each place must have `WIDEST` bytes of `text` from it on.
    #[inline(always)]
    unsafe fn look_up<const HALVES: usize>(
        &self,
        text: &[u8],
        places: impl Iterator<Item = usize>,
        marks: &mut [u64],
    ) {
        let (table, hasher, starts) = (self.table.as_slice(), self.hasher, (1 << self.stride) - 1);
        for place in places {
            // SAFETY: the caller has promised the bytes, and `locate` leaves only as many bits as index the table.
            let (entry, first, second) = unsafe {
                let (word, first, second) =
                    hasher.locate::<HALVES>(&*text.as_ptr().add(place).cast());
                (*table.get_unchecked(word), first, second)
            };
            let passed = entry.rotate_right(first) & entry.rotate_right(second) & starts;
            if passed != 0 {
                std::hint::cold_path();
                marks[place / WIDTH] |= passed << (place % WIDTH);
            }
        }
    }

    /// For each of `count` vectors, a bit for each window on the stride that holds no foreign byte.
    #[inline(always)]
    fn native_windows<I: Isa>(&self, isa: I, text: &[u8], count: usize) -> [u64; BATCH + 1] {
        let (mut native, alphabet) = ([0; BATCH + 1], self.alphabet.clone());
        for (mask, bytes) in native.iter_mut().zip(vectors(text, 0, count + 1)) {
            *mask = !isa.zeros(isa.classify(&alphabet, isa.load(bytes)));
        }
        // Each round doubles the run of bytes that a bit vouches for.
        let mut run = 1;
        while run < self.window {
            let more = run.min(self.window - run);
            for word in 0..BATCH {
                native[word] &= native[word] >> more | native[word + 1] << (WIDTH - more);
            }
            native[BATCH] &= native[BATCH] >> more;
            run += more;
        }
        let on_stride = u64::MAX / ((1 << self.stride) - 1);
        native.iter_mut().for_each(|mask| *mask &= on_stride);
        native
    }
}

struct Lookup<'a> {
    grams: &'a Grams,
    /// One vector longer than `marks`.
    text: &'a [u8],
    marks: &'a mut [u64],
}

impl Kernel for Lookup<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Lookup { grams, text, marks } = self;
        if grams.window > WIDEST / 2 {
            // Wide windows are for patterns of few letters, where the text has no others.
            // SAFETY: every place is before the last vector of `text`.
            return unsafe {
                grams.look_up::<2>(text, (0..marks.len() * WIDTH).step_by(grams.stride), marks)
            };
        }
        let mut places = [0u16; BATCH * WIDTH];
        for (batch, marks) in marks.chunks_mut(BATCH).enumerate() {
            let (text, mut count) = (&text[batch * BATCH * WIDTH..], 0);
            let native = grams.native_windows(isa, text, marks.len());
            for (base, &bits) in (0u16..).step_by(WIDTH).zip(&native[..marks.len()]) {
                isa.list_bits(
                    bits,
                    base,
                    places[count..]
                        .first_chunk_mut()
                        .expect("each vector has room"),
                );
                count += bits.count_ones() as usize;
            }
            // SAFETY: the first `count` places came from set bits, and so are before the last vector of `text`.
            unsafe {
                grams.look_up::<1>(
                    text,
                    places[..count].iter().map(|&place| usize::from(place)),
                    marks,
                )
            };
        }
    }
}
