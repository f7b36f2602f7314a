//! Tells from the first bytes of an input, its head, how it is compressed or encoded.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

// The byte-order marks.
pub const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";
const UTF16LE_BOM: &[u8] = b"\xFF\xFE";
const UTF16BE_BOM: &[u8] = b"\xFE\xFF";
const UTF32LE_BOM: &[u8] = b"\xFF\xFE\0\0";
const UTF32BE_BOM: &[u8] = b"\0\0\xFE\xFF";

/// No more of a head than this is looked at.
const MAX_HEAD: usize = 512;

/// In a signature, this stands for any byte.
const ANY_BYTE: u8 = b'?';

/// How each kind of compressed data begins.
const SIGNATURES: [(&[u8], Compression); 6] = [
    (b"\x1F\x8B\x08", Compression::Gzip),
    (b"\x28\xB5\x2F\xFD", Compression::Zstd),
    // The skippable frame with which pzstd begins.
    (b"\x50\x2A\x4D\x18", Compression::Zstd),
    (b"\xFD7zXZ\0", Compression::Xz),
    (b"BZh?1AY&SY", Compression::Bzip2),
    // An empty bzip2 stream, which has an end marker where its first block would be.
    (b"BZh?\x17\x72\x45\x38\x50\x90", Compression::Bzip2),
];

/// The usual endings of the names of compressed files.
const SUFFIXES: [&str; 5] = [".gz", ".bgz", ".zst", ".xz", ".bz2"];

/// How text in a recognised encoding begins: with a mark, or with two Latin letters in UTF-16 or
/// UTF-32.
const ENCODING_SIGNATURES: [&[u8]; 9] = [
    UTF8_BOM,
    UTF16LE_BOM,
    UTF16BE_BOM,
    UTF32LE_BOM,
    UTF32BE_BOM,
    b"?\0?\0",
    b"\0?\0?",
    b"?\0\0\0?\0\0\0",
    b"\0\0\0?\0\0\0?",
];

/// The order of the bytes in a unit of UTF-32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    LittleEndian,
    BigEndian,
}

impl ByteOrder {
    pub fn read(self, unit: [u8; 4]) -> u32 {
        match self {
            ByteOrder::LittleEndian => u32::from_le_bytes(unit),
            ByteOrder::BigEndian => u32::from_be_bytes(unit),
        }
    }
}

/// A format of compressed data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    /// The name in messages.
    pub fn name(self) -> &'static str {
        match self {
            Compression::Gzip => "gzip",
            Compression::Zstd => "zstd",
            Compression::Xz => "xz",
            Compression::Bzip2 => "bzip2",
        }
    }
}

/// What an input appears to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    Compressed(Compression),
    Utf16(&'static Encoding),
    Utf32(ByteOrder),
    /// UTF-8 with a byte-order mark.
    Utf8WithBom,
    /// FASTA, or bases alone. It needs no decoding, but earns a notice that suggests `--dna`.
    Bases,
    #[default]
    Other,
}

impl Form {
    /// The form of an input that begins with `head`.
    pub fn of(head: &[u8]) -> Form {
        let head = &head[..head.len().min(MAX_HEAD)];
        if let Some(compression) = compression_of(head) {
            Form::Compressed(compression)
        } else if head.starts_with(UTF8_BOM) {
            Form::Utf8WithBom
        } else if head.starts_with(UTF32LE_BOM) || is_latin(head, u32::from_le_bytes) {
            Form::Utf32(ByteOrder::LittleEndian)
        } else if head.starts_with(UTF32BE_BOM) || is_latin(head, u32::from_be_bytes) {
            Form::Utf32(ByteOrder::BigEndian)
        } else if head.starts_with(UTF16LE_BOM) || is_latin(head, u16::from_le_bytes) {
            Form::Utf16(UTF_16LE)
        } else if head.starts_with(UTF16BE_BOM) || is_latin(head, u16::from_be_bytes) {
            Form::Utf16(UTF_16BE)
        } else if is_bases(head) {
            Form::Bases
        } else {
            Form::Other
        }
    }

    /// Whether more bytes could show `head` to be compressed or encoded. If not, a live pipe need
    /// not be waited for.
    pub fn is_undecided(head: &[u8]) -> bool {
        // Any one byte could begin UTF-16, but this one is a whole line, which must not be delayed.
        if head == b"\n" {
            return false;
        }
        let could_become =
            |signature: &[u8]| head.len() < signature.len() && agrees(head, signature);
        SIGNATURES
            .iter()
            .any(|(signature, _)| could_become(signature))
            || ENCODING_SIGNATURES.into_iter().any(could_become)
    }
}

/// The name of a file without the ending, if it has one, that says that it is compressed.
pub fn without_compression_suffix(name: &[u8]) -> &[u8] {
    SUFFIXES
        .iter()
        .find_map(|suffix| name.strip_suffix(suffix.as_bytes()))
        .unwrap_or(name)
}

fn compression_of(head: &[u8]) -> Option<Compression> {
    for (signature, compression) in SIGNATURES {
        if head.len() >= signature.len() && agrees(head, signature) {
            return Some(compression);
        }
    }
    None
}

/// Whether `head` and `signature` are the same as far as the shorter goes.
fn agrees(head: &[u8], signature: &[u8]) -> bool {
    head.iter()
        .zip(signature)
        .all(|(&byte, &wanted)| wanted == ANY_BYTE || byte == wanted)
}

/// Whether `head` begins with Latin text in units of `N` bytes, all but one of which are zero. That
/// is how UTF-16 and UTF-32 are known without a mark. `code_unit` reads a unit in the byte order to
/// try.
fn is_latin<const N: usize, Unit: Into<u32>>(head: &[u8], code_unit: fn([u8; N]) -> Unit) -> bool {
    const MIN_UNITS: usize = 2;
    const MAX_UNITS: usize = 16;
    let latin = u32::from(b'\t')..=0xFF;
    let (units, _) = head.as_chunks::<N>();
    units.len() >= MIN_UNITS
        && units
            .iter()
            .take(MAX_UNITS)
            .all(|&unit| latin.contains(&code_unit(unit).into()))
}

/// Whether `head` has only bases and line ends, after any FASTA header and up to the next one.
fn is_bases(head: &[u8]) -> bool {
    const MIN_LENGTH: usize = 5;
    let mut body = head;
    if head.starts_with(b">")
        && let Some(header_end) = memchr::memchr(b'\n', head)
    {
        body = &head[header_end..];
    }
    let length = body
        .iter()
        .take_while(|byte| b"ACGTUN\r\n".contains(&byte.to_ascii_uppercase()))
        .count();
    length >= MIN_LENGTH && body.get(length).is_none_or(|&byte| byte == b'>')
}
