//! The public library: fixed strings, found in a stream.

use crate::matcher::{self, Case, EVERY_HIT, Needles, Scanner, Tuning, literal};
use crate::strings::{MAX_BYTES, MAX_PATTERNS};
use std::{fmt, io};

/// How much [`Matcher::search`] reads at a time.
const BUFFER_SIZE: usize = 192 << 10;

/// Fixed strings, compiled. One matcher can serve many streams, on many threads.
pub struct Matcher(Box<dyn matcher::Matcher>);

/// A place where a pattern occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Match {
    /// The offset of its first byte, from the start of the stream.
    pub start: u64,
    /// The offset after its last byte.
    pub end: u64,
    /// The index of the pattern, in the order given.
    pub pattern: usize,
}

/// Why patterns could not be compiled.
#[derive(Clone)]
pub struct Error(ErrorKind);

#[derive(Clone)]
enum ErrorKind {
    NoPatterns,
    EmptyPattern { index: usize },
    TooLarge,
}

/// One pass of a [`Matcher`] over a stream. Its memory does not grow with the stream.
pub struct Stream<'a>(Box<dyn Scanner + 'a>);

impl Matcher {
    /// Compiles strings of any bytes.
    ///
    /// # Errors
    ///
    /// If there are no patterns, if one is empty, or if they pass 50 million in number or 512 MiB
    /// in all.
    pub fn new(patterns: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Matcher, Error> {
        let mut needles = Needles::new(Case::Exact);
        for (index, pattern) in patterns.into_iter().enumerate() {
            let pattern = pattern.as_ref();
            if pattern.is_empty() {
                return Err(Error(ErrorKind::EmptyPattern { index }));
            }
            if index == MAX_PATTERNS || needles.bytes().len() + pattern.len() > MAX_BYTES {
                return Err(Error(ErrorKind::TooLarge));
            }
            needles.push(index as u32, pattern);
        }
        if needles.is_empty() {
            return Err(Error(ErrorKind::NoPatterns));
        }
        Ok(Matcher(literal::build(needles, Tuning::default())))
    }

    /// Starts a stream at offset 0.
    pub fn stream(&self) -> Stream<'_> {
        Stream(self.0.scanner())
    }

    /// Feeds all of `reader` to a new stream.
    ///
    /// # Errors
    ///
    /// If reading fails. The matches before the failure have been reported.
    pub fn search(
        &self,
        mut reader: impl io::Read,
        mut found: impl FnMut(Match),
    ) -> io::Result<()> {
        let mut stream = self.stream();
        let mut buffer = vec![0; BUFFER_SIZE];
        loop {
            match reader.read(&mut buffer) {
                Ok(0) => return Ok(()),
                Ok(length) => stream.feed(&buffer[..length], &mut found),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }
}

impl Stream<'_> {
    /// Takes the next bytes, and reports every match that ends in them, overlaps included, in the
    /// order of their ends.
    pub fn feed(&mut self, chunk: &[u8], mut found: impl FnMut(Match)) {
        self.0.feed(chunk, &mut |hit| {
            found(Match {
                start: hit.start,
                end: hit.end,
                pattern: hit.pattern as usize,
            });
            EVERY_HIT
        });
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Matcher").finish_non_exhaustive()
    }
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Stream").finish_non_exhaustive()
    }
}

/// Shows the message, since the kinds of error are not public.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_tuple("Error")
            .field(&self.to_string())
            .finish()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            ErrorKind::NoPatterns => formatter.write_str("there are no patterns"),
            ErrorKind::EmptyPattern { index } => write!(formatter, "pattern {index} is empty"),
            ErrorKind::TooLarge => write!(
                formatter,
                "the patterns pass the limit of {MAX_PATTERNS}, or of {} MiB",
                MAX_BYTES >> 20
            ),
        }
    }
}

impl std::error::Error for Error {}
