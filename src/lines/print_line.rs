//! Shows one line that is selected or is context, in whichever form was asked for.

use super::literal_finder::Goal;
use super::options::{Extras, MARGIN, Show};
use super::presenter::Presenter;
use super::print_matches::{print_excerpt, print_matches};
use super::stream_line::StreamLine;
use crate::events::{LineHead, LinePrinter, Part, Role};
use crate::matcher::Hit;
use crate::matcher::line::Line;
use std::collections::BTreeSet;
use std::io;

/// Shows a line. Returns false if it was suppressed because of its encoding.
#[inline]
pub fn print_line<P: LinePrinter>(
    presenter: &mut Presenter<P>,
    line: &mut StreamLine,
    role: Role,
    number: u64,
) -> io::Result<bool> {
    let head = LineHead {
        role,
        number,
        offset: line.start(),
        part: Part::Line,
    };
    // Under `-v` it is the context that has the matches.
    let has_matches = (role == Role::Selected) != presenter.options.invert;

    let Show::Lines(extras) = presenter.options.show else {
        if has_matches {
            print_matches(presenter, line, head)?;
        }
        return Ok(true);
    };
    if role == Role::Selected && presenter.needs_excerpts(line)? {
        if has_matches {
            print_matches(presenter, line, head)?;
        } else {
            let line_start = Hit::exact(head.offset, head.offset, 0);
            print_excerpt(presenter, line, head, line_start, MARGIN)?;
        }
        return Ok(true);
    }
    if presenter.checks_encoding && !line.is_utf8()? {
        presenter.suppress();
        return Ok(false);
    }
    let extras = if has_matches {
        extras
    } else {
        Extras::default()
    };
    print_whole_line(presenter, line, head, extras)?;
    Ok(true)
}

#[inline]
fn print_whole_line<P: LinePrinter>(
    presenter: &mut Presenter<P>,
    line: &mut StreamLine,
    mut head: LineHead,
    extras: Extras,
) -> io::Result<()> {
    let piece = line.piece(head.offset)?;
    if piece.bytes.is_empty() {
        head.part = Part::EmptyLine;
    }
    let is_plain = !extras.highlights && !extras.occurrences && !presenter.options.names;
    if piece.last && is_plain {
        presenter.printer.line(head, piece.bytes);
        return Ok(());
    }

    presenter.printer.begin(head);
    if presenter.options.names {
        print_names(presenter, line)?;
    }
    let mut printed_to = head.offset;
    if extras.highlights {
        printed_to = print_through_last_match(presenter, line)?;
    }
    presenter.printer.after_matches();
    if extras.occurrences {
        presenter.print_text(line, printed_to..u64::MAX)?;
        presenter.take_occurrences(line, head.number, u64::MAX)?;
    } else {
        presenter.print_rest(line, printed_to)?;
    }
    presenter.printer.end();
    Ok(())
}

/// Prints the names of the patterns that occur in the line, in the order of the patterns.
fn print_names<P: LinePrinter>(
    presenter: &mut Presenter<P>,
    line: &mut StreamLine,
) -> io::Result<()> {
    let mut found = BTreeSet::new();
    presenter.finder.begin(line, Goal::Occurrences, 0)?;
    while let Some(hit) = presenter.finder.next(line)? {
        found.insert(hit.pattern as usize);
    }
    let patterns = presenter.patterns;
    let mut names = found.into_iter().map(|pattern| patterns.name(pattern));
    presenter.printer.names(&mut names);
    Ok(())
}

/// Prints the line with its matches marked, up to the end of the last. Returns that offset.
fn print_through_last_match<P: LinePrinter>(
    presenter: &mut Presenter<P>,
    line: &mut StreamLine,
) -> io::Result<u64> {
    let mut printed_to = line.start();
    presenter.finder.begin(line, Goal::Leftmost, 0)?;
    while let Some(hit) = presenter.finder.next(line)? {
        if hit.start < hit.end {
            presenter.printer.before_match();
            presenter.print_text(line, printed_to..hit.start)?;
            presenter.print_match(line, hit)?;
            printed_to = hit.end;
            line.hold_from(printed_to);
        }
    }
    Ok(printed_to)
}
