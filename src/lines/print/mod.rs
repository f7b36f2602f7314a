//! Decides what is shown of a line that is selected or is context, and gives that to the sink.
//!
//! | File | What it gives |
//! |---|---|
//! | `context` | The lines of `-A`, `-B` and `-C` |
//! | `line` | One line or entry, in whichever form was asked for |
//! | `matches` | Its matches alone, or excerpts round them |
//! | `presenter` | Any part of a line |

pub mod context;
pub mod line;
pub mod matches;
pub mod presenter;
