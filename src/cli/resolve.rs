//! Resolves the options, once, into a plain `Config`.

use super::parse::{Arguments, Given};
use super::{Personality, style, walk};
use crate::events::Strand;
use crate::input::Decoding;
use crate::lines::{self, Binary, Context, Extras, Show};
use crate::locale::Charset;
use crate::machine::classic::Algorithm;
use crate::machine::regex::Dialect;
use crate::output::{Format, Style};
use crate::pattern::sequences::Molecule;
use crate::pattern::text::{self, Bounds};
use crate::pattern::{Method, Syntax};
use crate::pipeline::{Config, PatternSource, SequenceTarget, Summary, Task, When};
use crate::sequence::{self, Unit};
use crate::simd::Level;
use bstr::ByteSlice;
use rustix::fs::{FileType, Stat};
use std::io::IsTerminal;

/// On a terminal, a longer line is shown as excerpts.
const LONGEST_LINE_SHOWN: u64 = 64 << 10;

/// What both modes need.
struct Shared<'a> {
    arguments: &'a Arguments,
    personality: &'a Personality,
    style: &'a Style,
    summary: Summary,
    method: Method,
    max_count: u64,
}

/// `None` if there is no pattern.
pub fn resolve(mut arguments: Arguments, personality: &Personality) -> Result<Option<Config>, String> {
    let charset = Charset::from_environment();
    let source = |given: &Given| match given.id() {
        "regexp" => Some(PatternSource::Typed(given.bytes().to_vec())),
        "file" => Some(PatternSource::File(given.bytes().to_vec())),
        "list" => Some(PatternSource::List(given.bytes().to_vec())),
        _ => None,
    };
    let mut patterns: Vec<PatternSource> = arguments.options.iter().filter_map(source).collect();
    let mut operands = std::mem::take(&mut arguments.operands).into_iter();
    if patterns.is_empty() {
        let Some(typed) = operands.next() else { return Ok(None) };
        patterns.push(PatternSource::Typed(typed));
    }
    let arguments = &arguments;
    let (method, sequences) = (method(arguments)?, arguments.last(&["dna", "protein"]).is_some());
    let stdout = rustix::fs::fstat(rustix::stdio::stdout()).ok();
    let style = style::resolve(arguments, personality, method, sequences)?;
    let mut summary = match arguments.last(&["files-with-matches", "files-without-match"]).map(Given::id) {
        _ if arguments.has("quiet") => Summary::Quiet,
        Some("files-with-matches") => Summary::FilesWithMatches,
        Some(_) => Summary::FilesWithoutMatch,
        None if arguments.has("count") => Summary::Count,
        None if arguments.has("tally") => Summary::Tally,
        None => Summary::None,
    };
    let max_count =
        arguments.read(&["max-count"], |given| given.integer().ok_or_else(|| "invalid max count".to_owned()))?;
    let max_count = max_count.and_then(|count| u64::try_from(count).ok()).unwrap_or(u64::MAX);
    let shared = Shared { arguments, personality, style: &style, summary, method, max_count };
    let mut task = if sequences { shared.sequences()? } else { shared.text(charset)? };
    // When nobody will see the output, only the status matters. sgrep's own options may have more to say.
    let only_gnu = arguments.options.iter().all(|given| given.option.origin == super::options::Origin::Gnu);
    if let Task::Text { options, .. } = &mut task
        && only_gnu
        && summary != Summary::Quiet
        && stdout.as_ref().is_some_and(is_null_device)
    {
        summary = Summary::None;
        *options = lines::Options { show: Show::Nothing, first_only: max_count == u64::MAX, context: None, ..*options };
    }
    let feeds_back = summary == Summary::None && max_count > 1;
    let with_file_name = arguments.last(&["with-filename", "no-filename"]).map(|given| given.id() == "with-filename");
    Ok(Some(Config {
        program: personality.name.clone(),
        stands_in: personality.stands_in,
        patterns,
        task,
        operands: operands.collect(),
        walk: walk::resolve(arguments)?,
        decoding: decoding(arguments, personality, sequences)?,
        summary,
        // The columns of a site do not depend on how many inputs there are.
        with_file_name: with_file_name.or((sequences && summary == Summary::None).then_some(false)),
        label: arguments.last(&["label"]).map(|given| given.bytes().to_vec()),
        output_file: stdout.filter(|stat| feeds_back && FileType::from_raw_mode(stat.st_mode).is_file()),
        no_messages: arguments.has("no-messages"),
        notices: !personality.stands_in && !arguments.has("no-messages") && summary != Summary::Quiet,
        line_buffered: arguments.has("line-buffered"),
        threads: arguments.read(&["threads"], |given| given.at_least(1))?.map(|threads| threads as usize),
        spill: !arguments.has("no-spill"),
        explain: arguments.has("explain"),
        stats: arguments.has("stats"),
        progress: progress(arguments, summary != Summary::Quiet && (sequences || summary == Summary::Tally))?,
        style,
    }))
}

fn is_null_device(stat: &Stat) -> bool {
    FileType::from_raw_mode(stat.st_mode).is_char_device()
        && rustix::fs::stat("/dev/null").is_ok_and(|null| null.st_rdev == stat.st_rdev)
}

fn method(arguments: &Arguments) -> Result<Method, String> {
    let algorithms: Vec<_> =
        [("auto", None)].into_iter().chain(Algorithm::ALL.map(|(name, algorithm)| (name, Some(algorithm)))).collect();
    let algorithm = arguments.read(&["algorithm"], |given| given.choice(&algorithms))?.flatten();
    let approximate = arguments.read(&["errors", "mismatches", "fragments"], |given| match given.id() {
        "errors" => Ok(Method::Edits(given.at_least(0)? as usize)),
        "mismatches" => Ok(Method::Mismatches(given.at_least(0)? as usize)),
        _ => Ok(Method::Fragments(given.at_least(1)? as usize)),
    })?;
    Ok(approximate.or(algorithm.map(Method::Algorithm)).unwrap_or(Method::Auto))
}

fn decoding(arguments: &Arguments, personality: &Personality, sequences: bool) -> Result<Decoding, String> {
    let encoding = |given: &Given| {
        let known = |label: &Vec<u8>| {
            encoding_rs::Encoding::for_label_no_replacement(label)
                .or_else(|| encoding_rs::Encoding::for_label_no_replacement(&label.replace("-", "")))
        };
        given
            .value
            .as_ref()
            .map(|label| known(label).ok_or_else(|| given.invalid("an encoding such as utf-16le, latin1 or shift_jis")))
            .transpose()
    };
    Ok(match arguments.read(&["decode"], encoding)? {
        Some(encoding) => Decoding::Text(encoding),
        None if sequences => Decoding::Text(None),
        None if personality.decompresses || arguments.has("decompress") => Decoding::Decompress,
        None => Decoding::None,
    })
}

fn progress(arguments: &Arguments, by_default: bool) -> Result<When, String> {
    let choices = [("auto", When::Auto), ("always", When::Always), ("never", When::Never)];
    let asked = arguments
        .read(&["progress"], |given| if given.value.is_some() { given.choice(&choices) } else { Ok(When::Auto) })?;
    Ok(match asked.or(by_default.then_some(When::Auto)) {
        Some(When::Auto) if std::io::stderr().is_terminal() => When::Auto,
        Some(When::Always) => When::Always,
        _ => When::Never,
    })
}

impl Shared<'_> {
    fn first_only(&self) -> bool {
        matches!(self.summary, Summary::Quiet | Summary::FilesWithMatches | Summary::FilesWithoutMatch)
    }

    fn sequences(&self) -> Result<Task, String> {
        let Shared { arguments, method, summary, style, .. } = *self;
        let molecule = if arguments.has("protein") { Molecule::Protein } else { Molecule::Dna };
        let strands = [("both", Strand::Both), ("+", Strand::Forward), ("-", Strand::Reverse)];
        let strand = arguments.read(&["strand"], |given| given.choice(&strands))?.unwrap_or(Strand::Both);
        let by = match arguments.has("ids") {
            true => SequenceTarget::Names { ignore_case: arguments.has("ignore-case") },
            false => SequenceTarget::Motifs { molecule, strand, method },
        };
        let unit = arguments
            .last(&["records", "ids"])
            .map_or(Unit::Hits, |_| Unit::Records { invert: arguments.has("invert-match") });
        let (print, tally) = (summary == Summary::None, summary == Summary::Tally);
        let max_count = self.max_count.min(if self.first_only() { 1 } else { u64::MAX });
        let header =
            print && unit == Unit::Hits && style.format == Format::Plain && (style.terminal || arguments.has("header"));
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
        let names =
            [("grep", Syntax::Basic), ("egrep", Syntax::Extended), ("fgrep", Syntax::Fixed), ("perl", Syntax::Perl)];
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
        let Shared { arguments, style, .. } = *self;
        let margin = arguments
            .read(&["excerpt"], |given| if given.value.is_some() { given.at_least(0) } else { Ok(lines::MARGIN) })?;
        let json = style.format == Format::Json;
        Ok(match (self.summary, margin) {
            (Summary::Tally, _) => Show::Tally,
            (Summary::None | Summary::Count, _) if arguments.has("offsets") => {
                Show::Occurrences { rows: self.summary == Summary::None }
            }
            (Summary::None, Some(margin)) => Show::Excerpts(margin),
            (Summary::None, None) if arguments.has("only-matching") => Show::Matches,
            (Summary::None, None) => {
                let excerpts = style.terminal && !self.personality.stands_in && !json && !arguments.has("no-excerpt");
                let color = if style.invert { &style.colors.context_match } else { &style.colors.selected_match };
                Show::Lines(Extras {
                    highlights: !color.is_empty(),
                    occurrences: json,
                    excerpt_above: excerpts.then_some(LONGEST_LINE_SHOWN),
                })
            }
            _ => Show::Nothing,
        })
    }

    fn text(&self, charset: Charset) -> Result<Task, String> {
        let Shared { arguments, style, method, max_count, .. } = *self;
        let lines_of = |id| {
            let invalid = |given: &Given| format!("{}: invalid context length argument", given.bytes().as_bstr());
            arguments.read(&[id], |given| given.at_least(0).map_err(|_| invalid(given)))
        };
        let (both, show) = (lines_of("context")?, self.show()?);
        let (before, after) = (lines_of("before-context")?.or(both), lines_of("after-context")?.or(both));
        let context = before.or(after).map(|_| Context { before: before.unwrap_or(0), after: after.unwrap_or(0) });
        let kinds = [("binary", Binary::Report), ("text", Binary::Text), ("without-match", Binary::Skip)];
        let binary = arguments.read(&["binary-files", "text", "-I"], |given| match given.id() {
            "text" => Ok(Binary::Text),
            "-I" => Ok(Binary::Skip),
            _ => given.choice(&kinds).map_err(|_| "unknown binary-files type".to_owned()),
        })?;
        let json = style.format == Format::Json && show != Show::Nothing;
        // sgrep's own formats are safe for any bytes, so they have no reason to hold binary data back.
        let own_format = json || matches!(show, Show::Occurrences { .. } | Show::Tally | Show::Excerpts(_));
        let binary = binary.filter(|&binary| binary != Binary::Report).unwrap_or(if own_format {
            Binary::Text
        } else {
            Binary::Report
        });
        let bounds = match () {
            () if arguments.has("line-regexp") => Bounds::Line,
            () if arguments.has("word-regexp") => Bounds::Words,
            () => Bounds::Anything,
        };
        let ignore_case =
            arguments.last(&["ignore-case", "no-ignore-case"]).is_some_and(|given| given.id() == "ignore-case");
        let (dialect, names) = (Dialect { charset, ignore_case, terminator: style.terminator }, arguments.has("which"));
        let apart = json || names || matches!(show, Show::Occurrences { .. } | Show::Tally);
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
            matching: text::Options { dialect, bounds, method, apart, level: Level::best() },
            options,
        })
    }
}
