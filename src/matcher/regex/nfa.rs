//! The rules for following an NFA's states, which the Pike VM and the backtracker share.

use crate::syntax::Dialect;
use crate::syntax::expr::{self, Look};
use regex_automata::nfa::thompson::State;
use regex_automata::util::look::Look as NfaLook;
use regex_automata::util::primitives::StateID;

/// The state that `state` moves to on `byte`, if it is one that reads and it accepts that byte.
pub fn transition(state: &State, byte: u8) -> Option<StateID> {
    match state {
        State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
        State::Sparse(sparse) => sparse.matches_byte(byte),
        State::Dense(dense) => dense.matches_byte(byte),
        _ => None,
    }
}

/// Whether a look-around assertion holds between `before` and `after`, by the locale's definition
/// of a word rather than `regex-automata`'s.
pub fn look_holds(look: NfaLook, dialect: Dialect, before: &[u8], after: &[u8]) -> bool {
    // `regex-automata` and `regex-syntax` number their assertions alike, so this never falls back.
    let look = Look::from_repr(look.as_repr()).unwrap_or(Look::StartLF);
    expr::holds(look, dialect, before, after)
}
