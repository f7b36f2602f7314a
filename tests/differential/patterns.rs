//! Draws patterns over the alphabet of `short_text`, in each of grep's syntaxes.

use crate::random::Draw;
use crate::short_text::{LETTERS, NON_ASCII_LETTERS};
use fastrand::Rng;

/// How deeply groups may nest.
const MAX_DEPTH: u32 = 2;

#[rustfmt::skip]
const CLASSES: &[&str] = &[
    ".", ".", "[ab]", "[^a]", "[a-c]", "[^a-c1]", "[[:alpha:]]", "[[:upper:]_]", "[^[:space:]]",
    "[]a-]", "\\w", "\\W", "\\s", "\\S", "\\.",
];

const PERL_SETTINGS: &[&str] = &["", "", "", "", "", "(*NO_JIT)", "(*LF)(*NO_START_OPT)"];

/// The parts of Perl's syntax that sgrep must see through. `X` stands for something simple.
#[rustfmt::skip]
const PERL_FORMS: &[&str] = &[
    "X", "X", "X$", "X$", "^X", "X?", "X+", "(?i)X", "(?-i)X", "(?i:X)", "(?m)X$", "(?-m)X$",
    "(?m:X$)", "((?m))X$", "(?^)X$", "(?s)X.", "(?x) X ", "(?x)X # [$", "(?#[$)X", "\\QX\\E",
    "\\Q$X", "[\\Q]\\E$]", "(?=X)", "(?!X)", "(?<=a)X", "(?<!a)X", "(?>X)", "X\\Kb", "X|", "X)(X",
    "(?<n>X)", "(*:$)X", "\\c$|X", "X\\Z", "X\\z", "\\AX", "X\\n", "\\bX", "X\\B", "[[:lower:]]",
    "[\\w-]", "\\x61", "\\xE9", "[\\x80-\\xFF]",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Basic,
    Extended,
    Fixed,
    Perl,
}

impl Syntax {
    pub fn draw(rng: &mut Rng) -> Syntax {
        use Syntax::{Basic, Extended, Fixed, Perl};
        rng.pick(&[
            Basic, Basic, Extended, Extended, Extended, Fixed, Fixed, Perl,
        ])
    }

    pub fn option(self) -> &'static str {
        match self {
            Syntax::Basic => "-G",
            Syntax::Extended => "-E",
            Syntax::Fixed => "-F",
            Syntax::Perl => "-P",
        }
    }
}

/// What patterns may use besides letters, classes, groups and repetition.
#[derive(Clone, Copy, PartialEq)]
pub enum Feature {
    None,
    /// Anchors and word boundaries.
    Assertions,
    BackReferences,
}

impl Feature {
    pub fn draw(rng: &mut Rng) -> Feature {
        match rng.u8(..8) {
            0..3 => Feature::Assertions,
            3 => Feature::BackReferences,
            _ => Feature::None,
        }
    }
}

pub struct PatternGenerator<'a> {
    pub rng: &'a mut Rng,
    pub syntax: Syntax,
    pub feature: Feature,
    pub non_ascii: bool,
    /// Whether every match must start with a letter. Under `-w`, GNU grep errs on other matches.
    pub start_with_letter: bool,
}

impl PatternGenerator<'_> {
    pub fn pattern(&mut self) -> String {
        let first_letter = self.first_letter(0).to_owned();
        let rest = match self.rng.u8(..20) {
            0 if !self.start_with_letter => return String::new(),
            _ if self.syntax == Syntax::Fixed => self.letters(),
            6..12 if self.syntax == Syntax::Perl => return self.perl_forms(),
            1..6 => self.letters_and_dots(),
            _ if self.feature == Feature::BackReferences => self.back_reference(),
            _ => return self.alternation(0),
        };
        first_letter + &rest
    }

    /// Not all that this gives is valid, and grep must then refuse it too.
    fn perl_forms(&mut self) -> String {
        let mut pattern = self.rng.pick(PERL_SETTINGS).to_owned();
        for _ in 0..self.rng.usize(1..4) {
            let inside = self.atom(MAX_DEPTH) + &self.repetition();
            pattern += &self.rng.pick(PERL_FORMS).replace('X', &inside);
        }
        pattern
    }

    fn letters(&mut self) -> String {
        let length = self.rng.usize(1..4);
        (0..length).map(|_| self.letter()).collect()
    }

    fn letters_and_dots(&mut self) -> String {
        let mut pattern = String::new();
        for _ in 0..self.rng.usize(1..6) {
            if self.rng.one_in(5) {
                pattern += ".";
            } else {
                pattern += self.letter();
            }
        }
        pattern
    }

    fn back_reference(&mut self) -> String {
        let captured = self.atom(MAX_DEPTH) + self.rng.pick(&["", "*"]);
        let between = self.atom(MAX_DEPTH) + self.rng.pick(&["", "*"]);
        format!("{}{between}\\1", self.group(&captured))
    }

    fn alternation(&mut self, depth: u32) -> String {
        let count = self.rng.pick(&[1, 1, 1, 2, 3]);
        let branches: Vec<String> = (0..count).map(|_| self.branch(depth)).collect();
        branches.join(&self.operator("|"))
    }

    fn branch(&mut self, depth: u32) -> String {
        let mut body = String::new();
        for _ in 0..self.rng.usize(1..4) {
            body += &self.atom(depth);
            body += &self.repetition();
        }
        let before = self.assertion(depth, "^");
        let first_letter = self.first_letter(depth);
        let after = self.assertion(depth, "$");
        format!("{before}{first_letter}{body}{after}")
    }

    fn atom(&mut self, depth: u32) -> String {
        match self.rng.u8(..10) {
            0..=5 => self.letter().to_owned(),
            6 | 7 if depth < MAX_DEPTH => {
                let inside = self.alternation(depth + 1);
                self.group(&inside)
            }
            // PCRE2 before 10.43 lets `\W` and `\S` miss characters beyond ASCII.
            _ if self.syntax == Syntax::Perl && self.non_ascii => {
                self.rng.pick(CLASSES).replace(['W', 'S'], "w")
            }
            _ => self.rng.pick(CLASSES).to_owned(),
        }
    }

    fn repetition(&mut self) -> String {
        match self.rng.u8(..16) {
            0 | 1 => "*".to_owned(),
            2 => self.operator("+"),
            3 => self.operator("?"),
            4 => {
                let bounds = self.rng.pick(&["2", "0,1", "1,", "1,3", "0"]);
                format!("{}{bounds}{}", self.operator("{"), self.operator("}"))
            }
            _ => String::new(),
        }
    }

    /// Sometimes `anchor` or a word boundary, but never inside a group.
    fn assertion(&mut self, depth: u32, anchor: &'static str) -> &'static str {
        if self.feature != Feature::Assertions || depth > 0 || !self.rng.one_in(3) {
            ""
        } else if self.syntax == Syntax::Perl {
            self.rng.pick(&[anchor, anchor, "\\b", "\\B"])
        } else {
            self.rng.pick(&[anchor, "\\b", "\\<", "\\>"])
        }
    }

    fn first_letter(&mut self, depth: u32) -> &'static str {
        if self.start_with_letter && depth == 0 {
            self.rng.pick(&["a", "b"])
        } else {
            ""
        }
    }

    fn letter(&mut self) -> &'static str {
        if self.non_ascii && self.rng.one_in(5) {
            self.rng.pick(NON_ASCII_LETTERS)
        } else {
            self.rng.pick(LETTERS)
        }
    }

    fn group(&self, inside: &str) -> String {
        format!("{}{inside}{}", self.operator("("), self.operator(")"))
    }

    fn operator(&self, symbol: &str) -> String {
        if self.syntax == Syntax::Basic {
            format!("\\{symbol}")
        } else {
            symbol.to_owned()
        }
    }
}
