//! Turns the outcome into an exit status.
//!
//! This is C's `main` because Rust's start-up would ignore SIGPIPE and put /dev/null in place of a closed standard
//! stream. grep dies quietly of the first and reports the second, and scripts rely on both.

#![no_main]

use rustix::fs::{Mode, OFlags};
use rustix::stdio::{stderr, stdin, stdout};
use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{CStr, c_char, c_int};

#[unsafe(no_mangle)]
extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    plug_closed_streams();
    // SAFETY: the C runtime passes `count` C strings, which live as long as the process.
    sgrep::__main((0..count as usize).map(|index| {
        unsafe { CStr::from_ptr(*arguments.add(index)) }
            .to_bytes()
            .to_vec()
    }))
}

/// Keeps other files from taking the number of a closed stream, with one on which its reads or writes still fail.
fn plug_closed_streams() {
    let (unreadable, unwritable) = (("/dev/null", OFlags::WRONLY), ("/", OFlags::RDONLY));
    for (stream, (path, access)) in [
        (stdin(), unreadable),
        (stdout(), unwritable),
        (stderr(), unwritable),
    ] {
        if rustix::io::fcntl_getfd(stream).is_err() {
            std::mem::forget(rustix::fs::open(path, access, Mode::empty()));
        }
    }
}

/// The system's allocator, except that running out of memory is an error with status 2 and not an abort.
struct Orderly;

#[global_allocator]
static ALLOCATOR: Orderly = Orderly;

fn or_exit(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        let _ = rustix::io::write(
            stderr(),
            b"sgrep: memory exhausted: the search passes the system's limit on memory\n",
        );
        // SAFETY: `_exit` runs nothing more of this process.
        unsafe { libc::_exit(2) }
    }
    pointer
}

// SAFETY: each method passes its arguments, and so its caller's promises, on to the system's allocator.
unsafe impl GlobalAlloc for Orderly {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        or_exit(unsafe { System.realloc(pointer, layout, size) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}
