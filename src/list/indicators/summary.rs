//! Counts what was taken from one feed, or one directory of feeds, and what was not.

use crate::patterns::Place;
use crate::syntax::indicator::Kind;

#[derive(Default)]
pub struct Summary {
    /// How many new indicators there were of each kind, in the order in which the kinds came.
    taken: Vec<(Kind, u64)>,
    /// Whether any indicator was taken, new or not.
    pub took_any: bool,
    /// Whether some line held more than a single indicator.
    pub has_mixed_lines: bool,
    pub lines_without: Skipped,
    pub comments_with: Skipped,
    /// The popular hosts that were left out.
    pub popular: Vec<String>,
    /// The files of a directory that are not text.
    pub unread_files: Vec<String>,
}

/// A count of lines that gave no indicator, and the first of them.
#[derive(Default)]
pub struct Skipped {
    count: u64,
    first: Option<Place>,
}

impl Skipped {
    pub fn add(&mut self, file: &str, line: u64) {
        self.count += 1;
        self.first.get_or_insert_with(|| Place {
            file: file.to_owned(),
            line,
        });
    }

    /// Where the first is, for a notice about `feed`.
    fn first_place(&self, feed: &str) -> Option<String> {
        let first = self.first.as_ref()?;
        if first.file == feed {
            Some(format!("line {}", first.line))
        } else {
            Some(first.to_string())
        }
    }
}

impl Summary {
    #[inline]
    pub fn count(&mut self, kind: Kind) {
        match self.taken.iter_mut().find(|(known, _)| *known == kind) {
            Some((_, count)) => *count += 1,
            None => self.taken.push((kind, 1)),
        }
    }

    /// What was taken and what was not, unless every line was just one indicator.
    pub fn counts(&self, feed: &str) -> Option<String> {
        let lines_without = self.lines_without.first_place(feed);
        let comments_with = self.comments_with.first_place(feed);
        if !self.has_mixed_lines && lines_without.is_none() && comments_with.is_none() {
            return None;
        }
        let kinds = self.taken.iter().map(|&(kind, count)| kinds(count, kind));
        let mut text = match join_with_and(&kinds.collect::<Vec<_>>()) {
            Some(kinds) => format!("took {kinds}"),
            None => "took no new indicator".to_owned(),
        };
        if let Some(place) = lines_without {
            let lines = counted(self.lines_without.count, "line", "lines");
            text += &format!("; {lines} held no indicator, from {place} (--list takes any string)");
        }
        if let Some(place) = comments_with {
            let comments = counted(self.comments_with.count, "comment", "comments");
            text += &format!("; skipped {comments} that held an indicator, from {place}");
        }
        Some(text)
    }

    pub fn urls(&self) -> Option<String> {
        let &(kind, count) = self.taken.iter().find(|(kind, _)| *kind == Kind::Url)?;
        Some(format!(
            "took {}, but DNS and HTTPS proxy logs show no paths; --url-hosts takes each one's \
             host as well",
            kinds(count, kind)
        ))
    }

    pub fn popular_hosts(&self) -> Option<String> {
        let hosts = join_with_and(&self.popular)?;
        Some(format!(
            "left out {hosts}, as too popular to be a sign of anything; -e adds a host"
        ))
    }

    pub fn files_not_read(&self) -> Option<String> {
        let first = self.unread_files.first()?;
        let files = counted(
            self.unread_files.len() as u64,
            "file that is",
            "files that are",
        );
        Some(format!(
            "skipped {files} not text, from {first}; --indicators reads text, CSV and .xlsx"
        ))
    }
}

fn kinds(count: u64, kind: Kind) -> String {
    match kind {
        Kind::Address => counted(count, "address", "addresses"),
        Kind::Network => counted(count, "network", "networks"),
        Kind::Host => counted(count, "host", "hosts"),
        Kind::Url => counted(count, "URL", "URLs"),
        Kind::Email => counted(count, "mail address", "mail addresses"),
        Kind::Hash => counted(count, "hash", "hashes"),
    }
}

fn counted(count: u64, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

/// `a, b and c`, unless there are no items.
fn join_with_and(items: &[String]) -> Option<String> {
    match items.split_last()? {
        (only, []) => Some(only.clone()),
        (last, others) => Some(format!("{} and {last}", others.join(", "))),
    }
}
