//! Whole lines against a hash set, for `-x` with many fixed strings.

use super::{Case, Hit, Machine, Needles, Plan, Scanner, Sink};
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::collections::HashMap;
use std::hash::BuildHasher;

pub struct WholeLines {
    needles: Needles,
    terminator: u8,
    hasher: RandomState,
    /// The index of the first copy of each needle.
    table: HashTable<u32>,
    /// By that index, the other copies.
    copies: HashMap<u32, Vec<u32>, RandomState>,
}

impl WholeLines {
    pub fn new(needles: Needles, terminator: u8) -> WholeLines {
        let (hasher, mut copies) = (RandomState::default(), HashMap::<u32, Vec<u32>, _>::default());
        let mut table = HashTable::with_capacity(needles.len());
        let needle = |index: &u32| needles.get(*index as usize);
        for index in 0..needles.len() as u32 {
            let hash = hasher.hash_one(needle(&index));
            let entry =
                table.entry(hash, |other| needle(other) == needle(&index), |other| hasher.hash_one(needle(other)));
            let first = *entry.or_insert(index).get();
            if first != index {
                copies.entry(first).or_default().push(index);
            }
        }
        WholeLines { needles, terminator, hasher, table, copies }
    }

    /// The indexes of the needles that equal `line`, which is folded already.
    pub fn find(&self, line: &[u8]) -> impl Iterator<Item = usize> + use<'_> {
        let first = self.table.find(self.hasher.hash_one(line), |&index| self.needles.get(index as usize) == line);
        let others = first.and_then(|first| self.copies.get(first)).into_iter().flatten();
        first.into_iter().chain(others).map(|&index| index as usize)
    }

    fn report(&self, line: &[u8], start: u64, sink: &mut Sink) {
        for index in self.find(line) {
            sink(Hit::exact(start, start + line.len() as u64, self.needles.id(index)));
        }
    }
}

impl Machine for WholeLines {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(Line { machine: self, head: Vec::new(), start: 0, position: 0 })
    }

    fn reach(&self) -> usize {
        self.needles.longest() + 1
    }

    fn density(&self) -> usize {
        1 + self.copies.values().map(Vec::len).max().unwrap_or(0)
    }

    fn explain(&self, plan: &mut Plan) {
        let name = format_args!("hash set of {} whole strings", self.table.len());
        plan.part("machine", name, self.needles.memory() + self.table.allocation_size());
        plan.state("filter", "none");
    }
}

struct Line<'a> {
    machine: &'a WholeLines,
    /// The line so far, folded, up to one byte more than any needle.
    head: Vec<u8>,
    start: u64,
    position: u64,
}

impl Line<'_> {
    fn extend(&mut self, bytes: &[u8]) {
        let (room, case) = (self.machine.reach() - self.head.len(), self.machine.needles.case);
        self.head.extend(bytes.iter().take(room).map(|&byte| case.fold(byte)));
        self.position += bytes.len() as u64;
    }
}

impl Scanner for Line<'_> {
    fn reset(&mut self, at: u64) {
        self.head.clear();
        (self.start, self.position) = (at, at);
    }

    fn feed(&mut self, chunk: &[u8], sink: &mut Sink) {
        let (machine, base, mut from) = (self.machine, self.position, 0);
        for end in memchr::memchr_iter(machine.terminator, chunk) {
            let line = &chunk[from..end];
            if line.len() >= machine.reach() {
                // Longer than any needle.
            } else if self.head.is_empty() && machine.needles.case == Case::Exact {
                machine.report(line, self.start, sink);
            } else {
                self.extend(line);
                self.finish(sink);
            }
            from = end + 1;
            self.reset(base + from as u64);
        }
        self.extend(&chunk[from..]);
    }

    fn finish(&mut self, sink: &mut Sink) {
        self.machine.report(&self.head, self.start, sink);
    }

    fn settled(&self) -> u64 {
        if self.head.len() < self.machine.reach() { self.start } else { self.position }
    }
}
