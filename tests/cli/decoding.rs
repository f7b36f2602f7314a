//! Compressed and encoded inputs.

use crate::inputs::{gzip, long_log, utf16be, utf16le};
use crate::shell::{Shell, case};
use std::io::Read;

/// Each compression format's name, and `text` in that format as many members.
fn archives(text: &str) -> [(&'static str, Vec<u8>); 4] {
    const MEMBER_BYTES: usize = 150_001;
    let members = |compress: fn(&[u8]) -> Vec<u8>| {
        text.as_bytes()
            .chunks(MEMBER_BYTES)
            .flat_map(compress)
            .collect()
    };
    [
        ("gzip", members(gzip)),
        ("zstd", members(zstd)),
        ("xz", members(xz)),
        ("bzip2", members(bzip2)),
    ]
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    read_all(liblzma::read::XzEncoder::new(bytes, 1))
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    read_all(bzip2::read::BzEncoder::new(
        bytes,
        bzip2::Compression::fast(),
    ))
}

fn read_all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn every_form_of_a_log_gives_the_same_lines() {
    let shell = Shell::new();
    let log = long_log(60_000).replace("log", "lög");
    shell.write("plain", &log);
    let expected = shell.run("sgrep -nbx 'line .* needle in it$' plain").stdout;
    assert_eq!(expected.lines().count(), 60);

    let crlf = log.replace('\n', "\r\n");
    let with_bom = format!("\u{FEFF}{log}");
    let mut forms = vec![
        utf16le(&with_bom),
        utf16be(&with_bom),
        utf16le(&crlf),
        gzip(&utf16le(&with_bom)),
        crlf.into(),
        with_bom.into(),
    ];
    forms.extend(archives(&log).map(|(_, bytes)| bytes));
    for bytes in forms {
        shell.write("f", bytes).check_with_threads(&[
            case("sgrep --decode -nbx 'line .* needle in it$' f").stdout(&expected),
            case("cat f | sgrep --decode -nbx 'line .* needle in it$'").stdout(&expected),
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
            case("set -o pipefail; sgrep --decompress -o 'line 1[05]000 ' short | cat")
                .stdout("line 10000 \nline 15000 \n")
                .status(2)
                .stderr_has(format!("short: the {name} data is cut short")),
            case("sgrep --decompress -o 'line 1[05]000 ' corrupt")
                .stdout("line 10000 \nline 15000 \n")
                .status(2)
                .stderr_has(format!("{name} data")),
        ]);
    }
}

#[test]
fn encodings_are_converted_only_when_asked() {
    Shell::new()
        .write("z", gzip(b"secret\n"))
        .write("wide", utf16le("\u{FEFF}secret\n"))
        .check(&[
            case("zgrep secret z").stdout("secret\n"),
            case("echo plain | zgrep plain").stdout("plain\n"),
            case("sgrep absent z")
                .status(1)
                .stderr_has("z: nothing matched, but this is gzip data; --decode"),
            case("sgrep secret < wide")
                .status(1)
                .stderr_has("UTF-16; --decode"),
            case("sgrep -s secret wide; sgrep -q secret wide; grep secret wide").status(1),
            case("printf 'caf\\xe9\\n' | sgrep --decode=latin1 café").stdout("café\n"),
            case("head -c 15 wide | sgrep --decode secret")
                .stdout("secret\n")
                .status(2)
                .stderr_has("invalid UTF-16LE at byte 14"),
            case("sgrep --decode=klingon a z")
                .status(2)
                .stderr_has("invalid argument 'klingon'"),
            case("{ printf '\\37'; sleep 0.1; tail -c +2 z; } | sgrep --decompress secret")
                .stdout("secret\n"),
        ]);
}

#[test]
fn too_many_layers_of_compression_are_an_error_in_any_encoding() {
    let three_layers = gzip(&gzip(&gzip(b"secret\n")));
    let shell = Shell::new();
    shell.write("four", gzip(&three_layers));
    shell.write("three", three_layers);
    for option in ["--decompress", "--decode", "--decode=latin1"] {
        shell.check(&[
            case(format!("sgrep {option} secret three")).stdout("secret\n"),
            case(format!("sgrep {option} secret four"))
                .status(2)
                .stderr_has("four: the data passes the limit of 3 layers"),
        ]);
    }
}

#[test]
fn a_tally_of_undecoded_text_does_not_claim_that_nothing_matched() {
    Shell::new()
        .write("wide", utf16le("abab"))
        .check(&[case("sgrep --tally -e a -e b wide 2>&1")
            .stdout("sgrep: wide: this is UTF-16; --decode searches it as text\n2\ta\n2\tb\n")]);
}

#[test]
fn a_search_that_decodes_and_stops_early_leaves_a_file_on_standard_input_unmoved() {
    Shell::new().check(&[
        case("seq 100000 > f; (sgrep --decompress -m1 1; wc -l) < f").stdout("1\n100000\n"),
    ]);
}
