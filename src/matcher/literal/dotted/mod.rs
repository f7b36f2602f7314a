//! Many strings in which a dot stands for any character: what a list of hosts and addresses is to plain `-f`.
//!
//! As one regular expression such a list would overwhelm a DFA. Here a string with a long piece between its dots is
//! found through that piece. The others, such as addresses, are grouped by where their first dots fall, and looked up
//! by the bytes between.

use crate::matcher::Tuning;
use crate::matcher::adapter::lookback::Lookback;
use crate::matcher::{EVERY_HIT, Explanation, Hit, Matcher, Needles, Scanner, Sink};
use foldhash::fast::RandomState;
use std::collections::{BTreeSet, HashMap};

/// How a dot is written in a needle. No pattern holds a newline.
pub const ANY: u8 = b'\n';
/// A piece this long is rare enough to search for.
const PIECE: usize = 4;
/// How many leading bytes a string is looked up by.
const WINDOW: usize = 12;

pub struct Dotted {
    needles: Needles,
    /// The bytes that a dot does not match.
    unmatched: [u8; 2],
    /// Finds pieces, numbered by their needle; and for each needle, where its piece starts.
    pieces: Option<(Box<dyn Matcher>, Vec<u32>)>,
    heads: Heads,
}

/// The needles without a long piece.
#[derive(Default)]
struct Heads {
    /// Whether each byte occurs in them.
    alphabet: Vec<bool>,
    /// By which of the next bytes are in the alphabet, the masks of the arrangements of dots that could fit.
    masks: Vec<Vec<u128>>,
    /// A bit for the top of each hash, to spare most searches of `entries`.
    present: Vec<u64>,
    /// The hash of each needle's head, with its index, sorted.
    entries: Vec<(u32, u32)>,
}

fn window(bytes: &[u8]) -> u128 {
    let mut padded = [0; 16];
    match bytes.first_chunk() {
        Some(whole) => padded = *whole,
        None => padded[..bytes.len()].copy_from_slice(bytes),
    }
    u128::from_le_bytes(padded)
}

fn hash(head: u128) -> u32 {
    let mixed = (head as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        ^ ((head >> 64) as u64).wrapping_mul(0xC2B2_AE3D_27D4_EB4F);
    (mixed.wrapping_mul(0xA076_1D64_78BD_642F) >> 32) as u32
}

impl Heads {
    fn new(needles: &Needles, indexes: &[u32]) -> Heads {
        if indexes.is_empty() {
            return Heads::default();
        }
        let case = needles.case;
        let mask = |shape: usize| window(&[0; WINDOW].map(|_| case.mask())) & spread(shape);
        let (mut used, mut shapes, mut entries) = ([false; 256], BTreeSet::new(), Vec::new());
        for &index in indexes {
            let needle = needles.get(index as usize);
            let mut shape = 0;
            for (at, &byte) in needle
                .iter()
                .enumerate()
                .take(WINDOW)
                .filter(|&(_, &byte)| byte != ANY)
            {
                used[usize::from(byte)] = true;
                shape |= 1 << at;
            }
            shapes.insert(shape);
            entries.push((hash(window(needle) & mask(shape)), index));
        }
        entries.sort_unstable();
        let shapes: Vec<(usize, u128)> = shapes
            .into_iter()
            .map(|shape| (shape, mask(shape)))
            .collect();
        let fitting = |seen: usize| {
            shapes
                .iter()
                .filter(|(shape, _)| shape & !seen == 0)
                .map(|&(_, mask)| mask)
                .collect()
        };
        let mut heads = Heads {
            alphabet: (0..=255)
                .map(|byte| used[usize::from(case.fold(byte))])
                .collect(),
            masks: (0..1 << WINDOW).map(fitting).collect(),
            present: vec![0; entries.len().next_power_of_two().clamp(1 << 12, 1 << 20)],
            entries,
        };
        for index in 0..heads.entries.len() {
            let (word, bits) = heads.signature(heads.entries[index].0);
            heads.present[word] |= bits;
        }
        heads
    }

    #[inline]
    fn signature(&self, hash: u32) -> (usize, u64) {
        (
            (hash >> 12) as usize & (self.present.len() - 1),
            1 << (hash & 63) | 1 << (hash >> 6 & 63),
        )
    }

    /// Gives the index of each needle that may start in `text`, and where.
    fn scan(&self, text: &[u8], mut found: impl FnMut(usize, usize)) {
        let mut seen = 0;
        for start in (0..if self.entries.is_empty() {
            0
        } else {
            text.len()
        })
            .rev()
        {
            seen =
                (seen << 1 | usize::from(self.alphabet[usize::from(text[start])])) % (1 << WINDOW);
            for mask in &self.masks[seen] {
                let hash = hash(window(&text[start..]) & mask);
                let (word, bits) = self.signature(hash);
                if self.present[word] & bits == bits {
                    let same =
                        &self.entries[self.entries.partition_point(|entry| entry.0 < hash)..];
                    same.iter()
                        .take_while(|entry| entry.0 == hash)
                        .for_each(|entry| found(entry.1 as usize, start));
                }
            }
        }
    }
}

/// A byte of ones for each bit of `shape`.
fn spread(shape: usize) -> u128 {
    crate::simd::bits(shape as u64)
        .map(|at| 0xFF << (8 * at))
        .sum()
}

/// The long pieces of a needle, each with its start.
fn long_pieces(needle: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let starts = std::iter::once(0).chain(memchr::memchr_iter(ANY, needle).map(|dot| dot + 1));
    starts
        .zip(needle.split(|&byte| byte == ANY))
        .filter(|(_, piece)| piece.len() >= PIECE)
}

impl Dotted {
    pub fn new(needles: Needles, unmatched: [u8; 2], tuning: Tuning) -> Dotted {
        // A piece that many needles share, such as a domain, would have them all checked at each of its hits.
        let mut sharing: HashMap<&[u8], u32, RandomState> = HashMap::default();
        let sample = needles.iter().step_by(needles.len().div_ceil(1 << 16));
        sample
            .flat_map(long_pieces)
            .for_each(|(_, piece)| *sharing.entry(piece).or_default() += 1);
        let (mut pieces, mut starts, mut others) = (
            Needles::new(needles.case),
            vec![0; needles.len()],
            Vec::new(),
        );
        for (index, needle) in (0..).zip(needles.iter()) {
            let cost = |&(_, piece): &(usize, &[u8])| {
                (
                    sharing.get(piece).map_or(0, |count| count / 4),
                    !piece.len(),
                )
            };
            match long_pieces(needle).min_by_key(cost) {
                Some((start, piece)) => {
                    pieces.push(index, piece);
                    starts[index as usize] = start as u32;
                }
                None => others.push(index),
            }
        }
        let pieces = (!pieces.is_empty()).then(|| (super::build(pieces, tuning), starts));
        Dotted {
            heads: Heads::new(&needles, &others),
            needles,
            unmatched,
            pieces,
        }
    }

    fn hit(&self, index: usize, text: &[u8], start: usize) -> Option<Hit> {
        let needle = self.needles.get(index);
        let fits = |(&byte, &wanted)| match wanted {
            ANY => !self.unmatched.contains(&byte),
            _ => self.needles.case.fold(byte) == wanted,
        };
        let matched = text
            .get(start..start + needle.len())?
            .iter()
            .zip(needle)
            .all(fits);
        matched.then(|| {
            Hit::exact(
                start as u64,
                (start + needle.len()) as u64,
                self.needles.id(index),
            )
        })
    }
}

impl Matcher for Dotted {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let mut pieces = self
            .pieces
            .as_ref()
            .map(|(matcher, starts)| (matcher.scanner(), starts));
        let (mut hits, stretch) = (Vec::new(), (8 * self.reach()).max(8192));
        Box::new(Lookback::new(
            self.reach(),
            move |text: &[u8], sink: &mut Sink| {
                for seen in (0..text.len()).step_by(stretch) {
                    let from = seen.saturating_sub(self.reach());
                    let text = &text[from..text.len().min(seen + stretch)];
                    if let Some((scanner, starts)) = &mut pieces {
                        scanner.reset(0);
                        scanner.feed(text, &mut |piece| {
                            let start = (piece.start as usize)
                                .checked_sub(starts[piece.pattern as usize] as usize);
                            hits.extend(
                                start.and_then(|start| {
                                    self.hit(piece.pattern as usize, text, start)
                                }),
                            );
                            EVERY_HIT
                        });
                    }
                    self.heads.scan(text, |index, start| {
                        hits.extend(self.hit(index, text, start))
                    });
                    hits.sort_unstable_by_key(|hit| (hit.end, hit.pattern));
                    hits.dedup();
                    for hit in hits
                        .drain(..)
                        .map(|hit| hit.shifted(from as u64))
                        .filter(|hit| hit.end > seen as u64)
                    {
                        sink(hit);
                    }
                }
            },
        ))
    }

    fn reach(&self) -> usize {
        self.needles.longest()
    }

    fn density(&self) -> usize {
        self.needles.len().min(self.reach())
    }

    fn explain(&self, explanation: &mut Explanation) {
        explanation.part(
            "machine",
            format_args!("{} strings with dots", self.needles.len()),
            self.needles.memory(),
        );
        let Heads {
            masks,
            present,
            entries,
            ..
        } = &self.heads;
        if !entries.is_empty() {
            let memory = (present.len() + entries.len()) * 8
                + masks.iter().map(|masks| masks.len() * 16).sum::<usize>();
            explanation.part(
                "filter",
                format_args!(
                    "hashes of the bytes between dots for {} strings",
                    entries.len()
                ),
                memory,
            );
        }
        if let Some((matcher, starts)) = &self.pieces {
            explanation.part(
                "filter",
                "the rarest piece of each string, found as follows",
                starts.len() * 4,
            );
            matcher.explain(explanation);
        }
    }
}
