//! Resolves the options, once, into a plain `Config`.

mod style;
mod text;
mod walk;

use super::Personality;
use super::parse::{Arguments, Given};
use crate::input::decode::Decoding;
use crate::lines::{self, Show};
use crate::list::PatternSource;
use crate::locale::Charset;
use crate::matcher::literal::textbook::Algorithm;
use crate::pipeline::{Config, Summary, Task, When};
use crate::plan::Method;
use bstr::ByteSlice;
use rustix::fs::{FileType, Stat};
use std::io::IsTerminal;
use text::Shared;

/// `None` if there is no pattern.
pub fn resolve(
    mut arguments: Arguments,
    personality: &Personality,
) -> Result<Option<Config>, String> {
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
        let Some(typed) = operands.next() else {
            return Ok(None);
        };
        patterns.push(PatternSource::Typed(typed));
    }
    let arguments = &arguments;
    let (method, sequences) = (
        method(arguments)?,
        arguments.last(&["dna", "protein"]).is_some(),
    );
    let stdout = rustix::fs::fstat(rustix::stdio::stdout()).ok();
    let style = style::resolve(arguments, personality, method, sequences)?;
    let mut summary = match arguments
        .last(&["files-with-matches", "files-without-match"])
        .map(Given::id)
    {
        _ if arguments.has("quiet") => Summary::Quiet,
        Some("files-with-matches") => Summary::FilesWithMatches,
        Some(_) => Summary::FilesWithoutMatch,
        None if arguments.has("count") => Summary::Count,
        None if arguments.has("tally") => Summary::Tally,
        None => Summary::None,
    };
    let max_count = arguments.read(&["max-count"], |given| {
        given
            .integer()
            .ok_or_else(|| "invalid max count".to_owned())
    })?;
    let max_count = max_count
        .and_then(|count| u64::try_from(count).ok())
        .unwrap_or(u64::MAX);
    let shared = Shared {
        arguments,
        personality,
        style: &style,
        summary,
        method,
        max_count,
    };
    let mut task = if sequences {
        shared.sequences()?
    } else {
        shared.text(charset)?
    };
    // When nobody will see the output, only the status matters. sgrep's own options may have more to say.
    let only_gnu = arguments
        .options
        .iter()
        .all(|given| given.option.origin == super::options::Origin::Gnu);
    if let Task::Text { options, .. } = &mut task
        && only_gnu
        && summary != Summary::Quiet
        && stdout.as_ref().is_some_and(is_null_device)
    {
        summary = Summary::None;
        *options = lines::Options {
            show: Show::Nothing,
            first_only: max_count == u64::MAX,
            context: None,
            ..*options
        };
    }
    // The columns of a site, and the keys of a line in JSON, do not depend on how many inputs there are.
    let fixed_columns = summary == Summary::None
        && (sequences || arguments.has("json") && !arguments.has("offsets"));
    let feeds_back = summary == Summary::None && max_count > 1;
    let with_file_name = arguments
        .last(&["with-filename", "no-filename"])
        .map(|given| given.id() == "with-filename");
    Ok(Some(Config {
        program: personality.name.clone(),
        stands_in: personality.stands_in,
        patterns,
        task,
        operands: operands.collect(),
        walk: walk::resolve(arguments)?,
        decoding: decoding(arguments, personality, sequences)?,
        summary,
        with_file_name: with_file_name.or(fixed_columns.then_some(!sequences)),
        label: arguments
            .last(&["label"])
            .map(|given| given.bytes().to_vec()),
        output_file: stdout
            .filter(|stat| feeds_back && FileType::from_raw_mode(stat.st_mode).is_file()),
        no_messages: arguments.has("no-messages"),
        notices: !personality.stands_in
            && !arguments.has("no-messages")
            && summary != Summary::Quiet,
        line_buffered: arguments.has("line-buffered"),
        threads: arguments
            .read(&["threads"], |given| given.at_least(1))?
            .map(|threads| threads as usize),
        spill: !arguments.has("no-spill"),
        explain: arguments.has("explain"),
        stats: arguments.has("stats"),
        progress: progress(
            arguments,
            summary != Summary::Quiet && (sequences || summary == Summary::Tally),
        )?,
        style,
    }))
}

fn is_null_device(stat: &Stat) -> bool {
    FileType::from_raw_mode(stat.st_mode).is_char_device()
        && rustix::fs::stat("/dev/null").is_ok_and(|null| null.st_rdev == stat.st_rdev)
}

fn method(arguments: &Arguments) -> Result<Method, String> {
    let algorithms: Vec<_> = [("auto", None)]
        .into_iter()
        .chain(Algorithm::ALL.map(|(name, algorithm)| (name, Some(algorithm))))
        .collect();
    let algorithm = arguments
        .read(&["algorithm"], |given| given.choice(&algorithms))?
        .flatten();
    let approximate = arguments.read(
        &["errors", "mismatches", "fragments"],
        |given| match given.id() {
            "errors" => Ok(Method::Edits(given.at_least(0)? as usize)),
            "mismatches" => Ok(Method::Mismatches(given.at_least(0)? as usize)),
            _ => Ok(Method::Fragments(given.at_least(1)? as usize)),
        },
    )?;
    Ok(approximate
        .or(algorithm.map(Method::Algorithm))
        .unwrap_or(Method::Auto))
}

fn decoding(
    arguments: &Arguments,
    personality: &Personality,
    sequences: bool,
) -> Result<Decoding, String> {
    let encoding = |given: &Given| {
        let known = |label: &Vec<u8>| {
            encoding_rs::Encoding::for_label_no_replacement(label).or_else(|| {
                encoding_rs::Encoding::for_label_no_replacement(&label.replace("-", ""))
            })
        };
        given
            .value
            .as_ref()
            .map(|label| {
                known(label).ok_or_else(|| {
                    given.invalid("an encoding such as utf-16le, latin1 or shift_jis")
                })
            })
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
    let choices = [
        ("auto", When::Auto),
        ("always", When::Always),
        ("never", When::Never),
    ];
    let asked = arguments.read(&["progress"], |given| {
        if given.value.is_some() {
            given.choice(&choices)
        } else {
            Ok(When::Auto)
        }
    })?;
    Ok(match asked.or(by_default.then_some(When::Auto)) {
        Some(When::Auto) if std::io::stderr().is_terminal() => When::Auto,
        Some(When::Always) => When::Always,
        _ => When::Never,
    })
}
