//! Lines, matches and excerpts as JSON objects, one to a line.

use super::json::Object;
use super::row;
use super::style::{InputInfo, Style};
use super::writer::Writer;
use crate::locale;
use crate::sink::events::{LineHead, LinePrinter, Occurrence, Part, Role, Subsequence};
use std::cell::RefCell;

/// Text is escaped this much at a time, which bounds the copies that are made of it.
const PIECE: usize = 32 << 10;

/// How far the object of a line has got.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// No object is open.
    Outside,
    BeforeText,
    InText,
    /// The text is closed. The object of a whole line is now in its list of matches.
    AfterText,
}

pub struct JsonPrinter<'a> {
    out: &'a RefCell<Writer>,
    style: &'a Style,
    input: InputInfo<'a>,
    object: Object,
    stage: Stage,
    /// Whether the object is of a whole line, and so lists its matches.
    whole_line: bool,
    /// The first bytes of a character whose others are in the next piece of text.
    unfinished: Vec<u8>,
}

impl<'a> JsonPrinter<'a> {
    pub fn new(out: &'a RefCell<Writer>, style: &'a Style, input: InputInfo<'a>) -> Self {
        JsonPrinter {
            out,
            style,
            input,
            object: Object::default(),
            stage: Stage::Outside,
            whole_line: false,
            unfinished: Vec::new(),
        }
    }

    /// Opens the text, unless it is open.
    fn open_text(&mut self, out: &mut Writer) {
        if self.stage == Stage::BeforeText {
            self.object.key(out, "text");
            out.byte(b'"');
            self.stage = Stage::InText;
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
        self.stage = Stage::AfterText;
    }

    /// Writes one element of the list of matches.
    fn write_match(&mut self, out: &mut Writer, occurrence: Occurrence) {
        let mut element = Object::default();
        element.key(out, "start");
        out.number(occurrence.start);
        element.key(out, "end");
        out.number(occurrence.end);
        element.pattern(out, occurrence.pattern);
        if self.style.errors {
            element.key(out, "errors");
            out.number(occurrence.errors.into());
        }
        out.byte(b'}');
        self.object.lossy |= element.lossy;
    }
}

impl LinePrinter for JsonPrinter<'_> {
    fn separator(&mut self) {}

    fn begin(&mut self, head: LineHead) {
        let out = &mut *self.out.borrow_mut();
        self.object = Object::default();
        self.stage = Stage::BeforeText;
        self.whole_line = matches!(head.part, Part::Line | Part::EmptyLine);
        if self.input.shown {
            self.object.key(out, "path");
            self.object.string(out, self.input.name);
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

    fn names(&mut self, names: &mut dyn Iterator<Item = &[u8]>) {
        let out = &mut *self.out.borrow_mut();
        self.object.key(out, "names");
        out.byte(b'[');
        for (index, name) in names.enumerate() {
            if index > 0 {
                out.byte(b',');
            }
            self.object.string(out, name);
        }
        out.byte(b']');
    }

    fn text(&mut self, bytes: &[u8]) {
        let out = &mut *self.out.borrow_mut();
        self.open_text(out);
        for piece in bytes.chunks(PIECE) {
            self.unfinished.extend_from_slice(piece);
            let whole = self.unfinished.len() - locale::partial_character_len(&self.unfinished);
            self.object.characters(out, &self.unfinished[..whole]);
            self.unfinished.drain(..whole);
        }
    }

    fn occurrence(&mut self, occurrence: Occurrence) {
        let out = &mut *self.out.borrow_mut();
        match self.stage {
            Stage::Outside => row::write_occurrence(out, self.style, self.input, occurrence),
            Stage::BeforeText | Stage::InText => {
                self.close_text(out);
                self.write_match(out, occurrence);
            }
            Stage::AfterText => {
                out.byte(b',');
                self.write_match(out, occurrence);
            }
        }
    }

    fn subsequence(&mut self, line: u64, subsequence: Subsequence) {
        let out = &mut *self.out.borrow_mut();
        row::write_subsequence(out, self.style, self.input, line, subsequence);
    }

    fn end(&mut self) {
        let out = &mut *self.out.borrow_mut();
        if self.stage != Stage::AfterText {
            self.close_text(out);
        }
        if self.whole_line {
            out.byte(b']');
        }
        self.object.close(out);
        self.stage = Stage::Outside;
    }
}
