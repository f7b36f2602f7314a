//! Compiles the patterns for FASTA and FASTQ: bases or residues, or the names of records.
//!
//! | File | Its job |
//! |---|---|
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

pub use motifs::Motifs;
pub use names::{Names, id_of, without_mate_suffix};
pub use options::MotifOptions;
pub use subsequences::compile_subsequences;
