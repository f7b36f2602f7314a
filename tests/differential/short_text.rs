//! Draws a few lines over an alphabet so small that random patterns often match them.

use crate::random::Draw;
use fastrand::Rng;

pub const LETTERS: &[&str] = &[
    "a", "a", "a", "b", "b", "c", "A", "B", "s", "1", "_", " ", " ", "-",
];
pub const NON_ASCII_LETTERS: &[&str] = &["é", "É", "ſ", "я", "Я", "€"];

/// What the text may hold besides ASCII.
#[derive(Clone, Copy)]
pub struct ShortText {
    pub non_ascii: bool,
    /// NULs, and bytes that are not UTF-8.
    pub binary: bool,
}

impl ShortText {
    pub fn draw(self, rng: &mut Rng) -> Vec<u8> {
        let mut text = Vec::new();
        for _ in 0..rng.usize(..12) {
            let line_length = rng.pick(&[0, 1, 2, 3, 5, 8, 12, 90]);
            for _ in 0..line_length {
                match rng.u8(..100) {
                    0 if self.binary => text.push(rng.pick(&[0, 0xFF])),
                    1 => text.push(rng.pick(b".\r\t]")),
                    2..15 if self.non_ascii => text.extend(rng.pick(NON_ASCII_LETTERS).bytes()),
                    _ => text.extend(rng.pick(LETTERS).bytes()),
                }
            }
            text.push(b'\n');
        }
        let omit_last_newline = rng.one_in(4);
        if omit_last_newline {
            text.pop();
        }
        text
    }
}
