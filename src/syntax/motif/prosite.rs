//! Reads a pattern in the syntax of the PROSITE database, such as `<M-x(2,4)-[ST]-{P}.`
//!
//! As in ScanProsite, the hyphens and the final period may be left out, and `*` repeats an element
//! any number of times.

use super::{Error, Motif, code_of};
use crate::syntax::cursor::eat;
use crate::syntax::iupac::Lettering;

pub fn parse(text: &[u8], lettering: Lettering) -> Result<Motif, Error> {
    let text = text.trim_ascii_end();
    let text = text.strip_suffix(b".").unwrap_or(text);
    let mut parser = Parser {
        rest: text.trim_ascii_start(),
        length: text.len(),
        lettering,
    };
    parser.pattern()
}

struct Parser<'a> {
    rest: &'a [u8],
    /// The length of the whole pattern.
    length: usize,
    lettering: Lettering,
}

impl Parser<'_> {
    fn expected(&self, expected: &'static str) -> Error {
        let column = self.length - self.rest.len() + 1;
        Error::Expected { expected, column }
    }

    fn pattern(&mut self) -> Result<Motif, Error> {
        let mut items = Vec::new();
        if eat(&mut self.rest, b'<') {
            items.push(Motif::RecordStart);
            eat(&mut self.rest, b'-');
        }
        loop {
            let element = self.element()?;
            items.push(self.repeated(element)?);
            if matches!(self.rest, b">" | b"->") {
                items.push(Motif::RecordEnd);
                return Ok(Motif::Concat(items));
            }
            if self.rest.is_empty() {
                return Ok(Motif::Concat(items));
            }
            eat(&mut self.rest, b'-');
        }
    }

    fn element(&mut self) -> Result<Motif, Error> {
        if eat(&mut self.rest, b'x') || eat(&mut self.rest, b'X') {
            Motif::set(&[], true, self.lettering)
        } else if eat(&mut self.rest, b'[') {
            self.choice()
        } else if eat(&mut self.rest, b'{') {
            let mut codes = vec![self.residue("a residue")?];
            while !eat(&mut self.rest, b'}') {
                codes.push(self.residue("a residue or '}'")?);
            }
            Motif::set(&codes, true, self.lettering)
        } else {
            let code = self.residue("a residue, 'x', '[' or '{'")?;
            Motif::set(&[code], false, self.lettering)
        }
    }

    /// Parses from just after a `[`. An end of the protein may be one of the choices.
    fn choice(&mut self) -> Result<Motif, Error> {
        let mut branches = Vec::new();
        if eat(&mut self.rest, b'<') {
            branches.push(Motif::RecordStart);
        }
        let mut codes = vec![self.residue("a residue")?];
        while !eat(&mut self.rest, b']') {
            if eat(&mut self.rest, b'>') {
                branches.push(Motif::RecordEnd);
            } else {
                codes.push(self.residue("a residue or ']'")?);
            }
        }
        let set = Motif::set(&codes, false, self.lettering)?;
        if branches.is_empty() {
            return Ok(set);
        }
        branches.push(set);
        Ok(Motif::Alternation(branches))
    }

    fn residue(&mut self, expected: &'static str) -> Result<u8, Error> {
        match self.rest {
            [letter, rest @ ..] if letter.is_ascii_alphabetic() => {
                self.rest = rest;
                code_of(char::from(*letter), self.lettering)
            }
            _ => Err(self.expected(expected)),
        }
    }

    /// Takes the `(n)`, `(n,m)` or `*` after an element, if there is one.
    fn repeated(&mut self, element: Motif) -> Result<Motif, Error> {
        let mut min = 0;
        let mut max = None;
        if eat(&mut self.rest, b'(') {
            min = self.number()?;
            max = Some(min);
            if eat(&mut self.rest, b',') {
                let too_small = self.expected("a number no less than the first");
                max = Some(self.number()?);
                if max < Some(min) {
                    return Err(too_small);
                }
            }
            if !eat(&mut self.rest, b')') {
                return Err(self.expected("')'"));
            }
        } else if !eat(&mut self.rest, b'*') {
            return Ok(element);
        }
        let sub = Box::new(element);
        Ok(Motif::Repeat { min, max, sub })
    }

    fn number(&mut self) -> Result<u32, Error> {
        let digits = self.rest.iter().take_while(|byte| byte.is_ascii_digit());
        let (digits, rest) = self.rest.split_at(digits.count());
        let number = String::from_utf8_lossy(digits).parse::<u16>();
        let number = number.map_err(|_| self.expected("a number up to 65535"))?;
        self.rest = rest;
        Ok(number.into())
    }
}
