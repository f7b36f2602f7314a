//! Compiles the patterns for FASTA and FASTQ: bases or residues, or the names of records.
//!
//! | File | Its job |
//! |---|---|
//! | `target` | Chooses among the files below |
//! | `motifs` | Compiles plain sequences, guides and primer pairs, or defers to `regexes` |
//! | `regexes` | Compiles `-E` and `--prosite` |
//! | `groups` | Divides the encoded patterns among the matchers |
//! | `names` | Compiles `--ids` |
//! | `subsequences` | Compiles `--lcs` |
//! | `options` | The settings for patterns of bases or residues |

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
