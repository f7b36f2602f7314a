//! Lines and matches as grep prints them, and excerpts, which share their prefixes.

use super::destinations::{Destinations, Printer};
use super::escape;
use super::row;
use super::style::Style;
use super::writer::Writer;
use crate::patterns::PatternLookup;
use crate::sink::{InputInfo, LineHead, Part, Role, Sink, each_match_as_a_line};
use std::ops::Range;

pub struct GrepPrinter<'a> {
    to: &'a Destinations,
    style: &'a Style,
    patterns: PatternLookup<'a>,
    /// The name of the input, if that is printed with each result.
    path: Option<Vec<u8>>,
    /// The least width of a number.
    number_width: usize,
    /// The colours of the current line.
    line_color: &'a str,
    match_color: &'a str,
    /// Whether control characters in the current line are escaped.
    escaping: bool,
    /// Set once a line that has a colour of its own is past its last match.
    tail: Option<Tail>,
}

/// The text after a line's last match. grep colours it only if it is not empty, and leaves a
/// CR at its end outside the colour.
#[derive(Clone, Copy, Default)]
struct Tail {
    color_started: bool,
    /// Whether a CR is waiting to see if it is the line's last byte.
    held_return: bool,
}

impl<'a> GrepPrinter<'a> {
    pub fn new(to: &'a Destinations, style: &'a Style, patterns: PatternLookup<'a>) -> Self {
        GrepPrinter {
            to,
            style,
            patterns,
            path: None,
            number_width: 0,
            line_color: "",
            match_color: "",
            escaping: false,
            tail: None,
        }
    }

    /// Whether anything comes before the text of a line.
    #[inline]
    fn has_prefix(&self, head: LineHead) -> bool {
        let style = self.style;
        self.path.is_some() || style.line_numbers || style.byte_offsets || head.column.is_some()
    }

    /// Writes whichever of the file name, line number, column and offset are wanted.
    fn write_prefix(&self, out: &mut Writer, head: LineHead) {
        let style = self.style;
        let separator = match head.role {
            Role::Selected => b':',
            Role::Context => b'-',
        };
        let shows_offset = style.byte_offsets || head.part == Part::Excerpt;
        if let Some(path) = &self.path {
            write_name(out, style, path, separator);
        }
        if style.line_numbers {
            self.write_number(out, head.number, &style.colors.line_number, separator);
        }
        if let Some(column) = head.column {
            self.write_number(out, column, &style.colors.line_number, separator);
        }
        if shows_offset {
            self.write_number(out, head.offset, &style.colors.byte_offset, separator);
        }
        let has_prefix = self.path.is_some() || style.line_numbers || shows_offset;
        if style.initial_tab && has_prefix && head.part != Part::EmptyLine {
            out.byte(b'\t');
        }
    }

    #[inline]
    fn write_number(&self, out: &mut Writer, number: u64, color: &str, separator: u8) {
        let colors = &self.style.colors;
        colors.start(out, color);
        if self.number_width > 0 {
            for _ in digits(number)..self.number_width {
                out.byte(b' ');
            }
        }
        out.number(number);
        colors.end(out, color);
        colors.paint(out, &colors.separator, |out| out.byte(separator));
    }

    /// Writes a piece of the tail, and returns the tail's new state.
    fn write_tail(&self, out: &mut Writer, mut tail: Tail, bytes: &[u8]) -> Tail {
        if bytes.is_empty() {
            return tail;
        }
        let body = bytes.strip_suffix(b"\r").unwrap_or(bytes);
        if !tail.color_started && (tail.held_return || !body.is_empty()) {
            self.style.colors.start(out, self.line_color);
            tail.color_started = true;
        }
        if tail.held_return {
            out.byte(b'\r');
        }
        out.write(body);
        tail.held_return = body.len() < bytes.len();
        tail
    }
}

fn digits(number: u64) -> usize {
    number.max(1).ilog10() as usize + 1
}

/// Writes a file's name and then `separator`, or under `-Z` a NUL.
pub fn write_name(out: &mut Writer, style: &Style, name: &[u8], separator: u8) {
    let colors = &style.colors;
    colors.paint(out, &colors.file_name, |out| {
        if style.escapes_file_names {
            out.write(&escape::for_terminal(name));
        } else {
            out.write(name);
        }
    });
    if style.nul_after_name {
        out.byte(0);
    } else if separator == b'\n' {
        out.byte(separator);
    } else {
        colors.paint(out, &colors.separator, |out| out.byte(separator));
    }
}

impl Printer for GrepPrinter<'_> {
    fn destinations(&self) -> &Destinations {
        self.to
    }
}

impl Sink for GrepPrinter<'_> {
    fn begin_input(&mut self, input: InputInfo) {
        self.path = input.path().map(Vec::from);
        if self.style.initial_tab {
            // Numbers are as wide as the greatest that this input could have.
            self.number_width = digits(match input.size {
                Some(size) => size + u64::from(self.style.line_numbers),
                None => i64::MAX as u64,
            });
        }
    }

    fn separator(&mut self) {
        if let Some(separator) = &self.style.group_separator {
            let colors = &self.style.colors;
            let out = &mut *self.to.stdout();
            colors.paint(out, &colors.separator, |out| out.write(separator));
            out.byte(b'\n');
        }
    }

    fn begin_line(&mut self, head: LineHead) {
        let colors = &self.style.colors;
        let selected = head.role == Role::Selected;
        let colors_swapped = self.style.invert && colors.reverse;
        self.line_color = if selected != colors_swapped {
            &colors.selected_line
        } else {
            &colors.context_line
        };
        self.match_color = if selected {
            &colors.selected_match
        } else {
            &colors.context_match
        };
        self.escaping = self.style.terminal && head.part == Part::Excerpt;
        self.tail = None;
        self.write_prefix(&mut self.to.stdout(), head);
    }

    fn names(&mut self, patterns: &mut dyn Iterator<Item = u32>) {
        let out = &mut *self.to.stdout();
        for (index, pattern) in patterns.enumerate() {
            if index > 0 {
                out.byte(b',');
            }
            row::write_field(out, self.style, self.patterns.info(pattern).name);
        }
        out.byte(b'\t');
    }

    fn text(&mut self, bytes: &[u8]) {
        let out = &mut *self.to.stdout();
        if let Some(tail) = self.tail {
            self.tail = Some(self.write_tail(out, tail, bytes));
        } else if self.escaping {
            out.write(&escape::for_terminal(bytes));
        } else {
            out.write(bytes);
        }
    }

    fn before_match(&mut self) {
        // With no colour for matches, grep colours the whole line as a tail.
        if self.match_color.is_empty() {
            self.after_matches();
        } else {
            let out = &mut *self.to.stdout();
            self.style.colors.start(out, self.line_color);
        }
    }

    fn begin_match(&mut self) {
        let out = &mut *self.to.stdout();
        self.style.colors.start(out, self.match_color);
    }

    fn end_match(&mut self) {
        let out = &mut *self.to.stdout();
        self.style.colors.end(out, self.match_color);
    }

    fn after_matches(&mut self) {
        if self.tail.is_none() && !self.line_color.is_empty() {
            self.tail = Some(Tail::default());
        }
    }

    fn end_line(&mut self) {
        let out = &mut *self.to.stdout();
        if let Some(tail) = self.tail {
            if tail.color_started {
                self.style.colors.end(out, self.line_color);
            }
            if tail.held_return {
                out.byte(b'\r');
            }
        }
        out.end_line(self.style.terminator);
    }

    #[inline]
    fn line(&mut self, head: LineHead, bytes: &[u8]) {
        let colors = &self.style.colors;
        if colors.selected_line.is_empty() && colors.context_line.is_empty() {
            let out = &mut *self.to.stdout();
            if self.has_prefix(head) {
                self.write_prefix(out, head);
            }
            out.write(bytes);
            out.end_line(self.style.terminator);
        } else {
            self.begin_line(head);
            self.after_matches();
            self.text(bytes);
            self.end_line();
        }
    }

    #[inline]
    fn matches(&mut self, head: LineHead, text: &[u8], matches: &[Range<usize>]) {
        if !self.style.colors.selected_match.is_empty() {
            return each_match_as_a_line(self, head, text, matches);
        }
        let out = &mut *self.to.stdout();
        let has_prefix = self.has_prefix(head);
        for found in matches.iter().filter(|found| !found.is_empty()) {
            if has_prefix {
                let offset = head.offset + found.start as u64;
                self.write_prefix(out, LineHead { offset, ..head });
            }
            out.write_front(&text[found.start..], found.len());
            out.byte(self.style.terminator);
        }
        out.flush_if_line_buffered();
    }
}
