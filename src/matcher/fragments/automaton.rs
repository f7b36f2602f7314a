//! A suffix automaton of the needles: following its edges from the root spells exactly their
//! substrings.
//!
//! A state stands for the substrings that end at the same places in the needles. They are the
//! suffixes of its longest one, down to some length. Its *suffix link* leads to the state of the
//! next shorter suffix, which ends at more places. The automaton is built a byte at a time, and has
//! at most two states for each byte of the needles.

use crate::matcher::Needles;

/// The state of the empty string. No edge leads to it.
pub const ROOT: u32 = 0;

/// Most states have one edge, which is kept in the state itself. A state with more keeps them in
/// the automaton's arenas, with a capacity that is a power of two.
#[derive(Clone, Copy)]
pub struct State {
    /// The length of its longest substring.
    pub length: u32,
    pub suffix_link: u32,
    /// The id of the first needle that contains its substrings.
    pub needle_id: u32,
    /// With one edge, its target. With more, where they start in the arenas.
    edges: u32,
    /// With one edge, its label.
    label: u8,
    edge_count: u16,
}

impl State {
    /// A state that has no edges, and links to the root.
    fn new(length: u32, needle_id: u32) -> State {
        State {
            length,
            suffix_link: ROOT,
            needle_id,
            edges: 0,
            label: 0,
            edge_count: 0,
        }
    }
}

pub struct SuffixAutomaton {
    states: Vec<State>,
    /// The two arenas: an edge has its label and its target in the same slot of each.
    labels: Vec<u8>,
    targets: Vec<u32>,
    /// By label, the targets of the root's edges, which most bytes of a text take. Where it has no
    /// edge, the root itself.
    from_root: [u32; 256],
}

/// Reading the automaton.
impl SuffixAutomaton {
    #[inline]
    pub fn state(&self, index: u32) -> State {
        self.states[index as usize]
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>()
            + size_of_val(self.states.as_slice())
            + size_of_val(self.labels.as_slice())
            + size_of_val(self.targets.as_slice())
    }

    /// Where the edge on `byte` leads from the state `from`, if it has one.
    #[inline]
    pub fn next(&self, from: u32, byte: u8) -> Option<u32> {
        let state = self.state(from);
        if from == ROOT {
            let to = self.from_root[usize::from(byte)];
            return (to != ROOT).then_some(to);
        }
        match state.edge_count {
            0 => None,
            1 => (state.label == byte).then_some(state.edges),
            _ => self.slot(state, byte).map(|slot| self.targets[slot]),
        }
    }

    /// Where the edge on `byte` is in the arenas, for a state with several edges.
    #[inline]
    fn slot(&self, state: State, byte: u8) -> Option<usize> {
        let first_slot = state.edges as usize;
        let labels = &self.labels[first_slot..][..usize::from(state.edge_count)];
        let place = labels.iter().position(|&label| label == byte)?;
        Some(first_slot + place)
    }
}

/// Building it.
impl SuffixAutomaton {
    pub fn new(needles: &Needles) -> SuffixAutomaton {
        let most_states = 2 * needles.bytes().len() + 1;
        let mut automaton = SuffixAutomaton {
            states: Vec::with_capacity(most_states),
            labels: Vec::new(),
            targets: Vec::new(),
            from_root: [ROOT; 256],
        };
        automaton.add_state(State::new(0, 0));
        for (id, needle) in needles.entries() {
            let mut last = ROOT;
            for &byte in needle {
                last = automaton.extend(last, byte, id);
            }
        }
        automaton.states.shrink_to_fit();
        automaton
    }

    /// Returns the index of the new state.
    #[inline]
    fn add_state(&mut self, state: State) -> u32 {
        let index = self.states.len() as u32;
        self.states.push(state);
        index
    }

    /// Takes `last`, the state of a prefix of a needle, to that of the prefix with `byte` added.
    fn extend(&mut self, last: u32, byte: u8, needle_id: u32) -> u32 {
        if let Some(to) = self.next(last, byte) {
            // An earlier needle holds the longer prefix too.
            return self.split(last, byte, to);
        }
        let length = self.state(last).length + 1;
        let new = self.add_state(State::new(length, needle_id));

        // Each suffix of the prefix that `byte` has never followed gets an edge to the new state.
        // The longest suffix that it has followed gives the new state its suffix link.
        let mut from = last;
        loop {
            if let Some(to) = self.next(from, byte) {
                self.states[new as usize].suffix_link = self.split(from, byte, to);
                return new;
            }
            self.set_edge(from, byte, new);
            if from == ROOT {
                return new;
            }
            from = self.state(from).suffix_link;
        }
    }

    /// The state whose longest substring is that of `from` followed by `byte`, given that the edge
    /// on `byte` leads to `to`.
    ///
    /// If `to` also has longer substrings, they no longer end at all the same places as this one.
    /// So this one and its suffixes move to a copy of `to`.
    fn split(&mut self, mut from: u32, byte: u8, to: u32) -> u32 {
        let length = self.state(from).length + 1;
        let mut copy = self.state(to);
        if copy.length == length {
            return to;
        }
        copy.length = length;
        if copy.edge_count > 1 {
            let room = usize::from(copy.edge_count).next_power_of_two();
            copy.edges = self.copy_edges(copy, room);
        }
        let copy = self.add_state(copy);
        self.states[to as usize].suffix_link = copy;
        // The root links to itself, so this also ends once the root's edge has been changed.
        while self.next(from, byte) == Some(to) {
            self.set_edge(from, byte, copy);
            from = self.state(from).suffix_link;
        }
        copy
    }

    /// Adds an edge, or gives it a new target.
    fn set_edge(&mut self, from: u32, byte: u8, to: u32) {
        if from == ROOT {
            self.from_root[usize::from(byte)] = to;
            return;
        }
        let mut state = self.state(from);
        let count = usize::from(state.edge_count);
        if count == 0 || (count == 1 && state.label == byte) {
            state.edge_count = 1;
            state.label = byte;
            state.edges = to;
        } else if count > 1
            && let Some(slot) = self.slot(state, byte)
        {
            self.targets[slot] = to;
        } else {
            let is_full = count.is_power_of_two();
            if is_full {
                state.edges = self.copy_edges(state, 2 * count);
            }
            let slot = state.edges as usize + count;
            self.labels[slot] = byte;
            self.targets[slot] = to;
            state.edge_count += 1;
        }
        self.states[from as usize] = state;
    }

    /// Copies the edges of `state` into `room` new slots at the end of the arenas, and returns the
    /// first of those.
    fn copy_edges(&mut self, state: State, room: usize) -> u32 {
        let first_slot = self.labels.len();
        if state.edge_count == 1 {
            self.labels.push(state.label);
            self.targets.push(state.edges);
        } else {
            let old_start = state.edges as usize;
            let old_slots = old_start..old_start + usize::from(state.edge_count);
            self.labels.extend_from_within(old_slots.clone());
            self.targets.extend_from_within(old_slots);
        }
        self.labels.resize(first_slot + room, 0);
        self.targets.resize(first_slot + room, ROOT);
        first_slot as u32
    }
}
