//! What one thread keeps for sequence mode, from one input to the next.

use super::ahead::{Ahead, BlockSearch};
use super::find::{Record, RecordJudge, Resume, Stream};
use super::motif_search::MotifSearch;
use super::options::{Options, Unit};
use super::parser::{Batch, Parser, Settings, formats};
use super::search::Search;
use super::selection::{Finder, Selector};
use crate::input::stream::{Block, BlockOptions};
use crate::lines::LineFinder;
use crate::matcher::SearchResult;
use crate::plan::sequences::Target;
use crate::searcher::Searcher;
use crate::simd::Level;
use crate::sink::{InputInfo, Precomputed, Report, Sink};
use crate::sizes::Sizes;

const SHORT_CIRCLE: &str = "a record is too short for a pattern; even with --circular, no hit \
                            goes round more than once";

pub struct SequenceSearcher<'a> {
    settings: Settings,
    selector: Selector<'a>,
    batch: Batch,
    ahead: Ahead,
}

impl<'a> SequenceSearcher<'a> {
    /// `target` was compiled from `pattern_count` patterns.
    pub fn new(
        target: &'a Target,
        pattern_count: usize,
        options: Options,
        level: Level,
        sizes: Sizes,
    ) -> Self {
        let settings = Settings {
            molecule: options.molecule,
            level,
            keeps_headers: matches!(target, Target::Headers(_)),
        };
        let finder = match target {
            Target::Motifs(motifs) => {
                Finder::Motifs(Box::new(MotifSearch::new(motifs, options, sizes)))
            }
            Target::Names(names) => Finder::WholeRecords(RecordJudge::Names(names)),
            Target::Headers(query) => {
                let finder = Box::new(LineFinder::new(query, sizes));
                Finder::WholeRecords(RecordJudge::Headers(finder))
            }
            Target::Subsequences(subsequences) => {
                let spells = options.print && options.unit == Unit::Sites;
                Finder::WholeRecords(RecordJudge::Subsequences(subsequences.comparisons(spells)))
            }
        };
        let tallied = if options.tallies_records() {
            pattern_count
        } else {
            0
        };
        SequenceSearcher {
            settings,
            selector: Selector {
                finder,
                record: Record::new(tallied),
                options,
            },
            batch: Batch::default(),
            ahead: Ahead::new(settings),
        }
    }
}

impl Searcher for SequenceSearcher<'_> {
    /// The parser, once it has read a block.
    type Carry = Option<Parser>;
    type Resume = Resume;

    fn block_options(&self) -> BlockOptions {
        BlockOptions {
            is_head_enough: formats::is_head_enough,
            terminator: b'\n',
            detect_binary: false,
            // Records are printed byte for byte, so their line ends stay.
            strip_crlf: self.selector.options.unit == Unit::Sites,
            level: self.settings.level,
        }
    }

    fn search(
        &mut self,
        stream: &mut Stream,
        input: InputInfo,
        sink: &mut dyn Sink,
    ) -> (Report, SearchResult<()>) {
        let mut search = Search {
            selection: self.selector.begin(input, sink, 0),
            parser: Parser::new(self.settings),
            batch: &mut self.batch,
        };
        let outcome = search.run(stream);

        let results = search.selection.finish();
        // Past the limit, a notice may be about records that only shared a block with the last.
        let gives_notices = results.room() > 0;
        let mut report = results.report;
        if gives_notices {
            report.notices = search.parser.oddities.notices();
            report
                .notices
                .extend(report.short_circle.then(|| SHORT_CIRCLE.to_owned()));
        }
        (report, outcome)
    }

    fn prepare(&mut self, block: &Block) {
        self.ahead.parse_speculatively(block);
    }

    fn carry_over(&mut self, block: &Block, parser: Option<Parser>) -> Option<Option<Parser>> {
        let parser = parser.unwrap_or_else(|| Parser::new(self.settings));
        self.ahead.confirm(block, parser).ok().map(Some)
    }

    fn search_ahead(
        &mut self,
        stream: &mut Stream,
        input: InputInfo,
        sink: &mut dyn Sink,
    ) -> Vec<Precomputed<Resume>> {
        let mut search = BlockSearch {
            ahead: &mut self.ahead,
            selector: &mut self.selector,
            stream,
            input,
            sink,
        };
        search.run()
    }
}
