//! What the command line settles for line mode, apart from the patterns.

/// How many bytes an excerpt shows on each side of its match, unless a number is given.
pub const MARGIN: u64 = 40;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub show: Show,
    /// `--which`: each line comes with the names of the patterns in it.
    pub names: bool,
    /// `-v`.
    pub invert: bool,
    /// `-m`, or `u64::MAX`.
    pub max_count: u64,
    /// Whether all that matters is if anything is selected, as under `-l` and `-q`.
    pub first_only: bool,
    pub context: Option<Context>,
    pub binary: Binary,
    /// Whether CRLF becomes LF, as under `--decode`.
    pub strips_crlf: bool,
    /// Whether line numbers are shown, and so must be exact.
    pub numbered: bool,
    /// `--column`.
    pub columns: bool,
}

/// What becomes of a selected line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Show {
    /// It is only counted.
    Nothing,
    Lines(Extras),
    /// Each match is printed, as by `-o`.
    Matches,
    /// Each match is printed with this many bytes on either side.
    Excerpts(u64),
    /// Each occurrence of each pattern is a result, which is only counted unless it is `printed`.
    /// Under `--lcs`, a subsequence that is long enough takes the place of an occurrence.
    Occurrences {
        printed: bool,
    },
    /// The same, but only their number by pattern matters, so matchers may count them.
    Tally,
}

impl Show {
    /// A selected line longer than this is shown as excerpts.
    #[inline]
    pub fn excerpt_above(self) -> Option<u64> {
        match self {
            Show::Lines(extras) => extras.excerpt_above,
            _ => None,
        }
    }
}

/// What goes with the text of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extras {
    /// Whether the matches are marked.
    pub highlights: bool,
    /// Whether the occurrences are listed after the text.
    pub occurrences: bool,
    /// A selected line longer than this is shown as excerpts.
    pub excerpt_above: Option<u64>,
}

/// What to do on meeting binary data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// Print no more lines, and say that there was a match.
    Report,
    /// `-a`: treat it as text.
    Text,
    /// `-I`: take it that the input has no match. A tally keeps what it counted before the data.
    Skip,
}

/// How many lines are shown around a selected one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context {
    pub before: u64,
    pub after: u64,
}
