//! The names of FASTA and FASTQ records.

/// The name of a FASTA or FASTQ record: the first word of its header.
pub fn record_name(header: &[u8]) -> &[u8] {
    header
        .split(u8::is_ascii_whitespace)
        .find(|word| !word.is_empty())
        .unwrap_or_default()
}

/// A read's name without the `/1` or `/2` that tells paired-end mates apart.
#[inline]
pub fn without_mate_suffix(name: &[u8]) -> &[u8] {
    match name {
        [stem @ .., b'/', b'1' | b'2'] => stem,
        _ => name,
    }
}
