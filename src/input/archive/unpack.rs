//! Recurses through layers of compression and nested archives, to each text in an input.

use super::error::ArchiveError;
use super::reader::{Archive, Next};
use super::tar::Tar;
use super::zip::Zip;
use crate::input::decode::{self, ArchiveFormat, Decoding, Form, Reader};
use crate::input::names::NameRules;
use bstr::ByteSlice;
use std::ffi::CString;
use std::io::{self, Read};
use std::ops::ControlFlow;

/// The greatest depth of nested archives.
const MAX_DEPTH: usize = 8;

/// How far an input is opened up, and which members are wanted.
#[derive(Clone)]
pub struct Options {
    pub decoding: Decoding,
    /// `--archives`.
    pub opens_archives: bool,
    pub file_rules: NameRules,
    pub directory_rules: NameRules,
    /// Escapes a member's name for display.
    pub escape_name: fn(&[u8]) -> Vec<u8>,
}

/// What was found in an input or a member.
pub enum Content<Text> {
    Text(Text),
    /// It, or some part of it, cannot be read.
    Error(io::Error),
    Unread(Unread),
}

/// What is skipped although it is not corrupt, and so gets a notice.
#[derive(Clone, Copy)]
pub enum Unread {
    /// The members of a zip archive after the first, which is all that `zgrep` reads.
    LaterMembers,
    /// A member that is wanted, and is a hard link to one that was not.
    HardLink,
    /// An excluded file that is an archive in an unsupported format. It may have members that are
    /// wanted.
    Unsupported(&'static str),
}

/// Called with each member's path, such as `{logs.tar}{a.log}`, and its content. The path is empty
/// for the input itself.
type Visit<'v> = dyn FnMut(&[u8], Content<Reader<'_>>) -> ControlFlow<()> + 'v;

/// Visits each text in `input`, until `visit` breaks. Unless the input `is_wanted`, it is visited
/// only if it turns out to be an archive.
pub fn unpack(input: Reader, options: &Options, is_wanted: bool, visit: &mut Visit) {
    let mut unpacker = Unpacker {
        options,
        visit,
        member_path: Vec::new(),
    };
    let _ = unpacker.open(input, is_wanted, 0);
}

struct Unpacker<'a, 'v> {
    options: &'a Options,
    visit: &'a mut Visit<'v>,
    member_path: Vec<u8>,
}

/// Why members are left unread.
enum Stop {
    NoMoreWanted,
    /// A zip bomb passes the limit on depth in countless places. So all the enclosing archives are
    /// abandoned, except the outermost.
    TooDeep,
}

impl Unpacker<'_, '_> {
    /// Opens an input or a member that lies within `depth` archives.
    fn open(&mut self, reader: Reader, is_wanted: bool, depth: usize) -> ControlFlow<Stop> {
        let Options {
            decoding,
            opens_archives,
            ..
        } = *self.options;
        let (form, input) = decode::decompress(reader, decoding, opens_archives);
        match form {
            Form::Archive(ArchiveFormat::Zip)
                if decoding == Decoding::LikeGzip && !opens_archives =>
            {
                self.read_lone_member(Zip::new(input))
            }
            Form::Archive(_) if opens_archives && depth == MAX_DEPTH => {
                let error = ArchiveError::TooDeep { limit: MAX_DEPTH };
                self.report(Content::Error(error.into()))?;
                ControlFlow::Break(Stop::TooDeep)
            }
            Form::Archive(ArchiveFormat::Zip) if opens_archives => {
                self.read_members(&mut Zip::new(input), depth + 1)
            }
            Form::Archive(ArchiveFormat::Tar) if opens_archives => {
                self.read_members(&mut Tar::new(input), depth + 1)
            }
            _ if is_wanted => self.report(Content::Text(decode::transcode(input, form, decoding))),
            Form::Unsupported(description) => {
                self.report(Content::Unread(Unread::Unsupported(description)))
            }
            _ => ControlFlow::Continue(()),
        }
    }

    fn read_members(&mut self, archive: &mut dyn Archive, depth: usize) -> ControlFlow<Stop> {
        let archive_end = self.member_path.len();
        loop {
            self.member_path.truncate(archive_end);
            match archive.next_member() {
                Ok(Next::Member(name)) if self.is_in_excluded_directory(&name) => {}
                Ok(Next::Member(name)) => {
                    self.enter(&name);
                    let member = Box::new(&mut *archive as &mut dyn Read);
                    match self.open(member, self.is_wanted(&name), depth) {
                        ControlFlow::Break(Stop::TooDeep) if depth == 1 => {}
                        outcome => outcome?,
                    }
                }
                Ok(Next::HardLink { name, target }) => {
                    let is_chosen =
                        |name| self.is_wanted(name) && !self.is_in_excluded_directory(name);
                    if is_chosen(&name) && !is_chosen(&target) {
                        self.enter(&name);
                        self.report(Content::Unread(Unread::HardLink))?;
                    }
                }
                Ok(Next::BadMember(name, error)) => {
                    let may_matter = self.is_wanted(&name) || decode::is_named_as_archive(&name);
                    if may_matter && !self.is_in_excluded_directory(&name) {
                        self.enter(&name);
                        self.report(Content::Error(error))?;
                    }
                }
                Ok(Next::Error(error)) => self.report(Content::Error(error))?,
                Err(error) => return self.report(Content::Error(error)),
                Ok(Next::End) => return ControlFlow::Continue(()),
            }
        }
    }

    /// gzip treats a zip archive as a compressed file, whose text is its first member.
    fn read_lone_member(&mut self, mut archive: impl Archive) -> ControlFlow<Stop> {
        match archive.next_member() {
            Ok(Next::Member(_)) => self.report(Content::Text(Box::new(&mut archive)))?,
            Ok(Next::HardLink { .. } | Next::End) => {
                return self.report(Content::Text(Box::new(io::empty())));
            }
            Ok(Next::BadMember(_, error) | Next::Error(error)) | Err(error) => {
                return self.report(Content::Error(error));
            }
        }
        match archive.next_member() {
            Ok(Next::Member(_) | Next::BadMember(..)) => {
                self.report(Content::Unread(Unread::LaterMembers))
            }
            _ => ControlFlow::Continue(()),
        }
    }

    fn enter(&mut self, name: &[u8]) {
        self.member_path.push(b'{');
        self.member_path.extend((self.options.escape_name)(name));
        self.member_path.push(b'}');
    }

    fn report(&mut self, content: Content<Reader>) -> ControlFlow<Stop> {
        (self.visit)(&self.member_path, content).map_break(|()| Stop::NoMoreWanted)
    }

    fn is_wanted(&self, name: &[u8]) -> bool {
        !skips(&self.options.file_rules, name)
    }

    fn is_in_excluded_directory(&self, name: &[u8]) -> bool {
        let rules = &self.options.directory_rules;
        let mut directories = memchr::memchr2_iter(b'/', b'\\', name).map(|slash| &name[..slash]);
        !rules.is_empty() && directories.any(|path| path != b"." && skips(rules, path))
    }
}

/// Some Windows programs use the backslash as the path separator.
fn skips(rules: &NameRules, name: &[u8]) -> bool {
    !rules.is_empty() && CString::new(name.replace("\\", "/")).is_ok_and(|name| rules.skips(&name))
}
