//! Tells from its first line what an input is, so that a format which is not read is refused before
//! any of it passes for bases.

use crate::input::decode::Form;
use crate::sequence::error::OtherData;
use crate::syntax::iupac::{self, Molecule};
use bstr::ByteSlice;

/// No more of a first line than this is looked at.
const LONGEST_LINE: usize = 1024;

const SAMTOOLS: &str = "samtools fastq FILE";
const BCFTOOLS: &str = "bcftools consensus -f REFERENCE.fa FILE";
const BEDTOOLS: &str = "bedtools getfasta -fi GENOME.fa -bed FILE";
const SEQRET: &str = "seqret FILE OUT.fa";
const TWO_BIT_TO_FA: &str = "twoBitToFa FILE OUT.fa";

/// How each format starts, its name, and the usual command that converts it.
const SIGNATURES: [(&[u8], &str, &str); 31] = [
    (b"@HD\tVN:", "SAM", SAMTOOLS),
    (b"@HD\tSO:", "SAM", SAMTOOLS),
    (b"@SQ\tSN:", "SAM", SAMTOOLS),
    (b"@RG\tID:", "SAM", SAMTOOLS),
    (b"@PG\tID:", "SAM", SAMTOOLS),
    (b"@CO\t", "SAM", SAMTOOLS),
    (b"BAM\x01", "BAM", SAMTOOLS),
    (b"CRAM\x02", "CRAM", SAMTOOLS),
    (b"CRAM\x03", "CRAM", SAMTOOLS),
    (b"CRAM\x04", "CRAM", SAMTOOLS),
    (b"##fileformat=VCF", "VCF", BCFTOOLS),
    (b"#CHROM\tPOS", "VCF", BCFTOOLS),
    (b"BCF\x02", "BCF", BCFTOOLS),
    (b"##gff-version", "GFF", BEDTOOLS),
    (b"CLUSTAL", "Clustal", SEQRET),
    (b"MUSCLE (", "Clustal", SEQRET),
    (b"PROBCONS ", "Clustal", SEQRET),
    (b"# STOCKHOLM", "Stockholm", SEQRET),
    (b"#NEXUS", "NEXUS", SEQRET),
    (b"#nexus", "NEXUS", SEQRET),
    (b"#MEGA", "MEGA", SEQRET),
    (b"#mega", "MEGA", SEQRET),
    (b"!!NA_", "GCG or MSF", SEQRET),
    (b"!!AA_", "GCG or MSF", SEQRET),
    (b"PileUp", "MSF", SEQRET),
    (b"ABIF", "an ABI trace", SEQRET),
    (b"##maf", "MAF", "maf_to_fasta.py < FILE"),
    (b"H\tVN:Z:", "GFA", "gfatools gfa2fa FILE"),
    (b"NCBI.sra", "SRA", "fasterq-dump FILE"),
    (b"\x43\x27\x41\x1A", "2bit", TWO_BIT_TO_FA),
    (b"\x1A\x41\x27\x43", "2bit", TWO_BIT_TO_FA),
];

/// What a line starts, at the start of an input.
pub enum Start {
    Fasta,
    Fastq,
    /// GenBank, EMBL, or one of their kin for proteins.
    Flat,
    /// Nothing yet.
    Comment,
    RawBases,
    Other(OtherData),
}

/// `text` starts with a line's first byte that is not a space.
pub fn recognise(text: &[u8], molecule: Molecule) -> Start {
    let line = first_line(text);
    let other = |name, command| Start::Other(OtherData::Known { name, command });
    match Form::of(text) {
        Form::Archive(format) => return Start::Other(OtherData::Archive(format.description())),
        Form::Unsupported(description) => return Start::Other(OtherData::Unsupported(description)),
        _ => {}
    }
    for (signature, name, command) in SIGNATURES {
        if text.starts_with(signature) {
            return other(name, command);
        }
    }
    let is_text = molecule == Molecule::Dna && is_words(line);
    match line {
        _ if may_be_pir(line) && line.len() > 4 && !line.contains(&b'=') => other("PIR", SEQRET),
        [b'>', ..] => Start::Fasta,
        [b'@', ..] => Start::Fastq,
        _ if is_comment(line) => Start::Comment,
        _ if starts_flat_record(line) || starts_release_header(line) => Start::Flat,
        _ if has_numbers_in(line, &[1, 3, 4], 10) => other("SAM", SAMTOOLS),
        _ if has_numbers_in(line, &[3, 4], 9) => other("GFF", BEDTOOLS),
        _ if has_numbers_in(line, &[1, 2], 3) && is_table(line, molecule) => {
            other("a table of intervals", BEDTOOLS)
        }
        _ if is_phylip_header(line) => other("PHYLIP", SEQRET),
        _ if is_table(line, molecule) && line.contains(&b'\t') => {
            other("a table", "seqkit tab2fx FILE")
        }
        _ if is_text && line.contains_str("; ") => Start::Other(OtherData::Text),
        _ if is_table(line, molecule) => other("a table", r"tr ',; ' '\t' < FILE | seqkit tab2fx"),
        _ if is_text => Start::Other(OtherData::Text),
        _ => Start::RawBases,
    }
}

/// Whether the start of an input is enough to recognise it by. A live pipe is waited for only until
/// it is.
pub fn is_head_enough(mut head: &[u8]) -> bool {
    const SAM_SIGNATURE_LENGTH: usize = 7;
    const CLEAR_BASES: usize = 4;
    loop {
        head = head.trim_ascii_start();
        let line = first_line(head);
        let is_whole = line.len() < head.len();
        match line {
            _ if is_whole && is_comment(line) => head = &head[line.len()..],
            [b'>', ..] => return is_whole || !may_be_pir(line),
            [b'@', ..] => return is_whole || line.len() >= SAM_SIGNATURE_LENGTH,
            _ => return is_whole || (line.len() >= CLEAR_BASES && iupac::spells_bases(line)),
        }
    }
}

fn is_comment(line: &[u8]) -> bool {
    // Bases are often pasted from GenBank with the line before them.
    matches!(line, [b';' | b'#', ..]) || line.trim_ascii_end() == b"ORIGIN"
}

fn first_line(text: &[u8]) -> &[u8] {
    let text = &text[..text.len().min(LONGEST_LINE)];
    &text[..text.find_byteset(b"\r\n").unwrap_or(text.len())]
}

/// A PIR record starts as FASTA does, but with a code such as `P1;`, and has a title on its second
/// line.
fn may_be_pir(line: &[u8]) -> bool {
    let starts = [">P1;", ">F1;", ">D1;", ">DL;", ">DC;", ">RL;", ">RC;"];
    let head = &line[..line.len().min(4)];
    starts
        .iter()
        .any(|start| start.as_bytes().starts_with(head))
}

pub fn starts_flat_record(line: &[u8]) -> bool {
    matches!(line, [b'L', b'O', b'C', b'U', b'S', b' ' | b'\t', ..]) || line.starts_with(b"ID   ")
}

/// Each file of a release of GenBank has a few lines before its first record.
pub fn starts_release_header(line: &[u8]) -> bool {
    line.contains_str("Genetic Sequence Data Bank")
}

fn is_number(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_digit)
}

/// Whether a line has at least `count` fields between tabs, and these of them are numbers.
fn has_numbers_in(line: &[u8], columns: &[usize], count: usize) -> bool {
    let fields: Vec<&[u8]> = line.split_str("\t").collect();
    fields.len() >= count && columns.iter().all(|&column| is_number(fields[column]))
}

/// It has the number of sequences and their length, and perhaps a letter for an option.
fn is_phylip_header(line: &[u8]) -> bool {
    let words: Vec<&[u8]> = line.fields_with(char::is_whitespace).collect();
    match words[..] {
        [count, length] | [count, length, b"I" | b"S" | b"i" | b"s"] => {
            is_number(count) && is_number(length)
        }
        _ => false,
    }
}

/// Whether a line has more letters that are no IUPAC code than a slip would explain, as a title
/// has. An X masks a base, and an I is inosine.
fn is_words(line: &[u8]) -> bool {
    let letters = line.iter().filter(|byte| byte.is_ascii_alphabetic());
    let is_foreign = |letter: &&u8| b"EFJLOPQZ".contains(&letter.to_ascii_uppercase());
    let foreign = letters.clone().filter(is_foreign).count();
    foreign > 1 && foreign * 10 >= letters.count() && !line.iter().any(|&byte| byte < b'\t')
}

/// Raw bases may be numbered, and written in blocks. A table has a name or a word beside them.
fn is_table(line: &[u8], molecule: Molecule) -> bool {
    const SHORTEST_BLOCK: usize = 3;
    const CLEAR_SEQUENCE: usize = 10;
    let has_letter = |cell: &&[u8]| cell.iter().any(u8::is_ascii_alphabetic);
    let is_sequence = |cell: &[u8]| {
        let is_in_sequence = |&byte: &u8| molecule.has_letter(byte) || b"-.*".contains(&byte);
        let mut words = cell.fields_with(char::is_whitespace);
        words.all(|word| is_number(word) || word.iter().all(is_in_sequence))
    };
    let is_block = |cell: &[u8]| {
        let mut letters = cell.iter().copied().filter(u8::is_ascii_alphabetic);
        let is_plain = |letter: u8| match molecule {
            Molecule::Dna => iupac::spells_bases(&[letter]),
            Molecule::Protein => letter.is_ascii_uppercase(),
        };
        letters.clone().count() >= SHORTEST_BLOCK && letters.all(is_plain)
    };

    let is_prose = line.contains_str(", ") || line.iter().any(|&byte| byte < b'\t');
    // A number after raw bases is their position.
    let letter_count = line
        .iter()
        .filter(|byte| byte.is_ascii_alphabetic())
        .count();
    let is_other_number =
        |cell: &[u8]| is_number(cell) && cell != letter_count.to_string().as_bytes();
    let cells: Vec<&[u8]> = line.split(|byte| b"\t,;".contains(byte)).collect();
    if cells.len() > 1 && !is_prose {
        let has_counts =
            matches!(cells[..], [first, second] if has_letter(&first) && is_other_number(second));
        let lettered: Vec<&[u8]> = cells.into_iter().filter(has_letter).collect();
        let starts_with_name = matches!(lettered[..], [first, second, ..]
            if first.len() < second.len());
        return starts_with_name || has_counts || !lettered.into_iter().all(is_sequence);
    }
    let words: Vec<&[u8]> = line.fields_with(char::is_whitespace).collect();
    matches!(words[..], [name, letters, ..]
        if !is_sequence(name) && has_letter(&name) && letters.len() >= CLEAR_SEQUENCE && is_block(letters))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_after_any_comment_is_waited_for() {
        for comment in ["; note\n", "# note\n", "ORIGIN  \n"] {
            assert!(!is_head_enough(format!("{comment}ID ").as_bytes()));
            assert!(is_head_enough(format!("{comment}acgt").as_bytes()));
        }
    }
}
