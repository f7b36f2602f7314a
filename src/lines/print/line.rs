//! Shows one line or entry that is selected or is context, in whichever form was asked for.

use super::matches::{print_excerpt, print_matches};
use super::presenter::Presenter;
use crate::lines::find::{Entry, Goal, StreamLine, Terms};
use crate::lines::options::{Binary, Extras, MARGIN, Options, Show};
use crate::matcher::line::Line;
use crate::matcher::{Hit, SearchResult};
use crate::sink::{LineHead, Part, Role};
use std::collections::BTreeSet;

/// Shows an entry, up to any binary data after its first line. Returns false if all of it was
/// suppressed because of its encoding.
#[inline]
pub fn print_entry(presenter: &mut Presenter, entry: &mut Entry, role: Role) -> SearchResult<bool> {
    let mut is_shown = false;
    loop {
        let head = presenter.head(entry, role);
        is_shown |= print_line(presenter, &mut entry.line, head)?;
        if !entry.next_line(presenter.finder)? {
            return Ok(is_shown);
        }
        presenter.sink().check()?;
        entry.line.hold_from(entry.line.start());
        look_for_binary_data(presenter.options, &mut entry.line)?;
        if entry.line.is_binary() {
            return Ok(is_shown);
        }
    }
}

/// Reads on in a line that is about to be shown, since the rest of it may prove it binary.
#[inline]
pub fn look_for_binary_data(options: &Options, line: &mut StreamLine) -> SearchResult<()> {
    if options.binary != Binary::Text && !line.has_ended() && !needs_excerpts(options, line)? {
        line.look_ahead()?;
    }
    Ok(())
}

/// Whether a line, were it selected, would be too long to show whole.
#[inline]
pub fn needs_excerpts(options: &Options, line: &mut StreamLine) -> SearchResult<bool> {
    let Some(limit) = options.show.excerpt_above() else {
        return Ok(false);
    };
    line.read_to(line.start() + limit)?;
    Ok(line.length_so_far() > limit)
}

/// Shows a line. Returns false if it was suppressed because of its encoding.
#[inline]
fn print_line(
    presenter: &mut Presenter,
    line: &mut StreamLine,
    mut head: LineHead,
) -> SearchResult<bool> {
    let role = head.role;
    // Under `-v` it is the context that has the matches.
    let has_matches = (role == Role::Selected) != presenter.options.invert;

    let Show::Lines(extras) = presenter.options.show else {
        if has_matches {
            print_matches(presenter, line, head)?;
        }
        return Ok(true);
    };
    if role == Role::Selected && needs_excerpts(presenter.options, line)? {
        let finder = &mut *presenter.finder;
        // Not every line of an entry has a match.
        if has_matches && (!finder.has_entries() || finder.first_match(line)?.is_some()) {
            print_matches(presenter, line, head)?;
        } else {
            let line_start = Hit::exact(head.offset, head.offset, 0);
            print_excerpt(presenter, line, head, line_start, MARGIN)?;
        }
        return Ok(true);
    }
    if let Some(encoding) = presenter.checked_encoding
        && !line.is_text(encoding)?
    {
        presenter.suppress();
        return Ok(false);
    }
    let extras = if has_matches {
        extras
    } else {
        Extras::default()
    };
    if has_matches && presenter.options.columns {
        let first = presenter.finder.first_match(line)?;
        head.column = first.and_then(|hit| presenter.column(head.offset, hit));
    }
    print_whole_line(presenter, line, head, extras)?;
    Ok(true)
}

#[inline]
fn print_whole_line(
    presenter: &mut Presenter,
    line: &mut StreamLine,
    mut head: LineHead,
    extras: Extras,
) -> SearchResult<()> {
    let piece = line.piece(head.offset)?;
    if piece.bytes.is_empty() {
        head.part = Part::EmptyLine;
    }
    let is_plain = !extras.highlights && !extras.occurrences && !presenter.options.names;
    if piece.last && is_plain {
        presenter.sink().line(head, piece.bytes);
        return Ok(());
    }

    presenter.sink().begin_line(head);
    if presenter.options.names {
        print_names(presenter, line, head.role)?;
    }
    let mut printed_to = head.offset;
    if extras.highlights {
        printed_to = print_through_last_match(presenter, line)?;
    }
    presenter.sink().after_matches();
    if extras.occurrences {
        presenter.print_text(line, printed_to..u64::MAX)?;
        presenter.take_occurrences(line, head.number, Terms::Required, u64::MAX)?;
    } else {
        presenter.print_rest(line, printed_to)?;
    }
    presenter.sink().end_line();
    Ok(())
}

/// Prints the names of the patterns that occur in the line, in the order of the patterns.
fn print_names(presenter: &mut Presenter, line: &mut StreamLine, role: Role) -> SearchResult<()> {
    let mut found = BTreeSet::new();
    // Context may hold main patterns, where another term has ruled it out.
    if role == Role::Selected || !presenter.finder.is_compound() {
        presenter.finder.visit_occurrences(line, |hit| {
            found.insert(hit.pattern);
        })?;
    }
    presenter.sink().names(&mut found.into_iter());
    Ok(())
}

/// Prints the line with its matches marked, up to the end of the last. Returns that offset.
fn print_through_last_match(presenter: &mut Presenter, line: &mut StreamLine) -> SearchResult<u64> {
    let mut printed_to = line.start();
    presenter
        .finder
        .begin(line, Terms::Required, Goal::Leftmost, 0)?;
    while let Some(hit) = presenter.finder.next(line)? {
        if hit.start < hit.end {
            presenter.sink().before_match();
            presenter.print_text(line, printed_to..hit.start)?;
            presenter.print_match(line, hit)?;
            printed_to = hit.end;
            line.hold_from(printed_to);
        }
    }
    Ok(printed_to)
}
