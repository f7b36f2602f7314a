//! Finds candidates for one needle by comparing a few chosen bytes of it.
//!
//! A probe is one such byte, with its offset in the needle. Loading the haystack from that offset
//! lines the byte up with the starts, so one comparison tests the probe at 64 starts. An exact
//! search needs every probe to pass. A search that allows mismatches counts those that fail.

use super::isa::{Isa, Kernel, WIDTH, vectors};
use super::level::Level;

/// How many words of marks are tested for a candidate at once.
const GROUP: usize = 4;

/// Passes when the byte `offset` past the start agrees with `value` in the bits of `mask`.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub offset: usize,
    pub mask: u8,
    pub value: u8,
}

/// Marks each start at which at most `max_failures` probes fail, and says whether any was marked.
///
/// `haystack` must reach the furthest probe of the last start. Failures are counted in a byte, so
/// there must be fewer than 256 probes.
pub fn mark(
    level: Level,
    probes: &[Probe],
    max_failures: u8,
    haystack: &[u8],
    marks: &mut [u64],
) -> bool {
    // Each small number of probes has its own copy of the exact kernel, with its loop unrolled.
    match (max_failures, probes) {
        (0, &[a]) => mark_exact(level, [a], haystack, marks),
        (0, &[a, b]) => mark_exact(level, [a, b], haystack, marks),
        (0, &[a, b, c]) => mark_exact(level, [a, b, c], haystack, marks),
        (0, &[a, b, c, d]) => mark_exact(level, [a, b, c, d], haystack, marks),
        (0, &[a, b, c, d, e]) => mark_exact(level, [a, b, c, d, e], haystack, marks),
        (0, &[a, b, c, d, e, f]) => mark_exact(level, [a, b, c, d, e, f], haystack, marks),
        (0, &[a, b, c, d, e, f, g]) => mark_exact(level, [a, b, c, d, e, f, g], haystack, marks),
        _ => level.run(CountFailures {
            probes,
            max_failures,
            haystack,
            marks,
        }),
    }
}

#[inline(always)]
fn mark_exact<const N: usize>(
    level: Level,
    probes: [Probe; N],
    haystack: &[u8],
    marks: &mut [u64],
) -> bool {
    level.run(MatchAll {
        probes,
        haystack,
        marks,
    })
}

/// The bits in which each byte differs from the probe: zero where it passes.
#[inline(always)]
fn differing_bits<I: Isa>(isa: I, probe: Probe, bytes: I::Vector) -> I::Vector {
    let unmasked = isa.xor(bytes, isa.splat(probe.value));
    isa.and(unmasked, isa.splat(probe.mask))
}

/// The kernel for `N` probes that must all pass.
struct MatchAll<'a, const N: usize> {
    probes: [Probe; N],
    haystack: &'a [u8],
    marks: &'a mut [u64],
}

impl<const N: usize> Kernel for MatchAll<'_, N> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> bool {
        let (groups, tail_marks) = self.marks.as_chunks_mut::<GROUP>();
        let tail = &self.haystack[groups.len() * GROUP * WIDTH..];
        let any_in_groups = mark_groups(isa, &self.probes, self.haystack, groups);
        let any_in_tail =
            mark_groups::<I, N, 1>(isa, &self.probes, tail, tail_marks.as_chunks_mut().0);
        any_in_groups | any_in_tail
    }
}

/// Marks `G` words at a time. Turning a vector into a mask is the slowest step, so it is done only
/// once for a group that has no candidate.
#[inline(always)]
fn mark_groups<I: Isa, const N: usize, const G: usize>(
    isa: I,
    probes: &[Probe; N],
    haystack: &[u8],
    groups: &mut [[u64; G]],
) -> bool {
    // A view of the haystack for each probe, shifted to line its byte up with the starts.
    let mut views = [&[][..]; N];
    for (view, probe) in views.iter_mut().zip(probes) {
        let shifted = vectors(haystack, probe.offset, groups.len() * G);
        *view = &shifted.as_chunks::<G>().0[..groups.len()];
    }

    let mut any_marked = false;
    for (group, marks) in groups.iter_mut().enumerate() {
        // A byte of a difference is zero if every probe passes, and a byte of `least` is zero if
        // that is so anywhere in the group.
        let mut differences = [isa.splat(0); G];
        let mut least = isa.splat(0xFF);
        for (word, difference) in differences.iter_mut().enumerate() {
            for (view, probe) in views.iter().zip(probes) {
                let bytes = isa.load(&view[group][word]);
                *difference = isa.or(*difference, differing_bits(isa, *probe, bytes));
            }
            least = isa.min(least, *difference);
        }
        if isa.zeros(least) != 0 {
            any_marked = true;
            for (mark, difference) in marks.iter_mut().zip(differences) {
                *mark |= isa.zeros(difference);
            }
        }
    }
    any_marked
}

/// The kernel for any number of probes, some of which may fail.
struct CountFailures<'a> {
    probes: &'a [Probe],
    max_failures: u8,
    haystack: &'a [u8],
    marks: &'a mut [u64],
}

impl Kernel for CountFailures<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> bool {
        let mut all_candidates = 0;
        for (word, mark) in self.marks.iter_mut().enumerate() {
            let mut failures = isa.splat(0);
            for probe in self.probes {
                let offset = word * WIDTH + probe.offset;
                let bytes = isa.load(&vectors(self.haystack, offset, 1)[0]);
                let one_if_failed = isa.min(differing_bits(isa, *probe, bytes), isa.splat(1));
                failures = isa.add(failures, one_if_failed);
            }
            let candidates = isa.at_most(failures, self.max_failures);
            *mark |= candidates;
            all_candidates |= candidates;
        }
        all_candidates != 0
    }
}
