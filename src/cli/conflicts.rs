//! Combinations that make no sense. Each involves an option of sgrep's own, so grep's command lines never meet one.

use super::parse::{Arguments, Given};

type Ids = &'static [&'static str];

const CONTEXT: Ids = &[
    "after-context",
    "before-context",
    "context",
    "group-separator",
    "no-group-separator",
];
const SUMMARIES: Ids = &["count", "files-with-matches", "files-without-match"];
const METHODS: Ids = &["errors", "mismatches", "fragments", "algorithm"];
const SEQUENCE_MODES: Ids = &["dna", "protein"];
const RECORDS: Ids = &["records", "ids"];
const ONLY_FOR_SEQUENCES: Ids = &["strand", "circular", "bed", "header", "records", "ids"];
#[rustfmt::skip]
const ONLY_FOR_TEXT: Ids = &[
    "basic-regexp", "extended-regexp", "perl-regexp", "-X", "no-ignore-case", "word-regexp", "line-regexp",
    "only-matching", "offsets", "which", "excerpt", "no-excerpt", "line-number", "byte-offset", "initial-tab",
    "null-data", "binary-files", "text", "-I",
];

/// No option on the left goes with a different one on the right.
#[rustfmt::skip]
const CONFLICTS: &[(Ids, &[Ids])] = &[
    (&["offsets"], &[CONTEXT, &["tally", "which", "excerpt", "only-matching", "invert-match", "byte-offset", "initial-tab"]]),
    (&["tally"], &[CONTEXT, SUMMARIES, RECORDS, &[
        "which", "excerpt", "only-matching", "invert-match", "max-count", "quiet", "line-number", "byte-offset",
        "with-filename", "initial-tab", "null", "bed", "header",
    ]]),
    (&["which"], &[SUMMARIES, &["invert-match"]]),
    (&["excerpt"], &[CONTEXT, SUMMARIES, &["no-excerpt", "only-matching", "invert-match"]]),
    (&["json"], &[&["initial-tab", "null", "header", "group-separator", "explain"]]),
    (METHODS, &[METHODS, &["perl-regexp", "ids"]]),
    (SEQUENCE_MODES, &[SEQUENCE_MODES, CONTEXT, ONLY_FOR_TEXT]),
    (&["protein"], &[&["strand"]]),
    (&["bed", "header"], &[SUMMARIES, RECORDS]),
    (&["ids"], &[&["strand", "circular"]]),
    (&["explain"], &[&["stats", "progress"]]),
];

/// The same, unless a count or the name of a file is all that is printed.
const CONFLICTS_IN_RESULTS: &[(Ids, &[Ids])] = &[
    (RECORDS, &[&["json", "with-filename"]]),
    (&["offsets", "dna", "protein"], &[&["null"]]),
];

pub fn check(arguments: &Arguments) -> Result<(), String> {
    let is_default = |given: &Given| given.id() == "algorithm" && given.bytes() == b"auto";
    let among = |ids: Ids| {
        arguments
            .options
            .iter()
            .filter(move |given| ids.contains(&given.id()) && !is_default(given))
    };
    let in_results = if arguments.last(SUMMARIES).is_none() {
        CONFLICTS_IN_RESULTS
    } else {
        &[]
    };
    for (left, right) in CONFLICTS.iter().chain(in_results) {
        for given in among(left) {
            if let Some(other) = right
                .iter()
                .flat_map(|ids| among(ids))
                .find(|other| other.id() != given.id())
            {
                return Err(format!(
                    "{} cannot be used with {}",
                    given.spelling, other.spelling
                ));
            }
        }
    }
    match (
        arguments.last(SEQUENCE_MODES),
        arguments.last(ONLY_FOR_SEQUENCES),
        arguments.last(&["invert-match"]),
    ) {
        (None, Some(given), _) => Err(format!("{} needs --dna or --protein", given.spelling)),
        (Some(mode), _, Some(invert)) if arguments.last(RECORDS).is_none() => Err(format!(
            "{} can be used with {} only to choose --records",
            invert.spelling, mode.spelling
        )),
        _ => Ok(()),
    }
}
