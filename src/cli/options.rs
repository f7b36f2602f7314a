//! The one table of options. The parser, `--help`, the man page and the completions all come from
//! it.
//!
//! # Adding an option
//!
//! 1. Add a row to the table: with `Gnu` if GNU grep has the option, and otherwise with `Own`.
//!    It is now parsed, and listed in the help and the completions.
//! 2. Read it in `resolve/`, by its [`Opt`], into a field of `Config` or of one of its
//!    parts. `Arguments::has` reads a flag and `Arguments::read` a value. The choices in a row are
//!    only for the documents, so the code that reads the value must check it.
//! 3. If it makes no sense with some other option, or in one of the two modes, say so in the
//!    tables of `conflicts.rs`.
//! 4. Run `cargo run -- --generate=man > man/sgrep.1`, because a test compares the two. What needs
//!    more than a line of help goes in `manual.roff` first, and an example in `examples.txt`.
//! 5. Add cases to `tests/cli/`.

use Value::{None as Flag, Optional, Required};
use ValueKind::{Any, File, OneOf, When};

/// Whether an option takes a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    None,
    /// Attached to the option, or else the next word.
    Required(ValueKind),
    /// Given only after `=`.
    Optional(ValueKind),
}

/// How the help, the man page and the completions describe a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    /// Anything, under this name.
    Any(&'static str),
    File,
    When,
    OneOf(&'static [&'static str]),
}

impl ValueKind {
    pub fn name(self) -> &'static str {
        match self {
            Any(name) => name,
            File => "FILE",
            When => "WHEN",
            OneOf(_) => "WHICH",
        }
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
    pub id: Opt,
    /// The names that may follow `--`. Only the first is in the help.
    pub long_names: &'static [&'static str],
    /// Each letter is a short form. Only the first is documented.
    pub short: &'static str,
    pub value: Value,
    pub origin: Origin,
    /// Empty if the option is hidden from the help, the man page and the completions.
    pub help: &'static str,
}

impl OptionSpec {
    /// The values that it takes, if they are few.
    pub fn choices(&self) -> Option<&'static [&'static str]> {
        match self.value {
            Required(When) | Optional(When) => Some(&["auto", "always", "never"]),
            Required(OneOf(choices)) | Optional(OneOf(choices)) => Some(choices),
            _ => None,
        }
    }

    /// Its line of help, with any choices.
    pub fn description(&self) -> String {
        match self.choices() {
            Some(choices) => format!("{} ({})", self.help, choices.join(", ")),
            None => self.help.to_owned(),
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

/// Declares [`Opt`] and [`GROUPS`] from one table.
macro_rules! options {
    ($($heading:literal { $($id:ident: $origin:ident($short:expr, $names:expr, $value:expr, $help:expr),)* })*) => {
        /// How the code refers to an option.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Opt {
            $($($id,)*)*
        }

        pub const GROUPS: &[Group] = &[$(Group {
            heading: $heading,
            options: &[$(OptionSpec {
                id: Opt::$id,
                origin: Origin::$origin,
                short: $short,
                long_names: $names,
                value: $value,
                help: $help,
            },)*],
        },)*];
    };
}

options! {
    "Patterns" {
        Regexp: Gnu("e", &["regexp"], Required(Any("PATTERNS")), "Search for PATTERNS, one to a line; may be repeated"),
        File: Gnu("f", &["file"], Required(File), "Take patterns from FILE, exactly as they stand"),
        List: Own("", &["list"], Required(File), "Take strings from a list, a table or a workbook"),
        ListColumns: Own("", &["list-columns"], Required(Any("PATTERN[,NAME]")), "Read these columns, by heading or by number"),
        Indicators: Own("", &["indicators"], Required(File), "Take the addresses, hosts, URLs and hashes in a feed"),
        UrlHosts: Own("", &["url-hosts"], Flag, "With --indicators, take the host of each URL too"),
        BasicRegexp: Gnu("G", &["basic-regexp"], Flag, "Patterns are basic regular expressions (default)"),
        ExtendedRegexp: Gnu("E", &["extended-regexp"], Flag, "Patterns are extended regular expressions"),
        FixedStrings: Gnu("F", &["fixed-strings", "fixed-regexp"], Flag, "Patterns are fixed strings"),
        PerlRegexp: Gnu("P", &["perl-regexp"], Flag, "The pattern is a Perl regular expression"),
        Matcher: Gnu("X", &[], Required(Any("MATCHER")), ""),
    }
    "Matching" {
        IgnoreCase: Gnu("iy", &["ignore-case"], Flag, "Ignore the case of letters"),
        NoIgnoreCase: Gnu("", &["no-ignore-case"], Flag, "Undo an earlier -i"),
        IgnoreAccents: Own("", &["ignore-accents"], Flag, "Let a letter match with or without diacritics"),
        WordRegexp: Gnu("w", &["word-regexp"], Flag, "Match only whole words"),
        LineRegexp: Gnu("x", &["line-regexp"], Flag, "Match only whole lines"),
        And: Own("", &["and"], Required(Any("PATTERNS")), "Require PATTERNS too; may be repeated"),
        Not: Own("", &["not"], Required(Any("PATTERNS")), "Rule out what matches PATTERNS; may be repeated"),
        Entry: Own("", &["entry"], Required(Any("REGEX")), "Select whole entries, which start at REGEX"),
        InvertMatch: Gnu("v", &["invert-match"], Flag, "Select the lines or records that do not match"),
        MaxCount: Gnu("m", &["max-count"], Required(Any("N")), "Stop an input after N lines, rows or records"),
        Errors: Own("k", &["errors"], Required(Any("N")), "Allow N insertions, deletions or substitutions"),
        Mismatches: Own("", &["mismatches"], Required(Any("N")), "Allow N substitutions"),
        Fragments: Own("", &["fragments"], Required(Any("N")), "Match any N bytes or more of a pattern"),
    }
    "What to print" {
        Count: Gnu("c", &["count"], Flag, "Only how many lines, rows or records there are"),
        FilesWithMatches: Gnu("l", &["files-with-matches"], Flag, "Only the names of the inputs that have any"),
        FilesWithoutMatch: Gnu("L", &["files-without-match"], Flag, "Only the names of the inputs that have none"),
        Quiet: Gnu("q", &["quiet", "silent"], Flag, "Nothing; exit at the first match"),
        OnlyMatching: Gnu("o", &["only-matching"], Flag, "Each match on a line of its own"),
        Offsets: Own("", &["offsets"], Flag, "A row for each occurrence: START END NAME"),
        Tally: Own("", &["tally"], Flag, "A row for each pattern: COUNT NAME"),
        Lcs: Own("", &["lcs"], Optional(Any("N")), "Longest common subsequences, of length N (1) or more"),
        Which: Own("", &["which"], Flag, "Before each line, the names of the patterns in it"),
        Excerpt: Own("", &["excerpt"], Optional(Any("N")), "Each match with N bytes (40) on either side"),
        NoExcerpt: Own("", &["no-excerpt"], Flag, "Very long lines whole, even on a terminal"),
        Json: Own("", &["json"], Flag, "JSON Lines in place of rows or lines"),
    }
    "Prefixes and colour" {
        LineNumber: Gnu("n", &["line-number"], Flag, "Show line numbers"),
        Column: Own("", &["column"], Flag, "Show line numbers and the first match's column"),
        ByteOffset: Gnu("b", &["byte-offset"], Flag, "Show the offset of each line or match"),
        WithFilename: Gnu("H", &["with-filename"], Flag, "Show file names"),
        NoFilename: Gnu("h", &["no-filename"], Flag, "Hide file names"),
        Label: Gnu("", &["label"], Required(Any("LABEL")), "Call standard input LABEL"),
        InitialTab: Gnu("T", &["initial-tab"], Flag, "Line up the text on a tab stop"),
        Null: Gnu("Z", &["null"], Flag, "Follow each file name with a NUL"),
        Color: Gnu("", &["color", "colour"], Optional(When), "Highlight matches"),
    }
    "Context" {
        AfterContext: Gnu("A", &["after-context"], Required(Any("N")), "Print N lines after each selected line"),
        BeforeContext: Gnu("B", &["before-context"], Required(Any("N")), "Print N lines before each selected line"),
        Context: Gnu("C", &["context"], Required(Any("N")), "Print N lines on both sides; -N does the same"),
        GroupSeparator: Gnu("", &["group-separator"], Required(Any("TEXT")), "Print TEXT between groups, in place of --"),
        NoGroupSeparator: Gnu("", &["no-group-separator"], Flag, "Print nothing between groups"),
    }
    "Sequences" {
        Dna: Own("", &["dna", "fasta"], Flag, "Search FASTA, FASTQ, GenBank or EMBL on both strands"),
        Protein: Own("", &["protein"], Flag, "The same for proteins, GenPept and UniProt too"),
        Prosite: Own("", &["prosite"], Flag, "--protein, with patterns in PROSITE's syntax"),
        Literal: Own("", &["literal"], Flag, "Let each letter stand for itself, even N"),
        Pam: Own("", &["pam"], Required(Any("CODES")), "Each pattern must be followed by CODES, such as NGG"),
        Pam5: Own("", &["pam5"], Required(Any("CODES")), "Each pattern must be preceded by CODES, such as TTTV"),
        Amplicon: Own("", &["amplicon"], Optional(Any("MAX")), "Products of primer pairs, of up to MAX bases (5000)"),
        Strand: Own("", &["strand"], Required(OneOf(&["both", "+", "-"])), "Search only one strand"),
        Circular: Own("", &["circular"], Flag, "Let hits cross the origin of each record"),
        Bed: Own("", &["bed"], Flag, "Print only the six columns of BED"),
        Header: Own("", &["header"], Flag, "Print a header row, as on a terminal"),
        Records: Own("", &["records"], Flag, "Print each record that has a hit"),
        Ids: Own("", &["ids"], Flag, "Print the records that the patterns name"),
        InHeaders: Own("", &["in-headers"], Flag, "Print the records whose header line matches"),
        Paired: Own("", &["paired"], Flag, "Select pairs of reads, from two inputs at a time"),
        Interleaved: Own("", &["interleaved"], Flag, "Select pairs of reads, from two records at a time"),
        MateOutput: Own("", &["mate-output"], Required(File), "Write the second mates to FILE"),
    }
    "Inputs" {
        Recursive: Gnu("r", &["recursive"], Flag, "Search directories, following only named links"),
        DereferenceRecursive: Gnu("R", &["dereference-recursive"], Flag, "Search directories, following every link"),
        Include: Gnu("", &["include"], Required(Any("GLOB")), "Search only the files that match GLOB"),
        Exclude: Gnu("", &["exclude"], Required(Any("GLOB")), "Skip the files that match GLOB"),
        ExcludeFrom: Gnu("", &["exclude-from"], Required(File), "Skip the files that match a glob in FILE"),
        ExcludeDir: Gnu("", &["exclude-dir"], Required(Any("GLOB")), "Skip the directories that match GLOB"),
        Directories: Gnu("d", &["directories"], Required(OneOf(&["read", "skip", "recurse"])), "What to do with a directory"),
        Devices: Gnu("D", &["devices"], Required(OneOf(&["read", "skip"])), "What to do with a device or FIFO"),
        Decompress: Own("", &["decompress"], Flag, "Read gzip, zstd, xz, bzip2, lz4, lzma and .Z"),
        Archives: Own("", &["archives"], Flag, "Decompress, and search inside zip and tar archives"),
        Decode: Own("", &["decode"], Optional(Any("ENCODING")), "Decompress, convert to UTF-8, and turn CRLF into LF"),
        NullData: Gnu("z", &["null-data"], Flag, "Lines end with a NUL, not a newline"),
        BinaryFiles: Gnu("", &["binary-files"], Required(OneOf(&["binary", "text", "without-match"])), "What to do with binary data"),
        Text: Gnu("a", &["text"], Flag, "Treat binary data as text"),
        SkipBinary: Gnu("I", &[], Flag, "Treat binary data as matching nothing"),
        Binary: Gnu("U", &["binary"], Flag, "No effect on Unix"),
    }
    "Running" {
        NoMessages: Gnu("s", &["no-messages"], Flag, "Say nothing of unreadable files; give no notices"),
        LineBuffered: Gnu("", &["line-buffered"], Flag, "Flush after every line"),
        Threads: Own("j", &["threads"], Required(Any("N")), "Scan with at most N threads"),
        NoSpill: Own("", &["no-spill"], Flag, "Never write input to a temporary file"),
        Algorithm: Own("", &["algorithm"], Required(OneOf(&["auto", "kmp", "aho-corasick", "boyer-moore", "horspool", "karp-rabin", "z", "naive"])), "Use one plain algorithm for fixed strings"),
        Explain: Own("", &["explain"], Flag, "Say how the patterns would be sought, and stop"),
        Stats: Own("", &["stats"], Flag, "Report bytes, matches and time on standard error"),
        Progress: Own("", &["progress"], Optional(When), "Draw a progress bar"),
        Generate: Own("", &["generate"], Required(OneOf(&["man", "bash", "zsh", "fish"])), "Print the man page or completions"),
        Help: Gnu("", &["help"], Flag, "Print this help"),
        Version: Gnu("V", &["version"], Flag, "Print the version"),
    }
}
