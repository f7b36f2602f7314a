//! Finds the target and off-target sites of guide RNAs, for `--pam` and `--pam5`. A site lies
//! beside a PAM, and only the guide may have errors.
//!
//! The PAM is searched for first, since it is exact and the same for every guide. Each strand of a
//! batch is copied in the direction that puts the PAM after the guide, so one search serves every
//! case.

use super::guide_seeds::GuideSeeds;
use super::prefilter::base_probes;
use super::rules::Rules;
use super::verify::{Verifier, best_of};
use crate::matcher::adapter::lookback::Lookback;
use crate::matcher::{Explanation, Hit, Matcher, NO_MORE, Needles, OnHit, Scanner};
use crate::simd::probes::{self, Probe};
use crate::simd::{Level, WIDTH, bits};
use crate::syntax::iupac::{self, SEPARATOR, Strand};
use std::ops::Range;

/// This many end offsets are searched at once, unless the guides are long.
const BATCH_ENDS: usize = 4096;
const MAX_PROBES: usize = 7;

/// The codes that must come just before and just after a guide. One of them may be empty.
#[derive(Clone, Default)]
pub struct Pams {
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

/// The matcher. A hit covers the guide and its PAMs. It has the guide's id, or on the reverse
/// strand one more.
pub struct Guides {
    /// The guides and PAMs are kept in the direction of the search.
    guides: Needles,
    pams: Pams,
    /// Whether the search runs from 3' to 5'.
    is_backward: bool,
    probes: Vec<Probe>,
    seeds: GuideSeeds,
    strands: Vec<Strand>,
    rules: Rules,
    level: Level,
}

impl Guides {
    /// `strand` is `Both`, or the only strand to search.
    pub fn new(
        mut guides: Needles,
        mut pams: Pams,
        strand: Strand,
        rules: Rules,
        level: Level,
    ) -> Guides {
        let is_backward = pams.after.is_empty();
        if is_backward {
            pams.after.extend(pams.before.drain(..).rev());
            let mut reversed = Needles::new(guides.case);
            for (id, guide) in guides.entries() {
                reversed.push(id, &Vec::from_iter(guide.iter().rev().copied()));
            }
            guides = reversed;
        }
        let strands = match strand {
            Strand::Both => vec![Strand::Forward, Strand::Reverse],
            only => vec![only],
        };
        Guides {
            seeds: GuideSeeds::new(&guides, rules),
            probes: base_probes(&pams.after, pams.after.len().min(MAX_PROBES)),
            guides,
            pams,
            is_backward,
            strands,
            rules,
            level,
        }
    }
}

impl Matcher for Guides {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let mut search = GuideSearch {
            matcher: self,
            verifier: Verifier::new(&self.guides, self.rules),
            text: Vec::new(),
            marks: Vec::new(),
            candidates: Vec::new(),
            hits: Vec::new(),
        };
        let search_slice = move |haystack: &[u8], on_hit: &mut OnHit| search.run(haystack, on_hit);
        Box::new(Lookback::new(self.reach(), search_slice))
    }

    fn reach(&self) -> usize {
        self.pams.before.len() + self.rules.longest_match(&self.guides) + self.pams.after.len()
    }

    fn density(&self) -> usize {
        self.strands.len() * self.rules.max_hits_per_end(&self.guides)
    }

    fn explain(&self, explanation: &mut Explanation) {
        let errors = self.rules.errors;
        let count = self.guides.len();
        explanation.add_part(
            "machine",
            format_args!("comparison from the PAM, up to {errors} errors, for {count} guides"),
            self.guides.memory(),
        );
        self.seeds.explain(explanation);
    }
}

/// One thread's search, with the buffers that it reuses.
struct GuideSearch<'a> {
    matcher: &'a Guides,
    verifier: Verifier<'a>,
    /// One strand of the batch, in the direction of the search, and then padding.
    text: Vec<u8>,
    marks: Vec<u64>,
    candidates: Vec<u32>,
    /// The hits of the batch. Those of the current strand are at indexes in `text`.
    hits: Vec<Hit>,
}

impl GuideSearch<'_> {
    /// Reports the hits within `haystack`, in the order of their ends.
    fn run(&mut self, haystack: &[u8], on_hit: &mut OnHit) {
        let reach = self.matcher.reach();
        let mut searched = 0;
        while searched < haystack.len() {
            let end = haystack.len().min(searched + BATCH_ENDS.max(8 * reach));
            for &strand in &self.matcher.strands {
                self.search_strand(haystack, searched.saturating_sub(reach)..end, strand);
            }
            self.hits.retain(|hit| hit.end > searched as u64);
            self.hits
                .sort_unstable_by_key(|hit| (hit.end, hit.start, hit.pattern));
            for hit in self.hits.drain(..) {
                if on_hit(hit) == NO_MORE {
                    return;
                }
            }
            searched = end;
        }
    }

    fn search_strand(&mut self, haystack: &[u8], window: Range<usize>, strand: Strand) {
        let is_reverse = strand == Strand::Reverse;
        let is_mirrored = is_reverse != self.matcher.is_backward;
        let first_hit = self.hits.len();
        self.matcher.level.with_bit_instructions(
            #[inline(always)]
            || {
                self.text.clear();
                self.text.extend_from_slice(&haystack[window.clone()]);
                if is_mirrored {
                    self.text.reverse();
                }
                if is_reverse {
                    for code in &mut self.text {
                        *code = iupac::complement(*code);
                    }
                }
                self.search_text();
            },
        );
        for hit in &mut self.hits[first_hit..] {
            hit.pattern += u32::from(is_reverse);
            if is_mirrored {
                let length = hit.end - hit.start;
                hit.start = window.end as u64 - hit.end;
                hit.end = hit.start + length;
            } else {
                *hit = hit.shifted(window.start as u64);
            }
        }
    }

    #[inline(always)]
    fn search_text(&mut self) {
        let matcher = self.matcher;
        let pam = &matcher.pams.after;
        let words = self.text.len().div_ceil(WIDTH);
        self.text.resize(words * WIDTH + pam.len(), SEPARATOR);
        self.marks.clear();
        self.marks.resize(words, 0);
        probes::mark(
            matcher.level,
            &matcher.probes,
            0,
            &self.text,
            &mut self.marks,
        );
        for word in 0..words {
            for bit in bits(self.marks[word]) {
                let pam_start = word * WIDTH + bit;
                matcher
                    .seeds
                    .find(&self.text[..pam_start], &mut self.candidates);
                if !self.candidates.is_empty() && is_pam(pam, &self.text[pam_start..][..pam.len()])
                {
                    self.verify_candidates(pam_start);
                }
            }
        }
    }

    /// Adds the best match of each candidate. The shorter matches are added too, since a hit that
    /// covers the best one in thinning may not cover them.
    fn verify_candidates(&mut self, pam_start: usize) {
        let Guides { guides, pams, .. } = self.matcher;
        let text = &self.text[..pam_start];
        for index in self.candidates.iter().map(|&index| index as usize) {
            let alignments = self.verifier.alignments(index, text);
            alignments.retain(|alignment| {
                let start = (pam_start - alignment.length).checked_sub(pams.before.len());
                start.is_some_and(|start| is_pam(&pams.before, &text[start..]))
            });
            let Some(best) = best_of(alignments, guides.get(index).len()) else {
                continue;
            };
            for alignment in alignments.iter().filter(|one| one.length <= best.length) {
                let start = pam_start - alignment.length - pams.before.len();
                let end = pam_start + pams.after.len();
                self.hits.push(Hit {
                    errors: alignment.errors as u16,
                    ..Hit::exact(start as u64, end as u64, guides.id(index))
                });
            }
        }
    }
}

/// Whether `text`, which is long enough, starts with `pam`.
fn is_pam(pam: &[u8], text: &[u8]) -> bool {
    let mut pairs = pam.iter().zip(text);
    pairs.all(|(&wanted, &code)| iupac::accepts(wanted, code))
}
