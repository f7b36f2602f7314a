//! Genomes from Debian's `smalt-examples` and `bowtie-examples`, and reads and patterns drawn from
//! them.

use super::common::{random_string, read_gzip};
use bstr::ByteSlice;
use fastrand::Rng;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

const GENOMES: &str = "/usr/share/doc/smalt/test/data";
const E_COLI: &str = "/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz";
const FASTA_WIDTH: usize = 60;
const READS: usize = 1_200_000;
const READ_LENGTH: usize = 150;
const ADAPTER: &[u8] = b"AGATCGGAAGAGC";
/// The reads of a CRISPR screen are fewer and shorter.
const SCREEN_READS: usize = 1_000_000;
const SCREEN_READ_LENGTH: usize = 75;
const LIBRARY_GUIDES: usize = 80_000;
const GUIDE_LENGTH: usize = 20;

/// 70 million bases of human chromosome X.
pub fn chromosome() -> io::Result<Vec<u8>> {
    read_bases(
        &Path::new(GENOMES).join("hs37chrXtrunc.fa.gz"),
        "smalt-examples",
    )
}

pub fn plasmodium() -> io::Result<Vec<u8>> {
    read_bases(&Path::new(GENOMES).join("genome_1.fa.gz"), "smalt-examples")
}

pub fn bacterium() -> io::Result<Vec<u8>> {
    read_bases(Path::new(E_COLI), "bowtie-examples")
}

fn read_bases(path: &Path, package: &str) -> io::Result<Vec<u8>> {
    let fasta = read_gzip(path, package)?;
    let sequence_lines = fasta.lines().filter(|line| !line.starts_with(b">"));
    Ok(sequence_lines.flatten().copied().collect())
}

/// One record for each copy of `bases`.
pub fn fasta(out: &mut impl Write, bases: &[u8], copies: usize) -> io::Result<()> {
    for copy in 1..=copies {
        writeln!(out, ">copy{copy}")?;
        for line in bases.chunks(FASTA_WIDTH) {
            out.write_all(line)?;
            writeln!(out)?;
        }
    }
    Ok(())
}

/// All the copies of `bases` on one line.
pub fn one_line(out: &mut impl Write, bases: &[u8], copies: usize) -> io::Result<()> {
    for _ in 0..copies {
        out.write_all(bases)?;
    }
    writeln!(out)
}

/// FASTQ reads from the chromosome, of which one in a hundred ends in the adapter. `mate` is the
/// number that ends their names.
pub fn reads(out: &mut impl Write, mate: u8, rng: &mut Rng) -> io::Result<()> {
    let bases = chromosome()?;
    fastq(out, READS, mate, rng, |rng| {
        let mut read = draw_stretch(&bases, READ_LENGTH, rng).to_vec();
        if rng.u8(..100) == 0 {
            read[READ_LENGTH - ADAPTER.len()..].copy_from_slice(ADAPTER);
        }
        read
    })
}

/// As many reads from the chromosome as a screen has, and as short.
pub fn short_reads(out: &mut impl Write, rng: &mut Rng) -> io::Result<()> {
    let bases = chromosome()?;
    fastq(out, SCREEN_READS, 1, rng, |rng| {
        draw_stretch(&bases, SCREEN_READ_LENGTH, rng).to_vec()
    })
}

/// Reads of which a fifth are from the bacterium, and the rest from the chromosome. One base in a
/// hundred is misread.
pub fn mixed_reads(out: &mut impl Write, rng: &mut Rng) -> io::Result<()> {
    let bacterium = bacterium()?;
    let host = chromosome()?;
    fastq(out, READS, 1, rng, |rng| {
        let genome = if rng.u8(..5) == 0 { &bacterium } else { &host };
        let read = draw_stretch(genome, READ_LENGTH, rng).to_vec();
        misread(read, rng)
    })
}

/// The guide with this number in the library.
fn guide(number: usize) -> String {
    random_string(&mut Rng::with_seed(number as u64), b"ACGT", GUIDE_LENGTH)
}

pub fn library(out: &mut impl Write) -> io::Result<()> {
    (0..LIBRARY_GUIDES).try_for_each(|number| writeln!(out, "{}", guide(number)))
}

/// The same library as guide-counter takes it.
pub fn library_table(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "guide\tbases\tgene")?;
    for number in 0..LIBRARY_GUIDES {
        let guide = guide(number);
        writeln!(out, "{guide}\t{guide}\tgene{}", number / 4)?;
    }
    Ok(())
}

/// Reads that each hold a guide of the library between the flanks of its vector.
pub fn screen(out: &mut impl Write, rng: &mut Rng) -> io::Result<()> {
    fastq(out, SCREEN_READS, 1, rng, |rng| {
        let guide = guide(rng.usize(..LIBRARY_GUIDES));
        let read = format!("TCTTGTGGAAAGGACGAAACACCG{guide}GTTTTAGAGCTAGAAATAGCAAGTTAAAATA");
        misread(read.into_bytes(), rng)
    })
}

/// Draws one base in a hundred again.
fn misread(mut read: Vec<u8>, rng: &mut Rng) -> Vec<u8> {
    for base in &mut read {
        if rng.u8(..100) == 0 {
            *base = b"ACGT"[rng.usize(..4)];
        }
    }
    read
}

fn fastq(
    out: &mut impl Write,
    count: usize,
    mate: u8,
    rng: &mut Rng,
    mut draw_read: impl FnMut(&mut Rng) -> Vec<u8>,
) -> io::Result<()> {
    let mut read_rng = rng.fork();
    for number in 1..=count {
        let read = draw_read(&mut read_rng);
        let qualities = random_string(rng, b"#,5:<?@ABCDEFFFGHIIJ", read.len());
        writeln!(
            out,
            "@read.{number}/{mate}\n{}\n+\n{qualities}",
            read.as_bstr()
        )?;
    }
    Ok(())
}

/// `count` stretches of the chromosome, one to a line.
pub fn patterns(
    out: &mut impl Write,
    count: usize,
    length: usize,
    rng: &mut Rng,
) -> io::Result<()> {
    let bases = chromosome()?;
    let stretches = std::iter::repeat_with(|| draw_stretch(&bases, length, rng));
    for stretch in stretches
        .filter(|stretch| !is_simple_repeat(stretch))
        .take(count)
    {
        writeln!(out, "{}", stretch.as_bstr())?;
    }
    Ok(())
}

/// A random stretch that has no N.
fn draw_stretch<'a>(bases: &'a [u8], length: usize, rng: &mut Rng) -> &'a [u8] {
    loop {
        let start = rng.usize(..bases.len() - length);
        let stretch = &bases[start..start + length];
        if !stretch.contains(&b'N') {
            return stretch;
        }
    }
}

/// Whether the stretch has fewer than two different triplets for every three bases.
fn is_simple_repeat(stretch: &[u8]) -> bool {
    let triplets: BTreeSet<&[u8]> = stretch.windows(3).collect();
    triplets.len() * 3 < stretch.len() * 2
}
