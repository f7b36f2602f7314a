//! Resolves the options that say what to search for and what to do with it, in either mode.

use crate::cli::Personality;
use crate::cli::parse::{Arguments, Given};
use crate::events::Strand;
use crate::lines::{self, Binary, Context, Extras, Show};
use crate::locale::Charset;
use crate::matcher::Tuning;
use crate::output::{Format, Style};
use crate::pipeline::{SequenceTarget, Summary, Task};
use crate::plan::{Method, text};
use crate::sequence::{self, Unit};
use crate::syntax::iupac::Molecule;
use crate::syntax::{Bounds, Dialect, Syntax};
use bstr::ByteSlice;

/// On a terminal, a longer line is shown as excerpts.
const LONGEST_LINE_SHOWN: u64 = 64 << 10;

/// What both modes need.
pub struct Shared<'a> {
    pub arguments: &'a Arguments,
    pub personality: &'a Personality,
    pub style: &'a Style,
    pub summary: Summary,
    pub method: Method,
    pub max_count: u64,
}

impl Shared<'_> {
    fn first_only(&self) -> bool {
        matches!(
            self.summary,
            Summary::Quiet | Summary::FilesWithMatches | Summary::FilesWithoutMatch
        )
    }

    pub fn sequences(&self) -> Result<Task, String> {
        let Shared {
            arguments,
            method,
            summary,
            style,
            ..
        } = *self;
        let molecule = if arguments.has("protein") {
            Molecule::Protein
        } else {
            Molecule::Dna
        };
        let strands = [
            ("both", Strand::Both),
            ("+", Strand::Forward),
            ("-", Strand::Reverse),
        ];
        let strand = arguments
            .read(&["strand"], |given| given.choice(&strands))?
            .unwrap_or(Strand::Both);
        let by = match arguments.has("ids") {
            true => SequenceTarget::Names {
                ignore_case: arguments.has("ignore-case"),
            },
            false => SequenceTarget::Motifs {
                molecule,
                strand,
                method,
            },
        };
        let unit = arguments
            .last(&["records", "ids"])
            .map_or(Unit::Hits, |_| Unit::Records {
                invert: arguments.has("invert-match"),
            });
        let (print, tally) = (summary == Summary::None, summary == Summary::Tally);
        let max_count = self
            .max_count
            .min(if self.first_only() { 1 } else { u64::MAX });
        let header = print
            && unit == Unit::Hits
            && style.format == Format::Plain
            && (style.terminal || arguments.has("header"));
        Ok(Task::Sequences {
            by,
            options: sequence::Options {
                molecule,
                unit,
                print,
                letters: print && !style.bed,
                tally,
                max_count,
                circular: arguments.has("circular"),
            },
            header,
        })
    }

    fn syntax(&self) -> Result<Syntax, String> {
        let names = [
            ("grep", Syntax::Basic),
            ("egrep", Syntax::Extended),
            ("fgrep", Syntax::Fixed),
            ("perl", Syntax::Perl),
        ];
        let mut chosen = self.personality.syntax;
        for given in &self.arguments.options {
            let syntax = match given.id() {
                "basic-regexp" => Syntax::Basic,
                "extended-regexp" => Syntax::Extended,
                "fixed-strings" => Syntax::Fixed,
                "perl-regexp" => Syntax::Perl,
                "-X" => given.choice(&names)?,
                _ => continue,
            };
            if *chosen.get_or_insert(syntax) != syntax {
                return Err("conflicting matchers specified".to_owned());
            }
        }
        Ok(chosen.unwrap_or(Syntax::Basic))
    }

    fn show(&self) -> Result<Show, String> {
        let Shared {
            arguments, style, ..
        } = *self;
        let margin = arguments.read(&["excerpt"], |given| {
            if given.value.is_some() {
                given.at_least(0)
            } else {
                Ok(lines::MARGIN)
            }
        })?;
        let json = style.format == Format::Json;
        Ok(match (self.summary, margin) {
            (Summary::Tally, _) => Show::Tally,
            (Summary::None | Summary::Count, _) if arguments.has("offsets") => Show::Occurrences {
                rows: self.summary == Summary::None,
            },
            (Summary::None, Some(margin)) => Show::Excerpts(margin),
            (Summary::None, None) if arguments.has("only-matching") => Show::Matches,
            (Summary::None, None) => {
                let excerpts = style.terminal
                    && !self.personality.stands_in
                    && !json
                    && !arguments.has("no-excerpt");
                let color = if style.invert {
                    &style.colors.context_match
                } else {
                    &style.colors.selected_match
                };
                Show::Lines(Extras {
                    highlights: !color.is_empty(),
                    occurrences: json,
                    excerpt_above: excerpts.then_some(LONGEST_LINE_SHOWN),
                })
            }
            _ => Show::Nothing,
        })
    }

    pub fn text(&self, charset: Charset) -> Result<Task, String> {
        let Shared {
            arguments,
            style,
            method,
            max_count,
            ..
        } = *self;
        let lines_of = |id| {
            let invalid = |given: &Given| {
                format!(
                    "{}: invalid context length argument",
                    given.bytes().as_bstr()
                )
            };
            arguments.read(&[id], |given| given.at_least(0).map_err(|_| invalid(given)))
        };
        let (both, show) = (lines_of("context")?, self.show()?);
        let (before, after) = (
            lines_of("before-context")?.or(both),
            lines_of("after-context")?.or(both),
        );
        let context = before.or(after).map(|_| Context {
            before: before.unwrap_or(0),
            after: after.unwrap_or(0),
        });
        let kinds = [
            ("binary", Binary::Report),
            ("text", Binary::Text),
            ("without-match", Binary::Skip),
        ];
        let binary = arguments.read(&["binary-files", "text", "-I"], |given| match given.id() {
            "text" => Ok(Binary::Text),
            "-I" => Ok(Binary::Skip),
            _ => given
                .choice(&kinds)
                .map_err(|_| "unknown binary-files type".to_owned()),
        })?;
        let json = style.format == Format::Json && show != Show::Nothing;
        // sgrep's own formats are safe for any bytes, so they have no reason to hold binary data back.
        let own_format = json
            || matches!(
                show,
                Show::Occurrences { .. } | Show::Tally | Show::Excerpts(_)
            );
        let binary = binary
            .filter(|&binary| binary != Binary::Report)
            .unwrap_or(if own_format {
                Binary::Text
            } else {
                Binary::Report
            });
        let bounds = match () {
            () if arguments.has("line-regexp") => Bounds::Line,
            () if arguments.has("word-regexp") => Bounds::Words,
            () => Bounds::Anything,
        };
        let ignore_case = arguments
            .last(&["ignore-case", "no-ignore-case"])
            .is_some_and(|given| given.id() == "ignore-case");
        let (dialect, names) = (
            Dialect {
                charset,
                ignore_case,
                terminator: style.terminator,
            },
            arguments.has("which"),
        );
        let keep_apart = json || names || matches!(show, Show::Occurrences { .. } | Show::Tally);
        let options = lines::Options {
            show,
            names,
            invert: style.invert,
            max_count,
            first_only: self.first_only(),
            context: context.filter(|_| show != Show::Nothing),
            binary,
            numbered: style.line_numbers || json,
        };
        Ok(Task::Text {
            syntax: self.syntax()?,
            matching: text::Options {
                dialect,
                bounds,
                method,
                keep_apart,
                tuning: Tuning::default(),
            },
            options,
        })
    }
}
