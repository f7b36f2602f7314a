//! Everything that the command line settles.

use crate::input::{archive, walk};
use crate::list::{self, PatternSource};
use crate::output::{Style, console};
use crate::plan::query::Conditions;
use crate::plan::sequences::MotifOptions;
use crate::plan::text;
use crate::syntax::Syntax;
use crate::syntax::iupac::Lettering;
use crate::{lines, os, sequence};
use std::sync::OnceLock;

/// More threads than this gain nothing, since one writes all the output, and each costs memory.
const MAX_THREADS: u64 = 64;

/// The most threads that are used unless more are asked for.
const MAX_DEFAULT_THREADS: usize = 8;

/// A thread reserves its stack and, with glibc, 64 MiB for its allocations. This leaves some over.
const ADDRESS_SPACE_PER_THREAD: u64 = 96 << 20;

pub struct Config {
    /// The program's name in messages.
    pub program: String,
    /// Whether that is one of grep's names.
    pub acts_as_grep: bool,
    pub patterns: Vec<PatternSource>,
    pub conditions: Conditions,
    pub lists: list::Options,
    pub mode: ModeConfig,
    pub operands: Vec<Vec<u8>>,
    pub walk: walk::Options,
    pub unpacking: archive::Options,
    pub summary: Summary,
    pub style: Style,
    /// `-H` or `-h`.
    pub with_file_name: Option<bool>,
    /// What standard input is called.
    pub label: Option<Vec<u8>>,
    /// Where second mates go, if not to standard output.
    pub mate_output: Option<Vec<u8>>,
    /// The file that results go to, if reading it as well could go on for ever.
    pub output_file: Option<rustix::fs::Stat>,
    /// `-s`.
    pub no_messages: bool,
    /// Whether advice is given on standard error.
    pub notices: bool,
    pub line_buffered: bool,
    /// `-j`.
    pub threads: Option<usize>,
    /// Whether text that does not fit in memory may go to a temporary file.
    pub spill: bool,
    pub explain: bool,
    pub stats: bool,
    pub progress: When,
}

/// The mode, with its own options.
pub enum ModeConfig {
    Lines {
        syntax: Syntax,
        matching: text::Options,
        options: lines::Options,
    },
    Sequences {
        target: SequenceTarget,
        options: sequence::Options,
        /// Whether the names of the columns are printed first.
        header: bool,
    },
}

/// What the patterns are, in sequence mode.
pub enum SequenceTarget {
    Motifs(MotifOptions),
    Names {
        ignore_case: bool,
    },
    Headers {
        syntax: Syntax,
        matching: text::Options,
    },
    Subsequences {
        lettering: Lettering,
        shortest: usize,
    },
}

/// What is printed for each input, or for all, in place of results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Summary {
    None,
    Count,
    FilesWithMatches,
    FilesWithoutMatch,
    /// Nothing, and the first result ends the run.
    Quiet,
    Tally,
}

impl Summary {
    /// Whether the first result of an input is all that is needed of it.
    pub fn needs_only_first_result(self) -> bool {
        matches!(
            self,
            Summary::FilesWithMatches | Summary::FilesWithoutMatch | Summary::Quiet
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Never,
    Auto,
    Always,
}

impl Config {
    pub fn max_count(&self) -> u64 {
        match &self.mode {
            ModeConfig::Lines { options, .. } => options.max_count,
            ModeConfig::Sequences { options, .. } => options.max_count,
        }
    }

    /// Whether a tally is printed for each input, and not one for all.
    pub fn tallies_each_input(&self) -> bool {
        self.summary == Summary::Tally && self.with_file_name == Some(true)
    }

    /// How many threads to use. Asking the system takes time, so call this only once there is
    /// work to share.
    pub fn threads(&self) -> usize {
        static PROCESSORS: OnceLock<usize> = OnceLock::new();
        let count = || std::thread::available_parallelism().map_or(1, usize::from);
        let wanted = match self.threads {
            Some(asked) => asked,
            None => MAX_DEFAULT_THREADS.min(*PROCESSORS.get_or_init(count)),
        };
        let room = os::max_address_space() / ADDRESS_SPACE_PER_THREAD;
        wanted.min(room.clamp(1, MAX_THREADS) as usize)
    }

    /// Writes a line on standard error.
    pub fn message(&self, text: &str) {
        console::message(&self.program, text.as_bytes());
    }

    /// Writes a line on standard error about a file or an option.
    pub fn message_about(&self, subject: &[u8], text: &str) {
        console::message(&self.program, &[subject, b": ", text.as_bytes()].concat());
    }
}
