//! Takes the records of one input from the thread that searches it to the thread that pairs them.
//!
//! The verdicts on some records go first, and then their text. The sender waits while too much is
//! in flight, so memory stays bounded however far ahead its input is.

use super::outputs::MatePrinter;
use crate::input::stream::BLOCK;
use crate::pipeline::outcome::InputOutcome;
use crate::sink::{Flow, Sink, Verdict};
use std::io;
use std::sync::mpsc::{self, Receiver, Sender};

/// About the most bytes that are in flight. One program that writes both inputs may be this far
/// ahead in either.
const MAX_IN_FLIGHT: usize = 2 << 20;

enum Message {
    Verdicts(Verdicts),
    Text(Text),
    End(InputOutcome),
}

/// Says that a message no longer counts as in flight.
enum Receipt {
    /// With their memory.
    Verdicts(usize),
    /// With its buffers, to be used again.
    Text(Text),
}

#[derive(Default)]
struct Verdicts {
    list: Vec<PackedVerdict>,
    names: Vec<u8>,
    patterns: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct PackedVerdict {
    /// Where its part of `names` ends, and its part of `patterns`.
    name_end: usize,
    patterns_end: usize,
    has_hit: bool,
    length: u64,
}

#[derive(Default)]
struct Text {
    bytes: Vec<u8>,
    /// The indexes in the bytes at which hits begin or end, in order.
    edges: Vec<(u32, Edge)>,
}

#[derive(Clone, Copy)]
enum Edge {
    Begin,
    End,
}

impl Verdicts {
    fn memory(&self) -> usize {
        self.list.capacity() * size_of::<PackedVerdict>()
            + self.names.capacity()
            + self.patterns.capacity() * size_of::<u32>()
    }
}

impl Text {
    fn memory(&self) -> usize {
        self.bytes.capacity() + self.edges.capacity() * size_of::<(u32, Edge)>()
    }
}

pub fn channel() -> (MateSender, MateReceiver) {
    let (send_message, receive_message) = mpsc::channel();
    let (give_back, take_back) = mpsc::channel();
    let sender = MateSender {
        messages: send_message,
        receipts: take_back,
        in_flight: 0,
        is_closed: false,
        verdicts: Verdicts::default(),
        text: Text::default(),
        spare_text: Vec::new(),
    };
    let receiver = MateReceiver {
        messages: receive_message,
        receipts: give_back,
        verdicts: Verdicts::default(),
        next_verdict: 0,
        text: Text::default(),
        next_byte: 0,
        next_edge: 0,
        outcome: None,
    };
    (sender, receiver)
}

pub struct MateSender {
    messages: Sender<Message>,
    receipts: Receiver<Receipt>,
    /// The memory of the messages that have no receipt yet.
    in_flight: usize,
    /// Whether the receiver has gone.
    is_closed: bool,
    verdicts: Verdicts,
    text: Text,
    spare_text: Vec<Text>,
}

impl MateSender {
    pub fn finish(&mut self, outcome: InputOutcome) {
        self.send_all();
        let _ = self.messages.send(Message::End(outcome));
    }

    fn send_all(&mut self) {
        if !self.verdicts.list.is_empty() {
            // The next block is likely to have as many.
            let next = Verdicts {
                list: Vec::with_capacity(self.verdicts.list.len() * 9 / 8),
                names: Vec::with_capacity(self.verdicts.names.len() * 9 / 8),
                patterns: Vec::new(),
            };
            let verdicts = std::mem::replace(&mut self.verdicts, next);
            self.send(verdicts.memory(), Message::Verdicts(verdicts));
        }
        if !self.text.bytes.is_empty() || !self.text.edges.is_empty() {
            let mut text = std::mem::take(&mut self.text);
            // A pipe may give a little at a time, and that must not use up the allowance.
            if text.bytes.len() < text.bytes.capacity() / 4 {
                text.bytes.shrink_to_fit();
                text.edges.shrink_to_fit();
            }
            self.send(text.memory(), Message::Text(text));
            self.text = self.spare_text.pop().unwrap_or_default();
        }
    }

    fn send(&mut self, memory: usize, message: Message) {
        self.is_closed |= self.messages.send(message).is_err();
        self.in_flight += memory;
        while !self.is_closed {
            let receipt = if self.in_flight > MAX_IN_FLIGHT + memory {
                let receipt = self.receipts.recv().ok();
                self.is_closed = receipt.is_none();
                receipt
            } else {
                self.receipts.try_recv().ok()
            };
            match receipt {
                Some(Receipt::Verdicts(memory)) => self.in_flight -= memory,
                Some(Receipt::Text(mut text)) => {
                    self.in_flight -= text.memory();
                    text.bytes.clear();
                    text.edges.clear();
                    self.spare_text.push(text);
                }
                None => return,
            }
        }
    }

    fn add_edge(&mut self, edge: Edge) {
        self.text.edges.push((self.text.bytes.len() as u32, edge));
    }
}

impl Flow for MateSender {
    fn check(&self) -> io::Result<()> {
        if self.is_closed {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        Ok(())
    }
}

impl Sink for MateSender {
    fn text(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(BLOCK) {
            if self.text.bytes.len() + piece.len() > BLOCK + BLOCK / 4 {
                self.send_all();
            }
            self.text.bytes.extend_from_slice(piece);
        }
    }

    fn begin_match(&mut self) {
        self.add_edge(Edge::Begin);
    }

    fn end_match(&mut self) {
        self.add_edge(Edge::End);
    }

    fn count(&mut self, pattern: u32, _count: u64) {
        self.verdicts.patterns.push(pattern);
    }

    fn verdict(&mut self, verdict: Verdict) {
        let verdicts = &mut self.verdicts;
        verdicts.names.extend_from_slice(verdict.name);
        verdicts.list.push(PackedVerdict {
            name_end: verdicts.names.len(),
            patterns_end: verdicts.patterns.len(),
            has_hit: verdict.has_hit,
            length: verdict.length,
        });
    }

    fn end_batch(&mut self) {
        self.send_all();
    }
}

pub struct MateReceiver {
    messages: Receiver<Message>,
    receipts: Sender<Receipt>,
    verdicts: Verdicts,
    next_verdict: usize,
    text: Text,
    next_byte: usize,
    next_edge: usize,
    /// Present once the input has ended.
    pub outcome: Option<InputOutcome>,
}

impl MateReceiver {
    /// The verdict on the next record, and the patterns that hit it if they are counted. If text is
    /// sent, that of all earlier pairs must have been taken.
    #[inline]
    pub fn next_mate(&mut self, before_waiting: &dyn Fn()) -> Option<(Verdict<'_>, &[u32])> {
        while self.next_verdict == self.verdicts.list.len() {
            self.receive(before_waiting)?;
        }
        let list = &self.verdicts.list;
        let before = self.next_verdict.checked_sub(1);
        let before = before.map_or(PackedVerdict::default(), |index| list[index]);
        let packed = list[self.next_verdict];
        self.next_verdict += 1;
        let verdict = Verdict {
            name: &self.verdicts.names[before.name_end..packed.name_end],
            has_hit: packed.has_hit,
            length: packed.length,
        };
        Some((
            verdict,
            &self.verdicts.patterns[before.patterns_end..packed.patterns_end],
        ))
    }

    /// Takes the next `length` bytes of text, and prints them if there is a printer. Returns `None`
    /// if the input failed within them.
    #[inline]
    pub fn take_text(
        &mut self,
        mut length: u64,
        mut printer: Option<&mut MatePrinter>,
        before_waiting: &dyn Fn(),
    ) -> Option<()> {
        loop {
            let available = (self.text.bytes.len() - self.next_byte) as u64;
            let end = self.next_byte + length.min(available) as usize;
            while let Some(&(index, edge)) = self.text.edges.get(self.next_edge)
                && index as usize <= end
            {
                self.next_edge += 1;
                if let Some(printer) = &mut printer {
                    printer.text(&self.text.bytes[self.next_byte..index as usize]);
                    self.next_byte = index as usize;
                    match edge {
                        Edge::Begin => printer.sink.begin_match(),
                        Edge::End => printer.sink.end_match(),
                    }
                }
            }
            if let Some(printer) = &mut printer {
                printer.text(&self.text.bytes[self.next_byte..end]);
            }
            self.next_byte = end;
            if length <= available {
                return Some(());
            }
            length -= available;
            self.receive(before_waiting)?;
        }
    }

    /// Takes one more message, unless the input has ended.
    fn receive(&mut self, before_waiting: &dyn Fn()) -> Option<()> {
        if self.next_edge == self.text.edges.len() && self.next_byte == self.text.bytes.len() {
            let text = std::mem::take(&mut self.text);
            if text.memory() > 0 {
                let _ = self.receipts.send(Receipt::Text(text));
            }
            self.next_byte = 0;
            self.next_edge = 0;
        }
        let message = self.messages.try_recv().or_else(|_| {
            before_waiting();
            self.messages.recv()
        });
        match message.ok()? {
            Message::Verdicts(verdicts) => {
                let _ = self.receipts.send(Receipt::Verdicts(verdicts.memory()));
                self.verdicts = verdicts;
                self.next_verdict = 0;
            }
            Message::Text(text) => self.text = text,
            Message::End(outcome) => {
                self.outcome = Some(outcome);
                return None;
            }
        }
        Some(())
    }
}
