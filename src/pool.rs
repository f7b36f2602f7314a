//! Buffers that go back to the thread that filled them, whose cache may still hold them.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex};

/// Values that are not in use.
#[derive(Default)]
pub struct Pool<T> {
    spare: Arc<Mutex<Vec<T>>>,
}

/// A value that returns to its pool, if it has one, when it is dropped on any thread.
#[derive(Default)]
pub struct Pooled<T: Default> {
    value: T,
    home: Option<Arc<Mutex<Vec<T>>>>,
}

impl<T: Default> Pool<T> {
    /// The value that was returned last, just as it was left, or else a new one.
    pub fn take(&self) -> Pooled<T> {
        let returned = self.spare.lock().ok().and_then(|mut spare| spare.pop());
        Pooled {
            value: returned.unwrap_or_default(),
            home: Some(Arc::clone(&self.spare)),
        }
    }
}

impl<T: Default> Pooled<T> {
    /// A value that belongs to no pool.
    pub fn detached(value: T) -> Pooled<T> {
        Pooled { value, home: None }
    }
}

impl<T: Default> Drop for Pooled<T> {
    fn drop(&mut self) {
        if let Some(home) = &self.home
            && let Ok(mut spare) = home.lock()
        {
            spare.push(std::mem::take(&mut self.value));
        }
    }
}

impl<T: Default> Deref for Pooled<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default> DerefMut for Pooled<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
