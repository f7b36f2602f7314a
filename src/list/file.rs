//! Reads a file of patterns whole, and decompresses and decodes it.

use super::error::Error;
use super::workbook::{self, Sheet};
use crate::input::Input;
use crate::input::crlf::drop_carriage_returns;
use crate::input::decode::{decode_all, read_up_to};
use crate::strings::MAX_BYTES;
use bstr::ByteSlice;
use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::unix::ffi::OsStrExt;

/// One byte past the limit, so that a file that is too big can be detected.
const READ_LIMIT: u64 = MAX_BYTES as u64 + 1;

pub const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// The magic numbers of unsupported document and archive formats, and their names in messages.
const OTHER_FORMATS: [(&[u8], &str); 4] = [
    (b"%PDF-", "a PDF document"),
    (b"\xD0\xCF\x11\xE0", "an old or encrypted Office file"),
    (b"7z\xBC\xAF\x27\x1C", "a 7z archive"),
    (b"Rar!\x1A\x07", "a rar archive"),
];

/// What a list holds.
pub enum Contents {
    /// In UTF-8 if its encoding was known, and with LF for every line end.
    Text(Vec<u8>),
    /// The sheets that have rows.
    Workbook(Vec<Sheet>),
}

impl Contents {
    /// Takes the bytes of `file` once they have been decompressed and converted to UTF-8.
    pub fn new(mut bytes: Vec<u8>, file: &str) -> Result<Contents, Error> {
        let not_text = |format| Error::NotText {
            file: file.to_owned(),
            format,
        };
        if bytes.starts_with(ZIP_SIGNATURE) {
            return match workbook::read(&bytes) {
                Ok(Some(sheets)) => Ok(Contents::Workbook(sheets)),
                Ok(None) => Err(not_text("a zip archive, and no Excel workbook")),
                Err(cause) => Err(Error::BadWorkbook {
                    file: file.to_owned(),
                    cause: cause.to_string(),
                }),
            };
        }
        for (signature, format) in OTHER_FORMATS {
            if bytes.starts_with(signature) {
                return Err(not_text(format));
            }
        }

        if bytes.contains(&b'\r') {
            let length = drop_carriage_returns(&mut bytes, false);
            bytes.truncate(length);
            // A lone CR is a line ending too.
            for byte in bytes.iter_mut().filter(|byte| **byte == b'\r') {
                *byte = b'\n';
            }
        }
        Ok(Contents::Text(bytes))
    }
}

/// The contents of a list, or of standard input for `-`.
pub fn read_contents(path: &[u8]) -> Result<Contents, Error> {
    let bytes = read_with(path, |input| decode_all(input.reader(), READ_LIMIT))?;
    Contents::new(bytes, &path.to_str_lossy())
}

/// The bytes of a file of patterns, or of standard input for `-`.
pub fn read_verbatim(path: &[u8]) -> Result<Vec<u8>, Error> {
    read_with(path, read_raw)
}

/// Opens `path` and reads it with `read`. Fails if it is too big.
fn read_with(path: &[u8], read: fn(Input) -> io::Result<Vec<u8>>) -> Result<Vec<u8>, Error> {
    let file = || path.as_bstr().to_string();
    let unreadable = |cause| Error::Unreadable {
        file: file(),
        cause,
    };
    let input = open(path).map_err(unreadable)?;
    if input.size().is_some_and(|size| size >= READ_LIMIT) {
        return Err(Error::FileTooBig { file: file() });
    }
    let text = read(input).map_err(unreadable)?;
    if text.len() > MAX_BYTES {
        return Err(Error::FileTooBig { file: file() });
    }
    Ok(text)
}

fn open(path: &[u8]) -> io::Result<Input> {
    if path == b"-" {
        return Input::stdin();
    }
    let file = File::open(OsStr::from_bytes(path))?;
    Input::new(file.into())
}

fn read_raw(input: Input) -> io::Result<Vec<u8>> {
    // The spare byte lets the read that finds the end of the file do so without growing the buffer.
    let mut text = Vec::with_capacity(input.size().unwrap_or(0) as usize + 1);
    read_up_to(input.reader(), READ_LIMIT, &mut text)?;
    Ok(text)
}
