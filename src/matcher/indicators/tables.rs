//! Holds the IOCs, in a lookup table for each kind.

use super::networks::{CidrBlock, Networks, blocks_of};
use super::paths::{Paths, Url};
use crate::matcher::literal::needle_set::NeedleSet;
use crate::matcher::{Case, Needles};
use crate::simd::shapes::Anchors;
use crate::syntax::indicator::address::{self, Network};
use crate::syntax::indicator::{Kind, escape, host, split_url};
use bstr::ByteSlice;
use foldhash::HashSet;
use std::net::IpAddr;

pub struct Tables {
    /// Networks, and single IP addresses as networks of one.
    pub ipv4: Networks<u32>,
    pub ipv6: Networks<u128>,
    /// Hosts, email addresses and hashes, whose forms cannot collide.
    pub names: NeedleSet,
    pub paths: Paths,
    /// The top-level domain of each host in `names` and `paths`. Most dotted words in a log are the
    /// names of classes and files, and this rules them out with one small lookup.
    pub tlds: HashSet<Vec<u8>>,
    /// How paths are compared.
    pub case: Case,
    /// All ones for each shape that some indicator has, and otherwise zero.
    pub shapes: Anchors,
}

/// The lookup key of an IP address as the host of a URL. It cannot equal a host name, since it
/// starts with NUL.
pub fn address_key(address: IpAddr) -> [u8; 17] {
    let address = match address {
        IpAddr::V4(address) => address.to_ipv6_mapped(),
        IpAddr::V6(address) => address,
    };
    let mut key = [0; 17];
    key[1..].copy_from_slice(&address.octets());
    key
}

/// Appends the lookup key of an email address. `host` is in its DNS form.
pub fn push_email_key(mailbox: &[u8], host: &[u8], key: &mut Vec<u8>) {
    host::push_lowercase(mailbox, key);
    key.push(b'@');
    key.extend_from_slice(host);
}

impl Tables {
    pub fn new<'a>(indicators: impl Iterator<Item = (u32, Kind, &'a [u8])>, case: Case) -> Tables {
        let mut builder = Builder {
            ipv4: Vec::new(),
            ipv6: Vec::new(),
            names: Needles::new(Case::Exact),
            urls: Vec::new(),
            tlds: HashSet::default(),
            case,
            shapes: Anchors::default(),
            host: Vec::new(),
        };
        for (id, kind, plain) in indicators {
            builder.add(id, kind, plain);
        }
        Tables {
            ipv4: Networks::new(builder.ipv4),
            ipv6: Networks::new(builder.ipv6),
            names: NeedleSet::new(builder.names),
            paths: Paths::new(builder.urls),
            tlds: builder.tlds,
            case,
            shapes: builder.shapes,
        }
    }

    pub fn memory(&self) -> usize {
        self.ipv4.memory() + self.ipv6.memory() + self.names.memory() + self.paths.memory()
    }
}

struct Builder {
    ipv4: Vec<CidrBlock<u32>>,
    ipv6: Vec<CidrBlock<u128>>,
    names: Needles,
    urls: Vec<Url>,
    tlds: HashSet<Vec<u8>>,
    case: Case,
    shapes: Anchors,
    /// The DNS form of the host that was last noted.
    host: Vec<u8>,
}

impl Builder {
    fn add(&mut self, id: u32, kind: Kind, plain: &[u8]) {
        match kind {
            Kind::Address | Kind::Network => {
                let network = Network::parse(plain).expect("a network is in its plain form");
                self.add_network(id, network);
            }
            Kind::Host => {
                self.note_host(plain);
                self.names.push(id, &self.host);
            }
            Kind::Url => self.add_url(id, plain),
            Kind::Email => {
                let (mailbox, host) = plain.split_once_str("@").expect("a mail address has an @");
                self.note_host(host);
                let mut key = Vec::new();
                push_email_key(mailbox, &self.host, &mut key);
                self.names.push(id, &key);
            }
            Kind::Hash => {
                self.shapes.hash = u64::MAX;
                self.names.push(id, plain);
            }
        }
    }

    fn add_network(&mut self, id: u32, network: Network) {
        self.note_address(network.first);
        let blocks = blocks_of(number(network.first), number(network.last), id);
        if network.first.is_ipv6() {
            self.ipv6.extend(blocks);
        } else {
            self.ipv4.extend(blocks.map(|block| CidrBlock {
                first: block.first as u32,
                last: block.last as u32,
                id,
            }));
        }
    }

    fn add_url(&mut self, id: u32, plain: &[u8]) {
        let (host, written_path) = split_url(plain);
        let host = if let Some(address) = address::parse(host) {
            self.note_address(address);
            address_key(address).to_vec()
        } else {
            self.note_host(host);
            self.host.clone()
        };
        let mut path = Vec::new();
        escape::decode_path(written_path, &mut path);
        if self.case == Case::Ignore {
            path.make_ascii_lowercase();
        }
        self.urls.push(Url { host, path, id });
    }

    /// Enables the anchors for IP addresses of this family. An IPv4 address can be written as IPv6.
    fn note_address(&mut self, address: IpAddr) {
        self.shapes.ipv6 = u64::MAX;
        if address.is_ipv4() {
            self.shapes.ipv4 = u64::MAX;
        }
    }

    /// Enables the anchors for host names, and adds this one's top-level domain.
    fn note_host(&mut self, name: &[u8]) {
        self.shapes.host = u64::MAX;
        self.host.clear();
        host::push_dns_form(name, &mut self.host);
        let tld = host::last_label(&self.host).unwrap_or_default();
        if !self.tlds.contains(tld) {
            self.tlds.insert(tld.to_vec());
        }
    }
}

fn number(address: IpAddr) -> u128 {
    match address {
        IpAddr::V4(address) => address.to_bits().into(),
        IpAddr::V6(address) => address.to_bits(),
    }
}
