//! Passes a value through numbered tasks in order, whichever threads run them.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

/// A turn usually comes within microseconds, which is less than going to sleep takes. So a
/// thread first looks this many times, yielding the CPU in between.
const LOOKS_BEFORE_SLEEP: usize = 200;

pub struct Relay<T> {
    /// The task whose turn it is. It changes only while `state` is locked.
    turn: AtomicU64,
    state: Mutex<State<T>>,
    turn_changed: Condvar,
}

struct State<T> {
    /// `None` once a task has declined to pass a value on.
    value: Option<T>,
    sleepers: usize,
}

impl<T> Relay<T> {
    /// A relay in which task 0 will receive `value`.
    pub fn new(value: T) -> Relay<T> {
        Relay {
            turn: AtomicU64::new(0),
            state: Mutex::new(State {
                value: Some(value),
                sleepers: 0,
            }),
            turn_changed: Condvar::new(),
        }
    }

    /// Waits for all the tasks before `task`, and has `step` make the next one's value from
    /// this one's. Once a step has returned `None`, no later step is called.
    ///
    /// Every task must call this exactly once.
    pub fn take_turn(&self, task: u64, step: impl FnOnce(T) -> Option<T>) {
        let is_my_turn = || self.turn.load(Ordering::Acquire) == task;
        for _ in 0..LOOKS_BEFORE_SLEEP {
            if is_my_turn() {
                break;
            }
            std::thread::yield_now();
        }
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        while !is_my_turn() {
            state.sleepers += 1;
            let woken = self.turn_changed.wait(state);
            state = woken.unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }

        state.value = state.value.take().and_then(step);
        self.turn.store(task + 1, Ordering::Release);
        if state.sleepers > 0 {
            self.turn_changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Relay;
    use std::sync::Mutex;

    #[test]
    fn each_task_gets_the_value_of_the_one_before_until_one_declines() {
        let relay = Relay::new(0);
        let seen = Mutex::new(Vec::new());
        let run_every_fourth_task = |first| {
            for task in (first..1000).step_by(4) {
                relay.take_turn(task, |sum| {
                    seen.lock().unwrap().push(sum);
                    (task < 900).then_some(sum + 2)
                });
            }
        };
        std::thread::scope(|scope| {
            for first in 0..4 {
                scope.spawn(move || run_every_fourth_task(first));
            }
        });
        let expected: Vec<u64> = (0..=900).map(|task| 2 * task).collect();
        assert_eq!(seen.into_inner().unwrap(), expected);
    }
}
