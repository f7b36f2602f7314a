//! The suffix array of a text, and its LCP array, each built in linear time.
//!
//! The suffix array lists the starts of the text's suffixes in sorted order. The LCP array has, for
//! each, the length of the prefix that it shares with the one before. For `abaab`:
//!
//! ```text
//! start  LCP  suffix
//!   2     0   aab
//!   3     1   ab
//!   0     2   abaab
//!   4     0   b
//!   1     1   baab
//! ```
//!
//! The sort is the induced sorting of Nong, Zhang and Chan (SA-IS, 2009). A suffix is *S-type* if
//! it is less than the next one, and *L-type* otherwise. An *LMS* (leftmost S) suffix is an S-type
//! one that follows an L-type one. Once the LMS suffixes are in order, one pass puts the L-type
//! suffixes in order and another the S-type ones. The LMS suffixes, which are at most half of all,
//! are sorted by recursion.

/// A slot of the array that holds no suffix yet.
const EMPTY: u32 = u32::MAX;

/// `text` must be shorter than 4 GiB.
pub fn suffix_array(text: &[u8]) -> Vec<u32> {
    let mut suffixes = vec![EMPTY; text.len()];
    sort(text, 256, &mut suffixes);
    suffixes
}

/// By the method of Kasai and others: a suffix shares at most one byte less with its neighbour than
/// the suffix that starts just before it does.
pub fn lcp_array(text: &[u8], suffixes: &[u32]) -> Vec<u32> {
    let mut ranks = vec![0; text.len()];
    for (rank, &start) in suffixes.iter().enumerate() {
        ranks[start as usize] = rank;
    }
    let mut lcp = vec![0; text.len()];
    let mut shared = 0;
    for (start, &rank) in ranks.iter().enumerate().filter(|&(_, &rank)| rank > 0) {
        let neighbour = suffixes[rank - 1] as usize;
        shared += common_prefix(&text[start + shared..], &text[neighbour + shared..]);
        lcp[rank] = shared as u32;
        shared = shared.saturating_sub(1);
    }
    lcp
}

/// The length of the prefix that two strings share.
#[inline]
pub fn common_prefix(first: &[u8], second: &[u8]) -> usize {
    let words = first
        .as_chunks::<8>()
        .0
        .iter()
        .zip(second.as_chunks::<8>().0);
    let in_words = 8 * words.take_while(|(a, b)| a == b).count();
    let bytes = first[in_words..].iter().zip(&second[in_words..]);
    in_words + bytes.take_while(|(a, b)| a == b).count()
}

/// A byte of the text, or in the recursion the rank of an LMS substring.
trait Symbol: Copy + Ord + Into<u32> {
    #[inline]
    fn index(self) -> usize {
        self.into() as usize
    }
}

impl Symbol for u8 {}
impl Symbol for u32 {}

/// Fills `suffixes`, which is as long as `text`. Every symbol is less than `alphabet`.
fn sort<S: Symbol>(text: &[S], alphabet: usize, suffixes: &mut [u32]) {
    if text.is_empty() {
        return;
    }
    // Inducing from LMS suffixes in any order sorts the LMS substrings, each of which runs to the
    // next LMS position.
    suffixes.fill(EMPTY);
    let mut buckets = Buckets::new(text, alphabet);
    buckets.point_at_ends();
    let mut lms_count = 0;
    for_each_lms(text, |start| {
        suffixes[buckets.take_last(text[start])] = start as u32;
        lms_count += 1;
    });
    induce(text, &mut buckets, suffixes);
    gather_lms_suffixes(text, &buckets, suffixes);
    drop(buckets);

    let (lms_suffixes, spare) = suffixes.split_at_mut(lms_count);
    let distinct = rank_lms_suffixes(text, lms_suffixes, spare);
    if distinct < lms_count {
        // The ranks, in the order of the text, make a shorter text whose suffixes sort alike.
        let shorter = &mut spare[..lms_count];
        sort(shorter, distinct, lms_suffixes);
        let mut slots = shorter.iter_mut().rev();
        for_each_lms(text, |start| {
            *slots.next().expect("each LMS suffix was counted") = start as u32;
        });
        for lms in lms_suffixes {
            *lms = shorter[*lms as usize];
        }
    }

    suffixes[lms_count..].fill(EMPTY);
    let mut buckets = Buckets::new(text, alphabet);
    buckets.point_at_ends();
    for index in (0..lms_count).rev() {
        let start = std::mem::replace(&mut suffixes[index], EMPTY);
        suffixes[buckets.take_last(text[start as usize])] = start;
    }
    induce(text, &mut buckets, suffixes);
}

/// Visits the start of each LMS suffix, from the last to the first.
#[inline]
fn for_each_lms<S: Symbol>(text: &[S], mut visit: impl FnMut(usize)) {
    // The last suffix is L-type, since the empty one is the least of all.
    let mut next_is_s_type = false;
    for start in (0..text.len() - 1).rev() {
        let is_s_type =
            (text[start] < text[start + 1]) | (next_is_s_type & (text[start] == text[start + 1]));
        if next_is_s_type & !is_s_type {
            visit(start + 1);
        }
        next_is_s_type = is_s_type;
    }
}

/// Places all the suffixes, given the LMS suffixes at the ends of their buckets.
fn induce<S: Symbol>(text: &[S], buckets: &mut Buckets, suffixes: &mut [u32]) {
    // The suffix that starts just before a placed one is the next of its type in its own bucket.
    let last = text.len() - 1;
    buckets.point_at_starts();
    suffixes[buckets.take_first(text[last])] = last as u32;
    for index in 0..suffixes.len() {
        let before = suffixes[index].wrapping_sub(1) as usize;
        if before < last && text[before] >= text[before + 1] {
            suffixes[buckets.take_first(text[before])] = before as u32;
        }
    }

    buckets.point_at_ends();
    for index in (0..suffixes.len()).rev() {
        let before = suffixes[index].wrapping_sub(1) as usize;
        if before < last {
            let (symbol, next) = (text[before], text[before + 1]);
            if (symbol < next) | ((symbol == next) & buckets.has_passed(next, index)) {
                suffixes[buckets.take_last(symbol)] = before as u32;
            }
        }
    }
}

/// Moves the LMS suffixes to the front, in their order. `buckets` must be as `induce` left them.
fn gather_lms_suffixes<S: Symbol>(text: &[S], buckets: &Buckets, suffixes: &mut [u32]) {
    let mut count = 0;
    for (symbol, (&first_s_type, &end)) in buckets.pointers.iter().zip(&buckets.ends).enumerate() {
        for index in first_s_type as usize..end as usize {
            let start = suffixes[index];
            suffixes[count] = start;
            count += usize::from(start > 0 && text[start as usize - 1].index() > symbol);
        }
    }
}

/// Ranks the LMS substrings, and returns how many distinct ones there are. The ranks are left at
/// the front of `spare`, in text order.
fn rank_lms_suffixes<S: Symbol>(text: &[S], lms_suffixes: &[u32], spare: &mut [u32]) -> usize {
    // LMS positions are at least two apart, so each has a slot at half its offset. The slot holds
    // the end of the substring, and later its rank. The last substring runs past the text, so it
    // equals no other.
    spare.fill(EMPTY);
    let mut end = text.len() + 1;
    for_each_lms(text, |start| {
        spare[start / 2] = end as u32;
        end = start + 1;
    });
    let mut distinct = 0;
    let mut previous = None;
    for &start in lms_suffixes {
        let slot = &mut spare[start as usize / 2];
        let substring = text.get(start as usize..*slot as usize);
        let is_repeat = substring
            .zip(previous)
            .is_some_and(|(a, b): (&[S], &[S])| a.iter().eq(b));
        distinct += usize::from(!is_repeat);
        *slot = distinct as u32 - 1;
        previous = substring;
    }
    let mut count = 0;
    for index in 0..spare.len() {
        let rank = spare[index];
        spare[count] = rank;
        count += usize::from(rank != EMPTY);
    }
    distinct
}

/// For each symbol, the part of the array for the suffixes that begin with it, and a pointer that
/// moves in from one end of that.
struct Buckets {
    ends: Vec<u32>,
    pointers: Vec<u32>,
}

impl Buckets {
    fn new<S: Symbol>(text: &[S], alphabet: usize) -> Buckets {
        let mut ends = vec![0; alphabet];
        for symbol in text {
            ends[symbol.index()] += 1;
        }
        for index in 1..alphabet {
            ends[index] += ends[index - 1];
        }
        let pointers = vec![0; alphabet];
        Buckets { ends, pointers }
    }

    fn point_at_starts(&mut self) {
        self.pointers[0] = 0;
        self.pointers[1..].copy_from_slice(&self.ends[..self.ends.len() - 1]);
    }

    fn point_at_ends(&mut self) {
        self.pointers.copy_from_slice(&self.ends);
    }

    #[inline]
    fn take_first(&mut self, symbol: impl Symbol) -> usize {
        let pointer = &mut self.pointers[symbol.index()];
        *pointer += 1;
        *pointer as usize - 1
    }

    #[inline]
    fn take_last(&mut self, symbol: impl Symbol) -> usize {
        let pointer = &mut self.pointers[symbol.index()];
        *pointer -= 1;
        *pointer as usize
    }

    /// Whether the pointer has come down past `index`, which then holds an S-type suffix.
    #[inline]
    fn has_passed(&self, symbol: impl Symbol, index: usize) -> bool {
        self.pointers[symbol.index()] as usize <= index
    }
}

#[cfg(test)]
mod tests {
    use super::{lcp_array, suffix_array};
    use crate::testing::{for_seeds, pick, random_text};

    #[test]
    fn the_arrays_are_those_of_a_plain_sort() {
        for_seeds(2000, |rng| {
            let alphabet = pick::<&[u8]>(rng, &[b"a", b"ab", b"aaaab", b"ACGT", b"\0\x01z\xFF"]);
            let unit = random_text(rng, alphabet, ..40);
            let mut text = unit.repeat(pick(rng, &[1, 1, 3, 20]));
            text.extend(random_text(rng, alphabet, ..3));

            let suffix = |start: u32| &text[start as usize..];
            let mut sorted: Vec<u32> = (0..text.len() as u32).collect();
            sorted.sort_by_key(|&start| suffix(start));
            let mut lcp = vec![0; text.len().min(1)];
            for &[a, b] in sorted.array_windows() {
                let pairs = suffix(a).iter().zip(suffix(b));
                lcp.push(pairs.take_while(|(a, b)| a == b).count() as u32);
            }
            assert_eq!(suffix_array(&text), sorted);
            assert_eq!(lcp_array(&text, &sorted), lcp);
        });
    }
}
