//! The Aho-Corasick automaton of one scanner, built as the text reaches its nodes.
//!
//! A node is kept in two parts. What the search reads at every byte is in a row of the table (see
//! [`super::layout`]). The rest, which is needed only to build a transition or to report a hit, is
//! in a [`Node`].
//!
//! A transition starts out [`UNKNOWN`], and is worked out the first time that it is taken. If the
//! table outgrows its limit, all the nodes are dropped, and are built again as they are needed.
//!
//! The heart of the algorithm is in three functions: `step` follows a transition, `report` lists
//! the needles that end at a node, and `build_transition` finds children and failure links.

use super::dictionary::Dictionary;
use super::layout::{
    DEPTH_COLUMN, HIT, Layout, NODE_COLUMN, ROOT_ROW, TO_ROOT, Transition, UNKNOWN, target_row,
};
use super::shortcut::{NeedlesAtStart, Shortcut};
use crate::counts::Counts;
use crate::matcher::prefilter::Automaton;
use crate::matcher::{EVERY_HIT, Hit, OnHit};
use std::ops::Range;
use std::sync::OnceLock;

/// The index of the root's [`Node`].
const ROOT: usize = 0;

/// The memory that a node takes, apart from its row.
pub const NODE_BYTES: usize = size_of::<Node>();

/// A prefix of one or more needles.
struct Node {
    /// The length of the prefix.
    depth: u32,
    /// The ranks of the needles that are just this prefix. There are several if some are copies.
    ending: Range<u32>,
    /// Where the ranks of the needles with this prefix end. The longer ones follow `ending`.
    ranks_end: u32,
    /// The node of the longest proper suffix that is in the trie. It was built before this one.
    failure: u32,
    /// The nearest node along the failure links, this one included, at which a needle ends; or the
    /// root if there is none. It lets a report skip the nodes between.
    output: u32,
    /// When only counting, how often the search has come here with a hit.
    visits: u64,
}

impl Node {
    /// The ranks of the needles that go on past this prefix, which its children divide.
    #[inline]
    fn longer(&self) -> Range<u32> {
        self.ending.end..self.ranks_end
    }
}

/// The part of the automaton that one scanner has needed, and the node that its search is at.
pub struct Trie<'a> {
    dictionary: &'a Dictionary,
    layout: &'a Layout,
    nodes: Vec<Node>,
    /// A row for each of `nodes`, in the same order.
    table: Vec<u32>,
    /// The length of `table` past which all the nodes are dropped.
    table_limit: usize,
    /// Where the current node's row starts.
    row: usize,
    /// When only counting: by rank, the hits that have been collected from the nodes' `visits`.
    counts: Option<Counts>,
    /// The nodes whose `visits` are not zero.
    visited: Vec<u32>,
    /// A stack for `build_transition`, kept to save allocating it each time.
    pending: Vec<usize>,
    shortcut: &'a OnceLock<Shortcut>,
    /// How many more nodes are built before the shortcut is taken.
    nodes_before_shortcut: usize,
    found: NeedlesAtStart,
}

/// The search.
impl Automaton for Trie<'_> {
    fn restart(&mut self) {
        self.row = ROOT_ROW;
    }

    #[inline]
    fn step(&mut self, byte: u8) -> bool {
        let mut transition = self.table[self.row + self.layout.column(byte)];
        if transition < HIT {
            // The usual case: the transition is known, and no needle ends with this byte.
            self.row = transition as usize;
            return false;
        }
        if transition == UNKNOWN {
            transition = self.resolve_unknown(byte);
        }
        self.row = target_row(transition);
        transition >= HIT
    }

    #[inline]
    fn depth(&self) -> usize {
        self.table[self.row + DEPTH_COLUMN] as usize
    }

    fn live_depth(&self) -> usize {
        // A prefix that no needle goes on from cannot grow into another hit.
        let mut node = &self.nodes[self.current_node()];
        while node.depth > 0 && node.longer().is_empty() {
            node = &self.nodes[node.failure as usize];
        }
        node.depth as usize
    }

    /// Reports the needles that end at the current node and along its failure links, longest first.
    fn report(&mut self, end: u64, on_hit: &mut OnHit) -> u64 {
        let current = self.current_node();
        if self.counts.is_some() {
            let visits = &mut self.nodes[current].visits;
            if *visits == 0 {
                self.visited.push(current as u32);
            }
            *visits += 1;
            return EVERY_HIT;
        }
        let mut output = self.nodes[current].output as usize;
        while output != ROOT {
            let node = &self.nodes[output];
            let start = end - u64::from(node.depth);
            for rank in node.ending.clone() {
                let id = self.dictionary.id(rank);
                let wanted_from = on_hit(Hit::exact(start, end, id));
                if wanted_from >= end {
                    // The other needles that end here all start too early for the callback.
                    return wanted_from;
                }
            }
            output = self.nodes[node.failure as usize].output as usize;
        }
        EVERY_HIT
    }

    #[inline]
    fn has_shortcut(&self) -> bool {
        self.nodes_before_shortcut == 0
    }

    fn take_shortcut(
        &mut self,
        text: &[u8],
        start: u64,
        gap: usize,
        on_hit: &mut OnHit,
    ) -> Option<u64> {
        let dictionary = self.dictionary;
        let shortcut = self.shortcut.get_or_init(|| Shortcut::new(dictionary));
        if !shortcut.find(dictionary, text, &mut self.found) {
            return None;
        }
        // Hits must come in the order of their ends, and one at the next candidate could end first.
        let longest = self.found.needles.last().map_or(0, |(length, _)| *length);
        if longest > gap + shortcut.lengths.prefix_length {
            return None;
        }
        let mut wanted_from = EVERY_HIT;
        for (length, ranks) in self.found.needles.drain(..) {
            for rank in ranks {
                match &mut self.counts {
                    Some(counts) => counts.add(rank, 1),
                    None => {
                        wanted_from = on_hit(Hit::exact(
                            start,
                            start + length as u64,
                            dictionary.id(rank),
                        ))
                    }
                }
            }
        }
        Some(wanted_from)
    }

    fn count_only(&mut self) {
        self.counts = Some(Counts::new(self.dictionary.len()));
    }

    fn take_counts(&mut self, visit: &mut dyn FnMut(u32, u64)) {
        self.collect_visits();
        for (rank, count) in self.counts.iter_mut().flat_map(Counts::drain) {
            visit(self.dictionary.id(rank), count);
        }
    }
}

/// The construction.
impl<'a> Trie<'a> {
    /// A trie that has only its root.
    pub fn new(
        dictionary: &'a Dictionary,
        layout: &'a Layout,
        shortcut: &'a OnceLock<Shortcut>,
        nodes_before_shortcut: usize,
    ) -> Self {
        let mut trie = Trie {
            dictionary,
            layout,
            nodes: Vec::new(),
            table: Vec::new(),
            table_limit: layout.max_cells,
            row: ROOT_ROW,
            counts: None,
            visited: Vec::new(),
            pending: Vec::new(),
            shortcut,
            nodes_before_shortcut,
            found: NeedlesAtStart::default(),
        };
        trie.add_root();
        trie
    }

    /// The index of the node whose row starts at `row`.
    #[inline]
    fn node_at(&self, row: usize) -> usize {
        self.table[row + NODE_COLUMN] as usize
    }

    #[inline]
    fn current_node(&self) -> usize {
        self.node_at(self.row)
    }

    /// The root is the empty prefix, which all the needles share. It fails to itself.
    fn add_root(&mut self) {
        let every_rank = 0..self.dictionary.len() as u32;
        self.add_node(every_rank, 0, ROOT);
    }

    /// Adds the node for the first `depth` bytes of the needles at `ranks`, and returns the
    /// transition that leads to it.
    fn add_node(&mut self, ranks: Range<u32>, depth: u32, failure: usize) -> Transition {
        let index = self.nodes.len() as u32;
        self.nodes_before_shortcut = self.nodes_before_shortcut.saturating_sub(1);
        let ending = self.dictionary.ending_at(ranks.clone(), depth);
        let output = if !ending.is_empty() {
            index
        } else if let Some(failure_node) = self.nodes.get(failure) {
            failure_node.output
        } else {
            // This is the root itself.
            ROOT as u32
        };
        self.nodes.push(Node {
            depth,
            ending,
            ranks_end: ranks.end,
            failure: failure as u32,
            output,
            visits: 0,
        });

        let row = self.layout.push_row(&mut self.table, depth, index);
        if output as usize == ROOT {
            row as u32
        } else {
            row as u32 | HIT
        }
    }

    /// The slow path of `step`: makes room if the table is full, then builds the transition.
    #[cold]
    fn resolve_unknown(&mut self, byte: u8) -> Transition {
        if self.table.len() > self.table_limit {
            self.drop_nodes();
        }
        self.build_transition(byte)
    }

    /// Works out and stores the current node's transition on `byte`.
    ///
    /// Call the node that `byte` leads to from this node's failure link the *fallback*.
    ///
    /// - If the node has no child for `byte`, its transition is to the fallback.
    /// - If it has one, its transition is to that child, whose failure link is the fallback.
    ///
    /// Either way the fallback is needed first, and the transition to it may be unknown in turn.
    /// This is that recursion, with a stack of its own since it can be as deep as a needle is long.
    fn build_transition(&mut self, byte: u8) -> Transition {
        let dictionary = self.dictionary;
        let row_length = self.layout.row_length;
        let column = self.layout.column(byte);
        let byte = dictionary.needles.case.fold(byte);

        // Follow the failure links until a node knows its transition, or the root is passed.
        let mut index = self.current_node();
        let mut transition = loop {
            let stored = self.table[index * row_length + column];
            if stored != UNKNOWN {
                break stored;
            }
            self.pending.push(index);
            if index == ROOT {
                break TO_ROOT;
            }
            index = self.nodes[index].failure as usize;
        };

        // Come back along them. Each turn begins with `transition` leading to the node's fallback.
        while let Some(index) = self.pending.pop() {
            let node = &self.nodes[index];
            let depth = node.depth;
            let child = dictionary.continuing_with(node.longer(), depth, byte);
            if !child.is_empty() {
                let fallback = self.node_at(target_row(transition));
                transition = self.add_node(child, depth + 1, fallback);
            }
            self.table[index * row_length + column] = transition;
        }
        transition
    }

    /// Drops every node, then builds the current one again by searching its own prefix.
    fn drop_nodes(&mut self) {
        let current = &self.nodes[self.current_node()];
        let first_needle = self.dictionary.needle(current.ending.start);
        let prefix = &first_needle[..current.depth as usize];

        self.collect_visits();
        self.nodes.clear();
        self.table.clear();
        self.add_root();
        self.row = ROOT_ROW;
        for &byte in prefix {
            let transition = self.build_transition(byte);
            self.row = target_row(transition);
        }

        // A long prefix can fill the table by itself. Room for as much again keeps it from being
        // dropped and built at every byte.
        self.table_limit = self.layout.max_cells.max(2 * self.table.len());
    }

    /// When only counting, moves the nodes' `visits` into `counts`. A visit to a node is also a
    /// visit to each node along its failure links.
    fn collect_visits(&mut self) {
        let Some(counts) = &mut self.counts else {
            return;
        };
        for index in self.visited.drain(..) {
            let visited = &mut self.nodes[index as usize];
            let visits = std::mem::take(&mut visited.visits);
            let mut output = visited.output as usize;
            while output != ROOT {
                let node = &self.nodes[output];
                for rank in node.ending.clone() {
                    counts.add(rank, visits);
                }
                output = self.nodes[node.failure as usize].output as usize;
            }
        }
    }
}
