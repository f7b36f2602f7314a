//! What the first bytes of an input say about it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// In these, `?` stands for any byte.
const SIGNATURES: [(&[u8], Compression); 6] = [
    (b"\x1F\x8B\x08", Compression::Gzip),
    (b"\x28\xB5\x2F\xFD", Compression::Zstd),
    // The skippable frame with which pzstd begins.
    (b"\x50\x2A\x4D\x18", Compression::Zstd),
    (b"\xFD7zXZ\0", Compression::Xz),
    (b"BZh?1AY&SY", Compression::Bzip2),
    (b"BZh?\x17\x72\x45\x38\x50\x90", Compression::Bzip2),
];

impl Compression {
    pub fn name(self) -> &'static str {
        match self {
            Compression::Gzip => "gzip",
            Compression::Zstd => "zstd",
            Compression::Xz => "xz",
            Compression::Bzip2 => "bzip2",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    Compressed(Compression),
    Utf16(&'static Encoding),
    /// UTF-8 with a byte-order mark.
    Marked,
    /// FASTA, or bases alone.
    Bases,
    #[default]
    Other,
}

fn agrees(head: &[u8], signature: &[u8]) -> bool {
    head.iter()
        .zip(signature)
        .all(|(&byte, &wanted)| wanted == b'?' || byte == wanted)
}

impl Form {
    pub fn of(head: &[u8]) -> Form {
        let head = &head[..head.len().min(512)];
        // Without a mark, UTF-16 is known by a start in Latin letters, where every other byte is zero.
        let pairs = head[..head.len().min(32)].as_chunks::<2>().0;
        let is_latin_at = |at: usize| {
            pairs.len() >= 2
                && pairs
                    .iter()
                    .all(|pair| pair[1 - at] == 0 && pair[at] >= b'\t')
        };
        match SIGNATURES
            .iter()
            .find(|(signature, _)| head.len() >= signature.len() && agrees(head, signature))
        {
            Some(&(_, compression)) => Form::Compressed(compression),
            None if head.starts_with(BYTE_ORDER_MARK) => Form::Marked,
            None if head.starts_with(b"\xFF\xFE") || is_latin_at(0) => Form::Utf16(UTF_16LE),
            None if head.starts_with(b"\xFE\xFF") || is_latin_at(1) => Form::Utf16(UTF_16BE),
            None if is_bases(head) => Form::Bases,
            None => Form::Other,
        }
    }

    /// Whether more bytes could show `head` to be compressed or encoded. If not, a live pipe need not be waited for.
    pub fn is_undecided(head: &[u8]) -> bool {
        let marks = [
            BYTE_ORDER_MARK,
            b"\xFF\xFE",
            b"\xFE\xFF",
            b"?\0?\0",
            b"\0?\0?",
        ];
        let mut all = SIGNATURES
            .iter()
            .map(|&(signature, _)| signature)
            .chain(marks);
        head != b"\n"
            && all.any(|signature| head.len() < signature.len() && agrees(head, signature))
    }
}

fn is_bases(head: &[u8]) -> bool {
    let header = head
        .starts_with(b">")
        .then(|| memchr::memchr(b'\n', head))
        .flatten();
    let body = &head[header.unwrap_or(0)..];
    let length = body
        .iter()
        .take_while(|byte| b"ACGTUN\r\n".contains(&byte.to_ascii_uppercase()))
        .count();
    length > 4 && body.get(length).is_none_or(|&byte| byte == b'>')
}
