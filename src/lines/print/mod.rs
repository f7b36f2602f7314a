//! Decides what is shown of a line that is selected or is context, and gives that to the sink.
//!
//! | File | What it gives |
//! |---|---|
//! | `context` | The lines of `-A`, `-B` and `-C` |
//! | `line` | One line or entry, in whichever form was asked for |
//! | `matches` | Its matches alone, or excerpts round them |
//! | `presenter` | Any part of a line |

mod context;
mod line;
mod matches;
mod presenter;

pub use context::ContextLines;
pub use line::{look_for_binary_data, needs_excerpts, print_entry};
pub use matches::{excerpt_margin, print_matches};
pub use presenter::Presenter;
