//! Draws a whole case: its inputs, then patterns that are likely to match them, then options.

use super::case::{Case, Mode, PROGRAM_NAMES, Stdin};
use super::pool::Pool;
use super::{line_mode, operands, options, sequence_mode, text};
use crate::random::Draw;
use bstr::ByteSlice;
use fastrand::Rng;
use std::path::Path;

/// Creates `folder`, and writes in it the files that only this case needs.
pub fn case(seed: u64, folder: &Path, pool: &Pool) -> Case {
    let rng = &mut Rng::with_seed(seed);
    std::fs::create_dir(folder).unwrap();
    let mut case = Case {
        folder: folder.to_owned(),
        program: if rng.one_in(12) {
            rng.pick(&PROGRAM_NAMES)
        } else {
            "sgrep"
        },
        mode: match rng.u8(..20) {
            0..12 => Mode::Lines,
            12..19 => Mode::Dna,
            _ => Mode::Protein,
        },
        large: rng.one_in(8),
        environment: environment(rng),
        options: Vec::new(),
        operands: Vec::new(),
        stdin: Stdin::Empty,
    };
    let haystack = operands::add(rng, &mut case, pool);
    match case.mode {
        Mode::Lines => line_mode::add_search(rng, &mut case, &haystack),
        Mode::Dna | Mode::Protein => sequence_mode::add_search(rng, &mut case, &haystack),
    }
    options::add_general(rng, &mut case);
    if depends_on_pipe_timing(&case, &haystack) {
        case.push("-a");
    }
    case
}

/// How much sgrep prints before it sees that a pipe holds binary data depends on how much each
/// read returns, as it does in GNU grep.
fn depends_on_pipe_timing(case: &Case, haystack: &[u8]) -> bool {
    if !case.large || case.mode != Mode::Lines || !matches!(case.stdin, Stdin::Pipe { .. }) {
        return false;
    }
    let first_nul = haystack.find_byte(0);
    let has_late_nul = first_nul.is_some_and(|offset| offset > text::EARLY);
    // `-o` prints from a very long line before all of it is known to be UTF-8.
    has_late_nul || (case.has_any(&["-o"]) && !haystack.is_utf8())
}

fn environment(rng: &mut Rng) -> Vec<(&'static str, &'static str)> {
    let mut variables = vec![("LC_ALL", rng.pick(&["C", "C.UTF-8", "C.UTF-8"]))];
    if rng.one_in(8) {
        let colors = rng.pick(&["sl=1:cx=2", "mt=:sl=4:rv", "ne:mc=5:fn="]);
        variables.push(("GREP_COLORS", colors));
    }
    if rng.one_in(6) {
        variables.push(("SGREP_SIMD", rng.pick(&["avx2", "avx2", "portable"])));
    }
    variables
}
