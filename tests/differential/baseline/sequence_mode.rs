//! Draws the patterns and options of a search with `--dna` or `--protein`.

use super::case::{Case, Mode};
use super::sequences::{self, MOTIFS};
use super::{mates, options};
use crate::random::Draw;
use fastrand::Rng;

/// What to print. Full rows are drawn by leaving this out.
const FORMATS: &[&str] = &[
    "--bed",
    "--bed",
    "--records",
    "--records",
    "--records",
    "--tally",
    "-c",
    "--json",
];

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    "--strand=+", "--strand=-", "--strand=both", "--circular", "--circular", "--circular", "--bed",
    "--header", "--json", "-c", "-l", "-L", "-q", "-H", "-h", "-i", "-F", "--color=always",
    "--literal",
];

/// Regexes that are valid for bases and for residues.
#[rustfmt::skip]
const REGEXES: &[&str] = &[
    "GAATTC.{2,30}AGA", "AGATC(GG|CC)AAG", "(CA){6,}", "GA+TTCGA", "^.{0,5}ACG", "TT.$", "A{12,}",
    "GAGTCC[AG]*GCAG", "GAATTC[^T]*TTT", "CGGAAGAGC.*",
];

const PROSITE_PATTERNS: &[&str] = &[
    "N-{P}-[ST]-{P}",
    "G-A(2)-T(1,3)-C",
    "<x(0,9)-A",
    "C-x(2,4)-C>",
];

pub fn add_search(rng: &mut Rng, case: &mut Case, haystack: &[u8]) {
    let is_dna = case.mode == Mode::Dna;
    case.push(if is_dna {
        rng.pick(&["--dna", "--dna", "--dna", "--fasta"])
    } else {
        "--protein"
    });
    mates::add(rng, case, haystack);
    match rng.u8(..24) {
        0 | 1 => add_record_names(rng, case),
        2 | 3 => add_header_search(rng, case),
        4 => add_subsequences(rng, case, haystack),
        5..9 => add_regexes(rng, case, "-E", REGEXES),
        9..13 if !is_dna => add_regexes(rng, case, "--prosite", PROSITE_PATTERNS),
        9 | 10 => add_guides(rng, case, haystack),
        11 | 12 => add_primers(rng, case, haystack),
        _ => add_motifs(rng, case, haystack),
    }
    if !rng.one_in(4) {
        options::add_some(rng, case, FORMATS, 1);
    }
    let count = rng.usize(..3);
    options::add_some(rng, case, OPTIONS, count);
    if case.has_any(&["--tally"]) && rng.one_in(3) {
        options::add_some(rng, case, &["--records"], 1);
    }
    if case.has_any(options::RECORDS) && rng.one_in(3) {
        options::add_some(rng, case, &["-v"], 1);
    }
    if case.has_any(&["-c", "-l", "-L"]) && rng.one_in(6) {
        options::add_some(rng, case, &["-Z"], 1);
    }
}

fn add_header_search(rng: &mut Rng, case: &mut Case) {
    case.push("--in-headers");
    for _ in 0..rng.usize(1..3) {
        let pattern = rng.pick(&["sample", "LANE", "r1", "[0-9]7 ", "2$"]);
        case.push(format!("--regexp={pattern}"));
    }
    options::add_some(rng, case, &["-w", "-i", "-E", "--and=7", "--not=lane"], 1);
}

fn add_subsequences(rng: &mut Rng, case: &mut Case, haystack: &[u8]) {
    let length = rng.pick(&[6, 30, 70]);
    case.push(format!("--lcs={}", rng.usize(length * 2 / 3..=length)));
    let motifs = excerpts(rng, case, haystack, length);
    add_patterns(rng, case, &motifs);
}

fn add_regexes(rng: &mut Rng, case: &mut Case, notation: &str, regexes: &[&str]) {
    case.push(notation);
    for _ in 0..rng.usize(1..3) {
        case.push(format!("--regexp={}", rng.pick(regexes)));
    }
}

fn add_guides(rng: &mut Rng, case: &mut Case, haystack: &[u8]) {
    case.push(rng.pick(&["--pam=NGG", "--pam=NRN", "--pam5=TTN", "--pam5=N"]));
    case.push(rng.pick(&["-k1", "--mismatches=0", "--mismatches=2"]));
    let length = if case.large { 14 } else { 8 };
    let guides = excerpts(rng, case, haystack, length);
    add_patterns(rng, case, &guides);
}

/// The primers are the two ends of some bases of the input, so that they have a product.
fn add_primers(rng: &mut Rng, case: &mut Case, haystack: &[u8]) {
    case.push(rng.pick(&["--amplicon", "--amplicon=100", "--amplicon=900"]));
    let product = sequences::excerpt(rng, case.mode, haystack, 28).to_uppercase();
    let length = rng.pick(if case.large { &[6, 8, 11] } else { &[4, 5, 6] });
    let complement = |base| match base {
        'A' => 'T',
        'C' => 'G',
        'G' => 'C',
        _ => 'A',
    };
    let reverse: String = product.chars().rev().take(length).map(complement).collect();
    case.push(format!("--regexp={}", &product[..length]));
    case.push(format!("--regexp={reverse}"));
    if length > 5 && rng.one_in(3) {
        case.push("--mismatches=1");
    }
}

/// A few stretches of the input.
fn excerpts(rng: &mut Rng, case: &Case, haystack: &[u8], length: usize) -> Vec<String> {
    (0..rng.usize(1..4))
        .map(|_| sequences::excerpt(rng, case.mode, haystack, length))
        .collect()
}

fn add_record_names(rng: &mut Rng, case: &mut Case) {
    case.push("--ids");
    let count = rng.pick(&[1, 2, 5, 200]);
    let mut names = Vec::new();
    for _ in 0..count {
        let records = rng.pick(&[1, 4, if case.large { 9000 } else { 20 }]);
        let prefix = rng.pick(&["r", "r", "r", ">r", "@r", "R"]);
        names.push(format!("{prefix}{}", rng.usize(..records)));
    }
    case.write_file("names", names.join("\n"));
    case.push("-fnames");
}

fn add_motifs(rng: &mut Rng, case: &mut Case, haystack: &[u8]) {
    let count = rng.pick(&[1, 1, 1, 1, 2, 3, 12, 200]);
    let lengths: &[usize] = match (case.large, count) {
        (true, 1) => &[4, 6, 8, 12, 20, 31, 70],
        (true, _) => &[9, 12, 20, 31],
        (false, _) => &[2, 4, 6, 8, 12, 20, 31, 70],
    };
    // Patterns of one length have a matcher of their own.
    let same_length = rng.bool();
    let mut length = rng.pick(lengths);
    let mut motifs = Vec::new();
    for _ in 0..count {
        if !same_length {
            length = rng.pick(lengths);
        }
        motifs.push(sequences::excerpt(rng, case.mode, haystack, length));
    }
    if !same_length && rng.one_in(3) {
        motifs[0] = rng.pick(MOTIFS).to_owned();
    }
    add_method(rng, case, &mut motifs);
    add_patterns(rng, case, &motifs);
}

/// Chooses between exact, approximate and ambiguous matching, and edits the motifs to suit.
fn add_method(rng: &mut Rng, case: &mut Case, motifs: &mut [String]) {
    let shortest = motifs.iter().map(String::len).min().unwrap();
    // Many errors in a short motif would match nearly everywhere.
    let letters_per_error = if case.large { 8 } else { 4 };
    let most_errors = (shortest / letters_per_error).min(3);
    let errors = rng.usize(most_errors.min(1)..=most_errors);
    let few = motifs.len() <= 12 || !case.large;
    match rng.u8(..12) {
        0 | 1 if few => case.push(format!("-k{errors}")),
        2 | 3 if few => case.push(format!("--mismatches={errors}")),
        4 => {
            return case.push(format!(
                "--fragments={}",
                rng.usize(shortest.min(9)..=shortest)
            ));
        }
        5 => return options::add_algorithm(rng, case, motifs.len()),
        _ => {}
    }
    if case.mode == Mode::Dna && rng.one_in(4) {
        for motif in motifs.iter_mut().take(3) {
            let (base, code) =
                rng.pick(&[("A", "R"), ("C", "Y"), ("G", "N"), ("T", "W"), ("T", "U")]);
            *motif = motif.replacen(base, code, 2);
        }
    }
}

fn add_patterns(rng: &mut Rng, case: &mut Case, motifs: &[String]) {
    if motifs.len() <= 3 && !rng.one_in(4) {
        for motif in motifs {
            case.push(format!("--regexp={motif}"));
        }
        return;
    }
    let name = rng.pick(&["motifs.txt", "motifs.fa", "motifs.csv"]);
    let mut list = String::from(if name == "motifs.csv" {
        "name,sequence\n"
    } else {
        ""
    });
    for (number, motif) in motifs.iter().enumerate() {
        list += &match name {
            "motifs.fa" => format!(">m{number}\n{motif}\n"),
            "motifs.csv" => format!("m{number},{motif}\n"),
            _ => format!("{motif}\n"),
        };
    }
    case.write_file(name, list);
    case.push(format!("{}{name}", rng.pick(&["-f", "--list="])));
}
