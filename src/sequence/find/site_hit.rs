//! A site, before its letters are looked up.

use crate::matcher::Hit;

/// One hit, or two that lie at one place on both strands.
#[derive(Clone, Copy)]
pub struct SiteHit {
    pub hit: Hit,
    /// Whether the reverse strand has a hit just here too. That one has the next number.
    pub is_on_both_strands: bool,
}

impl From<Hit> for SiteHit {
    #[inline]
    fn from(hit: Hit) -> SiteHit {
        SiteHit {
            hit,
            is_on_both_strands: false,
        }
    }
}

impl SiteHit {
    /// What is left of the site, with only the hits for which `stands` is true.
    pub fn filter(self, stands: impl Fn(&Hit) -> bool) -> Option<SiteHit> {
        let twin = Some(twin_of(self.hit)).filter(|twin| self.is_on_both_strands && stands(twin));
        if !stands(&self.hit) {
            return twin.map(SiteHit::from);
        }
        Some(SiteHit {
            is_on_both_strands: twin.is_some(),
            ..self
        })
    }
}

/// The hit on the reverse strand that has the place and the pattern of `hit`.
pub fn twin_of(hit: Hit) -> Hit {
    Hit {
        pattern: hit.pattern | 1,
        ..hit
    }
}
