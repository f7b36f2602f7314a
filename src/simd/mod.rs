//! Vector kernels behind safe functions.
//!
//! Each kernel is written once over [`Isa`], whose vectors are 64 bytes wide on every processor.
//! The instruction set is chosen at run time, and `SGREP_SIMD` caps it.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
pub mod buckets;
pub mod grams;
mod isa;
pub mod lanes;
pub mod pack;
pub mod pairs;
mod portable;
pub mod probes;
pub mod stats;
#[cfg(test)]
mod tests;

use isa::{Isa, Kernel};
use std::sync::OnceLock;

/// Bytes in a vector, and positions in a word of marks.
pub const WIDTH: usize = 64;

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

impl Level {
    /// The values of `SGREP_SIMD`, from the plainest up.
    pub const NAMES: [&str; 3] = ["portable", "avx2", "avx512"];

    /// Every level that can run here, from the plainest up.
    pub fn available() -> Vec<Level> {
        let levels = [
            Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Level::Avx512),
        ];
        levels.into_iter().flatten().collect()
    }

    /// The best level that the processor and `SGREP_SIMD` allow.
    pub fn best() -> Level {
        static BEST: OnceLock<Level> = OnceLock::new();
        *BEST.get_or_init(|| {
            let cap = std::env::var("SGREP_SIMD").unwrap_or_default();
            let allowed = Self::NAMES
                .iter()
                .position(|name| *name == cap)
                .map_or(usize::MAX, |at| at + 1);
            Self::available()
                .into_iter()
                .take(allowed)
                .next_back()
                .unwrap_or(Level::Portable)
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Level::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(_) => "avx512",
        }
    }

    #[inline]
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Level::Portable => kernel.run(portable::Portable),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(isa) => isa.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(isa) => isa.run(kernel),
        }
    }
}

/// The `count` vectors of `text` that begin at `offset`.
#[inline(always)]
fn vectors(text: &[u8], offset: usize, count: usize) -> &[[u8; WIDTH]] {
    &text[offset..].as_chunks().0[..count]
}

/// The indexes of the set bits of `word`, lowest first.
#[inline]
pub fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}
