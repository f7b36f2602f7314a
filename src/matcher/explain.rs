//! What `--explain` prints: facts that each machine states about itself.

#[derive(Default)]
pub struct Explanation {
    pub facts: Vec<(&'static str, String)>,
}

impl Explanation {
    pub fn state(&mut self, subject: &'static str, fact: impl ToString) {
        self.facts.push((subject, fact.to_string()));
    }

    /// States a part of the search and the memory that it holds.
    pub fn part(&mut self, subject: &'static str, name: impl std::fmt::Display, memory: usize) {
        self.state(subject, format!("{name} ({memory} bytes)"));
    }
}
