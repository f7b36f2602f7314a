//! Compiles the patterns for FASTA and FASTQ: bases or residues, or the names of records.
//!
//! | File | Its job |
//! |---|---|
//! | `target` | Chooses among the files below |
//! | `motifs` | Chooses among the kinds of pattern, and compiles letters, guides and pairs of primers |
//! | `regexes` | Compiles `-E` and `--prosite` |
//! | `groups` | Divides strings of codes among the matchers that seek them |
//! | `names` | Compiles `--ids` |
//! | `subsequences` | Compiles `--lcs` |

mod groups;
mod motifs;
mod names;
mod options;
mod regexes;
mod subsequences;
mod target;

pub use motifs::Motifs;
pub use names::{Names, id_of};
pub use options::MotifOptions;
pub use target::{Target, TargetOptions};
