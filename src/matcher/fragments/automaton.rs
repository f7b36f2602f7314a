//! A suffix automaton of the patterns.
//!
//! A state stands for the substrings that end at the same places in the patterns, and its suffix link for the next
//! shorter ones.

use crate::matcher::Needles;

pub const ROOT: u32 = 0;

#[derive(Clone, Copy)]
pub struct State {
    /// The length of its longest substring.
    pub length: u32,
    pub link: u32,
    /// The first pattern that holds its substrings.
    pub pattern: u32,
    /// With one edge, its target and label. With more, where they are in the arenas, in room for a power of two.
    edges: u32,
    label: u8,
    count: u16,
}

pub struct SuffixAutomaton {
    states: Vec<State>,
    labels: Vec<u8>,
    targets: Vec<u32>,
    /// The root's edges, which most bytes of a text take; the root itself where there is none.
    from_root: [u32; 256],
}

impl SuffixAutomaton {
    pub fn new(needles: &Needles) -> SuffixAutomaton {
        let root = State {
            length: 0,
            link: ROOT,
            pattern: 0,
            edges: 0,
            label: 0,
            count: 0,
        };
        let mut states = Vec::with_capacity(2 * needles.bytes().len() + 1);
        states.push(root);
        let (labels, targets) = Default::default();
        let mut automaton = SuffixAutomaton {
            states,
            labels,
            targets,
            from_root: [ROOT; 256],
        };
        for (id, needle) in needles.entries() {
            needle
                .iter()
                .fold(ROOT, |last, &byte| automaton.extend(last, byte, id));
        }
        automaton.states.shrink_to_fit();
        automaton
    }

    #[inline]
    pub fn state(&self, index: u32) -> State {
        self.states[index as usize]
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>() + size_of_val(self.states.as_slice()) + self.labels.len() * 5
    }

    /// Where the edge on `byte` is in the arenas, for a state with several.
    #[inline]
    fn slot(&self, state: State, byte: u8) -> Option<usize> {
        let labels = &self.labels[state.edges as usize..][..usize::from(state.count)];
        Some(state.edges as usize + labels.iter().position(|&label| label == byte)?)
    }

    #[inline]
    pub fn next(&self, from: u32, byte: u8) -> Option<u32> {
        match self.state(from) {
            _ if from == ROOT => Some(self.from_root[usize::from(byte)]).filter(|&to| to != ROOT),
            State { count: 0, .. } => None,
            State {
                count: 1,
                label,
                edges,
                ..
            } => (label == byte).then_some(edges),
            state => self.slot(state, byte).map(|slot| self.targets[slot]),
        }
    }

    /// Copies the edges of `state` to the end of the arenas, with room for `room`.
    fn relocate(&mut self, state: State, room: usize) -> u32 {
        let (start, old) = (
            self.labels.len(),
            state.edges as usize..state.edges as usize + usize::from(state.count),
        );
        if state.count == 1 {
            self.labels.push(state.label);
            self.targets.push(state.edges);
        } else {
            self.labels.extend_from_within(old.clone());
            self.targets.extend_from_within(old);
        }
        self.labels.resize(start + room, 0);
        self.targets.resize(start + room, ROOT);
        start as u32
    }

    /// Adds an edge, or gives it a new target.
    fn connect(&mut self, from: u32, byte: u8, to: u32) {
        let mut state = self.state(from);
        if from == ROOT {
            self.from_root[usize::from(byte)] = to;
        } else if state.count == 0 || state.count == 1 && state.label == byte {
            state = State {
                count: 1,
                label: byte,
                edges: to,
                ..state
            };
        } else if let Some(slot) = (state.count > 1).then(|| self.slot(state, byte)).flatten() {
            self.targets[slot] = to;
        } else {
            if state.count.is_power_of_two() {
                state.edges = self.relocate(state, 2 * usize::from(state.count));
            }
            let slot = state.edges as usize + usize::from(state.count);
            (self.labels[slot], self.targets[slot]) = (byte, to);
            state.count += 1;
        }
        self.states[from as usize] = state;
    }

    /// The state whose longest substring is that of `from` followed by `byte`. It is split off `to` if need be.
    fn split(&mut self, mut from: u32, byte: u8, to: u32) -> u32 {
        let mut copy = State {
            length: self.state(from).length + 1,
            ..self.state(to)
        };
        if copy.length == self.state(to).length {
            return to;
        }
        if copy.count > 1 {
            copy.edges = self.relocate(copy, usize::from(copy.count).next_power_of_two());
        }
        let index = self.states.len() as u32;
        self.states.push(copy);
        self.states[to as usize].link = index;
        while self.next(from, byte) == Some(to) {
            self.connect(from, byte, index);
            from = self.state(from).link;
        }
        index
    }

    /// Takes the state of a prefix of a pattern to that of the prefix one byte longer.
    fn extend(&mut self, last: u32, byte: u8, pattern: u32) -> u32 {
        if let Some(to) = self.next(last, byte) {
            return self.split(last, byte, to);
        }
        let new = self.states.len() as u32;
        self.states.push(State {
            length: self.state(last).length + 1,
            link: ROOT,
            pattern,
            edges: 0,
            label: 0,
            count: 0,
        });
        let mut from = last;
        loop {
            if let Some(to) = self.next(from, byte) {
                self.states[new as usize].link = self.split(from, byte, to);
                return new;
            }
            self.connect(from, byte, new);
            if from == ROOT {
                return new;
            }
            from = self.state(from).link;
        }
    }
}
