//! Compiles a regex to the automata that search for it.

use super::edges::Edges;
use super::error::LimitError;
use super::locate::Locator;
use super::lower::{Lowering, TextKind};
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
const MAX_NFA_BYTES: usize = 128 << 20;

/// A lazy DFA's cache has this many bytes, and more in proportion to the size of its NFA.
const BASE_CACHE_BYTES: usize = 1 << 20;
const CACHE_BYTES_PER_NFA_BYTE: usize = 16;
const MAX_EXTRA_CACHE_BYTES: usize = 64 << 20;

/// The engine that decides whether, and where, a regex matches.
pub enum Engine {
    Dfa,
    /// For word boundaries and invalid bytes in UTF-8. A DFA cannot tell whether a character beyond
    /// ASCII is part of a word, nor whether a byte is part of a character.
    PikeVm(NFA),
    /// For back-references.
    Backtracker(NFA),
}

/// The automata for one regex and one kind of text. They are immutable and shared by threads.
pub struct Program {
    /// Finds the end of a leftmost match. Unless the engine is [`Engine::Dfa`], it may have false
    /// positives, and serves only as a prefilter for lines.
    pub forward: DFA,
    pub engine: Engine,
    /// The fast path for [`Engine::PikeVm`], on lines that are all in memory.
    pub edges: Option<Edges>,
    /// The prefilter for [`Engine::Backtracker`], which finds where a match starts.
    pub locator: Option<Locator>,
    /// The fewest bytes in a match of `forward`.
    pub min_length: usize,
    /// The most bytes in a match of `forward`, if there is a limit.
    pub max_length: Option<usize>,
    /// Which bytes a match can contain.
    alphabet: [bool; 256],
    /// What `forward` was built from, kept to build the other DFAs.
    hir: Hir,
    terminator: u8,
    /// Each of these is built when it is first needed, since most searches never ask where a match
    /// lies. `None` records that it was too big.
    longest_forward: OnceLock<Option<DFA>>,
    longest_reverse: OnceLock<Option<DFA>>,
}

impl Program {
    /// Returns `None` if an automaton would be too big.
    pub fn new(expr: &Expr, dialect: Dialect, text: TextKind) -> Option<Program> {
        let for_dfa = Lowering::for_dfa(dialect, text);
        let for_nfa = Lowering {
            keep_references: expr.has_references(),
            keep_word_looks: true,
            ..for_dfa
        };
        let exact_nfa = || build_nfa(&[&for_nfa.lower(expr)], dialect.terminator, NFA::config());
        let engine = if for_nfa.keep_references {
            Engine::Backtracker(exact_nfa()?)
        } else if for_dfa.is_exact_for(expr) {
            Engine::Dfa
        } else {
            Engine::PikeVm(exact_nfa()?)
        };

        let locator = for_nfa
            .keep_references
            .then(|| Locator::new(expr, for_nfa))
            .flatten();

        let hir = for_dfa.lower(expr);
        let forward = build_dfa(
            &[&hir],
            dialect.terminator,
            Direction::Forward,
            MatchKind::LeftmostFirst,
        )?;
        let min_length = hir.properties().minimum_len().unwrap_or(0);
        let may_use_edges = matches!(engine, Engine::PikeVm(_)) && min_length > 0;
        Some(Program {
            edges: may_use_edges.then(|| Edges::of(expr)).flatten(),
            alphabet: alphabet(forward.get_nfa()),
            forward,
            engine,
            locator,
            min_length,
            max_length: hir.properties().maximum_len(),
            hir,
            terminator: dialect.terminator,
            longest_forward: OnceLock::new(),
            longest_reverse: OnceLock::new(),
        })
    }

    /// A DFA that goes on past a match to look for longer ones.
    pub fn longest_dfa(&self, direction: Direction) -> io::Result<&DFA> {
        let dfa = match direction {
            Direction::Forward => &self.longest_forward,
            Direction::Reverse => &self.longest_reverse,
        };
        let build = || build_dfa(&[&self.hir], self.terminator, direction, MatchKind::All);
        dfa.get_or_init(build).as_ref().ok_or_else(too_big)
    }

    /// A lower bound on the start of any match that reaches the end of `piece`, which starts at
    /// offset `at`.
    pub fn earliest_start(&self, piece: &[u8], at: u64) -> u64 {
        if let Some(max_length) = self.max_length {
            let piece_end = at + piece.len() as u64;
            return piece_end.saturating_sub(max_length as u64);
        }
        let is_in_no_match = |&byte: &u8| !self.alphabet[usize::from(byte)];
        match piece.iter().rposition(is_in_no_match) {
            Some(index) => at + index as u64 + 1,
            None => 0,
        }
    }
}

/// A DFA that tells which of `hirs` match, or `None` if it would be too big.
pub fn build_set_dfa(hirs: &[&Hir], terminator: u8) -> Option<DFA> {
    build_dfa(hirs, terminator, Direction::Forward, MatchKind::All)
}

/// The error for an automaton that could not be built.
pub fn too_big() -> io::Error {
    io::Error::from(LimitError::AutomatonTooBig {
        max_bytes: MAX_NFA_BYTES,
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Reverse,
}

fn build_nfa(hirs: &[&Hir], terminator: u8, config: thompson::Config) -> Option<NFA> {
    let mut looks = LookMatcher::new();
    looks.set_line_terminator(terminator);
    let config = config
        .utf8(false)
        .nfa_size_limit(Some(MAX_NFA_BYTES))
        .look_matcher(looks);
    thompson::Compiler::new()
        .configure(config)
        .build_many_from_hir(hirs)
        .ok()
}

fn build_dfa(hirs: &[&Hir], terminator: u8, direction: Direction, kind: MatchKind) -> Option<DFA> {
    let nfa_config = NFA::config()
        .reverse(direction == Direction::Reverse)
        .which_captures(WhichCaptures::None);
    let nfa = build_nfa(hirs, terminator, nfa_config)?;
    let extra_cache_bytes = nfa
        .memory_usage()
        .saturating_mul(CACHE_BYTES_PER_NFA_BYTE)
        .min(MAX_EXTRA_CACHE_BYTES);
    let config = DFA::config()
        .match_kind(kind)
        .cache_capacity(BASE_CACHE_BYTES + extra_cache_bytes)
        .skip_cache_capacity_check(true);
    DFA::builder().configure(config).build_from_nfa(nfa).ok()
}

/// Which bytes a match of `nfa` can contain.
fn alphabet(nfa: &NFA) -> [bool; 256] {
    let mut used = [false; 256];
    for state in nfa.states() {
        let transitions = match state {
            State::ByteRange { trans } => std::slice::from_ref(trans),
            State::Sparse(sparse) => &sparse.transitions,
            _ => &[],
        };
        for transition in transitions {
            // No set contains the terminator, so a transition on every byte can only be the
            // unanchored prefix, which is not part of the match.
            let takes_every_byte = transition.start == 0 && transition.end == u8::MAX;
            if !takes_every_byte {
                used[usize::from(transition.start)..=usize::from(transition.end)].fill(true);
            }
        }
    }
    used
}
