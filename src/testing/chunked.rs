//! Runs a mode on text that arrives in given chunks, with or without searching ahead.
//!
//! The fuzz targets use this too.

use crate::input::stream::{BlockMaker, BlockReader, BlockStart, InputStream, Overflow, Pace};
use crate::output::colors::Colors;
use crate::output::{Format, Layout, Sinks, Style, Summary, Writer};
use crate::patterns::PatternLookup;
use crate::searcher::Searcher;
use crate::sink::InputInfo;
use crate::sizes::Sizes;
use bstr::BString;
use std::collections::VecDeque;
use std::io::{self, Read};

/// All that a search gives.
#[derive(Debug, PartialEq)]
pub struct Transcript {
    pub output: BString,
    pub count: u64,
    pub binary_match: bool,
    pub excerpted: bool,
    pub error: Option<String>,
    pub notices: Vec<String>,
    /// The counts by pattern.
    pub tally: Vec<u64>,
}

/// Is shown how each piece of work done ahead ends.
pub type Inspect<'a, Resume> = dyn FnMut(&Resume) + 'a;

/// A mode, and how it is run. The input is called `raw`.
pub struct ChunkedSearch<'a, S> {
    pub new_searcher: &'a dyn Fn() -> S,
    pub patterns: PatternLookup<'a>,
    pub style: Style,
    pub sizes: Sizes,
}

impl<S: Searcher> ChunkedSearch<'_, S> {
    /// Makes only the sequential pass, as from a pipe.
    pub fn sequentially(&self, chunks: &[&[u8]]) -> Transcript {
        self.run(chunks, None)
    }

    /// Searches each block ahead first, as threads do, and shows `inspect` how each piece ends.
    pub fn with_work_ahead(
        &self,
        chunks: &[&[u8]],
        inspect: &mut Inspect<S::Resume>,
    ) -> Transcript {
        self.run(chunks, Some(inspect))
    }

    fn run(&self, chunks: &[&[u8]], mut inspect: Option<&mut Inspect<S::Resume>>) -> Transcript {
        let sinks = Sinks {
            style: &self.style,
            patterns: self.patterns,
        };
        let out = sinks.destinations(Writer::memory(usize::MAX));
        let buffer = sinks.destinations(Writer::memory(self.sizes.precomputed_output));
        let input = InputInfo {
            name: b"raw",
            shown: false,
            size: None,
            follows_results: false,
        };

        let reads = ShortReads(chunks.iter().map(|chunk| chunk.to_vec()).collect());
        let mut reader = BlockReader::new(Box::new(reads), Pace::Live);
        let mut ahead = (self.new_searcher)();
        let maker = BlockMaker::new(ahead.block_options());
        let terminator = maker.options.terminator;
        let mut next_start = BlockStart::default();
        let mut carry = Some(S::Carry::default());
        let mut supply = || {
            let block = reader.next(&maker)?.expect("reading memory cannot fail");
            let start = next_start;
            next_start = start.after(&block);
            let Some(inspect) = &mut inspect else {
                return Some(Ok((block, Vec::new())));
            };
            ahead.prepare(&block);
            carry = carry.take().and_then(|at| ahead.carry_over(&block, at));
            let mut stream = InputStream::of_block(block, start, terminator, self.sizes);
            let mut precomputed = Vec::new();
            if carry.is_some() {
                precomputed = ahead.search_ahead(&mut stream, input, &mut *sinks.sink(&buffer));
            }
            for work in &precomputed {
                inspect(&work.resume);
            }
            Some(Ok((stream.into_block(), precomputed)))
        };

        let mut searcher = (self.new_searcher)();
        let mut stream = InputStream::new(&mut supply, Overflow::Spill, terminator, self.sizes);
        let (report, result) = searcher.search(&mut stream, input, &mut *sinks.sink(&out));
        drop(stream);
        let tally = out.tally().as_slice().to_vec();
        let output = out.stdout().take_output().expect("there is no limit");
        Transcript {
            output: output.pieces().flatten().copied().collect(),
            count: report.count,
            binary_match: report.binary_match,
            excerpted: report.excerpted,
            error: result.err().map(|error| error.to_string()),
            notices: report.notices,
            tally,
        }
    }
}

/// A style for results that are printed as by `-nb`.
pub fn plain_style(layout: Layout, colored: bool) -> Style {
    let mut colors = Colors::default();
    if colored {
        colors.selected_match = "1".to_owned();
        colors.context_match = "2".to_owned();
    }
    Style {
        layout,
        summary: Summary::None,
        format: Format::Plain,
        colors,
        terminator: b'\n',
        line_numbers: true,
        byte_offsets: true,
        initial_tab: false,
        nul_after_name: false,
        group_separator: Some(b"--".to_vec()),
        invert: false,
        errors: false,
        bed: false,
        terminal: false,
        escapes_file_names: false,
    }
}

/// Returns one chunk from each read.
struct ShortReads(VecDeque<Vec<u8>>);

impl Read for ShortReads {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let chunk = self.0.pop_front().unwrap_or_default();
        buffer[..chunk.len()].copy_from_slice(&chunk);
        Ok(chunk.len())
    }
}
