//! Refuses combinations of options that make no sense. Each involves an option of sgrep's own, so
//! a command line written for grep is never refused here.

use super::arguments::{Arguments, GivenOption};
use super::error::Error;
use super::options::Opt::{self, *};

/// A set of options, by their ids.
type Ids = &'static [Opt];

/// No option in `options` may be combined with a different option from any set in `excludes`.
struct Conflict {
    options: Ids,
    excludes: &'static [Ids],
}

const CONTEXT: Ids = &[
    AfterContext,
    BeforeContext,
    Context,
    GroupSeparator,
    NoGroupSeparator,
];
const SUMMARIES: Ids = &[Count, FilesWithMatches, FilesWithoutMatch];
const METHODS: Ids = &[Errors, Mismatches, Fragments, Algorithm];
pub const SEQUENCE_MODES: Ids = &[Dna, Protein, Prosite];
const PROTEIN_MODES: Ids = &[Protein, Prosite];
pub const RECORDS: Ids = &[Records, Ids, InHeaders, Paired, Interleaved];
const MATES: Ids = &[Paired, Interleaved];
const PAMS: Ids = &[Pam, Pam5];
/// These say how patterns match bases or residues.
const MOTIFS: Ids = &[Strand, Circular, Literal, Pam, Pam5, Amplicon];
const SITE_FORMATS: Ids = &[Bed, Header];
/// These say how patterns match text, and so have a meaning in the headers of sequences too.
const TEXT_MATCHING: Ids = &[
    BasicRegexp,
    PerlRegexp,
    Matcher,
    NoIgnoreCase,
    IgnoreAccents,
    And,
    Not,
    WordRegexp,
    LineRegexp,
];
const ONLY_FOR_TEXT: Ids = &[
    Indicators,
    UrlHosts,
    OnlyMatching,
    Offsets,
    Which,
    Excerpt,
    NoExcerpt,
    Entry,
    LineNumber,
    Column,
    ByteOffset,
    InitialTab,
    NullData,
    BinaryFiles,
    Text,
    SkipBinary,
];

/// The order of the rows, and of the sets in a row, decides which conflict is reported.
const CONFLICTS: &[Conflict] = &[
    Conflict {
        options: &[Offsets],
        excludes: &[
            CONTEXT,
            &[
                Tally,
                Which,
                Excerpt,
                OnlyMatching,
                InvertMatch,
                ByteOffset,
                InitialTab,
            ],
        ],
    },
    Conflict {
        options: &[Tally],
        excludes: &[
            CONTEXT,
            SUMMARIES,
            &[
                Which,
                Excerpt,
                OnlyMatching,
                InvertMatch,
                MaxCount,
                Quiet,
                LineNumber,
                Column,
                ByteOffset,
                InitialTab,
                Null,
                Bed,
                Header,
            ],
        ],
    },
    Conflict {
        options: &[Lcs],
        excludes: &[
            CONTEXT,
            METHODS,
            PAMS,
            &[
                ExtendedRegexp,
                BasicRegexp,
                PerlRegexp,
                Matcher,
                Prosite,
                Indicators,
                WordRegexp,
                LineRegexp,
            ],
            &[
                Offsets,
                Which,
                Excerpt,
                OnlyMatching,
                Column,
                ByteOffset,
                InitialTab,
            ],
            &[Strand, Circular, Amplicon, Bed, Ids, InHeaders],
        ],
    },
    Conflict {
        options: &[IgnoreAccents],
        excludes: &[&[Indicators]],
    },
    Conflict {
        options: &[Which],
        excludes: &[SUMMARIES, &[InvertMatch]],
    },
    Conflict {
        options: &[Excerpt],
        excludes: &[CONTEXT, SUMMARIES, &[NoExcerpt, OnlyMatching, InvertMatch]],
    },
    Conflict {
        options: &[Json],
        excludes: &[&[InitialTab, Null, Header, GroupSeparator, Explain]],
    },
    Conflict {
        options: METHODS,
        excludes: &[METHODS, &[PerlRegexp, Ids, Indicators]],
    },
    Conflict {
        options: SEQUENCE_MODES,
        excludes: &[CONTEXT, ONLY_FOR_TEXT],
    },
    Conflict {
        options: &[Dna],
        excludes: &[PROTEIN_MODES],
    },
    Conflict {
        options: PROTEIN_MODES,
        excludes: &[PAMS, &[Strand, Amplicon]],
    },
    Conflict {
        options: &[Prosite],
        excludes: &[METHODS, &[ExtendedRegexp, FixedStrings, Ids, InHeaders]],
    },
    Conflict {
        options: PAMS,
        excludes: &[&[Fragments, Algorithm, Literal, Amplicon]],
    },
    Conflict {
        options: &[Amplicon],
        excludes: &[&[Errors, Fragments, Algorithm]],
    },
    Conflict {
        options: SITE_FORMATS,
        excludes: &[SUMMARIES, RECORDS],
    },
    Conflict {
        options: &[Ids, InHeaders],
        excludes: &[MOTIFS, &[Ids, InHeaders]],
    },
    Conflict {
        options: MATES,
        excludes: &[MATES, &[Archives]],
    },
    // Each of these could add or skip a file, and so pair the wrong files.
    Conflict {
        options: &[Paired],
        excludes: &[&[
            Recursive,
            DereferenceRecursive,
            Directories,
            Devices,
            Include,
            Exclude,
            ExcludeFrom,
        ]],
    },
    Conflict {
        options: &[MateOutput],
        excludes: &[SUMMARIES, &[Quiet, Tally, Explain]],
    },
    Conflict {
        options: &[Explain],
        excludes: &[&[Stats, Progress]],
    },
];

/// These conflict in sequence mode, unless the patterns are matched against headers.
const CONFLICTS_IN_SEQUENCES: &[Conflict] = &[
    Conflict {
        options: SEQUENCE_MODES,
        excludes: &[TEXT_MATCHING],
    },
    Conflict {
        options: &[ExtendedRegexp],
        excludes: &[METHODS, PAMS, &[Amplicon, Ids, FixedStrings]],
    },
];

/// These conflict unless counts or the names of files are all that is printed.
const CONFLICTS_IN_RESULTS: &[Conflict] = &[
    Conflict {
        options: RECORDS,
        excludes: &[&[Json, WithFilename]],
    },
    Conflict {
        options: &[Offsets, Lcs, Dna, Protein, Prosite],
        excludes: &[&[Null]],
    },
];

/// These conflict unless whole records are selected.
const CONFLICTS_WITHOUT_RECORDS: &[Conflict] = &[Conflict {
    options: &[Lcs],
    excludes: &[&[InvertMatch]],
}];

/// Fails on the first combination that makes no sense.
pub fn check(arguments: &Arguments) -> Result<(), Error> {
    check_conflicts(arguments, CONFLICTS)?;
    if arguments.has_any(SEQUENCE_MODES) && !arguments.has(InHeaders) {
        check_conflicts(arguments, CONFLICTS_IN_SEQUENCES)?;
    }
    if !arguments.has_any(RECORDS) {
        check_conflicts(arguments, CONFLICTS_WITHOUT_RECORDS)?;
    }
    if !arguments.has_any(SUMMARIES) && !arguments.has(Tally) {
        check_conflicts(arguments, CONFLICTS_IN_RESULTS)?;
    }
    check_sequence_options(arguments)?;
    check_list_options(arguments)
}

fn check_conflicts(arguments: &Arguments, conflicts: &[Conflict]) -> Result<(), Error> {
    for Conflict { options, excludes } in conflicts {
        for given in given_among(arguments, options) {
            let mut excluded = excludes.iter().flat_map(|ids| given_among(arguments, ids));
            if let Some(other) = excluded.find(|other| other.id() != given.id()) {
                return Err(Error::Conflict {
                    option: given.spelling.clone(),
                    other: other.spelling.clone(),
                });
            }
        }
    }
    Ok(())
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
    given.id() == Algorithm && given.bytes() == b"auto"
}

/// The options for sequences need a sequence mode, and in one, `-v` needs whole records to select.
fn check_sequence_options(arguments: &Arguments) -> Result<(), Error> {
    let mode = arguments.last(SEQUENCE_MODES);
    if mode.is_none() {
        let ids = [MOTIFS, SITE_FORMATS, RECORDS].concat();
        refuse(arguments, &ids, "--dna or --protein")?;
    }
    if !arguments.has_any(MATES) {
        refuse(arguments, &[MateOutput], "--paired or --interleaved")?;
    }
    if let Some(mode) = mode
        && let Some(invert) = arguments.last(&[InvertMatch])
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
        arguments.has(File) && arguments.has_any(SEQUENCE_MODES) && !arguments.has(InHeaders);
    if !arguments.has(Indicators) {
        refuse(arguments, &[UrlHosts], "--indicators")?;
    }
    if !arguments.has(List) && !reads_file_as_list {
        let needed = "--list, or -f with --dna or --protein";
        refuse(arguments, &[ListColumns], needed)?;
    }
    Ok(())
}

/// Fails if any of `ids` was given, and says that it needs `needed`.
pub fn refuse(arguments: &Arguments, ids: &[Opt], needed: &'static str) -> Result<(), Error> {
    let Some(given) = arguments.last(ids) else {
        return Ok(());
    };
    let option = given.spelling.clone();
    Err(Error::Needs { option, needed })
}
