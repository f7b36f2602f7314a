//! What `--explain` prints: facts that each matcher states about itself.

use std::fmt::Display;

/// The facts about a search, in the order in which they are printed.
#[derive(Default)]
pub struct Explanation {
    /// Each is a subject, such as "filter", and what is said about it.
    pub facts: Vec<(&'static str, String)>,
}

impl Explanation {
    /// Adds a fact. A subject may have several.
    pub fn add_fact(&mut self, subject: &'static str, fact: impl ToString) {
        self.facts.push((subject, fact.to_string()));
    }

    /// Adds a table that has a number for each byte of a pattern. A long one is cut short.
    pub fn add_table(&mut self, subject: &'static str, numbers: &[u32]) {
        const MAX_SHOWN: usize = 10_000;
        let shown: Vec<String> = numbers.iter().take(MAX_SHOWN).map(u32::to_string).collect();
        let ellipsis = if numbers.len() > MAX_SHOWN {
            " ..."
        } else {
            ""
        };
        self.add_fact(subject, shown.join(" ") + ellipsis);
    }

    /// Names a part of the search, with the bytes of memory that it holds.
    pub fn add_part(&mut self, subject: &'static str, name: impl Display, memory: usize) {
        self.add_fact(subject, format!("{name} ({memory} bytes)"));
    }
}
