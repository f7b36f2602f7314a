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

    /// Names a part of the search, with the bytes of memory that it holds.
    pub fn add_part(&mut self, subject: &'static str, name: impl Display, memory: usize) {
        self.add_fact(subject, format!("{name} ({memory} bytes)"));
    }
}
