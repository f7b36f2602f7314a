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

pub static UTF8: Locale = locale(&[("LC_ALL", "C.UTF-8")], false, &UTF_8_INIT);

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
    pub fn is_multibyte_legacy(&self) -> bool {
        !self.is_of_single_bytes && self.encoding != &UTF_8_INIT
    }

    /// `text` with a letter that this encoding has, in place of each character that it lacks.
    pub fn within_repertoire(&self, text: &[u8]) -> BString {
        map_characters(text, |character| {
            // In Shift JIS, the second byte of `ヂ` is `a`.
            let mut letters = [character, "ヂ", "ж", "ü"].into_iter();
            let letter = letters.find(|letter| !self.encoding.encode(letter).2);
            letter.unwrap().into()
        })
    }

    /// `text`, which is within the repertoire, in this encoding.
    pub fn encode(&self, text: &[u8]) -> BString {
        map_characters(text, |character| self.encoding.encode(character).0.into())
    }
}

/// Bytes that are not UTF-8 stay as they are.
fn map_characters(text: &[u8], map: impl Fn(&str) -> Vec<u8>) -> BString {
    let mut mapped = BString::default();
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            mapped.extend(map(character.encode_utf8(&mut [0; 4])));
        }
        mapped.extend(chunk.invalid());
    }
    mapped
}
