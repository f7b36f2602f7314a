//! Counts by pattern that can be drained in the time of those that are not zero.

pub struct Counts {
    by_index: Vec<u64>,
    /// The indexes whose counts are not zero.
    nonzero: Vec<u32>,
}

impl Counts {
    pub fn new(length: usize) -> Counts {
        Counts {
            by_index: vec![0; length],
            nonzero: Vec::new(),
        }
    }

    /// `count` must not be zero.
    #[inline]
    pub fn add(&mut self, index: u32, count: u64) {
        let total = &mut self.by_index[index as usize];
        if *total == 0 {
            self.nonzero.push(index);
        }
        *total += count;
    }

    pub fn as_slice(&self) -> &[u64] {
        &self.by_index
    }

    /// Each index with its count, if that is not zero. Those that are iterated over become zero.
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, u64)> {
        let take = |index: u32| (index, std::mem::take(&mut self.by_index[index as usize]));
        self.nonzero.drain(..).map(take)
    }
}
