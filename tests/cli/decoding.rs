//! Compressed and encoded inputs.

use crate::shell::{Shell, long_log};
use std::io::{Read, Write};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn utf16(text: &str, big_endian: bool) -> Vec<u8> {
    text.encode_utf16()
        .flat_map(|unit| {
            if big_endian {
                unit.to_be_bytes()
            } else {
                unit.to_le_bytes()
            }
        })
        .collect()
}

/// Each format's name, with `text` in it as many members.
fn archives(text: &str) -> [(&'static str, Vec<u8>); 4] {
    let all = |mut encoder: Box<dyn Read + '_>| {
        let mut packed = Vec::new();
        encoder.read_to_end(&mut packed).unwrap();
        packed
    };
    let members =
        |pack: &dyn Fn(&[u8]) -> Vec<u8>| text.as_bytes().chunks(150_001).flat_map(pack).collect();
    [
        ("gzip", members(&gzip)),
        (
            "zstd",
            members(&|bytes| zstd::encode_all(bytes, 1).unwrap()),
        ),
        (
            "xz",
            members(&|bytes| all(Box::new(liblzma::read::XzEncoder::new(bytes, 1)))),
        ),
        (
            "bzip2",
            members(&|bytes| {
                all(Box::new(bzip2::read::BzEncoder::new(
                    bytes,
                    bzip2::Compression::fast(),
                )))
            }),
        ),
    ]
}

#[test]
fn every_form_of_a_log_gives_the_same_lines() {
    let (shell, log) = (Shell::new(), long_log(60_000).replace("log", "lög"));
    let expected = shell
        .write("plain", &log)
        .run("sgrep -nbx 'line .* needle in it$' plain")
        .stdout;
    let (crlf, marked) = (log.replace('\n', "\r\n"), format!("\u{FEFF}{log}"));
    let encoded = [
        utf16(&marked, false),
        utf16(&marked, true),
        utf16(&crlf, false),
        gzip(&utf16(&marked, false)),
        crlf.into(),
        marked.into(),
    ];
    assert_eq!(expected.lines().count(), 60);
    for bytes in archives(&log)
        .map(|(_, bytes)| bytes)
        .into_iter()
        .chain(encoded)
    {
        shell.write("f", bytes).check_with_threads(&[
            (
                "sgrep --decode -nbx 'line .* needle in it$' f",
                &expected,
                0,
                "",
            ),
            (
                "cat f | sgrep --decode -nbx 'line .* needle in it$'",
                &expected,
                0,
                "",
            ),
        ]);
    }
}

#[test]
fn damage_is_an_error_after_the_hits_before_it() {
    let shell = Shell::new();
    for (name, mut bytes) in archives(&long_log(20_000)) {
        shell.write("short", &bytes[..bytes.len() - 5]);
        let damaged = bytes.len() - 200;
        bytes[damaged..][..50].fill(0xA5);
        shell.write("corrupt", bytes).check(&[
            (
                "set -o pipefail; sgrep --decompress -o 'line 1[05]000 ' short | cat",
                "line 10000 \nline 15000 \n",
                2,
                &format!("short: the {name} data is cut short"),
            ),
            (
                "sgrep --decompress -o 'line 1[05]000 ' corrupt",
                "line 10000 \nline 15000 \n",
                2,
                &format!("{name} data"),
            ),
        ]);
    }
}

#[test]
fn encodings_are_converted_only_when_asked() {
    Shell::new()
        .write("z", gzip(b"secret\n"))
        .write("wide", utf16("\u{FEFF}secret\n", false))
        .check(&[
            ("zgrep secret z", "secret\n", 0, ""),
            ("echo plain | zgrep plain", "plain\n", 0, ""),
            (
                "sgrep absent z",
                "",
                1,
                "z: nothing matched, but this is gzip data; --decode",
            ),
            ("sgrep secret < wide", "", 1, "UTF-16; --decode"),
            (
                "sgrep -s secret wide; sgrep -q secret wide; grep secret wide",
                "",
                1,
                "",
            ),
            (
                "printf 'caf\\xe9\\n' | sgrep --decode=latin1 café",
                "café\n",
                0,
                "",
            ),
            (
                "head -c 15 wide | sgrep --decode secret",
                "secret\n",
                2,
                "invalid UTF-16LE at byte 14",
            ),
            (
                "sgrep --decode=klingon a z",
                "",
                2,
                "invalid argument 'klingon'",
            ),
            (
                "{ printf '\\37'; sleep 0.1; tail -c +2 z; } | sgrep --decompress secret",
                "secret\n",
                0,
                "",
            ),
        ]);
}
