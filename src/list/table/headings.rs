//! What the heading of a column says about it.
//!
//! A few headings decide what a column is for. Others are only *known*: each of their words is in
//! the vocabulary below. That is how a header is told from a row of data.

use super::rows::SampleRow;
use bstr::ByteSlice;

/// The headings of a column of patterns, the most preferred first.
pub const PATTERNS: [&str; 6] = ["pattern", "indicator", "ioc", "value", "sequence", REGEX];
/// The heading of a column of extended regexes.
pub const REGEX: &str = "regex";
/// The headings of a column of names, the most preferred first.
pub const NAMES: [&str; 3] = ["name", "label", "id"];

/// The most bytes in a heading that is recognised.
const LONGEST: usize = 40;

/// Words for a kind of indicator. They head a column of that kind, or fill a column of kinds.
const KIND_WORDS: &str = "addr address certificate cidr command domain email file filehash \
    filename filepath fqdn hash host hostname ip ipaddress ipv4 ipv6 mail md5 mutex network path \
    registry sha sha1 sha256 sha512 subnet uri url";
/// Words that head a column of strings to search for.
const STRING_WORDS: &str = "keyword needle phrase query regex search string term word";
/// Words that head a column of descriptions.
const NOTE_WORDS: &str = "comment desc description detail note reason remark summary title";
/// Words that head a column of types, or one of dates.
const TYPE_WORDS: &str = "category class kind type";
const DATE_WORDS: &str = "added created date dateadded firstseen lastseen modified seen time \
    timestamp updated";
/// Words that head a column of row numbers.
const NUMBER_WORDS: &str = "id idx index no nr num number row";
/// Words in the headings of primer sheets.
const SEQUENCE_WORDS: &str = "adapter amplicon antisense assay barcode base bp cr direction dna \
    enzyme forward fwd gene grna guide left length locus marker motif oligo oligonucleotide \
    orientation pair peptide primer probe product protein protospacer purification region rev \
    reverse right rna sample scale sense seq sequence sg sgrna si site size spacer strand target \
    tm well";
const OTHER_WORDS: &str = "account action actor application campaign code confidence count country \
    data dest destination dst event family first group indicator info ioc key label last level \
    line link malware message name observable of pattern port priority process protocol ref \
    reference reporter rule score service severity signature source src status tag text threat \
    user utc uuid value version";

/// The column that holds the first of `headings` to be found in `row`, in any letter case.
pub fn column(row: &SampleRow, headings: &[&str]) -> Option<usize> {
    headings
        .iter()
        .find_map(|heading| row.cells.iter().position(|cell| is(cell, heading)))
}

/// Whether `cell` is `heading`, in any letter case.
pub fn is(cell: &[u8], heading: &str) -> bool {
    if heading.is_ascii() {
        cell.eq_ignore_ascii_case(heading.as_bytes())
    } else {
        cell.to_str_lossy().to_lowercase() == heading.to_lowercase()
    }
}

/// Whether a cell is a few words, as any heading is. An IP address, a path or a number is not.
pub fn is_words(cell: &[u8]) -> bool {
    let is_allowed = |symbol: char| symbol.is_alphanumeric() || " _-#%()'’′°>→/?".contains(symbol);
    let body = cell.strip_suffix(b".").unwrap_or(cell);
    let has_letter = body.chars().any(char::is_alphabetic) || cell == b"#";
    cell.len() <= LONGEST && has_letter && body.chars().all(is_allowed)
}

/// Whether every word of a cell is in the vocabulary of headings.
pub fn is_known(cell: &[u8]) -> bool {
    const ALL: [&str; 8] = [
        KIND_WORDS,
        STRING_WORDS,
        NOTE_WORDS,
        TYPE_WORDS,
        DATE_WORDS,
        NUMBER_WORDS,
        SEQUENCE_WORDS,
        OTHER_WORDS,
    ];
    let is_listed = |word: &String| ALL.iter().any(|list| is_among(word, list));
    is_words(cell) && words(cell).iter().all(is_listed)
}

/// Whether a cell names a kind of indicator, as `ip` and `file_path_name` do.
pub fn is_indicator_kind(cell: &[u8]) -> bool {
    is_known(cell) && has_word(cell, KIND_WORDS)
}

/// Whether a heading suggests a column of things to search for.
pub fn suggests_patterns(cell: &[u8]) -> bool {
    is_known(cell) && (ends_with_word(cell, KIND_WORDS) || ends_with_word(cell, STRING_WORDS))
}

pub fn suggests_notes(cell: &[u8]) -> bool {
    ends_with_word(cell, NOTE_WORDS)
}

pub fn suggests_types(cell: &[u8]) -> bool {
    ends_with_word(cell, TYPE_WORDS)
}

pub fn suggests_dates(cell: &[u8]) -> bool {
    has_word(cell, DATE_WORDS)
}

/// Whether a heading suggests row numbers. An empty one does, since R and pandas leave it blank.
pub fn suggests_row_numbers(cell: &[u8]) -> bool {
    words(cell).iter().all(|word| is_among(word, NUMBER_WORDS))
}

fn has_word(cell: &[u8], list: &str) -> bool {
    words(cell).iter().any(|word| is_among(word, list))
}

fn ends_with_word(cell: &[u8], list: &str) -> bool {
    words(cell).last().is_some_and(|word| is_among(word, list))
}

/// Whether `word`, or the word of which it is the plural, is in `list`.
fn is_among(word: &str, list: &str) -> bool {
    let singular = word.strip_suffix('s').unwrap_or(word);
    list.split(' ')
        .any(|known| known == word || known == singular)
}

/// The words of a cell in lower case, without any that is a number. `FirstSeen (5'-3')` has two.
fn words(cell: &[u8]) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower_case = false;
    for character in cell.chars() {
        if character.is_uppercase() && after_lower_case {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        after_lower_case = character.is_lowercase();
    }
    spaced
        .split(|symbol: char| !symbol.is_alphanumeric())
        .filter(|word| word.chars().any(char::is_alphabetic))
        .map(str::to_owned)
        .collect()
}
