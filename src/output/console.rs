//! Standard error: messages, and the progress bar that must keep out of their way and that of results.

use super::escape;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike};
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Writes one line. On a terminal, control bytes that came from an input are escaped.
pub fn message(program: &str, text: &[u8]) {
    make_way(true);
    let text = if io::stderr().is_terminal() {
        escape::harmless(text)
    } else {
        text.to_vec()
    };
    // There is nowhere to report a failure to.
    let _ = io::stderr().write_all(&[program.as_bytes(), b": ", &text, b"\n"].concat());
}

/// The least time between two drawings of the bar, and between other output and the bar.
const PAUSE: Duration = Duration::from_millis(250);

struct Progress {
    bar: Option<ProgressBar>,
    total: Option<u64>,
    /// When the bar may next be drawn; never while a line of results is unfinished.
    due: Option<Instant>,
}

static PROGRESS: Mutex<Option<Progress>> = Mutex::new(None);
static DONE: AtomicU64 = AtomicU64::new(0);

/// Has the bar drawn once `delay` has passed. `total` is the bytes to be read, if known.
pub fn start_progress(total: Option<u64>, delay: Duration) {
    if let Ok(mut progress) = PROGRESS.lock() {
        *progress = Some(Progress {
            bar: None,
            total,
            due: Some(Instant::now() + delay),
        });
    }
}

/// Adds to the bytes read.
pub fn advance(bytes: u64) {
    let done = DONE.fetch_add(bytes, Ordering::Relaxed) + bytes;
    let Ok(mut guard) = PROGRESS.try_lock() else {
        return;
    };
    let Some(Progress { bar, total, due }) = &mut *guard else {
        return;
    };
    if due.is_some_and(|due| Instant::now() >= due) {
        *due = Some(Instant::now() + PAUSE);
        match bar {
            Some(bar) => bar.set_position(done),
            None => *bar = Some(new_bar(*total, done)),
        }
    }
}

fn new_bar(total: Option<u64>, done: u64) -> ProgressBar {
    let template = if total.is_some() {
        "{wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}"
    } else {
        "{bytes} read, {bytes_per_sec}"
    };
    let target = match io::stderr().is_terminal() {
        true => ProgressDrawTarget::stderr(),
        false => ProgressDrawTarget::term_like_with_hz(Box::new(Log), 2),
    };
    let bar = ProgressBar::with_draw_target(total, target).with_position(done);
    bar.set_style(
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    bar.reset_eta();
    bar.tick();
    bar
}

/// Takes the bar off the screen for a while, before something else is written there.
pub fn make_way(ends_line: bool) {
    if let Ok(Some(progress)) = PROGRESS.lock().as_deref_mut() {
        progress.bar.take().inspect(|bar| bar.finish_and_clear());
        let soon = Instant::now() + PAUSE;
        progress.due = ends_line.then(|| progress.due.map_or(soon, |due| due.max(soon)));
    }
}

/// Standard error when it is no terminal: each drawing of the bar is a line.
#[derive(Debug)]
struct Log;

macro_rules! ignored {
    ($($name:ident($($type:ty)?),)*) => {$(
        fn $name(&self $(, _: $type)?) -> io::Result<()> {
            Ok(())
        }
    )*};
}

impl TermLike for Log {
    ignored! {
        move_cursor_up(usize),
        move_cursor_down(usize),
        move_cursor_right(usize),
        move_cursor_left(usize),
        clear_line(),
        flush(),
    }

    fn width(&self) -> u16 {
        80
    }

    fn write_line(&self, line: &str) -> io::Result<()> {
        self.write_str(line)
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        if text.trim().is_empty() {
            Ok(())
        } else {
            writeln!(io::stderr(), "{text}")
        }
    }
}
