//! Compressed and encoded inputs.

use crate::inputs::{bgzip, gzip, long_log, utf16be, utf16le};
use crate::shell::{Shell, case};
use std::io::{Read, Write};

/// Each compression format's name, and `text` in that format as many members.
fn archives(text: &str) -> [(&'static str, Vec<u8>); 7] {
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
        ("lz4", members(lz4)),
        ("lzma", members(lzma)),
        ("gzip", bgzip(text.as_bytes(), 65_280)),
    ]
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    read_all(liblzma::read::XzEncoder::new(bytes, 1))
}

fn lzma(bytes: &[u8]) -> Vec<u8> {
    let options = liblzma::stream::LzmaOptions::new_preset(1).unwrap();
    let stream = liblzma::stream::Stream::new_lzma_encoder(&options).unwrap();
    read_all(liblzma::read::XzEncoder::new_stream(bytes, stream))
}

fn lz4(bytes: &[u8]) -> Vec<u8> {
    let settings = lz4_flex::frame::FrameInfo::new().content_checksum(true);
    let mut encoder = lz4_flex::frame::FrameEncoder::with_frame_info(settings, Vec::new());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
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
        // Some runs of members end between a CR and its LF.
        bgzip(crlf.as_bytes(), 997),
        bgzip(&utf16le(&with_bom), 60_000),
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
fn a_bgzip_file_is_cut_short_without_its_end_marker() {
    let file = bgzip(long_log(100_000).as_bytes(), 65_280);
    let marker = bgzip(b"", 1).len();
    let mut damaged = file.clone();
    damaged[file.len() / 2] ^= 1;
    let shell = Shell::new();
    shell
        .write("short", &file[..file.len() - marker])
        .write("joined", [&file[..], &file, &gzip(b"needle\n")].concat())
        .write("damaged", damaged);
    let before_damage = shell.run("sgrep --decompress -c needle < <(cat damaged)");
    assert_eq!(before_damage.status, 2);
    shell.check_with_threads(&[
        case("sgrep --decompress -c needle short")
            .stdout("100\n")
            .status(2)
            .stderr_has("short: the bgzip data is cut short"),
        case("cat short | sgrep --decompress -c needle")
            .stdout("100\n")
            .status(2)
            .stderr_has("it lacks its end marker"),
        case("zgrep -c needle short").stdout("100\n"),
        case("sgrep --decompress --tally needle joined").stdout("201\tneedle\n"),
        case("sgrep --decompress -c needle damaged")
            .stdout(before_damage.stdout)
            .status(2)
            .stderr_has("cannot read the gzip data"),
    ]);
}

#[test]
fn compressed_data_is_known_by_its_first_bytes_and_binary_data_is_left_alone() {
    let shell = Shell::new();
    for first in 0x50..=0x5F {
        let skippable = [first, 0x2A, 0x4D, 0x18, 2, 0, 0, 0, b'x', b'y'];
        for frame in [zstd(b"secret\n"), lz4(b"secret\n")] {
            shell
                .write("f", [&skippable[..], &frame, &skippable].concat())
                .check(&[case("sgrep --decompress secret f").stdout("secret\n")]);
        }
    }
    // 7-Zip puts the size of the text in the header.
    let mut sized = lzma(b"secret\n");
    sized[5..13].copy_from_slice(&7u64.to_le_bytes());
    let header_by_chance = b"]\0\0\x80\0\x10\0\0\0\0\0\0\0\0\0\0\0secret\n";
    shell
        .write("sized", sized)
        .write("binary", header_by_chance)
        .write("a.Z", b"\x1F\x9D\x90\x61\xC4\x04\x1C\x28\x06")
        .check(&[
            case("sgrep --decompress -m1 secret sized").stdout("secret\n"),
            case("sgrep --decompress -ao secret binary").stdout("secret\n"),
            case("sgrep --decompress ab a.Z").stdout("abababab\n"),
        ]);
}

#[test]
fn an_encoding_may_be_spelled_in_the_usual_ways() {
    let shell = Shell::new();
    for (names, bytes) in [
        ("utf16 UTF_16 utf16le ucs2 UCS-2LE", utf16le("é")),
        ("utf16 utf16be utf_16_be", utf16be("aaé")),
        ("utf32 UTF-32LE", b"\xE9\0\0\0".to_vec()),
        (
            "latin-1 ISO8859_1 cp1252 win1252 windows1252 latin9",
            b"\xE9".to_vec(),
        ),
        ("utf8 utf-8-sig", "é".into()),
        ("macroman", b"\x8E".to_vec()),
        ("eucjp", b"\x8F\xAB\xB1".to_vec()),
    ] {
        shell.write("f", bytes);
        for name in names.split(' ') {
            shell.check(&[case(format!("sgrep -o --decode={name} é f")).stdout("é\n")]);
        }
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
fn wide_text_with_no_mark_in_any_script_gets_a_notice_that_names_its_encoding() {
    let shell = Shell::new();
    for word in ["привет", "κόσμος", "世界", "Łódź", "किताब", "𠮷野家"]
    {
        let text = format!("{word}, {word}\n").repeat(50);
        let units = || text.encode_utf16();
        let codes = || text.chars().map(u32::from);
        let encodings: [(&str, Vec<u8>); 4] = [
            ("utf-16le", units().flat_map(u16::to_le_bytes).collect()),
            ("utf-16be", units().flat_map(u16::to_be_bytes).collect()),
            ("utf-32le", codes().flat_map(u32::to_le_bytes).collect()),
            ("utf-32be", codes().flat_map(u32::to_be_bytes).collect()),
        ];
        for (name, bytes) in encodings {
            let option = format!("--decode={name}");
            shell.write("wide", bytes).check(&[
                case(format!("sgrep {word} wide"))
                    .status(1)
                    .stderr_has(&option),
                case(format!("sgrep --decode {word} wide"))
                    .status(1)
                    .stderr_has(&option),
                case(format!("sgrep {option} -c {word} wide")).stdout("50\n"),
            ]);
        }
    }
    shell.check(&[
        case(r"printf 'commit a1\n\0commit b2\n\0' | sgrep -z absent").status(1),
        case(r"printf 'a\0\1\2\0\0\n\0' | sgrep absent").status(1),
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
