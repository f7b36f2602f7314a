//! JSON Lines. Bytes that are not UTF-8 are replaced, and their object is marked `"lossy":true`.

use super::rows::{self, Cell, Column};
use super::{InputInfo, Style, Writer, escape};
use crate::events::{LineHead, LinePrinter, Occurrence, Role};
use crate::locale;
use std::borrow::Cow;
use std::cell::RefCell;
use std::io;

/// Writes the inside of a string, and says whether anything was replaced.
fn characters(out: &mut Writer, bytes: &[u8]) -> bool {
    if escape::is_printable(bytes) && memchr::memchr2(b'"', b'\\', bytes).is_none() {
        out.write(bytes);
        return false;
    }
    let text = String::from_utf8_lossy(bytes);
    let quoted = serde_json::Value::from(&*text).to_string();
    out.write(&quoted.as_bytes()[1..quoted.len() - 1]);
    matches!(text, Cow::Owned(_))
}

fn string(out: &mut Writer, bytes: &[u8]) -> bool {
    out.byte(b'"');
    let lossy = characters(out, bytes);
    out.byte(b'"');
    lossy
}

/// Writes an object but for its closing brace, and says whether anything was replaced.
fn open<'a>(out: &mut Writer, columns: impl IntoIterator<Item = Column<'a>>) -> bool {
    let mut lossy = false;
    for (index, (key, cell, _)) in columns.into_iter().enumerate() {
        out.write(if index == 0 { b"{\"" } else { b",\"" });
        out.write(key.as_bytes());
        out.write(b"\":");
        match cell {
            Cell::Number(number) => out.number(number),
            Cell::Text(text) => lossy |= string(out, text),
        }
    }
    lossy
}

fn close(out: &mut Writer, lossy: bool) {
    out.write(if lossy { b",\"lossy\":true}" } else { b"}" });
    out.end_line(b'\n');
}

pub fn object<'a>(out: &mut Writer, columns: impl IntoIterator<Item = Column<'a>>) {
    let lossy = open(out, columns);
    close(out, lossy);
}

/// How far the object of a line has got.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outside,
    Head,
    Text,
    Matches,
}

pub struct JsonPrinter<'a> {
    out: &'a RefCell<Writer>,
    style: &'a Style,
    input_info: InputInfo<'a>,
    place: Place,
    /// Whether the object is of a whole line, and so lists its matches.
    whole_line: bool,
    /// Text that may end in the first bytes of a character.
    unfinished: Vec<u8>,
    lossy: bool,
}

impl<'a> JsonPrinter<'a> {
    pub fn new(out: &'a RefCell<Writer>, style: &'a Style, input_info: InputInfo<'a>) -> Self {
        JsonPrinter {
            out,
            style,
            input_info,
            place: Place::Outside,
            whole_line: false,
            unfinished: Vec::new(),
            lossy: false,
        }
    }

    fn end_text(&mut self) {
        self.text(b"");
        let out = &mut *self.out.borrow_mut();
        self.lossy |= characters(out, &self.unfinished);
        self.unfinished.clear();
        out.write(if self.whole_line {
            b"\",\"matches\":["
        } else {
            b"\""
        });
        self.place = Place::Matches;
    }
}

impl LinePrinter for JsonPrinter<'_> {
    fn separator(&mut self) {}

    fn begin(&mut self, head: LineHead) {
        use crate::events::Part::{EmptyLine, Line};
        let out = &mut *self.out.borrow_mut();
        let cells = [
            ("line", Cell::Number(head.number)),
            ("offset", Cell::Number(head.offset)),
        ];
        self.lossy = open(
            out,
            rows::path(self.style, self.input_info)
                .into_iter()
                .chain(cells.map(|(key, cell)| (key, cell, ""))),
        );
        out.write(if head.role == Role::Context {
            b",\"context\":true"
        } else {
            b""
        });
        (self.place, self.whole_line) = (Place::Head, matches!(head.part, Line | EmptyLine));
    }

    fn names(&mut self, names: &mut dyn Iterator<Item = &[u8]>) {
        let out = &mut *self.out.borrow_mut();
        out.write(b",\"names\":[");
        for (index, name) in names.enumerate() {
            out.write(if index > 0 { b"," } else { b"" });
            self.lossy |= string(out, name);
        }
        out.byte(b']');
    }

    fn text(&mut self, bytes: &[u8]) {
        let out = &mut *self.out.borrow_mut();
        if std::mem::replace(&mut self.place, Place::Text) == Place::Head {
            out.write(b",\"text\":\"");
        }
        for piece in bytes.chunks(32 << 10) {
            self.unfinished.extend_from_slice(piece);
            let whole = self.unfinished.len() - locale::unfinished(&self.unfinished);
            self.lossy |= characters(out, self.unfinished.drain(..whole).as_slice());
        }
    }

    fn occurrence(&mut self, occurrence: Occurrence) {
        match self.place {
            Place::Outside => {
                return rows::occurrence(
                    &mut self.out.borrow_mut(),
                    self.style,
                    self.input_info,
                    occurrence,
                );
            }
            Place::Matches => self.out.borrow_mut().byte(b','),
            _ => self.end_text(),
        }
        let (
            Occurrence {
                start,
                end,
                name,
                errors,
                ..
            },
            out,
        ) = (occurrence, &mut *self.out.borrow_mut());
        let cells = [
            ("start", Cell::Number(start)),
            ("end", Cell::Number(end)),
            ("name", Cell::Text(name)),
        ];
        let errors = self
            .style
            .errors
            .then_some(("errors", Cell::Number(errors.into())));
        self.lossy |= open(
            out,
            cells
                .into_iter()
                .chain(errors)
                .map(|(key, cell)| (key, cell, "")),
        );
        out.byte(b'}');
    }

    fn end(&mut self) {
        if self.place != Place::Matches {
            self.end_text();
        }
        let out = &mut *self.out.borrow_mut();
        out.write(if self.whole_line { b"]" } else { b"" });
        close(out, self.lossy);
        self.place = Place::Outside;
    }

    fn check(&self) -> io::Result<()> {
        self.out.borrow().check()
    }
}
