//! The few system calls that have no safe wrapper, or need one rule applied everywhere.

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fd::AsFd;
use rustix::io::Errno;
use std::ffi::CStr;
use std::io;

/// A pipe is enlarged once this much has gone through it. The system rations the memory of pipes,
/// so a short stream leaves its pipe alone.
pub const LONG_STREAM: u64 = 1 << 20;

/// Runs `call`, a read or write of `fd`, again whenever it is interrupted or would block. In the
/// second case it first waits until `fd` is `ready`.
pub fn retry_until_ready(
    fd: impl AsFd,
    ready: PollFlags,
    mut call: impl FnMut() -> Result<usize, Errno>,
) -> io::Result<usize> {
    loop {
        match call() {
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => match poll(&mut [PollFd::new(&fd, ready)], None) {
                Ok(_) | Err(Errno::INTR) => {}
                Err(error) => return Err(error.into()),
            },
            Err(error) => return Err(error.into()),
            Ok(length) => return Ok(length),
        }
    }
}

/// Makes a pipe hold more, so that its two ends wait for each other less.
#[cfg(target_os = "linux")]
pub fn enlarge_pipe(fd: impl AsFd) {
    const PIPE_SIZE: usize = 1 << 20;
    // This fails if `fd` is not a pipe or the system refuses, and neither does any harm.
    let _ = rustix::pipe::fcntl_setpipe_size(fd, PIPE_SIZE);
}

/// Does nothing, because only Linux can resize a pipe.
#[cfg(not(target_os = "linux"))]
pub fn enlarge_pipe(_fd: impl AsFd) {}

/// Whether a shell's wildcard pattern matches all of `name`, slashes and leading dots included.
pub fn wildcard_matches(pattern: &CStr, name: &CStr) -> bool {
    // SAFETY: both pointers are to C strings that outlive the call, which only reads them.
    unsafe { libc::fnmatch(pattern.as_ptr(), name.as_ptr(), 0) == 0 }
}

/// An error in the C library's words, without the number that Rust adds.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    match text.rsplit_once(" (os error ") {
        Some((words, _number)) => words.to_owned(),
        None => text,
    }
}

/// The same error again, for one that must be returned more than once.
pub fn copy_of(error: &io::Error) -> io::Error {
    match error.raw_os_error() {
        Some(code) => io::Error::from_raw_os_error(code),
        None => io::Error::other(error.to_string()),
    }
}
