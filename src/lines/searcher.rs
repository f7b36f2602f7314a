//! What one thread keeps for line mode, from one input to the next.

use super::ahead::{self, Searched};
use super::find::{BlockQuery, LineFinder, LinePosition, LineSubsequences, Resume, Stream};
use super::options::{Binary, Options, Show};
use super::print::ContextLines;
use super::search::Search;
use super::selection::Selection;
use crate::input::stream::BlockOptions;
use crate::locale::Charset;
use crate::matcher::SearchResult;
use crate::plan::query::Query;
use crate::searcher::Searcher;
use crate::sink::{InputInfo, Precomputed, Report, Results, Sink};
use crate::sizes::Sizes;

pub struct LineSearcher<'a> {
    query: &'a Query,
    options: Options,
    block_query: BlockQuery<'a>,
    line_finder: LineFinder<'a>,
    subsequences: Option<LineSubsequences<'a>>,
}

impl<'a> LineSearcher<'a> {
    pub fn new(query: &'a Query, options: Options, sizes: Sizes) -> Self {
        let mut line_finder = LineFinder::new(query, sizes);
        if options.show == Show::Tally && !query.is_compound() {
            line_finder.count_only();
        }
        let spells = options.show == Show::Occurrences { printed: true };
        let subsequences = query.subsequences.as_ref();
        let matching = query.main().options;
        LineSearcher {
            query,
            options,
            block_query: BlockQuery::new(query),
            line_finder,
            subsequences: subsequences.map(|all| LineSubsequences::new(all, matching, spells)),
        }
    }

    /// A search that stands at the first line of an input.
    fn begin<'s>(&'s mut self, input: InputInfo, sink: &'s mut dyn Sink) -> Search<'s, 'a> {
        let options = self.options;
        let matching = self.query.main().options;
        let checks_encoding =
            matching.dialect.charset == Charset::Utf8 && options.binary != Binary::Text;
        let new_context = |wanted| ContextLines::new(wanted, input.follows_results);
        let selection = Selection {
            finder: &mut self.line_finder,
            subsequences: self.subsequences.as_mut(),
            results: Results::new(sink, input, options.max_count),
            context: options.context.map(new_context),
            options,
            checked_encoding: checks_encoding.then_some(matching.encoding),
            done: options.max_count == 0,
            output_limit: usize::MAX,
        };
        Search {
            selection,
            block_query: &mut self.block_query,
            next: LinePosition {
                offset: 0,
                number: 1,
            },
            one_by_one_until: 0,
        }
    }
}

impl Searcher for LineSearcher<'_> {
    type Carry = ();
    type Resume = Resume;

    fn block_options(&self) -> BlockOptions {
        let matching = self.query.main().options;
        let terminator = matching.dialect.terminator;
        BlockOptions {
            is_head_enough: |_| true,
            terminator,
            detect_binary: self.options.binary != Binary::Text && terminator != 0,
            strip_crlf: self.options.strips_crlf,
            level: matching.tuning.level,
        }
    }

    fn search(
        &mut self,
        stream: &mut Stream,
        input: InputInfo,
        sink: &mut dyn Sink,
    ) -> (Report, SearchResult<()>) {
        let mut search = self.begin(input, sink);
        let outcome = search.run(stream);
        (search.selection.finish().report, outcome)
    }

    fn search_ahead(
        &mut self,
        stream: &mut Stream,
        input: InputInfo,
        sink: &mut dyn Sink,
    ) -> Vec<Precomputed<Resume>> {
        let plan = self.query.main();
        let mut search = self.begin(input, sink);
        let searched = ahead::search_block(&mut search, plan, stream);
        let results = search.selection.finish();
        let Some(Searched {
            bytes,
            resume,
            error,
        }) = searched
        else {
            results.sink.take();
            return Vec::new();
        };
        Vec::from_iter(results.into_precomputed(bytes, resume, error))
    }
}
