//! Primers as they are ordered, and as papers list them.

use crate::shell::{Case, Shell, case};

/// Prints the name and the letters of each pattern in `sheet`.
fn read(sheet: &str) -> Case {
    let sheet = sheet.replace('\'', r"\x27");
    case(format!(
        "printf '{sheet}' > p; echo T | sgrep --dna --tally --json -f p | cut -d '\"' -f 6,10 \
         --output-delimiter=' '; test ${{PIPESTATUS[1]}} != 2"
    ))
}

#[test]
fn a_primer_is_read_without_what_hangs_on_it() {
    let shell = Shell::new();
    for (written, letters) in [
        ("5'-ACGTACG-3'", "ACGTACG"),
        ("5′ ACG TAC G 3′", "ACGTACG"),
        ("3'-GCATGCA-5'", "ACGTACG"),
        ("/5Phos/ACGTACG", "ACGTACG"),
        ("/56-FAM/ACG/ZEN/TACG/3IABkFQ/", "ACGTACG"),
        ("FAM-ACGTACG-BHQ1", "ACGTACG"),
        ("6-FAM-ACGTACG-TAMRA", "ACGTACG"),
        ("[6FAM]ACGTACG[BHQ1]", "ACGTACG"),
        ("FAM-ACG TAC G-MGB", "ACGTACG"),
        ("5'-ACG TAM ABY CY-3'", "ACGTAMABYCY"),
        ("ACG-TAM-ACG", "ACGTAMACG"),
        ("mA*mC*mG*rUrArCrG", "ACGUACG"),
        ("[mA][+C]GTACGddC", "ACGTACGC"),
        ("ACGmACrG", "ACGmACrG"),
        ("A*C*GTA*C*G", "ACGTACG"),
        ("ACGIACG", "ACGNACG"),
        ("ACG/ideoxyI/ACG", "ACGNACG"),
        ("ACG/iBiodT/ACG", "ACGTACG"),
        ("ACG(A/G)ACG", "ACGRACG"),
    ] {
        shell.check(&[
            read(&format!(r"a\t{written}\nb\tTGCAATGG"))
                .stdout(format!("a {letters}\nb TGCAATGG\n")),
            read(written).stdout(format!("{letters} {letters}\n")),
        ]);
    }
}

#[test]
fn every_column_of_primers_is_read() {
    Shell::new().check(&[
        read(r"Name,Forward,Reverse\np1,ACGTACGTTG,TGCAATGGCA")
            .stdout("p1_Forward ACGTACGTTG\np1_Reverse TGCAATGGCA\n"),
        read(r"Table 1\n\nGene\tF\tR\tTm\n16S\tACGTACGTTG\tTGCAATGGCA\t60\nx\tACGTACGTTA\t-\t55")
            .stdout("16S_F ACGTACGTTG\n16S_R TGCAATGGCA\nx_F ACGTACGTTA\n")
            .stderr_has("skipped 'Table 1'"),
        read(r"Name,Sequence,Amplicon\np1,ACGTACG,TGCAATGGCATGCA").stdout("p1 ACGTACG\n"),
        read(r"Gene,Sequence,\ng,ACGTACG,TGCAATGGCA")
            .stdout("g ACGTACG\n")
            .stderr_has("p:2: did not read 'TGCAATGGCA' in column 3"),
        read(r"| Name | Sequence |\n|---|:--|\n| a | ACGTACG |").stdout("a ACGTACG\n"),
        read(r"Gene,sgRNA\nx1,ACGTACG").stdout("x1 ACGTACG\n"),
        read(r"Name,F,R\np1,ACGTACGTTG,TGCAATG")
            .stdout("p1 ACGTACGTTG\n")
            .stderr_has("p:2: did not read 'TGCAATG' in column 3"),
    ]);
}

#[test]
fn a_primer_that_cannot_be_read_is_an_error_with_its_line() {
    Shell::new().check(&[
        read(r"ACGTACGTACGTAC TGCATGCATGCATG")
            .status(1)
            .stderr_has("p:1: 'ACGTACGTACGTAC TGCATGCATGCATG' looks like several sequences"),
        read(r"a\tACGTACG\nb\tACG/iNew/ACG")
            .status(1)
            .stderr_has("p:2: cannot tell which bases 'iNew' stands for"),
        read(r"ACGTACG(T)18")
            .status(1)
            .stderr_has("p:1: cannot tell which bases '(T)18' stands for"),
        read(r"a\tACGTACGZ\nb\tACGT")
            .status(1)
            .stderr_has("p:1: 'Z' in the pattern 'ACGTACGZ'"),
    ]);
}

#[test]
fn an_empty_list_of_names_selects_no_record() {
    Shell::new()
        .write("f", ">a\nAC\n")
        .write("none", "")
        .check(&[
            case("sgrep --dna --ids -v -f none f")
                .stdout(">a\nAC\n")
                .stderr_has("none: the list has no names"),
            case("sgrep --dna --ids -f none f")
                .status(1)
                .stderr_has("none: the list has no names"),
        ]);
}
