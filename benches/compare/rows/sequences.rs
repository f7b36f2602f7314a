//! The rows for screens with many patterns, and for the other questions asked of sequences.

use super::Target::{Ratio, Within};
use super::{Row, row};

/// Many patterns against genomes and reads.
pub fn screen_rows() -> Vec<Row> {
    let beside_baseline = |label, command: &str, ratio, max_mib| Row {
        max_mib,
        ..row(
            label,
            command,
            &[&command.replace("sgrep", "baseline")],
            Ratio(ratio),
        )
    };
    let barcodes = row(
        "61",
        "sgrep --dna --bed -k3 -f @barcodes96 @chromosome.fa",
        &["sassy search -k 3 -l @barcodes96 @chromosome.fa"],
        Ratio(5.0),
    );
    let screen = row(
        "63",
        "sgrep --dna --tally --mismatches=1 -f @library @screen.fq",
        &["guide-counter count -i @screen.fq -l @library.tsv -o guides && cat guides.counts.txt"],
        Ratio(10.0),
    );
    let bacterium = row(
        "66",
        "sgrep --dna --records --fragments=31 -f @bacterium.fa @mixed.fq",
        &["deacon index build @bacterium.fa -o deacon.idx \
           && deacon filter -a1 -r0 deacon.idx @mixed.fq"],
        Ratio(1.5),
    );
    let in_100_mib = |row| Row {
        max_mib: Some(100),
        ..row
    };
    vec![
        barcodes,
        beside_baseline(
            "62",
            "sgrep --dna --bed --mismatches=4 -f @guides100 @chromosome.fa",
            8.0,
            Some(32),
        ),
        in_100_mib(screen),
        beside_baseline(
            "64",
            "sgrep --dna --tally --mismatches=1 -f @guides80000 @short.fq",
            20.0,
            None,
        ),
        beside_baseline(
            "65",
            "sgrep --dna --records -f @markers1000000 @reads.fq",
            4.0,
            Some(100),
        ),
        in_100_mib(bacterium),
    ]
}

pub fn question_rows() -> Vec<Row> {
    let (forward, reverse) = ("GTGYCAGCMGCCGCGGTAA", "GGACTACNVGGGTWTCTAAT");
    let without_adapter = "sgrep --dna --records -v AGATCGGAAGAGC";
    vec![
        row(
            "69",
            "sgrep --dna --bed -E TTGACW.{16,18}TATAAT @genome.fa",
            &[r#"seqkit locate --bed -i -r -p "TTGAC[AT].{16,18}TATAAT" @genome.fa"#],
            Ratio(15.0),
        ),
        row(
            "70",
            &format!("sgrep --dna --bed --amplicon -e {forward} -e {reverse} @bacteria.fa"),
            &[&format!(
                "seqkit amplicon --bed -F {forward} -R {reverse} @bacteria.fa"
            )],
            Ratio(20.0),
        ),
        Row {
            max_mib: Some(16),
            ..row(
                "71",
                "sgrep --dna --bed --pam=NGG -k4 -f @guides100 @chromosome.fa",
                &["sassy crispr -k4 --max-n-frac=0 -g @ngg100 @chromosome.fa"],
                Ratio(4.0),
            )
        },
        row(
            "73",
            "sgrep --dna --paired -v AGATCGGAAGAGC @reads.fq @mates.fq",
            &[&format!(
                "{without_adapter} @reads.fq && {without_adapter} @mates.fq"
            )],
            Within(1.25),
        ),
    ]
}
