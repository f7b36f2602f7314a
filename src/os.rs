//! The few system calls that have no safe wrapper, or need one rule applied everywhere.

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fd::AsFd;
use rustix::io::Errno;
use rustix::process::{Resource, getrlimit};
use std::ffi::c_int;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

/// A pipe is enlarged once this much has gone through it. The system rations the memory of pipes,
/// so a short stream leaves its pipe alone.
pub const LONG_STREAM: u64 = 1 << 20;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Runs `call`, a read or write of `fd`, again whenever it is interrupted or would block. In the
/// second case it first waits until `fd` is `ready`. After Ctrl-C, a read gives no more.
pub fn retry_until_ready(
    fd: impl AsFd,
    ready: PollFlags,
    mut call: impl FnMut() -> Result<usize, Errno>,
) -> io::Result<usize> {
    loop {
        if ready == PollFlags::IN && is_interrupted() {
            return Ok(0);
        }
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

/// Has the first Ctrl-C only be noted, unless Ctrl-C is ignored. A second one ends the process.
pub fn catch_interrupt() {
    extern "C" fn note(_signal: c_int) {
        INTERRUPTED.store(true, Ordering::Relaxed);
    }
    // SAFETY: all zeros is a valid `sigaction`, the pointers are to a local, and the handler only
    // stores to an atomic.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGINT, std::ptr::null(), &mut action);
        if action.sa_sigaction == libc::SIG_DFL {
            action.sa_sigaction = note as extern "C" fn(c_int) as libc::sighandler_t;
            action.sa_flags = libc::SA_RESETHAND;
            libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut());
        }
    }
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Dies of the Ctrl-C that was noted, so that a script that is waiting stops too.
pub fn die_of_interrupt() {
    let _ = rustix::process::kill_process(rustix::process::getpid(), rustix::process::Signal::INT);
}

/// Whether even memory that is only reserved counts against some limit.
pub fn has_memory_limit() -> bool {
    let is_limited = |resource| getrlimit(resource).current.is_some();
    is_limited(Resource::As) || is_limited(Resource::Data)
}

/// How many bytes of memory may be used or reserved.
pub fn max_address_space() -> u64 {
    getrlimit(Resource::As).current.unwrap_or(u64::MAX)
}

/// How many files may be open at once.
pub fn max_open_files() -> u64 {
    getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX)
}

/// Where temporary files go. An empty `TMPDIR` names no folder.
pub fn temporary_folder() -> PathBuf {
    let folder = std::env::temp_dir();
    if folder.as_os_str().is_empty() {
        "/tmp".into()
    } else {
        folder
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
