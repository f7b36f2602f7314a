//! Where the first and the second mates are written.

use crate::input::decode::without_compression_suffix;
use crate::input::walk::{Kind, Walk, WalkEntry};
use crate::output::{Destinations, Writer};
use crate::pipeline::config::Config;
use crate::pipeline::error::{Error, MateOutputError};
use crate::sink::Sink;
use rustix::fs::{FileType, Mode, OFlags, Stat};

/// A program that reads two pipes in step waits for the one that is behind. So neither gets further
/// ahead than this, which a pipe can hold.
const MAX_LEAD_IN_PIPES: usize = 32 << 10;

pub struct Outputs<'a> {
    first: &'a Destinations,
    /// The file of `--mate-output`.
    second: Option<Destinations>,
    /// How much either may buffer before both are flushed.
    max_lead: Option<usize>,
}

impl<'a> Outputs<'a> {
    /// Creates or empties the file of `--mate-output`, if there is one.
    pub fn open(config: &Config, out: &'a Destinations) -> Result<Outputs<'a>, Error> {
        let mut outputs = Outputs {
            first: out,
            second: None,
            max_lead: None,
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
            outputs.max_lead = Some(MAX_LEAD_IN_PIPES);
        }
        if config.notices && without_compression_suffix(path).len() < path.len() {
            let notice = "the mates are written uncompressed, whatever the name; \
                          --mate-output=>(gzip > FILE) compresses them";
            config.message_about(path, notice);
        }
        outputs.second = Some(Destinations::new(
            Writer::file(file, config.line_buffered),
            0,
        ));
        Ok(outputs)
    }

    pub fn first(&self) -> &Destinations {
        self.first
    }

    pub fn second(&self) -> &Destinations {
        self.second.as_ref().unwrap_or(self.first)
    }

    pub fn flush(&self) {
        self.first.flush();
        self.second().flush();
    }

    pub fn are_working(&self) -> bool {
        self.first.check().is_ok() && self.second().check().is_ok()
    }

    /// Flushes both, and fails if any second mates were lost.
    pub fn close(self, config: &Config) -> Result<(), Error> {
        self.flush();
        let (Some(second), Some(path)) = (self.second, &config.mate_output) else {
            return Ok(());
        };
        let outcome = second.check();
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
    let is_input = |entry: WalkEntry| match entry.kind {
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
    pub sink: Box<dyn Sink + 'a>,
    pub outputs: &'a Outputs<'a>,
}

impl MatePrinter<'_> {
    #[inline]
    pub fn text(&mut self, bytes: &[u8]) {
        if let Some(max_lead) = self.outputs.max_lead
            && self.sink.buffered() + bytes.len() > max_lead
        {
            self.outputs.flush();
        }
        self.sink.text(bytes);
    }
}
