//! Searches the inside of one block ahead of its turn, and makes a [`Span`] of it.
//!
//! This file only chooses the bytes and packs up the result. The selecting and printing are
//! those of the search in order, run on a stream of one block.

use super::find::entry::Entry;
use super::find::resume::{LinePosition, SpanState, Stream};
use super::find::stream_line::StreamLine;
use super::options::{Binary, Extras, Show};
use super::print::context::ContextLines;
use super::print::matches::excerpt_margin;
use super::search::Search;
use crate::locale::{self, Encoding, LONGEST_CHARACTER};
use crate::matcher::cut::Cutter;
use crate::plan::text::TextPlan;
use crate::sink::events::LinePrinter;
use crate::sink::precomputed::Span;
use crate::syntax::Bounds;
use std::io;
use std::ops::Range;

/// Searches the one block of `stream`, printing to memory. Returns no span if the block is
/// better left to the search in order.
pub fn search_ahead<P: LinePrinter>(
    mut search: Search<P>,
    plan: &TextPlan,
    stream: &mut Stream,
) -> Option<Span<SpanState>> {
    let searched = if stream.block().stats.lines > 0 {
        search_lines(&mut search, stream)
    } else {
        search_inside_line(&mut search, plan, stream)
    };
    let selection = search.selection;
    let output = selection.presenter.out.borrow_mut().take_output()?;
    // Where the search ends is for the search in order to find.
    if selection.done {
        return None;
    }
    let searched = searched?;
    Some(Span {
        bytes: searched.bytes,
        output,
        report: selection.presenter.report,
        error: searched.error,
        state: searched.state,
    })
}

struct Searched {
    bytes: Range<u64>,
    error: Option<io::Error>,
    state: SpanState,
}

/// Searches the lines or entries that start and end in the block.
fn search_lines<P: LinePrinter>(search: &mut Search<P>, stream: &mut Stream) -> Option<Searched> {
    let options = search.selection.options;
    // Under `-I` the search ends with the text, and nothing after it may be tallied.
    if options.binary == Binary::Skip && stream.is_binary_at(stream.end()) {
        return None;
    }
    if !stream.block().is_first() {
        let first_end = memchr::memchr(search.terminator, stream.block().bytes())?;
        search.next = LinePosition {
            offset: stream.base() + first_end as u64 + 1,
            number: stream.lines_before() + 2,
        };
        if !search.skip_to_entry(stream).ok()? {
            return None;
        }
    }
    let start = search.next.offset;
    search.selection.context = options
        .context
        .map(|wanted| ContextLines::for_span(wanted, search.terminator, start));
    // The rest of the room is for the line that passes this limit.
    search.selection.output_limit = stream.sizes.span_output / 4 * 3;

    let error = search.run_to_last_terminator(stream).err();
    let context = search.selection.context.take();
    if context.as_ref().is_some_and(|lines| !lines.stands_alone()) {
        return None;
    }
    Some(Searched {
        bytes: start..search.next.offset,
        error,
        state: SpanState::Lines {
            next_number: search.next.number,
            context: context.and_then(ContextLines::into_span_context),
        },
    })
}

/// Searches most of a block that is all part of one line, as if that were a line of its own.
fn search_inside_line<P: LinePrinter>(
    search: &mut Search<P>,
    plan: &TextPlan,
    stream: &mut Stream,
) -> Option<Searched> {
    // A regular expression can match any length of text, so no cut is safe for one.
    let allows_cuts = plan.regexes.is_empty() && plan.literals.iter().all(|part| part.allows_cuts);
    if !allows_cuts || plan.literals.is_empty() || stream.is_binary_at(stream.end()) {
        return None;
    }
    // A column needs the start of the line, and another term all of it. A diacritic has no reach,
    // and in some encodings a byte of ASCII may be the rest of a character.
    if search.selection.options.columns
        || search.selection.is_compound()
        || plan.options.encoding == Encoding::MultiByte
        || (plan.conversion().changes_text() && !stream.block().stats.ascii)
    {
        return None;
    }
    let bytes = inner_part(search, plan, stream)?;
    let selection = &mut search.selection;
    // A span no longer than this limit cannot tell whether its line is shown as excerpts.
    if let Show::Lines(Extras {
        excerpt_above: Some(limit),
        ..
    }) = selection.options.show
        && bytes.end - bytes.start <= limit
    {
        return None;
    }

    let number = stream.lines_before() + 1;
    let line = StreamLine::within(stream, search.terminator, bytes.clone());
    let entry = &mut Entry::starting_with(line, number);
    let pass = selection.choose_first_pass(&mut entry.line).ok()?;
    let matched = selection.run_first_pass(pass, entry).ok()?;
    // A match that is suppressed ends the showing of the whole line.
    if selection.presenter.has_suppressed {
        return None;
    }
    selection.presenter.report.count += u64::from(matched);
    Some(Searched {
        bytes,
        error: None,
        state: SpanState::InsideLine,
    })
}

/// The offsets of the part of the block between two places where its line can be cut.
fn inner_part<P>(search: &mut Search<P>, plan: &TextPlan, stream: &Stream) -> Option<Range<u64>> {
    let text = stream.block().bytes();
    let show = search.selection.options.show;
    let margin = match show {
        Show::Excerpts(_) => excerpt_margin(show),
        Show::Lines(extras) => extras.excerpt_above.and(excerpt_margin(show)),
        _ => None,
    };
    // Bounds and excerpts look at one more character beside a match, and a cut may have to
    // move to the start of a character.
    let looks_beside = margin.is_some()
        || !stream.block().stats.ascii
        || plan
            .literals
            .iter()
            .any(|part| part.bounds != Bounds::Anything);
    let mut clearance = usize::try_from(margin.unwrap_or(0)).ok()?;
    if looks_beside {
        clearance = clearance.checked_add(2 * LONGEST_CHARACTER)?;
    }
    let reaches = plan.literals.iter().map(|part| part.matcher.reach());
    let cutter = Cutter {
        reach: reaches.max()?,
        clearance,
        sizes: stream.sizes,
    };
    let part = search.block_query.main().inner_part(cutter, text)?;

    let next_character = |cut: usize| {
        let continuations = text[cut..]
            .iter()
            .take(LONGEST_CHARACTER - 1)
            .take_while(|&&byte| locale::is_continuation(byte));
        stream.base() + (cut + continuations.count()) as u64
    };
    Some(next_character(part.start)..next_character(part.end))
}
