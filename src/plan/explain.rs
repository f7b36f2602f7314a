//! The facts that `--explain` gives about literals themselves, whichever matcher is used.

use crate::matcher::literal::knuth_morris_pratt;
use crate::matcher::suffix_array::{lcp_array, suffix_array};
use crate::matcher::{Case, Explanation};
use bstr::ByteSlice;

/// Adds the suffix array, LCP array and KMP borders of one literal, or the common prefix of
/// several.
pub fn explain_strings<'a>(
    mut strings: impl Iterator<Item = &'a [u8]>,
    case: Case,
    explanation: &mut Explanation,
) {
    let Some(first) = strings.next() else {
        return;
    };
    if first.is_empty() {
        return;
    }
    let shared_by_all = strings
        .map(|other| common_prefix_length(first, other, case))
        .min();
    match shared_by_all {
        // There is no other string.
        None => {
            let folded: Vec<u8> = first.iter().map(|&byte| case.fold(byte)).collect();
            let suffixes = suffix_array(&folded);
            explanation.add_table("suffix array", &suffixes);
            explanation.add_table("LCP array", &lcp_array(&folded, &suffixes));
            knuth_morris_pratt::explain_borders(&folded, explanation);
        }
        Some(0) => explanation.add_fact("common prefix", "(none)"),
        Some(length) => explanation.add_fact("common prefix", first[..length].to_str_lossy()),
    }
}

fn common_prefix_length(first: &[u8], second: &[u8], case: Case) -> usize {
    first
        .iter()
        .zip(second)
        .take_while(|&(&a, &b)| case.fold(a) == case.fold(b))
        .count()
}
