//! Motifs: regexes over the codes of a sequence, which [`extended`] and [`prosite`] parse.

mod error;
mod extended;
mod prosite;

pub use error::Error;

use super::iupac::{self, Lettering};

/// How a pattern for sequences is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// A letter for each position.
    Letters,
    /// `-E`.
    Extended,
    /// `--prosite`.
    Prosite,
}

/// A set of codes. Codes differ only in their low five bits, so the set is a 32-bit mask.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CodeSet(u32);

impl CodeSet {
    #[inline]
    pub fn contains(self, code: u8) -> bool {
        (self.0 >> (code % 32) & 1 == 1) & (code != iupac::SEPARATOR)
    }

    pub fn codes(self) -> impl Iterator<Item = u8> {
        iupac::all_codes().filter(move |&code| self.contains(code))
    }

    /// The codes of the text that one of `codes` matches, or if `negated` that none does.
    ///
    /// IUPAC codes are joined by the bases that they stand for, so `[AG]` is R and `[^A]` is B.
    fn matched_by(codes: &[u8], negated: bool, lettering: Lettering) -> CodeSet {
        if lettering.is_iupac() {
            let union = codes.iter().fold(0, |union, code| union | code);
            let bases = iupac::base_bits(if negated { !union } else { union });
            let accepts = |&code: &u8| iupac::accepts(iupac::code_for(bases), code);
            return iupac::all_codes().filter(accepts).collect();
        }
        iupac::all_codes()
            .filter(|&code| lettering.literal || lettering.molecule.has_code(code))
            .filter(|code| codes.contains(code) != negated)
            .collect()
    }
}

impl FromIterator<u8> for CodeSet {
    fn from_iter<Codes: IntoIterator<Item = u8>>(codes: Codes) -> CodeSet {
        let bits = codes.into_iter().map(|code| 1 << (code % 32));
        CodeSet(bits.fold(0, |all, bit| all | bit))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Motif {
    /// One position.
    Set(CodeSet),
    RecordStart,
    RecordEnd,
    Repeat {
        min: u32,
        /// `None` if there is no limit.
        max: Option<u32>,
        sub: Box<Motif>,
    },
    Concat(Vec<Motif>),
    Alternation(Vec<Motif>),
}

impl Motif {
    pub fn parse(text: &[u8], notation: Notation, lettering: Lettering) -> Result<Motif, Error> {
        let motif = match notation {
            Notation::Letters => {
                let letters = text
                    .iter()
                    .map(|&byte| Motif::letter(byte.into(), lettering));
                Motif::Concat(letters.collect::<Result<_, _>>()?)
            }
            Notation::Extended => extended::parse(text, lettering)?,
            Notation::Prosite => prosite::parse(text, lettering)?,
        };
        if motif.longest() == 0 {
            return Err(Error::Empty);
        }
        Ok(motif)
    }

    fn letter(letter: char, lettering: Lettering) -> Result<Motif, Error> {
        Motif::set(&[code_of(letter, lettering)?], false, lettering)
    }

    fn set(codes: &[u8], negated: bool, lettering: Lettering) -> Result<Motif, Error> {
        let set = CodeSet::matched_by(codes, negated, lettering);
        if set == CodeSet::default() {
            return Err(Error::EmptySet);
        }
        Ok(Motif::Set(set))
    }

    /// The motif that matches the forward strand wherever this one matches the reverse.
    pub fn reverse_complement(&self) -> Motif {
        match self {
            Motif::Set(set) => Motif::Set(set.codes().map(iupac::complement).collect()),
            Motif::RecordStart => Motif::RecordEnd,
            Motif::RecordEnd => Motif::RecordStart,
            &Motif::Repeat { min, max, ref sub } => {
                let sub = Box::new(sub.reverse_complement());
                Motif::Repeat { min, max, sub }
            }
            Motif::Concat(items) => {
                Motif::Concat(items.iter().rev().map(Motif::reverse_complement).collect())
            }
            Motif::Alternation(branches) => {
                Motif::Alternation(branches.iter().map(Motif::reverse_complement).collect())
            }
        }
    }

    /// Whether `test` holds for this motif or any within it.
    pub fn any(&self, test: &impl Fn(&Motif) -> bool) -> bool {
        test(self)
            || match self {
                Motif::Repeat { sub, .. } => sub.any(test),
                Motif::Concat(subs) | Motif::Alternation(subs) => {
                    subs.iter().any(|sub| sub.any(test))
                }
                _ => false,
            }
    }

    pub fn is_anchor(&self) -> bool {
        matches!(self, Motif::RecordStart | Motif::RecordEnd)
    }

    pub fn shortest(&self) -> u64 {
        self.length(&|min, _| min.into(), u64::min)
    }

    /// The length of the longest match, or `u64::MAX`.
    pub fn longest(&self) -> u64 {
        self.length(&|_, max| max.map_or(u64::MAX, u64::from), u64::max)
    }

    /// Any partial match can be completed with at most this many more codes.
    pub fn longest_completion(&self) -> u64 {
        self.length(&|min, _| min.max(1).into(), u64::max)
    }

    /// The length of a match that repeats as often as `count` says, and takes the branch that
    /// `choose` prefers.
    fn length(&self, count: &impl Fn(u32, Option<u32>) -> u64, choose: fn(u64, u64) -> u64) -> u64 {
        let length_of = |sub: &Motif| sub.length(count, choose);
        match self {
            Motif::Set(_) => 1,
            Motif::RecordStart | Motif::RecordEnd => 0,
            Motif::Repeat { min, max, sub } => length_of(sub).saturating_mul(count(*min, *max)),
            Motif::Concat(items) => items.iter().map(length_of).fold(0, u64::saturating_add),
            Motif::Alternation(branches) => {
                branches.iter().map(length_of).reduce(choose).unwrap_or(0)
            }
        }
    }
}

fn code_of(letter: char, lettering: Lettering) -> Result<u8, Error> {
    let code = u8::try_from(letter)
        .ok()
        .and_then(|byte| lettering.code(byte));
    code.ok_or(Error::UnknownLetter(letter))
}
