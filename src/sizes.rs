//! The sizes that bound the memory of a search. They never change what is found.

/// Tests shrink these, so that a short text reaches every limit.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    /// The most text behind the current block that is held in memory.
    pub window: usize,
    /// The least that is read back at once from text that has left the window.
    pub smallest_page: usize,
    /// The most that is read back at once.
    pub largest_page: usize,
    /// About the most output that one piece of work done ahead may hold.
    pub precomputed_output: usize,
    /// How many bytes are tried, at each end of a block inside a line or record, for a place
    /// to cut.
    pub cut_candidates: usize,
    /// The most whole lines that are searched in one pass.
    pub lines_at_once: usize,
    /// How many hits one long feed of a scanner may collect.
    pub collected_hits: usize,
}

impl Default for Sizes {
    fn default() -> Sizes {
        Sizes {
            window: 2 << 20,
            smallest_page: 1 << 10,
            largest_page: 128 << 10,
            precomputed_output: 1 << 20,
            cut_candidates: 192,
            lines_at_once: 32 << 10,
            collected_hits: 8192,
        }
    }
}
