//! Detects an input's compression, archive format or encoding from its first bytes, its *head*.

use super::encodings::ByteOrder;
use super::{lzma, unmarked};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

// The byte-order marks.
pub const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";
const UTF16LE_BOM: &[u8] = b"\xFF\xFE";
const UTF16BE_BOM: &[u8] = b"\xFE\xFF";
const UTF32LE_BOM: &[u8] = b"\xFF\xFE\0\0";
const UTF32BE_BOM: &[u8] = b"\0\0\xFE\xFF";

pub const GZIP_MAGIC: &[u8] = b"\x1F\x8B";
pub const LZW_MAGIC: &[u8] = b"\x1F\x9D";
pub const LZ4_LEGACY_MAGIC: &[u8] = b"\x02\x21\x4C\x18";

/// The length of a header in a tar archive.
pub const TAR_BLOCK: usize = 512;
/// No more of a head than this is looked at.
pub const MAX_HEAD: usize = TAR_BLOCK;

/// In a magic number, this stands for any byte.
const ANY_BYTE: u8 = b'?';

/// The magic numbers of the compression formats.
const COMPRESSION_MAGIC: [(&[u8], Compression); 8] = [
    (b"\x1F\x8B\x08", Compression::Gzip),
    (b"\x28\xB5\x2F\xFD", Compression::Zstd),
    (b"\x04\x22\x4D\x18", Compression::Lz4),
    (LZ4_LEGACY_MAGIC, Compression::Lz4),
    (LZW_MAGIC, Compression::Lzw),
    (b"\xFD7zXZ\0", Compression::Xz),
    (b"BZh?1AY&SY", Compression::Bzip2),
    // An empty bzip2 stream, which has an end marker where its first block would be.
    (b"BZh?\x17\x72\x45\x38\x50\x90", Compression::Bzip2),
];

/// The magic number of a skippable frame in zstd or lz4. The high bits of the first byte are fixed
/// too.
const SKIPPABLE_FRAME: &[u8] = b"?\x2A\x4D\x18";

/// The magic numbers of the archive formats other than tar.
const ARCHIVE_MAGIC: [(&[u8], Form); 13] = [
    (b"PK\x03\x04", Form::Archive(ArchiveFormat::Zip)),
    // An empty archive, and the two markers of a split or spanned one.
    (b"PK\x05\x06", Form::Archive(ArchiveFormat::Zip)),
    (b"PK\x07\x08PK\x03\x04", Form::Archive(ArchiveFormat::Zip)),
    (b"PK00PK\x03\x04", Form::Archive(ArchiveFormat::Zip)),
    (b"7z\xBC\xAF\x27\x1C", Form::Unsupported("a 7z archive")),
    (b"Rar!\x1A\x07", Form::Unsupported("a rar archive")),
    (b"MSCF\0\0\0\0", Form::Unsupported("a cab archive")),
    (
        b"!<arch>\ndebian-binary",
        Form::Unsupported("a deb package"),
    ),
    (b"\xED\xAB\xEE\xDB", Form::Unsupported("an rpm package")),
    (b"070701000", Form::Unsupported("a cpio archive")),
    (b"LZIP\x01", Form::Unsupported("lzip data")),
    (b"\x89LZO\0", Form::Unsupported("lzop data")),
    (b"\xFF\x06\0\0sNaPpY", Form::Unsupported("snappy data")),
];

/// The usual file extensions of compressed files, and of archives.
const SUFFIXES: [&str; 8] = [".gz", ".bgz", ".zst", ".xz", ".bz2", ".Z", ".lz4", ".lzma"];
const ARCHIVE_SUFFIXES: [&str; 8] = [
    ".tar", ".tgz", ".tbz", ".tbz2", ".txz", ".tzst", ".zip", ".jar",
];

/// How text in a recognised encoding begins: with a byte-order mark, or with two Latin letters in
/// UTF-16 or UTF-32.
const ENCODING_MAGIC: [&[u8]; 9] = [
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

/// A format of compressed data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
    /// Unix `compress`, in `.Z` files.
    Lzw,
    Lz4,
    Lzma,
}

impl Compression {
    /// The name in messages.
    pub fn name(self) -> &'static str {
        match self {
            Compression::Gzip => "gzip",
            Compression::Zstd => "zstd",
            Compression::Xz => "xz",
            Compression::Bzip2 => "bzip2",
            Compression::Lzw => "compress (.Z)",
            Compression::Lz4 => "lz4",
            Compression::Lzma => "lzma",
        }
    }
}

/// A format of archive that sgrep can open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArchiveFormat {
    Zip,
    Tar,
}

impl ArchiveFormat {
    /// The description in messages.
    pub fn description(self) -> &'static str {
        match self {
            ArchiveFormat::Zip => "a zip archive",
            ArchiveFormat::Tar => "a tar archive",
        }
    }
}

/// What an input appears to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    Compressed(Compression),
    Archive(ArchiveFormat),
    /// An archive or compression format that sgrep cannot read, with its description for messages.
    Unsupported(&'static str),
    Utf16(&'static Encoding),
    Utf32(ByteOrder),
    /// Probably UTF-16 or UTF-32 without a byte-order mark, with its name for `--decode`. It is
    /// converted only if the user names it.
    Unmarked(&'static str),
    /// UTF-8 with a byte-order mark.
    Utf8WithBom,
    /// FASTA, FASTQ or bases alone. It needs no decoding, but earns a notice that suggests `--dna`.
    Bases,
    #[default]
    Other,
}

impl Form {
    /// The form of an input that begins with `head`.
    pub fn of(head: &[u8]) -> Form {
        let head = &head[..head.len().min(MAX_HEAD)];
        let starts_with = |(magic, _): &(&[u8], Form)| head.starts_with(magic);
        // A tar archive starts with the name of a member, which may look like anything.
        if is_tar_header(head) {
            Form::Archive(ArchiveFormat::Tar)
        } else if let Some(compression) = compression_of(head) {
            Form::Compressed(compression)
        } else if let Some((_, form)) = ARCHIVE_MAGIC.into_iter().find(starts_with) {
            form
        } else if has_tar_magic(head) {
            Form::Archive(ArchiveFormat::Tar)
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
        } else if let Some(encoding) = unmarked::guess(head) {
            Form::Unmarked(encoding)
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
        let could_become = |magic: &[u8]| head.len() < magic.len() && matches_magic(head, magic);
        COMPRESSION_MAGIC
            .iter()
            .any(|(magic, _)| could_become(magic))
            || ARCHIVE_MAGIC.iter().any(|(magic, _)| could_become(magic))
            || (could_become(SKIPPABLE_FRAME) && head.first().is_none_or(starts_skippable_frame))
            || lzma::LIKELY_HEADS.into_iter().any(could_become)
            || ENCODING_MAGIC.into_iter().any(could_become)
    }

    /// Whether more bytes could show `head` to be a tar archive. A line of text cannot, since a
    /// header starts with a name and a NUL.
    pub fn could_become_tar(head: &[u8]) -> bool {
        let first_end = head.iter().find(|byte| b"\0\n".contains(byte));
        head.len() < TAR_BLOCK && first_end != Some(&b'\n')
    }
}

/// Whether `head` starts with a tar header whose checksum is right.
pub fn is_tar_header(head: &[u8]) -> bool {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    let Some(header) = head.first_chunk::<TAR_BLOCK>() else {
        return false;
    };
    let digits = header[CHECKSUM].split(|&byte| byte == 0).next();
    let digits = str::from_utf8(digits.unwrap_or_default()).unwrap_or_default();
    let Ok(expected) = i32::from_str_radix(digits.trim(), 8) else {
        return false;
    };
    // The checksum itself counts as spaces. Some old implementations sum signed bytes.
    let sum = |value: fn(u8) -> i32| {
        let others = header[..CHECKSUM.start]
            .iter()
            .chain(&header[CHECKSUM.end..]);
        others.map(|&byte| value(byte)).sum::<i32>() + CHECKSUM.len() as i32 * i32::from(b' ')
    };
    header.contains(&0)
        && (expected == sum(i32::from) || expected == sum(|byte| i32::from(byte as i8)))
}

/// The ustar magic identifies a header even if its checksum is wrong. The v7 format lacks it.
fn has_tar_magic(head: &[u8]) -> bool {
    let magic = head.get(257..).unwrap_or_default();
    magic.starts_with(b"ustar\x0000") || magic.starts_with(b"ustar  \0")
}

pub fn is_skippable_frame(head: &[u8]) -> bool {
    head.len() >= SKIPPABLE_FRAME.len()
        && starts_skippable_frame(&head[0])
        && matches_magic(head, SKIPPABLE_FRAME)
}

fn starts_skippable_frame(byte: &u8) -> bool {
    byte & 0xF0 == 0x50
}

/// Whether the name of a file suggests that it is an archive, compressed or not.
pub fn is_named_as_archive(name: &[u8]) -> bool {
    let name = without_compression_suffix(name).to_ascii_lowercase();
    ARCHIVE_SUFFIXES
        .iter()
        .any(|suffix| name.ends_with(suffix.as_bytes()))
}

/// A file name without its compression extension, if it has one.
pub fn without_compression_suffix(name: &[u8]) -> &[u8] {
    SUFFIXES
        .iter()
        .find_map(|suffix| name.strip_suffix(suffix.as_bytes()))
        .unwrap_or(name)
}

fn compression_of(head: &[u8]) -> Option<Compression> {
    for (magic, compression) in COMPRESSION_MAGIC {
        if head.len() >= magic.len() && matches_magic(head, magic) {
            return Some(compression);
        }
    }
    if is_skippable_frame(head) {
        // The frame after it may show it to be lz4.
        return Some(Compression::Zstd);
    }
    lzma::is_lzma(head).then_some(Compression::Lzma)
}

/// Whether `head` matches `magic` up to the length of the shorter.
fn matches_magic(head: &[u8], magic: &[u8]) -> bool {
    head.iter()
        .zip(magic)
        .all(|(&byte, &wanted)| wanted == ANY_BYTE || byte == wanted)
}

/// Whether `head` begins with Latin text in units of `N` bytes, all but one of which are zero. That
/// is how UTF-16 and UTF-32 are detected without a byte-order mark. `code_unit` reads a unit in the
/// byte order to try.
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

/// Whether `head` has only bases and line ends, after any header and up to the next header or the
/// qualities.
fn is_bases(head: &[u8]) -> bool {
    const MIN_LENGTH: usize = 5;
    let mut body = head;
    let end_mark = if head.starts_with(b"@") { b'+' } else { b'>' };
    if matches!(head, [b'>' | b'@', ..])
        && let Some(header_end) = memchr::memchr(b'\n', head)
    {
        body = &head[header_end..];
    }
    let length = body
        .iter()
        .take_while(|byte| b"ACGTUN\r\n".contains(&byte.to_ascii_uppercase()))
        .count();
    length >= MIN_LENGTH && body.get(length).is_none_or(|&byte| byte == end_mark)
}
