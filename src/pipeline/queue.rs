//! Shares tasks among threads, and hands their results over in order.
//!
//! The thread that takes the results runs tasks too whenever the next result is not ready, so
//! no thread is there only to wait. No task starts while the results that are waiting weigh
//! too much, so a slow reader of the output slows them all and memory stays bounded.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// How much the waiting results may weigh, for each thread.
const WEIGHT_PER_THREAD: usize = 768 << 10;

/// This many tasks are fetched whenever fewer are left, so that the other threads have work
/// while one reads a directory. Each task may hold a directory open.
const FETCHED_AT_ONCE: usize = 12;

/// Compiling a deeply nested regex takes as much stack on any thread as on the main one.
pub const STACK_SIZE: usize = 8 << 20;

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
    Tasks: Iterator<Item: Send> + Send,
    R: Weigh + Send,
    Runner: FnMut(Tasks::Item) -> R,
{
    let queue = Queue::new(tasks, threads);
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
        queue.close();
        outcome
    })
}

pub struct Queue<Tasks: Iterator, R> {
    state: Mutex<State<Tasks, R>>,
    max_weight: usize,
    /// Signalled when something that a sleeping thread waits for may have come about.
    changed: Condvar,
}

struct State<Tasks: Iterator, R> {
    /// Where tasks come from. A thread takes it out while it fetches some, since that can mean
    /// reading a directory, and does not put it back once it has ended.
    source: Option<Tasks>,
    /// Tasks that have been fetched and not started.
    fetched: VecDeque<Tasks::Item>,
    /// The results from the next one on, with a gap for each task that is still running.
    results: VecDeque<Option<R>>,
    /// How many results have been taken.
    taken: usize,
    /// The total weight of `results`.
    weight: usize,
    /// How many threads are fetching or running tasks.
    busy: usize,
    paused: bool,
    /// Whether the consumer has finished.
    closed: bool,
    /// Waking threads is a system call even if none is asleep, so they are counted.
    sleepers: usize,
    consumer_sleeps: bool,
}

type Locked<'a, Tasks, R> = MutexGuard<'a, State<Tasks, R>>;

impl<Tasks: Iterator, R: Weigh> Queue<Tasks, R> {
    fn new(tasks: Tasks, threads: usize) -> Self {
        let state = State {
            source: Some(tasks),
            fetched: VecDeque::new(),
            results: VecDeque::new(),
            taken: 0,
            weight: 0,
            busy: 0,
            paused: false,
            closed: false,
            sleepers: 0,
            consumer_sleeps: false,
        };
        Queue {
            state: Mutex::new(state),
            max_weight: threads * WEIGHT_PER_THREAD,
            changed: Condvar::new(),
        }
    }

    /// The next result. Until that is ready, this thread runs other tasks with `run_task`.
    pub fn next(&self, mut run_task: impl FnMut(Tasks::Item) -> R) -> Option<R> {
        let mut state = self.lock();
        if state.paused {
            state.paused = false;
            self.wake(&state);
        }
        loop {
            if let Some(Some(result)) = state.results.pop_front_if(|next| next.is_some()) {
                state.taken += 1;
                state.weight -= result.weight();
                // Helpers are woken only once there is room for several tasks.
                if state.weight <= self.max_weight / 4 * 3 {
                    self.wake(&state);
                }
                return Some(result);
            }
            state = if self.can_work(&state) {
                self.work(state, &mut run_task)
            } else if state.busy > 0 {
                self.sleep_as_consumer(state)
            } else {
                return None;
            };
        }
    }

    /// Waits until the helpers are idle. They stay so until `next` is called.
    pub fn pause(&self) {
        let mut state = self.lock();
        state.paused = true;
        while state.busy > 0 {
            state = self.sleep_as_consumer(state);
        }
    }

    /// The whole life of a helper thread.
    fn help(&self, mut run_task: impl FnMut(Tasks::Item) -> R) {
        let mut state = self.lock();
        while !state.closed {
            state = if self.can_work(&state) {
                self.work(state, &mut run_task)
            } else {
                self.sleep(state)
            };
        }
    }

    /// Has the helper threads exit.
    fn close(&self) {
        let mut state = self.lock();
        state.closed = true;
        self.wake(&state);
    }

    fn can_work(&self, state: &State<Tasks, R>) -> bool {
        let has_tasks = state.source.is_some() || !state.fetched.is_empty();
        has_tasks && !state.paused && state.weight < self.max_weight
    }

    /// Fetches tasks if few are left, and otherwise runs one. The lock is not held meanwhile.
    fn work<'a>(
        &'a self,
        mut state: Locked<'a, Tasks, R>,
        run_task: impl FnOnce(Tasks::Item) -> R,
    ) -> Locked<'a, Tasks, R> {
        state.busy += 1;
        if state.fetched.len() < FETCHED_AT_ONCE
            && let Some(mut source) = state.source.take()
        {
            drop(state);
            let tasks: Vec<_> = source.by_ref().take(FETCHED_AT_ONCE).collect();
            state = self.lock();
            if tasks.len() == FETCHED_AT_ONCE {
                state.source = Some(source);
            }
            state.fetched.extend(tasks);
            self.wake(&state);
        } else if let Some(task) = state.fetched.pop_front() {
            let index = state.taken + state.results.len();
            state.results.push_back(None);
            drop(state);
            let result = run_task(task);
            state = self.lock();
            state.weight += result.weight();
            let slot = index - state.taken;
            state.results[slot] = Some(result);
        }
        state.busy -= 1;
        if state.consumer_sleeps {
            self.wake(&state);
        }
        state
    }

    /// Sleeps until any thread finishes a piece of work.
    fn sleep_as_consumer<'a>(&self, mut state: Locked<'a, Tasks, R>) -> Locked<'a, Tasks, R> {
        state.consumer_sleeps = true;
        state = self.sleep(state);
        state.consumer_sleeps = false;
        state
    }

    fn sleep<'a>(&self, mut state: Locked<'a, Tasks, R>) -> Locked<'a, Tasks, R> {
        state.sleepers += 1;
        let woken = self.changed.wait(state);
        state = woken.unwrap_or_else(PoisonError::into_inner);
        state.sleepers -= 1;
        state
    }

    fn wake(&self, state: &State<Tasks, R>) {
        if state.sleepers > 0 {
            self.changed.notify_all();
        }
    }

    fn lock(&self) -> Locked<'_, Tasks, R> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// In a build that unwinds, a panic would leave the other threads waiting for ever.
pub struct AbortOnPanic;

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
