//! The sinks that print and count. They decide how results look, and never which there are.
//!
//! | File | Its sink gives |
//! |---|---|
//! | `grep_printer` | Lines, as grep prints them |
//! | `json_printer` | Lines, as JSON objects |
//! | `row_printer` | A row for each site, occurrence or subsequence |
//! | `record_printer` | Whole records |
//! | `summary` | A count or a name for each input |
//! | `tally` | A count for each pattern |
//!
//! They share these:
//!
//! | File | Its job |
//! |---|---|
//! | `destinations` | Where the sinks of one thread put what they make |
//! | `writer` | The buffer in front of standard output, or in memory |
//! | `row` | Writes a flat row of fields, with tabs or as JSON |
//! | `json` | The pieces of an object |
//! | `escape`, `colors` | Text that is safe for a terminal, and `GREP_COLORS` |
//! | `style` | How results should look |
//! | `console` | Standard error: messages and the progress bar |
//!
//! `docs/architecture.md` says how to add a sink.

pub mod colors;
pub mod console;
mod destinations;
pub mod escape;
mod grep_printer;
mod json;
mod json_printer;
mod record_printer;
mod row;
mod row_printer;
mod style;
mod summary;
mod tally;
mod writer;

pub use destinations::Destinations;
pub use row::write_fact;
pub use row_printer::write_header;
pub use style::{Format, Layout, Style, Summary};
pub use writer::Writer;

use crate::patterns::PatternLookup;
use crate::sink::Sink;
use grep_printer::GrepPrinter;
use json_printer::JsonPrinter;
use record_printer::RecordPrinter;
use row_printer::RowPrinter;
use summary::SummaryPrinter;
use tally::Tally;

/// Makes the sink that the options ask for, for any thread.
#[derive(Clone, Copy)]
pub struct Sinks<'a> {
    pub style: &'a Style,
    pub patterns: PatternLookup<'a>,
}

impl<'a> Sinks<'a> {
    pub fn destinations(self, stdout: Writer) -> Destinations {
        let is_tally = self.style.summary.is_tally();
        Destinations::new(
            stdout,
            if is_tally {
                self.patterns.main.len()
            } else {
                0
            },
        )
    }

    pub fn sink(self, to: &'a Destinations) -> Box<dyn Sink + 'a> {
        let style = self.style;
        let patterns = self.patterns;
        match (style.summary, style.layout, style.format) {
            (Summary::None, Layout::Lines, Format::Plain) => {
                Box::new(GrepPrinter::new(to, style, patterns))
            }
            (Summary::None, Layout::Lines, Format::Json) => {
                Box::new(JsonPrinter::new(to, style, patterns))
            }
            (Summary::None, Layout::Rows, _) => Box::new(RowPrinter {
                to,
                style,
                patterns,
                path: None,
            }),
            (Summary::None, Layout::Records, _) => Box::new(RecordPrinter {
                to,
                colors: &style.colors,
            }),
            (Summary::Tally { per_input }, ..) => Box::new(Tally {
                to,
                style,
                patterns,
                per_input,
            }),
            _ => Box::new(SummaryPrinter { to, style }),
        }
    }
}
