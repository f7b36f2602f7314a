//! The binary: sets the process up, and hands the command line to the library.
//!
//! This is C's `main` because Rust's start-up would ignore SIGPIPE and put /dev/null in place of a
//! closed standard stream. grep dies quietly of the first and reports the second, and scripts rely
//! on both.

#![no_main]

use rustix::fd::{BorrowedFd, OwnedFd};
use rustix::fs::{Mode, OFlags};
use rustix::stdio::{stderr, stdin, stdout};
use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{CStr, c_char, c_int};

// Links GCC's unwinder in, so that the loader need not open libgcc_s, which would take about 7%
// of a short search. The block declares nothing, so it has nothing that could be misused.
#[cfg(all(target_os = "linux", target_env = "gnu", panic = "abort"))]
#[link(name = "gcc_eh", kind = "static")]
unsafe extern "C" {}

#[unsafe(no_mangle)]
extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    reserve_closed_streams();
    let words = (0..count as usize).map(|index| {
        // SAFETY: the C runtime passes `count` C strings, which live as long as the process.
        let word = unsafe { CStr::from_ptr(*arguments.add(index)) };
        word.to_bytes().to_vec()
    });
    sgrep::__main(words)
}

/// Keeps other files from taking the descriptor of a closed standard stream.
fn reserve_closed_streams() {
    // `open` takes the lowest free descriptor, so these must go in order.
    reserve_if_closed(stdin(), OFlags::WRONLY);
    reserve_if_closed(stdout(), OFlags::RDONLY);
    reserve_if_closed(stderr(), OFlags::RDONLY);
}

/// `wrong_way` is the access with which using the stream still fails.
fn reserve_if_closed(stream: BorrowedFd, wrong_way: OFlags) {
    let is_closed = rustix::io::fcntl_getfd(stream).is_err();
    if is_closed {
        let null = || rustix::fs::open("/dev/null", wrong_way, Mode::empty()).ok();
        // It stays open for as long as the process runs.
        std::mem::forget(useless_descriptor().or_else(null));
    }
}

/// A descriptor that cannot be read or written, nor opened again through `/dev/stdin`.
#[cfg(target_os = "linux")]
fn useless_descriptor() -> Option<OwnedFd> {
    rustix::fs::open("/proc/self", OFlags::PATH | OFlags::NOFOLLOW, Mode::empty()).ok()
}

/// Elsewhere, opening `/dev/stdin` only copies the descriptor.
#[cfg(not(target_os = "linux"))]
fn useless_descriptor() -> Option<OwnedFd> {
    None
}

/// The system's allocator, except that running out of memory is an error and not an abort, and that
/// large tables get huge pages.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// grep's exit status for an error.
const ERROR_STATUS: c_int = 2;

/// Returns `pointer`, unless it is null. Nothing here may allocate.
fn exit_if_null(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        let message = b"sgrep: memory exhausted: the search passes the system's limit on memory\n";
        let _ = rustix::io::write(stderr(), message);
        // SAFETY: `_exit` runs nothing more of this process.
        unsafe { libc::_exit(ERROR_STATUS) }
    }
    pointer
}

/// Asks that a large allocation be backed by huge pages, and returns `pointer`. The tables for a
/// million patterns are read at random, and with small pages each read would miss the TLB too.
#[cfg(target_os = "linux")]
fn with_huge_pages(pointer: *mut u8, size: usize) -> *mut u8 {
    const LARGE: usize = 4 << 20;
    const PAGE: usize = 4096;
    if size >= LARGE {
        let into_page = pointer.addr() % PAGE;
        let start = pointer.wrapping_sub(into_page).cast();
        // SAFETY: this advice changes no byte of memory. If it is refused, no harm is done.
        unsafe { libc::madvise(start, into_page + size, libc::MADV_HUGEPAGE) };
    }
    pointer
}

#[cfg(not(target_os = "linux"))]
fn with_huge_pages(pointer: *mut u8, _size: usize) -> *mut u8 {
    pointer
}

// SAFETY: all memory comes from the system's allocator and goes back to it, with the same layouts.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds this method's contract, which is also `System`'s.
        with_huge_pages(exit_if_null(unsafe { System.alloc(layout) }), layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds this method's contract, which is also `System`'s.
        with_huge_pages(
            exit_if_null(unsafe { System.alloc_zeroed(layout) }),
            layout.size(),
        )
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds this method's contract, which is also `System`'s.
        exit_if_null(unsafe { System.realloc(pointer, layout, size) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds this method's contract, which is also `System`'s.
        unsafe { System.dealloc(pointer, layout) }
    }
}
