//! Finds the products of pairs of primers, for `--amplicon`.
//!
//! Another matcher finds the sites of the primers. A product has a *left* site, which reads as its
//! primer does, and after it a *right* site, which is the reverse complement of the other primer.
//! Left sites are remembered for as long as a product could reach.

use super::{EVERY_HIT, Explanation, Hit, Matcher, Scanner, Sink};
use crate::syntax::iupac::SEPARATOR;
use std::collections::VecDeque;

/// The id of the left site of the products with the id `product`.
pub fn left_site(product: u32) -> u32 {
    2 * product
}

pub fn right_site(product: u32) -> u32 {
    2 * product + 1
}

pub struct Amplicons {
    /// Its ids are those of [`left_site`] and [`right_site`], and it reports a hit with its last
    /// code.
    pub sites: Box<dyn Matcher>,
    /// The most bases in a product.
    pub longest: usize,
}

impl Matcher for Amplicons {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(AmpliconScanner {
            sites: self.sites.scanner(),
            longest: self.longest as u64,
            left_sites: VecDeque::new(),
            position: 0,
        })
    }

    fn reach(&self) -> usize {
        self.longest
    }

    fn density(&self) -> usize {
        self.sites.density().saturating_mul(self.longest)
    }

    fn explain(&self, explanation: &mut Explanation) {
        let longest = self.longest;
        let fact = format!("sites within {longest} bases of each other, found as follows");
        explanation.add_fact("machine", fact);
        self.sites.explain(explanation);
    }
}

struct AmpliconScanner<'a> {
    sites: Box<dyn Scanner + 'a>,
    longest: u64,
    /// Those of the current record that may yet begin a product, in the order of their ends.
    left_sites: VecDeque<Hit>,
    position: u64,
}

/// Drops the sites that a product which ends at `end` cannot begin with. `passed` is the codes
/// since this was last done.
fn forget(left_sites: &mut VecDeque<Hit>, passed: &[u8], end: u64, longest: u64) {
    let is_too_far = |site: &mut Hit| end - site.start > longest;
    while left_sites.pop_front_if(is_too_far).is_some() {}
    if !left_sites.is_empty() && passed.contains(&SEPARATOR) {
        left_sites.clear();
    }
}

impl Scanner for AmpliconScanner<'_> {
    fn reset(&mut self, at: u64) {
        self.sites.reset(at);
        self.left_sites.clear();
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], sink: &mut Sink) {
        let longest = self.longest;
        let left_sites = &mut self.left_sites;
        let mut passed = 0;
        let mut wanted_from = EVERY_HIT;
        self.sites.feed(chunk, &mut |site| {
            let end = (site.end - self.position) as usize;
            forget(left_sites, &chunk[passed..end], site.end, longest);
            passed = end;

            let product = site.pattern / 2;
            if site.pattern == left_site(product) {
                left_sites.push_back(site);
            } else if site.start >= wanted_from {
                let faces_site = |left: &&Hit| {
                    left.pattern == left_site(product)
                        && left.end <= site.start
                        && site.end - left.start <= longest
                };
                for left in left_sites.iter().filter(faces_site) {
                    let errors = left.errors + site.errors;
                    let hit = Hit::exact(left.start, site.end, product);
                    wanted_from = wanted_from.max(sink(Hit { errors, ..hit }));
                }
            }
            wanted_from
        });
        self.position += chunk.len() as u64;
        forget(left_sites, &chunk[passed..], self.position, longest);
    }

    fn settled(&self) -> u64 {
        let starts = self.left_sites.iter().map(|site| site.start);
        starts.fold(self.sites.settled(), u64::min)
    }
}
