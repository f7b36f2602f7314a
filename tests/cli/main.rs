//! The real binary, run from a shell as people run it.

mod archives;
mod decoding;
mod docs;
mod faults;
mod flat_files;
mod formats;
mod grep;
mod indicators;
mod inputs;
mod limits;
mod lists;
mod locales;
mod motifs;
mod perl;
mod primers;
mod queries;
mod records;
mod sequences;
mod shell;
mod streaming;
mod tables;
mod terminal;
