//! Draws `--paired` and `--interleaved`, for the inputs that suit them.

use super::case::{Case, OUTPUT_FILE};
use super::operands;
use crate::random::Draw;
use bstr::ByteSlice;
use fastrand::Rng;

pub fn add(rng: &mut Rng, case: &mut Case, haystack: &[u8]) {
    if case.has_any(&["--archives"]) {
        return;
    }
    let is_interleaved = haystack[..haystack.len().min(5)].ends_with_str("r0/1");
    if is_interleaved && !rng.one_in(4) {
        case.push("--interleaved");
    } else if case.operands.len() == 1 && case.options.len() == 1 && rng.one_in(6) {
        // Another input has the same names, but will seldom end at the same record.
        let mates = if rng.one_in(3) {
            operands::write_small(rng, case, "mates").path
        } else {
            case.operands[0].clone()
        };
        case.operands.push(mates);
        case.push("--paired");
    } else {
        return;
    }
    if rng.one_in(3) {
        case.push(format!("--mate-output={OUTPUT_FILE}"));
    }
}
