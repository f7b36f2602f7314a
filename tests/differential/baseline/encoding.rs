//! The forms in which an input can be stored: compressed, in an archive, or in UTF-16.

use bstr::ByteSlice;
use std::io::{Cursor, Read, Write};

/// How much text each member of a bgzip file holds.
const BGZIP_MEMBER: usize = 60_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Plain,
    Gzip,
    /// gzip without its last tenth.
    TruncatedGzip,
    Bgzip,
    Zstd,
    Xz,
    Bzip2,
    Utf16,
    Zip,
    /// A zip archive without its last third.
    TruncatedZip,
    GzippedTar,
}

impl Encoding {
    pub fn is_archive(self) -> bool {
        matches!(
            self,
            Encoding::Zip | Encoding::TruncatedZip | Encoding::GzippedTar
        )
    }

    pub fn encode(self, text: &[u8]) -> Vec<u8> {
        match self {
            Encoding::Plain => text.to_vec(),
            Encoding::Gzip => read_all(flate2::read::GzEncoder::new(
                text,
                flate2::Compression::fast(),
            )),
            Encoding::TruncatedGzip => {
                let mut bytes = Encoding::Gzip.encode(text);
                bytes.truncate(bytes.len() * 9 / 10);
                bytes
            }
            Encoding::Bgzip => {
                let members = text.chunks(BGZIP_MEMBER).chain([&b""[..]]);
                members.flat_map(bgzip_member).collect()
            }
            Encoding::Zip => zip_archive(text),
            Encoding::TruncatedZip => {
                let mut bytes = zip_archive(text);
                bytes.truncate(bytes.len() * 2 / 3);
                bytes
            }
            Encoding::GzippedTar => Encoding::Gzip.encode(&tar_archive(text)),
            Encoding::Zstd => zstd::encode_all(text, 1).unwrap(),
            Encoding::Xz => read_all(liblzma::read::XzEncoder::new(text, 0)),
            Encoding::Bzip2 => read_all(bzip2::read::BzEncoder::new(
                text,
                bzip2::Compression::fast(),
            )),
            Encoding::Utf16 => {
                let marked = format!("\u{FEFF}{}", text.to_str_lossy());
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
        }
    }
}

fn read_all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

/// gzip, with the member's length less one in an extra field.
fn bgzip_member(text: &[u8]) -> Vec<u8> {
    const LENGTH_FIELD: usize = 16;
    let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut member = read_all(builder.read(text, flate2::Compression::fast()));
    let length = (member.len() - 1) as u16;
    member[LENGTH_FIELD..][..2].copy_from_slice(&length.to_le_bytes());
    member
}

/// The names and contents of an archive's members: the text, and then its start in other forms.
fn members(text: &[u8]) -> [(&'static str, Vec<u8>); 4] {
    let start = &text[..text.len().min(5000)];
    [
        ("a/whole.txt", text.to_vec()),
        ("empty.txt", Vec::new()),
        ("start.log", start.to_vec()),
        ("skip/start.txt.gz", Encoding::Gzip.encode(start)),
    ]
}

fn zip_archive(text: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    for (name, contents) in members(text) {
        archive.start_file(name, options).unwrap();
        archive.write_all(&contents).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn tar_archive(text: &[u8]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, contents) in members(text) {
        let mut header = tar::Header::new_gnu();
        header.set_size(contents.len() as u64);
        archive
            .append_data(&mut header, name, &contents[..])
            .unwrap();
    }
    archive.into_inner().unwrap()
}
