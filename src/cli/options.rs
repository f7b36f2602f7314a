//! The one table of options. The parser, `--help`, the man page and the completions all come from
//! it.
//!
//! # Adding an option
//!
//! 1. Add a row to [`GROUPS`]: with `gnu` if GNU grep has the option, and otherwise with `own`.
//!    It is now parsed, and listed in the help and the completions.
//! 2. Read it in `resolve/`, by its first long name, into a field of `Config` or of one of its
//!    parts. `Arguments::has` reads a flag and `Arguments::read` a value. The choices in a row are
//!    only for the documents, so the code that reads the value must check it.
//! 3. If it makes no sense with some other option, or in one of the two modes, say so in the
//!    tables of `conflicts.rs`.
//! 4. Run `cargo run -- --generate=man > man/sgrep.1`, because a test compares the two. What needs
//!    more than a line of help goes in `manual.roff` first, and an example in `examples.txt`.
//! 5. Add cases to `tests/cli/`.

use Value::{None as Flag, Optional, Required};

/// Whether an option takes a value. The string is the value's name, or its choices with `|`
/// between them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    None,
    /// Attached to the option, or else the next word.
    Required(&'static str),
    /// Given only after `=`.
    Optional(&'static str),
}

/// What the documents call a value. `value` is the string in a [`Value`].
pub fn value_name(value: &'static str) -> &'static str {
    if value.starts_with("auto|always") {
        "WHEN"
    } else if value.contains('|') {
        "WHICH"
    } else {
        value
    }
}

/// Which program an option comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// GNU grep. These options may be abbreviated.
    Gnu,
    /// sgrep. These must be written in full, so that they make none of grep's abbreviations
    /// ambiguous.
    Own,
}

/// One row of the table.
pub struct OptionSpec {
    /// The id, then any aliases. An option with no long name has its short form, such as `-X`.
    names: &'static [&'static str],
    /// Each letter is a short form. Only the first is documented.
    pub short: &'static str,
    pub value: Value,
    pub origin: Origin,
    /// Empty if the option is left out of the documents.
    pub help: &'static str,
}

impl OptionSpec {
    /// The name by which the code refers to the option.
    pub fn id(&self) -> &'static str {
        self.names[0]
    }

    /// The values that it takes, with `|` between them, if they are few.
    pub fn choices(&self) -> Option<&'static str> {
        match self.value {
            Required(value) | Optional(value) if value.contains('|') => Some(value),
            _ => None,
        }
    }

    /// Its line of help, with any choices.
    pub fn description(&self) -> String {
        match self.choices() {
            Some(choices) => format!("{} ({})", self.help, choices.replace('|', ", ")),
            None => self.help.to_owned(),
        }
    }

    /// The names that may follow `--`.
    pub fn long_names(&self) -> &'static [&'static str] {
        if self.id().starts_with('-') {
            &[]
        } else {
            self.names
        }
    }
}

/// The options under one heading of the help.
pub struct Group {
    pub heading: &'static str,
    pub options: &'static [OptionSpec],
}

/// Every option, in the order of the table.
pub fn all() -> impl Iterator<Item = &'static OptionSpec> {
    GROUPS.iter().flat_map(|group| group.options)
}

/// A row for one of GNU grep's options.
const fn gnu(
    short: &'static str,
    names: &'static [&'static str],
    value: Value,
    help: &'static str,
) -> OptionSpec {
    OptionSpec {
        names,
        short,
        value,
        origin: Origin::Gnu,
        help,
    }
}

/// A row for one of sgrep's own options.
const fn own(
    short: &'static str,
    names: &'static [&'static str],
    value: Value,
    help: &'static str,
) -> OptionSpec {
    OptionSpec {
        names,
        short,
        value,
        origin: Origin::Own,
        help,
    }
}

#[rustfmt::skip]
pub const GROUPS: &[Group] = &[
    Group { heading: "Patterns", options: &[
        gnu("e", &["regexp"], Required("PATTERNS"), "Search for PATTERNS, one to a line; may be repeated"),
        gnu("f", &["file"], Required("FILE"), "Take patterns from FILE, exactly as they stand"),
        own("", &["list"], Required("FILE"), "Take strings from a list, a table or a workbook"),
        own("", &["list-columns"], Required("PATTERN[,NAME]"), "Read these columns, by heading or by number"),
        own("", &["indicators"], Required("FILE"), "Take the addresses, hosts, URLs and hashes in a feed"),
        own("", &["url-hosts"], Flag, "With --indicators, take the host of each URL too"),
        gnu("G", &["basic-regexp"], Flag, "Patterns are basic regular expressions (default)"),
        gnu("E", &["extended-regexp"], Flag, "Patterns are extended regular expressions"),
        gnu("F", &["fixed-strings", "fixed-regexp"], Flag, "Patterns are fixed strings"),
        gnu("P", &["perl-regexp"], Flag, "The pattern is a Perl regular expression"),
        gnu("X", &["-X"], Required("MATCHER"), ""),
    ] },
    Group { heading: "Matching", options: &[
        gnu("iy", &["ignore-case"], Flag, "Ignore the case of letters"),
        gnu("", &["no-ignore-case"], Flag, "Undo an earlier -i"),
        own("", &["ignore-accents"], Flag, "Let a letter match with or without diacritics"),
        gnu("w", &["word-regexp"], Flag, "Match only whole words"),
        gnu("x", &["line-regexp"], Flag, "Match only whole lines"),
        own("", &["and"], Required("PATTERNS"), "Require PATTERNS too; may be repeated"),
        own("", &["not"], Required("PATTERNS"), "Rule out what matches PATTERNS; may be repeated"),
        own("", &["entry"], Required("REGEX"), "Select whole entries, which start at REGEX"),
        gnu("v", &["invert-match"], Flag, "Select the lines or records that do not match"),
        gnu("m", &["max-count"], Required("N"), "Stop an input after N lines, rows or records"),
        own("k", &["errors"], Required("N"), "Allow N insertions, deletions or substitutions"),
        own("", &["mismatches"], Required("N"), "Allow N substitutions"),
        own("", &["fragments"], Required("N"), "Match any N bytes or more of a pattern"),
    ] },
    Group { heading: "What to print", options: &[
        gnu("c", &["count"], Flag, "Only how many lines, rows or records there are"),
        gnu("l", &["files-with-matches"], Flag, "Only the names of the inputs that have any"),
        gnu("L", &["files-without-match"], Flag, "Only the names of the inputs that have none"),
        gnu("q", &["quiet", "silent"], Flag, "Nothing; exit at the first match"),
        gnu("o", &["only-matching"], Flag, "Each match on a line of its own"),
        own("", &["offsets"], Flag, "A row for each occurrence: START END NAME"),
        own("", &["tally"], Flag, "A row for each pattern: COUNT NAME"),
        own("", &["lcs"], Optional("N"), "Longest common subsequences, of length N (1) or more"),
        own("", &["which"], Flag, "Before each line, the names of the patterns in it"),
        own("", &["excerpt"], Optional("N"), "Each match with N bytes (40) on either side"),
        own("", &["no-excerpt"], Flag, "Very long lines whole, even on a terminal"),
        own("", &["json"], Flag, "JSON Lines in place of rows or lines"),
    ] },
    Group { heading: "Prefixes and colour", options: &[
        gnu("n", &["line-number"], Flag, "Show line numbers"),
        own("", &["column"], Flag, "Show line numbers and the first match's column"),
        gnu("b", &["byte-offset"], Flag, "Show the offset of each line or match"),
        gnu("H", &["with-filename"], Flag, "Show file names"),
        gnu("h", &["no-filename"], Flag, "Hide file names"),
        gnu("", &["label"], Required("LABEL"), "Call standard input LABEL"),
        gnu("T", &["initial-tab"], Flag, "Line up the text on a tab stop"),
        gnu("Z", &["null"], Flag, "Follow each file name with a NUL"),
        gnu("", &["color", "colour"], Optional("auto|always|never"), "Highlight matches"),
    ] },
    Group { heading: "Context", options: &[
        gnu("A", &["after-context"], Required("N"), "Print N lines after each selected line"),
        gnu("B", &["before-context"], Required("N"), "Print N lines before each selected line"),
        gnu("C", &["context"], Required("N"), "Print N lines on both sides; -N does the same"),
        gnu("", &["group-separator"], Required("TEXT"), "Print TEXT between groups, in place of --"),
        gnu("", &["no-group-separator"], Flag, "Print nothing between groups"),
    ] },
    Group { heading: "Sequences", options: &[
        own("", &["dna", "fasta"], Flag, "Search FASTA, FASTQ, GenBank or EMBL on both strands"),
        own("", &["protein"], Flag, "The same for proteins, GenPept and UniProt too"),
        own("", &["prosite"], Flag, "--protein, with patterns in PROSITE's syntax"),
        own("", &["literal"], Flag, "Let each letter stand for itself, even N"),
        own("", &["pam"], Required("CODES"), "Each pattern must be followed by CODES, such as NGG"),
        own("", &["pam5"], Required("CODES"), "Each pattern must be preceded by CODES, such as TTTV"),
        own("", &["amplicon"], Optional("MAX"), "Products of primer pairs, of up to MAX bases (5000)"),
        own("", &["strand"], Required("both|+|-"), "Search only one strand"),
        own("", &["circular"], Flag, "Let hits cross the origin of each record"),
        own("", &["bed"], Flag, "Print only the six columns of BED"),
        own("", &["header"], Flag, "Print a header row, as on a terminal"),
        own("", &["records"], Flag, "Print each record that has a hit"),
        own("", &["ids"], Flag, "Print the records that the patterns name"),
        own("", &["in-headers"], Flag, "Print the records whose header line matches"),
        own("", &["paired"], Flag, "Select pairs of reads, from two inputs at a time"),
        own("", &["interleaved"], Flag, "Select pairs of reads, from two records at a time"),
        own("", &["mate-output"], Required("FILE"), "Write the second mates to FILE"),
    ] },
    Group { heading: "Inputs", options: &[
        gnu("r", &["recursive"], Flag, "Search directories, following only named links"),
        gnu("R", &["dereference-recursive"], Flag, "Search directories, following every link"),
        gnu("", &["include"], Required("GLOB"), "Search only the files that match GLOB"),
        gnu("", &["exclude"], Required("GLOB"), "Skip the files that match GLOB"),
        gnu("", &["exclude-from"], Required("FILE"), "Skip the files that match a glob in FILE"),
        gnu("", &["exclude-dir"], Required("GLOB"), "Skip the directories that match GLOB"),
        gnu("d", &["directories"], Required("read|skip|recurse"), "What to do with a directory"),
        gnu("D", &["devices"], Required("read|skip"), "What to do with a device or FIFO"),
        own("", &["decompress"], Flag, "Read gzip, zstd, xz, bzip2, lz4, lzma and .Z"),
        own("", &["archives"], Flag, "Decompress, and search inside zip and tar archives"),
        own("", &["decode"], Optional("ENCODING"), "Decompress, convert to UTF-8, and turn CRLF into LF"),
        gnu("z", &["null-data"], Flag, "Lines end with a NUL, not a newline"),
        gnu("", &["binary-files"], Required("binary|text|without-match"), "What to do with binary data"),
        gnu("a", &["text"], Flag, "Treat binary data as text"),
        gnu("I", &["-I"], Flag, "Treat binary data as matching nothing"),
        gnu("U", &["binary"], Flag, "No effect on Unix"),
    ] },
    Group { heading: "Running", options: &[
        gnu("s", &["no-messages"], Flag, "Say nothing of unreadable files; give no notices"),
        gnu("", &["line-buffered"], Flag, "Flush after every line"),
        own("j", &["threads"], Required("N"), "Scan with at most N threads"),
        own("", &["no-spill"], Flag, "Never write input to a temporary file"),
        own("", &["algorithm"], Required("auto|kmp|aho-corasick|boyer-moore|horspool|karp-rabin|z|naive"), "Use one plain algorithm for fixed strings"),
        own("", &["explain"], Flag, "Say how the patterns would be sought, and stop"),
        own("", &["stats"], Flag, "Report bytes, matches and time on standard error"),
        own("", &["progress"], Optional("auto|always|never"), "Draw a progress bar"),
        own("", &["generate"], Required("man|bash|zsh|fish"), "Print the man page or completions"),
        gnu("", &["help"], Flag, "Print this help"),
        gnu("V", &["version"], Flag, "Print the version"),
    ] },
];
