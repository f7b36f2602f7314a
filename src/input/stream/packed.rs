//! Makes blocks of each text in an input that is compressed, encoded or an archive.
//!
//! The input can be unpacked on the thread that searches it, or on one of its own. The texts and
//! their blocks are the same either way.

use super::block::{Block, BlockMaker, BlockOptions, RawBlock};
use super::reader::{BlockReader, Pace};
use crate::input::archive::{self, Content};
use crate::input::decode::Reader;
use crossbeam_channel::{Receiver, Sender};
use std::io::{self, Read};
use std::ops::ControlFlow;

/// How many messages an unpacking thread may be ahead of the search.
const MESSAGES_AHEAD: usize = 8;

/// Gives the blocks of one text in order.
pub type Blocks<'a> = dyn FnMut() -> Option<io::Result<Block>> + 'a;

/// Called with each member's path and content, as in [`archive::unpack`].
pub type Visit<'v> = dyn FnMut(&[u8], Content<&mut Blocks>) -> ControlFlow<()> + 'v;

pub struct PackedInput {
    pub reader: Box<dyn Read + Send>,
    pub pace: Pace,
    pub options: archive::Options,
    /// Whether the input is to be searched even if it is not an archive.
    pub is_wanted: bool,
}

/// What an unpacking thread sends: for a text, a start, its blocks and an end.
enum Message {
    Start(Vec<u8>, Content<()>),
    Block(io::Result<RawBlock>),
    End,
}

impl PackedInput {
    /// Visits each text. `before_wait` is called before any read that might have to wait.
    pub fn unpack_here(self, maker: &BlockMaker, before_wait: &dyn Fn(), visit: &mut Visit) {
        let pace = self.pace;
        let may_wait = || {
            if pace == Pace::Live {
                before_wait();
            }
        };
        let visit_reader = &mut |path: &[u8], content: Content<Reader>| {
            let outcome = match content {
                Content::Text(reader) => {
                    let mut blocks = BlockReader::new(reader, pace);
                    let next_block = &mut || {
                        may_wait();
                        blocks.next(maker)
                    };
                    visit(path, Content::Text(next_block))
                }
                Content::Error(error) => visit(path, Content::Error(error)),
                Content::Unread(unread) => visit(path, Content::Unread(unread)),
            };
            may_wait();
            outcome
        };
        archive::unpack(self.reader, &self.options, self.is_wanted, visit_reader);
    }

    /// The same on a second thread, or on this one if none can be spawned.
    pub fn unpack_on_a_thread(self, maker: &BlockMaker, before_wait: &dyn Fn(), visit: &mut Visit) {
        let options = maker.options;
        let (sender, receiver) = crossbeam_channel::bounded(MESSAGES_AHEAD);
        let (hand_over, take_over) = crossbeam_channel::bounded::<PackedInput>(1);
        // The thread is detached, because it may still be blocked on a pipe when the search is
        // over.
        let spawned = std::thread::Builder::new().spawn(move || {
            if let Ok(input) = take_over.recv() {
                input.send_all(options, &sender);
            }
        });
        // If the spawn failed, the receiver was dropped, and `send` returns the input.
        match hand_over.send(self) {
            Ok(()) => receive_all(&receiver, maker, before_wait, visit),
            Err(returned) => returned.0.unpack_here(maker, before_wait, visit),
        }
        drop(spawned);
    }

    fn send_all(self, options: BlockOptions, sender: &Sender<Message>) {
        let maker = BlockMaker::new(options);
        // A send fails only once the search is over.
        let send = |message| match sender.send(message) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        let send_content = &mut |path: &[u8], content: Content<Reader>| {
            let start = |content| send(Message::Start(path.to_vec(), content));
            let mut blocks = match content {
                Content::Text(reader) => BlockReader::new(reader, self.pace),
                Content::Error(error) => return start(Content::Error(error)),
                Content::Unread(unread) => return start(Content::Unread(unread)),
            };
            start(Content::Text(()))?;
            while let Some(block) = blocks.next_raw(&maker) {
                send(Message::Block(block))?;
            }
            send(Message::End)
        };
        archive::unpack(self.reader, &self.options, self.is_wanted, send_content);
    }
}

fn receive_all(
    receiver: &Receiver<Message>,
    maker: &BlockMaker,
    before_wait: &dyn Fn(),
    visit: &mut Visit,
) {
    let receive = || {
        if receiver.is_empty() {
            before_wait();
        }
        receiver.recv().ok()
    };
    while let Some(message) = receive() {
        // Anything else is the rest of a text that was not wanted.
        let Message::Start(path, content) = message else {
            continue;
        };
        let mut has_ended = false;
        let next_block = &mut || {
            if !has_ended && let Some(Message::Block(raw)) = receive() {
                return Some(raw.map(|raw| maker.finish(raw)));
            }
            has_ended = true;
            None
        };
        let content: Content<&mut Blocks> = match content {
            Content::Text(()) => Content::Text(next_block),
            Content::Error(error) => Content::Error(error),
            Content::Unread(unread) => Content::Unread(unread),
        };
        if visit(&path, content).is_break() {
            return;
        }
    }
}
