//! One regex in either syntax, with what has been compiled from it so far.

use super::lower::{HirOutline, TextKind};
use super::perl::Perl;
use super::posix::Posix;
use super::starts::StartFinder;
use crate::matcher::{Explanation, Tuning};
use crate::syntax::Dialect;
use crate::syntax::expr::Expr;
use std::io;
use std::sync::OnceLock;

pub struct Regex {
    pub(super) flavor: Flavor,
    /// Indexed by [`TextKind`]. `None` records that bit streams would be too slow.
    start_finders: [OnceLock<Option<StartFinder>>; TextKind::COUNT],
}

pub enum Flavor {
    Posix(Posix),
    Perl(Box<Perl>),
}

impl Regex {
    /// A POSIX basic or extended regex. Nothing is compiled until it is needed.
    pub fn posix(expr: Expr, dialect: Dialect, tuning: Tuning) -> Regex {
        Regex {
            flavor: Flavor::Posix(Posix::new(expr, dialect, tuning)),
            start_finders: Default::default(),
        }
    }

    pub fn perl(perl: Perl) -> Regex {
        Regex {
            flavor: Flavor::Perl(Box::new(perl)),
            start_finders: Default::default(),
        }
    }

    pub fn is_posix(&self) -> bool {
        matches!(self.flavor, Flavor::Posix(_))
    }

    /// Compiles now, so that a regex that is too big is refused before any input is read.
    pub fn compile(&self) -> io::Result<()> {
        if let Flavor::Posix(posix) = &self.flavor {
            posix.program(posix.kind_of(true))?;
        }
        Ok(())
    }

    /// Which form of the regex to use, given whether the haystack is known to be ASCII.
    #[inline]
    pub(super) fn kind_of(&self, ascii: bool) -> TextKind {
        match &self.flavor {
            Flavor::Posix(posix) => posix.kind_of(ascii),
            Flavor::Perl(perl) => perl.kind_of(ascii),
        }
    }

    pub(super) fn outline(&self, kind: TextKind) -> HirOutline {
        match &self.flavor {
            Flavor::Posix(posix) => HirOutline::of(&posix.expr, posix.dialect, kind),
            Flavor::Perl(perl) => perl.outline(kind),
        }
    }

    pub(super) fn start_finder(&self, kind: TextKind) -> Option<&StartFinder> {
        let terminator = match &self.flavor {
            Flavor::Posix(posix) => posix.dialect.terminator,
            Flavor::Perl(perl) => perl.dialect.terminator,
        };
        let compile = || StartFinder::new(&self.outline(kind), terminator);
        self.start_finders[kind as usize]
            .get_or_init(compile)
            .as_ref()
    }

    pub fn explain(&self, explanation: &mut Explanation) -> io::Result<()> {
        match &self.flavor {
            Flavor::Posix(posix) => posix.explain(explanation)?,
            Flavor::Perl(_) => explanation.add_fact("machine", "PCRE2, on whole lines"),
        }
        if let Some(finder) = self.start_finder(self.kind_of(true)) {
            let count = finder.class_count();
            let verb = if finder.exact { "start" } else { "may start" };
            let fact = format!("bit streams that show where matches {verb} (classes: {count})");
            explanation.add_fact("filter", fact);
        }
        Ok(())
    }
}
