//! Puts hits, which come in the order of their ends, into the order of output.
//!
//! Under edit distance one site matches at several neighbouring ends. Those are thinned here, so that every match
//! overlaps a row that is at least as good.

use super::Hit;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

/// Overlapping hits of one pattern.
struct Cluster {
    start: u64,
    end: u64,
    hits: Vec<Hit>,
}

/// A priority queue that costs little while hits arrive in order, as they mostly do.
#[derive(Default)]
struct Queue {
    in_order: VecDeque<Hit>,
    others: BinaryHeap<Reverse<Hit>>,
}

impl Queue {
    #[inline]
    fn push(&mut self, hit: Hit) {
        if self.in_order.back().is_none_or(|last| *last <= hit) {
            self.in_order.push_back(hit)
        } else {
            self.others.push(Reverse(hit))
        }
    }

    #[inline]
    fn first(&self) -> Option<Hit> {
        // Each of the others is less than some hit in order, so they run out first.
        let first = *self.in_order.front()?;
        Some(self.others.peek().map_or(first, |other| other.0.min(first)))
    }

    #[inline]
    fn remove(&mut self, first: Hit) {
        if self.others.peek() == Some(&Reverse(first)) {
            _ = self.others.pop()
        } else {
            _ = self.in_order.pop_front()
        }
    }
}

pub struct HitQueue {
    ready: Queue,
    /// By pattern, the clusters that later hits may join; `None` if every hit is a row.
    open: Option<BTreeMap<u32, Cluster>>,
    settled: u64,
}

impl HitQueue {
    pub fn new(one_row_a_site: bool) -> HitQueue {
        HitQueue {
            ready: Queue::default(),
            open: one_row_a_site.then(BTreeMap::new),
            settled: 0,
        }
    }

    pub fn clear(&mut self) {
        self.ready.in_order.clear();
        self.ready.others.clear();
        self.open.iter_mut().for_each(BTreeMap::clear);
        self.settled = 0;
    }

    #[inline]
    pub fn push(&mut self, hit: Hit) {
        let Some(open) = &mut self.open else {
            return self.ready.push(hit);
        };
        let cluster = open.entry(hit.pattern).or_insert(Cluster {
            start: hit.start,
            end: hit.end,
            hits: Vec::new(),
        });
        // A repeat can chain hits without end, so a cluster is also closed once it is many matches long.
        if hit.start >= cluster.end || hit.start > cluster.start + 32 * (hit.end - hit.start) {
            thin(&mut cluster.hits, &mut self.ready);
            cluster.start = hit.start;
        }
        (cluster.start, cluster.end) = (cluster.start.min(hit.start), hit.end);
        cluster.hits.push(hit);
    }

    /// Takes the promise that no hit yet to be pushed starts before `settled`.
    #[inline]
    pub fn settle(&mut self, settled: u64) {
        self.settled = settled;
        let Some(open) = &mut self.open else { return };
        open.retain(|_, cluster| {
            if cluster.end <= settled {
                thin(&mut cluster.hits, &mut self.ready);
            } else {
                self.settled = self.settled.min(cluster.start);
            }
            !cluster.hits.is_empty()
        });
    }

    /// No row that `peek` has yet to show starts before this offset.
    pub fn settled(&self) -> u64 {
        self.settled
    }

    /// The next row, if no later hit can come before it. A longer one may yet share its start, if that is `settled`.
    #[inline]
    pub fn peek(&self) -> Option<Hit> {
        let next = self.ready.first()?;
        (next.start < self.settled || next.start == self.settled && self.open.is_none())
            .then_some(next)
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Hit> {
        self.peek().inspect(|&first| self.ready.remove(first))
    }
}

/// Keeps the best hits, and each other whose shortest form none of those overlaps.
fn thin(hits: &mut Vec<Hit>, rows: &mut Queue) {
    hits.sort_unstable_by_key(|hit| (hit.errors, Reverse(hit.end - hit.start), hit.end));
    let mut kept = 0;
    for index in 0..hits.len() {
        if !hits[..kept].iter().any(|row| covers(row, &hits[index])) {
            hits.swap(kept, index);
            kept += 1;
        }
    }
    hits.drain(..).take(kept).for_each(|hit| rows.push(hit));
}

/// Whether `row` overlaps every match that ends where `hit` does.
pub fn covers(row: &Hit, hit: &Hit) -> bool {
    row.start < hit.end && hit.start + u64::from(hit.slack) < row.end
}
