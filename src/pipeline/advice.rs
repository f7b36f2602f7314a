//! Notices about patterns that may not do what their author meant.

use super::config::{Config, ModeConfig};
use crate::patterns::{Patterns, quote};
use crate::plan::Method;
use crate::plan::sequences::{MotifOptions, Names, TargetOptions, id_of};
use crate::syntax::header::without_mate_suffix;
use crate::syntax::iupac::Molecule;
use crate::syntax::motif::Notation;
use bstr::ByteSlice;
use std::collections::HashMap;

/// The most names that a notice lists.
const MAX_LISTED: usize = 3;

/// Patterns longer than this in all are taken to share fragments, without a look.
const MAX_COMPARED_BYTES: usize = 64 << 10;

/// What there is to say before the search.
pub fn about_patterns(config: &Config, patterns: &Patterns) -> Vec<String> {
    let mut notices = Vec::new();
    let method = match &config.mode {
        ModeConfig::Lines { matching, .. } => matching.method,
        ModeConfig::Sequences { target, .. } => match target {
            TargetOptions::Headers { matching, .. } => matching.method,
            TargetOptions::Names { .. } => return Vec::from_iter(about_spaces(patterns)),
            TargetOptions::Subsequences { .. } => return notices,
            TargetOptions::Motifs(options) => {
                notices.extend(about_motifs(patterns, options));
                options.method
            }
        },
    };
    if let Method::Fragments(shortest) = method {
        let too_short = Suspects::of(patterns, |text| text.len() < shortest);
        notices.extend(too_short.map(|Suspects { first, others }| {
            format!(
                "--fragments={shortest}: {first} is shorter than that, so it cannot match{others}"
            )
        }));
        if config.style.summary.is_tally() && may_share_fragments(patterns, shortest) {
            let notice = "--fragments: a fragment that several patterns hold counts only for the \
                          first, so a later one may be there with a count of 0";
            notices.push(notice.to_owned());
        }
    }
    notices
}

/// Says which names of `--ids` no record had.
pub fn about_unseen_names(patterns: &Patterns, names: &Names) -> Option<String> {
    let unseen = || {
        let texts = patterns.texts().enumerate();
        texts.filter_map(|(index, text)| (!names.was_seen(index)).then_some(id_of(text)))
    };
    let count = Some(unseen().count()).filter(|&count| count > 0)?;
    let mut listed: Vec<String> = unseen().take(MAX_LISTED).map(quote).collect();
    if count > MAX_LISTED {
        listed.push("...".to_owned());
    }
    let mut notice = format!(
        "--ids: {count} of {} names were never seen: {}",
        patterns.len(),
        listed.join(", ")
    );
    let has_suffix = |name: &[u8]| without_mate_suffix(name) != name;
    if !names.are_of_mates && (names.suffix_hid_a_name() || unseen().any(has_suffix)) {
        notice += "; a final /1 or /2 is part of a name, except with --paired or --interleaved";
    }
    Some(notice)
}

/// The patterns that a notice is about.
struct Suspects {
    first: String,
    /// What a notice ends with, if there are more.
    others: String,
}

impl Suspects {
    fn of(patterns: &Patterns, is_suspect: impl Fn(&[u8]) -> bool) -> Option<Suspects> {
        let mut suspects = patterns.texts().filter(|text| is_suspect(text));
        let first = quote(suspects.next()?);
        let others = match suspects.count() {
            0 => String::new(),
            count => format!(" (and {count} more like it)"),
        };
        Some(Suspects { first, others })
    }
}

fn about_spaces(patterns: &Patterns) -> Option<String> {
    let has_space = |text: &[u8]| {
        let header = text.strip_prefix(b">").or(text.strip_prefix(b"@"));
        header.unwrap_or(text).trim_ascii() != id_of(text)
    };
    let Suspects { first, others } = Suspects::of(patterns, has_space)?;
    Some(format!(
        "--ids: a name ends at the first space, so {first} was cut there; --in-headers seeks all \
         of it{others}"
    ))
}

fn about_motifs(patterns: &Patterns, options: &MotifOptions) -> Vec<String> {
    let lettering = options.lettering;
    let mut notices = Vec::new();
    if lettering.molecule == Molecule::Protein
        && !lettering.literal
        && options.notation != Notation::Prosite
    {
        let has_x = |text: &[u8]| text.find_byteset(b"Xx").is_some() && !text.contains_str("[^");
        notices.extend(Suspects::of(patterns, has_x).map(|Suspects { first, others }| {
            format!(
                "the X in {first} is a letter here, and matches only an X; for any residue, write \
                 '.' with -E or 'x' with --prosite{others}"
            )
        }));
    }
    if options.notation == Notation::Extended {
        let is_lazy = |text: &[u8]| {
            ["*?", "+?", "}?"]
                .iter()
                .any(|lazy| text.contains_str(lazy))
        };
        notices.extend(Suspects::of(patterns, is_lazy).map(|Suspects { first, others }| {
            format!(
                "in {first}, a '?' after a repeat makes it optional and not lazy; a hit is as long \
                 as it can be{others}"
            )
        }));
    }
    notices
}

/// Whether two patterns may have `length` bytes in common.
fn may_share_fragments(patterns: &Patterns, length: usize) -> bool {
    if patterns.len() < 2 || patterns.total_bytes() > MAX_COMPARED_BYTES {
        return patterns.len() >= 2;
    }
    let folded: Vec<Vec<u8>> = patterns.texts().map(<[u8]>::to_ascii_lowercase).collect();
    let mut first_holders = HashMap::new();
    folded.iter().enumerate().any(|(index, text)| {
        let mut windows = text.windows(length);
        windows.any(|window| *first_holders.entry(window).or_insert(index) != index)
    })
}
