//! Resolves the options of sequence mode: what to search for, and what to report of it.

use super::common::Common;
use crate::cli::arguments::Arguments;
use crate::cli::error::Error;
use crate::events::Strand;
use crate::output::Format;
use crate::pipeline::{ModeConfig, SequenceTarget, Summary};
use crate::sequence::{self, Unit};
use crate::syntax::iupac::Molecule;

pub fn resolve(arguments: &Arguments, common: &Common) -> Result<ModeConfig, Error> {
    let style = common.style;
    let molecule = if arguments.has("protein") {
        Molecule::Protein
    } else {
        Molecule::Dna
    };
    let strand = strand(arguments)?;
    let target = if arguments.has("ids") {
        SequenceTarget::Names {
            ignore_case: arguments.has("ignore-case"),
        }
    } else {
        SequenceTarget::Motifs {
            molecule,
            strand,
            method: common.method,
        }
    };
    let unit = if arguments.has_any(&["records", "ids"]) {
        Unit::Records {
            invert: arguments.has("invert-match"),
        }
    } else {
        Unit::Sites
    };
    let max_count = if common.first_only() {
        common.max_count.min(1)
    } else {
        common.max_count
    };
    let print = common.summary == Summary::None;
    let prints_table = print && unit == Unit::Sites && style.format == Format::Plain;
    Ok(ModeConfig::Sequences {
        target,
        options: sequence::Options {
            molecule,
            unit,
            print,
            letters: print && !style.bed,
            tally: common.summary == Summary::Tally,
            max_count,
            circular: arguments.has("circular"),
        },
        header: prints_table && (style.terminal || arguments.has("header")),
    })
}

fn strand(arguments: &Arguments) -> Result<Strand, Error> {
    const CHOICES: [(&str, Strand); 3] = [
        ("both", Strand::Both),
        ("+", Strand::Forward),
        ("-", Strand::Reverse),
    ];
    let strand = arguments.read(&["strand"], |given| given.choice(&CHOICES))?;
    Ok(strand.unwrap_or(Strand::Both))
}
