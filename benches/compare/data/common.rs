//! What several recipes need.

use fastrand::Rng;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub fn missing(what: &str, package: &str) -> io::Error {
    io::Error::other(format!("{what} is missing: install Debian's {package}"))
}

/// Decompresses a file that comes from Debian's `package`.
pub fn read_gzip(path: &Path, package: &str) -> io::Result<Vec<u8>> {
    let file = File::open(path).map_err(|_| missing(&path.to_string_lossy(), package))?;
    let mut bytes = Vec::new();
    flate2::read::MultiGzDecoder::new(file).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub fn random_string(rng: &mut Rng, alphabet: &[u8], length: usize) -> String {
    (0..length)
        .map(|_| char::from(pick(rng, alphabet)))
        .collect()
}
