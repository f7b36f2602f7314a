//! A second, nearly exact look at the starts that pass the hashed windows.
//!
//! Among a million addresses nearly every short window occurs, so only a hash of the whole needle keeps the machine
//! idle. One table says which lengths go with a prefix, and a Bloom filter holds each needle cut to such a length.

use crate::matcher::Case;
use crate::simd::{WIDTH, bits};

/// The lengths that needles are cut to, as bytes beyond the prefix.
const STEPS: [usize; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 21, 28, 40, 64];

pub struct Confirm {
    prefix: usize,
    mask: u64,
    /// By the hash of a prefix, a bit for each of `STEPS`.
    lengths: Vec<u16>,
    bloom: Vec<u64>,
}

impl Confirm {
    pub fn new(needles: usize, shortest: usize, case: Case) -> Confirm {
        Confirm {
            prefix: shortest.min(32),
            mask: u64::from_ne_bytes([case.mask(); 8]),
            lengths: vec![0; (needles * 8).next_power_of_two().min(1 << 21)],
            bloom: vec![0; needles.div_ceil(2).next_power_of_two()],
        }
    }

    pub fn insert(&mut self, needle: &[u8]) {
        let step = STEPS.partition_point(|step| self.prefix + step <= needle.len()) - 1;
        let slot = self.slot(&needle[..self.prefix]);
        self.lengths[slot] |= 1 << step;
        let (word, bits) = self.signature(&needle[..self.prefix + STEPS[step]]);
        self.bloom[word] |= bits;
    }

    /// Adds to `marks` those of `unconfirmed` at which a needle may start in `text`, and says whether there are any.
    pub fn keep(
        &self,
        text: &[u8],
        unconfirmed: &[u64],
        marks: &mut [u64],
        dismissed: &mut usize,
    ) -> bool {
        let mut any = 0;
        for (index, (&word, mark)) in unconfirmed
            .iter()
            .zip(marks)
            .enumerate()
            .filter(|(_, (word, _))| **word != 0)
        {
            let passes =
                |&bit: &usize| self.may_start(text.get(index * WIDTH + bit..).unwrap_or_default());
            // Where most starts pass, the machine is the quicker judge.
            let kept = if word.count_ones() > 24 {
                word
            } else {
                bits(word).filter(passes).map(|bit| 1 << bit).sum()
            };
            *dismissed += (word ^ kept).count_ones() as usize;
            *mark |= kept;
            any |= kept;
        }
        any != 0
    }

    /// A needle that would run past the end of `text` may still match, in the next chunk.
    #[inline]
    fn may_start(&self, text: &[u8]) -> bool {
        let Some(prefix) = text.get(..self.prefix) else {
            return true;
        };
        bits(self.lengths[self.slot(prefix)].into()).any(|step| {
            text.get(..self.prefix + STEPS[step]).is_none_or(|whole| {
                let (word, bits) = self.signature(whole);
                self.bloom[word] & bits == bits
            })
        })
    }

    #[inline]
    fn slot(&self, prefix: &[u8]) -> usize {
        self.hash(prefix) as usize & (self.lengths.len() - 1)
    }

    #[inline]
    fn signature(&self, bytes: &[u8]) -> (usize, u64) {
        let hash = self.hash(bytes);
        let bit = |shift: u32| 1 << (hash >> shift & 63);
        (
            hash as usize & (self.bloom.len() - 1),
            bit(40) | bit(46) | bit(52) | bit(58),
        )
    }

    #[inline]
    fn hash(&self, bytes: &[u8]) -> u64 {
        let mix = |hash: u64, word: u64| {
            let product = u128::from(hash ^ word & self.mask) * 0x9E37_79B9_7F4A_7C15;
            product as u64 ^ (product >> 64) as u64
        };
        let seed = (bytes.len() as u64).wrapping_mul(0xA076_1D64_78BD_642F);
        let Some(last) = bytes.last_chunk() else {
            return mix(
                seed,
                bytes
                    .iter()
                    .fold(0, |word, &byte| word << 8 | u64::from(byte)),
            );
        };
        let words = bytes[..bytes.len() - 1].as_chunks().0.iter().chain([last]);
        words.fold(seed, |hash, word| mix(hash, u64::from_le_bytes(*word)))
    }

    pub fn memory(&self) -> usize {
        self.lengths.len() * 2 + self.bloom.len() * 8
    }
}
