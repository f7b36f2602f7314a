//! The ways in which a prefilter can find candidates.
//!
//! Each strategy covers some of the needles, and reads the haystack once. Those that compare bytes
//! can do so at several *precisions*: a higher one compares more bytes, which is slower but gives
//! fewer false positives.

use super::confirm::Confirmer;
use super::rarity::{commonness, rarest_probes, varied_pairs};
use crate::matcher::Case;
use crate::simd::buckets::{self, Buckets};
use crate::simd::grams::{self, Grams};
use crate::simd::pairs::{self, Pairs};
use crate::simd::probes::{self, Probe};
use crate::simd::{Level, WIDTH};
use memchr::memmem::Finder;

/// The most words of marks that a strategy fills in one call.
pub const MAX_WORDS: usize = 64;

/// A scan starts at precision 0, and false positives push it up as far as this.
pub const MAX_PRECISION: usize = 3;
const PROBES_BY_PRECISION: [usize; MAX_PRECISION + 1] = [2, 3, 4, 6];
const BUCKET_DEPTH_BY_PRECISION: [usize; MAX_PRECISION + 1] = [3, 4, 6, buckets::DEPTH];

/// One way to find the candidates for some of the needles.
pub enum Strategy {
    /// For one needle, on a CPU for which `simd` has no kernels: memchr's `memmem`.
    Substring(Box<Finder<'static>>),
    /// For one needle: a few of its rare bytes, each at its offset.
    Probes {
        /// The rarest come first.
        probes: Vec<Probe>,
        /// If the needle has these, they replace the probes at the highest precision.
        pairs: Option<Pairs>,
    },
    /// For a few needles, or those too short to hash: their first bytes, as in Teddy.
    Buckets {
        buckets: Box<Buckets>,
        needle_count: usize,
    },
    /// For many needles: a hash of a short window, and then of the whole needle.
    Hashes {
        grams: Box<Grams>,
        confirmer: Confirmer,
        needle_count: usize,
    },
}

impl Strategy {
    pub fn substring(needle: &[u8]) -> Strategy {
        Strategy::Substring(Box::new(Finder::new(needle).into_owned()))
    }

    pub fn probes(needle: &[u8], case: Case) -> Strategy {
        Strategy::Probes {
            probes: rarest_probes(needle, case, PROBES_BY_PRECISION[MAX_PRECISION]),
            pairs: varied_pairs(needle, case),
        }
    }

    pub fn buckets(needles: &[&[u8]], case: Case) -> Strategy {
        // Sorting puts needles that are alike in the same bucket, which then lets through little
        // that none of them would.
        let mut sorted = needles.to_vec();
        sorted.sort_unstable_by_key(|needle| (needle.len().min(buckets::DEPTH), *needle));
        let mut buckets = Box::<Buckets>::default();
        for (rank, needle) in sorted.iter().enumerate() {
            let bucket = rank * buckets::COUNT / sorted.len();
            add_to_bucket(&mut buckets, bucket, needle, case);
        }
        buckets.order_by_rarity(commonness);
        Strategy::Buckets {
            buckets,
            needle_count: needles.len(),
        }
    }

    /// Hashes the widest window, up to `max_window`, that the shortest needle allows at `stride`.
    /// Returns `None` if there are no needles.
    pub fn hashes<'a>(
        needles: impl Iterator<Item = &'a [u8]> + Clone,
        case: Case,
        stride: usize,
        max_window: usize,
    ) -> Option<Strategy> {
        let shortest = needles.clone().map(<[u8]>::len).min()?;
        let window = (shortest + 1 - stride).min(max_window);
        let needle_count = needles.clone().count();
        let mut grams = Grams::new(needle_count, window, stride, case.mask());
        let mut confirmer = Confirmer::new(needle_count, shortest, case);
        // Filling one table at a time keeps them from competing for the cache.
        for needle in needles.clone() {
            grams.insert(needle);
        }
        for needle in needles {
            confirmer.insert(needle);
        }
        Some(Strategy::Hashes {
            grams: Box::new(grams),
            confirmer,
            needle_count,
        })
    }

    /// How many bytes, from a start on, decide whether it is marked.
    pub fn bytes_needed(&self) -> usize {
        match self {
            Strategy::Substring(finder) => finder.needle().len(),
            Strategy::Probes { probes, pairs } => furthest_offset(probes, *pairs) + 1,
            Strategy::Buckets { .. } => buckets::DEPTH,
            Strategy::Hashes { grams, .. } => grams.window() + grams.stride() - 1,
        }
    }

    /// How many bytes past a start may be read, whether they count or not.
    pub fn overread(&self) -> usize {
        match self {
            Strategy::Substring(finder) => finder.needle().len(),
            Strategy::Probes { probes, pairs } => furthest_offset(probes, *pairs),
            Strategy::Buckets { .. } => buckets::DEPTH,
            Strategy::Hashes { .. } => grams::OVERREAD,
        }
    }

    /// Marks the candidates among the first `64 * marks.len()` starts of `haystack`, and says
    /// whether there may be any.
    ///
    /// `padded` is `haystack`, or a copy of it that is long enough for the kernels. False positives
    /// that the strategy weeds out by itself are added to `rejected`, since they too take time.
    #[inline]
    pub fn mark(
        &self,
        level: Level,
        precision: usize,
        haystack: &[u8],
        padded: &[u8],
        marks: &mut [u64],
        rejected: &mut usize,
    ) -> bool {
        match self {
            Strategy::Substring(finder) => mark_substring(finder, padded, marks),
            Strategy::Probes { probes, pairs } => {
                if let Some(pairs) = pairs
                    && precision == MAX_PRECISION
                {
                    pairs.mark(level, padded, marks)
                } else {
                    let count = probes.len().min(PROBES_BY_PRECISION[precision]);
                    let max_failures = 0;
                    probes::mark(level, &probes[..count], max_failures, padded, marks)
                }
            }
            Strategy::Buckets { buckets, .. } => {
                buckets.mark(level, BUCKET_DEPTH_BY_PRECISION[precision], padded, marks)
            }
            Strategy::Hashes {
                grams, confirmer, ..
            } => {
                let unconfirmed = &mut [0; MAX_WORDS][..marks.len()];
                grams.mark(level, padded, unconfirmed);
                confirmer.confirm(haystack, unconfirmed, marks, rejected)
            }
        }
    }

    /// What `--explain` calls this strategy.
    pub fn description(&self) -> String {
        match self {
            Strategy::Substring(_) => "substring search".to_owned(),
            Strategy::Probes { probes, pairs } => {
                let offsets: Vec<String> = probes
                    .iter()
                    .map(|probe| probe.offset.to_string())
                    .collect();
                let fallback = match pairs {
                    Some(pairs) => {
                        format!(", or if those are common the six from {}", pairs.offset)
                    }
                    None => String::new(),
                };
                format!("the bytes at offsets {}{fallback}", offsets.join(" "))
            }
            Strategy::Buckets { needle_count, .. } => {
                format!("the first bytes of {needle_count} strings in 8 buckets")
            }
            Strategy::Hashes {
                grams,
                needle_count,
                ..
            } => {
                let window = grams.window();
                let stride = grams.stride();
                format!("hashes of {window} bytes at stride {stride} for {needle_count} strings")
            }
        }
    }

    /// The bytes that `--explain` says this strategy holds.
    pub fn memory(&self) -> usize {
        match self {
            Strategy::Substring(finder) => size_of::<Finder>() + finder.needle().len(),
            Strategy::Probes { probes, .. } => size_of_val(probes.as_slice()),
            Strategy::Buckets { .. } => size_of::<Buckets>(),
            Strategy::Hashes {
                grams, confirmer, ..
            } => grams.memory() + confirmer.memory(),
        }
    }
}

/// Makes `bucket` allow the first bytes of `needle`.
fn add_to_bucket(buckets: &mut Buckets, bucket: usize, needle: &[u8], case: Case) {
    for position in 0..buckets::DEPTH {
        if let Some(&byte) = needle.get(position) {
            buckets.allow(bucket, position, byte);
            // Needles are already folded to lowercase.
            if case == Case::Ignore {
                buckets.allow(bucket, position, byte.to_ascii_uppercase());
            }
        } else {
            // Anything may follow the end of a short needle.
            for byte in 0..=u8::MAX {
                buckets.allow(bucket, position, byte);
            }
        }
    }
}

/// The offset of the last byte of a needle that its probes or pairs compare.
fn furthest_offset(probes: &[Probe], pairs: Option<Pairs>) -> usize {
    let furthest_probe = probes.iter().map(|probe| probe.offset).max().unwrap_or(0);
    match pairs {
        Some(pairs) => furthest_probe.max(pairs.offset + pairs::LENGTH - 1),
        None => furthest_probe,
    }
}

/// Marks the start of every occurrence, even those that overlap, and says whether there were any.
fn mark_substring(finder: &Finder, haystack: &[u8], marks: &mut [u64]) -> bool {
    let haystack = &haystack[..marks.len() * WIDTH + finder.needle().len() - 1];
    let mut from = 0;
    while let Some(distance) = finder.find(&haystack[from..]) {
        let start = from + distance;
        marks[start / WIDTH] |= 1 << (start % WIDTH);
        from = start + 1;
    }
    from > 0
}
