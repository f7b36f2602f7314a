//! The locales in which sgrep is compared with grep.

use bstr::BString;
use encoding_rs::{EUC_JP_INIT, Encoding, GB18030_INIT, KOI8_R_INIT, SHIFT_JIS_INIT};
use encoding_rs::{UTF_8_INIT, WINDOWS_1252_INIT};
use std::path::Path;
use std::process::Command;

#[derive(Debug)]
pub struct Locale {
    pub variables: &'static [(&'static str, &'static str)],
    pub is_of_single_bytes: bool,
    encoding: &'static Encoding,
}

const fn locale(
    variables: &'static [(&'static str, &'static str)],
    is_of_single_bytes: bool,
    encoding: &'static Encoding,
) -> Locale {
    Locale {
        variables,
        is_of_single_bytes,
        encoding,
    }
}

#[rustfmt::skip]
pub static BUILT_IN: &[Locale] = &[
    locale(&[("LC_ALL", "C")], true, &UTF_8_INIT),
    locale(&[("LC_ALL", "C.UTF-8")], false, &UTF_8_INIT),
    locale(&[("LC_ALL", "C.UTF-8"), ("LC_TIME", "xx_XX")], false, &UTF_8_INIT),
    locale(&[("LANG", "C"), ("LC_CTYPE", "C.UTF-8")], false, &UTF_8_INIT),
    locale(&[("LANG", "C.UTF-8"), ("LC_TIME", "xx_XX")], true, &UTF_8_INIT),
    locale(&[("LANG", "xx_XX"), ("LC_CTYPE", "C.UTF-8")], true, &UTF_8_INIT),
];

/// Each is the C locale in another encoding, so that ranges and messages stay as they are.
#[rustfmt::skip]
pub static LEGACY: &[Locale] = &[
    locale(&[("LC_ALL", "C.ISO-8859-1")], true, &WINDOWS_1252_INIT),
    locale(&[("LC_ALL", "C.KOI8-R")], true, &KOI8_R_INIT),
    locale(&[("LC_ALL", "C.EUC-JP")], false, &EUC_JP_INIT),
    locale(&[("LC_ALL", "C.SHIFT_JIS")], false, &SHIFT_JIS_INIT),
    locale(&[("LC_ALL", "C.GB18030")], false, &GB18030_INIT),
];

/// Compiles [`LEGACY`] into `folder`.
pub fn compile_legacy(folder: &Path) {
    for locale in LEGACY {
        let (_, name) = locale.variables[0];
        let charmap = name.trim_start_matches("C.");
        let mut localedef = Command::new("localedef");
        localedef.args(["-c", "-i", "C", "-f", charmap]);
        localedef.arg(folder.join(name)).output().unwrap();
        assert!(folder.join(name).join("LC_CTYPE").exists(), "{name}");
    }
}

impl Locale {
    /// `text` in this locale's encoding. Bytes that are not UTF-8 stay, and a character that the
    /// encoding lacks becomes a letter that it has.
    pub fn encode(&self, text: &[u8]) -> BString {
        let mut encoded = BString::default();
        for chunk in text.utf8_chunks() {
            for character in chunk.valid().chars() {
                let encode = |letter: char| {
                    let letter = letter.to_string();
                    let (bytes, _, is_lacking) = self.encoding.encode(&letter);
                    (!is_lacking).then(|| bytes.into_owned())
                };
                // In Shift JIS, the second byte of `ヂ` is `a`.
                let letters = [character, 'ヂ', 'ж', 'ü'];
                encoded.extend(letters.into_iter().find_map(encode).unwrap());
            }
            encoded.extend(chunk.invalid());
        }
        encoded
    }
}
