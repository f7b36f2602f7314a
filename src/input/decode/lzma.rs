//! Recognises the old `.lzma` format, which has no magic number.
//!
//! Its header is a byte of settings, the size of the dictionary in four bytes, and that of the text
//! in eight. The data after it always starts with a zero.

use liblzma::stream::{Action, Stream};

/// The settings that every program uses by default.
const USUAL_SETTINGS: u8 = 0x5D;
const UNKNOWN_SIZE: u64 = u64::MAX;
/// xz too takes a greater size for a sign of other data.
const GREATEST_SIZE: u64 = 1 << 38;
const LEAST_DICTIONARY: u32 = 1 << 12;

/// How many bytes are decoded as a trial, where the header alone leaves a doubt.
const TRIAL_LENGTH: usize = 64;

/// How a head starts that may yet turn out to be lzma. Each `?` is any byte.
pub const SIGNATURES: [&[u8]; 2] = [b"?\0???\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\0", &USUAL_HEAD];

const USUAL_HEAD: [u8; TRIAL_LENGTH] = {
    let mut head = [b'?'; TRIAL_LENGTH];
    head[0] = USUAL_SETTINGS;
    head[1] = 0;
    head
};

pub fn is_lzma(head: &[u8]) -> bool {
    let &[settings, d0, d1, d2, d3, ref rest @ ..] = head else {
        return false;
    };
    let Some((&size, [0, ..])) = rest.split_first_chunk() else {
        return false;
    };
    if !are_valid_settings(settings) || !is_usual_dictionary(u32::from_le_bytes([d0, d1, d2, d3])) {
        return false;
    }
    match u64::from_le_bytes(size) {
        UNKNOWN_SIZE => true,
        // A few small numbers make such a header, and binary files are full of those.
        1..GREATEST_SIZE => settings == USUAL_SETTINGS && passes_trial(head),
        _ => false,
    }
}

/// The byte holds three numbers of bits. Those for the literals may come to four at most.
fn are_valid_settings(settings: u8) -> bool {
    let literal_context = settings % 9;
    let literal_position = settings / 9 % 5;
    settings < 9 * 5 * 5 && literal_context + literal_position <= 4
}

/// Encoders round the size to a power of two, to three times one, or to whole MiB.
fn is_usual_dictionary(size: u32) -> bool {
    size >= LEAST_DICTIONARY
        && (matches!(size >> size.trailing_zeros(), 1 | 3) || size.is_multiple_of(1 << 20))
}

/// Whether the start of the data decodes. Zeros would, and are ruled out.
fn passes_trial(head: &[u8]) -> bool {
    const DATA_START: usize = 13;
    let mut sample = head[..head.len().min(TRIAL_LENGTH)].to_vec();
    if sample[DATA_START..].iter().take(3).all(|&byte| byte == 0) {
        return false;
    }
    // So little data needs no more than the least dictionary.
    sample[1..5].copy_from_slice(&LEAST_DICTIONARY.to_le_bytes());
    let mut text = [0; LEAST_DICTIONARY as usize];
    Stream::new_lzma_decoder(u64::MAX)
        .and_then(|mut decoder| decoder.process(&sample, &mut text, Action::Run))
        .is_ok()
}
