//! Makes and combines bit streams, which have a bit for each byte of a text.
//!
//! Bit `i % 64` of word `i / 64` stands for byte `i`. A stream has one more word than its text
//! needs, which is zero, so that every word has one after it to shift bits in from.

use super::isa::{ByteSets, Isa, Kernel, WIDTH};
use super::level::Level;

/// The furthest that one operation may shift a stream.
pub const MAX_SHIFT: u32 = 32;

/// More ASCII ranges than this are quicker to look up than to compare.
const MOST_COMPARED_RANGES: usize = 1;

/// How many words the streams of a text of `length` bytes have.
pub fn words_for(length: usize) -> usize {
    length.div_ceil(WIDTH) + 1
}

/// A set of bytes, prepared for [`mark_class`].
pub struct ByteClass {
    /// Members that are looked up. They are all ASCII.
    table: Option<Box<ByteSets>>,
    /// Members that are compared with. Each range includes both its ends.
    ranges: Vec<(u8, u8)>,
}

impl ByteClass {
    pub fn new(members: &[bool; 256]) -> ByteClass {
        let mut ranges: Vec<(u8, u8)> = Vec::new();
        for byte in (0..=u8::MAX).filter(|&byte| members[usize::from(byte)]) {
            match ranges.last_mut() {
                Some((_, last)) if *last + 1 == byte => *last = byte,
                _ => ranges.push((byte, byte)),
            }
        }
        let ascii_ranges = ranges.iter().filter(|(first, _)| first.is_ascii()).count();
        if ascii_ranges <= MOST_COMPARED_RANGES {
            let table = None;
            return ByteClass { table, ranges };
        }
        // With a set for each high nibble, the smaller forms of the table lose nothing in ASCII.
        let mut table = ByteSets::EMPTY;
        for byte in (0..0x80).filter(|&byte| members[usize::from(byte)]) {
            table.insert(usize::from(byte >> 4), byte);
        }
        ranges.retain(|(_, last)| !last.is_ascii());
        let table = Some(Box::new(table));
        ByteClass { table, ranges }
    }

    /// How many times [`mark_class`] goes through the text.
    pub fn passes(&self) -> usize {
        usize::from(self.table.is_some()) + self.ranges.len()
    }
}

/// Sets `stream` to the bytes of `text` that are in `class`.
pub fn mark_class(level: Level, class: &ByteClass, text: &[u8], stream: &mut [u64]) {
    let (whole, rest) = text.as_chunks::<WIDTH>();
    let first_unwritten = if class.passes() == 0 { 0 } else { whole.len() };
    stream[first_unwritten..].fill(0);
    level.run(MarkClass {
        class,
        vectors: whole,
        stream,
    });
    if !rest.is_empty() {
        let mut padded = [0; WIDTH];
        padded[..rest.len()].copy_from_slice(rest);
        let stream = &mut stream[whole.len()..];
        level.run(MarkClass {
            class,
            vectors: &[padded],
            stream,
        });
        stream[0] &= (1 << rest.len()) - 1;
    }
}

struct MarkClass<'a> {
    class: &'a ByteClass,
    vectors: &'a [[u8; WIDTH]],
    stream: &'a mut [u64],
}

impl Kernel for MarkClass<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let mut ranges = self.class.ranges.iter().copied();
        let words = self.stream.iter_mut().zip(self.vectors);
        if let Some(table) = self.class.table.as_deref().cloned() {
            for (word, bytes) in words {
                *word = isa.ascii_members(&table, isa.load(bytes));
            }
        } else if let Some((first, last)) = ranges.next() {
            for (word, bytes) in words {
                *word = isa.within(isa.load(bytes), first, last);
            }
        }
        for (first, last) in ranges {
            for (word, bytes) in self.stream.iter_mut().zip(self.vectors) {
                *word |= isa.within(isa.load(bytes), first, last);
            }
        }
    }
}

/// Sets `out` to the positions in `mask` that are `distance` before one in `marks`, and says
/// whether there are any. `distance` is from 1 to [`MAX_SHIFT`].
pub fn step_back(
    level: Level,
    marks: &[u64],
    mask: &[u64],
    distance: u32,
    out: &mut [u64],
) -> bool {
    level.run(StepBack::<false> {
        marks,
        mask,
        distance,
        out,
    })
}

/// The same, but `out` also keeps the positions in `marks`.
pub fn maybe_step_back(level: Level, marks: &[u64], mask: &[u64], distance: u32, out: &mut [u64]) {
    level.run(StepBack::<true> {
        marks,
        mask,
        distance,
        out,
    });
}

struct StepBack<'a, const KEEPS_MARKS: bool> {
    marks: &'a [u64],
    mask: &'a [u64],
    distance: u32,
    out: &'a mut [u64],
}

impl<const KEEPS_MARKS: bool> Kernel for StepBack<'_, KEEPS_MARKS> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> bool {
        let pairs = self.marks.iter().zip(&self.marks[1..]);
        let mut all = 0;
        for ((out, mask), (word, next)) in self.out.iter_mut().zip(self.mask).zip(pairs) {
            let moved = mask & (word >> self.distance | next << (u64::BITS - self.distance));
            *out = if KEEPS_MARKS { moved | word } else { moved };
            all |= moved;
        }
        all != 0
    }
}

/// Adds to `marks` each position from which a run of positions in `mask` leads up to one of them.
pub fn spread_back(level: Level, marks: &mut [u64], mask: &[u64], scratch: &mut [u64]) {
    level.run(SpreadBack {
        marks,
        mask,
        top_runs: scratch,
    });
}

struct SpreadBack<'a> {
    marks: &'a mut [u64],
    mask: &'a [u64],
    /// For each word of the mask, the run that reaches its last bit.
    top_runs: &'a mut [u64],
}

impl Kernel for SpreadBack<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, _: I) {
        // Within a word, the distance that marks have spread doubles at each step.
        let words = self.marks.iter_mut().zip(self.mask);
        for ((word, &mask), top_run) in words.zip(self.top_runs.iter_mut()) {
            let mut runs = mask;
            for distance in [1, 2, 4, 8, 16, 32] {
                *word |= runs & (*word >> distance);
                runs &= !(!runs >> distance);
            }
            *top_run = runs;
        }
        // A mark on the first bit of a word spreads on into the word before.
        let mut next = 0;
        for (word, top_run) in self.marks.iter_mut().zip(self.top_runs.iter()).rev() {
            let all_if_marked = (next & 1u64).wrapping_neg();
            *word |= top_run & all_if_marked;
            next = *word;
        }
    }
}

/// Keeps the positions in `marks` at which `holds` is true of the byte before and the byte there,
/// and says whether any are left. `holds` is given 64 of each, as bits of `class`. `before_text` is
/// the bit for the byte before the first.
pub fn keep_edges(
    level: Level,
    marks: &mut [u64],
    class: &[u64],
    before_text: bool,
    holds: impl Fn(u64, u64) -> u64,
) -> bool {
    level.run(KeepEdges {
        marks,
        class,
        before_text,
        holds,
    })
}

struct KeepEdges<'a, F> {
    marks: &'a mut [u64],
    class: &'a [u64],
    before_text: bool,
    holds: F,
}

impl<F: Fn(u64, u64) -> u64> Kernel for KeepEdges<'_, F> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> bool {
        let first = self.class[0];
        self.marks[0] &= (self.holds)(first << 1 | u64::from(self.before_text), first);
        let mut all = self.marks[0];
        let pairs = self.class.iter().zip(&self.class[1..]);
        for (word, (previous, &here)) in self.marks[1..].iter_mut().zip(pairs) {
            *word &= (self.holds)(here << 1 | previous >> 63, here);
            all |= *word;
        }
        all != 0
    }
}

/// The first position in `stream` that is at `from` or later.
#[inline]
pub fn first_from(stream: &[u64], from: usize) -> Option<usize> {
    let index = from / WIDTH;
    let rest_of_word = stream.get(index)? >> (from % WIDTH);
    if rest_of_word != 0 {
        return Some(from + rest_of_word.trailing_zeros() as usize);
    }
    let index = index + 1 + stream[index + 1..].iter().position(|&word| word != 0)?;
    Some(index * WIDTH + stream[index].trailing_zeros() as usize)
}
