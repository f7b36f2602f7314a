//! Logs, and indicators of compromise to search them for.

use super::common::{pick, random_string};
use bstr::ByteSlice;
use fastrand::Rng;
use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

const LOG_BYTES: usize = 500_000_000;
/// How many of the indicators in a list occur in the logs.
const PRESENT_INDICATORS: usize = 5;

/// The sample logs repeated up to `LOG_BYTES`, with the digits permuted in each copy. The
/// `planted` lines follow the first copy.
pub fn logs(out: &mut impl Write, planted: &str, rng: &mut Rng) -> io::Result<()> {
    let sample = sample_logs(rng)?;
    let mut digits = *b"0123456789";
    for start in (0..LOG_BYTES).step_by(sample.len()) {
        let length = sample.len().min(LOG_BYTES - start);
        let whole_lines = sample[..length].rfind_byte(b'\n').map_or(0, |end| end + 1);
        let mut copy = sample[..whole_lines].to_vec();
        for byte in &mut copy {
            if byte.is_ascii_digit() {
                *byte = digits[usize::from(*byte - b'0')];
            }
        }
        out.write_all(&copy)?;
        if start == 0 {
            out.write_all(planted.as_bytes())?;
        }
        rng.shuffle(&mut digits);
    }
    Ok(())
}

/// The real logs in `SGREP_BENCH_LOGS`, or else made-up ones.
fn sample_logs(rng: &mut Rng) -> io::Result<Vec<u8>> {
    match std::env::var_os("SGREP_BENCH_LOGS") {
        Some(folder) => real_logs(Path::new(&folder)),
        None => made_up_logs(rng),
    }
}

fn real_logs(folder: &Path) -> io::Result<Vec<u8>> {
    let mut paths: Vec<_> = fs::read_dir(folder)?
        .flatten()
        .map(|entry| entry.path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "log"));
    paths.sort();
    let mut text = Vec::new();
    for path in paths {
        for line in fs::read(path)?.lines() {
            text.extend_from_slice(line);
            text.push(b'\n');
        }
    }
    if text.is_empty() {
        return Err(io::Error::other("SGREP_BENCH_LOGS holds no .log file"));
    }
    Ok(text)
}

fn made_up_logs(rng: &mut Rng) -> io::Result<Vec<u8>> {
    const LEVELS: [&str; 5] = ["INFO", "INFO", "WARN", "DEBUG", "ERROR"];
    const EVENTS: [&str; 4] = [
        "accepted connection from",
        "Timeout while waiting for",
        "served block to",
        "authentication failure for",
    ];
    let mut text = Vec::new();
    for second in 0..30_000 {
        let time = format!(
            "{:02}:{:02}:{:02}",
            second / 3600,
            second / 60 % 60,
            second % 60
        );
        let level = pick(rng, &LEVELS);
        let event = pick(rng, &EVENTS);
        let address = random_address(rng);
        let worker = rng.u8(..);
        let port = rng.u16(..);
        let request = rng.u64(..);
        writeln!(
            text,
            "2024-03-01 {time} {level} [worker-{worker}] {event} {address}:{port} request={request}"
        )?;
    }
    Ok(text)
}

/// A few addresses from the sample logs, then random indicators up to `count`.
pub fn indicators(out: &mut impl Write, count: usize, rng: &mut Rng) -> io::Result<()> {
    let sample = sample_logs(rng)?;
    let addresses: BTreeSet<&[u8]> = sample
        .split(|byte| !byte.is_ascii_digit() && *byte != b'.')
        .filter(|word| is_long_address(word))
        .collect();
    let present = rng.choose_multiple(addresses, PRESENT_INDICATORS);
    for address in &present {
        writeln!(out, "{}", address.as_bstr())?;
    }
    for _ in present.len()..count {
        writeln!(out, "{}", random_indicator(rng))?;
    }
    Ok(())
}

/// Random IPv4 networks, from /20 to /28.
pub fn networks(out: &mut impl Write, count: usize, rng: &mut Rng) -> io::Result<()> {
    for _ in 0..count {
        let length = rng.u32(20..=28);
        let first = rng.u32(1 << 24..) & (u32::MAX << (u32::BITS - length));
        writeln!(out, "{}/{length}", std::net::Ipv4Addr::from(first))?;
    }
    Ok(())
}

fn hash(number: usize) -> String {
    random_string(&mut Rng::with_seed(number as u64), b"0123456789abcdef", 32)
}

pub fn hashes(out: &mut impl Write, count: usize) -> io::Result<()> {
    (0..count).try_for_each(|number| writeln!(out, "{}", hash(number)))
}

/// 200 MB of the sample logs, with one of `count` hashes at the end of each line.
pub fn hashed_log(out: &mut impl Write, count: usize, rng: &mut Rng) -> io::Result<()> {
    const BYTES: usize = 200_000_000;
    let sample = sample_logs(rng)?;
    let mut written = 0;
    for line in sample.lines().cycle() {
        let line = format!("{} md5={}\n", line.as_bstr(), hash(rng.usize(..count)));
        written += line.len();
        if written > BYTES {
            break;
        }
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}

fn is_long_address(word: &[u8]) -> bool {
    let octets = word
        .split_str(".")
        .filter(|part| (1..4).contains(&part.len()));
    word.len() > 10 && octets.count() == 4
}

/// An IPv4 address, an MD5 sum or a host name.
fn random_indicator(rng: &mut Rng) -> String {
    let name_length = rng.usize(5..14);
    match rng.u8(..10) {
        0..4 => random_address(rng),
        4..7 => random_string(rng, b"0123456789abcdef", 32),
        _ => {
            let name = random_string(rng, b"abcdefghijklmnopqrstuvwxyz", name_length);
            let domain = pick(rng, &["com", "net", "org", "ru", "info"]);
            format!("{name}.{domain}")
        }
    }
}

fn random_address(rng: &mut Rng) -> String {
    std::net::Ipv4Addr::new(rng.u8(1..), rng.u8(..), rng.u8(..), rng.u8(..)).to_string()
}
