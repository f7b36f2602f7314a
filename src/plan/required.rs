//! Literal extraction: either all the strings that a regex matches, or a set of required literals,
//! one of which is in every match.

use crate::locale::Charset;
use crate::matcher::commonness;
use crate::syntax::expr::{Expr, Set};
use std::cmp::Reverse;

/// Strings that are alternatives to each other.
pub type Choices = Vec<Vec<u8>>;

/// The most strings that expanding a concatenation or a repetition may give.
const MAX_STRINGS: usize = 32;
/// A repetition is not expanded if it may repeat more often than this.
const MAX_REPEATS: u32 = 32;
/// A repetition is not expanded if it would give a string longer than this.
const MAX_REPEATED_LENGTH: usize = 1024;
/// A set is not expanded if it has more members than this.
const MAX_SET_MEMBERS: usize = 4;

/// Past this length, a longer string makes no better prefilter.
const LONGEST_USEFUL: usize = 12;
/// What each byte of length adds to a score. Doubling the number of strings subtracts 1.
const SCORE_PER_BYTE: usize = 4;

/// Every string that `expr` matches, if they are few.
pub fn language(expr: &Expr, charset: Charset) -> Option<Choices> {
    expand(expr, charset, Purpose::Replace)
}

/// Non-empty literals, one of which is in every match.
pub fn required(expr: &Expr, charset: Charset) -> Option<Choices> {
    let choices = match expr {
        Expr::Group(_, sub) | Expr::Repeat { min: 1.., sub, .. } => required(sub, charset)?,
        Expr::Alternation(branches) => {
            let mut choices = Choices::new();
            for branch in branches {
                choices.extend(required(branch, charset)?);
            }
            choices
        }
        Expr::Concat(items) => required_in_concat(items, charset)?,
        _ => expand(expr, charset, Purpose::Prefilter)?,
    };
    (score(&choices) > 0).then_some(choices)
}

/// Every match of a concatenation holds a match of each run of its items. This expands the runs,
/// and takes the one that makes the best prefilter.
fn required_in_concat(items: &[Expr], charset: Charset) -> Option<Choices> {
    let mut candidates = Vec::new();
    let mut run = only_empty_string();
    for item in items {
        let Some(next) = expand(item, charset, Purpose::Prefilter) else {
            // The item ends the run, but may require strings of its own.
            candidates.extend(required(item, charset));
            candidates.push(run);
            run = only_empty_string();
            continue;
        };
        // The run is about to have more strings, and may score better as it is.
        if next.len() > 1 {
            candidates.push(run.clone());
        }
        if can_append(&run, &next) {
            append(&mut run, &next);
        } else {
            candidates.push(run);
            run = next;
        }
    }
    candidates.push(run);
    candidates
        .into_iter()
        .max_by_key(|choices| (score(choices), Reverse(commonness_of(choices))))
}

/// How good a prefilter `choices` would make: better as they are longer and fewer, and 0 if of no
/// use.
fn score(choices: &Choices) -> usize {
    let shortest = choices.iter().map(Vec::len).min().unwrap_or(0);
    let reward = SCORE_PER_BYTE * shortest.min(LONGEST_USEFUL);
    let penalty = choices.len().max(1).ilog2() as usize;
    reward.saturating_sub(penalty)
}

/// How common the commonest of `choices` is thought to be, going by the rarest byte of each.
fn commonness_of(choices: &Choices) -> Option<usize> {
    let rarest_byte = |string: &Vec<u8>| string.iter().map(|&byte| commonness(byte)).min();
    choices.iter().filter_map(rarest_byte).max()
}

/// What the extracted literals are for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// They replace the regex, so they must match exactly where it does.
    Replace,
    /// They only find candidates, so assertions such as `^` and `\b` can be left out.
    Prefilter,
}

/// Lists the strings that `expr` matches, unless they are too many or it has a part that no strings
/// can stand for.
fn expand(expr: &Expr, charset: Charset, purpose: Purpose) -> Option<Choices> {
    match *expr {
        Expr::Char(c) => Some(vec![encode(c, charset)]),
        Expr::Stray(byte) if purpose == Purpose::Replace => Some(vec![vec![byte]]),
        Expr::Look(_) if purpose == Purpose::Prefilter => Some(only_empty_string()),
        Expr::Set(ref set) => expand_set(set, charset),
        Expr::Group(_, ref sub) => expand(sub, charset, purpose),
        Expr::Repeat {
            min,
            max: Some(max),
            ref sub,
        } if max <= MAX_REPEATS => {
            let once = expand(sub, charset, purpose)?;
            repeat(&once, min, max)
        }
        Expr::Concat(ref items) => {
            let mut strings = only_empty_string();
            for item in items {
                let next = expand(item, charset, purpose)?;
                if !can_append(&strings, &next) {
                    return None;
                }
                append(&mut strings, &next);
            }
            Some(strings)
        }
        Expr::Alternation(ref branches) => {
            let mut strings = Choices::new();
            for branch in branches {
                strings.extend(expand(branch, charset, purpose)?);
            }
            Some(strings)
        }
        _ => None,
    }
}

fn expand_set(set: &Set, charset: Charset) -> Option<Choices> {
    if set.negated || !set.classes.is_empty() {
        return None;
    }
    let members: Choices = set
        .ranges
        .iter()
        .flat_map(|&(first, last)| first..=last)
        .take(MAX_SET_MEMBERS + 1)
        .map(|c| encode(c, charset))
        .collect();
    (members.len() <= MAX_SET_MEMBERS).then_some(members)
}

/// Every string made of from `min` to `max` of the strings in `once`, unless they are too many or
/// too long.
fn repeat(once: &Choices, min: u32, max: u32) -> Option<Choices> {
    let mut all = Choices::new();
    // The strings made of exactly `count` pieces.
    let mut current = only_empty_string();
    for count in 0..max {
        if count >= min {
            all.extend_from_slice(&current);
        }
        if !can_append(&current, once) {
            return None;
        }
        append(&mut current, once);
        if current
            .iter()
            .any(|string| string.len() > MAX_REPEATED_LENGTH)
        {
            return None;
        }
    }
    all.extend(current);
    (all.len() <= MAX_STRINGS).then_some(all)
}

/// Whether [`append`] would give few enough strings. With a single string on either side, it gives
/// no more than the other side has already.
fn can_append(strings: &Choices, endings: &Choices) -> bool {
    strings.len() <= 1 || endings.len() == 1 || strings.len() * endings.len() <= MAX_STRINGS
}

/// Follows each of `strings` with each of `endings`.
fn append(strings: &mut Choices, endings: &Choices) {
    if let [ending] = &endings[..] {
        for string in strings {
            string.extend_from_slice(ending);
        }
        return;
    }
    let mut product = Choices::new();
    for string in strings.iter() {
        for ending in endings {
            product.push([&string[..], ending].concat());
        }
    }
    *strings = product;
}

/// The strings of an empty concatenation.
fn only_empty_string() -> Choices {
    vec![Vec::new()]
}

fn encode(c: char, charset: Charset) -> Vec<u8> {
    match charset {
        Charset::Utf8 => c.to_string().into_bytes(),
        Charset::Bytes => vec![c as u8],
    }
}
