//! Finds the networks that contain an IP address.
//!
//! Each network is stored as one or more CIDR blocks. If two blocks overlap, one contains the
//! other, so they form a tree. The blocks that contain an address are all on the path to the root
//! from the last block that starts at or before it.

use std::cmp::Reverse;

/// Stands for the parent of a block that has none.
const NO_PARENT: u32 = u32::MAX;

/// `A` is the integer type of an IP address: `u32` for IPv4, and `u128` for IPv6.
#[derive(Clone, Copy)]
pub struct CidrBlock<A> {
    pub first: A,
    pub last: A,
    pub id: u32,
}

/// The fewest CIDR blocks that cover exactly the IP addresses from `first` to `last`.
pub fn blocks_of(first: u128, last: u128, id: u32) -> impl Iterator<Item = CidrBlock<u128>> {
    let widest_from = move |first: u128| {
        // A block's size is a power of two that divides its first address.
        let mut rest = !first & first.wrapping_sub(1);
        while rest > last - first {
            rest >>= 1;
        }
        CidrBlock {
            first,
            last: first + rest,
            id,
        }
    };
    std::iter::successors(Some(widest_from(first)), move |block| {
        (block.last < last).then(|| widest_from(block.last + 1))
    })
}

pub struct Networks<A> {
    /// The first address of each block, in order, with a wider block before a narrower. They are
    /// stored apart from `nodes` so that a binary search reads less.
    firsts: Vec<A>,
    nodes: Vec<Node<A>>,
    /// The most networks that contain one address.
    pub depth: usize,
}

struct Node<A> {
    last: A,
    id: u32,
    /// The index of the narrowest other block that contains this one.
    parent: u32,
}

impl<A: Copy + Ord> Networks<A> {
    pub fn new(mut blocks: Vec<CidrBlock<A>>) -> Self {
        blocks.sort_unstable_by_key(|block| (block.first, Reverse(block.last)));
        let mut nodes: Vec<Node<A>> = Vec::with_capacity(blocks.len());
        let mut ancestors: Vec<u32> = Vec::new();
        let mut depth = 0;
        for block in &blocks {
            while let Some(&parent) = ancestors.last()
                && nodes[parent as usize].last < block.first
            {
                ancestors.pop();
            }
            let parent = ancestors.last().copied().unwrap_or(NO_PARENT);
            ancestors.push(nodes.len() as u32);
            depth = depth.max(ancestors.len());
            nodes.push(Node {
                last: block.last,
                id: block.id,
                parent,
            });
        }
        Networks {
            firsts: blocks.iter().map(|block| block.first).collect(),
            nodes,
            depth,
        }
    }

    /// Visits the id of each network that contains `address`.
    #[inline]
    pub fn find(&self, address: A, mut visit: impl FnMut(u32)) {
        let started = self.firsts.partition_point(|&first| first <= address);
        let mut node = started.checked_sub(1).map(|index| &self.nodes[index]);
        while let Some(Node { last, id, parent }) = node {
            if address <= *last {
                visit(*id);
            }
            node = self.nodes.get(*parent as usize);
        }
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.firsts[..]) + size_of_val(&self.nodes[..])
    }
}
