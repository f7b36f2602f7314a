//! Finds the PCR products of primer pairs, for `--amplicon`.
//!
//! Another matcher finds the primer sites. A product has a *left* site, which matches one primer as
//! written, followed by a *right* site, which is the reverse complement of the other primer. Left
//! sites are kept for the length of the longest product.

use super::collector::Collector;
use super::{EVERY_HIT, Explanation, Hit, LongHitScanner, Matcher, OnHit, Scanner};
use crate::syntax::iupac::SEPARATOR;
use std::collections::VecDeque;

/// Roughly how many sites are collected before any is paired.
const SITES_AT_ONCE: usize = 8192;

/// The id of the left site of the products with the id `product`.
pub fn left_site(product: u32) -> u32 {
    2 * product
}

pub fn right_site(product: u32) -> u32 {
    2 * product + 1
}

pub struct Amplicons {
    /// Finds the primer sites, with ids from [`left_site`] and [`right_site`]. It must report each
    /// hit as soon as it has read the hit's last base.
    pub sites: Box<dyn Matcher>,
    /// The most bases in a product.
    pub longest: usize,
}

impl Matcher for Amplicons {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(AmpliconScanner {
            sites: Collector::new(&*self.sites, SITES_AT_ONCE),
            sites_taken: 0,
            wanted_from: EVERY_HIT,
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
    /// It may have read ahead of `position`.
    sites: Collector<'a>,
    /// How many of its hits have been taken.
    sites_taken: usize,
    longest: u64,
    /// The left sites in the current record that may still start a product, in the order of their
    /// ends.
    left_sites: VecDeque<Hit>,
    position: u64,
    /// The callback does not want products that start before this offset.
    wanted_from: u64,
}

impl AmpliconScanner<'_> {
    /// Advances over `codes`, and drops the left sites that can no longer start a product.
    fn pass(&mut self, codes: &[u8]) {
        self.position += codes.len() as u64;
        let is_too_far = |site: &mut Hit| self.position - site.start > self.longest;
        while self.left_sites.pop_front_if(is_too_far).is_some() {}
        if !self.left_sites.is_empty() && codes.contains(&SEPARATOR) {
            self.left_sites.clear();
        }
    }

    /// Takes a site that ends at `position`. Returns how many products end with it.
    fn take_site(&mut self, site: Hit, on_hit: &mut OnHit) -> usize {
        let product = site.pattern / 2;
        if site.start < self.wanted_from {
            return 0;
        }
        if site.pattern == left_site(product) {
            self.left_sites.push_back(site);
            return 0;
        }
        let faces_site = |left: &&Hit| {
            left.pattern == left_site(product)
                && left.end <= site.start
                && site.end - left.start <= self.longest
        };
        let mut count = 0;
        for left in self.left_sites.iter().filter(faces_site) {
            let errors = left.errors + site.errors;
            let hit = Hit::exact(left.start, site.end, product);
            self.wanted_from = self.wanted_from.max(on_hit(Hit { errors, ..hit }));
            count += 1;
        }
        count
    }
}

impl Scanner for AmpliconScanner<'_> {
    fn reset(&mut self, at: u64) {
        self.sites.reset(at);
        self.sites_taken = 0;
        self.left_sites.clear();
        self.position = at;
        self.wanted_from = EVERY_HIT;
    }

    fn feed(&mut self, mut chunk: &[u8], on_hit: &mut OnHit) {
        while let length @ 1.. = self.feed_part(chunk, usize::MAX, on_hit) {
            chunk = &chunk[length..];
        }
    }

    fn long_hits(&mut self) -> Option<&mut dyn LongHitScanner> {
        Some(self)
    }

    fn settled(&self) -> u64 {
        let untaken = &self.sites.hits[self.sites_taken..];
        let starts = self.left_sites.iter().chain(untaken).map(|site| site.start);
        starts.fold(self.sites.scanner.settled().min(self.position), u64::min)
    }
}

impl LongHitScanner for AmpliconScanner<'_> {
    fn feed_part(&mut self, chunk: &[u8], max_hits: usize, on_hit: &mut OnHit) -> usize {
        let start = self.position;
        if self.sites.position() == start {
            self.sites.hits.clear();
            self.sites_taken = 0;
            self.sites.feed_some(chunk);
        }
        let mut end = self.sites.position().min(start + chunk.len() as u64);
        let codes_between =
            |from: u64, to: u64| &chunk[(from - start) as usize..(to - start) as usize];
        let mut count = 0;
        while let Some(&site) = self.sites.hits.get(self.sites_taken)
            && site.end <= end
        {
            self.sites_taken += 1;
            self.pass(codes_between(self.position, site.end));
            count += self.take_site(site, on_hit);
            if count >= max_hits {
                end = site.end;
            }
        }
        self.pass(codes_between(self.position, end));
        (end - start) as usize
    }
}
