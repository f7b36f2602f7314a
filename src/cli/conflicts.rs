//! Refuses combinations of options that make no sense. Each involves an option of sgrep's own, so
//! a command line written for grep is never refused here.

use super::arguments::{Arguments, GivenOption};
use super::error::Error;

/// A set of options, by their ids.
type Ids = &'static [&'static str];

/// None of `options` goes with a different option from any of the sets in `excludes`.
struct Conflict {
    options: Ids,
    excludes: &'static [Ids],
}

const CONTEXT: Ids = &[
    "after-context",
    "before-context",
    "context",
    "group-separator",
    "no-group-separator",
];
const SUMMARIES: Ids = &["count", "files-with-matches", "files-without-match"];
const METHODS: Ids = &["errors", "mismatches", "fragments", "algorithm"];
pub const SEQUENCE_MODES: Ids = &["dna", "protein", "prosite"];
const PROTEIN_MODES: Ids = &["protein", "prosite"];
pub const RECORDS: Ids = &["records", "ids", "in-headers", "paired", "interleaved"];
const MATES: Ids = &["paired", "interleaved"];
const PAMS: Ids = &["pam", "pam5"];
/// These say how patterns match bases or residues.
const MOTIFS: Ids = &["strand", "circular", "literal", "pam", "pam5", "amplicon"];
const SITE_ROWS: Ids = &["bed", "header"];
/// These say how patterns match text, and so have a meaning in the headers of sequences too.
const TEXT_MATCHING: Ids = &[
    "basic-regexp",
    "perl-regexp",
    "-X",
    "no-ignore-case",
    "ignore-accents",
    "and",
    "not",
    "word-regexp",
    "line-regexp",
];
const ONLY_FOR_TEXT: Ids = &[
    "indicators",
    "url-hosts",
    "only-matching",
    "offsets",
    "which",
    "excerpt",
    "no-excerpt",
    "entry",
    "line-number",
    "column",
    "byte-offset",
    "initial-tab",
    "null-data",
    "binary-files",
    "text",
    "-I",
];

/// The order of the rows, and of the sets in a row, decides which conflict is reported.
const CONFLICTS: &[Conflict] = &[
    Conflict {
        options: &["offsets"],
        excludes: &[
            CONTEXT,
            &[
                "tally",
                "which",
                "excerpt",
                "only-matching",
                "invert-match",
                "byte-offset",
                "initial-tab",
            ],
        ],
    },
    Conflict {
        options: &["tally"],
        excludes: &[
            CONTEXT,
            SUMMARIES,
            &[
                "which",
                "excerpt",
                "only-matching",
                "invert-match",
                "max-count",
                "quiet",
                "line-number",
                "column",
                "byte-offset",
                "initial-tab",
                "null",
                "bed",
                "header",
            ],
        ],
    },
    Conflict {
        options: &["lcs"],
        excludes: &[
            CONTEXT,
            METHODS,
            PAMS,
            &[
                "extended-regexp",
                "basic-regexp",
                "perl-regexp",
                "-X",
                "prosite",
                "indicators",
                "word-regexp",
                "line-regexp",
            ],
            &[
                "offsets",
                "which",
                "excerpt",
                "only-matching",
                "column",
                "byte-offset",
                "initial-tab",
            ],
            &["strand", "circular", "amplicon", "bed", "ids", "in-headers"],
        ],
    },
    Conflict {
        options: &["ignore-accents"],
        excludes: &[&["indicators"]],
    },
    Conflict {
        options: &["which"],
        excludes: &[SUMMARIES, &["invert-match"]],
    },
    Conflict {
        options: &["excerpt"],
        excludes: &[
            CONTEXT,
            SUMMARIES,
            &["no-excerpt", "only-matching", "invert-match"],
        ],
    },
    Conflict {
        options: &["json"],
        excludes: &[&[
            "initial-tab",
            "null",
            "header",
            "group-separator",
            "explain",
        ]],
    },
    Conflict {
        options: METHODS,
        excludes: &[METHODS, &["perl-regexp", "ids", "indicators"]],
    },
    Conflict {
        options: SEQUENCE_MODES,
        excludes: &[CONTEXT, ONLY_FOR_TEXT],
    },
    Conflict {
        options: &["dna"],
        excludes: &[PROTEIN_MODES],
    },
    Conflict {
        options: PROTEIN_MODES,
        excludes: &[PAMS, &["strand", "amplicon"]],
    },
    Conflict {
        options: &["prosite"],
        excludes: &[
            METHODS,
            &["extended-regexp", "fixed-strings", "ids", "in-headers"],
        ],
    },
    Conflict {
        options: PAMS,
        excludes: &[&["fragments", "algorithm", "literal", "amplicon"]],
    },
    Conflict {
        options: &["amplicon"],
        excludes: &[&["errors", "fragments", "algorithm"]],
    },
    Conflict {
        options: SITE_ROWS,
        excludes: &[SUMMARIES, RECORDS],
    },
    Conflict {
        options: &["ids", "in-headers"],
        excludes: &[MOTIFS, &["ids", "in-headers"]],
    },
    Conflict {
        options: MATES,
        excludes: &[MATES, &["archives"]],
    },
    // Each of these could put the inputs out of step.
    Conflict {
        options: &["paired"],
        excludes: &[&[
            "recursive",
            "dereference-recursive",
            "directories",
            "devices",
            "include",
            "exclude",
            "exclude-from",
        ]],
    },
    Conflict {
        options: &["mate-output"],
        excludes: &[SUMMARIES, &["quiet", "tally", "explain"]],
    },
    Conflict {
        options: &["explain"],
        excludes: &[&["stats", "progress"]],
    },
];

/// These conflict in sequence mode, unless the patterns are sought in headers.
const CONFLICTS_IN_SEQUENCES: &[Conflict] = &[
    Conflict {
        options: SEQUENCE_MODES,
        excludes: &[TEXT_MATCHING],
    },
    Conflict {
        options: &["extended-regexp"],
        excludes: &[METHODS, PAMS, &["amplicon", "ids", "fixed-strings"]],
    },
];

/// These conflict unless counts or the names of files are all that is printed.
const CONFLICTS_IN_RESULTS: &[Conflict] = &[
    Conflict {
        options: RECORDS,
        excludes: &[&["json", "with-filename"]],
    },
    Conflict {
        options: &["offsets", "lcs", "dna", "protein", "prosite"],
        excludes: &[&["null"]],
    },
];

/// This conflicts unless whole records are selected.
const CONFLICT_IN_ROWS: Conflict = Conflict {
    options: &["lcs"],
    excludes: &[&["invert-match"]],
};

/// Fails on the first combination that makes no sense.
pub fn check(arguments: &Arguments) -> Result<(), Error> {
    for conflict in CONFLICTS {
        conflict.check(arguments)?;
    }
    if arguments.has_any(SEQUENCE_MODES) && !arguments.has("in-headers") {
        for conflict in CONFLICTS_IN_SEQUENCES {
            conflict.check(arguments)?;
        }
    }
    if !arguments.has_any(RECORDS) {
        CONFLICT_IN_ROWS.check(arguments)?;
    }
    if !arguments.has_any(SUMMARIES) && !arguments.has("tally") {
        for conflict in CONFLICTS_IN_RESULTS {
            conflict.check(arguments)?;
        }
    }
    check_sequence_options(arguments)?;
    check_list_options(arguments)
}

impl Conflict {
    fn check(&self, arguments: &Arguments) -> Result<(), Error> {
        for given in given_among(arguments, self.options) {
            let mut excluded = self
                .excludes
                .iter()
                .flat_map(|ids| given_among(arguments, ids));
            if let Some(other) = excluded.find(|other| other.id() != given.id()) {
                return Err(Error::Conflict {
                    option: given.spelling.clone(),
                    other: other.spelling.clone(),
                });
            }
        }
        Ok(())
    }
}

/// The options given that have one of these ids.
fn given_among(arguments: &Arguments, ids: Ids) -> impl Iterator<Item = &GivenOption> {
    arguments
        .options
        .iter()
        .filter(move |given| ids.contains(&given.id()) && !is_default_algorithm(given))
}

/// `--algorithm=auto` asks for nothing, so it conflicts with nothing.
fn is_default_algorithm(given: &GivenOption) -> bool {
    given.id() == "algorithm" && given.bytes() == b"auto"
}

/// The options for sequences need a sequence mode, and in one, `-v` needs whole records to select.
fn check_sequence_options(arguments: &Arguments) -> Result<(), Error> {
    let mode = arguments.last(SEQUENCE_MODES);
    if mode.is_none()
        && let Some(given) = arguments.last(&[MOTIFS, SITE_ROWS, RECORDS].concat())
    {
        return Err(Error::Needs {
            option: given.spelling.clone(),
            needed: "--dna or --protein",
        });
    }
    if !arguments.has_any(MATES)
        && let Some(given) = arguments.last(&["mate-output"])
    {
        return Err(Error::Needs {
            option: given.spelling.clone(),
            needed: "--paired or --interleaved",
        });
    }
    if let Some(mode) = mode
        && let Some(invert) = arguments.last(&["invert-match"])
        && !arguments.has_any(RECORDS)
    {
        return Err(Error::InvertNeedsRecords {
            option: invert.spelling.clone(),
            mode: mode.spelling.clone(),
        });
    }
    Ok(())
}

/// The options that say how a list or a feed is read need one to read.
fn check_list_options(arguments: &Arguments) -> Result<(), Error> {
    let reads_file_as_list =
        arguments.has("file") && arguments.has_any(SEQUENCE_MODES) && !arguments.has("in-headers");
    let needs = [
        ("url-hosts", "--indicators", arguments.has("indicators")),
        (
            "list-columns",
            "--list, or -f with --dna or --protein",
            arguments.has("list") || reads_file_as_list,
        ),
    ];
    for (id, needed, is_met) in needs {
        if !is_met && let Some(given) = arguments.last(&[id]) {
            let option = given.spelling.clone();
            return Err(Error::Needs { option, needed });
        }
    }
    Ok(())
}
