//! The forms in which an input can be stored: compressed, or in UTF-16.

use bstr::ByteSlice;
use std::io::Read;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Plain,
    Gzip,
    /// gzip without its last tenth.
    TruncatedGzip,
    Zstd,
    Xz,
    Bzip2,
    Utf16,
}

impl Encoding {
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
