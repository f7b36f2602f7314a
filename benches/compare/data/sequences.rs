//! Genomes from Debian's `smalt-examples`, and reads and patterns drawn from them.

use super::common::{random_string, read_gzip};
use bstr::ByteSlice;
use fastrand::Rng;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

const GENOMES: &str = "/usr/share/doc/smalt/test/data";
const FASTA_WIDTH: usize = 60;
const READS: usize = 1_200_000;
const READ_LENGTH: usize = 150;

/// 70 million bases of human chromosome X.
pub fn chromosome() -> io::Result<Vec<u8>> {
    read_bases("hs37chrXtrunc.fa.gz")
}

pub fn plasmodium() -> io::Result<Vec<u8>> {
    read_bases("genome_1.fa.gz")
}

fn read_bases(file: &str) -> io::Result<Vec<u8>> {
    let fasta = read_gzip(&Path::new(GENOMES).join(file), "smalt-examples")?;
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

/// FASTQ reads from the chromosome.
pub fn reads(out: &mut impl Write, rng: &mut Rng) -> io::Result<()> {
    let bases = chromosome()?;
    let mut position_rng = rng.fork();
    for number in 1..=READS {
        let read = draw_stretch(&bases, READ_LENGTH, &mut position_rng).as_bstr();
        let qualities = random_string(rng, b"#,5:<?@ABCDEFFFGHIIJ", READ_LENGTH);
        writeln!(out, "@read.{number}/1\n{read}\n+\n{qualities}")?;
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
