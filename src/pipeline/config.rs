//! Everything that the command line settles.

use crate::input::archive;
use crate::input::walk::{self, Kind, WalkEntry};
use crate::list::{self, PatternSource};
use crate::output::{Style, console};
use crate::plan::query::Conditions;
use crate::plan::sequences::TargetOptions;
use crate::plan::text;
use crate::sink::InputInfo;
use crate::syntax::Syntax;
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
    pub rules: InputRules,
    /// `-m`, or `u64::MAX`.
    pub max_count: u64,
    pub style: Style,
    /// `-H` or `-h`.
    pub with_file_name: Option<bool>,
    /// What standard input is called.
    pub stdin_name: Vec<u8>,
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
        target: TargetOptions,
        options: sequence::Options,
        mates: Option<Mates>,
        /// Whether the names of the columns are printed first.
        header: bool,
    },
}

/// Where the two reads of a pair are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mates {
    InTwoInputs,
    Interleaved,
}

/// How one input bears on the next, and what becomes of those that cannot be searched.
#[derive(Clone, Copy)]
pub struct InputRules {
    /// Whether a group of lines is set apart from those of an earlier input.
    pub separates_inputs: bool,
    /// Whether an input that cannot be opened still gets its count, or its name under `-L`.
    pub summarizes_unopened: bool,
    pub directory_is_error: bool,
}

impl InputRules {
    pub const GREP: InputRules = InputRules {
        separates_inputs: true,
        summarizes_unopened: false,
        directory_is_error: true,
    };

    /// `zgrep` pipes a gzip into a grep for each file. That grep runs even if the gzip fails, and
    /// the gzip passes over a directory.
    pub const ZGREP: InputRules = InputRules {
        separates_inputs: false,
        summarizes_unopened: true,
        directory_is_error: false,
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Never,
    Auto,
    Always,
}

impl Config {
    /// How an input is named in results and messages.
    pub fn input_info<'a>(&'a self, entry: &'a WalkEntry) -> InputInfo<'a> {
        let may_be_one_of_several = !entry.is_operand || self.operands.len() > 1;
        InputInfo {
            name: match entry.kind {
                Kind::Stdin => &self.stdin_name,
                _ => &entry.path,
            },
            shown: self.with_file_name.unwrap_or(may_be_one_of_several),
            size: None,
            follows_results: false,
        }
    }

    /// How many threads to use. Asking the system takes time, so call this only once there is
    /// work to share.
    pub fn threads(&self) -> usize {
        static CPUS: OnceLock<usize> = OnceLock::new();
        let count = || std::thread::available_parallelism().map_or(1, usize::from);
        let wanted = match self.threads {
            Some(asked) => asked,
            None => MAX_DEFAULT_THREADS.min(*CPUS.get_or_init(count)),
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
