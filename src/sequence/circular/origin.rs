//! The one interface to both ways of finding the hits that cross the origin.

use crate::input::stream::Spool;
use crate::matcher::Hit;
use crate::sequence::error::Limit;
use crate::sequence::find::{History, SiteHit};
use crate::sequence::parser::PlacedBatch;
use std::ops::Range;

/// Is given a record's last sites in order, and says what is left of each.
pub type SiteFilter = Box<dyn FnMut(SiteHit) -> Option<SiteHit>>;

/// Finds the hits across the origin of each record in turn, and knows which sites they overrule.
pub trait OriginSearch {
    /// Gets ready for a new record.
    fn clear(&mut self);

    /// The most bases in a hit, if there is a bound.
    fn reach(&self) -> Option<u64>;

    /// Notes a hit, before hits are thinned to sites. The record starts at `first`.
    fn note_hit(&mut self, _hit: Hit, _first: u64) {}

    /// How many letters to offer next for a head that has `head_length`; 0 once it is complete.
    fn wanted_for_head(&self, head_length: u64) -> u64;

    /// Says how many of the letters that are offered belong to the head.
    fn extend_head(&mut self, letters: &[u8]) -> usize {
        letters.len()
    }

    /// Takes the next site, and says whether it must wait for the end of the record. `head` has
    /// the positions of the head so far.
    fn must_wait(&mut self, hit: Hit, head: Range<u64>) -> bool;

    /// The hits that cross the origin of `record`, which has ended. They end past its end.
    fn crossing_hits(
        &mut self,
        history: &mut History,
        batch: &PlacedBatch,
        head: &mut Spool,
        record: Range<u64>,
    ) -> Result<Vec<Hit>, Limit>;

    /// The filter for the sites that have waited and then those in `last`, which leaves one for
    /// each place.
    fn filter(&mut self, last: &[SiteHit], crossing: &[Hit], record: Range<u64>) -> SiteFilter;
}
