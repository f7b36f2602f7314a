//! Divides the encoded patterns among the matchers that support them, and joins those into one.

use crate::matcher::adapter::union::Union;
use crate::matcher::approximate::{Alphabet, Approximate, Metric, Rules};
use crate::matcher::literal::kmers::{KmerList, Kmers};
use crate::matcher::{Case, Matcher, Needles, Tuning};
use crate::plan::Method;
use crate::plan::literals::MatcherSettings;
use crate::syntax::iupac::{self, Lettering, Molecule, Strand};
use std::sync::Mutex;
use std::thread;

/// The needles, divided by the matcher that will search for them.
pub struct NeedleGroups {
    method: Method,
    lettering: Lettering,
    /// All that are in none of the other groups.
    main: Needles,
    /// In an exact search for many patterns, the k-mers of the most common length.
    pub kmers: Option<KmerList>,
    /// In a search without errors, those with ambiguity codes, which the exact matchers do not
    /// support.
    ambiguous: Needles,
    /// In a search for fragments, those for the reverse strand, so that each strand's fragments are
    /// found apart.
    reverse: Needles,
}

impl NeedleGroups {
    pub fn new(method: Method, lettering: Lettering) -> NeedleGroups {
        NeedleGroups {
            method,
            lettering,
            main: Needles::new(Case::Exact),
            kmers: None,
            ambiguous: Needles::new(Case::Exact),
            reverse: Needles::new(Case::Exact),
        }
    }

    pub fn push(&mut self, number: u32, needle: &[u8], strand: Strand) {
        if self
            .kmers
            .as_mut()
            .is_some_and(|kmers| kmers.try_push(number, needle))
        {
            return;
        }
        let is_ambiguous = is_ambiguous(needle, self.lettering);
        let group = match self.method {
            Method::Fragments(_) if strand == Strand::Reverse => &mut self.reverse,
            Method::Auto | Method::Mismatches(0) | Method::Edits(0) if is_ambiguous => {
                &mut self.ambiguous
            }
            _ => &mut self.main,
        };
        group.push(number, needle);
    }

    /// One matcher for all the groups.
    pub fn into_matcher(self, tuning: Tuning) -> Box<dyn Matcher> {
        // A plain base accepts only itself in either alphabet, and that of bases is the quicker.
        let are_bases = self.lettering.is_iupac()
            || (self.lettering.molecule == Molecule::Dna
                && iupac::are_plain_bases(self.main.bytes()));
        let settings = MatcherSettings {
            method: self.method,
            alphabet: if are_bases {
                Alphabet::Bases
            } else {
                Alphabet::Text(Case::Exact)
            },
            separator: iupac::SEPARATOR,
            bounded: false,
            tuning,
        };
        let build = |needles: Needles| (!needles.is_empty()).then(|| settings.matcher(needles));
        let mut matchers: Vec<Box<dyn Matcher>> = Vec::new();
        if tuning.threads > 1 && !self.reverse.is_empty() {
            matchers.extend(
                in_parallel([self.main, self.reverse], build)
                    .into_iter()
                    .flatten(),
            );
        } else {
            matchers.extend([self.main, self.reverse].into_iter().filter_map(build));
        }
        if let Some(kmers) = self.kmers.filter(|kmers| !kmers.is_empty()) {
            matchers.push(Box::new(Kmers::new(kmers, tuning.level)));
        }
        if !self.ambiguous.is_empty() {
            let rules = Rules {
                metric: Metric::Mismatches,
                errors: 0,
                ..settings.rules()
            };
            matchers.push(Box::new(Approximate::new(self.ambiguous, rules, tuning)));
        }
        Union::of(matchers)
    }
}

/// Whether any of `codes` stands for several bases.
pub fn is_ambiguous(codes: &[u8], lettering: Lettering) -> bool {
    lettering.is_iupac() && !iupac::are_plain_bases(codes)
}

/// Runs `work` on both inputs: in parallel, if a second thread can be spawned.
fn in_parallel<T: Send, R: Send>(inputs: [T; 2], work: impl Fn(T) -> R + Sync) -> [R; 2] {
    let [first, second] = inputs;
    let second = Mutex::new(Some(second));
    let work_on_second = || {
        let input = second.lock().ok().and_then(|mut slot| slot.take());
        work(input.expect("the input is taken once"))
    };
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, work_on_second);
        let first = work(first);
        match helper {
            Ok(helper) => [first, helper.join().expect("a panic ends the process")],
            Err(_) => [first, work_on_second()],
        }
    })
}
