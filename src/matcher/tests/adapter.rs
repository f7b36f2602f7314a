//! The adapters. `Lookback` and `Union` are tested through the matchers that use them, in
//! `literal` and `approximate`.

use super::common::{assert_finds, naive_exact_search, needles};
use crate::matcher::adapter::recode::{Recoded, Recoding};
use crate::matcher::{Case, literal};
use crate::simd::Level;
use crate::testing::{for_seeds, pick, small_tuning};
use fastrand::Rng;

/// `count` random characters, of every size from one byte to four.
fn random_characters(rng: &mut Rng, count: usize) -> String {
    const CHARACTERS: [char; 6] = ['a', 'a', 'é', 'я', '€', '𝄞'];
    (0..count).map(|_| pick(rng, &CHARACTERS)).collect()
}

#[test]
fn recoded_hits_have_the_offsets_of_the_original_text() {
    for_seeds(150, |rng| {
        let length = pick(rng, &[3, 60, 900]);
        // A long run of ASCII goes to the inner matcher without being recoded.
        let ascii_run = "x".repeat(pick(rng, &[0, 300]));
        let pattern = random_characters(rng, 2);
        let mut text = random_characters(rng, length);
        text.push_str(&ascii_run);
        text.push_str(&random_characters(rng, 1));

        let beyond_ascii = pattern.chars().filter(|c| !c.is_ascii()).collect();
        let recoding = Recoding::narrow(beyond_ascii, None);
        let mut needle = Vec::new();
        recoding.apply(pattern.as_bytes(), &mut needle);
        let inner = literal::build(needles(Case::Exact, &[needle]), small_tuning(Level::best()));
        let matcher = Recoded { recoding, inner };

        let expected = naive_exact_search(Case::Exact, &[pattern.into_bytes()], text.as_bytes());
        assert_finds(&matcher, text.as_bytes(), &expected, rng);
    });
}
