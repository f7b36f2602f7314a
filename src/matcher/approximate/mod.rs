//! Approximate matching: within a number of mismatches or edits, and with IUPAC ambiguity codes.
//!
//! A search has two stages. Prefilters propose candidates: offsets at which a needle may end. Each
//! candidate is then verified, by counting mismatches or by Myers's edit distance.
//!
//! [`Guides`] does the same for guide RNAs, which must lie beside a PAM that fixes where they end.

mod characters;
mod guide_seeds;
mod guides;
mod myers;
mod pieces;
mod prefilter;
mod rules;
mod search;
mod seeds;
mod verify;
mod windows;
mod word_index;
mod word_table;

pub use characters::CharacterMatcher;
pub use guides::{Guides, Pams};
pub use rules::{Alphabet, MAX_ERRORS, Metric, Rules};

use super::adapter::lookback::Lookback;
use super::{Explanation, Matcher, Needles, OnHit, Scanner, Tuning};
use prefilter::Prefilters;
use search::Search;

/// A matcher for needles that may differ from the haystack as far as its [`Rules`] allow.
pub struct Approximate {
    needles: Needles,
    rules: Rules,
    prefilters: Prefilters,
}

impl Approximate {
    pub fn new(needles: Needles, rules: Rules, tuning: Tuning) -> Approximate {
        let prefilters = Prefilters::new(&needles, rules, tuning);
        Approximate {
            needles,
            rules,
            prefilters,
        }
    }
}

impl Matcher for Approximate {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let mut search = Search::new(&self.needles, self.rules, &self.prefilters);
        let search_slice = move |haystack: &[u8], on_hit: &mut OnHit| search.run(haystack, on_hit);
        Box::new(Lookback::new(self.reach(), search_slice))
    }

    fn reach(&self) -> usize {
        self.rules.longest_match(&self.needles)
    }

    fn density(&self) -> usize {
        self.rules.max_hits_per_end(&self.needles)
    }

    fn explain(&self, explanation: &mut Explanation) {
        let method = match self.rules.metric {
            Metric::Mismatches => "mismatch count",
            Metric::Edits | Metric::EditsAtEveryStart => "Myers's edit distance",
        };
        let errors = self.rules.errors;
        let count = self.needles.len();
        explanation.add_part(
            "machine",
            format_args!("{method} up to {errors}, for {count} strings"),
            self.needles.memory(),
        );
        self.prefilters.explain(explanation);
    }
}
