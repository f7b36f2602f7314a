//! Standard error: messages, and a progress bar that keeps out of their way and that of
//! results.

use super::escape;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike};
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// The least time between two drawings of the bar, and between other output and the bar.
const PAUSE: Duration = Duration::from_millis(250);

// There is one standard error, and any thread may write to it or read input.
static PROGRESS: Mutex<Option<Progress>> = Mutex::new(None);
static BYTES_READ: AtomicU64 = AtomicU64::new(0);

struct Progress {
    /// `None` while the bar is off the screen.
    bar: Option<ProgressBar>,
    total: Option<u64>,
    /// When the bar may next be drawn; `None` while a line of results is unfinished.
    next_drawing: Option<Instant>,
}

/// Writes one line. On a terminal, control bytes that came from an input are escaped.
pub fn message(program: &str, text: &[u8]) {
    hide_progress(true);
    let text = if io::stderr().is_terminal() {
        escape::for_terminal(text)
    } else {
        text.to_vec()
    };
    let line = [program.as_bytes(), b": ", &text, b"\n"].concat();
    // There is nowhere to report a failure to.
    let _ = io::stderr().write_all(&line);
}

/// Has the bar drawn once `delay` has passed. `total` is the bytes to be read, if known.
pub fn start_progress(total: Option<u64>, delay: Duration) {
    if let Ok(mut progress) = PROGRESS.lock() {
        *progress = Some(Progress {
            bar: None,
            total,
            next_drawing: Some(Instant::now() + delay),
        });
    }
}

/// Adds to the bytes read, and draws the bar if it is time.
pub fn add_progress(bytes: u64) {
    let read = BYTES_READ.fetch_add(bytes, Ordering::Relaxed) + bytes;
    let Ok(mut guard) = PROGRESS.try_lock() else {
        return;
    };
    let Some(progress) = &mut *guard else {
        return;
    };
    let now = Instant::now();
    if progress.next_drawing.is_some_and(|time| now >= time) {
        progress.next_drawing = Some(now + PAUSE);
        match &progress.bar {
            Some(bar) => bar.set_position(read),
            None => progress.bar = Some(draw_bar(progress.total, read)),
        }
    }
}

/// Takes the bar off the screen, before something else is written there. It comes back after
/// a pause, but only if what is written `ends_line`.
pub fn hide_progress(ends_line: bool) {
    let Ok(mut guard) = PROGRESS.lock() else {
        return;
    };
    let Some(progress) = &mut *guard else {
        return;
    };
    if let Some(bar) = progress.bar.take() {
        bar.finish_and_clear();
    }
    progress.next_drawing = if ends_line {
        progress.next_drawing.max(Some(Instant::now() + PAUSE))
    } else {
        None
    };
}

fn draw_bar(total: Option<u64>, read: u64) -> ProgressBar {
    let template = if total.is_some() {
        "{wide_bar} {percent}% of {total_bytes}, {bytes_per_sec}, {eta} left"
    } else {
        "{bytes} read, {bytes_per_sec}"
    };
    let target = if io::stderr().is_terminal() {
        ProgressDrawTarget::stderr()
    } else {
        ProgressDrawTarget::term_like_with_hz(Box::new(Log), 2)
    };
    let style = ProgressStyle::with_template(template);
    let bar = ProgressBar::with_draw_target(total, target).with_position(read);
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.reset_eta();
    bar.tick();
    bar
}

/// Standard error when it is no terminal. It has no cursor, so each drawing is a new line.
#[derive(Debug)]
struct Log;

impl TermLike for Log {
    fn width(&self) -> u16 {
        80
    }

    fn write_line(&self, line: &str) -> io::Result<()> {
        self.write_str(line)
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        if text.trim().is_empty() {
            return Ok(());
        }
        writeln!(io::stderr(), "{text}")
    }

    fn move_cursor_up(&self, _lines: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_down(&self, _lines: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_right(&self, _columns: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_left(&self, _columns: usize) -> io::Result<()> {
        Ok(())
    }

    fn clear_line(&self) -> io::Result<()> {
        Ok(())
    }

    fn flush(&self) -> io::Result<()> {
        Ok(())
    }
}
