//! Rare hits for the patterns that the real data lacks. Tools that all find nothing would agree
//! whether they worked or not.

use super::{ensure, sequences};
use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Lines for the logs: a crash, a long message, a letter beyond ASCII, and a word of each list.
pub fn log_lines(folder: &Path) -> io::Result<String> {
    let mut lines = String::from(
        "kernel: worker[4121]: segfault at 0 ip 00005581c2a4 error 4\n\
         proxy: Connection closed by remote host while reading the next response\n\
         upload: stored résumé.pdf\n",
    );
    for list in ["words2", "words10", "words30", "words100"] {
        let words = fs::read_to_string(ensure(list, folder)?)?;
        let word = words.lines().next().unwrap_or_default();
        lines += &format!("search: query was {word}\n");
    }
    Ok(lines)
}

/// A line that a scanner would take for a secret.
pub fn secret(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "net token = {}", "0a1b".repeat(9))
}

/// The chromosome, with one site for the 16S primer written over its middle.
pub fn chromosome() -> io::Result<Vec<u8>> {
    const SITE: &[u8] = b"GTGCCAGCAGCCGCGGTAA";
    let mut bases = sequences::chromosome()?;
    let middle = bases.len() / 2;
    bases[middle..middle + SITE.len()].copy_from_slice(SITE);
    Ok(bases)
}
