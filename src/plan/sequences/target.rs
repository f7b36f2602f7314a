//! Compiles the patterns of sequence mode, whichever kind they are.

use super::motifs::Motifs;
use super::names::Names;
use super::options::MotifOptions;
use super::subsequences::compile_subsequences;
use crate::matcher::{Case, Explanation, Tuning};
use crate::patterns::Patterns;
use crate::plan::explain::explain_strings;
use crate::plan::query::{Conditions, Query};
use crate::plan::subsequences::Subsequences;
use crate::plan::{Error, text};
use crate::syntax::iupac::Lettering;
use crate::syntax::{Syntax, Warning};
use std::io;

/// What the patterns are, and how they are to match.
pub enum TargetOptions {
    Motifs(MotifOptions),
    Names {
        case: Case,
        are_of_mates: bool,
    },
    Headers {
        syntax: Syntax,
        matching: text::Options,
    },
    Subsequences {
        lettering: Lettering,
        shortest: usize,
    },
}

/// What picks out sites or records.
pub enum Target {
    Motifs(Motifs),
    /// `--ids`: the names of records.
    Names(Names),
    /// `--in-headers`.
    Headers(Box<Query>),
    /// `--lcs`, whose subsequences take the place of sites.
    Subsequences(Subsequences),
}

impl Target {
    pub fn compile(
        patterns: &Patterns,
        options: &TargetOptions,
        conditions: &Conditions,
        tuning: Tuning,
        warnings: &mut Vec<Warning>,
    ) -> Result<Target, Vec<Error>> {
        let target = match *options {
            TargetOptions::Motifs(ref options) => {
                Motifs::new(patterns, options, tuning).map(Target::Motifs)
            }
            TargetOptions::Names { case, are_of_mates } => {
                Ok(Target::Names(Names::new(patterns, case, are_of_mates)))
            }
            TargetOptions::Headers { syntax, matching } => {
                let query = Query::compile(patterns, conditions, syntax, matching, warnings)?;
                Ok(Target::Headers(Box::new(query)))
            }
            TargetOptions::Subsequences {
                lettering,
                shortest,
            } => compile_subsequences(patterns, lettering, shortest).map(Target::Subsequences),
        };
        target.map_err(|error| vec![error])
    }

    /// States what `--explain` says of this target, which was compiled from `patterns`.
    pub fn explain(&self, patterns: &Patterns, explanation: &mut Explanation) -> io::Result<()> {
        match self {
            Target::Motifs(motifs) => {
                motifs.matcher.explain(explanation);
                if !motifs.has_long_hits {
                    explain_strings(patterns.texts(), Case::Ignore, explanation);
                }
            }
            Target::Names(names) => {
                explanation.add_part("machine", "hash set of names", names.set.memory());
                explain_strings(patterns.texts(), Case::Ignore, explanation);
            }
            Target::Headers(query) => query.explain(patterns, explanation)?,
            Target::Subsequences(subsequences) => subsequences.explain(explanation),
        }
        Ok(())
    }
}
