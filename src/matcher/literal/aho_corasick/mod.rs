//! Aho-Corasick, for any number of fixed strings.
//!
//! # The algorithm
//!
//! This is Knuth-Morris-Pratt for several needles at once. The needles form a *trie*, a tree with a
//! node for each prefix of a needle. The search is always at the node of the longest such prefix
//! that the text read so far ends with. For `he`, `hers` and `she`, with a star where one ends:
//!
//! ```text
//! root --h--> h --e--> he* --r--> her --s--> hers*
//!   |
//!   +----s--> s --h--> sh --e--> she*
//! ```
//!
//! If the node has a child for the next byte, the search moves there. If not, it follows the node's
//! *failure link* and tries again. That link plays the part of the border in Knuth-Morris-Pratt: it
//! leads to the longest proper suffix of the node's prefix that is also in the trie. Here `sh`
//! fails to `h`, `she` to `he`, `hers` to `s`, and the others to the root.
//!
//! The needles that end at a place in the text are those of the current node, and of the nodes
//! along its failure links. In `ushers` the search reaches `she`, and reports both `she` and `he`.
//! That node has no child for `r`, so the search fails to `he`, and goes on to `her` and `hers`.
//!
//! Where a byte leads from a node, after any failures, is a *transition*. Transitions are kept in a
//! table ([`layout`]), so that a byte of text costs one lookup.
//!
//! # Built lazily
//!
//! The textbook builds the whole trie before it searches. This is more like a lazy DFA: the needles
//! are only sorted ([`dictionary`]). Those with a common prefix are then side by side, so a node is
//! a range of them, and its children can be found by binary search. Each scanner builds a node, its
//! failure link and its transitions when the text first reaches them ([`trie`]). So a million
//! needles load in the time of a sort, and a scan pays only for the part of the trie that its text
//! visits.
//!
//! [`Prefiltered`] feeds the automaton, and skips the text in which the prefilter finds no
//! candidate. Once a scanner has built more nodes than the cache can hold, it takes a [`shortcut`]
//! at each isolated candidate.

mod dictionary;
mod layout;
mod shortcut;
mod trie;

use crate::matcher::prefilter::{Prefilter, Prefiltered};
use crate::matcher::{Explanation, Matcher, Needles, Scanner, Tuning};
use dictionary::Dictionary;
use layout::Layout;
use shortcut::Shortcut;
use std::sync::OnceLock;
use trie::{NODE_BYTES, Trie};

/// The matcher: the sorted needles, from which each scanner builds a trie of its own.
pub struct AhoCorasick {
    dictionary: Dictionary,
    layout: Layout,
    prefilter: Option<Prefilter>,
    /// Built by the first scanner that needs it.
    shortcut: OnceLock<Shortcut>,
    nodes_before_shortcut: usize,
}

impl AhoCorasick {
    /// No needle may be empty.
    pub fn new(needles: Needles, prefilter: Option<Prefilter>, tuning: Tuning) -> AhoCorasick {
        let layout = Layout::new(&needles, tuning.trie_bytes);
        // Building the shortcut takes about as long as building a node for every eighth needle.
        let nodes_before_shortcut = tuning.nodes_in_cache.max(needles.len() / 8);
        AhoCorasick {
            dictionary: Dictionary::new(needles),
            layout,
            prefilter,
            shortcut: OnceLock::new(),
            nodes_before_shortcut,
        }
    }
}

impl Matcher for AhoCorasick {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let trie = Trie::new(
            &self.dictionary,
            &self.layout,
            &self.shortcut,
            self.nodes_before_shortcut,
        );
        Box::new(Prefiltered::new(trie, self.prefilter.as_ref()))
    }

    fn reach(&self) -> usize {
        self.dictionary.needles.longest()
    }

    fn density(&self) -> usize {
        self.dictionary.density
    }

    fn explain(&self, explanation: &mut Explanation) {
        let dictionary = &self.dictionary;
        let name = format_args!("Aho-Corasick over {} strings", dictionary.len());
        explanation.add_part("machine", name, dictionary.memory());

        let size = NODE_BYTES + self.layout.row_bytes();
        // The whole trie has a root, and at most a node for each byte of the needles.
        let whole_trie = 1 + dictionary.needles.bytes().len();
        let most = whole_trie.min(self.layout.max_rows());
        explanation.add_fact(
            "states",
            format!("built when reached, {size} bytes each, up to {most} kept by each thread"),
        );
        if whole_trie > self.nodes_before_shortcut && self.prefilter.is_some() {
            let nodes = self.nodes_before_shortcut;
            explanation.add_fact(
                "states",
                format!("past {nodes}, candidates are looked up in a hash set"),
            );
        }
        Prefilter::explain(self.prefilter.as_ref(), explanation);
    }
}
