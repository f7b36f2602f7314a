//! A flat row of fields, written with tabs between them or as a JSON object.

use super::escape;
use super::json::Object;
use super::style::{Format, Style};
use super::writer::Writer;
use crate::patterns::PatternInfo;
use crate::sink::Pieces;

/// No colour.
pub const UNCOLORED: &str = "";

/// One row while it is being written. A field's key shows only in JSON, and its colour only
/// between tabs.
pub struct Row<'a> {
    out: &'a mut Writer,
    style: &'a Style,
    has_fields: bool,
    object: Object,
}

impl<'a> Row<'a> {
    #[inline]
    pub fn new(out: &'a mut Writer, style: &'a Style) -> Row<'a> {
        Row {
            out,
            style,
            has_fields: false,
            object: Object::default(),
        }
    }

    #[inline]
    pub fn number(&mut self, key: &str, number: u64, color: &str) {
        match self.style.format {
            Format::Plain => {
                self.separate();
                let colors = &self.style.colors;
                colors.paint(self.out, color, |out| out.number(number));
            }
            Format::Json => {
                self.object.key(self.out, key);
                self.out.number(number);
            }
        }
    }

    #[inline]
    pub fn text(&mut self, key: &str, text: &[u8], color: &str) {
        let style = self.style;
        match style.format {
            Format::Plain => {
                self.separate();
                let colors = &style.colors;
                colors.paint(self.out, color, |out| write_field(out, style, text));
            }
            Format::Json => {
                self.object.key(self.out, key);
                self.object.string(self.out, text);
            }
        }
    }

    /// A text of ASCII that comes in pieces.
    #[inline]
    pub fn letters(&mut self, key: &str, pieces: &mut Pieces, color: &str) {
        let style = self.style;
        match style.format {
            Format::Plain => {
                self.separate();
                style.colors.paint(self.out, color, |out| {
                    pieces(&mut |piece| write_field(out, style, piece));
                });
            }
            Format::Json => {
                self.object.key(self.out, key);
                self.out.byte(b'"');
                pieces(&mut |piece| self.object.characters(self.out, piece));
                self.out.byte(b'"');
            }
        }
    }

    /// The name of a pattern, and in JSON all else that is known of it.
    #[inline]
    pub fn pattern(&mut self, pattern: PatternInfo, color: &str) {
        match self.style.format {
            Format::Plain => self.text("name", pattern.name, color),
            Format::Json => self.object.pattern(self.out, pattern),
        }
    }

    #[inline]
    pub fn path(&mut self, path: Option<&[u8]>) {
        if let Some(path) = path {
            self.text("path", path, &self.style.colors.file_name);
        }
    }

    #[inline]
    pub fn end(self) {
        match self.style.format {
            Format::Plain => self.out.end_line(b'\n'),
            Format::Json => self.object.close(self.out),
        }
    }

    #[inline]
    fn separate(&mut self) {
        if self.has_fields {
            self.out.byte(b'\t');
        }
        self.has_fields = true;
    }
}

/// Writes text that came from outside so that it can add no column and no row, and on a
/// terminal no command.
#[inline]
pub fn write_field(out: &mut Writer, style: &Style, text: &[u8]) {
    if escape::is_printable(text) {
        out.write(text);
    } else {
        write_escaped_field(out, style, text);
    }
}

fn write_escaped_field(out: &mut Writer, style: &Style, text: &[u8]) {
    for piece in text.split_inclusive(|byte| b"\t\r\n".contains(byte)) {
        let (body, ending) = match piece {
            [body @ .., b'\t'] => (body, "\\t"),
            [body @ .., b'\r'] => (body, "\\r"),
            [body @ .., b'\n'] => (body, "\\n"),
            body => (body, ""),
        };
        if style.terminal {
            out.write(&escape::for_terminal(body));
        } else {
            out.write(body);
        }
        out.write(ending.as_bytes());
    }
}

/// Writes one line of `--explain`.
pub fn write_fact(out: &mut Writer, style: &Style, subject: &str, fact: &str) {
    out.write(subject.as_bytes());
    out.write(b": ");
    write_field(out, style, fact.as_bytes());
    out.end_line(b'\n');
}
