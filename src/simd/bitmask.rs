//! Reads the masks that kernels produce, in which each bit stands for one byte or one lane.

/// The indexes of the set bits of `word`, lowest first.
#[inline]
pub fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        // Clears the lowest set bit, and leaves zero as it is.
        word &= word.wrapping_sub(1);
        lowest
    })
}
