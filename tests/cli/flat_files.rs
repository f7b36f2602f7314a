//! GenBank, EMBL and UniProt text, and the formats of sequences that are refused.

use crate::shell::{Shell, case};

const GENBANK: &str = "\
LOCUS       DEMO1                     24 bp    DNA     linear   SYN 01-JAN-2025
DEFINITION  Made up, with GAATTC in its title.
ACCESSION   XX000001 XX000009
VERSION     XX000001.2  GI:1
FEATURES             Location/Qualifiers
     misc_feature    1..24
                     /note=\"a line that goes on
                     ORIGIN //\"
ORIGIN      
        1 ccccccccga attccccccc
       21 cccc
//
";
const PLASMID: &str =
    "LOCUS pDemo 8 bp\r\nACCESSION   .\r\nVERSION     .\r\nORIGIN\r\n 1 agaattca\r\n//";
const EMBL: &str = "\
ID   XX000002; SV 3; linear; genomic DNA; STD; SYN; 12 BP.
XX
AC   XX000002;
SQ   Sequence 12 BP; 2 A; 5 C; 3 G; 2 T; 0 other;
     ggccgaattc cc                                                            12
//
";
const UNIPROT: &str = "\
ID   DEMO_SYNTH              Reviewed;          12 AA.
AC   X00003; X00004;
SQ   SEQUENCE   12 AA;  1234 MW;  0000000000000000 CRC64;
     MKWVTFISLL FL
//
";

fn shell() -> Shell {
    let shell = Shell::new();
    shell
        .write("a.gb", GENBANK)
        .write("b.gb", PLASMID)
        .write("c.embl", EMBL)
        .write("d.dat", UNIPROT);
    shell
}

#[test]
fn records_are_named_and_only_their_bases_are_searched() {
    let release = "GBSYN1.SEQ          Genetic Sequence Data Bank\n\n  Release 1.0\n\n";
    shell().write("release", release).check(&[
        case("cat release a.gb b.gb c.embl | sgrep --dna --bed GAATTC").stdout(
            "XX000001.2\t8\t14\tGAATTC\t0\t.\npDemo\t1\t7\tGAATTC\t0\t.\n\
             XX000002.3\t4\t10\tGAATTC\t0\t.\n",
        ),
        case("sed 's/XX000009/REGION: complement(7..30)/' a.gb | sgrep --dna --bed GAATTC")
            .stdout("XX000001.2:c30-7\t8\t14\tGAATTC\t0\t.\n"),
        case("sgrep --protein --bed SLLF d.dat").stdout("X00003\t7\t11\tSLLF\t0\t+\n"),
        case("cat c.embl a.gb b.gb | sgrep --dna --records CCCCC").stdout(GENBANK),
        case("cat a.gb c.embl b.gb | gzip | sgrep --dna --ids XX000002.3").stdout(EMBL),
        case("printf 'ORIGIN\\n 1 agaattc\\n//\\n' | sgrep --dna --bed GAATTC")
            .stdout("-\t1\t7\tGAATTC\t0\t.\n"),
    ]);
}

#[test]
fn what_is_wrong_with_a_record_is_told_after_the_hits_before_it() {
    shell().check(&[
        case("head -n -1 a.gb | sgrep --dna -c GAATTC")
            .stdout("1\n")
            .status(2)
            .stderr_has("line 11, record 1 (XX000001.2): the record is cut short"),
        case("(cat c.embl; head -n 4 a.gb) | sgrep --dna --records GAATTC")
            .stdout(EMBL)
            .status(2)
            .stderr_has("record 2 (XX000001.2): the record is cut short"),
        case("(head -n -1 a.gb; cat c.embl) | sgrep --dna TTTTTT")
            .status(2)
            .stderr_has("line 12, record 1 (XX000001.2): the record does not end with '//'"),
        case("(cat a.gb; echo '>b') | sgrep --dna TTTTTT")
            .status(2)
            .stderr_has("line 13, record 1 (XX000001.2): the record is followed by a line"),
        case("sed '/^ *21 /d' a.gb | sgrep --dna -c GAATTC")
            .stdout("1\n")
            .stderr_has("record XX000001.2 is not as long as its first line says"),
        case("(echo '>f'; cat a.gb) | sgrep --dna TTTTTT")
            .status(1)
            .stderr_has("record f has text among its bases"),
        case("sgrep --dna ACGT d.dat")
            .status(2)
            .stderr_has("--protein"),
        case("sgrep --protein MKW a.gb")
            .status(2)
            .stderr_has("--dna"),
        case("printf 'LOCUS big 9 bp\\nCONTIG join(X.1:1..9)\\n//\\n' | sgrep --dna ACGT")
            .status(1)
            .stderr_has("record big has no sequence in this file"),
    ]);
}

#[test]
fn a_header_in_the_middle_of_a_line_starts_a_record() {
    Shell::new().write("f", ">a\nACGT>b\nGGCC").check(&[
        case("sgrep --dna --bed GGCC f")
            .stdout("b\t0\t4\tGGCC\t0\t.\n")
            .stderr_has("f: record b starts in the middle of a line"),
        case("sgrep -s --dna --records -v TTTT f").stdout(">a\nACGT\n>b\nGGCC"),
    ]);
}

#[test]
fn other_formats_are_refused_by_name_before_any_row() {
    let shell = Shell::new();
    for (text, message) in [
        ("@HD\tVN:1.6\n", "it is SAM; `samtools fastq"),
        ("r\t0\tchr1\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n", "it is SAM"),
        ("BAM\x01", "it is BAM"),
        ("CRAM\x03\0", "it is CRAM"),
        ("##fileformat=VCFv4.2\n", "it is VCF; `bcftools"),
        ("##gff-version 3\n", "it is GFF"),
        ("#!build 1\n1\tx\tgene\t1\t9\t.\t+\t.\tID=a\n", "it is GFF"),
        ("CLUSTAL W (1.83)\n\n", "it is Clustal; `seqret"),
        ("# STOCKHOLM 1.0\n", "it is Stockholm"),
        (" 2 8\na         ", "it is PHYLIP"),
        ("C'A\x1A\0\0\0\0", "it is 2bit; `twoBitToFa"),
        ("a\t", "it is a table; `seqkit tab2fx"),
        ("name,sequence\nx,", "it is a table"),
        ("cat\t", "it is a table"),
        ("AACCGGTT\t12\n", "it is a table"),
        ("@CO\tA comment\n", "it is SAM"),
        (">D1;a\nA title\n", "it is PIR"),
        ("seq1 ", "it is a table"),
        ("cat; ACGT\n", "it is a table"),
        ("my plasmid\n", "it has no header"),
        ("sshd: failure; user=joe\n", "it has no header"),
    ] {
        shell
            .write("f", format!("{text}{}\n", "ACGT".repeat(30)))
            .check(&[
                case("sgrep --dna ACGT f").status(2).stderr_has(message),
                case("(head -c 2 f; sleep 0.05; tail -c +3 f) | sgrep --dna ACGT")
                    .status(2)
                    .stderr_has(message),
            ]);
    }
    shell.check(&[
        case("printf '1\\tACGTA CGTAC\\tGTACG\\n' | sgrep --dna -c ACGTACGTACGTACG").stdout("1\n"),
    ]);
}
