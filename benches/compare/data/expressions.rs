//! Lists of regular expressions.

use super::common::{pick, random_string};
use fastrand::Rng;
use std::io::{self, Write};

/// Perl patterns like those of a scanner for secrets. One in four has a prefix, and the rest a
/// vendor's name near a key.
pub fn rules(out: &mut impl Write, count: usize, rng: &mut Rng) -> io::Result<()> {
    for number in 0..count {
        let length = pick(rng, &[24, 32, 36, 40, 64]);
        if number % 4 == 0 {
            let prefix = random_string(rng, b"abcdefghijklmnopqrstuvwxyz", 3);
            writeln!(out, r"\b({prefix}_[a-zA-Z0-9]{{{length}}})\b")?;
        } else {
            let start = pick(rng, &["air", "cloud", "data", "mail", "net", "pay", "web"]);
            let end = pick(
                rng,
                &["", "base", "box", "flow", "gate", "hub", "line", "stack"],
            );
            let class = pick(rng, &["a-f0-9", "a-z0-9", "a-z0-9_-"]);
            writeln!(out, r"(?i){start}{end}.{{0,20}}\b([{class}]{{{length}}})\b")?;
        }
    }
    Ok(())
}

/// Extended expressions that are only runs of classes, and so hold no literal.
pub fn shapes(out: &mut impl Write, count: usize, rng: &mut Rng) -> io::Result<()> {
    const CLASSES: [&str; 6] = ["[A-M]", "[N-Z]", "[0-9]", "[a-e]", "[f-m]", "[n-z]"];
    for _ in 0..count {
        for _ in 0..4 {
            write!(out, "{}{{{}}}", pick(rng, &CLASSES), rng.u8(1..4))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
