//! Runs a mode on text that arrives in given chunks, with or without searching ahead.
//!
//! The fuzz targets use this too.

use crate::input::stream::{BlockMaker, BlockOptions, BlockReader, BlockStart};
use crate::input::stream::{InputStream, Overflow, Pace};
use crate::output::colors::Colors;
use crate::output::{Format, InputInfo, Style, Writer};
use crate::searcher::{Destination, ModeSearcher};
use crate::sizes::Sizes;
use bstr::BString;
use std::cell::RefCell;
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

/// Is shown the state of each span.
pub type Inspect<'a, State> = dyn FnMut(&State) + 'a;

/// A mode, and how it is run. The input is called `raw`, and lines are printed as by `-nb`.
pub struct ChunkedSearch<'a, M> {
    pub new_searcher: &'a dyn Fn() -> M,
    pub block_options: BlockOptions,
    pub sizes: Sizes,
    /// Whether matches are coloured.
    pub colored: bool,
}

impl<M: ModeSearcher> ChunkedSearch<'_, M> {
    /// Searches in order only, as from a pipe.
    pub fn in_order(&self, chunks: &[&[u8]]) -> Transcript {
        self.run(chunks, None)
    }

    /// Searches each block ahead first, as threads do, and shows `inspect` each span's state.
    pub fn with_spans(&self, chunks: &[&[u8]], inspect: &mut Inspect<M::SpanState>) -> Transcript {
        self.run(chunks, Some(inspect))
    }

    fn run(&self, chunks: &[&[u8]], mut inspect: Option<&mut Inspect<M::SpanState>>) -> Transcript {
        let style = self.style();
        let out = RefCell::new(Writer::memory(usize::MAX));
        let span_out = RefCell::new(Writer::memory(self.sizes.span_output));
        let to = |out| Destination {
            out,
            style: &style,
            input: InputInfo {
                name: b"raw",
                shown: false,
                size: None,
            },
            after_results: false,
        };

        let reads = ShortReads(chunks.iter().map(|chunk| chunk.to_vec()).collect());
        let mut reader = BlockReader::new(Box::new(reads), Pace::Live);
        let maker = BlockMaker::new(self.block_options);
        let mut ahead = (self.new_searcher)();
        let mut next_start = BlockStart::default();
        let mut carry = Some(ahead.first_carry());
        let mut supply = || {
            let block = reader.next(&maker)?.expect("reading memory cannot fail");
            let start = next_start;
            next_start = start.after(&block);
            let Some(inspect) = &mut inspect else {
                return Some(Ok((block, Vec::new())));
            };
            ahead.prepare(&block);
            carry = carry.take().and_then(|at| ahead.carry_over(&block, at));
            let mut stream = InputStream::of_block(block, start, self.sizes);
            let mut spans = Vec::new();
            if carry.is_some() {
                spans = ahead.search_ahead(&mut stream, to(&span_out));
            }
            for span in &spans {
                inspect(&span.state);
            }
            Some(Ok((stream.into_block(), spans)))
        };

        let mut searcher = (self.new_searcher)();
        let mut stream = InputStream::new(&mut supply, Overflow::Spill, self.sizes);
        let (report, result) = searcher.search(&mut stream, to(&out));
        drop(stream);
        let mut tally = searcher.take_counts();
        for (count, more) in tally.iter_mut().zip(ahead.take_counts()) {
            *count += more;
        }
        let output = out.borrow_mut().take_output().expect("there is no limit");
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

    fn style(&self) -> Style {
        let mut colors = Colors::default();
        if self.colored {
            colors.selected_match = "1".to_owned();
            colors.context_match = "2".to_owned();
        }
        Style {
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
