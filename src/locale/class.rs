//! The named classes of characters, such as `alpha`.

use super::c_library::*;
use std::ffi::c_int;

/// The name and the test of each class. The constants of [`Class`] are indices into this.
pub const CLASSES: [(&str, extern "C" fn(u32, Handle) -> c_int); 12] = [
    ("alnum", iswalnum_l),
    ("alpha", iswalpha_l),
    ("blank", iswblank_l),
    ("cntrl", iswcntrl_l),
    ("digit", iswdigit_l),
    ("graph", iswgraph_l),
    ("lower", iswlower_l),
    ("print", iswprint_l),
    ("punct", iswpunct_l),
    ("space", iswspace_l),
    ("upper", iswupper_l),
    ("xdigit", iswxdigit_l),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class(pub(super) usize);

impl Class {
    pub const ALNUM: Class = Class(0);
    pub const ALPHA: Class = Class(1);
    pub const LOWER: Class = Class(6);
    pub const PRINT: Class = Class(7);
    pub const SPACE: Class = Class(9);
    pub const UPPER: Class = Class(10);

    /// The class that `[:name:]` stands for.
    pub fn named(name: &[u8]) -> Option<Class> {
        CLASSES
            .iter()
            .position(|(known, _)| known.as_bytes() == name)
            .map(Class)
    }

    /// Whether the class is scattered over Unicode in hundreds of ranges.
    pub fn is_large(self) -> bool {
        let (name, _) = CLASSES[self.0];
        !["blank", "cntrl", "digit", "space", "xdigit"].contains(&name)
    }

    pub(super) fn contains(self, c: char, locale: Handle) -> bool {
        let (_, is_member) = CLASSES[self.0];
        is_member(c.into(), locale) != 0
    }

    /// Asks the C library about each character, leaving out Unicode's unassigned planes, 4 to 13.
    pub(super) fn non_ascii_ranges(self, locale: Handle) -> Vec<(char, char)> {
        let planes_0_to_3 = '\u{80}'..='\u{3FFFF}';
        let plane_14 = '\u{E0000}'..='\u{E0FFF}';
        let private_planes = [('\u{F0000}', '\u{FFFFD}'), ('\u{100000}', '\u{10FFFD}')];

        let mut ranges: Vec<(char, char)> = Vec::new();
        for c in planes_0_to_3
            .chain(plane_14)
            .filter(|&c| self.contains(c, locale))
        {
            match ranges.last_mut() {
                Some((_, last)) if *last as u32 + 1 == c as u32 => *last = c,
                _ => ranges.push((c, c)),
            }
        }
        // A private plane is of one kind throughout, so its first character answers for all.
        for (first, last) in private_planes {
            if self.contains(first, locale) {
                ranges.push((first, last));
            }
        }
        ranges
    }
}
