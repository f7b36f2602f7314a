//! The choices that change how fast a matcher runs, and never what it finds.

use crate::simd::Level;

/// The vector instructions to use, and the sizes at which matchers change strategy. Tests make the
/// sizes small, so that small inputs reach every path.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The vector instructions that the kernels use.
    pub level: Level,
    /// How many threads may build matchers at once.
    pub threads: usize,
    /// An Aho-Corasick scanner drops its states and starts again once they pass this many bytes.
    pub trie_bytes: usize,
    /// Past this many states, an Aho-Corasick scanner looks candidates up in a hash set where it
    /// can.
    pub nodes_in_cache: usize,
    /// For fragments, needles with more bytes than this get a suffix array and not an automaton.
    pub suffix_automaton_bytes: usize,
    /// Up to this many k-mers are left to Aho-Corasick.
    pub few_kmers: usize,
    /// Fewer k-mers than this are prefiltered at a stride, and more at every base.
    pub kmers_at_a_stride: usize,
    /// An ineffective prefilter is switched off for this many bytes.
    pub prefilter_pause: usize,
    /// A DFA walks several parts of a block at once only if each has this many bytes.
    pub shortest_walk: usize,
    /// A DFA consults its prefilter within a line only if that could skip this many bytes.
    pub shortest_skip: usize,
    /// Lines are searched with bit streams only if they have this many bytes in all.
    pub shortest_stream: usize,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            level: Level::best(),
            threads: 1,
            trie_bytes: 16 << 20,
            nodes_in_cache: 8192,
            suffix_automaton_bytes: 256 << 10,
            few_kmers: 64,
            kmers_at_a_stride: 200_000,
            prefilter_pause: 256 << 10,
            shortest_walk: 256,
            shortest_skip: 256,
            shortest_stream: 64,
        }
    }
}
