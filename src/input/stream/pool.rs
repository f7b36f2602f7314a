//! Buffers that go back to the thread that filled them, whose cache may still hold them.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex};

#[derive(Default)]
pub struct Pool<T>(Arc<Mutex<Vec<T>>>);

/// A value that returns to its pool when dropped.
#[derive(Default)]
pub struct Pooled<T: Default> {
    value: T,
    home: Option<Pool<T>>,
}

impl<T: Default> Pool<T> {
    /// The value returned last, or a new one.
    pub fn take(&self) -> Pooled<T> {
        let value = self
            .0
            .lock()
            .ok()
            .and_then(|mut spare| spare.pop())
            .unwrap_or_default();
        Pooled {
            value,
            home: Some(Pool(Arc::clone(&self.0))),
        }
    }
}

impl<T: Default> Drop for Pooled<T> {
    fn drop(&mut self) {
        if let Some(Ok(mut spare)) = self.home.as_ref().map(|home| home.0.lock()) {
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
