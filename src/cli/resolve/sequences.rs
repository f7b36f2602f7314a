//! Resolves the options of sequence mode: what to search for, and what to report of it.

use super::common::{Common, NO_MAX_COUNT};
use super::{lines, patterns};
use crate::cli::arguments::{Arguments, GivenOption};
use crate::cli::conflicts::{RECORDS, refuse};
use crate::cli::error::{Error, Expected};
use crate::cli::options::Opt;
use crate::cli::program::Program;
use crate::matcher::Case;
use crate::matcher::approximate::Pams;
use crate::output::{Format, Summary};
use crate::pipeline::{Mates, ModeConfig};
use crate::plan::sequences::{MotifOptions, TargetOptions};
use crate::sequence::{self, Unit};
use crate::syntax::iupac::{Lettering, Molecule, Strand};
use crate::syntax::motif::Notation;

/// The default for the longest PCR product of `--amplicon`, in bases.
const LONGEST_PRODUCT: u64 = 5000;

/// No record is this long, and sums of a few such lengths do not overflow.
const ANY_LENGTH: u64 = 1 << 48;

pub fn resolve(
    arguments: &Arguments,
    program: &Program,
    common: &Common,
) -> Result<ModeConfig, Error> {
    let style = common.style;
    let molecule = if arguments.has(Opt::Dna) {
        Molecule::Dna
    } else {
        Molecule::Protein
    };
    let tally = style.summary.is_tally();
    let mates = mates(arguments);
    let target = if arguments.has(Opt::Ids) {
        TargetOptions::Names {
            case: if arguments.has(Opt::IgnoreCase) {
                Case::Ignore
            } else {
                Case::Exact
            },
            are_of_mates: mates.is_some(),
        }
    } else if arguments.has(Opt::InHeaders) {
        let syntax = lines::syntax(arguments, program)?;
        TargetOptions::Headers {
            syntax,
            matching: lines::matching(arguments, common, syntax, tally),
        }
    } else if let Some(shortest) = patterns::shortest_subsequence(arguments)? {
        TargetOptions::Subsequences {
            lettering: motif_options(arguments, common, molecule)?.lettering,
            shortest,
        }
    } else {
        TargetOptions::Motifs(motif_options(arguments, common, molecule)?)
    };
    let unit = if let Some(mates) = mates {
        Unit::Verdicts {
            in_twos: mates == Mates::Interleaved,
        }
    } else if arguments.has_any(RECORDS) {
        Unit::Records {
            invert: style.invert,
        }
    } else {
        Unit::Sites
    };
    // For mates the limit is on pairs, which are selected elsewhere.
    let max_count = if mates.is_some() {
        NO_MAX_COUNT
    } else {
        common.max_count
    };
    let print = common.style.summary == Summary::None;
    let prints_table = print && unit == Unit::Sites && style.format == Format::Plain;
    let highlights = print
        && unit != Unit::Sites
        && !style.invert
        && matches!(target, TargetOptions::Motifs(_))
        && !arguments.has(Opt::MateOutput)
        && !style.colors.selected_match.is_empty();
    Ok(ModeConfig::Sequences {
        target,
        options: sequence::Options {
            molecule,
            unit,
            print,
            letters: print && unit == Unit::Sites && !style.bed,
            highlights,
            tally,
            max_count,
            circular: arguments.has(Opt::Circular),
            spill: !arguments.has(Opt::NoSpill),
        },
        mates,
        header: prints_table && (style.terminal || arguments.has(Opt::Header)),
    })
}

/// Fails unless `--paired` has its inputs two at a time.
pub fn check_operands(arguments: &Arguments, operands: &[Vec<u8>]) -> Result<(), Error> {
    if arguments.has(Opt::Explain) {
        return Ok(());
    }
    let is_stdin_twice = |pair: &[Vec<u8>]| pair.iter().all(|operand| operand == b"-");
    if operands.is_empty() || operands.len() % 2 == 1 || operands.chunks(2).any(is_stdin_twice) {
        let needed = "its inputs two at a time, as in R1.fq R2.fq; --interleaved takes both mates \
                      from one";
        refuse(arguments, &[Opt::Paired], needed)?;
    }
    Ok(())
}

fn motif_options(
    arguments: &Arguments,
    common: &Common,
    molecule: Molecule,
) -> Result<MotifOptions, Error> {
    let notation = if arguments.has(Opt::Prosite) {
        Notation::Prosite
    } else if arguments.has(Opt::ExtendedRegexp) {
        Notation::Extended
    } else {
        Notation::Letters
    };
    let pams = Pams {
        before: arguments.read(&[Opt::Pam5], pam)?.unwrap_or_default(),
        after: arguments.read(&[Opt::Pam], pam)?.unwrap_or_default(),
    };
    let longest_product = arguments.read(&[Opt::Amplicon], |given| match given.value {
        Some(_) => given.at_least(1),
        None => Ok(LONGEST_PRODUCT),
    })?;
    Ok(MotifOptions {
        lettering: Lettering {
            molecule,
            literal: arguments.has(Opt::Literal),
        },
        notation,
        strand: strand(arguments)?,
        method: common.method,
        pams: arguments.has_any(&[Opt::Pam, Opt::Pam5]).then_some(pams),
        longest_product: longest_product.map(|bases| bases.min(ANY_LENGTH) as usize),
        circular: arguments.has(Opt::Circular),
    })
}

/// The codes of a PAM.
fn pam(given: &GivenOption) -> Result<Vec<u8>, Error> {
    let lettering = MotifOptions::new(Molecule::Dna).lettering;
    let codes = given.bytes().iter().map(|&letter| lettering.code(letter));
    codes
        .collect::<Option<Vec<u8>>>()
        .filter(|codes| !codes.is_empty())
        .ok_or_else(|| given.invalid(Expected::Bases))
}

fn mates(arguments: &Arguments) -> Option<Mates> {
    match arguments.last_id(&[Opt::Paired, Opt::Interleaved])? {
        Opt::Paired => Some(Mates::InTwoInputs),
        _ => Some(Mates::Interleaved),
    }
}

fn strand(arguments: &Arguments) -> Result<Strand, Error> {
    const CHOICES: [(&str, Strand); 3] = [
        ("both", Strand::Both),
        ("+", Strand::Forward),
        ("-", Strand::Reverse),
    ];
    let strand = arguments.read(&[Opt::Strand], |given| given.choice(&CHOICES))?;
    Ok(strand.unwrap_or(Strand::Both))
}
