//! Marks the starts at which a few chosen positions of one pattern match.

use super::{Isa, Kernel, Level, WIDTH, vectors};

const GROUP: usize = 4;

/// Passes when the byte `offset` past the start agrees with `value` in the bits of `mask`.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub offset: usize,
    pub mask: u8,
    pub value: u8,
}

/// Sets bit `i % 64` of `marks[i / 64]` if at most `failures` probes fail at start `i`, and says whether any did.
/// `text` must reach the furthest probe of the last start. Fewer than 256 probes may be given.
pub fn mark(level: Level, probes: &[Probe], failures: u8, text: &[u8], marks: &mut [u64]) -> bool {
    match (failures, probes) {
        (0, &[a]) => level.run(All {
            probes: [a],
            text,
            marks,
        }),
        (0, &[a, b]) => level.run(All {
            probes: [a, b],
            text,
            marks,
        }),
        (0, &[a, b, c]) => level.run(All {
            probes: [a, b, c],
            text,
            marks,
        }),
        (0, &[a, b, c, d]) => level.run(All {
            probes: [a, b, c, d],
            text,
            marks,
        }),
        (0, &[a, b, c, d, e]) => level.run(All {
            probes: [a, b, c, d, e],
            text,
            marks,
        }),
        (0, &[a, b, c, d, e, f]) => level.run(All {
            probes: [a, b, c, d, e, f],
            text,
            marks,
        }),
        (0, &[a, b, c, d, e, f, g]) => level.run(All {
            probes: [a, b, c, d, e, f, g],
            text,
            marks,
        }),
        _ => level.run(Most {
            probes,
            failures,
            text,
            marks,
        }),
    }
}

/// Zero in each byte that passes.
#[inline(always)]
fn difference<I: Isa>(isa: I, probe: Probe, v: I::V) -> I::V {
    isa.and(isa.xor(v, isa.splat(probe.value)), isa.splat(probe.mask))
}

struct All<'a, const N: usize> {
    probes: [Probe; N],
    text: &'a [u8],
    marks: &'a mut [u64],
}

impl<const N: usize> Kernel for All<'_, N> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> bool {
        let (groups, rest) = self.marks.as_chunks_mut::<GROUP>();
        let grouped = &self.text[groups.len() * GROUP * WIDTH..];
        mark_groups(isa, &self.probes, self.text, groups)
            | mark_groups::<I, N, 1>(isa, &self.probes, grouped, rest.as_chunks_mut().0)
    }
}

/// Turning a vector into a mask is the slowest step, so it is done once for a group in which nothing passes.
#[inline(always)]
fn mark_groups<I: Isa, const N: usize, const G: usize>(
    isa: I,
    probes: &[Probe; N],
    text: &[u8],
    groups: &mut [[u64; G]],
) -> bool {
    let mut columns = [&[][..]; N];
    for (column, probe) in columns.iter_mut().zip(probes) {
        *column = &vectors(text, probe.offset, groups.len() * G)
            .as_chunks::<G>()
            .0[..groups.len()];
    }
    let mut any = false;
    for (group, marks) in groups.iter_mut().enumerate() {
        let (mut all, mut least) = ([isa.splat(0); G], isa.splat(255));
        for (word, differences) in all.iter_mut().enumerate() {
            for (column, probe) in columns.iter().zip(probes) {
                *differences = isa.or(
                    *differences,
                    difference(isa, *probe, isa.load(&column[group][word])),
                );
            }
            least = isa.min(least, *differences);
        }
        if isa.zeros(least) != 0 {
            any = true;
            for (mark, differences) in marks.iter_mut().zip(all) {
                *mark |= isa.zeros(differences);
            }
        }
    }
    any
}

struct Most<'a> {
    probes: &'a [Probe],
    failures: u8,
    text: &'a [u8],
    marks: &'a mut [u64],
}

impl Kernel for Most<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> bool {
        let mut any = 0;
        for (word, mark) in self.marks.iter_mut().enumerate() {
            let mut failed = isa.splat(0);
            for probe in self.probes {
                let v = isa.load(&vectors(self.text, word * WIDTH + probe.offset, 1)[0]);
                failed = isa.add(failed, isa.min(difference(isa, *probe, v), isa.splat(1)));
            }
            let passed = isa.at_most(failed, self.failures);
            *mark |= passed;
            any |= passed;
        }
        any != 0
    }
}
