//! A suffix automaton of the patterns, which finds the stretches of text that are part of one.
//!
//! A state stands for the substrings that end at the same places in the patterns, and its suffix link for the next
//! shorter ones. The scanner keeps the longest substring that ends the text so far; when that fails to grow, it was
//! a fragment that cannot be extended either way.

use super::{Case, Hit, Machine, Needles, Plan, Scanner, Sink};

const ROOT: u32 = 0;

#[derive(Clone, Copy)]
struct State {
    /// The length of its longest substring.
    length: u32,
    link: u32,
    /// The first pattern that holds its substrings.
    pattern: u32,
    /// With one edge, its target and label. With more, where they are in the arenas, in room for a power of two.
    edges: u32,
    label: u8,
    count: u16,
}

pub struct Fragments {
    states: Vec<State>,
    labels: Vec<u8>,
    targets: Vec<u32>,
    /// The root's edges, which most bytes of a text take; the root itself where there is none.
    from_root: [u32; 256],
    case: Case,
    shortest: usize,
    longest: usize,
}

impl Fragments {
    pub fn new(needles: &Needles, shortest: usize) -> Fragments {
        let root = State { length: 0, link: ROOT, pattern: 0, edges: 0, label: 0, count: 0 };
        let mut states = Vec::with_capacity(2 * needles.bytes().len() + 1);
        states.push(root);
        let (case, longest) = (needles.case, needles.longest());
        let (labels, targets) = Default::default();
        let mut automaton = Fragments { states, labels, targets, from_root: [ROOT; 256], case, shortest, longest };
        for (id, needle) in needles.entries() {
            needle.iter().fold(ROOT, |last, &byte| automaton.extend(last, byte, id));
        }
        automaton.states.shrink_to_fit();
        automaton
    }

    fn state(&self, index: u32) -> State {
        self.states[index as usize]
    }

    /// Where the edge on `byte` is in the arenas, for a state with several.
    #[inline]
    fn slot(&self, state: State, byte: u8) -> Option<usize> {
        let labels = &self.labels[state.edges as usize..][..usize::from(state.count)];
        Some(state.edges as usize + labels.iter().position(|&label| label == byte)?)
    }

    #[inline]
    fn next(&self, from: u32, byte: u8) -> Option<u32> {
        match self.state(from) {
            _ if from == ROOT => Some(self.from_root[usize::from(byte)]).filter(|&to| to != ROOT),
            State { count: 0, .. } => None,
            State { count: 1, label, edges, .. } => (label == byte).then_some(edges),
            state => self.slot(state, byte).map(|slot| self.targets[slot]),
        }
    }

    /// Copies the edges of `state` to the end of the arenas, with room for `room`.
    fn relocate(&mut self, state: State, room: usize) -> u32 {
        let (start, old) = (self.labels.len(), state.edges as usize..state.edges as usize + usize::from(state.count));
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
            state = State { count: 1, label: byte, edges: to, ..state };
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
        let mut copy = State { length: self.state(from).length + 1, ..self.state(to) };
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

impl Machine for Fragments {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(Longest { automaton: self, state: ROOT, length: 0, position: 0 })
    }

    fn reach(&self) -> usize {
        self.longest + 1
    }

    fn density(&self) -> usize {
        1
    }

    fn explain(&self, plan: &mut Plan) {
        let memory = size_of::<Self>() + size_of_val(self.states.as_slice()) + self.labels.len() * 5;
        plan.part("machine", format_args!("suffix automaton of {} states", self.states.len()), memory);
        plan.state("filter", "none");
    }
}

struct Longest<'a> {
    automaton: &'a Fragments,
    state: u32,
    length: usize,
    position: u64,
}

impl Scanner for Longest<'_> {
    fn reset(&mut self, at: u64) {
        (self.state, self.length, self.position) = (ROOT, 0, at);
    }

    fn feed(&mut self, chunk: &[u8], sink: &mut Sink) {
        let automaton = self.automaton;
        for byte in chunk.iter().map(|&byte| automaton.case.fold(byte)) {
            let mut next = automaton.next(self.state, byte);
            if next.is_none() {
                self.finish(sink);
            }
            while next.is_none() && self.state != ROOT {
                self.state = automaton.state(self.state).link;
                self.length = automaton.state(self.state).length as usize;
                next = automaton.next(self.state, byte);
            }
            (self.state, self.length) = next.map_or((ROOT, 0), |next| (next, self.length + 1));
            self.position += 1;
        }
    }

    #[inline]
    fn finish(&mut self, sink: &mut Sink) {
        if self.length >= self.automaton.shortest {
            let pattern = self.automaton.state(self.state).pattern;
            sink(Hit::exact(self.position - self.length as u64, self.position, pattern));
        }
    }

    fn settled(&self) -> u64 {
        self.position - self.length as u64
    }
}
