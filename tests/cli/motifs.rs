//! `-E`, `--prosite`, `--literal`, `--pam` and `--amplicon`.

use crate::inputs::random_bases;
use crate::shell::{Shell, case, refused};

#[test]
fn an_expression_gives_each_outermost_match_on_each_strand() {
    let shell = Shell::new();
    shell.write("f", ">a\nCAGCAG\nCAGTTGAATCNN\n>b\nCTGCTGA-*\n");
    shell.write("named.csv", "name,regex\ntract,\"(CAG){2,}\"\n");
    shell.write("unheaded", "tract\t(CAG){2,}\n");
    let tracts = "a\t0\t9\ttract\t0\t+\nb\t0\t6\ttract\t0\t-\n";
    shell.check(&[
        case("sgrep --dna -E '(CAG){2,}' f | cut -f 1-3,6-")
            .stdout("a\t0\t9\t+\t3\tCAGCAGCAG\nb\t0\t6\t-\t26\tCTGCTG\n"),
        case("sgrep --dna --bed -f named.csv f").stdout(tracts),
        case("sgrep --dna --bed -Ef unheaded f")
            .stdout(tracts)
            .stderr_has("took the patterns from column 2"),
        case("sgrep --dna --bed -E 'GA[AT]TC' f").stdout("a\t11\t16\tGA[AT]TC\t0\t.\n"),
        case("sgrep --dna --bed -E 'CAG$' f").stdout("b\t0\t3\tCAG$\t0\t-\n"),
        case("sgrep --dna --records -c -E '^CAG' f").stdout("1\n"),
        case("sgrep --dna --json -E --literal 'N+' f").stdout(
            "{\"record\":\"a\",\"start\":16,\"end\":18,\"name\":\"N+\",\"pattern\":\"N+\",\
             \"errors\":0,\"strand\":\".\",\"offset\":20,\"matched\":\"NN\"}\n",
        ),
        case("sgrep --dna --records -v --literal N f").stdout(">b\nCTGCTGA-*\n"),
        case("sgrep --dna --bed --strand=+ --literal 'A-*' f").stdout("b\t6\t9\tA-*\t0\t+\n"),
        case("echo GCAGTTCA | sgrep --dna --circular -E '(CAG)+' | cut -f 2,3,8")
            .stdout("6\t12\tCAGCAG\n"),
        case("sgrep --dna -c -E 'TT.*?TC' f")
            .stdout("1\n")
            .stderr_has("optional and not lazy"),
    ]);
}

#[test]
fn a_bad_expression_is_named_with_its_place() {
    let shell = Shell::new();
    shell.write("list", "ACGT\nAC(GT\n");
    shell.write("named.tsv", "name\tregex\nx\tAC+\n");
    shell.check(&[
        refused("sgrep --dna -Ef list", "list:2: the pattern 'AC(GT'"),
        refused(r"sgrep --dna -E '(A)\1'", "back-references"),
        refused(r"sgrep --dna -E '\bA'", "word operators"),
        refused("sgrep --dna -E 'AZ+'", "'Z' is no letter"),
        refused("sgrep --dna -E --circular '^A'", "no start or end"),
        refused("sgrep --dna 'A[CG]'", "-E takes regular expressions"),
        refused("sgrep --dna -E -k1 AAA", "-E cannot be used with -k"),
        refused(
            "sgrep --dna -k1 -f named.tsv",
            "named.tsv:2: --errors takes",
        ),
        refused("sgrep --prosite 'N-{P-S'", "at character 5"),
        refused(
            "sgrep --prosite --dna A",
            "--dna cannot be used with --prosite",
        ),
        refused("sgrep --literal A", "--literal needs --dna"),
    ]);
}

#[test]
fn a_match_may_be_longer_than_memory() {
    let gap = format!("{}\n", "N".repeat(50)).repeat(70_000);
    let shell = Shell::new();
    shell.write("f", format!(">a\nAC\n{gap}GT\n"));
    shell.write("many", format!(">a\nGGG{}\n", "ACT".repeat(110_000)));
    let lengths = "| awk '{ print $2, $3, $7, length($8) }'";
    shell.check_with_threads(&[
        case(format!("sgrep --dna -E --literal 'N+' f {lengths}")).stdout("2 3500002 6 3500000\n"),
        case(format!("cat f | sgrep --dna -E --literal 'N+' {lengths}"))
            .stdout("2 3500002 6 3500000\n"),
        case("sgrep --dna --bed --no-spill -E --literal 'N+' f | cut -f 3").stdout("3500002\n"),
        refused("sgrep --dna --no-spill -E --literal 'N+' f", "--no-spill"),
        refused(
            "sgrep --dna --strand=+ -E -e 'GGG.*GGG' -e ACT many",
            "record a: more than 100000 hits are waiting for a match that began at base 0",
        ),
        case("sgrep --dna --records -c -E 'GGG.*GGG|ACT' many").stdout("1\n"),
    ]);
}

#[test]
fn prosite_patterns_are_read_as_the_database_writes_them() {
    let shell = Shell::new();
    shell.write("p", ">p\nMNASAKNPT\n");
    shell.write(
        "prosite.dat",
        "CC   A release.\n//\nID   GLYCO; PATTERN.\nAC   PS00001;\nPA   N-{P}-\nPA   [ST]-{P}.\n//\n\
         ID   FOLD; MATRIX.\nAC   PS50001;\nMA   /GENERAL_SPEC: LENGTH=9;\n//\n",
    );
    shell.check(&[
        case("sgrep --prosite --bed '<M-x(1,3)-[ST]' p").stdout("p\t0\t4\t<M-x(1,3)-[ST]\t0\t+\n"),
        case("sgrep --prosite --bed -f prosite.dat p")
            .stdout("p\t1\t5\tPS00001\t0\t+\n")
            .stderr_has("prosite.dat:8: left out 'PS50001', which is a profile"),
        case("sgrep --protein NXS p")
            .status(1)
            .stderr_has("write '.' with -E or 'x' with --prosite"),
    ]);
}

#[test]
fn a_guide_needs_its_pam_exactly() {
    let shell = Shell::new();
    shell.write("f", ">f\nTTTAGACCATGCAAGGTTCCATGCTTGGTCAA\n");
    shell.check(&[
        case("sgrep --dna --pam=NGG --mismatches=1 GACCATGCA f | cut -f 2,3,5,6,8")
            .stdout("4\t16\t0\t+\tGACCATGCAAGG\n18\t30\t1\t-\tCCATGCTTGGTC\n"),
        case("sgrep --dna --pam=NGG -k1 GACCTGCA f | head -n 1 | cut -f 2,3,5")
            .stdout("4\t16\t1\n"),
        case("sgrep --dna --bed --pam5=TTTV GACCATGCA f").stdout("f\t0\t13\tGACCATGCA\t0\t+\n"),
        case("sgrep --dna --pam=NAG --mismatches=1 GACCATGCA f").status(1),
        refused("sgrep --dna --pam=N-G A", "it takes bases or IUPAC codes"),
        refused("sgrep --protein --pam=NGG A", "cannot be used with --pam"),
    ]);
}

#[test]
fn primers_are_paired_by_row_or_in_turn() {
    let shell = Shell::new();
    shell.write("t", ">t\nTTACGTACGGGGGGGGCCATTGCATT\n");
    shell.write(
        "table.csv",
        "Gene,Forward,Probe,Reverse\nx,5'-ACGTACG-3',GGGGGGGG,TGCAATGG\n",
    );
    shell.write("spaced", "# pairs\nx  TGCAATGG   ACGTACG\n");
    shell.write(
        "fasta",
        ">F\nACGTACG\n>R\nTGCAATGG\n>G\nAAAAAA\n>H\nAAAAAC\n",
    );
    shell.write("lone.csv", "name,fwd,rev\nx,ACGTACG,TGCAATGG\ny,ACGTACG,\n");
    shell.write("odd", "ACGTACG\n");
    let amplicon = "sgrep --dna --bed --amplicon";
    shell.check(&[
        case(format!("{amplicon} -e ACGTACG -e TGCAATGG t"))
            .stdout("t\t2\t24\tACGTACG+TGCAATGG\t0\t+\n"),
        case(format!("{amplicon}=21 -e ACGTACG -e TGCAATGG t")).status(1),
        case(format!(
            "{amplicon} --mismatches=1 -e ACGTTCG -e TGCTATGG t | cut -f 5"
        ))
        .stdout("2\n"),
        case(format!("{amplicon} -f table.csv t"))
            .stdout("t\t2\t24\tx\t0\t+\n")
            .stderr_has("did not read 'GGGGGGGG' in column 3"),
        case(format!("{amplicon} -f spaced t")).stdout("t\t2\t24\tx\t0\t-\n"),
        case(format!("{amplicon} -f fasta t"))
            .stdout("t\t2\t24\tF+R\t0\t+\n")
            .stderr_has("paired each primer with the next, as 'F' with 'R'"),
        refused(
            format!("{amplicon} -f lone.csv t"),
            "lone.csv:3: the row has only one",
        ),
        refused(
            format!("{amplicon} -f odd t"),
            "odd:1: --amplicon takes primers two at a time",
        ),
        refused(
            format!("{amplicon} -e AC -e GT -e TT t"),
            "number 3, 'TT', has no partner",
        ),
        refused(format!("{amplicon}=3 -e AC -e GT t"), "leaves no room"),
    ]);
}

#[test]
fn threads_find_what_one_does_in_a_long_record() {
    let shell = Shell::new();
    shell.write("f", format!(">long\n{}", random_bases(1, 3_000_000)));
    for search in [
        "-E 'TTGAC.{5,30}TATA'",
        "--circular -E '(CA){4,}'",
        "--pam=NGG -k2 GACCATGCAAGT",
        "--amplicon=2000 -e GACCAT -e TTGCAG",
        "--records --color=always GACCATG",
    ] {
        let script = format!(
            "sgrep --dna -j1 {search} f > one && test -s one && \
             sgrep --dna -j4 {search} f | cmp - one && cat f | sgrep --dna {search} | cmp - one"
        );
        shell.check(&[case(script)]);
    }
}
