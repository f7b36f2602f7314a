//! The automata for one expression.

use super::lower::Lowering;
use crate::locale::Charset;
use crate::syntax::Dialect;
use crate::syntax::expr::Expr;
use regex_automata::MatchKind;
use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson::{self, NFA, State, WhichCaptures};
use regex_automata::util::look::LookMatcher;
use regex_syntax::hir::Hir;
use std::io;
use std::sync::OnceLock;

/// The most memory that one NFA may take.
const MAX_BYTES: usize = 128 << 20;

/// What has the last word on a match.
pub enum Judge {
    Dfa,
    /// A DFA cannot tell whether a character beyond ASCII is part of a word, nor whether a byte is part of one.
    Threads(NFA),
    Backtracking(NFA),
}

pub struct Program {
    /// Finds the end of a leftmost match. Unless the judge is `Dfa`, it may accept more than the expression does.
    pub forward: DFA,
    pub judge: Judge,
    pub shortest: usize,
    pub longest: Option<usize>,
    /// The bytes that a match can hold.
    pub alphabet: [bool; 256],
    hir: Hir,
    terminator: u8,
    spans: OnceLock<Option<[DFA; 2]>>,
}

pub fn too_big() -> io::Error {
    io::Error::other(format!(
        "regular expression too big: its automaton passes the limit of {} MiB",
        MAX_BYTES >> 20
    ))
}

fn nfa(hir: &Hir, terminator: u8, config: thompson::Config) -> Option<NFA> {
    let mut looks = LookMatcher::new();
    looks.set_line_terminator(terminator);
    let config = config
        .utf8(false)
        .nfa_size_limit(Some(MAX_BYTES))
        .look_matcher(looks);
    thompson::Compiler::new()
        .configure(config)
        .build_from_hir(hir)
        .ok()
}

fn dfa(hir: &Hir, terminator: u8, reverse: bool, kind: MatchKind) -> Option<DFA> {
    let nfa = nfa(
        hir,
        terminator,
        NFA::config()
            .reverse(reverse)
            .which_captures(WhichCaptures::None),
    )?;
    let capacity = (1 << 20) + 16 * nfa.memory_usage().min(4 << 20);
    let config = DFA::config()
        .match_kind(kind)
        .cache_capacity(capacity)
        .skip_cache_capacity_check(true);
    DFA::builder().configure(config).build_from_nfa(nfa).ok()
}

impl Program {
    /// With `ascii`, the program is right only for ASCII text.
    pub fn new(expr: &Expr, dialect: Dialect, ascii: bool) -> Option<Program> {
        let words = ascii || dialect.charset == Charset::Bytes;
        let lowering = Lowering {
            dialect,
            ascii,
            references: false,
            words,
        };
        let exact = |references| {
            nfa(
                &Lowering {
                    references,
                    words: true,
                    ..lowering
                }
                .lower(expr),
                dialect.terminator,
                NFA::config(),
            )
        };
        let judge = match () {
            () if expr.has_references() => Judge::Backtracking(exact(true)?),
            () if !words && (expr.has_word_looks() || expr.has_strays()) => {
                Judge::Threads(exact(false)?)
            }
            () => Judge::Dfa,
        };
        let hir = lowering.lower(expr);
        let forward = dfa(&hir, dialect.terminator, false, MatchKind::LeftmostFirst)?;
        let (shortest, longest) = (
            hir.properties().minimum_len().unwrap_or(0),
            hir.properties().maximum_len(),
        );
        let alphabet = alphabet(forward.get_nfa());
        Some(Program {
            forward,
            judge,
            shortest,
            longest,
            alphabet,
            hir,
            terminator: dialect.terminator,
            spans: OnceLock::new(),
        })
    }

    /// One DFA to walk back to the leftmost start of a match, and one to walk on to its furthest end.
    pub fn spans(&self) -> io::Result<&[DFA; 2]> {
        let every_match = |reverse| dfa(&self.hir, self.terminator, reverse, MatchKind::All);
        self.spans
            .get_or_init(|| Some([every_match(true)?, every_match(false)?]))
            .as_ref()
            .ok_or_else(too_big)
    }
}

fn alphabet(nfa: &NFA) -> [bool; 256] {
    let mut used = [false; 256];
    for state in nfa.states() {
        let transitions = match state {
            State::ByteRange { trans } => std::slice::from_ref(trans),
            State::Sparse(sparse) => &sparse.transitions,
            _ => &[],
        };
        // Only the loop that lets a match start anywhere takes every byte, the terminator included.
        for transition in transitions
            .iter()
            .filter(|transition| (transition.start, transition.end) != (0, 255))
        {
            used[usize::from(transition.start)..=usize::from(transition.end)].fill(true);
        }
    }
    used
}
