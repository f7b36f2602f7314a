//! Lines as grep prints them, and the excerpts and rows of occurrences that share their prefixes.

use super::{InputInfo, Style, Writer, escape, rows};
use crate::events::{LineHead, LinePrinter, Occurrence, Part, Role};
use std::cell::RefCell;
use std::io;

/// Where the text of a coloured line has got to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tail {
    NotYet,
    /// After the last match. grep colours this only if it is not empty, and leaves out a CR at its end.
    Begun {
        colored: bool,
        held_return: bool,
    },
}

pub struct GrepPrinter<'a> {
    out: &'a RefCell<Writer>,
    style: &'a Style,
    input_info: InputInfo<'a>,
    /// The least width of a number.
    width: usize,
    line_color: &'a str,
    match_color: &'a str,
    escaping: bool,
    tail: Tail,
}

impl<'a> GrepPrinter<'a> {
    pub fn new(out: &'a RefCell<Writer>, style: &'a Style, input_info: InputInfo<'a>) -> Self {
        let greatest = input_info
            .size
            .map_or(i64::MAX as u64, |size| size + u64::from(style.line_numbers));
        let width = if style.initial_tab {
            greatest.max(1).ilog10() as usize + 1
        } else {
            0
        };
        GrepPrinter {
            out,
            style,
            input_info,
            width,
            line_color: "",
            match_color: "",
            escaping: false,
            tail: Tail::NotYet,
        }
    }

    #[inline]
    fn prefix(&self, out: &mut Writer, head: LineHead) {
        let (
            Style {
                colors,
                line_numbers,
                byte_offsets,
                initial_tab,
                ..
            },
            excerpt,
        ) = (self.style, head.part == Part::Excerpt);
        let separator = if head.role == Role::Selected {
            b':'
        } else {
            b'-'
        };
        if self.input_info.shown {
            name(out, self.style, self.input_info.name, separator);
        }
        let numbers = [
            (*line_numbers, head.number, &colors.line_number),
            (*byte_offsets || excerpt, head.offset, &colors.byte_offset),
        ];
        for (_, number, color) in numbers.into_iter().filter(|&(shown, ..)| shown) {
            colors.paint(out, color, |out| {
                if self.width > 0 {
                    (number.max(1).ilog10() as usize + 1..self.width).for_each(|_| out.byte(b' '));
                }
                out.number(number);
            });
            colors.paint(out, &colors.separator, |out| out.byte(separator));
        }
        if *initial_tab
            && head.part != Part::EmptyLine
            && (self.input_info.shown || *line_numbers || *byte_offsets || excerpt)
        {
            out.byte(b'\t');
        }
    }
}

/// Writes a file's name, and after it `separator` or a NUL.
pub fn name(out: &mut Writer, style: &Style, name: &[u8], separator: u8) {
    let colors = &style.colors;
    colors.paint(out, &colors.file_name, |out| out.write(name));
    match separator {
        _ if style.nul_after_name => out.byte(0),
        b'\n' => out.byte(separator),
        _ => colors.paint(out, &colors.separator, |out| out.byte(separator)),
    }
}

impl LinePrinter for GrepPrinter<'_> {
    fn separator(&mut self) {
        if let (Some(separator), out) = (&self.style.group_separator, &mut *self.out.borrow_mut()) {
            self.style
                .colors
                .paint(out, &self.style.colors.separator, |out| {
                    out.write(separator)
                });
            out.byte(b'\n');
        }
    }

    fn begin(&mut self, head: LineHead) {
        let (colors, selected) = (&self.style.colors, head.role == Role::Selected);
        self.line_color = if selected != (self.style.invert && colors.reverse) {
            &colors.selected_line
        } else {
            &colors.context_line
        };
        self.match_color = if selected {
            &colors.selected_match
        } else {
            &colors.context_match
        };
        (self.escaping, self.tail) = (
            self.style.terminal && head.part == Part::Excerpt,
            Tail::NotYet,
        );
        self.prefix(&mut self.out.borrow_mut(), head);
    }

    fn names(&mut self, names: &mut dyn Iterator<Item = &[u8]>) {
        let out = &mut *self.out.borrow_mut();
        for (index, name) in names.enumerate() {
            out.write(if index > 0 { b"," } else { b"" });
            escape::field(out, name, self.style.terminal);
        }
        out.byte(b'\t');
    }

    fn text(&mut self, bytes: &[u8]) {
        let out = &mut *self.out.borrow_mut();
        match &mut self.tail {
            Tail::NotYet if self.escaping => out.write(&escape::harmless(bytes)),
            Tail::NotYet => out.write(bytes),
            Tail::Begun { .. } if bytes.is_empty() => {}
            Tail::Begun {
                colored,
                held_return,
            } => {
                let body = bytes.strip_suffix(b"\r").unwrap_or(bytes);
                if (*held_return || !body.is_empty()) && !std::mem::replace(colored, true) {
                    self.style.colors.start(out, self.line_color);
                }
                out.write(if *held_return { b"\r" } else { b"" });
                out.write(body);
                *held_return = body.len() < bytes.len();
            }
        }
    }

    fn before_match(&mut self) {
        if self.match_color.is_empty() {
            self.after_matches();
        } else {
            self.style
                .colors
                .start(&mut self.out.borrow_mut(), self.line_color);
        }
    }

    fn highlight(&mut self, on: bool) {
        let (colors, out) = (&self.style.colors, &mut *self.out.borrow_mut());
        if on {
            colors.start(out, self.match_color)
        } else {
            colors.end(out, self.match_color)
        }
    }

    fn after_matches(&mut self) {
        if self.tail == Tail::NotYet && !self.line_color.is_empty() {
            self.tail = Tail::Begun {
                colored: false,
                held_return: false,
            };
        }
    }

    fn occurrence(&mut self, occurrence: Occurrence) {
        rows::occurrence(
            &mut self.out.borrow_mut(),
            self.style,
            self.input_info,
            occurrence,
        );
    }

    fn end(&mut self) {
        let out = &mut *self.out.borrow_mut();
        if let Tail::Begun {
            colored,
            held_return,
        } = self.tail
        {
            self.style
                .colors
                .end(out, if colored { self.line_color } else { "" });
            out.write(if held_return { b"\r" } else { b"" });
        }
        out.end_line(self.style.terminator);
    }

    #[inline]
    fn line(&mut self, head: LineHead, bytes: &[u8]) {
        if self.style.colors.selected_line.is_empty() && self.style.colors.context_line.is_empty() {
            let out = &mut *self.out.borrow_mut();
            self.prefix(out, head);
            out.write(bytes);
            out.end_line(self.style.terminator);
        } else {
            self.begin(head);
            self.after_matches();
            self.text(bytes);
            self.end();
        }
    }

    #[inline]
    fn check(&self) -> io::Result<()> {
        self.out.borrow().check()
    }
}
