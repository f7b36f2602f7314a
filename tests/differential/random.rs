//! The seeds of a run, and shorthands for drawing at random.

use fastrand::Rng;
use std::ops::Range;

const DEFAULT_CASES: u64 = 2000;

pub fn number_from_environment(name: &str, default: u64) -> u64 {
    let Ok(value) = std::env::var(name) else {
        return default;
    };
    value
        .parse()
        .unwrap_or_else(|_| panic!("{name} must be a number"))
}

/// One seed for each case.
pub fn seeds() -> Range<u64> {
    let first = number_from_environment("SGREP_SEED", 0);
    first..first + number_from_environment("SGREP_CASES", DEFAULT_CASES)
}

pub trait Draw {
    /// Any of `choices`. Repeat a choice to make it likelier.
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T;
    fn one_in(&mut self, times: u8) -> bool;
}

impl Draw for Rng {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.usize(..choices.len())]
    }

    fn one_in(&mut self, times: u8) -> bool {
        self.u8(..times) == 0
    }
}
