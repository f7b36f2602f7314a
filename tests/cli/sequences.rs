//! `--dna` and `--protein`.

use crate::inputs::{gzip, random_bases};
use crate::shell::{Shell, case};

const FASTA: &str = ">chr1 test\nCCATGA\nGCGGTT\nccgctcatA\n>empty\n>chr2\nNNNNNNGAAUUC\n";

#[test]
fn hits_have_their_columns() {
    let rows =
        "chr1\t2\t10\tATGAGCGG\t0\t+\t13\tATGAGCGG\nchr1\t12\t20\tATGAGCGG\t0\t-\t25\tccgctcat\n";
    let shell = Shell::new();
    shell.write("f", FASTA);
    shell.write("z", gzip(FASTA.as_bytes()));
    shell.write("dos", format!("\u{FEFF}{}", FASTA.replace('\n', "\r\n")));
    shell.check(&[
        case("sgrep --dna ATGAGCGG f").stdout(rows),
        case("sgrep --dna ATGAGCGG < z").stdout(rows),
        case("sgrep --dna ATGAGCGG dos").stdout(rows),
        case("sgrep --dna --bed --header -H gaattc f").stdout(
            "#record\tstart\tend\tname\terrors\tstrand\tpath\n\
             chr2\t6\t12\tgaattc\t0\t.\tf\n",
        ),
        case("sgrep --dna --bed --strand=- ATGAGCGG f").stdout("chr1\t12\t20\tATGAGCGG\t0\t-\n"),
        case("sgrep --dna -c ATGRNCGG f z").stdout("f:2\nz:2\n"),
        case("sgrep --dna -m1 -k1 --bed ATGACGG f").stdout("chr1\t2\t10\tATGACGG\t1\t+\n"),
        case("sgrep --dna --tally -e AAAAAA -e GAATTC f").stdout("0\tAAAAAA\n1\tGAATTC\n"),
        case("sgrep --dna -L GGGGGG f").stdout("f\n").status(1),
        case("sgrep --dna --json --bed GAATTC f").stdout(
            "{\"record\":\"chr2\",\"start\":6,\"end\":12,\"name\":\"GAATTC\",\
             \"pattern\":\"GAATTC\",\"errors\":0,\"strand\":\".\"}\n",
        ),
        case("echo '1 acg tt' | sgrep --dna CGTT").stdout("-\t1\t5\tCGTT\t0\t+\t3\tcgtt\n"),
        case("printf '@r \\nAAC \\n+ \\nIII \\n' | sgrep --dna -c AAC").stdout("1\n"),
        case("echo ACG-TT | sgrep --dna -c GNT")
            .stdout("0\n")
            .status(1),
        case("echo TTCAAGAA | sgrep --dna --circular --bed GAATTC")
            .stdout("-\t5\t11\tGAATTC\t0\t.\n"),
        case("printf '>p\\nMKv\\nLN*' | sgrep --protein KVLN")
            .stdout("p\t1\t5\tKVLN\t0\t+\t4\tKvLN\n"),
    ]);
}

#[test]
fn records_are_printed_byte_for_byte() {
    Shell::new()
        .write("f", FASTA)
        .write("q", "@a AAA\r\nCC\r\n+\r\n@A\r\n@b\nAA\nA\n+b\n>\nAA")
        .check(&[
            case("sgrep --dna --records -v ATGAGCGG f").stdout(">empty\n>chr2\nNNNNNNGAAUUC\n"),
            case("sgrep --dna --records -c N f").stdout("2\n"),
            case("sgrep --dna --records AAA q q")
                .stdout("@b\nAA\nA\n+b\n>\nAA\n@b\nAA\nA\n+b\n>\nAA"),
            case("sgrep --dna --records -v AAA q").stdout("@a AAA\r\nCC\r\n+\r\n@A\r\n"),
            case("sgrep --dna --ids -e '>empty' -e chr -e @chr2 f")
                .stdout(">empty\n>chr2\nNNNNNNGAAUUC\n")
                .stderr_has("1 of 3 names were never seen"),
            case("sgrep --dna --ids -e chr missing 2>&1")
                .status(2)
                .stdout("sgrep: missing: No such file or directory\n"),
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
        shell
            .write("f", FASTA)
            .write(name, list)
            .check(&[case(format!("sgrep --dna --tally -f {name} f")).stdout("2\tfwd\n1\teco\n")]);
    }
}

#[test]
fn what_is_no_sequence_is_an_error() {
    Shell::new()
        .write("bam", gzip(&gzip(b"BAM\x01\0\0")))
        .write("f", FASTA)
        .check(&[
            case("sgrep --dna ACXT f")
                .status(2)
                .stderr_has("'X' in the pattern 'ACXT' is not a base"),
            case("printf 'a\\tACGTACGZ\\nb\\tACGT\\n' > p; sgrep --dna -f p f")
                .status(2)
                .stderr_has("p:1: 'Z' in the pattern 'ACGTACGZ'"),
            case("sgrep --dna --fragments=3 ACGN f")
                .status(2)
                .stderr_has("has ambiguity codes"),
            case("echo 'Dec 10 sshd[24]: Failed password for root' | sgrep --dna GGGG")
                .status(2)
                .stderr_has("not FASTA, FASTQ or raw sequence data"),
            case("sgrep --dna ACGT bam")
                .status(2)
                .stderr_has("bam: line 1: this is not FASTA"),
            case("printf '@r\\nAAC\\n+\\nI' | sgrep --dna -c AAC")
                .stdout("1\n")
                .status(2)
                .stderr_has("-: line 4, record 1 (r): the record is cut short"),
            case("printf '@HD\\tVN:1.6\\n@SQ\\tSN:x\\n' | sgrep --dna ACGT")
                .status(2)
                .stderr_has("it is SAM"),
            case("sgrep --dna -m0 ACGT .")
                .status(2)
                .stderr_has("Is a directory"),
            case("sgrep --dna ACGT").status(1),
        ]);
}

#[test]
fn threads_and_vector_levels_change_nothing() {
    let bases = random_bases(7, 2_500_000);
    let lines = |width| {
        bases
            .as_bytes()
            .chunks(width)
            .map(|line| str::from_utf8(line).unwrap())
    };
    let wrapped: Vec<&str> = lines(61).collect();
    // Each line of qualities starts with `@`, as a header does.
    let reads: String = lines(100)
        .enumerate()
        .map(|(number, read)| format!("@{number}\n{read}\n+\n@{}\n", &read[1..]))
        .collect();
    let shell = Shell::new();
    shell.write("wrapped", format!(">one\n{}\n", wrapped.join("\r\n")));
    shell.write("raw", &bases);
    shell.write("reads", reads);

    let starts = (0..bases.len())
        .filter(|&at| bases[at..].starts_with("ACGGTCA") || bases[at..].starts_with("TGACCGT"));
    let expected: String = starts.map(|start| format!("{start}\n")).collect();
    shell.check_with_threads(&[
        case("sgrep --dna ACGGTCA wrapped | cut -f2").stdout(&expected),
        case("sgrep --dna ACGGTCA raw | cut -f7").stdout(&expected),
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

#[test]
fn a_script_that_finds_no_motif_in_the_text_of_a_sequence_is_told_of_dna() {
    let shell = Shell::new();
    for text in [
        "CCGGAT\nTACACC\n",
        ">wrapped\nCCGGAT\nTACACC\n",
        "@reverse\nCCTGTAATCC\n+\nIIIIIIIIII\n",
    ] {
        shell.write("f", text).check(&[
            case("sgrep GATTACA f")
                .status(1)
                .stderr_has("f: this looks like a sequence"),
            case("sgrep -s GATTACA f; grep GATTACA f; sgrep needle f").status(1),
            case("sgrep -cv GATTACA f > /dev/null"),
            case("sgrep --dna -c GATTACA f").stdout("1\n"),
        ]);
    }
}
