//! What one thread keeps for sequence mode, from one input to the next.

use super::ahead::{Ahead, SpanMaker};
use super::find::resume::{SpanState, Stream};
use super::options::{Options, Target, Unit};
use super::parser::batch::Batch;
use super::parser::formats;
use super::parser::{Parser, Settings};
use super::search::Search;
use super::selection::Selection;
use crate::input::stream::{Block, BlockOptions};
use crate::output::Writer;
use crate::patterns::Patterns;
use crate::simd::Level;
use crate::sink::events::{Report, SitePrinter};
use crate::sink::precomputed::Span;
use crate::sizes::Sizes;
use std::cell::RefCell;
use std::io;

const SHORT_CIRCLE: &str = "a record is too short for a pattern; even with --circular, no hit \
                            goes round more than once";

pub struct Searcher<'a> {
    options: Options,
    settings: Settings,
    selection: Selection<'a>,
    batch: Batch,
    ahead: Ahead,
}

impl<'a> Searcher<'a> {
    pub fn new(
        target: &'a Target,
        patterns: &'a Patterns,
        options: Options,
        level: Level,
        sizes: Sizes,
    ) -> Self {
        let settings = Settings {
            molecule: options.molecule,
            level,
            keeps_headers: matches!(target, Target::Headers(_)),
        };
        Searcher {
            options,
            settings,
            selection: Selection::new(target, patterns, options, sizes),
            batch: Batch::default(),
            ahead: Ahead::new(settings),
        }
    }

    /// How blocks must be made for this searcher.
    pub fn block_options(&self) -> BlockOptions {
        BlockOptions {
            is_head_enough: formats::is_head_enough,
            terminator: b'\n',
            detect_binary: false,
            // Records are printed byte for byte, so their line ends stay.
            strip_crlf: self.options.unit == Unit::Sites,
            level: self.settings.level,
        }
    }

    /// A parser at the start of an input.
    pub fn new_parser(&self) -> Parser {
        Parser::new(self.settings)
    }

    /// Searches an input in order. `printer` must write to `out`. The report covers what was
    /// found before any error.
    pub fn search(
        &mut self,
        stream: &mut Stream,
        input_name: &[u8],
        printer: &mut impl SitePrinter,
        out: &RefCell<Writer>,
    ) -> (Report, io::Result<()>) {
        self.selection.begin(input_name, 0);
        let mut search = Search {
            parser: self.new_parser(),
            selection: &mut self.selection,
            batch: &mut self.batch,
            printer,
            out,
        };
        let outcome = search.run(stream);
        let mut notices = search.parser.oddities.notices();
        if self.selection.has_short_circle {
            notices.push(SHORT_CIRCLE.to_owned());
        }
        let count = self.selection.count();
        if count >= self.options.max_count {
            // They may be about records that were read only because they shared a block.
            notices.clear();
        }
        let report = Report {
            count,
            notices,
            opened_group: self.options.unit != Unit::Sites && count > 0,
            ..Report::default()
        };
        (report, outcome)
    }

    /// The first step in searching a block ahead, which needs nothing of the blocks before.
    pub fn parse_on_a_guess(&mut self, block: &Block) {
        self.ahead.parse_on_a_guess(block);
    }

    /// The second step, which takes the parser at the block's start to its end. It returns
    /// `None` if the block has a fault, and there is then no third step.
    pub fn confirm_guess(&mut self, block: &Block, parser: Parser) -> Option<Parser> {
        self.ahead.confirm(block, parser).ok()
    }

    /// The third step, on a stream of that one block. `out` must be a writer to memory.
    pub fn search_ahead(
        &mut self,
        stream: &mut Stream,
        input_name: &[u8],
        printer: &mut impl SitePrinter,
        out: &RefCell<Writer>,
    ) -> Vec<Span<SpanState>> {
        let mut maker = SpanMaker {
            ahead: &mut self.ahead,
            selection: &mut self.selection,
            stream,
            input_name,
            printer,
            out,
        };
        maker.make_spans()
    }

    /// By pattern, the sites or records counted here since this was last called.
    pub fn take_counts(&mut self) -> Vec<u64> {
        self.selection.take_counts()
    }
}
