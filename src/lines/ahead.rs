//! Searches the inside of one block ahead of its turn.
//!
//! This file only chooses the bytes. The selecting and printing are those of the sequential pass,
//! run on a stream of one block.

use super::find::{Entry, LinePosition, Resume, Stream, StreamLine};
use super::options::Show;
use super::print::{ContextLines, excerpt_margin};
use super::search::Search;
use crate::locale::{self, Encoding, LONGEST_CHARACTER};
use crate::matcher::SearchError;
use crate::matcher::cut::Cutter;
use crate::plan::text::TextPlan;
use crate::syntax::Bounds;
use std::ops::Range;

/// The part of a block that was searched.
pub struct Searched {
    pub bytes: Range<u64>,
    pub resume: Resume,
    pub error: Option<SearchError>,
}

/// Searches the one block of `stream`. Returns `None` if it is better left to the sequential pass.
pub fn search_block(search: &mut Search, plan: &TextPlan, stream: &mut Stream) -> Option<Searched> {
    let searched = if stream.block().stats.lines > 0 {
        search_lines(search, stream)
    } else {
        search_inside_line(search, plan, stream)
    };
    // The sequential pass decides where to stop.
    searched.filter(|_| !search.selection.done)
}

/// Searches the lines or entries that start and end in the block.
fn search_lines(search: &mut Search, stream: &mut Stream) -> Option<Searched> {
    if !stream.block().is_first() {
        let first_end = memchr::memchr(stream.terminator, stream.block().bytes())?;
        search.next = LinePosition {
            offset: stream.base() + first_end as u64 + 1,
            number: stream.lines_before() + 2,
        };
        if !search.skip_to_entry(stream).ok()? {
            return None;
        }
    }
    let start = search.next.offset;
    let wanted = search.selection.options.context;
    search.selection.context = wanted.map(|wanted| ContextLines::ahead(wanted, start));
    // The rest of the room is for the line that passes this limit.
    search.selection.output_limit = stream.sizes.precomputed_output / 4 * 3;

    let error = search.run_to_last_terminator(stream).err();

    let context = search.selection.context.take();
    if context.as_ref().is_some_and(|lines| !lines.stands_alone()) {
        return None;
    }
    Some(Searched {
        bytes: start..search.next.offset,
        resume: Resume::Lines {
            next_number: search.next.number,
            context: context.and_then(ContextLines::into_join),
        },
        error,
    })
}

/// Searches most of a block that is all part of one line, as if that were a line of its own.
fn search_inside_line(
    search: &mut Search,
    plan: &TextPlan,
    stream: &mut Stream,
) -> Option<Searched> {
    // A regex can match any length of text, so no cut is safe for one.
    let allows_cuts = plan.regexes.is_empty() && plan.literals.iter().all(|part| part.allows_cuts);
    if !allows_cuts || plan.literals.is_empty() || stream.is_binary_at(stream.end()) {
        return None;
    }
    // A column needs the start of the line, and another term all of it. A diacritic has no reach,
    // and in some encodings a byte of ASCII may be the rest of a character.
    if search.selection.options.columns
        || search.selection.finder.is_compound()
        || matches!(plan.options.encoding, Encoding::MultiByte(_))
        || (plan.conversion().changes_text() && !stream.block().stats.ascii)
    {
        return None;
    }
    let bytes = inner_part(search, plan, stream)?;
    let selection = &mut search.selection;
    // A part no longer than this limit cannot tell whether its line is shown as excerpts.
    let excerpt_above = selection.options.show.excerpt_above();
    if excerpt_above.is_some_and(|limit| bytes.end - bytes.start <= limit) {
        return None;
    }

    let number = stream.lines_before() + 1;
    let line = StreamLine::within(stream, bytes.clone());
    let entry = &mut Entry::starting_with(line, number);
    let pass = selection.choose_first_pass(&mut entry.line).ok()?;
    let has_match = selection.run_first_pass(pass, entry).ok()?;

    // A match that is suppressed ends the showing of the whole line.
    (!selection.results.report.suppressed).then_some(Searched {
        bytes,
        resume: Resume::InsideLine { has_match },
        error: None,
    })
}

/// The offsets of the part of the block between two places where its line can be cut.
fn inner_part(search: &mut Search, plan: &TextPlan, stream: &Stream) -> Option<Range<u64>> {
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
