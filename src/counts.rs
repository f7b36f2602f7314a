//! Counts by pattern that can be drained in the time of those that are not zero.

/// The table for many patterns is larger than the cache. Additions wait in a batch, so that their
/// fetches overlap, or are not needed if the counts are drained first. The table is this many times
/// as long as the batch.
const TABLE_PER_BATCH: usize = 32;

pub struct Counts {
    by_index: Vec<u64>,
    /// The indexes whose counts are not zero.
    nonzero: Vec<u32>,
    /// What is still to be added.
    batch: Vec<(u32, u64)>,
}

impl Counts {
    pub fn new(length: usize) -> Counts {
        Counts {
            by_index: vec![0; length],
            nonzero: Vec::new(),
            batch: Vec::new(),
        }
    }

    /// `count` must not be zero.
    #[inline]
    pub fn add(&mut self, index: u32, count: u64) {
        self.batch.push((index, count));
        if self.batch.len() > self.by_index.len() / TABLE_PER_BATCH {
            self.add_batch();
        }
    }

    fn add_batch(&mut self) {
        for (index, count) in self.batch.drain(..) {
            let total = &mut self.by_index[index as usize];
            if *total == 0 {
                self.nonzero.push(index);
            }
            *total += count;
        }
    }

    pub fn as_slice(&mut self) -> &[u64] {
        self.add_batch();
        &self.by_index
    }

    /// Takes out the counts, with their indexes. An index may come more than once.
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, u64)> {
        let take = |index: u32| (index, std::mem::take(&mut self.by_index[index as usize]));
        self.nonzero.drain(..).map(take).chain(self.batch.drain(..))
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::*;
    use crate::testing::for_seeds;

    #[test]
    fn each_addition_is_drained_once_whether_or_not_it_still_waits() {
        for_seeds(200, |rng| {
            let length = rng.usize(1..400);
            let mut counts = Counts::new(length);
            let mut total = Counts::new(length);
            let mut expected = vec![0; length];
            for _ in 0..5 {
                for _ in 0..rng.usize(1..40) {
                    let (index, count) = (rng.usize(..length), rng.u64(1..9));
                    counts.add(index as u32, count);
                    expected[index] += count;
                }
                counts
                    .drain()
                    .for_each(|(index, count)| total.add(index, count));
            }
            assert_eq!(total.as_slice(), expected);
        });
    }
}
