//! The encodings that `--decode` can name, in the ways that people spell them.

use encoding_rs::Encoding;

/// Names that `iconv`, Python or Windows use, without hyphens or underscores, each with its WHATWG
/// label.
const ALIASES: [(&str, &str); 22] = [
    ("utf8sig", "utf-8"),
    ("utf8bom", "utf-8"),
    ("cp65001", "utf-8"),
    ("ucs2le", "utf-16le"),
    ("ucs2be", "utf-16be"),
    ("cp1200", "utf-16le"),
    ("cp1201", "utf-16be"),
    ("utf16le", "utf-16le"),
    ("utf16be", "utf-16be"),
    ("shiftjis", "shift_jis"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("euccn", "gbk"),
    ("cp949", "euc-kr"),
    ("uhc", "euc-kr"),
    ("cp950", "big5"),
    ("cp874", "windows-874"),
    ("macroman", "macintosh"),
    ("maccyrillic", "x-mac-cyrillic"),
    ("iso2022jp", "iso-2022-jp"),
    ("latin9", "iso-8859-15"),
    ("usascii", "us-ascii"),
];

/// The byte order of UTF-32.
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

/// An encoding of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextEncoding {
    /// One that `encoding_rs` knows.
    Standard(&'static Encoding),
    Utf32(ByteOrder),
}

impl TextEncoding {
    /// The encoding that has this name, in any letter case, with or without its hyphens.
    pub fn named(name: &[u8]) -> Option<TextEncoding> {
        let standard = |name: &[u8]| Encoding::for_label_no_replacement(name);
        if let Some(encoding) = standard(name) {
            return Some(TextEncoding::Standard(encoding));
        }
        let name = str::from_utf8(name).ok()?.to_ascii_lowercase();
        let mut name = name.replace(['-', '_', ' '], "");
        match name.as_str() {
            "utf32" | "utf32le" | "ucs4" | "ucs4le" => {
                return Some(TextEncoding::Utf32(ByteOrder::LittleEndian));
            }
            "utf32be" | "ucs4be" => return Some(TextEncoding::Utf32(ByteOrder::BigEndian)),
            _ => {}
        }
        if let Some((_, known)) = ALIASES.iter().find(|(alias, _)| *alias == name) {
            name = (*known).to_owned();
        } else if name.starts_with("125") {
            name = format!("windows-{name}");
        } else if let Some(number) = name.strip_prefix("win") {
            name = format!("windows-{}", number.trim_start_matches("dows"));
        }
        // Most other names have one hyphen, or none.
        let with_hyphen_at = |at| {
            let (before, after) = name.split_at_checked(at)?;
            standard(format!("{before}-{after}").as_bytes())
        };
        standard(name.as_bytes())
            .or_else(|| (1..name.len()).find_map(with_hyphen_at))
            .map(TextEncoding::Standard)
    }
}
