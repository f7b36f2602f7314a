//! The two modes behind one face, each joined to its printers.

use super::Config;
use crate::events::{LinePrinter, Report};
use crate::input::decode::Decoding;
use crate::input::stream::{Block, Cleaning, InputStream};
use crate::lines::{self, Binary};
use crate::list::Patterns;
use crate::output::grep::GrepPrinter;
use crate::output::json::JsonPrinter;
use crate::output::rows::SiteRows;
use crate::output::{Format, InputInfo, Style, Writer};
use crate::plan::text::TextPlan;
use crate::sequence::{self, Unit};
use crate::simd::Level;
use std::cell::RefCell;
use std::io;

/// Where the results of one input go.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    pub out: &'a RefCell<Writer>,
    pub style: &'a Style,
    pub input_info: InputInfo<'a>,
    /// Whether an earlier input is known to have had results.
    pub after_results: bool,
}

/// Makes notes on a block, on any thread.
pub type Scout<'a, N> = Box<dyn FnMut(&Block) -> N + 'a>;

pub trait Mode: Sync {
    /// What a scout says of a block.
    type Notes: Default + Send;

    /// What standard input is called, unless it has a label.
    const STDIN: &'static [u8];

    fn cleaning(&self, config: &Config) -> Cleaning;

    fn scout(&self) -> Scout<'_, Self::Notes>;

    fn searcher(&self) -> Box<dyn Searcher<Self::Notes> + '_>;

    /// Prints what must come between earlier results and a group that was formed without knowing of them.
    fn join(&self, to: Destination);
}

pub trait Searcher<N> {
    fn search(&mut self, tape: &mut InputStream<N>, to: Destination) -> (Report, io::Result<()>);

    /// What has been counted by pattern, if anything is.
    fn take_counts(&mut self) -> Vec<u64>;
}

pub struct Text<'a> {
    pub matcher: TextPlan,
    pub patterns: &'a Patterns,
    pub options: lines::Options,
}

impl Mode for Text<'_> {
    type Notes = lines::Notes;
    const STDIN: &'static [u8] = b"(standard input)";

    fn cleaning(&self, config: &Config) -> Cleaning {
        let (terminator, level) = (
            self.matcher.options.dialect.terminator,
            self.matcher.options.tuning.level,
        );
        let nuls = self.options.binary != Binary::Text && terminator != 0;
        Cleaning {
            terminator,
            nuls,
            crlf: matches!(config.decoding, Decoding::Text(_)),
            level,
        }
    }

    fn scout(&self) -> Scout<'_, lines::Notes> {
        let mut scout = lines::Scout::new(&self.matcher, self.options);
        Box::new(move |block| scout.notes(block))
    }

    fn searcher(&self) -> Box<dyn Searcher<lines::Notes> + '_> {
        Box::new(lines::Selector::new(
            &self.matcher,
            self.patterns,
            self.options,
        ))
    }

    fn join(&self, to: Destination) {
        if to.style.format == Format::Plain {
            GrepPrinter::new(to.out, to.style, to.input_info).separator();
        }
    }
}

impl Searcher<lines::Notes> for lines::Selector<'_> {
    fn search(
        &mut self,
        tape: &mut InputStream<lines::Notes>,
        to: Destination,
    ) -> (Report, io::Result<()>) {
        match to.style.format {
            Format::Plain => self.search(
                tape,
                &mut GrepPrinter::new(to.out, to.style, to.input_info),
                to.after_results,
            ),
            Format::Json => self.search(
                tape,
                &mut JsonPrinter::new(to.out, to.style, to.input_info),
                to.after_results,
            ),
        }
    }

    fn take_counts(&mut self) -> Vec<u64> {
        self.take_counts()
    }
}

pub struct Sequences<'a> {
    pub target: sequence::Target,
    pub patterns: &'a Patterns,
    pub options: sequence::Options,
    pub level: Level,
}

impl Mode for Sequences<'_> {
    type Notes = sequence::Notes;
    const STDIN: &'static [u8] = b"-";

    /// Records are printed byte for byte, so their line ends stay.
    fn cleaning(&self, _: &Config) -> Cleaning {
        Cleaning {
            terminator: b'\n',
            nuls: false,
            crlf: self.options.unit == Unit::Hits,
            level: self.level,
        }
    }

    fn scout(&self) -> Scout<'_, sequence::Notes> {
        let mut scout = sequence::Scout::new(&self.target, self.options, self.level);
        Box::new(move |block| scout.notes(block))
    }

    fn searcher(&self) -> Box<dyn Searcher<sequence::Notes> + '_> {
        Box::new(sequence::Locator::new(
            &self.target,
            self.patterns,
            self.options,
            self.level,
        ))
    }

    fn join(&self, to: Destination) {
        to.out.borrow_mut().finish_line();
    }
}

impl Searcher<sequence::Notes> for sequence::Locator<'_> {
    fn search(
        &mut self,
        tape: &mut InputStream<sequence::Notes>,
        to: Destination,
    ) -> (Report, io::Result<()>) {
        self.search(
            tape,
            to.input_info.name,
            &mut SiteRows {
                out: to.out,
                style: to.style,
                input_info: to.input_info,
            },
        )
    }

    fn take_counts(&mut self) -> Vec<u64> {
        self.take_counts()
    }
}
