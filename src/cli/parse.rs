//! Splits a command line into options and operands, with the quirks of GNU grep: abbreviations, `-NUM`, options
//! after operands, and `POSIXLY_CORRECT`. clap can do none of these exactly.

use super::options::{self, Opt, Origin, Value};
use bstr::ByteSlice;

pub struct Given {
    pub option: &'static Opt,
    /// The option as it was written, but for any abbreviation.
    pub spelling: String,
    pub value: Option<Vec<u8>>,
}

#[derive(Default)]
pub struct Arguments {
    pub options: Vec<Given>,
    pub operands: Vec<Vec<u8>>,
}

impl Arguments {
    /// With `in_order`, the first operand ends the options.
    pub fn parse(
        mut words: impl Iterator<Item = Vec<u8>>,
        in_order: bool,
    ) -> Result<Arguments, String> {
        let mut arguments = Arguments::default();
        while let Some(word) = words.next() {
            match word.as_slice() {
                b"--" => break,
                [b'-', b'-', long @ ..] => arguments.long(long, &mut words)?,
                [b'-', letters @ ..] if !letters.is_empty() => {
                    arguments.short(letters, &mut words)?
                }
                _ => {
                    arguments.operands.push(word);
                    if in_order {
                        break;
                    }
                }
            }
        }
        arguments.operands.extend(words);
        Ok(arguments)
    }

    fn long(
        &mut self,
        word: &[u8],
        words: &mut impl Iterator<Item = Vec<u8>>,
    ) -> Result<(), String> {
        let (typed, attached) = word
            .split_once_str(b"=")
            .map_or((word, None), |(name, value)| (name, Some(value.to_vec())));
        let names = || {
            options::all()
                .flat_map(|option| option.long.iter().map(move |name| (option, *name)))
                .filter(|(_, name)| !name.starts_with('-'))
        };
        let mut fitting: Vec<_> = names()
            .filter(|(_, name)| name.as_bytes() == typed)
            .collect();
        if fitting.is_empty() {
            fitting.extend(names().filter(|(option, name)| {
                option.origin == Origin::Gnu && name.as_bytes().starts_with(typed)
            }));
        }
        let Some(&(option, name)) = fitting.first() else {
            return Err(format!("unrecognized option '--{}'", word.as_bstr()));
        };
        if fitting.iter().any(|(other, _)| other.id() != option.id()) {
            let all: String = fitting
                .iter()
                .map(|(_, name)| format!(" '--{name}'"))
                .collect();
            return Err(format!(
                "option '--{}' is ambiguous; possibilities:{all}",
                word.as_bstr()
            ));
        }
        let value = match (option.value, attached) {
            (Value::None, Some(_)) => {
                return Err(format!("option '--{name}' doesn't allow an argument"));
            }
            (Value::Required(_), None) => Some(
                words
                    .next()
                    .ok_or_else(|| format!("option '--{name}' requires an argument"))?,
            ),
            (_, attached) => attached,
        };
        self.options.push(Given {
            option,
            spelling: format!("--{name}"),
            value,
        });
        Ok(())
    }

    fn short(
        &mut self,
        mut letters: &[u8],
        words: &mut impl Iterator<Item = Vec<u8>>,
    ) -> Result<(), String> {
        while let Some((&first, rest)) = letters.split_first() {
            let digits = letters
                .iter()
                .take_while(|letter| letter.is_ascii_digit())
                .count();
            let (letter, mut spelling) = (
                if digits > 0 { b'C' } else { first },
                format!("-{}", [first].as_bstr()),
            );
            let option = options::all().find(|option| option.short.as_bytes().contains(&letter));
            let option =
                option.ok_or_else(|| format!("invalid option -- '{}'", [first].as_bstr()))?;
            let value;
            (value, letters) = match option.value {
                _ if digits > 0 => {
                    spelling = format!("-{}", letters[..digits].as_bstr());
                    (Some(letters[..digits].to_vec()), &letters[digits..])
                }
                Value::Required(_) if rest.is_empty() => (
                    Some(words.next().ok_or_else(|| {
                        format!("option requires an argument -- '{}'", char::from(letter))
                    })?),
                    rest,
                ),
                Value::Required(_) => (Some(rest.to_vec()), &rest[..0]),
                _ => (None, rest),
            };
            self.options.push(Given {
                option,
                spelling,
                value,
            });
        }
        Ok(())
    }

    /// The last of the options with one of these identities.
    pub fn last(&self, ids: &[&str]) -> Option<&Given> {
        debug_assert!(
            ids.iter()
                .all(|id| options::all().any(|option| option.id() == *id)),
            "{ids:?}"
        );
        self.options
            .iter()
            .rev()
            .find(|given| ids.contains(&given.option.id()))
    }

    pub fn has(&self, id: &str) -> bool {
        self.last(&[id]).is_some()
    }

    /// What `read` makes of the last of these options. Each of them must be valid.
    pub fn read<T>(
        &self,
        ids: &[&str],
        read: impl Fn(&Given) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        self.options
            .iter()
            .filter(|given| ids.contains(&given.option.id()))
            .try_fold(None, |_, given| read(given).map(Some))
    }
}

impl Given {
    pub fn id(&self) -> &'static str {
        self.option.id()
    }

    pub fn bytes(&self) -> &[u8] {
        self.value.as_deref().unwrap_or_default()
    }

    /// The value as a whole number, read as C's `strtol` reads it. One too large for 64 bits is as large as can be.
    pub fn integer(&self) -> Option<i64> {
        use std::num::IntErrorKind::{NegOverflow, PosOverflow};
        match self
            .bytes()
            .trim_ascii_start()
            .to_str()
            .ok()?
            .parse::<i64>()
        {
            Err(error) if *error.kind() == PosOverflow => Some(i64::MAX),
            Err(error) if *error.kind() == NegOverflow => Some(i64::MIN),
            parsed => parsed.ok(),
        }
    }

    pub fn at_least(&self, least: i64) -> Result<u64, String> {
        let number = self
            .integer()
            .filter(|&number| number >= least)
            .map(|number| number as u64);
        number.ok_or_else(|| self.invalid(&format!("a whole number, {least} or more")))
    }

    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, String> {
        let chosen = choices
            .iter()
            .find(|(name, _)| name.as_bytes() == self.bytes())
            .map(|&(_, choice)| choice);
        chosen.ok_or_else(|| {
            self.invalid(&format!(
                "one of {}",
                choices
                    .iter()
                    .map(|(name, _)| *name)
                    .collect::<Vec<_>>()
                    .join(", ")
            ))
        })
    }

    pub fn invalid(&self, expected: &str) -> String {
        format!(
            "invalid argument '{}' for '{}': it takes {expected}",
            self.bytes().as_bstr(),
            self.spelling
        )
    }
}
