//! Where the first and the second mates are written.

use crate::input::decode::without_compression_suffix;
use crate::input::walk::{Entry, Kind, Walk};
use crate::output::Writer;
use crate::output::sites::SiteRows;
use crate::pipeline::config::Config;
use crate::pipeline::error::{Error, MateOutputError};
use crate::sink::events::{Pieces, Site, SitePrinter, Subsequence};
use rustix::fs::{FileType, Mode, OFlags, Stat};
use std::cell::RefCell;

/// A program that reads two pipes in step waits for the one that is behind. So neither gets further
/// ahead than this, which a pipe can hold.
const MAX_LEAD_IN_PIPES: usize = 32 << 10;

pub struct Outputs<'a> {
    first: &'a RefCell<Writer>,
    /// The file of `--mate-output`.
    second: Option<RefCell<Writer>>,
    /// How much either may buffer before both are flushed.
    max_lead: usize,
}

impl<'a> Outputs<'a> {
    /// Creates or empties the file of `--mate-output`, if there is one.
    pub fn open(config: &Config, out: &'a RefCell<Writer>) -> Result<Outputs<'a>, Error> {
        let mut outputs = Outputs {
            first: out,
            second: None,
            max_lead: usize::MAX,
        };
        let Some(path) = &config.mate_output else {
            return Ok(outputs);
        };
        let failed = |problem| Error::mate_output(path, problem);
        let system_failed = |errno: rustix::io::Errno| failed(MateOutputError::Io(errno.into()));
        if path == b"-" {
            return Err(failed(MateOutputError::IsStandardOutput));
        }
        // Opening a FIFO that is an input would wait for ever, so it is checked first as well.
        if let Ok(stat) = rustix::fs::stat(path.as_slice()) {
            check_is_apart(config, &stat).map_err(failed)?;
        }
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::CLOEXEC | OFlags::NOCTTY;
        let file = rustix::fs::open(path.as_slice(), flags, Mode::from_raw_mode(0o666))
            .map_err(system_failed)?;
        let stat = rustix::fs::fstat(&file).map_err(system_failed)?;
        check_is_apart(config, &stat).map_err(failed)?;
        if FileType::from_raw_mode(stat.st_mode).is_file() {
            rustix::fs::ftruncate(&file, 0).map_err(system_failed)?;
        } else {
            outputs.max_lead = MAX_LEAD_IN_PIPES;
        }
        if config.notices && without_compression_suffix(path).len() < path.len() {
            let notice = "the mates are written uncompressed, whatever the name; \
                          --mate-output=>(gzip > FILE) compresses them";
            config.message_about(path, notice);
        }
        outputs.second = Some(RefCell::new(Writer::file(file, config.line_buffered)));
        Ok(outputs)
    }

    pub fn first(&self) -> &RefCell<Writer> {
        self.first
    }

    pub fn second(&self) -> &RefCell<Writer> {
        self.second.as_ref().unwrap_or(self.first)
    }

    pub fn flush(&self) {
        self.first.borrow_mut().flush();
        self.second().borrow_mut().flush();
    }

    pub fn are_working(&self) -> bool {
        self.first.borrow().check().is_ok() && self.second().borrow().check().is_ok()
    }

    /// Flushes both, and fails if any second mates were lost.
    pub fn close(self, config: &Config) -> Result<(), Error> {
        self.flush();
        let (Some(second), Some(path)) = (self.second, &config.mate_output) else {
            return Ok(());
        };
        let outcome = second.into_inner().check();
        outcome.map_err(|cause| Error::mate_output(path, MateOutputError::Io(cause)))
    }
}

/// Fails if the file with this `stat` is an input, or the file that standard output goes to.
fn check_is_apart(config: &Config, stat: &Stat) -> Result<(), MateOutputError> {
    let file_type = FileType::from_raw_mode(stat.st_mode);
    let is_same = |other: rustix::io::Result<Stat>| {
        let is_same = |other: Stat| other.st_dev == stat.st_dev && other.st_ino == stat.st_ino;
        !file_type.is_char_device() && other.is_ok_and(is_same)
    };
    let is_input = |entry: Entry| match entry.kind {
        Kind::Stdin => is_same(rustix::fs::fstat(rustix::stdio::stdin())),
        _ => is_same(rustix::fs::stat(entry.path)),
    };
    if Walk::new(&config.operands, &config.walk).any(is_input) {
        Err(MateOutputError::IsInput)
    } else if is_same(rustix::fs::fstat(rustix::stdio::stdout())) {
        Err(MateOutputError::IsStandardOutput)
    } else {
        Ok(())
    }
}

/// Prints the mates of one side, and keeps the two outputs in step.
pub struct MatePrinter<'a> {
    pub records: SiteRows<'a>,
    pub out: &'a RefCell<Writer>,
    pub outputs: &'a Outputs<'a>,
}

impl SitePrinter for MatePrinter<'_> {
    fn site(&mut self, site: Site, matched: &mut Pieces) {
        self.records.site(site, matched);
    }

    fn subsequence(&mut self, record: &[u8], subsequence: Subsequence) {
        self.records.subsequence(record, subsequence);
    }

    fn begin_record(&mut self) {
        self.records.begin_record();
    }

    #[inline]
    fn record_text(&mut self, bytes: &[u8]) {
        if self.out.borrow().buffered() + bytes.len() > self.outputs.max_lead {
            self.outputs.flush();
        }
        self.records.record_text(bytes);
    }

    fn begin_hit(&mut self) {
        self.records.begin_hit();
    }

    fn end_hit(&mut self) {
        self.records.end_hit();
    }
}
