//! Aho-Corasick, for any number of fixed strings.
//!
//! The patterns are only sorted. A node of the trie is then a range of them with a common prefix, and a scanner
//! builds a node, its failure link and its transitions when the text first reaches them. A million patterns so load
//! in the time of a sort, and a scan pays for the part of the trie that its text visits.

use crate::matcher::Tuning;
use crate::matcher::prefilter::{Automaton, Prefilter, Prefiltered};
use crate::matcher::{Case, EVERY_HIT, Explanation, Hit, Matcher, Needles, Scanner, Sink};
use std::collections::HashSet;
use std::ops::Range;

pub struct AhoCorasick {
    needles: Needles,
    /// Indexes of the needles, in the order of their bytes.
    sorted: Vec<u32>,
    /// Each byte's column in a row. The bytes that are in no pattern share one.
    columns: [u16; 256],
    row_length: usize,
    density: usize,
    trie_bytes: usize,
    prefilter: Option<Prefilter>,
}

// A row holds its node's depth and index, then a transition for each class of bytes.
const DEPTH: usize = 0;
const NODE: usize = 1;
const FOREIGN_BYTES: usize = 2;

// A transition is the start of the next row, with a flag if a pattern ends there.
const ENDS: u32 = 1 << 31;
const UNKNOWN: u32 = u32::MAX;
const ROOT: usize = 0;

impl AhoCorasick {
    /// No needle may be empty.
    pub fn new(needles: Needles, prefilter: Option<Prefilter>, tuning: Tuning) -> AhoCorasick {
        let mut columns = [FOREIGN_BYTES as u16; 256];
        let mut row_length = FOREIGN_BYTES + 1;
        for (byte, _) in (0..=255u8)
            .zip(needles.alphabet())
            .filter(|&(_, used)| used)
        {
            columns[usize::from(byte)] = row_length as u16;
            if needles.case == Case::Ignore {
                columns[usize::from(byte.to_ascii_uppercase())] = row_length as u16;
            }
            row_length += 1;
        }
        let (sorted, copies) = sort(&needles);
        let lengths: HashSet<usize, foldhash::fast::FixedState> =
            needles.iter().map(<[u8]>::len).collect();
        AhoCorasick {
            density: lengths.len() * copies,
            needles,
            sorted,
            columns,
            row_length,
            prefilter,
            trie_bytes: tuning.trie_bytes,
        }
    }

    fn pattern(&self, rank: u32) -> &[u8] {
        self.needles.get(self.sorted[rank as usize] as usize)
    }

    /// The first of `ranks` whose pattern fails `test`, which must hold for a leading part of them only.
    fn partition(&self, ranks: Range<u32>, test: impl Fn(&[u8]) -> bool) -> u32 {
        let indexes = &self.sorted[ranks.start as usize..ranks.end as usize];
        ranks.start
            + indexes.partition_point(|&index| test(self.needles.get(index as usize))) as u32
    }
}

/// The order of the needles, and the most copies that there are of any one.
fn sort(needles: &Needles) -> (Vec<u32>, usize) {
    let head = |needle: &[u8]| {
        let mut bytes = [0; 16];
        let used = needle.len().min(12);
        bytes[..used].copy_from_slice(&needle[..used]);
        u128::from_be_bytes(bytes)
    };
    // Sorting the first twelve bytes beside the index settles nearly every comparison without a cache miss.
    let mut keys: Vec<u128> = needles
        .iter()
        .zip(0..)
        .map(|(needle, index)| head(needle) | index)
        .collect();
    keys.sort_unstable();
    let needle = |key: &u128| needles.get(*key as u32 as usize);
    let mut copies = 1;
    for tied in keys
        .chunk_by_mut(|a, b| a >> 32 == b >> 32)
        .filter(|tied| tied.len() > 1)
    {
        tied.sort_by(|a, b| needle(a).cmp(needle(b)));
        copies = tied
            .chunk_by(|a, b| needle(a) == needle(b))
            .map(<[_]>::len)
            .fold(copies, usize::max);
    }
    (keys.iter().map(|&key| key as u32).collect(), copies)
}

impl Matcher for AhoCorasick {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(Prefiltered::new(Trie::new(self), self.prefilter.as_ref()))
    }

    fn reach(&self) -> usize {
        self.needles.longest()
    }

    fn density(&self) -> usize {
        self.density
    }

    fn explain(&self, explanation: &mut Explanation) {
        let name = format_args!("Aho-Corasick over {} strings", self.needles.len());
        explanation.part(
            "machine",
            name,
            self.needles.memory() + self.sorted.len() * 4,
        );
        let state = self.row_length * 4 + size_of::<Node>();
        let most = (self.needles.bytes().len() + 1).min(self.trie_bytes / (self.row_length * 4));
        explanation.state(
            "states",
            format!("built when reached, {state} bytes each, up to {most} kept by each thread"),
        );
        Prefilter::explain(self.prefilter.as_ref(), explanation);
    }
}

#[derive(Clone)]
struct Node {
    /// The ranks of the patterns that end here.
    ending: Range<u32>,
    /// The patterns from `ending.end` up to this rank go on.
    going_on: u32,
    depth: u32,
    /// The node of the longest proper suffix that is in the trie. It was built before this one.
    failure: u32,
    /// The nearest node along the failure links, this one included, at which a pattern ends; else the root.
    output: u32,
    visits: u64,
}

/// The part of the automaton that one scanner has needed.
struct Trie<'a> {
    matcher: &'a AhoCorasick,
    nodes: Vec<Node>,
    rows: Vec<u32>,
    /// The length of `rows` at which they are dropped.
    limit: usize,
    /// The start of the current node's row.
    row: usize,
    /// When counting silently, the totals by rank from nodes that are gone.
    counts: Option<Vec<u64>>,
    chain: Vec<usize>,
}

impl<'a> Trie<'a> {
    fn new(matcher: &'a AhoCorasick) -> Self {
        let (nodes, rows, chain) = Default::default();
        let mut trie = Trie {
            matcher,
            nodes,
            rows,
            limit: matcher.trie_bytes / 4,
            row: 0,
            counts: None,
            chain,
        };
        trie.add_node(0..matcher.sorted.len() as u32, 0, ROOT);
        trie
    }

    fn node_of(&self, transition: u32) -> usize {
        self.rows[(transition & !ENDS) as usize + NODE] as usize
    }

    /// Returns the transition that leads to the new node.
    fn add_node(&mut self, ranks: Range<u32>, depth: u32, failure: usize) -> u32 {
        let (index, row) = (self.nodes.len() as u32, self.rows.len());
        let ending = ranks.start
            ..self
                .matcher
                .partition(ranks.clone(), |pattern| pattern.len() == depth as usize);
        let output = if ending.is_empty() {
            self.nodes.get(failure).map_or(0, |node| node.output)
        } else {
            index
        };
        self.nodes.push(Node {
            ending,
            going_on: ranks.end,
            depth,
            failure: failure as u32,
            output,
            visits: 0,
        });
        self.rows.extend([depth, index, ROOT as u32]);
        self.rows.resize(row + self.matcher.row_length, UNKNOWN);
        row as u32 | if output as usize == ROOT { 0 } else { ENDS }
    }

    /// Works out the current node's transition on `byte`, and with it those of the nodes along its failure links.
    fn build(&mut self, byte: u8) -> u32 {
        let matcher = self.matcher;
        let (byte, column) = (
            matcher.needles.case.fold(byte),
            usize::from(matcher.columns[usize::from(byte)]),
        );
        let mut node = self.node_of(self.row as u32);
        let mut next = loop {
            match self.rows[node * matcher.row_length + column] {
                UNKNOWN => self.chain.push(node),
                known => break known,
            }
            if node == ROOT {
                break ROOT as u32;
            }
            node = self.nodes[node].failure as usize;
        };
        // A child's failure link is where its parent's failure link leads on the same byte.
        while let Some(node) = self.chain.pop() {
            let Node {
                ending,
                going_on,
                depth,
                ..
            } = self.nodes[node].clone();
            let first = matcher.partition(ending.end..going_on, |pattern| {
                pattern[depth as usize] < byte
            });
            let last =
                matcher.partition(first..going_on, |pattern| pattern[depth as usize] == byte);
            if first < last {
                next = self.add_node(first..last, depth + 1, self.node_of(next));
            }
            self.rows[node * matcher.row_length + column] = next;
        }
        next
    }

    #[cold]
    fn missing_transition(&mut self, byte: u8) -> u32 {
        if self.rows.len() > self.limit {
            self.start_again();
        }
        self.build(byte)
    }

    /// Drops every node, then walks back to the current one.
    fn start_again(&mut self) {
        let (matcher, current) = (self.matcher, &self.nodes[self.node_of(self.row as u32)]);
        let prefix = &matcher.pattern(current.ending.start)[..current.depth as usize];
        self.sum_visits();
        self.nodes.clear();
        self.rows.clear();
        self.row = self.add_node(0..matcher.sorted.len() as u32, 0, ROOT) as usize;
        for &byte in prefix {
            self.row = (self.build(byte) & !ENDS) as usize;
        }
        self.limit = (matcher.trie_bytes / 4).max(2 * self.rows.len());
    }

    /// A visit to a node is a visit to each along its failure links, so one pass from the newest sums them all.
    fn sum_visits(&mut self) {
        let Some(counts) = &mut self.counts else {
            return;
        };
        for index in (1..self.nodes.len()).rev() {
            let visits = std::mem::take(&mut self.nodes[index].visits);
            let Node {
                ending, failure, ..
            } = self.nodes[index].clone();
            self.nodes[failure as usize].visits += visits;
            ending.for_each(|rank| counts[rank as usize] += visits);
        }
    }
}

impl Automaton for Trie<'_> {
    fn restart(&mut self) {
        self.row = ROOT;
    }

    #[inline]
    fn step(&mut self, byte: u8) -> bool {
        let next = self.rows[self.row + usize::from(self.matcher.columns[usize::from(byte)])];
        if next < ENDS {
            self.row = next as usize;
            return false;
        }
        let next = if next == UNKNOWN {
            self.missing_transition(byte)
        } else {
            next
        };
        self.row = (next & !ENDS) as usize;
        next >= ENDS
    }

    #[inline]
    fn depth(&self) -> usize {
        self.rows[self.row + DEPTH] as usize
    }

    fn live_depth(&self) -> usize {
        let mut node = &self.nodes[self.node_of(self.row as u32)];
        while node.depth > 0 && node.ending.end == node.going_on {
            node = &self.nodes[node.failure as usize];
        }
        node.depth as usize
    }

    fn report(&mut self, end: u64, sink: &mut Sink) -> u64 {
        let current = self.node_of(self.row as u32);
        if self.counts.is_some() {
            self.nodes[current].visits += 1;
            return EVERY_HIT;
        }
        let mut output = self.nodes[current].output as usize;
        while output != ROOT {
            let node = &self.nodes[output];
            for rank in node.ending.clone() {
                let id = self
                    .matcher
                    .needles
                    .id(self.matcher.sorted[rank as usize] as usize);
                let wanted = sink(Hit::exact(end - u64::from(node.depth), end, id));
                if wanted >= end {
                    return wanted;
                }
            }
            output = self.nodes[node.failure as usize].output as usize;
        }
        EVERY_HIT
    }

    fn count_only(&mut self) -> bool {
        self.counts = Some(vec![0; self.matcher.sorted.len()]);
        true
    }

    fn take_counts(&mut self, totals: &mut [u64]) {
        self.sum_visits();
        for (count, &index) in self.counts.iter_mut().flatten().zip(&self.matcher.sorted) {
            totals[self.matcher.needles.id(index as usize) as usize] += std::mem::take(count);
        }
    }
}
