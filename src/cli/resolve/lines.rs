//! Resolves the options of line mode: how patterns match lines, and what is shown of the lines.

use super::common::Common;
use crate::cli::arguments::Arguments;
use crate::cli::error::Error;
use crate::cli::options::Opt;
use crate::cli::program::Program;
use crate::lines::{self, Binary, Context, Extras, Show};
use crate::locale::{Charset, Encoding};
use crate::matcher::Tuning;
use crate::output::{Format, Layout, Style, Summary};
use crate::pipeline::ModeConfig;
use crate::plan::text;
use crate::syntax::{Bounds, Dialect, Syntax};

/// On a terminal, a longer line is shown as excerpts.
const LONGEST_LINE_SHOWN: u64 = 64 << 10;

pub fn resolve(
    arguments: &Arguments,
    program: &Program,
    common: &Common,
) -> Result<ModeConfig, Error> {
    let style = common.style;
    let both_sides = context_length(arguments, Opt::Context)?;
    let show = show(arguments, program, common)?;
    let context = context(arguments, both_sides)?;
    let prints_json = style.format == Format::Json && show != Show::Nothing;
    let reports_occurrences = matches!(show, Show::Occurrences { .. } | Show::Tally);
    let own_format = prints_json || reports_occurrences || matches!(show, Show::Excerpts(_));
    let binary = match binary(arguments)? {
        // sgrep's own formats are safe for any bytes, so they need not suppress binary data.
        Binary::Report if own_format => Binary::Text,
        binary => binary,
    };
    let syntax = syntax(arguments, program)?;
    let names = arguments.has(Opt::Which);

    let keep_apart = prints_json || names || reports_occurrences;
    let matching = matching(arguments, common, syntax, keep_apart);
    let options = lines::Options {
        show,
        names,
        invert: style.invert,
        max_count: common.max_count,
        first_only: style.summary.needs_only_first_result(),
        context: if show == Show::Nothing { None } else { context },
        binary,
        strips_crlf: arguments.has(Opt::Decode),
        // Context uses line numbers to tell whether two entries are adjacent.
        numbered: style.line_numbers || prints_json || arguments.has_any(&[Opt::Lcs, Opt::Entry]),
        columns: arguments.has(Opt::Column),
    };
    Ok(ModeConfig::Lines {
        syntax,
        matching,
        options,
    })
}

/// How patterns match a line, or a header.
pub fn matching(
    arguments: &Arguments,
    common: &Common,
    syntax: Syntax,
    keep_apart: bool,
) -> text::Options {
    let encoding = match Encoding::of(common.locale) {
        // In a Perl pattern, `\xE9` is a byte. Its classes are spelled out in bytes too.
        Encoding::SingleByte(_) if syntax == Syntax::Perl => Encoding::Ascii,
        // What `--decode` gives is not in the locale's encoding.
        encoding if encoding.is_legacy() && arguments.has(Opt::Decode) => Encoding::Ascii,
        encoding => encoding,
    };
    let charset = match encoding {
        Encoding::Ascii => Charset::Bytes,
        _ => Charset::Utf8,
    };
    text::Options {
        dialect: Dialect {
            locale: common.locale,
            charset,
            ignore_case: ignores_case(arguments),
            terminator: common.style.terminator,
        },
        encoding,
        ignore_accents: arguments.has(Opt::IgnoreAccents),
        bounds: bounds(arguments),
        method: common.method,
        keep_apart,
        tuning: Tuning::default(),
    }
}

/// The syntax of the patterns. The program's name and every option that chooses one must agree.
pub fn syntax(arguments: &Arguments, program: &Program) -> Result<Syntax, Error> {
    const CHOICES: [(&str, Syntax); 4] = [
        ("grep", Syntax::Basic),
        ("egrep", Syntax::Extended),
        ("fgrep", Syntax::Fixed),
        ("perl", Syntax::Perl),
    ];
    let mut chosen = program.syntax;
    for given in &arguments.options {
        let syntax = match given.id() {
            Opt::BasicRegexp => Syntax::Basic,
            Opt::ExtendedRegexp => Syntax::Extended,
            Opt::FixedStrings => Syntax::Fixed,
            Opt::PerlRegexp => Syntax::Perl,
            Opt::Matcher => given.choice(&CHOICES)?,
            _ => continue,
        };
        if chosen.is_some_and(|earlier| earlier != syntax) {
            return Err(Error::ConflictingSyntaxes);
        }
        chosen = Some(syntax);
    }
    if chosen == Some(Syntax::Perl)
        && let Some(given) = arguments.last(&[Opt::IgnoreAccents])
    {
        return Err(Error::Conflict {
            option: given.spelling.clone(),
            other: "-P".to_owned(),
        });
    }
    Ok(chosen.unwrap_or(Syntax::Basic))
}

fn ignores_case(arguments: &Arguments) -> bool {
    arguments.last_id(&[Opt::IgnoreCase, Opt::NoIgnoreCase]) == Some(Opt::IgnoreCase)
}

/// `-x` wins over `-w`, in either order.
fn bounds(arguments: &Arguments) -> Bounds {
    if arguments.has(Opt::LineRegexp) {
        Bounds::Line
    } else if arguments.has(Opt::WordRegexp) {
        Bounds::Words
    } else {
        Bounds::Anything
    }
}

/// What is shown of each selected line.
fn show(arguments: &Arguments, program: &Program, common: &Common) -> Result<Show, Error> {
    let excerpt_margin = arguments.read(&[Opt::Excerpt], |given| match given.value {
        Some(_) => given.at_least(0),
        None => Ok(lines::MARGIN),
    })?;
    let lists_occurrences = common.style.layout == Layout::Rows;
    let show = match common.style.summary {
        Summary::None if lists_occurrences => Show::Occurrences { printed: true },
        Summary::None => match excerpt_margin {
            Some(margin) => Show::Excerpts(margin),
            None if arguments.has(Opt::OnlyMatching) => Show::Matches,
            None => Show::Lines(line_extras(arguments, program, common.style)),
        },
        Summary::Count if lists_occurrences => Show::Occurrences { printed: false },
        Summary::Tally { .. } => Show::Tally,
        // Whether a line has a subsequence is known only by comparing it.
        _ if arguments.has(Opt::Lcs) => Show::Occurrences { printed: false },
        _ => Show::Nothing,
    };
    Ok(show)
}

/// What goes with the text of a line that is printed whole.
fn line_extras(arguments: &Arguments, program: &Program, style: &Style) -> Extras {
    let json = style.format == Format::Json;
    let shortens_long_lines =
        style.terminal && !program.acts_as_grep && !json && !arguments.has(Opt::NoExcerpt);
    // With `-v`, it is the lines of context that hold the matches.
    let match_color = if style.invert {
        &style.colors.context_match
    } else {
        &style.colors.selected_match
    };
    Extras {
        highlights: !match_color.is_empty(),
        occurrences: json,
        excerpt_above: shortens_long_lines.then_some(LONGEST_LINE_SHOWN),
    }
}

/// `-B` and `-A` win over `both_sides`, the value of `-C`. A context of no lines is not the same as
/// no context, because it still separates groups.
fn context(arguments: &Arguments, both_sides: Option<u64>) -> Result<Option<Context>, Error> {
    let before = context_length(arguments, Opt::BeforeContext)?.or(both_sides);
    let after = context_length(arguments, Opt::AfterContext)?.or(both_sides);
    if before.is_none() && after.is_none() {
        return Ok(None);
    }
    Ok(Some(Context {
        before: before.unwrap_or(0),
        after: after.unwrap_or(0),
    }))
}

fn context_length(arguments: &Arguments, id: Opt) -> Result<Option<u64>, Error> {
    arguments.read(&[id], |given| {
        given.at_least(0).map_err(|_| Error::InvalidContextLength {
            value: given.bytes().into(),
        })
    })
}

/// What to do with binary data, by the last of `--binary-files`, `-a` and `-I`.
fn binary(arguments: &Arguments) -> Result<Binary, Error> {
    const CHOICES: [(&str, Binary); 3] = [
        ("binary", Binary::Report),
        ("text", Binary::Text),
        ("without-match", Binary::Skip),
    ];
    let binary =
        arguments.read(
            &[Opt::BinaryFiles, Opt::Text, Opt::SkipBinary],
            |given| match given.id() {
                Opt::Text => Ok(Binary::Text),
                Opt::SkipBinary => Ok(Binary::Skip),
                _ => given
                    .choice(&CHOICES)
                    .map_err(|_| Error::UnknownBinaryFilesType),
            },
        )?;
    Ok(binary.unwrap_or(Binary::Report))
}
