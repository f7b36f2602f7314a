//! Puts hits, which come in the order of their ends, into the order of output.
//!
//! Under edit distance one site matches at several neighbouring ends. Those are thinned here, so that every match
//! overlaps a row that is at least as good.

use super::Hit;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// Overlapping hits of one pattern.
struct Cluster {
    start: u64,
    end: u64,
    hits: Vec<Hit>,
}

pub struct Rows {
    ready: BinaryHeap<Reverse<Hit>>,
    /// By pattern, the clusters that later hits may join; `None` if every hit is a row.
    open: Option<BTreeMap<u32, Cluster>>,
    settled: u64,
}

impl Rows {
    pub fn new(one_row_a_site: bool) -> Rows {
        Rows { ready: BinaryHeap::new(), open: one_row_a_site.then(BTreeMap::new), settled: 0 }
    }

    pub fn clear(&mut self) {
        self.ready.clear();
        self.open.iter_mut().for_each(BTreeMap::clear);
        self.settled = 0;
    }

    #[inline]
    pub fn push(&mut self, hit: Hit) {
        let Some(open) = &mut self.open else { return self.ready.push(Reverse(hit)) };
        let cluster = open.entry(hit.pattern).or_insert(Cluster { start: hit.start, end: hit.end, hits: Vec::new() });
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
        let next = self.ready.peek()?.0;
        (next.start < self.settled || next.start == self.settled && self.open.is_none()).then_some(next)
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Hit> {
        self.peek().and_then(|_| self.ready.pop()).map(|next| next.0)
    }
}

/// Keeps the best hits, and each other whose shortest form none of those overlaps.
fn thin(hits: &mut Vec<Hit>, rows: &mut BinaryHeap<Reverse<Hit>>) {
    hits.sort_unstable_by_key(|hit| (hit.errors, Reverse(hit.end - hit.start), hit.end));
    let mut kept = 0;
    for index in 0..hits.len() {
        if !hits[..kept].iter().any(|row| covers(row, &hits[index])) {
            hits.swap(kept, index);
            kept += 1;
        }
    }
    rows.extend(hits.drain(..).take(kept).map(Reverse));
}

/// Whether `row` overlaps every match that ends where `hit` does.
pub fn covers(row: &Hit, hit: &Hit) -> bool {
    row.start < hit.end && hit.start + u64::from(hit.slack) < row.end
}
