//! Loads the patterns and has them compiled, for whichever mode the `Config` has.

use super::config::{Config, ModeConfig, SequenceTarget};
use super::error::{Error, RunResult};
use crate::list::{self, EntryKind};
use crate::locale::Encoding;
use crate::matcher::{Case, Explanation, Tuning};
use crate::patterns::Patterns;
use crate::plan::query::Query;
use crate::plan::sequences::{Motifs, Names, compile_subsequences};
use crate::plan::{self, text};
use crate::sequence::{self, Target};
use crate::syntax::Syntax;
use crate::syntax::motif::Notation;

pub fn load_patterns(config: &Config) -> Result<Patterns, list::Error> {
    let (syntax, kind) = match &config.mode {
        &ModeConfig::Lines { syntax, .. } => (syntax, EntryKind::Text),
        ModeConfig::Sequences { target, .. } => entry_kind(target),
    };
    let mut notices = list::Notices::new(!config.notices);
    let loaded = list::load(&config.patterns, syntax, kind, &config.lists, &mut notices);
    for message in notices.messages() {
        config.message(&message);
    }
    loaded
}

pub fn compile_text(
    config: &Config,
    patterns: &Patterns,
    syntax: Syntax,
    matching: text::Options,
) -> RunResult<Query> {
    if syntax == Syntax::Perl && !matching.keep_apart && patterns.has_several_in(Syntax::Perl) {
        return Err(vec![Error::SeveralPerlPatterns]);
    }
    if syntax == Syntax::Perl && matching.encoding == Encoding::MultiByte {
        return Err(vec![Error::PerlInMultiByteLocale]);
    }
    let mut warnings = Vec::new();
    let conditions = &config.conditions;
    let compiled = Query::compile(patterns, conditions, syntax, matching, &mut warnings);
    let query = compiled.map_err(|errors| {
        if config.acts_as_grep && errors.iter().any(plan::Error::is_too_deep) {
            vec![Error::StackOverflow]
        } else {
            errors.into_iter().map(Error::Plan).collect()
        }
    })?;
    for warning in warnings {
        config.message(&format!("warning: {warning}"));
    }
    Ok(query)
}

pub fn compile_target(
    config: &Config,
    patterns: &Patterns,
    target: &SequenceTarget,
    options: sequence::Options,
    tuning: Tuning,
) -> RunResult<Target> {
    Ok(match *target {
        SequenceTarget::Motifs(ref options) => {
            let motifs = Motifs::new(patterns, options, tuning);
            Target::Motifs(motifs.map_err(|error| vec![error.into()])?)
        }
        SequenceTarget::Names { ignore_case } => {
            let case = if ignore_case {
                Case::Ignore
            } else {
                Case::Exact
            };
            Target::Names(Names::new(patterns, case, options.mates.is_some()))
        }
        SequenceTarget::Headers { syntax, matching } => {
            Target::Headers(Box::new(compile_text(config, patterns, syntax, matching)?))
        }
        SequenceTarget::Subsequences {
            lettering,
            shortest,
        } => {
            let compiled = compile_subsequences(patterns, lettering, shortest);
            Target::Subsequences(compiled.map_err(|error| vec![error.into()])?)
        }
    })
}

/// The syntax of typed patterns in sequence mode, and what lists hold.
fn entry_kind(target: &SequenceTarget) -> (Syntax, EntryKind) {
    let kind = match target {
        &SequenceTarget::Headers { syntax, .. } => return (syntax, EntryKind::Text),
        SequenceTarget::Names { .. } => EntryKind::RecordNames,
        &SequenceTarget::Subsequences { lettering, .. } if lettering.literal => {
            EntryKind::Motifs(Notation::Letters, lettering)
        }
        SequenceTarget::Subsequences { lettering, .. } => EntryKind::Sequences(lettering.molecule),
        SequenceTarget::Motifs(options) => {
            let lettering = options.lettering;
            let are_verbatim = lettering.literal && options.longest_product.is_none();
            if are_verbatim || options.notation != Notation::Letters {
                EntryKind::Motifs(options.notation, lettering)
            } else {
                EntryKind::Sequences(lettering.molecule)
            }
        }
    };
    (Syntax::Fixed, kind)
}

pub fn explain_target(target: &Target, patterns: &Patterns) -> RunResult<Explanation> {
    let mut explanation = Explanation::default();
    let are_strings = match target {
        Target::Motifs(motifs) => {
            motifs.matcher.explain(&mut explanation);
            !motifs.has_long_hits
        }
        Target::Names(names) => {
            explanation.add_part("machine", "hash set of names", names.set.memory());
            true
        }
        Target::Subsequences(subsequences) => {
            subsequences.explain(&mut explanation);
            false
        }
        Target::Headers(query) => {
            query
                .explain(patterns, &mut explanation)
                .map_err(|error| vec![Error::Explain(error)])?;
            false
        }
    };
    if are_strings {
        text::explain_strings(patterns.texts(), Case::Ignore, &mut explanation);
    }
    Ok(explanation)
}
