//! Equivalence classes of characters: one representative stands for all the non-ASCII characters
//! that no pattern tells apart.

use std::collections::HashMap;

/// Characters as inclusive ranges, in order.
pub type Ranges = Vec<(char, char)>;

pub struct Alphabet {
    /// The start of each run of equivalent characters, in order, and its representative.
    runs: Vec<(char, char)>,
}

impl Alphabet {
    /// Two characters are equivalent if each of `sets` holds both or neither.
    pub fn new(sets: &[Ranges]) -> Alphabet {
        let mut starts = vec!['\u{80}'];
        for &(first, last) in sets.iter().flatten() {
            starts.push(first);
            starts.extend((last..=char::MAX).nth(1));
        }
        starts.retain(|start| !start.is_ascii());
        starts.sort_unstable();
        starts.dedup();

        let mut representatives = HashMap::new();
        let runs = starts.into_iter().map(|start| {
            let membership: Vec<bool> = sets.iter().map(|set| contains(set, start)).collect();
            (start, *representatives.entry(membership).or_insert(start))
        });
        Alphabet {
            runs: runs.collect(),
        }
    }

    #[inline]
    pub fn representative(&self, c: char) -> char {
        let begun = self.runs.partition_point(|&(start, _)| start <= c);
        self.runs[..begun].last().map_or(c, |&(_, other)| other)
    }

    /// The members of `set` that converted text can hold.
    pub fn narrow(&self, set: &Ranges) -> Ranges {
        let representatives = self.runs.iter().filter(|(start, other)| start == other);
        ('\0'..='\x7F')
            .chain(representatives.map(|&(start, _)| start))
            .filter(|&c| contains(set, c))
            .map(|c| (c, c))
            .collect()
    }
}

fn contains(set: &Ranges, c: char) -> bool {
    let begun = set.partition_point(|&(first, _)| first <= c);
    set[..begun].last().is_some_and(|&(_, last)| c <= last)
}
