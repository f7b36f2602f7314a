//! Lines, matches and excerpts as JSON objects, one to a line.

use super::destinations::{Destinations, Printer};
use super::json::Object;
use super::style::Style;
use super::writer::Writer;
use crate::locale;
use crate::patterns::PatternLookup;
use crate::sink::{InputInfo, LineHead, Occurrence, Part, Role, Sink};

/// Text is escaped this much at a time, which bounds the copies that are made of it.
const PIECE: usize = 32 << 10;

/// How far the object of a line has got, relative to its text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Before,
    Inside,
    /// The text is closed. The object of a whole line is now in its list of matches.
    After,
}

pub struct JsonPrinter<'a> {
    to: &'a Destinations,
    style: &'a Style,
    patterns: PatternLookup<'a>,
    /// The name of the input, if that is printed with each result.
    path: Option<Vec<u8>>,
    object: Object,
    stage: Stage,
    /// Whether the object is of a whole line, and so lists its matches.
    whole_line: bool,
    /// The first bytes of a character whose others are in the next piece of text.
    unfinished: Vec<u8>,
}

impl<'a> JsonPrinter<'a> {
    pub fn new(to: &'a Destinations, style: &'a Style, patterns: PatternLookup<'a>) -> Self {
        JsonPrinter {
            to,
            style,
            patterns,
            path: None,
            object: Object::default(),
            stage: Stage::Before,
            whole_line: false,
            unfinished: Vec::new(),
        }
    }

    /// Opens the text, unless it is open.
    fn open_text(&mut self, out: &mut Writer) {
        if self.stage == Stage::Before {
            self.object.key(out, "text");
            out.byte(b'"');
            self.stage = Stage::Inside;
        }
    }

    /// Closes the text, and for a whole line opens the list of matches.
    fn close_text(&mut self, out: &mut Writer) {
        self.open_text(out);
        self.object.characters(out, &self.unfinished);
        self.unfinished.clear();
        out.byte(b'"');
        if self.whole_line {
            self.object.key(out, "matches");
            out.byte(b'[');
        }
        self.stage = Stage::After;
    }
}

impl Printer for JsonPrinter<'_> {
    fn destinations(&self) -> &Destinations {
        self.to
    }
}

impl Sink for JsonPrinter<'_> {
    fn begin_input(&mut self, input: InputInfo) {
        self.path = input.path().map(Vec::from);
    }

    fn begin_line(&mut self, head: LineHead) {
        let out = &mut *self.to.stdout();
        self.object = Object::default();
        self.stage = Stage::Before;
        self.whole_line = matches!(head.part, Part::Line | Part::EmptyLine);
        if let Some(path) = &self.path {
            self.object.key(out, "path");
            self.object.string(out, path);
        }
        self.object.key(out, "line");
        out.number(head.number);
        if let Some(column) = head.column {
            self.object.key(out, "column");
            out.number(column);
        }
        self.object.key(out, "offset");
        out.number(head.offset);
        if let Some(entry) = head.entry {
            self.object.key(out, "entry");
            out.number(entry);
        }
        if head.role == Role::Context {
            self.object.key(out, "context");
            out.write(b"true");
        }
    }

    fn names(&mut self, patterns: &mut dyn Iterator<Item = u32>) {
        let out = &mut *self.to.stdout();
        self.object.key(out, "names");
        out.byte(b'[');
        for (index, pattern) in patterns.enumerate() {
            if index > 0 {
                out.byte(b',');
            }
            self.object.string(out, self.patterns.info(pattern).name);
        }
        out.byte(b']');
    }

    fn text(&mut self, bytes: &[u8]) {
        let out = &mut *self.to.stdout();
        self.open_text(out);
        for piece in bytes.chunks(PIECE) {
            self.unfinished.extend_from_slice(piece);
            let whole = self.unfinished.len() - locale::partial_character_len(&self.unfinished);
            self.object.characters(out, &self.unfinished[..whole]);
            self.unfinished.drain(..whole);
        }
    }

    /// Writes one element of the list of matches.
    fn occurrence(&mut self, occurrence: Occurrence) {
        let out = &mut *self.to.stdout();
        if self.stage == Stage::After {
            out.byte(b',');
        } else {
            self.close_text(out);
        }
        let mut element = Object::default();
        element.key(out, "start");
        out.number(occurrence.start);
        element.key(out, "end");
        out.number(occurrence.end);
        element.pattern(out, self.patterns.info(occurrence.pattern));
        if self.style.errors {
            element.key(out, "errors");
            out.number(occurrence.errors.into());
        }
        out.byte(b'}');
        self.object.lossy |= element.lossy;
    }

    fn end_line(&mut self) {
        let out = &mut *self.to.stdout();
        if self.stage != Stage::After {
            self.close_text(out);
        }
        if self.whole_line {
            out.byte(b']');
        }
        self.object.close(out);
    }
}
