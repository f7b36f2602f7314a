//! Recognises the old `.lzma` format, which has no magic number.
//!
//! Its header is a properties byte, the dictionary size in four bytes, and the uncompressed size in
//! eight. The data after it always starts with a zero.

use liblzma::stream::{Action, Stream};

/// lc=3, lp=0 and pb=2, which every encoder uses by default.
const USUAL_PROPERTIES: u8 = 0x5D;
const UNKNOWN_SIZE: u64 = u64::MAX;
/// xz also rejects a header with a greater size.
const MAX_SIZE: u64 = 1 << 38;
const MIN_DICTIONARY: u32 = 1 << 12;

/// How many bytes are decoded as a trial, where the header alone leaves a doubt.
const TRIAL_LENGTH: usize = 64;

/// Patterns for the heads that may turn out to be lzma once more is read. Each `?` is any byte.
pub const LIKELY_HEADS: [&[u8]; 2] = [b"?\0???\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\0", &USUAL_HEAD];

const USUAL_HEAD: [u8; TRIAL_LENGTH] = {
    let mut head = [b'?'; TRIAL_LENGTH];
    head[0] = USUAL_PROPERTIES;
    head[1] = 0;
    head
};

pub fn is_lzma(head: &[u8]) -> bool {
    let &[properties, d0, d1, d2, d3, ref rest @ ..] = head else {
        return false;
    };
    let Some((&size, [0, ..])) = rest.split_first_chunk() else {
        return false;
    };
    if !are_valid_properties(properties)
        || !is_usual_dictionary(u32::from_le_bytes([d0, d1, d2, d3]))
    {
        return false;
    }
    match u64::from_le_bytes(size) {
        UNKNOWN_SIZE => true,
        // Any few small integers look like such a header, so binary files would give many false
        // positives.
        1..MAX_SIZE => properties == USUAL_PROPERTIES && passes_trial(head),
        _ => false,
    }
}

/// The byte is `(pb * 5 + lp) * 9 + lc`, and liblzma requires `lc + lp <= 4`.
fn are_valid_properties(properties: u8) -> bool {
    let literal_context = properties % 9;
    let literal_position = properties / 9 % 5;
    properties < 9 * 5 * 5 && literal_context + literal_position <= 4
}

/// Encoders round the size to a power of two, to three times one, or to whole MiB.
fn is_usual_dictionary(size: u32) -> bool {
    size >= MIN_DICTIONARY
        && (matches!(size >> size.trailing_zeros(), 1 | 3) || size.is_multiple_of(1 << 20))
}

/// Whether the start of the data decodes. Zeros would, and are ruled out.
fn passes_trial(head: &[u8]) -> bool {
    const DATA_START: usize = 13;
    let mut sample = head[..head.len().min(TRIAL_LENGTH)].to_vec();
    if sample[DATA_START..].iter().take(3).all(|&byte| byte == 0) {
        return false;
    }
    // So little data needs no more than the smallest dictionary.
    sample[1..5].copy_from_slice(&MIN_DICTIONARY.to_le_bytes());
    let mut text = [0; MIN_DICTIONARY as usize];
    Stream::new_lzma_decoder(u64::MAX)
        .and_then(|mut decoder| decoder.process(&sample, &mut text, Action::Run))
        .is_ok()
}
