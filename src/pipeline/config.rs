//! Everything that the command line settles.

use crate::events::Strand;
use crate::input::decode::Decoding;
use crate::input::walk;
use crate::list::PatternSource;
use crate::output::Style;
use crate::plan::{Method, text};
use crate::syntax::Syntax;
use crate::syntax::iupac::Molecule;
use crate::{lines, sequence};

pub enum Task {
    Text {
        syntax: Syntax,
        matching: text::Options,
        options: lines::Options,
    },
    Sequences {
        by: SequenceTarget,
        options: sequence::Options,
        header: bool,
    },
}

#[derive(Clone, Copy)]
pub enum SequenceTarget {
    Motifs {
        molecule: Molecule,
        strand: Strand,
        method: Method,
    },
    Names {
        ignore_case: bool,
    },
}

/// What is printed for an input, or for all, in place of results.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Never,
    Auto,
    Always,
}

pub struct Config {
    /// The name in messages.
    pub program: String,
    /// Whether that is one of grep's names.
    pub stands_in: bool,
    pub patterns: Vec<PatternSource>,
    pub task: Task,
    pub operands: Vec<Vec<u8>>,
    pub walk: walk::Options,
    pub decoding: Decoding,
    pub summary: Summary,
    pub style: Style,
    /// `-H` or `-h`.
    pub with_file_name: Option<bool>,
    pub label: Option<Vec<u8>>,
    /// The file that results go to, if reading it as well could go on for ever.
    pub output_file: Option<rustix::fs::Stat>,
    /// `-s`.
    pub no_messages: bool,
    pub notices: bool,
    pub line_buffered: bool,
    pub threads: Option<usize>,
    pub spill: bool,
    pub explain: bool,
    pub stats: bool,
    pub progress: When,
}

impl Config {
    pub fn max_count(&self) -> u64 {
        match &self.task {
            Task::Text { options, .. } => options.max_count,
            Task::Sequences { options, .. } => options.max_count,
        }
    }

    /// Asking the system takes time, so this is called only once there is work to share.
    pub fn threads(&self) -> usize {
        // More than this gain nothing, since one thread takes all the results, and each costs memory.
        const MOST: usize = 64;
        const MAX_UNASKED: usize = 8;
        static PROCESSORS: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
        let processors = || {
            *PROCESSORS.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
        };
        self.threads
            .map_or_else(|| processors().min(MAX_UNASKED), |asked| asked.min(MOST))
    }

    pub fn complain(&self, message: &str) {
        crate::output::console::message(&self.program, message.as_bytes());
    }

    pub fn notify(&self, subject: &[u8], notice: &str) {
        if self.notices {
            crate::output::console::message(
                &self.program,
                &[subject, b": ", notice.as_bytes()].concat(),
            );
        }
    }
}
