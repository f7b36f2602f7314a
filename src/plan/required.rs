//! Finds the fixed strings in a regular expression: all that it matches, or some of which every match holds one.

use crate::locale::Charset;
use crate::syntax::expr::Expr;

pub type Choices = Vec<Vec<u8>>;

/// The most strings that multiplying out may give.
const MOST: usize = 32;
/// A set with more members than this is not multiplied out.
const MAX_MEMBERS: usize = 4;

/// Every string that `expr` matches, if they are few.
pub fn language(expr: &Expr, charset: Charset) -> Option<Choices> {
    spell(expr, charset, false)
}

/// With `ignore_looks`, the result may hold strings that the looks would refuse.
fn spell(expr: &Expr, charset: Charset, ignore_looks: bool) -> Option<Choices> {
    let encode = |c: char| {
        if charset == Charset::Utf8 {
            c.to_string().into_bytes()
        } else {
            vec![c as u8]
        }
    };
    let sub_language = |sub| spell(sub, charset, ignore_looks);
    match expr {
        &Expr::Char(c) => Some(vec![encode(c)]),
        &Expr::Stray(byte) => (!ignore_looks).then(|| vec![vec![byte]]),
        Expr::Set(set) if !set.negated && set.classes.is_empty() => {
            let members = set.ranges.iter().flat_map(|&(first, last)| first..=last);
            Some(
                members
                    .take(MAX_MEMBERS + 1)
                    .map(encode)
                    .collect::<Choices>(),
            )
            .filter(|all| all.len() <= MAX_MEMBERS)
        }
        Expr::Look(_) if ignore_looks => Some(vec![Vec::new()]),
        Expr::Group(_, sub) => sub_language(sub),
        &Expr::Repeat {
            min,
            max: Some(max),
            ref sub,
        } if max as usize <= MOST => {
            let (once, mut power, mut all) = (sub_language(sub)?, vec![Vec::new()], Choices::new());
            for count in 0..=max {
                all.extend(if count >= min { &power[..] } else { &[] }.iter().cloned());
                if count < max && !multiply(&mut power, &once)
                    || power.iter().any(|string| string.len() > 1024)
                {
                    return None;
                }
            }
            Some(all).filter(|all| all.len() <= MOST)
        }
        Expr::Concat(subs) => {
            let mut product = vec![Vec::new()];
            subs.iter()
                .all(|sub| sub_language(sub).is_some_and(|next| multiply(&mut product, &next)))
                .then_some(product)
        }
        Expr::Either(subs) => Some(
            subs.iter()
                .map(sub_language)
                .collect::<Option<Vec<_>>>()?
                .concat(),
        ),
        _ => None,
    }
}

/// Follows each of `product` with each of `next`, unless that would give too many.
fn multiply(product: &mut Choices, next: &Choices) -> bool {
    match &next[..] {
        [only] => product
            .iter_mut()
            .for_each(|string| string.extend_from_slice(only)),
        _ if product.len() > 1 && product.len() * next.len() > MOST => return false,
        _ => {
            *product = product
                .iter()
                .flat_map(|first| next.iter().map(move |second| [&first[..], second].concat()))
                .collect()
        }
    }
    true
}

/// How well `choices` would filter: 0 if not at all.
fn worth(choices: &Choices) -> usize {
    let shortest = choices.iter().map(Vec::len).min().unwrap_or(0);
    (4 * shortest.min(12)).saturating_sub(choices.len().max(1).ilog2() as usize)
}

/// Strings, none of them empty, of which every match holds one.
pub fn required(expr: &Expr, charset: Charset) -> Option<Choices> {
    let found = match expr {
        Expr::Group(_, sub) | Expr::Repeat { min: 1.., sub, .. } => required(sub, charset),
        Expr::Either(subs) => Some(
            subs.iter()
                .map(|sub| required(sub, charset))
                .collect::<Option<Vec<_>>>()?
                .concat(),
        ),
        Expr::Concat(subs) => {
            let (mut all, mut run) = (Vec::new(), vec![Vec::new()]);
            for sub in subs {
                let next = spell(sub, charset, true);
                if next.as_ref().is_some_and(|next| next.len() > 1) {
                    all.push(run.clone());
                }
                if !next.as_ref().is_some_and(|next| multiply(&mut run, next)) {
                    all.extend(next.is_none().then(|| required(sub, charset)).flatten());
                    all.push(std::mem::replace(
                        &mut run,
                        next.unwrap_or_else(|| vec![Vec::new()]),
                    ));
                }
            }
            all.into_iter().chain([run]).max_by_key(worth)
        }
        _ => spell(expr, charset, true),
    };
    found.filter(|choices| worth(choices) > 0)
}
