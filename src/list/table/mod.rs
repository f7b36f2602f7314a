//! Works out how a table is laid out, and which of its cells are patterns and names.
//!
//! | File | Its job |
//! |---|---|
//! | `layout` | Works out how a table is split, and what it skips |
//! | `columns`, `sequence_columns`, `motif_columns` | Choose the columns of patterns and of names |
//! | `header`, `headings`, `cells` | Tell a header from a row of data |
//! | `rows` | Splits text or a sheet into rows of cells |

pub mod cells;
pub mod columns;
pub mod header;
mod headings;
pub mod layout;
mod motif_columns;
pub mod rows;
pub mod sequence_columns;
