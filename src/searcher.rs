//! What the pipeline asks of line mode and of sequence mode alike.

use crate::input::stream::{Block, BlockOptions, InputStream};
use crate::matcher::SearchResult;
use crate::sink::{InputInfo, Precomputed, Report, Sink};

/// The scanners and buffers with which one thread searches, from one input to the next.
///
/// To search a block ahead, a thread calls `prepare`, then `carry_over` once that has been called
/// for every block before, and last `search_ahead`.
pub trait Searcher {
    /// What the mode must know of earlier blocks to search one ahead, besides their lengths and
    /// their counts of lines. The default is carried into the first.
    type Carry: Default + Send;

    /// What the sequential pass needs to go on after a stretch that was searched ahead.
    type Resume: Send;

    /// How blocks must be made for this searcher.
    fn block_options(&self) -> BlockOptions;

    /// Makes the sequential pass over an input. The report covers what was found before any error.
    fn search(
        &mut self,
        stream: &mut InputStream<Self::Resume>,
        input: InputInfo,
        sink: &mut dyn Sink,
    ) -> (Report, SearchResult<()>);

    /// Does whatever makes `carry_over` quick, since threads take turns at that.
    fn prepare(&mut self, _block: &Block) {}

    /// What is carried out of the block, or `None` if nothing more may be searched ahead.
    fn carry_over(&mut self, _block: &Block, carry: Self::Carry) -> Option<Self::Carry> {
        Some(carry)
    }

    /// Searches what it can of a stream of that one block. Nothing is left in the sink.
    fn search_ahead(
        &mut self,
        stream: &mut InputStream<Self::Resume>,
        input: InputInfo,
        sink: &mut dyn Sink,
    ) -> Vec<Precomputed<Self::Resume>>;
}
