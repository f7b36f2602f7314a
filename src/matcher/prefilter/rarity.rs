//! A guess at which bytes of a needle the text will seldom have.

use crate::matcher::Case;
use crate::simd::pairs::{Pairs, LENGTH};
use crate::simd::probes::Probe;
use bstr::ByteSlice;

/// Bytes of logs, prose and source code, from the commonest down. Any other is taken as rarer than these.
const COMMONEST: &[u8] = b" e0t1a2oirns.-:c3l54d9867/p_umh,fgb=ySv()EICkTAwRNOD[]LPMF\"x'BUHG;*\t";

fn commonness(byte: u8) -> usize {
    match byte {
        // In text of another script, every other byte is one of a few lead bytes.
        0xC2.. => COMMONEST.len(),
        0x80.. => COMMONEST.len() / 2,
        _ => COMMONEST
            .iter()
            .position(|&common| common == byte)
            .map_or(0, |rank| COMMONEST.len() - rank),
    }
}

/// Up to `count` probes for `needle`, the most telling first.
pub fn rarest_probes(needle: &[u8], case: Case, count: usize) -> Vec<Probe> {
    // Probes further in would leave too much of each chunk to the machine.
    let needle = &needle[..needle.len().min(16 << 10)];
    let mut chosen: Vec<Probe> = Vec::new();
    let base: Vec<usize> = needle.iter().map(|&byte| commonness(byte)).collect();
    while chosen.len() < count.min(needle.len()) {
        // A byte that is probed already, or its neighbour, tells less than a fresh one.
        let cost = |&offset: &usize| {
            let repeats = chosen
                .iter()
                .filter(|probe| probe.value == needle[offset])
                .count();
            let neighbours = chosen
                .iter()
                .filter(|probe| probe.offset.abs_diff(offset) == 1)
                .count();
            base[offset] + repeats * COMMONEST.len() + neighbours * 8
        };
        let unused =
            (0..needle.len()).filter(|&offset| chosen.iter().all(|probe| probe.offset != offset));
        let Some(offset) = unused.min_by_key(cost) else {
            break;
        };
        let value = needle[offset];
        chosen.push(Probe {
            offset,
            mask: if value.is_ascii_alphabetic() {
                case.mask()
            } else {
                0xFF
            },
            value,
        });
    }
    chosen
}

/// For a needle of few letters, such as DNA, where no byte is rare: its most varied stretch, if that is varied enough.
pub fn varied_pairs(needle: &[u8], case: Case) -> Option<Pairs> {
    let kinds = |bytes: &[u8], width| {
        bytes
            .windows(width)
            .enumerate()
            .filter(|&(at, kind)| !bytes[..at + width - 1].contains_str(kind))
            .count()
    };
    let head = Some(&needle[..needle.len().min(64)]).filter(|head| kinds(head, 1) <= 5)?;
    let (offset, bytes) = head
        .array_windows::<LENGTH>()
        .enumerate()
        .max_by_key(|(_, bytes)| kinds(*bytes, 1) + kinds(*bytes, 2))?;
    (kinds(bytes, 2) >= 4).then_some(Pairs {
        offset,
        bytes: *bytes,
        mask: case.mask(),
    })
}
