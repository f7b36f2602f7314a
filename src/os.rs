//! The few system calls that have no safe wrapper, or need one rule applied everywhere.

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fd::AsFd;
use rustix::io::Errno;
use std::ffi::CStr;
use std::io;

/// A pipe is enlarged once this much has gone through it. Pipe memory is rationed, so short streams leave it alone.
pub const LONG_STREAM: u64 = 1 << 20;

/// Repeats a read or write of `fd` that was interrupted or would block, waiting until `fd` is `ready`.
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
            outcome => return Ok(outcome?),
        }
    }
}

/// Makes a pipe hold more, so that its two ends wait for each other less. Anything else is left as it is.
pub fn enlarge_pipe(_fd: impl AsFd) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_fd, 1 << 20);
}

/// Whether a shell's wildcard pattern matches all of `name`, slashes and leading dots included.
pub fn wildcard_matches(pattern: &CStr, name: &CStr) -> bool {
    // SAFETY: both arguments are C strings.
    unsafe { libc::fnmatch(pattern.as_ptr(), name.as_ptr(), 0) == 0 }
}

/// An error in the C library's words, without the number that Rust adds.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.rsplit_once(" (os error ")
        .map_or(text.as_str(), |(words, _)| words)
        .to_owned()
}
