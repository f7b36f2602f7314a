//! Builds each data set when a row first needs it. All randomness is seeded.

mod common;
mod expressions;
mod logs;
mod packed;
mod planted;
mod sequences;
mod words;

use fastrand::Rng;
use sequences::{chromosome, plasmodium};
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

/// How much of `logs.txt` is in `logs.gz`.
const COMPRESSED_LOG_BYTES: u64 = 200_000_000;

/// The path of a data set, built if need be.
pub fn ensure(name: &str, folder: &Path) -> io::Result<PathBuf> {
    let path = folder.join(name);
    if path.exists() {
        return Ok(path);
    }
    eprintln!("building {name}");
    // An interrupted build must not pass for a finished one.
    let unfinished = folder.join(format!("{name}.unfinished"));
    if name == "tree" {
        unpack_kernel_source(&unfinished)?;
    } else {
        let mut out = BufWriter::with_capacity(1 << 20, File::create(&unfinished)?);
        write(&mut out, name, folder)?;
        out.flush()?;
    }
    fs::rename(unfinished, &path)?;
    Ok(path)
}

/// A name may end with a number that is passed to its recipe, as in `ioc1000`.
fn write(out: &mut impl Write, name: &str, folder: &Path) -> io::Result<()> {
    let rng = &mut Rng::with_seed(name.bytes().map(u64::from).sum());
    let recipe = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let count = name[recipe.len()..].parse().unwrap_or(0);
    match recipe {
        "genome.fa" => sequences::fasta(out, &planted::chromosome()?, 7),
        "chromosome.fa" => sequences::fasta(out, &chromosome()?, 1),
        "plasmodium.fa" => sequences::fasta(out, &plasmodium()?, 20),
        "genome.txt" => sequences::one_line(out, &planted::chromosome()?, 7),
        "chromosome.txt" => sequences::one_line(out, &chromosome()?, 1),
        "reads.fq" => sequences::reads(out, 1, rng),
        "mates.fq" => sequences::reads(out, 2, rng),
        "kmers" => sequences::patterns(out, 10_000, 24, rng),
        "guides" => sequences::patterns(out, count, 20, rng),
        "barcodes" => sequences::patterns(out, count, 24, rng),
        "markers" => sequences::patterns(out, count, 31, rng),
        "bacterium.fa" => sequences::fasta(out, &sequences::bacterium()?, 1),
        "bacteria.fa" => sequences::fasta(out, &sequences::bacterium()?, 100),
        "ngg" => {
            let guides = fs::read_to_string(ensure(&format!("guides{count}"), folder)?)?;
            guides
                .lines()
                .try_for_each(|guide| writeln!(out, "{guide}NGG"))
        }
        "short.fq" => sequences::short_reads(out, rng),
        "mixed.fq" => sequences::mixed_reads(out, rng),
        "library" => sequences::library(out),
        "library.tsv" => sequences::library_table(out),
        "screen.fq" => sequences::screen(out, rng),
        "logs.txt" => logs::logs(out, &planted::log_lines(folder)?, rng),
        "logs.gz" => compressed_logs(out, folder),
        "reads.fq.gz" => packed::compress(out, "gzip", &ensure("reads.fq", folder)?),
        "reads.fq.bgz" => packed::compress(out, "bgzip", &ensure("reads.fq", folder)?),
        "logs.zip" => packed::zip(out, &ensure("logs.txt", folder)?),
        "logs.tar.gz" => packed::tar(out, &ensure("logs.txt", folder)?),
        "ioc" => logs::indicators(out, count, rng),
        "networks" => logs::networks(out, count, rng),
        "hashes" => logs::hashes(out, count),
        "hashed" => logs::hashed_log(out, count, rng),
        "dictionary" => words::dictionary(out, count, rng),
        "rules" => expressions::rules(out, count, rng),
        "shapes" => expressions::shapes(out, count, rng),
        "words" => words::random_words(out, count, 8, rng),
        "mixed" => {
            words::random_words(out, count, 5, rng)?;
            writeln!(out, "qz")
        }
        "english.txt" => {
            words::english(out)?;
            planted::secret(out)
        }
        "common" => words::common_words(out, count),
        "cyrillic.txt" => words::cyrillic(out, rng),
        "line.txt" => writeln!(out, "one short line of text"),
        "a.txt" => writeln!(out, "{}", "a".repeat(100_000_000)),
        "prefix" => patterns_with_shared_prefix(out, count),
        _ => Err(io::Error::other(format!("there is no recipe for {name}"))),
    }
}

fn compressed_logs(out: &mut impl Write, folder: &Path) -> io::Result<()> {
    let logs = File::open(ensure("logs.txt", folder)?)?;
    let mut encoder = flate2::write::GzEncoder::new(out, flate2::Compression::default());
    io::copy(&mut logs.take(COMPRESSED_LOG_BYTES), &mut encoder)?;
    encoder.finish()?;
    Ok(())
}

fn patterns_with_shared_prefix(out: &mut impl Write, prefix_length: usize) -> io::Result<()> {
    let prefix = "a".repeat(prefix_length);
    for number in 0..1000 {
        writeln!(out, "{prefix}b{number}")?;
    }
    Ok(())
}

fn unpack_kernel_source(folder: &Path) -> io::Result<()> {
    let archive = find_kernel_source()
        .ok_or_else(|| common::missing("the kernel's source", "linux-source"))?;
    fs::create_dir_all(folder)?;
    let status = Command::new("tar")
        .arg("xf")
        .arg(archive)
        .arg("-C")
        .arg(folder)
        .status()?;
    if !status.success() {
        return Err(io::Error::other(
            "the kernel's source could not be unpacked",
        ));
    }
    Ok(())
}

fn find_kernel_source() -> Option<PathBuf> {
    let entries = fs::read_dir("/usr/src").ok()?.flatten();
    entries
        .map(|entry| entry.path())
        .find(|path| path.to_string_lossy().contains("linux-source") && path.is_file())
}
