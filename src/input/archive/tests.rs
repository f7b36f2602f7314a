//! Archives at every cut and with every byte changed.

use super::{Content, Options, unpack};
use crate::input::decode::{Decoding, Reader};
use crate::input::names::NameRules;
use bstr::{BString, ByteSlice};
use std::io::{self, Cursor, Read, Write};
use std::ops::ControlFlow;
use zip::CompressionMethod;
use zip::write::SimpleFileOptions;

const MEMBERS: [(&str, &str); 4] = [
    ("a.log", "one one one one one one one\n"),
    ("empty", ""),
    ("dir/PK", "PK\x07\x08 is not the end of this text\n"),
    ("z.log", "last\n"),
];

/// Everything that unpacking an input reports.
#[derive(Debug, Default, PartialEq)]
struct Unpacked {
    /// The path and the text of each member.
    texts: Vec<(BString, BString)>,
    errors: Vec<String>,
}

/// Gives at most so many bytes from each read.
struct ShortReads<'a>(&'a [u8], usize);

impl Read for ShortReads<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

fn unpack_in_reads_of(length: usize, bytes: &[u8]) -> Unpacked {
    let options = Options {
        decoding: Decoding::Decompress,
        opens_archives: true,
        file_rules: NameRules::default(),
        directory_rules: NameRules::default(),
        escape_name: <[u8]>::to_vec,
    };
    let mut unpacked = Unpacked::default();
    let visit = &mut |path: &[u8], content: Content<Reader>| {
        let error = match content {
            Content::Text(mut reader) => {
                let mut text = Vec::new();
                let read = reader.read_to_end(&mut text);
                unpacked.texts.push((path.into(), text.into()));
                read.err()
            }
            Content::Error(error) => Some(error),
            Content::Unread(_) => None,
        };
        let described = error.map(|error| format!("{}: {error}", path.as_bstr()));
        unpacked.errors.extend(described);
        ControlFlow::Continue(())
    };
    unpack(Box::new(ShortReads(bytes, length)), &options, true, visit);
    unpacked
}

/// What is in `bytes`, which must not depend on how they are read.
fn unpack_all(bytes: &[u8]) -> Unpacked {
    let whole = unpack_in_reads_of(usize::MAX, bytes);
    let in_pieces = unpack_in_reads_of(3, bytes);
    assert_eq!(in_pieces.texts, whole.texts);
    assert_eq!(in_pieces.errors.len(), whole.errors.len());
    whole
}

fn zip(method: CompressionMethod, is_zip64: bool, has_descriptors: bool) -> Vec<u8> {
    fn add_members<W: Write + io::Seek>(mut zip: zip::ZipWriter<W>, options: SimpleFileOptions) {
        for (name, text) in MEMBERS {
            zip.start_file(name, options).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
        zip.finish().unwrap();
    }
    let options = SimpleFileOptions::default()
        .compression_method(method)
        .large_file(is_zip64);
    let mut bytes = Vec::new();
    if has_descriptors {
        add_members(zip::ZipWriter::new_stream(&mut bytes), options);
    } else {
        add_members(zip::ZipWriter::new(Cursor::new(&mut bytes)), options);
    }
    bytes
}

fn zips() -> Vec<Vec<u8>> {
    let mut archives = Vec::new();
    for method in [CompressionMethod::Stored, CompressionMethod::Deflated] {
        for is_zip64 in [false, true] {
            archives.push(zip(method, is_zip64, false));
            archives.push(zip(method, is_zip64, true));
        }
    }
    archives
}

fn tar() -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, text) in MEMBERS {
        let mut header = tar::Header::new_ustar();
        header.set_size(text.len() as u64);
        builder
            .append_data(&mut header, name, text.as_bytes())
            .unwrap();
    }
    builder.into_inner().unwrap()
}

fn all_members() -> Vec<(BString, BString)> {
    let with_path = |(name, text): (&str, &str)| (format!("{{{name}}}").into(), text.into());
    MEMBERS.map(with_path).into()
}

#[test]
fn archives_give_their_members_and_may_be_joined() {
    for archive in zips().into_iter().chain([tar()]) {
        let unpacked = unpack_all(&archive.repeat(2));
        assert_eq!(unpacked.errors, [""; 0]);
        assert_eq!(unpacked.texts, [all_members(), all_members()].concat());
    }
}

#[test]
fn an_archive_that_is_cut_short_gives_what_came_before_and_then_an_error() {
    let mut tar = tar();
    // One block of zeros is enough of an end.
    tar.truncate(tar.len() - 512);
    // Fewer bytes than these do not show what an archive is.
    let zips = zips().into_iter().map(|zip| (zip, 4));
    for (archive, shortest) in zips.chain([(tar, 265)]) {
        for length in shortest..archive.len() {
            let unpacked = unpack_all(&archive[..length]);
            let last_error = unpacked.errors.last();
            assert!(
                last_error.is_some_and(|error| error.contains("cut short")),
                "{length}"
            );
            for (found, whole) in unpacked.texts.iter().zip(all_members()) {
                assert_eq!(found.0, whole.0);
                // Too little of a descriptor cannot be told from data.
                let text = found.1.trim_end_with(|sign| "PK\x07".contains(sign));
                assert!(whole.1.starts_with(text), "{found:?} at {length}");
            }
        }
    }
}

#[test]
fn a_changed_byte_in_a_zip_archive_changes_no_text_in_silence() {
    let texts = |members: Vec<(BString, BString)>| -> Vec<BString> {
        members.into_iter().map(|(_, text)| text).collect()
    };
    for archive in zips() {
        for at in 4..archive.len() {
            for change in [0x01, 0x08, 0xFF] {
                let mut damaged = archive.clone();
                damaged[at] ^= change;
                let unpacked = unpack_all(&damaged);
                if unpacked.errors.is_empty() {
                    assert_eq!(texts(unpacked.texts), texts(all_members()), "{at}");
                }
            }
        }
    }
}

#[test]
fn a_damaged_member_is_named_and_the_others_are_read() {
    let mut damaged = Vec::new();
    for archive in zips() {
        // A byte of the checksum or the data, and one of a signature.
        let second = 1 + archive[1..].find(b"PK\x03\x04").unwrap();
        let extra_length = usize::from(archive[28]);
        damaged.push((archive.clone(), 30 + 5 + extra_length + 2, "{a.log}"));
        damaged.push((archive, second + 2, "{empty}"));
    }
    damaged.push((tar(), 1024 + 130, "{empty}"));
    for (mut archive, at, path) in damaged {
        archive[at] ^= 0x10;
        let unpacked = unpack_all(&archive);
        assert!(
            matches!(&unpacked.errors[..], [only] if only.starts_with(path)),
            "{unpacked:?}"
        );
        assert_eq!(unpacked.texts.last(), all_members().last());
    }
}
