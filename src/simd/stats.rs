//! One pass over a block that answers every question about its bytes.

use super::{Isa, Kernel, Level, WIDTH};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ByteStats {
    /// How many line terminators there are.
    pub lines: u64,
    pub nul: bool,
    pub carriage_return: bool,
    pub ascii: bool,
}

impl ByteStats {
    pub fn of(level: Level, text: &[u8], terminator: u8) -> ByteStats {
        level.run(Pass { text, terminator })
    }
}

struct Pass<'a> {
    text: &'a [u8],
    terminator: u8,
}

impl Kernel for Pass<'_> {
    type Output = ByteStats;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> ByteStats {
        let (whole, rest) = self.text.as_chunks::<WIDTH>();
        let mut last = [b' '; WIDTH];
        last[..rest.len()].copy_from_slice(rest);
        let (mut lines, mut union) = (0, isa.splat(0));
        let (mut least, mut nearest_return) = (isa.splat(255), isa.splat(255));
        for part in [whole, std::slice::from_ref(&last)] {
            for bytes in part {
                let v = isa.load(bytes);
                lines += u64::from(isa.equal(v, isa.splat(self.terminator)).count_ones());
                union = isa.or(union, v);
                least = isa.min(least, v);
                nearest_return = isa.min(nearest_return, isa.xor(v, isa.splat(b'\r')));
            }
        }
        ByteStats {
            lines,
            nul: isa.zeros(least) != 0,
            carriage_return: isa.zeros(nearest_return) != 0,
            ascii: isa.at_most(union, 127) == u64::MAX,
        }
    }
}
