//! Parses POSIX basic and extended regexes (BRE and ERE), with GNU's extensions and diagnostics.
//!
//! This is a recursive-descent parser, with a method for each rule of this grammar:
//!
//! ```text
//! alternatives = branch { "|" branch }
//! branch       = { atom | repetition }
//! repetition   = "*" | "+" | "?" | interval
//! atom         = group | escape | bracket expression | anchor | "." | character
//! group        = "(" alternatives ")"
//! ```

use super::cursor::{eat, take_character};
use super::expr::{Expr, Look, Set};
use super::{Dialect, Error, Syntax, Warning, bracket};
use crate::locale::{Class, Locale};

/// How deeply groups and repetitions may nest. The syntax tree is walked recursively, so this
/// bounds the stack.
const MAX_DEPTH: usize = 500;
/// The largest number in an interval.
const MAX_REPEATS: u32 = 32_767;
/// The last group that a back-reference can name.
const MAX_REFERENCE: u32 = 9;

/// Parses one pattern, which holds no newline. Any syntax but [`Syntax::Basic`] is read as
/// extended. Warnings are appended to `warnings`.
pub fn parse(
    pattern: &[u8],
    syntax: Syntax,
    dialect: Dialect,
    warnings: &mut Vec<Warning>,
) -> Result<Expr, Error> {
    let mut parser = Parser {
        rest: pattern,
        extended: syntax != Syntax::Basic,
        dialect,
        warnings,
        open_groups: 0,
        groups_seen: 0,
        closed_groups: 0,
    };
    Ok(parser.alternatives()?.expr)
}

/// An expression, and how deeply groups and repetitions nest in it.
struct Node {
    expr: Expr,
    depth: usize,
}

impl Node {
    /// A group or repetition, `expr`, around something whose depth is `inner_depth`.
    fn nested(expr: Expr, inner_depth: usize) -> Result<Node, Error> {
        if inner_depth >= MAX_DEPTH {
            return Err(Error::TooDeep { limit: MAX_DEPTH });
        }
        Ok(Node {
            expr,
            depth: inner_depth + 1,
        })
    }

    fn repeated(self, Repetition { min, max }: Repetition) -> Result<Node, Error> {
        let sub = Box::new(self.expr);
        Node::nested(Expr::Repeat { min, max, sub }, self.depth)
    }

    fn is_anchor(&self) -> bool {
        matches!(self.expr, Expr::Look(_))
    }
}

/// How many times an operator repeats what comes before it.
struct Repetition {
    min: u32,
    /// `None` if there is no limit.
    max: Option<u32>,
}

struct Parser<'a> {
    /// The part of the pattern that is yet to be parsed.
    rest: &'a [u8],
    extended: bool,
    dialect: Dialect,
    warnings: &'a mut Vec<Warning>,
    /// How many groups enclose the current position.
    open_groups: usize,
    /// How many groups have been opened so far, which is the number of the latest.
    groups_seen: u32,
    /// Bit `n` is set if group `n` is complete, so that a back-reference here may name it.
    closed_groups: u32,
}

impl Parser<'_> {
    /// What follows the operator `symbol`, if `text` starts with it. A basic regex writes it after
    /// a backslash.
    fn after_operator<'t>(&self, text: &'t [u8], symbol: u8) -> Option<&'t [u8]> {
        if self.extended {
            text.strip_prefix(&[symbol])
        } else {
            text.strip_prefix(&[b'\\', symbol])
        }
    }

    fn at_operator(&self, symbol: u8) -> bool {
        self.after_operator(self.rest, symbol).is_some()
    }

    /// Takes the operator `symbol` if it is next, and says whether it was.
    fn eat_operator(&mut self, symbol: u8) -> bool {
        let Some(rest) = self.after_operator(self.rest, symbol) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn at_group_end(&self) -> bool {
        self.open_groups > 0 && self.at_operator(b')')
    }

    fn at_branch_end(&self) -> bool {
        self.rest.is_empty() || self.at_operator(b'|') || self.at_group_end()
    }

    fn alternatives(&mut self) -> Result<Node, Error> {
        // A branch cannot refer to the groups of another branch, but what follows can refer to
        // those of any.
        let closed_before = self.closed_groups;
        let mut closed_after = 0;
        let mut branches = Vec::new();
        let mut depth = 0;
        loop {
            self.closed_groups = closed_before;
            let branch = self.branch()?;
            closed_after |= self.closed_groups;
            depth = depth.max(branch.depth);
            branches.push(branch.expr);
            if !self.eat_operator(b'|') {
                break;
            }
        }
        self.closed_groups = closed_after;
        let expr = if branches.len() == 1 {
            branches.remove(0)
        } else {
            Expr::Alternation(branches)
        };
        Ok(Node { expr, depth })
    }

    fn branch(&mut self) -> Result<Node, Error> {
        let mut items: Vec<Node> = Vec::new();
        // Whether only anchors have come so far, so that a repetition has nothing to repeat.
        let mut at_start = true;
        while !self.at_branch_end() {
            let symbol = char::from(self.rest[0]);
            let Some(repetition) = self.repetition(at_start)? else {
                let item = self.atom(&items)?;
                at_start &= item.is_anchor();
                items.push(item);
                continue;
            };
            let is_interval = symbol == '{';
            let repeats_nothing = items.last().is_none_or(Node::is_anchor);
            // GNU grep does not let the parenthesis in `(*)` close the group.
            if self.extended && repeats_nothing && !is_interval && self.at_group_end() {
                return Err(Error::UnclosedGroup);
            }
            if at_start && is_interval {
                self.warnings.push(Warning::IntervalAtStart);
                at_start = false;
            } else if at_start {
                self.warnings.push(Warning::OperatorAtStart(symbol));
            }
            if let Some(item) = items.pop() {
                items.push(item.repeated(repetition)?);
            }
        }
        let depth = items.iter().map(|item| item.depth).max().unwrap_or(0);
        let expr = Expr::Concat(items.into_iter().map(|item| item.expr).collect());
        Ok(Node { expr, depth })
    }

    /// Takes a repetition operator, if one is next. `at_start` says that it would have nothing to
    /// repeat.
    fn repetition(&mut self, at_start: bool) -> Result<Option<Repetition>, Error> {
        // At the start of a basic regex, these operators are ordinary characters.
        if at_start && !self.extended {
            return Ok(None);
        }
        if eat(&mut self.rest, b'*') {
            return Ok(Some(Repetition { min: 0, max: None }));
        }
        if self.eat_operator(b'+') {
            return Ok(Some(Repetition { min: 1, max: None }));
        }
        if self.eat_operator(b'?') {
            let max = Some(1);
            return Ok(Some(Repetition { min: 0, max }));
        }
        match self.interval() {
            Err(Error::InvalidInterval) if at_start => Ok(None),
            interval => interval,
        }
    }

    /// Takes an interval, if one is next: `{n}`, `{n,}`, `{,m}`, `{,}` or `{n,m}`.
    fn interval(&mut self) -> Result<Option<Repetition>, Error> {
        let Some(mut rest) = self.after_operator(self.rest, b'{') else {
            return Ok(None);
        };
        let min = take_number(&mut rest);
        let has_comma = eat(&mut rest, b',');
        let max = if has_comma {
            take_number(&mut rest)
        } else {
            min
        };
        let Some(after) = self.after_operator(rest, b'}') else {
            self.check_unclosed_interval(rest)?;
            return Ok(None);
        };
        if min.is_none() && !has_comma {
            return Err(Error::InvalidInterval);
        }
        let min = min.unwrap_or(0);
        if max.is_some_and(|max| min > max) {
            return Err(Error::InvalidInterval);
        }
        if max.unwrap_or(min) > MAX_REPEATS {
            return Err(Error::TooManyRepeats { limit: MAX_REPEATS });
        }
        self.rest = after;
        Ok(Some(Repetition { min, max }))
    }

    /// Diagnoses an interval that has `rest` where its closing brace should be. In an extended
    /// regex, a brace that does not look like an interval is an ordinary character, not an error.
    fn check_unclosed_interval(&self, rest: &[u8]) -> Result<(), Error> {
        if rest.starts_with(b",") {
            return Err(Error::InvalidInterval);
        }
        if self.extended {
            return Ok(());
        }
        let closes_later = rest.windows(2).any(|pair| pair == b"\\}");
        if closes_later || rest.contains(&b',') {
            Err(Error::InvalidInterval)
        } else {
            Err(Error::UnclosedInterval)
        }
    }

    /// Takes an atom. `preceding` is what its branch holds so far.
    fn atom(&mut self, preceding: &[Node]) -> Result<Node, Error> {
        if self.eat_operator(b'(') {
            return self.group();
        }
        if !self.extended && self.at_operator(b')') {
            return Err(Error::UnopenedGroup);
        }
        let expr = match take_character(&mut self.rest, self.dialect.charset) {
            Expr::Char('.') => Expr::Set(Box::new(Set {
                negated: true,
                ..Set::default()
            })),
            Expr::Char('[') => {
                let set = bracket::parse(&mut self.rest, self.dialect)?;
                Expr::Set(Box::new(set))
            }
            // In a basic regex, these are anchors only at the ends of a branch.
            Expr::Char('^') if self.extended || preceding.is_empty() => Expr::Look(Look::StartLF),
            Expr::Char('$') if self.extended || self.at_branch_end() => Expr::Look(Look::EndLF),
            Expr::Char('\\') => self.escape()?,
            ordinary => ordinary,
        };
        Ok(Node { expr, depth: 0 })
    }

    /// Parses from just after the opening parenthesis.
    fn group(&mut self) -> Result<Node, Error> {
        self.open_groups += 1;
        if self.open_groups > MAX_DEPTH {
            return Err(Error::TooDeep { limit: MAX_DEPTH });
        }
        self.groups_seen += 1;
        let index = self.groups_seen;
        let inner = self.alternatives()?;
        if !self.eat_operator(b')') {
            return Err(Error::UnclosedGroup);
        }
        self.open_groups -= 1;
        let expr = if index <= MAX_REFERENCE {
            self.closed_groups |= 1 << index;
            Expr::Group(index, Box::new(inner.expr))
        } else {
            Expr::Concat(vec![inner.expr])
        };
        Node::nested(expr, inner.depth)
    }

    /// Parses from just after a backslash.
    fn escape(&mut self) -> Result<Expr, Error> {
        if self.rest.is_empty() {
            return Err(Error::TrailingBackslash);
        }
        let escaped = take_character(&mut self.rest, self.dialect.charset);
        let Expr::Char(c) = escaped else {
            self.warnings.push(Warning::StrayBackslashBeforeUnprintable);
            return Ok(escaped);
        };
        Ok(match c {
            '1'..='9' => self.back_reference(u32::from(c) - u32::from('0'))?,
            'w' | 'W' => Expr::Set(Box::new(Set {
                negated: c == 'W',
                ranges: vec![('_', '_')],
                classes: vec![Class::ALNUM],
            })),
            's' | 'S' => Expr::Set(Box::new(Set {
                negated: c == 'S',
                ranges: Vec::new(),
                classes: vec![Class::SPACE],
            })),
            '<' => Expr::Look(Look::WordStartAscii),
            '>' => Expr::Look(Look::WordEndAscii),
            'b' => Expr::Look(Look::WordAscii),
            'B' => Expr::Look(Look::WordAsciiNegate),
            '`' => Expr::Look(Look::StartLF),
            '\'' => Expr::Look(Look::EndLF),
            '.' | '*' | '[' | ']' | '^' | '$' | '\\' | '}' => escaped,
            '(' | ')' | '{' | '|' | '+' | '?' if self.extended => escaped,
            _ => {
                self.warnings.push(stray_backslash(c, self.dialect.locale));
                escaped
            }
        })
    }

    fn back_reference(&self, index: u32) -> Result<Expr, Error> {
        if self.closed_groups & (1 << index) == 0 {
            return Err(Error::InvalidBackReference);
        }
        Ok(Expr::Reference(index))
    }
}

/// The warning for a backslash that gives `c` no meaning.
fn stray_backslash(c: char, locale: Locale) -> Warning {
    if !locale.is_in(Class::PRINT, c) {
        Warning::StrayBackslashBeforeUnprintable
    } else if locale.is_in(Class::SPACE, c) {
        Warning::StrayBackslashBeforeSpace
    } else {
        Warning::StrayBackslash(c)
    }
}

/// Takes a decimal number, if one is next. Its value saturates just past [`MAX_REPEATS`], so that
/// it cannot overflow.
fn take_number(rest: &mut &[u8]) -> Option<u32> {
    let length = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if length == 0 {
        return None;
    }
    let mut value = 0;
    for digit in &rest[..length] {
        value = (value * 10 + u32::from(digit - b'0')).min(MAX_REPEATS + 1);
    }
    *rest = &rest[length..];
    Some(value)
}
