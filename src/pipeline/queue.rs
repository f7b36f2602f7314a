//! Shares tasks among threads, and hands their results over in order.
//!
//! The thread that takes the results runs tasks too whenever the next result is not ready, so
//! no thread is there only to wait. No task starts while the results that are waiting weigh
//! too much, so a slow reader of the output slows them all and memory stays bounded.

use std::collections::VecDeque;
use std::iter::{Enumerate, Fuse};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// How much the waiting results may weigh, for each thread.
const WEIGHT_PER_THREAD: usize = 1 << 20;

/// Compiling a deeply nested expression takes as much stack on any thread as on the main one.
const STACK_SIZE: usize = 8 << 20;

pub trait Weigh {
    /// About how many bytes of memory this holds.
    fn weight(&self) -> usize;
}

/// Calls `consume` on this thread, while up to `threads - 1` helpers run `tasks`. Each helper
/// calls `new_task_runner` once, for the function that it runs them with.
pub fn in_order<Tasks, R, Runner, T>(
    threads: usize,
    tasks: Tasks,
    new_task_runner: impl Fn() -> Runner + Sync,
    consume: impl FnOnce(&Queue<Tasks, R>) -> T,
) -> T
where
    Tasks: Iterator + Send,
    R: Weigh + Send,
    Runner: FnMut(Tasks::Item) -> R,
{
    let queue = Queue {
        tasks: Mutex::new(tasks.fuse().enumerate()),
        state: Mutex::new(State::new()),
        max_weight: threads * WEIGHT_PER_THREAD,
        room_made: Condvar::new(),
        task_ended: Condvar::new(),
    };
    std::thread::scope(|scope| {
        let _guard = AbortOnPanic;
        for _ in 1..threads {
            let help = || {
                let _guard = AbortOnPanic;
                queue.help(new_task_runner());
            };
            // If the system has no more threads to give, fewer will do.
            let builder = std::thread::Builder::new().stack_size(STACK_SIZE);
            let _ = builder.spawn_scoped(scope, help);
        }
        let outcome = consume(&queue);
        queue.lock().closed = true;
        queue.room_made.notify_all();
        outcome
    })
}

pub struct Queue<Tasks, R> {
    /// These have their own lock, since finding the next can mean reading a directory.
    tasks: Mutex<Enumerate<Fuse<Tasks>>>,
    state: Mutex<State<R>>,
    max_weight: usize,
    /// Helpers wait on this.
    room_made: Condvar,
    /// The consumer waits on this.
    task_ended: Condvar,
}

struct State<R> {
    /// The results from the next one on, with a gap for each task that is still running.
    results: VecDeque<Option<R>>,
    /// How many results have been taken.
    taken: usize,
    /// The total weight of `results`.
    weight: usize,
    running: usize,
    no_more_tasks: bool,
    paused: bool,
    /// Whether the consumer has finished.
    closed: bool,
    // Waking a thread is a system call even if none is asleep, so sleepers are counted.
    sleeping_helpers: usize,
    consumer_sleeps: bool,
}

impl<R> State<R> {
    fn new() -> Self {
        State {
            results: VecDeque::new(),
            taken: 0,
            weight: 0,
            running: 0,
            no_more_tasks: false,
            paused: false,
            closed: false,
            sleeping_helpers: 0,
            consumer_sleeps: false,
        }
    }
}

type Locked<'a, R> = MutexGuard<'a, State<R>>;

impl<Tasks: Iterator, R: Weigh> Queue<Tasks, R> {
    /// The next result. Until that is ready, this thread runs other tasks with `run_task`.
    pub fn next(&self, mut run_task: impl FnMut(Tasks::Item) -> R) -> Option<R> {
        let mut state = self.lock();
        if state.paused {
            state.paused = false;
            self.room_made.notify_all();
        }
        loop {
            if let Some(Some(result)) = state.results.pop_front_if(|next| next.is_some()) {
                state.taken += 1;
                state.weight -= result.weight();
                // Helpers are woken only once there is room for a good many tasks.
                if state.sleeping_helpers > 0 && state.weight <= self.max_weight / 4 * 3 {
                    self.room_made.notify_all();
                }
                return Some(result);
            }
            state = if !state.no_more_tasks && state.weight < self.max_weight {
                self.run_one(state, &mut run_task)
            } else if state.running > 0 {
                self.wait_for_a_task_to_end(state)
            } else {
                return None;
            };
        }
    }

    /// Waits until the helpers are idle. They stay so until `next` is called.
    pub fn pause(&self) {
        let mut state = self.lock();
        state.paused = true;
        while state.running > 0 {
            state = self.wait_for_a_task_to_end(state);
        }
    }

    /// The whole life of a helper thread.
    fn help(&self, mut run_task: impl FnMut(Tasks::Item) -> R) {
        let mut state = self.lock();
        while !state.closed && !state.no_more_tasks {
            if state.paused || state.weight >= self.max_weight {
                state.sleeping_helpers += 1;
                state = wait(&self.room_made, state);
                state.sleeping_helpers -= 1;
            } else {
                state = self.run_one(state, &mut run_task);
            }
        }
    }

    /// Runs the next task, if there is one, and stores its result. The lock is not held
    /// meanwhile.
    fn run_one<'a>(
        &'a self,
        mut state: Locked<'a, R>,
        run_task: impl FnOnce(Tasks::Item) -> R,
    ) -> Locked<'a, R> {
        state.running += 1;
        drop(state);
        let task = self.tasks.lock().ok().and_then(|mut tasks| tasks.next());
        let finished = task.map(|(index, task)| (index, run_task(task)));

        let mut state = self.lock();
        state.running -= 1;
        if let Some((index, result)) = finished {
            let slot = index - state.taken;
            if state.results.len() <= slot {
                state.results.resize_with(slot + 1, || None);
            }
            state.weight += result.weight();
            state.results[slot] = Some(result);
        } else {
            state.no_more_tasks = true;
        }
        if state.consumer_sleeps {
            self.task_ended.notify_one();
        }
        state
    }

    fn wait_for_a_task_to_end<'a>(&self, mut state: Locked<'a, R>) -> Locked<'a, R> {
        state.consumer_sleeps = true;
        state = wait(&self.task_ended, state);
        state.consumer_sleeps = false;
        state
    }

    fn lock(&self) -> Locked<'_, R> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn wait<'a, R>(condition: &Condvar, state: Locked<'a, R>) -> Locked<'a, R> {
    condition
        .wait(state)
        .unwrap_or_else(PoisonError::into_inner)
}

/// In a build that unwinds, a panic would leave the other threads waiting for ever.
struct AbortOnPanic;

impl Drop for AbortOnPanic {
    fn drop(&mut self) {
        if std::thread::panicking() {
            std::process::abort();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{WEIGHT_PER_THREAD, Weigh, in_order};
    use std::sync::atomic::{AtomicUsize, Ordering};

    /// A result of which four fill one thread's share of the queue.
    struct Heavy(usize);

    impl Weigh for Heavy {
        fn weight(&self) -> usize {
            WEIGHT_PER_THREAD / 4
        }
    }

    #[test]
    fn results_come_in_order_and_few_are_ever_waiting() {
        for threads in [1, 2, 7] {
            let started = AtomicUsize::new(0);
            let run_task = |task| {
                started.fetch_add(1, Ordering::SeqCst);
                Heavy(task)
            };
            let new_task_runner = || run_task;
            in_order(threads, 0..5000, new_task_runner, |queue| {
                for expected in 0..5000 {
                    assert_eq!(queue.next(run_task).unwrap().0, expected);
                    let ahead = started.load(Ordering::SeqCst) - expected;
                    assert!(ahead <= 5 * threads + 1, "{ahead} with {threads} threads");
                }
                assert!(queue.next(run_task).is_none());
            });
        }
    }

    #[test]
    fn no_task_starts_during_a_pause() {
        let started = AtomicUsize::new(0);
        let run_task = |task| {
            started.fetch_add(1, Ordering::SeqCst);
            Heavy(task)
        };
        let new_task_runner = || run_task;
        in_order(4, 0.., new_task_runner, |queue| {
            for _ in 0..200 {
                queue.next(run_task);
                queue.pause();
                let before = started.load(Ordering::SeqCst);
                std::thread::yield_now();
                assert_eq!(started.load(Ordering::SeqCst), before);
            }
        });
    }
}
