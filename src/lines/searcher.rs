//! What one thread keeps for line mode, from one input to the next.

use super::ahead::search_ahead;
use super::find::block_query::BlockQuery;
use super::find::line_finder::LineFinder;
use super::find::resume::{LinePosition, SpanState, Stream};
use super::find::subsequences::LineSubsequences;
use super::options::{Binary, Options, Show};
use super::print::context::ContextLines;
use super::print::presenter::Presenter;
use super::search::Search;
use super::selection::Selection;
use crate::input::stream::BlockOptions;
use crate::locale::Charset;
use crate::output::Writer;
use crate::patterns::Patterns;
use crate::plan::query::Query;
use crate::plan::text;
use crate::sink::events::{LinePrinter, Report};
use crate::sink::precomputed::Span;
use crate::sizes::Sizes;
use std::cell::RefCell;
use std::io;

pub struct Searcher<'a> {
    query: &'a Query,
    patterns: &'a Patterns,
    options: Options,
    block_query: BlockQuery<'a>,
    line_finder: LineFinder<'a>,
    subsequences: Option<LineSubsequences<'a>>,
    /// By pattern, for [`Show::Tally`]. What is counted in a span stays here too.
    tally: Vec<u64>,
}

impl<'a> Searcher<'a> {
    pub fn new(query: &'a Query, patterns: &'a Patterns, options: Options, sizes: Sizes) -> Self {
        let mut line_finder = LineFinder::new(query, sizes);
        let mut tally = Vec::new();
        if options.show == Show::Tally {
            if !query.is_compound() {
                line_finder.count_only();
            }
            tally = vec![0; patterns.len()];
        }
        let prints_rows = options.show == Show::Occurrences { rows: true };
        let subsequences = query.subsequences.as_ref();
        let matching = query.main().options;
        Searcher {
            query,
            patterns,
            options,
            block_query: BlockQuery::new(query),
            line_finder,
            subsequences: subsequences.map(|all| LineSubsequences::new(all, matching, prints_rows)),
            tally,
        }
    }

    /// How blocks must be made for this searcher. CRLF is left as it is.
    pub fn block_options(&self) -> BlockOptions {
        let terminator = self.query.main().options.dialect.terminator;
        BlockOptions {
            is_head_enough: |_| true,
            terminator,
            detect_binary: self.options.binary != Binary::Text && terminator != 0,
            strip_crlf: false,
            level: self.query.main().options.tuning.level,
        }
    }

    /// Searches an input in order. `printer` must write to `out`, and `after_results` says
    /// whether an earlier input had any. The report covers what was found before any error.
    pub fn search(
        &mut self,
        stream: &mut Stream,
        printer: &mut impl LinePrinter,
        out: &RefCell<Writer>,
        after_results: bool,
    ) -> (Report, io::Result<()>) {
        let mut search = self.begin(printer, out, after_results);
        let outcome = search.run(stream);
        (search.selection.presenter.report, outcome)
    }

    /// Searches a stream of one block ahead of its turn. `out` must be a writer to memory.
    pub fn search_ahead(
        &mut self,
        stream: &mut Stream,
        printer: &mut impl LinePrinter,
        out: &RefCell<Writer>,
    ) -> Vec<Span<SpanState>> {
        let plan = self.query.main();
        let search = self.begin(printer, out, false);
        Vec::from_iter(search_ahead(search, plan, stream))
    }

    /// The tally of all that this searcher has searched since it was last taken.
    pub fn take_counts(&mut self) -> Vec<u64> {
        self.line_finder.take_counts(&mut self.tally);
        let zeros = vec![0; self.tally.len()];
        std::mem::replace(&mut self.tally, zeros)
    }

    /// A search that stands at the first line of an input.
    fn begin<'s, P>(
        &'s mut self,
        printer: &'s mut P,
        out: &'s RefCell<Writer>,
        after_results: bool,
    ) -> Search<'s, 'a, P> {
        let options = self.options;
        let text::Options {
            dialect, encoding, ..
        } = self.query.main().options;
        let checks_encoding = dialect.charset == Charset::Utf8 && options.binary != Binary::Text;
        let presenter = Presenter {
            printer,
            out,
            finder: &mut self.line_finder,
            patterns: self.patterns,
            options,
            checked_encoding: checks_encoding.then_some(encoding),
            has_suppressed: false,
            report: Report::default(),
        };
        let selection = Selection {
            presenter,
            context: options
                .context
                .map(|wanted| ContextLines::new(wanted, dialect.terminator, after_results)),
            tally: &mut self.tally,
            subsequences: self.subsequences.as_mut(),
            options,
            done: options.max_count == 0,
            output_limit: usize::MAX,
        };
        Search {
            selection,
            block_query: &mut self.block_query,
            terminator: dialect.terminator,
            next: LinePosition {
                offset: 0,
                number: 1,
            },
            one_by_one_until: 0,
        }
    }
}
