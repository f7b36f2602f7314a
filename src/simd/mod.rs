//! SIMD kernels behind safe functions.
//!
//! A kernel is an inner loop that is written once over the [`isa::Isa`] trait, whose vectors are 64
//! bytes wide on every CPU, and compiled once for each instruction set (`portable`, `neon`, `avx2`
//! and `avx512`). A [`Level`] chooses among them at run time, and `SGREP_SIMD` caps the choice.
//!
//! | Kernel      | What it finds                                                         |
//! |-------------|-----------------------------------------------------------------------|
//! | [`probes`]  | Candidates for one needle, from a few of its bytes                    |
//! | [`pairs`]   | Candidates for one needle of few letters, from six adjacent bytes     |
//! | [`buckets`] | Candidates for a few needles, from their first bytes                  |
//! | [`grams`]   | Candidates for many needles, from hashes of short windows             |
//! | [`lanes`]   | Where an approximate match may end                                    |
//! | [`shapes`]  | Where an IP address, a host name or a hash may be                     |
//! | [`streams`] | Where a regex matches, from a bit for each byte                       |
//! | [`pack`]    | The letters of a sequence, without its line breaks                    |
//! | [`stats`]   | A block's count of lines, and whether it has NUL, CR or non-ASCII     |
//!
//! A *start* is an offset in the haystack at which a match might begin, and a *candidate* is a
//! start that a kernel cannot rule out. The first four kernels record candidates in *marks*, a
//! slice of words in which bit `i % 64` of word `i / 64` stands for start `i`. They test 64 starts
//! for each word that they are given. They only ever set bits, so several can share one slice.
//! [`bits`] iterates over a word of marks, and [`prefetch()`] is the cache hint.
//!
//! A new kernel gets a file here, with a private struct of its arguments that implements
//! [`isa::Kernel`], a safe function that hands that struct to `Level::run`, and a test in
//! `tests.rs`. A new instruction set implements [`isa::Isa`] and becomes a variant of [`Level`].

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod bitmask;
pub mod buckets;
pub mod grams;
mod isa;
pub mod lanes;
mod level;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
pub mod pack;
pub mod pairs;
mod portable;
mod prefetch;
pub mod probes;
pub mod shapes;
pub mod stats;
pub mod streams;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub use bitmask::bits;
pub use isa::WIDTH;
pub use level::Level;
pub use prefetch::prefetch;
