//! Finds indicators of compromise (IOCs), with the boundary rules of each kind.
//!
//! An IP address in a listed network, or a subdomain of a listed host, is not a fixed string. So
//! this matcher works from the haystack: it finds whatever has the shape of an IOC, and looks that
//! up. Its speed hardly depends on the number of IOCs.
//!
//! | File | Its job |
//! |---|---|
//! | `search` | Parses the text around each anchor that `simd::shapes` marks, and looks it up |
//! | `tables` | Holds the IOCs, in a lookup table for each kind |
//! | `networks` | Finds the networks that contain an IP address |
//! | `paths` | Finds the URL paths that are prefixes of some text |
//!
//! It keeps a looser contract than other matchers, so it cannot be wrapped in an adapter, and a
//! line cannot be cut for it. A hit depends on text after its end, and may be reported that much
//! later. Hits come in the order of their lines, but within a line in any order.

mod networks;
mod paths;
mod search;
mod tables;

use super::adapter::lookaround::{Lookaround, Margins};
use super::{Case, Explanation, Matcher, Scanner, Tuning};
use crate::simd::Level;
use crate::syntax::indicator::{Kind, address, escape, host};
use search::IocSearch;
use tables::Tables;

/// An upper bound on the bytes of punctuation and port number in a hit, or examined beside one.
const SLACK: usize = 32;

pub struct Indicators {
    tables: Tables,
    level: Level,
}

impl Indicators {
    /// Takes the id, the kind and the plain form of each indicator. `case` applies to the paths of
    /// URLs, since everything else ignores case anyway.
    pub fn new<'a>(
        indicators: impl Iterator<Item = (u32, Kind, &'a [u8])>,
        case: Case,
        tuning: Tuning,
    ) -> Indicators {
        Indicators {
            tables: Tables::new(indicators, case),
            level: tuning.level,
        }
    }

    fn margins(&self) -> Margins {
        let longest_path = self.tables.paths.longest() * escape::LONGEST;
        Margins {
            before: address::LONGEST_IPV6_RUN + SLACK,
            after: host::LONGEST + host::LONGEST_MAILBOX.max(longest_path) + SLACK,
        }
    }
}

impl Matcher for Indicators {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let search = IocSearch::new(&self.tables, self.level);
        Box::new(Lookaround::new(self.margins(), search))
    }

    fn reach(&self) -> usize {
        let margins = self.margins();
        margins.before + margins.after
    }

    /// Hits of different hosts, email addresses or hashes never share a start, so they count as one
    /// here, although they can share an end.
    fn density(&self) -> usize {
        let tables = &self.tables;
        1 + tables.ipv4.depth.max(tables.ipv6.depth) + tables.paths.depth
    }

    fn explain(&self, explanation: &mut Explanation) {
        let name = "tables of indicators, in which each address, name and hash is looked up";
        explanation.add_part("machine", name, self.tables.memory());
        let filter = format!("the shapes of indicators ({})", self.level.name());
        explanation.add_fact("filter", filter);
    }
}
