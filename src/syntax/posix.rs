//! Parses POSIX basic and extended regular expressions, with GNU's extensions and GNU's diagnoses.

use super::expr::{Expr, Look, Set};
use super::{Dialect, bracket};
use crate::locale::{Charset, Class};

/// How deeply groups and repetitions may nest.
const DEEPEST: usize = 500;
const MAX_REPEATS: u32 = 32_767;
pub const TOO_DEEP: &str = "stack overflow: the expression nests deeper than the limit of 500";
const UNMATCHED_GROUP: &str = "Unmatched ( or \\(";
const BAD_INTERVAL: &str = "Invalid content of \\{\\}";

pub type Parsed<T> = Result<T, &'static str>;

/// Parses one pattern, which holds no newline. Warnings are appended to `warnings`.
pub fn parse(
    pattern: &[u8],
    extended: bool,
    dialect: Dialect,
    warnings: &mut Vec<String>,
) -> Parsed<Expr> {
    let mut parser = Parser {
        rest: pattern,
        extended,
        dialect,
        warnings,
        open: 0,
        groups: 0,
        closed: 0,
    };
    Ok(parser.alternatives()?.0)
}

/// Takes one character from the front of `rest`, which is not empty.
pub fn take_character(rest: &mut &[u8], charset: Charset) -> Expr {
    let (expr, size) = match (charset, bstr::decode_utf8(*rest)) {
        (Charset::Bytes, _) => (Expr::Char(rest[0].into()), 1),
        (Charset::Utf8, (Some(c), size)) => (Expr::Char(c), size),
        (Charset::Utf8, (None, _)) => (Expr::Stray(rest[0]), 1),
    };
    *rest = &rest[size..];
    expr
}

struct Parser<'a> {
    rest: &'a [u8],
    extended: bool,
    dialect: Dialect,
    warnings: &'a mut Vec<String>,
    /// How many groups enclose this place.
    open: usize,
    groups: u32,
    /// A bit for each group that a reference here may name.
    closed: u32,
}

/// An expression, and how deeply it nests.
type Node = (Expr, usize);

impl Parser<'_> {
    /// What follows the operator `symbol`, if that is next. A basic expression writes it after a backslash.
    fn after_operator<'t>(&self, text: &'t [u8], symbol: u8) -> Option<&'t [u8]> {
        if self.extended {
            text.strip_prefix(&[symbol])
        } else {
            text.strip_prefix(&[b'\\', symbol])
        }
    }

    fn eat_operator(&mut self, symbol: u8) -> bool {
        self.after_operator(self.rest, symbol)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn at_branch_end(&self) -> bool {
        let next_is = |symbol| self.after_operator(self.rest, symbol).is_some();
        self.rest.is_empty() || next_is(b'|') || self.open > 0 && next_is(b')')
    }

    fn alternatives(&mut self) -> Parsed<Node> {
        let (before, mut after) = (self.closed, 0);
        let (mut branches, mut depth) = (Vec::new(), 0);
        loop {
            self.closed = before;
            let (branch, branch_depth) = self.branch()?;
            branches.push(branch);
            (depth, after) = (depth.max(branch_depth), after | self.closed);
            if !self.eat_operator(b'|') {
                self.closed = after;
                return Ok((
                    if branches.len() == 1 {
                        branches.remove(0)
                    } else {
                        Expr::Either(branches)
                    },
                    depth,
                ));
            }
        }
    }

    fn branch(&mut self) -> Parsed<Node> {
        let mut items: Vec<Node> = Vec::new();
        // Whether only anchors have come so far, so that a repetition has nothing to repeat.
        let mut at_start = true;
        while !self.at_branch_end() {
            let symbol = self.rest[0];
            let Some((min, max)) = (if self.extended || !at_start {
                self.repetition(at_start)?
            } else {
                None
            }) else {
                let item = self.atom(items.is_empty())?;
                at_start &= matches!(item.0, Expr::Look(_));
                items.push(item);
                continue;
            };
            let repeats_nothing = items
                .last()
                .is_none_or(|item| matches!(item.0, Expr::Look(_)));
            if self.extended
                && repeats_nothing
                && symbol != b'{'
                && self.open > 0
                && self.rest.starts_with(b")")
            {
                return Err(UNMATCHED_GROUP);
            }
            if at_start {
                let operator = if symbol == b'{' {
                    "{...}".to_owned()
                } else {
                    char::from(symbol).to_string()
                };
                self.warnings
                    .push(format!("{operator} at start of expression"));
                at_start = symbol != b'{';
            }
            if let Some((sub, depth)) = items.pop() {
                items.push(nested(
                    Expr::Repeat {
                        min,
                        max,
                        sub: Box::new(sub),
                    },
                    depth,
                )?);
            }
        }
        let depth = items.iter().map(|item| item.1).max().unwrap_or(0);
        Ok((
            Expr::Concat(items.into_iter().map(|item| item.0).collect()),
            depth,
        ))
    }

    fn repetition(&mut self, at_start: bool) -> Parsed<Option<(u32, Option<u32>)>> {
        if let Some(rest) = self.rest.strip_prefix(b"*") {
            self.rest = rest;
            Ok(Some((0, None)))
        } else if self.eat_operator(b'+') {
            Ok(Some((1, None)))
        } else if self.eat_operator(b'?') {
            Ok(Some((0, Some(1))))
        } else {
            match self.interval() {
                Err(BAD_INTERVAL) if at_start => Ok(None),
                interval => interval,
            }
        }
    }

    /// In an extended expression, a brace that opens nothing like an interval is an ordinary character.
    fn interval(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        let Some(mut rest) = self.after_operator(self.rest, b'{') else {
            return Ok(None);
        };
        let min = number(&mut rest);
        let comma = rest.strip_prefix(b",").map(|after| rest = after).is_some();
        let max = if comma { number(&mut rest) } else { min };
        let Some(after) = self.after_operator(rest, b'}') else {
            return match rest.first() {
                Some(b',') => Err(BAD_INTERVAL),
                _ if self.extended => Ok(None),
                _ if rest.windows(2).any(|pair| pair == b"\\}") || rest.contains(&b',') => {
                    Err(BAD_INTERVAL)
                }
                _ => Err("Unmatched \\{"),
            };
        };
        if min.is_none() && !comma || max.is_some() && min > max {
            return Err(BAD_INTERVAL);
        }
        if min.max(max) > Some(MAX_REPEATS) {
            return Err("Regular expression too big: a repetition passes the limit of 32767");
        }
        self.rest = after;
        Ok(Some((min.unwrap_or(0), max)))
    }

    fn atom(&mut self, first_in_branch: bool) -> Parsed<Node> {
        if self.eat_operator(b'(') {
            return self.group();
        }
        if !self.extended && self.eat_operator(b')') {
            return Err("Unmatched ) or \\)");
        }
        let expr = match take_character(&mut self.rest, self.dialect.charset) {
            Expr::Char('.') => Expr::Set(Box::new(Set {
                negated: true,
                ..Set::default()
            })),
            Expr::Char('[') => Expr::Set(Box::new(bracket::parse(&mut self.rest, self.dialect)?)),
            Expr::Char('^') if self.extended || first_in_branch => Expr::Look(Look::StartLF),
            Expr::Char('$') if self.extended || self.at_branch_end() => Expr::Look(Look::EndLF),
            Expr::Char('\\') => self.escape()?,
            ordinary => ordinary,
        };
        Ok((expr, 0))
    }

    fn group(&mut self) -> Parsed<Node> {
        (self.open, self.groups) = (self.open + 1, self.groups + 1);
        if self.open > DEEPEST {
            return Err(TOO_DEEP);
        }
        let index = self.groups;
        let (sub, depth) = self.alternatives()?;
        if !self.eat_operator(b')') {
            return Err(UNMATCHED_GROUP);
        }
        self.open -= 1;
        if index > 9 {
            return nested(Expr::Concat(vec![sub]), depth);
        }
        self.closed |= 1 << index;
        nested(Expr::Group(index, Box::new(sub)), depth)
    }

    fn escape(&mut self) -> Parsed<Expr> {
        if self.rest.is_empty() {
            return Err("Trailing backslash");
        }
        let set = |negated, class, ranges| {
            Expr::Set(Box::new(Set {
                negated,
                ranges,
                classes: vec![class],
            }))
        };
        let escaped = take_character(&mut self.rest, self.dialect.charset);
        let c = if let Expr::Char(c) = escaped { c } else { '\0' };
        Ok(match c {
            '1'..='9' => match c as u32 - '0' as u32 {
                index if self.closed >> index & 1 == 1 => Expr::Reference(index),
                _ => return Err("Invalid back reference"),
            },
            'w' | 'W' => set(c == 'W', Class::ALNUM, vec![('_', '_')]),
            's' | 'S' => set(c == 'S', Class::SPACE, Vec::new()),
            '<' => Expr::Look(Look::WordStartAscii),
            '>' => Expr::Look(Look::WordEndAscii),
            'b' => Expr::Look(Look::WordAscii),
            'B' => Expr::Look(Look::WordAsciiNegate),
            '`' => Expr::Look(Look::StartLF),
            '\'' => Expr::Look(Look::EndLF),
            '.' | '*' | '[' | ']' | '^' | '$' | '\\' | '}' => escaped,
            '(' | ')' | '{' | '|' | '+' | '?' if self.extended => escaped,
            _ => {
                self.warnings.push(match c {
                    _ if !Class::PRINT.holds(c) => {
                        "stray \\ before unprintable character".to_owned()
                    }
                    _ if Class::SPACE.holds(c) => "stray \\ before white space".to_owned(),
                    _ => format!("stray \\ before {c}"),
                });
                escaped
            }
        })
    }
}

fn nested(expr: Expr, depth_within: usize) -> Parsed<Node> {
    if depth_within < DEEPEST {
        Ok((expr, depth_within + 1))
    } else {
        Err(TOO_DEEP)
    }
}

fn number(rest: &mut &[u8]) -> Option<u32> {
    let digits;
    (digits, *rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let add = |value: u32, digit: &u8| (value * 10 + u32::from(digit - b'0')).min(MAX_REPEATS + 1);
    (!digits.is_empty()).then(|| digits.iter().fold(0, add))
}
