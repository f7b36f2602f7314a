//! Goes down through layers of compression and archives, to each text in an input.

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

/// The most archives that may lie within one another.
const MAX_DEPTH: usize = 8;

/// How far an input is opened up, and which members are wanted.
#[derive(Clone)]
pub struct Options {
    pub decoding: Decoding,
    /// `--archives`.
    pub opens_archives: bool,
    pub file_rules: NameRules,
    pub directory_rules: NameRules,
    /// Makes the name of a member fit to be shown.
    pub escape_name: fn(&[u8]) -> Vec<u8>,
}

/// What there is to tell of an input or a member.
pub enum Content<Text> {
    Text(Text),
    /// It, or some part of it, cannot be read.
    Damage(io::Error),
    Unread(Unread),
}

/// What is left unread, though it is sound.
#[derive(Clone, Copy)]
pub enum Unread {
    /// The members of a zip archive after the first, which is all that `zgrep` reads.
    LaterMembers,
    /// A member that is wanted, and is a hard link to one that was not.
    HardLink,
    /// An archive that cannot be opened, and is not wanted as a text. It may hold what is.
    ClosedArchive(&'static str),
}

/// Is given the place of some content in the input, such as `{logs.tar}{a.log}`. That is empty for
/// the input itself.
type Visit<'v> = dyn FnMut(&[u8], Content<Reader<'_>>) -> ControlFlow<()> + 'v;

/// Visits each text in `input`, until `visit` breaks. Unless the input `is_wanted`, it is visited
/// only if it turns out to be an archive.
pub fn unpack(input: Reader, options: &Options, is_wanted: bool, visit: &mut Visit) {
    let mut unpacker = Unpacker {
        options,
        visit,
        place: Vec::new(),
    };
    let _ = unpacker.open(input, is_wanted, 0);
}

struct Unpacker<'a, 'v> {
    options: &'a Options,
    visit: &'a mut Visit<'v>,
    place: Vec<u8>,
}

/// Why members are left unread.
enum Stop {
    NoMoreWanted,
    /// An archive that nests too deeply may do so in countless places. So all the archives round it
    /// are given up, except the outermost.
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
                self.tell(Content::Damage(error.into()))?;
                ControlFlow::Break(Stop::TooDeep)
            }
            Form::Archive(ArchiveFormat::Zip) if opens_archives => {
                self.read_members(&mut Zip::new(input), depth + 1)
            }
            Form::Archive(ArchiveFormat::Tar) if opens_archives => {
                self.read_members(&mut Tar::new(input), depth + 1)
            }
            _ if is_wanted => self.tell(Content::Text(decode::transcode(input, form, decoding))),
            Form::ClosedArchive(description) => {
                self.tell(Content::Unread(Unread::ClosedArchive(description)))
            }
            _ => ControlFlow::Continue(()),
        }
    }

    fn read_members(&mut self, archive: &mut dyn Archive, depth: usize) -> ControlFlow<Stop> {
        let archive_end = self.place.len();
        loop {
            self.place.truncate(archive_end);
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
                        self.tell(Content::Unread(Unread::HardLink))?;
                    }
                }
                Ok(Next::BadMember(name, error)) => {
                    let may_matter = self.is_wanted(&name) || decode::is_named_as_archive(&name);
                    if may_matter && !self.is_in_excluded_directory(&name) {
                        self.enter(&name);
                        self.tell(Content::Damage(error))?;
                    }
                }
                Ok(Next::Damage(error)) => self.tell(Content::Damage(error))?,
                Err(error) => return self.tell(Content::Damage(error)),
                Ok(Next::End) => return ControlFlow::Continue(()),
            }
        }
    }

    /// gzip takes a zip archive for a compressed file, whose text is its first member.
    fn read_lone_member(&mut self, mut archive: impl Archive) -> ControlFlow<Stop> {
        match archive.next_member() {
            Ok(Next::Member(_)) => self.tell(Content::Text(Box::new(&mut archive)))?,
            Ok(Next::HardLink { .. } | Next::End) => {
                return self.tell(Content::Text(Box::new(io::empty())));
            }
            Ok(Next::BadMember(_, error) | Next::Damage(error)) | Err(error) => {
                return self.tell(Content::Damage(error));
            }
        }
        match archive.next_member() {
            Ok(Next::Member(_) | Next::BadMember(..)) => {
                self.tell(Content::Unread(Unread::LaterMembers))
            }
            _ => ControlFlow::Continue(()),
        }
    }

    fn enter(&mut self, name: &[u8]) {
        self.place.push(b'{');
        self.place.extend((self.options.escape_name)(name));
        self.place.push(b'}');
    }

    fn tell(&mut self, content: Content<Reader>) -> ControlFlow<Stop> {
        (self.visit)(&self.place, content).map_break(|()| Stop::NoMoreWanted)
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

/// Some programs for Windows part a path with backslashes.
fn skips(rules: &NameRules, name: &[u8]) -> bool {
    !rules.is_empty() && CString::new(name.replace("\\", "/")).is_ok_and(|name| rules.skips(&name))
}
