//! Parses an extended regex whose letters are bases or residues.

use super::{Error, Motif, code_of};
use crate::locale::{Charset, Locale};
use crate::syntax::expr::{Expr, Look, Set};
use crate::syntax::iupac::Lettering;
use crate::syntax::{Dialect, Syntax, Warning, posix};
use bstr::ByteSlice;

pub fn parse(text: &[u8], lettering: Lettering) -> Result<Motif, Error> {
    if let Some(letter) = text.chars().find(|letter| !letter.is_ascii()) {
        return Err(Error::UnknownLetter(letter));
    }
    let dialect = Dialect {
        locale: Locale::default(),
        charset: Charset::Bytes,
        ignore_case: true,
        terminator: b'\n',
    };
    let mut warnings = Vec::new();
    let expr = posix::parse(text, Syntax::Extended, dialect, &mut warnings)?;
    // A gap is often escaped, like `.` and `*`, which have to be.
    warnings.retain(|&warning| warning != Warning::StrayBackslash('-'));
    match warnings.first() {
        Some(&warning) => Err(Error::Doubtful(warning)),
        None => convert(&expr, lettering),
    }
}

fn convert(expr: &Expr, lettering: Lettering) -> Result<Motif, Error> {
    let convert_all = |exprs: &[Expr]| -> Result<Vec<Motif>, Error> {
        exprs.iter().map(|expr| convert(expr, lettering)).collect()
    };
    match *expr {
        Expr::Char(letter) => Motif::letter(letter, lettering),
        Expr::Stray(byte) => Err(Error::UnknownLetter(byte.into())),
        Expr::Set(ref set) => convert_set(set, lettering),
        Expr::Look(Look::StartLF) => Ok(Motif::RecordStart),
        Expr::Look(Look::EndLF) => Ok(Motif::RecordEnd),
        Expr::Look(_) => Err(Error::WordOperator),
        Expr::Reference(_) => Err(Error::BackReference),
        Expr::Group(_, ref sub) => convert(sub, lettering),
        Expr::Repeat { min, max, ref sub } => {
            let sub = Box::new(convert(sub, lettering)?);
            Ok(Motif::Repeat { min, max, sub })
        }
        Expr::Concat(ref items) if items.len() == 1 => convert(&items[0], lettering),
        Expr::Concat(ref items) => convert_all(items).map(Motif::Concat),
        Expr::Alternation(ref branches) => convert_all(branches).map(Motif::Alternation),
    }
}

fn convert_set(set: &Set, lettering: Lettering) -> Result<Motif, Error> {
    if !set.classes.is_empty() {
        return Err(Error::WordOperator);
    }
    let mut codes = Vec::new();
    for &(first, last) in &set.ranges {
        if first == last {
            codes.push(code_of(first, lettering)?);
        } else {
            codes.extend((first..=last).filter_map(|letter| code_of(letter, lettering).ok()));
        }
    }
    Motif::set(&codes, set.negated, lettering)
}
