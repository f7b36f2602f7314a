//! Drives the inputs through a mode. It knows threads, order and grep's rules for whole inputs,
//! but not how a line is selected.
//!
//! | File | Its job |
//! |---|---|
//! | `run` | Has the patterns compiled and the inputs searched, and gives the exit status |
//! | `inputs` | Takes the inputs in order, with small files searched ahead |
//! | `mates/` | Takes them in pairs instead |
//! | `advice` | Gives notices about the patterns |
//! | `totals`, `outcome`, `unopened` | Add up the inputs, and report their errors and notices |
//! | `one_input` | Searches one input, or each member of it |
//! | `one_text` | Searches one text, from its first block to its last |
//! | `large_file` | Has the blocks of one file read and searched ahead |
//! | `job` | What all threads share, and what each keeps for itself |
//! | `queue`, `relay` | Share tasks among threads, and keep them in order |

mod advice;
mod config;
mod error;
mod inputs;
mod job;
mod large_file;
mod mates;
mod one_input;
mod one_text;
mod outcome;
mod queue;
mod relay;
mod run;
mod totals;
mod unopened;

pub use config::{Config, InputRules, Mates, ModeConfig, When};
pub use run::{Status, run};
