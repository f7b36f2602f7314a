//! A line as matchers see it after a [`Conversion`], at offsets of its own.
//!
//! The line is converted a page at a time. Only the last two pages are kept, and any other that is
//! wanted again is converted again.

use crate::convert::{Conversion, Converted};
use crate::matcher::line::{Line, Piece};
use std::collections::VecDeque;
use std::io;
use std::ops::Range;

/// Shows matchers a line converted, if their plan asks for that and the line may need it.
pub struct LineConverter<'a> {
    pages: Option<ConvertedPages<'a>>,
    converts_current_line: bool,
}

impl<'a> LineConverter<'a> {
    pub fn new(conversion: Conversion<'a>, page_size: usize) -> Self {
        let new_pages = || ConvertedPages::new(conversion, page_size);
        LineConverter {
            pages: conversion.changes_text().then(new_pages),
            converts_current_line: false,
        }
    }

    #[inline]
    pub fn begin(&mut self, line: &mut dyn Line) -> io::Result<()> {
        if let Some(pages) = &mut self.pages {
            let start = line.start();
            let piece = line.piece(start)?;
            self.converts_current_line = !(piece.last && piece.bytes.is_ascii());
            pages.begin(start);
        }
        Ok(())
    }

    /// The current line, converted, if it needs to be.
    #[inline]
    pub fn of<'l>(&'l mut self, line: &'l mut dyn Line) -> Option<ConvertedLine<'l, 'a>> {
        let pages = self.pages.as_mut().filter(|_| self.converts_current_line)?;
        Some(ConvertedLine { line, pages })
    }

    /// Gives `search` the current line as matchers are to see it.
    #[inline]
    pub fn with<T>(&mut self, line: &mut dyn Line, search: impl FnOnce(&mut dyn Line) -> T) -> T {
        match self.of(line) {
            Some(mut converted) => search(&mut converted),
            None => search(line),
        }
    }
}

/// What is known of the current line.
struct ConvertedPages<'a> {
    conversion: Conversion<'a>,
    page_size: usize,
    /// Those that have been seen and not released, in order. None is empty once converted.
    extents: VecDeque<Extent>,
    /// Where the next page would start, in the converted line and in the original.
    converted_end: u64,
    original_end: u64,
    ended: bool,
    /// The one last used comes first.
    pages: [Page; 2],
    original: Vec<u8>,
}

/// Where a page lies.
#[derive(Clone, Default)]
struct Extent {
    converted: Range<u64>,
    original: Range<u64>,
}

#[derive(Default)]
struct Page {
    extent: Extent,
    text: Converted,
}

impl<'a> ConvertedPages<'a> {
    fn new(conversion: Conversion<'a>, page_size: usize) -> Self {
        ConvertedPages {
            conversion,
            page_size,
            extents: VecDeque::new(),
            converted_end: 0,
            original_end: 0,
            ended: true,
            pages: Default::default(),
            original: Vec::new(),
        }
    }

    /// Turns to the line that starts at `start`.
    fn begin(&mut self, start: u64) {
        self.extents.clear();
        self.converted_end = start;
        self.original_end = start;
        self.ended = false;
        for page in &mut self.pages {
            page.extent = Extent::default();
        }
    }

    /// Converts `self.original`, which stands at `original_start`, over the older page.
    fn convert_page(&mut self, original_start: u64, converted_start: u64) {
        self.pages.swap(0, 1);
        let page = &mut self.pages[0];
        page.text.convert(&self.original, self.conversion);
        page.extent = Extent {
            converted: converted_start..converted_start + page.text.text().len() as u64,
            original: original_start..original_start + self.original.len() as u64,
        };
    }
}

pub struct ConvertedLine<'l, 'a> {
    line: &'l mut dyn Line,
    pages: &'l mut ConvertedPages<'a>,
}

impl ConvertedLine<'_, '_> {
    /// Where the character at `at`, or the end of the line, stands in the original.
    pub fn original(&mut self, at: u64) -> io::Result<u64> {
        if !self.turn_to(at)? {
            return Ok(self.pages.original_end);
        }
        let Page { extent, text } = &self.pages.pages[0];
        let in_page = text.original((at - extent.converted.start) as usize);
        Ok(extent.original.start + in_page as u64)
    }

    /// Puts first the page that holds `at`. Returns false if the line ends before that.
    fn turn_to(&mut self, at: u64) -> io::Result<bool> {
        while at >= self.pages.converted_end {
            if self.pages.ended {
                return Ok(false);
            }
            self.read_page()?;
        }
        let pages = &mut *self.pages;
        if pages.pages[1].extent.converted.contains(&at) {
            pages.pages.swap(0, 1);
        } else if !pages.pages[0].extent.converted.contains(&at) {
            let earlier = |extent: &Extent| extent.converted.end <= at;
            let extent = pages.extents[pages.extents.partition_point(earlier)].clone();
            self.line
                .copy(extent.original.clone(), &mut pages.original)?;
            pages.convert_page(extent.original.start, extent.converted.start);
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
            whole =
                pages.original.len() - pages.conversion.encoding.partial_length(&pages.original);
        }
        if !pages.ended {
            pages.original.truncate(whole);
        }

        pages.convert_page(start, pages.converted_end);
        let extent = pages.pages[0].extent.clone();
        pages.converted_end = extent.converted.end;
        pages.original_end = extent.original.end;
        if !extent.converted.is_empty() {
            pages.extents.push_back(extent);
        }
        Ok(())
    }
}

impl Line for ConvertedLine<'_, '_> {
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
            bytes: &text.text()[(at - extent.converted.start) as usize..],
            last: self.pages.ended && extent.converted.end == self.pages.converted_end,
        })
    }

    fn before(&mut self, at: u64) -> io::Result<&[u8]> {
        if at == self.start() || !self.turn_to(at - 1)? {
            return Ok(&[]);
        }
        let Page { extent, text } = &self.pages.pages[0];
        Ok(&text.text()[..(at - extent.converted.start) as usize])
    }

    fn release(&mut self, at: u64) {
        let extents = &mut self.pages.extents;
        while extents
            .front()
            .is_some_and(|first| first.converted.end <= at)
        {
            extents.pop_front();
        }
        self.line.release(match extents.front() {
            Some(first) => first.original.start,
            None => self.pages.original_end,
        });
    }
}
