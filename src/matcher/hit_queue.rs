//! Reorders hits: a scanner reports them by end offset, and they are printed by start offset.
//!
//! Under edit distance, one site in the text matches at several neighbouring ends. The queue can
//! *thin* those hits, so that it keeps one hit for each site, and every match overlaps a kept hit
//! that is at least as good.

use super::Hit;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

/// A repeat can chain overlapping hits without end, so a cluster is closed once it is this many
/// times as long as a match.
const MAX_CLUSTER_MATCHES: u64 = 32;

/// Holds each hit until no later one can come before it. The default keeps every hit.
///
/// The caller pushes the hits of a chunk, calls [`HitQueue::settle`] with the scanner's settled
/// offset, and pops the hits that are then ready.
#[derive(Default)]
pub struct HitQueue {
    /// The hits that are known to be kept.
    kept: MinQueue,
    /// By pattern, the clusters that later hits may still join; `None` if hits are not thinned.
    open_clusters: Option<BTreeMap<u32, Cluster>>,
    /// No hit that is later added to `kept` starts before this offset.
    settled: u64,
}

impl HitQueue {
    /// A queue that thins the overlapping hits of each pattern, to one for each site.
    pub fn thinning() -> HitQueue {
        HitQueue {
            open_clusters: Some(BTreeMap::new()),
            ..HitQueue::default()
        }
    }

    /// Empties the queue, for a new stream.
    pub fn clear(&mut self) {
        self.kept.clear();
        if let Some(clusters) = &mut self.open_clusters {
            clusters.clear();
        }
        self.settled = 0;
    }

    /// How many hits are queued for output, not counting those in open clusters.
    pub fn kept_count(&self) -> usize {
        self.kept.in_order.len() + self.kept.out_of_order.len()
    }

    /// Takes the next hit, in the order of their ends.
    #[inline]
    pub fn push(&mut self, hit: Hit) {
        let Some(clusters) = &mut self.open_clusters else {
            self.kept.push(hit);
            return;
        };
        let cluster = clusters.entry(hit.pattern).or_insert(Cluster {
            start: hit.start,
            end: hit.end,
            hits: Vec::new(),
        });
        if cluster.closes_before(&hit) {
            cluster.thin_into(&mut self.kept);
            cluster.start = hit.start;
        }
        cluster.start = cluster.start.min(hit.start);
        cluster.end = hit.end;
        cluster.hits.push(hit);
    }

    /// Records that no hit pushed from now on will start before `settled`.
    #[inline]
    pub fn settle(&mut self, settled: u64) {
        self.settled = settled;
        let Some(clusters) = &mut self.open_clusters else {
            return;
        };
        clusters.retain(|_, cluster| {
            if cluster.end <= settled {
                // No later hit can overlap this cluster.
                cluster.thin_into(&mut self.kept);
            } else {
                // Any of its hits may still be kept.
                self.settled = self.settled.min(cluster.start);
            }
            !cluster.hits.is_empty()
        });
    }

    /// No hit that is still to become ready starts before this offset.
    pub fn settled(&self) -> u64 {
        self.settled
    }

    /// The next hit, if no later hit can come before it.
    ///
    /// A hit that starts exactly at the settled offset is ready only if hits are not thinned: a
    /// later hit may then share its start, but ends no sooner. With thinning, an open cluster could
    /// hold a shorter one.
    #[inline]
    pub fn peek(&self) -> Option<Hit> {
        let next = self.kept.first()?;
        let is_ready = next.start < self.settled
            || (next.start == self.settled && self.open_clusters.is_none());
        is_ready.then_some(next)
    }

    /// Removes and returns the hit that `peek` shows.
    #[inline]
    pub fn pop(&mut self) -> Option<Hit> {
        let next = self.peek()?;
        self.kept.remove_first(next);
        Some(next)
    }
}

/// Overlapping hits of one pattern.
struct Cluster {
    /// The least start of the hits.
    start: u64,
    /// The end of the last hit.
    end: u64,
    hits: Vec<Hit>,
}

impl Cluster {
    /// Whether `hit` must begin a new cluster: it does not overlap this one, or this one is full.
    #[inline]
    fn closes_before(&self, hit: &Hit) -> bool {
        let length = hit.end - hit.start;
        hit.start >= self.end || hit.start > self.start + MAX_CLUSTER_MATCHES * length
    }

    /// Empties the cluster. Its hits are taken from best to worst, and each goes to `queue` unless
    /// a better hit that was kept covers it.
    fn thin_into(&mut self, queue: &mut MinQueue) {
        let hits = &mut self.hits;
        // The best hit has the fewest errors, then the greatest length, then the earliest end.
        hits.sort_unstable_by_key(|hit| (hit.errors, Reverse(hit.end - hit.start), hit.end));
        let mut kept = 0;
        for index in 0..hits.len() {
            let is_covered = hits[..kept].iter().any(|best| covers(best, &hits[index]));
            if !is_covered {
                hits.swap(kept, index);
                kept += 1;
            }
        }
        for &hit in &hits[..kept] {
            queue.push(hit);
        }
        hits.clear();
    }
}

/// Whether `kept` overlaps every match that ends where `hit` does, down to the shortest.
pub fn covers(kept: &Hit, hit: &Hit) -> bool {
    let latest_start = hit.start + u64::from(hit.slack);
    kept.start < hit.end && latest_start < kept.end
}

/// A priority queue, least hit first, that costs little while hits arrive in order, as they mostly
/// do.
#[derive(Default)]
struct MinQueue {
    in_order: VecDeque<Hit>,
    /// Each of these is less than some hit of `in_order`, so they run out first.
    out_of_order: BinaryHeap<Reverse<Hit>>,
}

impl MinQueue {
    fn clear(&mut self) {
        self.in_order.clear();
        self.out_of_order.clear();
    }

    #[inline]
    fn push(&mut self, hit: Hit) {
        if self.in_order.back().is_none_or(|last| *last <= hit) {
            self.in_order.push_back(hit);
        } else {
            self.out_of_order.push(Reverse(hit));
        }
    }

    /// The least hit.
    #[inline]
    fn first(&self) -> Option<Hit> {
        let front = *self.in_order.front()?;
        match self.out_of_order.peek() {
            Some(&Reverse(other)) => Some(other.min(front)),
            None => Some(front),
        }
    }

    /// Removes the least hit, which the caller has just had from [`MinQueue::first`].
    #[inline]
    fn remove_first(&mut self, first: Hit) {
        if self.out_of_order.peek() == Some(&Reverse(first)) {
            self.out_of_order.pop();
        } else {
            self.in_order.pop_front();
        }
    }
}
