//! The options of both modes, and the rules for combining them into a valid command line.

use super::case::{Case, option_name};
use crate::random::Draw;
use fastrand::Rng;

type Names = &'static [&'static str];

const CONTEXT: Names = &[
    "-A",
    "-B",
    "-C",
    "-2",
    "--group-separator",
    "--no-group-separator",
];
const SUMMARIES: Names = &["-c", "-l", "-L"];
pub const RECORDS: Names = &[
    "--records",
    "--ids",
    "--in-headers",
    "--paired",
    "--interleaved",
];

/// sgrep refuses each option on the left together with any on the right.
#[rustfmt::skip]
const CONFLICTS: &[(Names, &[Names])] = &[
    (&["--offsets"], &[CONTEXT, &[
        "--tally", "--which", "--excerpt", "-o", "-v", "-b", "-T", "-Z",
    ]]),
    (&["--tally"], &[CONTEXT, SUMMARIES, &[
        "--which", "--excerpt", "-o", "-v", "-m", "-q", "-n", "--column", "-b", "-T", "-Z", "--bed",
        "--header",
    ]]),
    (&["--lcs"], &[CONTEXT, &[
        "--offsets", "--which", "--excerpt", "-o", "-v", "-w", "-x", "--column", "-b", "-T", "-Z",
        "--strand", "--circular", "--bed",
    ]]),
    (&["--ignore-accents"], &[&["-P", "--indicators"]]),
    (&["--which"], &[SUMMARIES, &["-v"]]),
    (&["--excerpt"], &[CONTEXT, SUMMARIES, &["--no-excerpt", "-o", "-v"]]),
    (&["--json"], &[&["-T", "-Z", "--header", "--group-separator", "--explain"]]),
    (&["--protein", "--prosite"], &[&["--strand"]]),
    (&["-E", "--prosite"], &[&["-F"]]),
    (&["--literal"], &[&["--pam", "--pam5"]]),
    (&["--bed", "--header"], &[SUMMARIES, RECORDS]),
    (&["--ids", "--in-headers"], &[&["--strand", "--circular", "--literal"]]),
    (&["--paired", "--interleaved"], &[&["--archives"]]),
    (&["--mate-output"], &[SUMMARIES, &["-q", "--tally", "--explain"]]),
    (&["--explain"], &[&["--stats", "--progress"]]),
    (RECORDS, &[&["--json", "-H"]]),
];

#[rustfmt::skip]
const RARE: Names = &[
    "-s", "-s", "-U", "--line-buffered", "--no-spill", "--no-spill", "--no-spill", "--label=input",
    "--decompress", "--decode", "--decode=latin1", "--decode=utf-16le", "--stats", "--progress",
    "--progress=always", "--progress=never", "--explain", "--color=auto", "--colour=never",
    "-dskip", "-dread", "-Dskip", "-Dread", "--algorithm=auto",
];

/// Options that are wrong in most command lines, or that replace the search with a document.
#[rustfmt::skip]
const DISRUPTIVE: Names = &[
    "--tally", "--offsets", "--which", "--json", "--bed", "--records", "--ids", "--circular", "-v",
    "-Z", "-P", "-E", "-w", "-C1", "-k9", "--fragments=0", "--mismatches=1", "--algorithm=z", "-j0",
    "-mx", "--strand=x", "--decode=klingon", "--list=missing", "--dna", "--protein", "--help", "-V",
    "--generate=man", "--generate=bash", "--generate=zsh", "--generate=fish",
];

const ONE_PATTERN_ALGORITHMS: Names =
    &["kmp", "boyer-moore", "horspool", "karp-rabin", "z", "naive"];

fn conflicts(case: &Case, option: &str) -> bool {
    let name = option_name(option);
    CONFLICTS.iter().any(|(left, right)| {
        right.iter().any(|right| {
            (left.contains(&name) && case.has_any(right))
                || (right.contains(&name) && case.has_any(left))
        })
    })
}

/// Draws `count` of `choices`, and adds those that do not conflict with the options so far.
pub fn add_some(rng: &mut Rng, case: &mut Case, choices: &[&str], count: usize) {
    for _ in 0..count {
        let option = rng.pick(choices);
        if !conflicts(case, option) {
            case.push(option);
        }
    }
}

/// Adds `--algorithm`, with an algorithm that can take this many needles.
pub fn add_algorithm(rng: &mut Rng, case: &mut Case, needles: usize) {
    let name = if needles == 1 && !rng.one_in(7) {
        rng.pick(ONE_PATTERN_ALGORITHMS)
    } else {
        "aho-corasick"
    };
    case.push(format!("--algorithm={name}"));
}

/// Adds the options that mean the same in both modes.
pub fn add_general(rng: &mut Rng, case: &mut Case) {
    if !rng.one_in(5) {
        case.push(format!("-j{}", rng.pick(&[1, 2, 2, 2, 3, 3, 4, 8])));
    }
    if rng.one_in(6) {
        // The larger limits are reached in a late block, while other threads are further ahead.
        let limits: Names = if case.large {
            &["-m1", "-m3", "-m10", "-m40", "-m700", "-m9000", "-m30000"]
        } else {
            &["-m0", "-m1", "-m1", "-m2", "-m2", "-m3", "-m10"]
        };
        add_some(rng, case, limits, 1);
    }
    if rng.one_in(5) {
        add_some(rng, case, RARE, 1);
    }
    if rng.one_in(40) {
        case.push(rng.pick(DISRUPTIVE));
    }
}
