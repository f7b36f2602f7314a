//! A line as matchers see it under `--ignore-accents`: without its diacritics, at offsets of its own.
//!
//! The line is stripped a page at a time. Only the last two pages are kept, and any other that is
//! wanted again is stripped again.

use crate::accents::Stripped;
use crate::locale;
use crate::matcher::line::{Line, Piece};
use std::collections::VecDeque;
use std::io;
use std::ops::Range;

/// What is known of the current line.
pub struct StrippedPages {
    page_size: usize,
    /// Those that have been seen and not released, in order. None is empty once stripped.
    extents: VecDeque<Extent>,
    /// Where the next page would start, in the stripped line and in the original.
    stripped_end: u64,
    original_end: u64,
    ended: bool,
    /// The one last used comes first.
    pages: [Page; 2],
    original: Vec<u8>,
}

/// Where a page lies.
#[derive(Clone, Default)]
struct Extent {
    stripped: Range<u64>,
    original: Range<u64>,
}

#[derive(Default)]
struct Page {
    extent: Extent,
    text: Stripped,
}

impl StrippedPages {
    pub fn new(page_size: usize) -> Self {
        StrippedPages {
            page_size,
            extents: VecDeque::new(),
            stripped_end: 0,
            original_end: 0,
            ended: true,
            pages: Default::default(),
            original: Vec::new(),
        }
    }

    /// Turns to the line that starts at `start`.
    pub fn begin(&mut self, start: u64) {
        self.extents.clear();
        self.stripped_end = start;
        self.original_end = start;
        self.ended = false;
        for page in &mut self.pages {
            page.extent = Extent::default();
        }
    }

    /// Strips `self.original`, which stands at `original_start`, over the older page.
    fn strip_page(&mut self, original_start: u64, stripped_start: u64) {
        self.pages.swap(0, 1);
        let page = &mut self.pages[0];
        page.text.strip(&self.original);
        page.extent = Extent {
            stripped: stripped_start..stripped_start + page.text.text().len() as u64,
            original: original_start..original_start + self.original.len() as u64,
        };
    }
}

pub struct StrippedLine<'a> {
    pub line: &'a mut dyn Line,
    pub pages: &'a mut StrippedPages,
}

impl StrippedLine<'_> {
    /// Where the character at `at`, or the end of the line, stands in the original.
    pub fn original(&mut self, at: u64) -> io::Result<u64> {
        if !self.turn_to(at)? {
            return Ok(self.pages.original_end);
        }
        let Page { extent, text } = &self.pages.pages[0];
        let in_page = text.original((at - extent.stripped.start) as usize);
        Ok(extent.original.start + in_page as u64)
    }

    /// Puts first the page that holds `at`. Returns false if the line ends before that.
    fn turn_to(&mut self, at: u64) -> io::Result<bool> {
        while at >= self.pages.stripped_end {
            if self.pages.ended {
                return Ok(false);
            }
            self.read_page()?;
        }
        let pages = &mut *self.pages;
        if pages.pages[1].extent.stripped.contains(&at) {
            pages.pages.swap(0, 1);
        } else if !pages.pages[0].extent.stripped.contains(&at) {
            let earlier = |extent: &Extent| extent.stripped.end <= at;
            let extent = pages.extents[pages.extents.partition_point(earlier)].clone();
            self.line
                .copy(extent.original.clone(), &mut pages.original)?;
            pages.strip_page(extent.original.start, extent.stripped.start);
        }
        Ok(true)
    }

    /// Adds a page of the whole characters that are at hand, or waits for one.
    fn read_page(&mut self) -> io::Result<()> {
        let pages = &mut *self.pages;
        let start = pages.original_end;
        pages.original.clear();
        let mut whole = 0;
        while whole == 0 && !pages.ended {
            let piece = self.line.piece(start + pages.original.len() as u64)?;
            let length = piece.bytes.len().min(pages.page_size);
            pages.original.extend_from_slice(&piece.bytes[..length]);
            pages.ended = piece.last && length == piece.bytes.len();
            whole = pages.original.len() - locale::partial_character_len(&pages.original);
        }
        if !pages.ended {
            pages.original.truncate(whole);
        }

        pages.strip_page(start, pages.stripped_end);
        let extent = pages.pages[0].extent.clone();
        pages.stripped_end = extent.stripped.end;
        pages.original_end = extent.original.end;
        if !extent.stripped.is_empty() {
            pages.extents.push_back(extent);
        }
        Ok(())
    }
}

impl Line for StrippedLine<'_> {
    fn start(&self) -> u64 {
        self.line.start()
    }

    fn piece(&mut self, at: u64) -> io::Result<Piece<'_>> {
        if !self.turn_to(at)? {
            return Ok(Piece {
                bytes: &[],
                last: true,
            });
        }
        let Page { extent, text } = &self.pages.pages[0];
        Ok(Piece {
            bytes: &text.text()[(at - extent.stripped.start) as usize..],
            last: self.pages.ended && extent.stripped.end == self.pages.stripped_end,
        })
    }

    fn before(&mut self, at: u64) -> io::Result<&[u8]> {
        if at == self.start() || !self.turn_to(at - 1)? {
            return Ok(&[]);
        }
        let Page { extent, text } = &self.pages.pages[0];
        Ok(&text.text()[..(at - extent.stripped.start) as usize])
    }

    fn release(&mut self, at: u64) {
        let extents = &mut self.pages.extents;
        while extents
            .front()
            .is_some_and(|first| first.stripped.end <= at)
        {
            extents.pop_front();
        }
        self.line.release(match extents.front() {
            Some(first) => first.original.start,
            None => self.pages.original_end,
        });
    }
}
