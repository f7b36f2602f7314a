//! Splits a command line into options and operands, with the quirks of GNU grep: abbreviations,
//! `-NUM`, options after operands, and `POSIXLY_CORRECT`. clap can do none of these exactly.

use super::arguments::{Arguments, GivenOption};
use super::error::Error;
use super::options::{self, OptionSpec, Origin, Value};
use bstr::ByteSlice;

/// Parses the words that follow the program's name. Values are not checked here. If
/// `posixly_correct`, the first operand ends the options.
pub fn parse(
    mut words: impl Iterator<Item = Vec<u8>>,
    posixly_correct: bool,
) -> Result<Arguments, Error> {
    let mut arguments = Arguments::default();
    while let Some(word) = words.next() {
        match word.as_slice() {
            b"--" => break,
            [b'-', b'-', long @ ..] => arguments.options.push(parse_long(long, &mut words)?),
            [b'-', letters @ ..] if !letters.is_empty() => {
                let mut letters = letters;
                while !letters.is_empty() {
                    arguments
                        .options
                        .push(take_short(&mut letters, &mut words)?);
                }
            }
            _ => {
                arguments.operands.push(word);
                if posixly_correct {
                    break;
                }
            }
        }
    }
    arguments.operands.extend(words);
    Ok(arguments)
}

/// Parses `name` or `name=value`. A required value that is not attached is the next of `words`.
fn parse_long(
    word: &[u8],
    words: &mut impl Iterator<Item = Vec<u8>>,
) -> Result<GivenOption, Error> {
    let (typed, attached) = match word.split_once_str(b"=") {
        Some((name, value)) => (name, Some(value.to_vec())),
        None => (word, None),
    };
    let candidates = long_candidates(typed);
    let Some(&LongName { spec, name }) = candidates.first() else {
        let word = word.into();
        return Err(match likely_name(typed) {
            Some(likely) => Error::MisspeltLongOption { word, likely },
            None => Error::UnknownLongOption { word },
        });
    };
    // Two names of one option, such as `color` and `colour`, are not ambiguous.
    if candidates.iter().any(|other| other.spec.id != spec.id) {
        return Err(Error::AmbiguousLongOption {
            word: word.into(),
            candidates: candidates.iter().map(|other| other.name).collect(),
        });
    }
    let value = match (spec.value, attached) {
        (Value::None, Some(_)) => return Err(Error::UnexpectedValue { name }),
        (Value::Required(_), None) => Some(words.next().ok_or(Error::MissingLongValue { name })?),
        (_, attached) => attached,
    };
    Ok(GivenOption {
        spec,
        spelling: format!("--{name}"),
        value,
    })
}

/// One of the long names of an option.
struct LongName {
    spec: &'static OptionSpec,
    name: &'static str,
}

/// The name that `typed` spells in full, or else all the names of GNU grep's that begin with it.
fn long_candidates(typed: &[u8]) -> Vec<LongName> {
    let mut candidates = Vec::new();
    for spec in options::all() {
        for &name in spec.long_names {
            if name.as_bytes() == typed {
                return vec![LongName { spec, name }];
            }
            if spec.origin == Origin::Gnu && name.as_bytes().starts_with(typed) {
                candidates.push(LongName { spec, name });
            }
        }
    }
    candidates
}

/// The long name that `typed` most likely stands for: one within a typo or two of it, or else one
/// that it is a prefix of.
fn likely_name(typed: &[u8]) -> Option<&'static str> {
    let typed = typed.to_str().ok().filter(|typed| typed.len() > 2)?;
    let names = || options::all().flat_map(|spec| spec.long_names).copied();
    let typos = |name: &&str| strsim::osa_distance(typed, name);
    let max_typos = if typed.len() < 6 { 1 } else { 2 };
    let nearest = names().min_by_key(typos);
    let completion = || names().find(|name| name.starts_with(typed));
    nearest
        .filter(|name| typos(name) <= max_typos)
        .or_else(completion)
}

/// Takes the first option off `letters`, a cluster such as `inA3` that is not empty. A required
/// value is the rest of the cluster or, if nothing is left of that, the next of `words`.
fn take_short(
    letters: &mut &[u8],
    words: &mut impl Iterator<Item = Vec<u8>>,
) -> Result<GivenOption, Error> {
    let letter = letters[0];
    if letter.is_ascii_digit() {
        return take_context_length(letters);
    }
    let spec = find_short(letter)?;
    *letters = &letters[1..];
    let value = match spec.value {
        Value::Required(_) if letters.is_empty() => {
            Some(words.next().ok_or(Error::MissingShortValue { letter })?)
        }
        Value::Required(_) => Some(std::mem::take(letters).to_vec()),
        Value::None | Value::Optional(_) => None,
    };
    Ok(GivenOption {
        spec,
        spelling: format!("-{}", char::from(letter)),
        value,
    })
}

/// Takes the leading digits off `letters`. `-NUM` means `-C NUM`.
fn take_context_length(letters: &mut &[u8]) -> Result<GivenOption, Error> {
    let length = letters
        .iter()
        .take_while(|letter| letter.is_ascii_digit())
        .count();
    let (digits, rest) = letters.split_at(length);
    *letters = rest;
    Ok(GivenOption {
        spec: find_short(b'C')?,
        spelling: format!("-{}", digits.as_bstr()),
        value: Some(digits.to_vec()),
    })
}

fn find_short(letter: u8) -> Result<&'static OptionSpec, Error> {
    options::all()
        .find(|spec| spec.short.as_bytes().contains(&letter))
        .ok_or(Error::UnknownShortOption { letter })
}
