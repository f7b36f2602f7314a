//! Dispatches an input to line mode or sequence mode, with the printer for the output format.

use crate::input::decode::Decoding;
use crate::input::stream::{Block, BlockOptions, InputStream};
use crate::output::grep::GrepPrinter;
use crate::output::json_lines::JsonPrinter;
use crate::output::sites::SiteRows;
use crate::output::{Format, InputInfo, Style, Writer};
use crate::pipeline::Config;
use crate::sink::events::{LinePrinter, Report};
use crate::sink::precomputed::Span;
use crate::{lines, sequence};
use std::cell::RefCell;
use std::io;

/// Where the results of one input go.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    pub out: &'a RefCell<Writer>,
    pub style: &'a Style,
    pub input: InputInfo<'a>,
    /// Whether an earlier input is known to have had results.
    pub after_results: bool,
}

/// The searcher of a mode, as the pipeline uses it. Each thread has its own.
///
/// To search a block ahead, a thread calls `prepare`, then `carry_over` once that has been
/// called for every block before, and last `search_ahead`.
pub trait ModeSearcher {
    /// What the mode must know of earlier blocks to search one ahead, besides their lengths and
    /// their counts of lines.
    type Carry: Send;

    /// The state in the mode's spans.
    type SpanState: Send;

    /// What standard input is called, unless it has a label.
    const STDIN_NAME: &'static [u8];

    fn block_options(&self, config: &Config) -> BlockOptions;

    /// Searches an input in order. The report covers what was found before any error.
    fn search(
        &mut self,
        stream: &mut InputStream<Self::SpanState>,
        to: Destination,
    ) -> (Report, io::Result<()>);

    /// What is carried into the first block.
    fn first_carry(&self) -> Self::Carry;

    /// Does whatever makes `carry_over` quick, since threads take turns at that.
    fn prepare(&mut self, block: &Block);

    /// What is carried out of the block, or `None` if nothing more may be searched ahead.
    fn carry_over(&mut self, block: &Block, carry: Self::Carry) -> Option<Self::Carry>;

    /// Searches a stream of that one block, printing to memory.
    fn search_ahead(
        &mut self,
        stream: &mut InputStream<Self::SpanState>,
        to: Destination,
    ) -> Vec<Span<Self::SpanState>>;

    /// Prints what must come between earlier results and an input whose output was made without
    /// knowing of them.
    fn separate_groups(to: Destination);

    /// What this searcher has counted by pattern; empty if nothing is counted so.
    fn take_counts(&mut self) -> Vec<u64>;
}

/// Evaluates `$body` with `$printer` bound to the printer of lines for the output format.
///
/// This is a macro, and not a `dyn LinePrinter`, so that the search is compiled for each
/// printer, with the printing of a line inlined.
macro_rules! with_line_printer {
    ($to:ident, $printer:ident => $body:expr) => {
        match $to.style.format {
            Format::Plain => {
                let $printer = &mut GrepPrinter::new($to.out, $to.style, $to.input);
                $body
            }
            Format::Json => {
                let $printer = &mut JsonPrinter::new($to.out, $to.style, $to.input);
                $body
            }
        }
    };
}

impl ModeSearcher for lines::Searcher<'_> {
    type Carry = ();
    type SpanState = lines::SpanState;

    const STDIN_NAME: &'static [u8] = b"(standard input)";

    fn block_options(&self, config: &Config) -> BlockOptions {
        BlockOptions {
            strip_crlf: matches!(config.unpacking.decoding, Decoding::Text(_)),
            ..lines::Searcher::block_options(self)
        }
    }

    fn search(
        &mut self,
        stream: &mut InputStream<lines::SpanState>,
        to: Destination,
    ) -> (Report, io::Result<()>) {
        with_line_printer!(to, printer => {
            lines::Searcher::search(self, stream, printer, to.out, to.after_results)
        })
    }

    fn first_carry(&self) {}

    fn prepare(&mut self, _block: &Block) {}

    fn carry_over(&mut self, _block: &Block, (): ()) -> Option<()> {
        Some(())
    }

    fn search_ahead(
        &mut self,
        stream: &mut InputStream<lines::SpanState>,
        to: Destination,
    ) -> Vec<Span<lines::SpanState>> {
        with_line_printer!(to, printer => {
            lines::Searcher::search_ahead(self, stream, printer, to.out)
        })
    }

    fn separate_groups(to: Destination) {
        with_line_printer!(to, printer => printer.separator());
    }

    fn take_counts(&mut self) -> Vec<u64> {
        lines::Searcher::take_counts(self)
    }
}

impl ModeSearcher for sequence::Searcher<'_> {
    type Carry = sequence::Parser;
    type SpanState = sequence::SpanState;

    const STDIN_NAME: &'static [u8] = b"-";

    fn block_options(&self, _config: &Config) -> BlockOptions {
        sequence::Searcher::block_options(self)
    }

    fn search(
        &mut self,
        stream: &mut InputStream<sequence::SpanState>,
        to: Destination,
    ) -> (Report, io::Result<()>) {
        let printer = &mut SiteRows::new(to.out, to.style, to.input);
        sequence::Searcher::search(self, stream, to.input.name, printer, to.out)
    }

    fn first_carry(&self) -> sequence::Parser {
        self.new_parser()
    }

    fn prepare(&mut self, block: &Block) {
        self.parse_on_a_guess(block);
    }

    fn carry_over(&mut self, block: &Block, parser: sequence::Parser) -> Option<sequence::Parser> {
        self.confirm_guess(block, parser)
    }

    fn search_ahead(
        &mut self,
        stream: &mut InputStream<sequence::SpanState>,
        to: Destination,
    ) -> Vec<Span<sequence::SpanState>> {
        let printer = &mut SiteRows::new(to.out, to.style, to.input);
        sequence::Searcher::search_ahead(self, stream, to.input.name, printer, to.out)
    }

    fn separate_groups(to: Destination) {
        to.out.borrow_mut().finish_line();
    }

    fn take_counts(&mut self) -> Vec<u64> {
        sequence::Searcher::take_counts(self)
    }
}
