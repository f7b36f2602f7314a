//! Tests each matcher against a naive search, at every cut of small inputs and at each vector
//! level.
//!
//! Each family has a file, named after its folder, and `common` has what they share. A test of a
//! new matcher makes some patterns and a text, works out the hits in the simplest way, and gives
//! them to `assert_finds`.

mod adapter;
mod approximate;
mod common;
mod fragments;
mod indicators;
mod literal;
