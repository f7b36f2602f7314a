//! What is printed in place of results: counts, names of files, the tally and the plan.

use super::grep;
use super::row::{self, Row, UNCOLORED};
use super::style::{Format, InputInfo, Style};
use super::writer::Writer;
use crate::sink::events::PatternInfo;

/// `-c`.
pub fn write_count(out: &mut Writer, style: &Style, input: InputInfo, count: u64) {
    match style.format {
        Format::Plain => {
            if input.shown {
                grep::write_name(out, style, input.name, b':');
            }
            out.number(count);
            out.end_line(b'\n');
        }
        Format::Json => {
            let mut row = Row::new(out, style);
            row.path(input);
            row.number("count", count, UNCOLORED);
            row.end();
        }
    }
}

/// `-l` and `-L`.
pub fn write_file_name(out: &mut Writer, style: &Style, input: InputInfo) {
    match style.format {
        Format::Plain => {
            grep::write_name(out, style, input.name, b'\n');
            out.flush_if_line_buffered();
        }
        Format::Json => {
            let mut row = Row::new(out, style);
            row.text("path", input.name, UNCOLORED);
            row.end();
        }
    }
}

/// The rows of `--tally`, for one input or for all. `counts` and `info` go by pattern.
pub fn write_tally<'p>(
    out: &mut Writer,
    style: &Style,
    counts: &[u64],
    info: impl Fn(usize) -> PatternInfo<'p>,
    input: Option<InputInfo>,
) {
    for (pattern, &count) in counts.iter().enumerate() {
        let color = if count > 0 {
            &style.colors.selected_match
        } else {
            UNCOLORED
        };
        let mut row = Row::new(out, style);
        row.number("count", count, UNCOLORED);
        row.pattern(info(pattern), color);
        if let Some(input) = input {
            row.path(input);
        }
        row.end();
    }
}

/// One line of `--explain`.
pub fn write_fact(out: &mut Writer, style: &Style, subject: &str, fact: &str) {
    out.write(subject.as_bytes());
    out.write(b": ");
    row::write_field(out, style, fact.as_bytes());
    out.end_line(b'\n');
}
