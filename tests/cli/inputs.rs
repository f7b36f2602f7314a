//! Generates and encodes the inputs that several tests use.

use std::io::Write;

/// Numbered lines of about 40 bytes, of which every thousandth says `needle`.
pub fn long_log(lines: usize) -> String {
    let mut log = String::new();
    for number in 1..=lines {
        let content = if number % 1000 == 0 {
            "needle"
        } else {
            "only hay"
        };
        log += &format!("line {number} of a log with {content} in it\n");
    }
    log
}

pub fn random_bases(seed: u64, length: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length)
        .map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)])
        .collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn utf16le(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub fn utf16be(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

pub fn utf32le(text: &str) -> Vec<u8> {
    let units = text.chars().map(u32::from);
    units.flat_map(u32::to_le_bytes).collect()
}

/// An Excel workbook with these sheets, each of them rows of cells.
pub fn workbook(sheets: &[&[&[&str]]]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for rows in sheets {
        let sheet = workbook.add_worksheet();
        for (number, cells) in (0..).zip(*rows) {
            sheet.write_row(number, 0, cells.iter().copied()).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in members {
        let options = zip::write::SimpleFileOptions::default();
        archive.start_file(*name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// gzip as bgzip writes it, with `member_bytes` of text in each member, and an end marker.
pub fn bgzip(bytes: &[u8], member_bytes: usize) -> Vec<u8> {
    let mut file = Vec::new();
    for text in bytes.chunks(member_bytes).chain([&[][..]]) {
        let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
        let mut encoder = builder.write(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text).unwrap();
        let mut member = encoder.finish().unwrap();
        let last_index = member.len() as u16 - 1;
        member[16..18].copy_from_slice(&last_index.to_le_bytes());
        file.extend(member);
    }
    file
}
