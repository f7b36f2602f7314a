//! The matcher for IOCs, against a naive implementation of the rules for each kind.

use crate::matcher::indicators::Indicators;
use crate::matcher::{Case, EVERY_HIT, Hit, Matcher};
use crate::simd::Level;
use crate::syntax::indicator::Kind;
use crate::testing::{cut, cuttings, for_seeds, pick, small_tuning};
use bstr::BStr;
use fastrand::Rng;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::Range;

const MD5: &str = "9e107d9d372bb6826bd81d3542a419d6";
const SHA1: &str = "9e107d9d372bb6826bd81d3542a419d6abcdef01";

const INDICATORS: [(Kind, &str); 20] = [
    (Kind::Address, "1.2.3.4"),
    (Kind::Address, "11.2.3.45"),
    (Kind::Address, "2001:db8::7"),
    (Kind::Network, "1.2.0.0/16"),
    (Kind::Network, "1.2.3.4/30"),
    (Kind::Network, "1.2.3.5-1.2.4.1"),
    (Kind::Network, "2001:db8::/32"),
    (Kind::Network, "2001:db8::5-2001:db8::1:0"),
    (Kind::Host, "evil.com"),
    (Kind::Host, "www.evil.com"),
    (Kind::Host, "com.au"),
    (Kind::Url, "evil.com/a"),
    (Kind::Url, "evil.com/a/Long?q=1"),
    (Kind::Url, "evil.com/p%3fq"),
    (Kind::Url, "1.2.3.4/a"),
    (Kind::Email, "bob@evil.com"),
    (Kind::Email, "a.bob+x@www.evil.com"),
    (Kind::Email, "bob@evil.community"),
    (Kind::Hash, MD5),
    (Kind::Hash, SHA1),
];

/// The text is made of these, with prefixes and suffixes that may stop them from matching.
const WORDS: [&str; 22] = [
    "1.2.3.4",
    "1.2.3.5",
    "1.2.4.1",
    "1.2.4.2",
    "1.3.0.0",
    "11.2.3.45",
    "evil.com",
    "EVIL.Com",
    "www.evil.com",
    "bob@evil.com",
    "A.Bob+x@www.evil.com",
    MD5,
    SHA1,
    "9E107D9D372BB6826BD81D3542A419D6",
    " ::ffff:1.2.3.4 ",
    " ::ffff:102:304 ",
    " 2001:db8::7 ",
    " 2001:0DB8:0:0:0:0:0:0007 ",
    "[2001:db8::1:0]",
    "[2001:db8:0::1:1]",
    " 2001:db9::7 ",
    "hay",
];
const PREFIXES: [&str; 8] = ["", "", "", "not-", "1", "5.", "www.", "https://"];
const SUFFIXES: [&str; 16] = [
    "",
    "",
    "",
    "5",
    ".80",
    ".80.1",
    ".au",
    "munity",
    "-x",
    ":8080",
    "/a",
    ".:80/a/Long?q=1&r",
    "/a/long%3Fq=1",
    "/A",
    "/p?q",
    "/%70%3Fq",
];
const GAPS: [&str; 10] = [" ", " ", "\n", "", ".", ". ", "=", "/", "@", "\""];

fn random_text(rng: &mut Rng, words: usize) -> String {
    let mut text = String::new();
    for _ in 0..words {
        let word = pick(rng, &WORDS);
        text += pick(rng, &PREFIXES);
        text += word;
        if !word.ends_with([' ', ']']) {
            text += pick(rng, &SUFFIXES);
        }
        text += pick(rng, &GAPS);
    }
    text
}

fn is_in_label(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '-' || c == '_'
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// Each place where `wanted` stands in any letter case, and is the end of a name.
fn name_places(text: &str, wanted: &str) -> Vec<Range<usize>> {
    let mut places = Vec::new();
    for start in 0..text.len() {
        let end = start + wanted.len();
        let Some(word) = text.get(start..end) else {
            break;
        };
        let after = text[end..].strip_prefix('.').unwrap_or(&text[end..]);
        if word.eq_ignore_ascii_case(wanted)
            && !text[..start].ends_with(is_in_label)
            && !after.starts_with(is_in_label)
        {
            places.push(start..end);
        }
    }
    places
}

fn ipv4_stands_alone(text: &str, place: Range<usize>) -> bool {
    let before = &text[..place.start];
    let after = &text[place.end..];
    let numbers = after.split(|c| !is_digit(c) && c != '.').next();
    let more_numbers = numbers.unwrap_or_default().split('.').skip(1);
    let more_numbers: Vec<&str> = more_numbers.take_while(|part| !part.is_empty()).collect();
    let ends_well = more_numbers.len() < 2 || more_numbers[0].len() > 19;
    ends_well
        && !before
            .strip_suffix('.')
            .unwrap_or(before)
            .ends_with(is_digit)
        && !after.starts_with(|c: char| c.is_ascii_alphanumeric())
}

/// Every IP address in the text, with its place.
fn addresses(text: &str) -> Vec<(IpAddr, Range<usize>)> {
    let mut found = Vec::new();
    for start in 0..text.len() {
        for end in start..=text.len().min(start + 40) {
            let word = &text[start..end];
            if let Ok(address) = word.parse::<Ipv4Addr>()
                && ipv4_stands_alone(text, start..end)
            {
                found.push((address.into(), start..end));
            }
            if text[..start].ends_with([' ', '['])
                && text[end..].starts_with([' ', ']'])
                && !word.contains('.')
                && let Ok(address) = word.parse::<Ipv6Addr>()
            {
                found.push((address.to_canonical(), start..end));
            }
        }
    }
    found
}

fn holds(network: &str, address: IpAddr) -> bool {
    let parse = |text: &str| text.parse::<IpAddr>().unwrap();
    let binary = |address| match address {
        IpAddr::V4(address) => format!("4:{:032b}", address.to_bits()),
        IpAddr::V6(address) => format!("6:{:0128b}", address.to_bits()),
    };
    if let Some((first, length)) = network.split_once('/') {
        binary(address).starts_with(&binary(parse(first))[..2 + length.parse::<usize>().unwrap()])
    } else {
        let (first, last) = network.split_once('-').unwrap_or((network, network));
        parse(first) <= address && address <= parse(last)
    }
}

/// The bytes of a path with its escapes undone, each with the offset at which it ends.
fn decoded(path: &str) -> Vec<(u8, usize)> {
    let mut bytes = Vec::new();
    let mut at = 0;
    while at < path.len() {
        let digits = path[at..].strip_prefix('%').and_then(|rest| rest.get(..2));
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        let byte = escaped.unwrap_or(path.as_bytes()[at]);
        at += if escaped.is_some() { 3 } else { 1 };
        bytes.push((byte, at));
    }
    bytes
}

/// Where `path` ends, if it follows the host that ends at `at`.
fn path_end(text: &str, at: usize, path: &str, case: Case) -> Option<usize> {
    let mut rest = text[at..].strip_prefix('.').unwrap_or(&text[at..]);
    if let Some(port) = rest.strip_prefix(':') {
        rest = port.trim_start_matches(is_digit);
        if !(1..=5).contains(&(port.len() - rest.len())) {
            return None;
        }
    }
    let wanted = decoded(path);
    let found = decoded(rest);
    let found = found.get(..wanted.len())?;
    let is_same = |(a, b): (&(u8, usize), &(u8, usize))| case.fold(a.0) == case.fold(b.0);
    let end = text.len() - rest.len() + found.last()?.1;
    wanted.iter().zip(found).all(is_same).then_some(end)
}

fn naive_places(text: &str, kind: Kind, plain: &str, case: Case) -> Vec<Range<usize>> {
    match kind {
        Kind::Address | Kind::Network => {
            let held = addresses(text).into_iter();
            let held = held.filter(|(address, _)| holds(plain, *address));
            held.map(|(_, place)| place).collect()
        }
        Kind::Host => name_places(text, plain),
        Kind::Url => {
            let (host, path) = plain.split_at(plain.find('/').unwrap());
            let is_address = host.parse::<IpAddr>().is_ok();
            let kind = if is_address {
                Kind::Address
            } else {
                Kind::Host
            };
            let hosts = naive_places(text, kind, host, case).into_iter();
            let with_path =
                |host: Range<usize>| Some(host.start..path_end(text, host.end, path, case)?);
            hosts.filter_map(with_path).collect()
        }
        Kind::Email => {
            let mut places = name_places(text, plain);
            places.retain(|place| {
                let before = text[..place.start].strip_suffix(['.', '+']);
                !before.is_some_and(|before| before.ends_with(is_in_label))
            });
            places
        }
        Kind::Hash => {
            let mut places = Vec::new();
            let mut start = 0;
            for run in text.split(|c: char| !c.is_ascii_hexdigit()) {
                if run.eq_ignore_ascii_case(plain) {
                    places.push(start..start + run.len());
                }
                start += run.len() + 1;
            }
            places
        }
    }
}

fn some_indicators(rng: &mut Rng) -> Vec<(u32, Kind, &'static str)> {
    let one_in = pick(rng, &[1, 2, 8]);
    let all = (0..).zip(INDICATORS);
    let chosen = all.filter(|_| rng.u8(..one_in) == 0);
    chosen
        .map(|(id, (kind, plain))| (id, kind, plain))
        .collect()
}

fn matcher(indicators: &[(u32, Kind, &str)], case: Case, level: Level) -> Indicators {
    let indicators = indicators.iter();
    let as_bytes = indicators.map(|&(id, kind, plain)| (id, kind, plain.as_bytes()));
    Indicators::new(as_bytes, case, small_tuning(level))
}

/// Every hit in `chunks`, sorted. On the way it checks that `settled` holds.
fn scan(matcher: &Indicators, chunks: &[&[u8]]) -> Vec<Hit> {
    let mut scanner = matcher.scanner();
    let mut hits = Vec::new();
    scanner.reset(0);
    for turn in 0..=chunks.len() {
        let settled = scanner.settled();
        let on_hit = &mut |hit: Hit| {
            assert!(hit.start >= settled, "{hit:?} starts before {settled}");
            hits.push(hit);
            EVERY_HIT
        };
        match chunks.get(turn) {
            Some(chunk) => scanner.feed(chunk, on_hit),
            None => scanner.finish(on_hit),
        }
    }
    hits.sort_unstable();
    hits
}

#[test]
fn each_kind_is_found_within_its_boundaries_at_every_cut() {
    for_seeds(150, |rng| {
        let indicators = some_indicators(rng);
        let case = pick(rng, &[Case::Exact, Case::Ignore]);
        let words = pick(rng, &[3, 10, 40]);
        let text = random_text(rng, words);
        let mut expected = Vec::new();
        for &(id, kind, plain) in &indicators {
            for place in naive_places(&text, kind, plain, case) {
                expected.push(Hit::exact(place.start as u64, place.end as u64, id));
            }
        }
        expected.sort_unstable();

        let bytes = text.as_bytes();
        let mut ways = cuttings(bytes, rng);
        ways.extend((1..bytes.len()).map(|at| cut(bytes, |end| end == at)));
        let level = pick(rng, &Level::available());
        let matcher = matcher(&indicators, case, level);
        for chunks in ways {
            assert_eq!(scan(&matcher, &chunks), expected, "in {text:?}");
        }
    });
}

#[test]
fn escapes_and_long_runs_give_the_same_hits_at_every_cut() {
    const NOISE: [&str; 21] = [
        "%252F",
        r"\x22",
        "#011",
        "\x1B[1;31m",
        "&amp;",
        "%2F",
        "%40",
        "%20",
        r"\n",
        r"\/",
        r"\u0022",
        "-",
        "--",
        "é",
        "中",
        ":",
        "::",
        "0",
        "a.",
        "f",
        "\t",
    ];
    for_seeds(150, |rng| {
        let mut text = String::new();
        for _ in 0..30 {
            text += &pick(rng, &NOISE).repeat(pick(rng, &[0, 1, 1, 1, 2, 30, 140]));
            text += pick(rng, &WORDS).trim();
            text += pick(rng, &SUFFIXES);
        }
        let level = pick(rng, &Level::available());
        let matcher = matcher(&some_indicators(rng), Case::Exact, level);
        let expected = scan(&matcher, &[text.as_bytes()]);
        for chunks in cuttings(text.as_bytes(), rng) {
            assert_eq!(
                scan(&matcher, &chunks),
                expected,
                "in {:?}",
                BStr::new(&text)
            );
        }
    });
}

#[test]
fn an_ip_address_is_found_in_every_network_that_holds_it() {
    for_seeds(100, |rng| {
        let random_address = |rng: &mut Rng| Ipv4Addr::from(rng.u32(..1024).wrapping_sub(512));
        let mut networks = Vec::new();
        for _ in 0..30 {
            let one = random_address(rng);
            let other = random_address(rng);
            let length = pick(rng, &[0, 1, 23, 24, 27, 31, 32]);
            networks.push(format!("{one}/{length}"));
            networks.push(format!("{}-{}", one.min(other), one.max(other)));
        }
        let indicators = (0..).zip(&networks);
        let indicators: Vec<_> = indicators
            .map(|(id, network)| (id, Kind::Network, network.as_str()))
            .collect();
        let matcher = matcher(&indicators, Case::Exact, pick(rng, &Level::available()));
        for _ in 0..30 {
            let address = random_address(rng);
            let hits = scan(&matcher, &[address.to_string().as_bytes()]);
            let found: Vec<u32> = hits.iter().map(|hit| hit.pattern).collect();
            let holding = |&id: &u32| holds(&networks[id as usize], address.into());
            let expected: Vec<u32> = (0..networks.len() as u32).filter(holding).collect();
            assert_eq!(found, expected, "for {address}");
        }
    });
}
