//! The layout of the transition table, which the search reads at every byte.
//!
//! The table is one flat array of `u32`, with a *row* for each node. Only the bytes that occur in a
//! needle have a column of their own, which keeps the rows short. For `he`, `hers` and `she`, a row
//! is:
//!
//! ```text
//! | depth | index of the node | on any other byte | on e | on h | on r | on s |
//! ```
//!
//! A transition is a premultiplied state id, the offset at which the next row starts, so taking one
//! needs no multiplication.

use crate::matcher::{Case, Needles};

/// The column that holds the length of the node's prefix.
pub const DEPTH_COLUMN: usize = 0;
/// The column that holds the index of the node.
pub const NODE_COLUMN: usize = 1;
/// The column of transitions that is shared by the bytes that are in no needle.
const OTHER_BYTES_COLUMN: usize = 2;

/// Where the root's row starts.
pub const ROOT_ROW: usize = 0;

/// Where the next node's row starts in the table, perhaps with the [`HIT`] flag.
pub type Transition = u32;

/// The flag on a transition to a node at which a needle ends, its own or one along its failure
/// links.
pub const HIT: Transition = 1 << 31;
/// A transition that has not been worked out yet. It too has the top bit set, so that one
/// comparison tells the search that a transition needs no special care.
pub const UNKNOWN: Transition = u32::MAX;
/// No needle is empty, so a transition to the root has no flag.
pub const TO_ROOT: Transition = ROOT_ROW as u32;

/// Where the row that `transition` leads to starts.
#[inline]
pub fn target_row(transition: Transition) -> usize {
    (transition & !HIT) as usize
}

/// The columns and the size of a table. They are the same for every scanner of a matcher.
pub struct Layout {
    /// For each byte, the column that holds its transition.
    columns: [u16; 256],
    /// The number of columns.
    pub row_length: usize,
    /// The number of cells at which a table is full.
    pub max_cells: usize,
}

impl Layout {
    /// The layout for `needles`, in a table that may grow to `table_bytes`.
    pub fn new(needles: &Needles, table_bytes: usize) -> Layout {
        let in_a_needle = needles.alphabet();
        let mut columns = [OTHER_BYTES_COLUMN as u16; 256];
        let mut row_length = OTHER_BYTES_COLUMN + 1;
        for byte in 0..=u8::MAX {
            if !in_a_needle[usize::from(byte)] {
                continue;
            }
            let column = row_length as u16;
            row_length += 1;
            columns[usize::from(byte)] = column;
            // With both cases in one column, the search need not fold the text.
            if needles.case == Case::Ignore {
                columns[usize::from(byte.to_ascii_uppercase())] = column;
            }
        }
        Layout {
            columns,
            row_length,
            max_cells: table_bytes / size_of::<u32>(),
        }
    }

    /// The column that holds the transition on `byte`.
    #[inline]
    pub fn column(&self, byte: u8) -> usize {
        usize::from(self.columns[usize::from(byte)])
    }

    /// Appends the row of a new node to `table`, and returns where it starts.
    #[inline]
    pub fn push_row(&self, table: &mut Vec<u32>, depth: u32, node: u32) -> usize {
        let row = table.len();
        // No prefix ends with a byte that is in no needle, so that transition is known already.
        table.extend([depth, node, TO_ROOT]);
        table.resize(row + self.row_length, UNKNOWN);
        row
    }

    /// The memory that a row takes.
    pub fn row_bytes(&self) -> usize {
        self.row_length * size_of::<u32>()
    }

    /// How many rows fit in a table.
    pub fn max_rows(&self) -> usize {
        self.max_cells / self.row_length
    }
}
