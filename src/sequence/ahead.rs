//! Reads and scans a block ahead of its turn, on a guess at where in the format it starts.

use super::batch::Batch;
use super::reader::{Format, Reader, State};
use super::{Options, Target};
use crate::input::stream::{Block, Pool, Pooled};
use crate::matcher::known::Known;
use crate::matcher::{Matcher, Scanner};
use crate::simd::Level;
use memchr::memchr_iter;
use std::ops::Range;

pub struct Guess {
    /// The bytes of the block that were read.
    pub bytes: Range<usize>,
    /// What the reader was taken to be doing at the first of them.
    pub format: Format,
    pub state: State,
    pub batch: Pooled<Batch>,
    pub known: Option<Known>,
    /// The reader after the last of them.
    pub reader: Reader,
}

pub type Notes = Option<Guess>;

pub struct Scout<'a> {
    options: Options,
    level: Level,
    scanner: Option<(&'a dyn Matcher, Box<dyn Scanner + 'a>)>,
    batches: Pool<Batch>,
}

impl<'a> Scout<'a> {
    pub fn new(target: &'a Target, options: Options, level: Level) -> Self {
        let scanner = match target {
            Target::Motifs(motifs) => Some((&*motifs.matcher, motifs.matcher.scanner())),
            Target::Names(_) => None,
        };
        Scout {
            options,
            level,
            scanner,
            batches: Pool::default(),
        }
    }

    /// There are no notes after a fault, which may come of a wrong guess.
    pub fn notes(&mut self, block: &Block) -> Notes {
        let (start, format, state) = guess(block);
        let (mut reader, mut batch) = (
            Reader::new(self.options.molecule, self.level, format, state),
            self.batches.take(),
        );
        let end = reader.read(block.bytes(), start, &mut batch).ok()?;
        let known = self.scanner.as_mut().and_then(|(matcher, scanner)| {
            Known::find(*matcher, &mut **scanner, batch.packed.codes())
        });
        Some(Guess {
            bytes: start..end,
            format,
            state,
            batch,
            known,
            reader,
        })
    }
}

/// A place in the block, and what the reader is likely to be doing there.
fn guess(block: &Block) -> (usize, Format, State) {
    let bytes = block.bytes();
    if block.is_first() {
        return (0, Format::Unknown, State::Between);
    }
    let starts: Vec<usize> = memchr_iter(b'\n', bytes)
        .map(|end| end + 1)
        .take(block.stats.lines.min(8) as usize)
        .collect();
    // A quality line may start with `@` too, but then the next but one is of bases, and does not start with `+`.
    let opens_fastq =
        |lines: &&[usize]| bytes[lines[0]] == b'@' && bytes.get(lines[2]) == Some(&b'+');
    match (starts.windows(3).find(opens_fastq), starts.first()) {
        (Some(lines), _) => (lines[0], Format::Fastq, State::Between),
        // In one long line, the few bytes after its end are not worth as much as the many before.
        (None, Some(&start)) if start < bytes.len() / 2 => (start, Format::Fasta, State::LineStart),
        _ => (0, Format::Fasta, State::Bases),
    }
}
