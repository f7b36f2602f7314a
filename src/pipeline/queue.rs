//! Shares tasks among threads, and hands the results over in order.
//!
//! The thread that takes the results also works whenever the next one is not ready, so no thread is there only to
//! wait. A task needs a ticket, which comes back when its result is taken; a stalled consumer so stalls them all.

use crossbeam_channel::{Receiver, Sender, unbounded};
use std::collections::VecDeque;
use std::iter::{Enumerate, Fuse};
use std::sync::Mutex;

/// Results that may be waiting, for each thread.
const AHEAD: usize = 4;
/// Compiling a deeply nested expression takes as much stack on any thread.
const STACK: usize = 8 << 20;

struct Tasks<I> {
    rest: Enumerate<Fuse<I>>,
    claimed: usize,
    exhausted: bool,
}

fn claim<I: Iterator>(tasks: &Mutex<Tasks<I>>) -> Option<(usize, I::Item)> {
    let mut tasks = tasks.lock().ok()?;
    let next = tasks.rest.next();
    (tasks.claimed, tasks.exhausted) =
        (tasks.claimed + usize::from(next.is_some()), next.is_none());
    next
}

pub struct Results<'a, I, R> {
    tasks: &'a Mutex<Tasks<I>>,
    tickets: (Sender<()>, Receiver<()>),
    /// Tickets kept back from the helpers.
    withheld: usize,
    finished: Receiver<(usize, R)>,
    /// Results from the next one on.
    waiting: VecDeque<Option<R>>,
    taken: usize,
}

/// Runs `consume` on this thread, with up to `threads - 1` more that each call `helper` for their way to work.
pub fn ordered<I, R, W, T>(
    threads: usize,
    tasks: I,
    helper: impl Fn() -> W + Sync,
    consume: impl FnOnce(&mut Results<I, R>) -> T,
) -> T
where
    I: Iterator + Send,
    R: Send,
    W: FnMut(I::Item) -> R,
{
    let tasks = &Mutex::new(Tasks {
        rest: tasks.fuse().enumerate(),
        claimed: 0,
        exhausted: false,
    });
    let (tickets, (report, finished), helper) = (unbounded(), unbounded(), &helper);
    std::thread::scope(|scope| {
        for _ in 1..threads {
            let (tickets, report) = (tickets.1.clone(), report.clone());
            let help = move || {
                let mut work = helper();
                while let Some((index, task)) = tickets.recv().ok().and_then(|()| claim(tasks)) {
                    if report.send((index, work(task))).is_err() {
                        break;
                    }
                }
            };
            // If the system has no more threads to give, fewer will do.
            let _ = std::thread::Builder::new()
                .stack_size(STACK)
                .spawn_scoped(scope, help);
        }
        drop(report);
        let withheld = if threads > 1 { AHEAD * threads } else { 1 };
        consume(&mut Results {
            tasks,
            tickets,
            withheld,
            finished,
            waiting: VecDeque::new(),
            taken: 0,
        })
    })
}

impl<I: Iterator, R> Results<'_, I, R> {
    fn store(&mut self, (index, result): (usize, R)) {
        let slot = index - self.taken;
        self.waiting
            .resize_with(self.waiting.len().max(slot + 1), || None);
        self.waiting[slot] = Some(result);
    }

    fn claimed(&self) -> usize {
        self.tasks.lock().map_or(0, |tasks| tasks.claimed)
    }

    /// The next result. While there is none, this thread does tasks with `work`.
    pub fn next(&mut self, mut work: impl FnMut(I::Item) -> R) -> Option<R> {
        for _ in 0..std::mem::take(&mut self.withheld) {
            self.tickets.0.send(()).ok()?;
        }
        loop {
            if self.waiting.front().is_some_and(Option::is_some) {
                (self.taken, self.withheld) = (self.taken + 1, 1);
                return self.waiting.pop_front().flatten();
            }
            let done = match self.finished.try_recv() {
                Ok(done) => done,
                Err(_) => match self
                    .tickets
                    .1
                    .try_recv()
                    .ok()
                    .and_then(|()| claim(self.tasks))
                {
                    Some((index, task)) => (index, work(task)),
                    None if self
                        .tasks
                        .lock()
                        .is_ok_and(|tasks| tasks.exhausted && tasks.claimed == self.taken) =>
                    {
                        return None;
                    }
                    None => self.finished.recv().ok()?,
                },
            };
            self.store(done);
        }
    }

    /// Waits until the helpers are idle. They stay so until `next` is called.
    pub fn pause(&mut self) {
        self.withheld += self.tickets.1.try_iter().count();
        while self.taken + self.waiting.iter().flatten().count() < self.claimed() {
            let Ok(done) = self.finished.recv() else {
                break;
            };
            self.store(done);
        }
    }
}
