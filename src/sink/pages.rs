//! Output that waits in memory for its turn.
//!
//! It is kept in pages of one size. Buffers that grew to fit would each end up as large as the
//! largest output, and be reused for the smallest.

use crate::pool::{Pool, Pooled};

pub const PAGE: usize = 64 << 10;

/// Less than this is copied out of a page, so that the page can be used again at once.
const SHORT: usize = PAGE / 4;

#[derive(Default)]
pub struct Pages {
    pages: Vec<Pooled<Vec<u8>>>,
    len: usize,
}

impl Pages {
    /// Adds what is in `buffer`, and leaves that empty. It may be exchanged for one from `spare`.
    pub fn push(&mut self, buffer: &mut Vec<u8>, spare: &Pool<Vec<u8>>) {
        if buffer.is_empty() {
            return;
        }
        self.len += buffer.len();
        let is_worth_keeping = buffer.len() >= SHORT && buffer.capacity() == PAGE;
        let page = if is_worth_keeping {
            let mut page = spare.take();
            std::mem::swap(&mut *page, buffer);
            page
        } else {
            Pooled::detached(buffer.clone())
        };
        self.pages.push(page);

        buffer.clear();
        if buffer.capacity() != PAGE {
            *buffer = Vec::with_capacity(PAGE);
        }
    }

    /// How many bytes of output there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// How many bytes of memory they take.
    pub fn memory(&self) -> usize {
        self.pages.iter().map(|page| page.capacity()).sum()
    }

    /// The output, in order. No piece is empty.
    pub fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        self.pages.iter().map(|page| page.as_slice())
    }
}
