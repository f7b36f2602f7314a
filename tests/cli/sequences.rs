//! `--dna` and `--protein`.

use crate::decoding::gzip;
use crate::shell::{Shell, random_bases};

const FASTA: &str = ">chr1 test\nCCATGA\nGCGGTT\nccgctcatA\n>empty\n>chr2\nNNNNNNGAAUUC\n";

#[test]
fn hits_have_their_columns() {
    let rows =
        "chr1\t2\t10\tATGAGCGG\t0\t+\t13\tATGAGCGG\nchr1\t12\t20\tATGAGCGG\t0\t-\t25\tccgctcat\n";
    let shell = Shell::new();
    shell
        .write("f", FASTA)
        .write("z", gzip(FASTA.as_bytes()))
        .write("dos", format!("\u{FEFF}{}", FASTA.replace('\n', "\r\n")))
        .check(&[
            ("sgrep --dna ATGAGCGG f", rows, 0, ""),
            ("sgrep --dna ATGAGCGG < z", rows, 0, ""),
            ("sgrep --dna ATGAGCGG dos", rows, 0, ""),
            (
                "sgrep --dna --bed --header -H gaattc f",
                "record\tstart\tend\tname\terrors\tstrand\tpath\nchr2\t6\t12\tgaattc\t0\t.\tf\n",
                0,
                "",
            ),
            ("sgrep --dna --bed --strand=- ATGAGCGG f", "chr1\t12\t20\tATGAGCGG\t0\t-\n", 0, ""),
            ("sgrep --dna -c ATGRNCGG f z", "f:2\nz:2\n", 0, ""),
            ("sgrep --dna -m1 -k1 --bed ATGACGG f", "chr1\t2\t10\tATGACGG\t1\t+\n", 0, ""),
            ("sgrep --dna --tally -e AAAAAA -e GAATTC f", "0\tAAAAAA\n1\tGAATTC\n", 0, ""),
            ("sgrep --dna -L GGGGGG f", "f\n", 1, ""),
            (
                "sgrep --dna --json --bed GAATTC f",
                "{\"record\":\"chr2\",\"start\":6,\"end\":12,\"name\":\"GAATTC\",\"errors\":0,\"strand\":\".\"}\n",
                0,
                "",
            ),
            ("echo '1 acg tt' | sgrep --dna CGTT", "-\t1\t5\tCGTT\t0\t+\t3\tcgtt\n", 0, ""),
            ("printf '@r \\nAAC \\n+ \\nIII \\n' | sgrep --dna -c AAC", "1\n", 0, ""),
            ("echo ACG-TT | sgrep --dna -c GNT", "0\n", 1, ""),
            ("echo TTCAAGAA | sgrep --dna --circular --bed GAATTC", "-\t5\t11\tGAATTC\t0\t.\n", 0, ""),
            ("printf '>p\\nMKv\\nLN*' | sgrep --protein KVLN", "p\t1\t5\tKVLN\t0\t+\t4\tKvLN\n", 0, ""),
        ]);
}

#[test]
fn records_are_printed_byte_for_byte() {
    Shell::new()
        .write("f", FASTA)
        .write("q", "@a AAA\r\nCC\r\n+\r\n@A\r\n@b\nAA\nA\n+b\n>\nAA")
        .check(&[
            (
                "sgrep --dna --records -v ATGAGCGG f",
                ">empty\n>chr2\nNNNNNNGAAUUC\n",
                0,
                "",
            ),
            ("sgrep --dna --records -c N f", "2\n", 0, ""),
            (
                "sgrep --dna --records AAA q q",
                "@b\nAA\nA\n+b\n>\nAA\n@b\nAA\nA\n+b\n>\nAA",
                0,
                "",
            ),
            (
                "sgrep --dna --records -v AAA q",
                "@a AAA\r\nCC\r\n+\r\n@A\r\n",
                0,
                "",
            ),
            (
                "sgrep --dna --ids -e '>empty' -e chr -e @chr2 f",
                ">empty\n>chr2\nNNNNNNGAAUUC\n",
                0,
                "1 of 3 names were never seen",
            ),
        ]);
}

#[test]
fn primers_are_found_in_any_list() {
    let shell = Shell::new();
    let lists = [
        ("p.fa", ">fwd primer\nATGA\nGCGG\n\n>eco\ngaattc\n"),
        ("p.tsv", "fwd\tATG AGC GG\neco\tGAATTC\n"),
        (
            "p.csv",
            "Order 12\nOligo,Tm,Bases (5'-3')\nfwd,51.2,ATGAGCGG\neco,20,GAATTC\n",
        ),
        ("q.csv", "Sequence;ID\nATGAGCGG;fwd\nGAATTC;eco\n"),
    ];
    for (name, list) in lists {
        shell.write("f", FASTA).write(name, list).check(&[(
            &format!("sgrep --dna --tally -f {name} f"),
            "2\tfwd\n1\teco\n",
            0,
            "",
        )]);
    }
}

#[test]
fn what_is_no_sequence_is_an_error() {
    Shell::new()
        .write("bam", gzip(&gzip(b"BAM\x01\0\0")))
        .write("f", FASTA)
        .check(&[
            (
                "sgrep --dna ACXT f",
                "",
                2,
                "'X' in the pattern 'ACXT' is not a base",
            ),
            (
                "printf 'a\\tACGTACGZ\\nb\\tACGT\\n' > p; sgrep --dna -f p f",
                "",
                2,
                "p:1: 'Z' in the pattern 'a'",
            ),
            (
                "sgrep --dna --fragments=3 ACGN f",
                "",
                2,
                "has ambiguity codes",
            ),
            (
                "echo 'Dec 10 sshd[24]: Failed password for root' | sgrep --dna GGGG",
                "",
                2,
                "not FASTA, FASTQ or raw sequence data",
            ),
            (
                "sgrep --dna ACGT bam",
                "",
                2,
                "bam: line 1: this is not FASTA",
            ),
            (
                "printf '@r\\nAAC\\n+\\nI' | sgrep --dna -c AAC",
                "1\n",
                2,
                "-: line 4, record 1 (r): the record is cut short",
            ),
            (
                "printf '@HD\\tVN:1.6\\n@SQ\\tSN:x\\n' | sgrep --dna ACGT",
                "",
                2,
                "it is SAM",
            ),
            ("sgrep --dna ACGT", "", 1, ""),
        ]);
}

#[test]
fn threads_and_vector_levels_change_nothing() {
    let (shell, bases) = (Shell::new(), random_bases(7, 2_500_000));
    let lines = |width| {
        bases
            .as_bytes()
            .chunks(width)
            .map(|line| str::from_utf8(line).unwrap())
    };
    shell
        .write(
            "wrapped",
            format!(">one\n{}\n", lines(61).collect::<Vec<_>>().join("\r\n")),
        )
        .write("raw", &bases);
    shell.write(
        "reads",
        lines(100)
            .enumerate()
            .map(|(number, read)| format!("@{number}\n{read}\n+\n@{}\n", &read[1..]))
            .collect::<String>(),
    );
    let starts = (0..bases.len())
        .filter(|&at| bases[at..].starts_with("ACGGTCA") || bases[at..].starts_with("TGACCGT"));
    let expected: String = starts.map(|start| format!("{start}\n")).collect();
    shell.check_with_threads(&[
        ("sgrep --dna ACGGTCA wrapped | cut -f2", &expected, 0, ""),
        ("sgrep --dna ACGGTCA raw | cut -f7", &expected, 0, ""),
    ]);
    for search in [
        "ACGGTCA",
        "AC",
        "-k2 ACGGTCAGGTCATT",
        "--circular --mismatches=1 RCGGTCAGNT",
        "--records ACGGTCA",
        "--fragments=9 ACGGTCAGGTCATT",
    ] {
        let run = |prefix: &str| {
            shell.run(&format!(
                "for f in wrapped raw reads; do {prefix} --dna {search} < $f; done | cksum"
            ))
        };
        let first = run("sgrep -j1");
        for prefix in [
            "sgrep -j3",
            "SGREP_SIMD=avx2 sgrep -j2",
            "SGREP_SIMD=portable sgrep",
            "cat $f | sgrep",
        ] {
            assert_eq!(run(prefix), first, "{prefix} {search}");
        }
    }
}
