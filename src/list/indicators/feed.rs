//! Reads IOC feeds line by line, and adds their indicators to the patterns.

use super::extract::{self, Extractor};
use super::refang::refang;
use super::seen::Seen;
use super::summary::Summary;
use super::url::Delimiters;
use super::{directory, popular};
use crate::list::error::Error;
use crate::list::file::{self, Contents};
use crate::list::notice::{Notice, Notices};
use crate::list::table::{layout, rows};
use crate::list::workbook::{Sheet, SheetRow};
use crate::patterns::Patterns;
use crate::syntax::Syntax;
use crate::syntax::indicator::{Kind, address, split_url};
use bstr::ByteSlice;
use std::cell::LazyCell;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// Few lines with an indicator are shorter than this many bytes. It caps the space to reserve.
const SHORT_LINE: usize = 12;

/// Reads all the feeds of a search.
pub struct FeedReader {
    /// `--url-hosts`.
    url_hosts: bool,
    has_reported_urls: bool,
    seen: Seen,
}

impl FeedReader {
    pub fn new(url_hosts: bool) -> FeedReader {
        FeedReader {
            url_hosts,
            has_reported_urls: false,
            seen: Seen::default(),
        }
    }

    /// Reads the file or the directory that one `--indicators` names.
    pub fn read(
        &mut self,
        path: &[u8],
        patterns: &mut Patterns,
        notices: &mut Notices,
    ) -> Result<(), Error> {
        let name = path.to_str_lossy();
        let mut feed = self.feed(patterns);
        let directory = Path::new(OsStr::from_bytes(path));
        if path != b"-" && directory.is_dir() {
            feed.read_directory(directory)?;
        } else {
            feed.read_contents(&name, &file::read_contents(path)?)?;
        }

        let summary = feed.summary;
        let mut messages = vec![summary.files_not_read(), summary.popular_hosts()];
        if summary.took_any {
            messages.insert(0, summary.counts(&name));
        }
        if !self.url_hosts && !self.has_reported_urls {
            let message = summary.urls();
            self.has_reported_urls = message.is_some();
            messages.push(message);
        }
        for message in messages.into_iter().flatten() {
            notices.about_file(&name, Notice::Indicators(message));
        }
        if summary.took_any {
            Ok(())
        } else {
            let file = name.into_owned();
            Err(Error::NoIndicators { file })
        }
    }

    pub fn feed<'a>(&'a mut self, patterns: &'a mut Patterns) -> Feed<'a> {
        Feed {
            reader: self,
            patterns,
            summary: Summary::default(),
        }
    }
}

/// The state for reading one feed, which is a file or a directory.
pub struct Feed<'a> {
    reader: &'a mut FeedReader,
    patterns: &'a mut Patterns,
    summary: Summary,
}

impl Feed<'_> {
    fn read_directory(&mut self, root: &Path) -> Result<(), Error> {
        for path in directory::files_in(root)? {
            let name = path.display().to_string();
            match file::read_contents(path.as_os_str().as_bytes()) {
                // Binary data, such as an image, is full of strings that look like short domains.
                Ok(Contents::Text(text)) if text.contains(&0) && !text.is_utf8() => {
                    self.summary.unread_files.push(name);
                }
                Err(Error::NotText { .. }) => self.summary.unread_files.push(name),
                contents => self.read_contents(&name, &contents?)?,
            }
        }
        Ok(())
    }

    pub fn read_contents(&mut self, file: &str, contents: &Contents) -> Result<(), Error> {
        self.patterns
            .begin_source(Syntax::Fixed, Some(file.to_owned()));
        match contents {
            Contents::Text(text) => {
                let line_ends = memchr::memchr_iter(b'\n', text).count();
                let expected = line_ends.min(text.len() / SHORT_LINE);
                self.reader.seen.reserve(expected, self.patterns);
                let mut delimiters = Delimiters::of(text);
                delimiters.comma |= layout::is_named_csv(file) && !delimiters.semicolon;
                self.read_lines(file, || rows::lines(text), delimiters)
            }
            Contents::Workbook(sheets) => {
                for &line in sheets.iter().flat_map(|sheet| &sheet.unsaved_formulas) {
                    self.summary.lines_without.add(file, line);
                }
                let rows = rows_as_lines(sheets);
                let lines = || rows.iter().map(|(number, row)| (*number, row.as_bytes()));
                self.read_lines(file, lines, Delimiters::default())
            }
        }
    }

    /// `lines` gives the lines of a file with their numbers, as often as it is called.
    fn read_lines<'t, Lines: Iterator<Item = (u64, &'t [u8])>>(
        &mut self,
        file: &str,
        lines: impl Fn() -> Lines,
        delimiters: Delimiters,
    ) -> Result<(), Error> {
        let is_list = LazyCell::new(|| lines().all(|(_, line)| popular::is_list_entry(line)));
        let mut refanged = Vec::new();
        let mut plain = Vec::new();
        for (number, written) in lines() {
            let line = rows::trim(refang(written, &mut refanged));
            if line.is_empty() {
                continue;
            }
            if rows::is_comment(line) {
                if extract::first(line).is_some() {
                    self.summary.comments_with.add(file, number);
                }
                continue;
            }

            let mut extractor = Extractor::new(line, delimiters);
            let mut found_any = false;
            while let Some(found) = extractor.next(&mut plain) {
                found_any = true;
                self.summary.has_mixed_lines |= found.range != (0..line.len());
                self.add(number, found.kind, &plain, || *is_list)?;
                if found.kind == Kind::Url && self.reader.url_hosts {
                    let (kind, host) = host_of(&plain);
                    self.add(number, kind, host, || *is_list)?;
                }
            }
            if !found_any {
                self.summary.lines_without.add(file, number);
            }
        }
        Ok(())
    }

    /// `is_list` says whether the file has one indicator to a line, which is costly to find out.
    #[inline]
    fn add(
        &mut self,
        line: u64,
        kind: Kind,
        plain: &[u8],
        is_list: impl Fn() -> bool,
    ) -> Result<(), Error> {
        if kind == Kind::Host && popular::is_popular(plain) && !is_list() {
            let host = plain.to_str_lossy().into_owned();
            if !self.summary.popular.contains(&host) {
                self.summary.popular.push(host);
            }
            return Ok(());
        }
        self.summary.took_any = true;
        if self.reader.seen.insert(kind, plain, self.patterns) {
            self.patterns.push_indicator(line, kind, plain)?;
            self.summary.count(kind);
        }
        Ok(())
    }
}

/// The host name or IP address of a URL. Both the URL and the result are in plain form.
fn host_of(url: &[u8]) -> (Kind, &[u8]) {
    match split_url(url).0 {
        [b'[', address @ .., b']'] => (Kind::Address, address),
        host if address::parse(host).is_some() => (Kind::Address, host),
        host => (Kind::Host, host),
    }
}

/// Each row of each sheet as its number and a tab-separated line.
fn rows_as_lines(sheets: &[Sheet]) -> Vec<(u64, String)> {
    let as_line = |row: &SheetRow| {
        let cells: Vec<&str> = row.cells.iter().map(|(_, cell)| cell.as_str()).collect();
        (row.number, cells.join("\t"))
    };
    let rows = sheets.iter().flat_map(|sheet| &sheet.rows);
    rows.map(as_line).collect()
}
