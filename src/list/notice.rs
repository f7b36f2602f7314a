//! Notices about a file of patterns that can be read, but perhaps not as its author meant.

use std::fmt;

/// Something to tell the user about a file of patterns. All but the first are about `-f` files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notice {
    ListNotUtf8,
    Utf16,
    ByteOrderMark,
    Compressed,
    Crlf,
    BlankLine,
}

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let surprise = match self {
            Notice::ListNotUtf8 => {
                return formatter.write_str("the list is not valid UTF-8, so it is taken as bytes");
            }
            Notice::Utf16 => "the patterns are in UTF-16, and are taken byte by byte",
            Notice::ByteOrderMark => {
                "the file has a byte-order mark, which becomes part of the first pattern"
            }
            Notice::Compressed => "the patterns are compressed, and are taken byte by byte",
            Notice::Crlf => "the file has CRLF line ends, so each pattern ends with a CR",
            Notice::BlankLine => "the file has a blank line, which matches everything",
        };
        write!(
            formatter,
            "{surprise}; --list reads such a file as it is meant"
        )
    }
}
