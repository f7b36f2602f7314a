//! Decides whether a peer found what sgrep found, allowing for the peer's format.

use bstr::ByteSlice;
use std::collections::{BTreeMap, BTreeSet};

/// The bases in each record of `genome.fa`.
const RECORD_BASES: u64 = 69_999_930;
/// No site in the benchmark is longer than this.
const LONGEST_SITE: u64 = 100;

/// A hit in a sequence. The order of the fields puts neighbours on one strand next to each other.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Site {
    record: Vec<u8>,
    reverse: bool,
    start: u64,
    end: u64,
}

type Sites = BTreeSet<Site>;

/// `ours` is what sgrep printed for `command`, and `theirs` is what `tool` printed.
pub fn agree(command: &str, ours: &[u8], tool: &str, theirs: &[u8]) -> bool {
    match tool {
        "deacon" => agrees_with_deacon(ours, theirs),
        _ if command.contains("--records") => fastq_headers(ours) == fastq_headers(theirs),
        "guide-counter" => agrees_with_guide_counter(ours, theirs),
        "sassy" => agrees_with_sassy(ours, theirs),
        "grepcidr" => agrees_with_grepcidr(ours, theirs),
        "seqkit" if command.contains("--amplicon") => agrees_with_longest_products(ours, theirs),
        "seqkit" => bed_sites(ours) == bed_sites(theirs),
        "rg" if command.contains("--bed") => agrees_with_ripgrep_offsets(ours, theirs),
        // These walk a tree in an order of their own.
        "rg" | "ugrep" if command.contains(" -r") => sorted_lines(ours) == sorted_lines(theirs),
        // ripgrep prints no count of zero.
        "rg" if theirs.is_empty() => ours.is_empty() || ours == b"0\n",
        // ugrep marks the later matches of a line with a plus.
        "ugrep" if command.contains(" -ob ") => ours == theirs.replace("+", ":"),
        _ => ours == theirs,
    }
}

/// An approximate match can have other ends in sassy, so the sites need only overlap.
fn agrees_with_sassy(ours: &[u8], theirs: &[u8]) -> bool {
    let Some(theirs) = sassy_sites(theirs) else {
        return false;
    };
    let ours = bed_sites(ours);
    each_overlaps(&theirs, &ours) && each_overlaps(&ours, &theirs)
}

/// seqkit gives only the longest product on each strand of a record, however long. So that must
/// reach from the first of ours to the last. Only the lengths are compared, since seqkit counts
/// positions on the reverse strand from its own start.
fn agrees_with_longest_products(ours: &[u8], theirs: &[u8]) -> bool {
    let extents = |text: &[u8]| {
        let mut extents = BTreeMap::new();
        for site in bed_sites(text) {
            let strand = (site.record, site.reverse);
            let (start, length) = extents.entry(strand).or_insert((site.start, 0));
            *length = site.end - *start;
        }
        Vec::from_iter(
            extents
                .into_iter()
                .map(|(strand, (_, length))| (strand, length)),
        )
    };
    !ours.is_empty() && extents(ours) == extents(theirs)
}

/// grepcidr passes over an address that has a dot after it, as tcpdump's do. So its count of lines
/// may be lower, here by at most one in 500.
fn agrees_with_grepcidr(ours: &[u8], theirs: &[u8]) -> bool {
    let count = |output: &[u8]| output.trim_ascii().to_str().ok()?.parse::<u64>().ok();
    let (Some(ours), Some(theirs)) = (count(ours), count(theirs)) else {
        return false;
    };
    theirs > 0 && (theirs..=theirs + theirs / 500).contains(&ours)
}

/// deacon compares only a sample of the windows, so it may miss a read that shares few with the
/// genome, here at most one in 200.
fn agrees_with_deacon(ours: &[u8], theirs: &[u8]) -> bool {
    let ours = fastq_headers(ours);
    let theirs = fastq_headers(theirs);
    theirs.is_subset(&ours) && ours.len() - theirs.len() <= ours.len() / 200
}

/// guide-counter looks on one strand and at the usual offsets. Elsewhere a guide matches by chance,
/// so each of its counts may be lower, and their sum here by at most one in 200.
fn agrees_with_guide_counter(ours: &[u8], theirs: &[u8]) -> bool {
    let ours: BTreeMap<&[u8], u64> = tab_separated_rows(ours)
        .map(|row| (row[1], number(row[0])))
        .collect();
    let mut their_sum = 0;
    for row in tab_separated_rows(theirs).skip(1) {
        let count = number(row[2]);
        if ours.get(row[0]).copied().unwrap_or(0) < count {
            return false;
        }
        their_sum += count;
    }
    their_sum > 0 && ours.values().sum::<u64>() <= their_sum + their_sum / 200
}

/// ripgrep sees the records end to end on one strand, and leaves out overlapping matches.
fn agrees_with_ripgrep_offsets(ours: &[u8], theirs: &[u8]) -> bool {
    let theirs = ripgrep_sites(theirs);
    let mut forward = bed_sites(ours);
    forward.retain(|site| !site.reverse);
    theirs.is_subset(&forward) && each_overlaps(&forward, &theirs)
}

fn each_overlaps(sites: &Sites, others: &Sites) -> bool {
    sites.iter().all(|site| {
        let starting_at = |start| Site {
            start,
            end: 0,
            ..site.clone()
        };
        let nearby = starting_at(site.start.saturating_sub(LONGEST_SITE))..starting_at(site.end);
        others.range(nearby).any(|other| other.end > site.start)
    })
}

fn bed_sites(text: &[u8]) -> Sites {
    let site = |row: Vec<&[u8]>| Site {
        record: row[0].to_vec(),
        reverse: row[5] == b"-",
        start: number(row[1]),
        end: number(row[2]),
    };
    tab_separated_rows(text).map(site).collect()
}

/// sassy's sites, without those that hold an N, which sassy lets match anything.
/// `None` if a column is missing.
fn sassy_sites(text: &[u8]) -> Option<Sites> {
    // `sassy crispr` has lines of progress among its rows.
    let mut rows = tab_separated_rows(text).filter(|row| row.len() > 1);
    let header = rows.next()?;
    let column = |name: &str| header.iter().position(|cell| *cell == name.as_bytes());
    let record = column("text_id")?;
    let strand = column("strand")?;
    let start = column("start")?;
    let end = column("end")?;
    let matched = column("match_region");
    let mut sites = Sites::new();
    for row in rows {
        if matched.is_some_and(|matched| row[matched].find_byteset(b"Nn").is_some()) {
            continue;
        }
        sites.insert(Site {
            record: row[record].to_vec(),
            reverse: row[strand] == b"-",
            start: number(row[start]),
            end: number(row[end]),
        });
    }
    Some(sites)
}

/// Turns the output of `rg -ob` on `genome.txt` into sites in `genome.fa`.
fn ripgrep_sites(text: &[u8]) -> Sites {
    let mut sites = Sites::new();
    for (offset, matched) in text.lines().filter_map(|line| line.split_once_str(":")) {
        let copy = number(offset) / RECORD_BASES + 1;
        let start = number(offset) % RECORD_BASES;
        sites.insert(Site {
            record: format!("copy{copy}").into_bytes(),
            reverse: false,
            start,
            end: start + matched.len() as u64,
        });
    }
    sites
}

fn fastq_headers(text: &[u8]) -> BTreeSet<&[u8]> {
    text.lines().step_by(4).collect()
}

fn sorted_lines(text: &[u8]) -> Vec<&[u8]> {
    let mut lines: Vec<&[u8]> = text.lines().collect();
    lines.sort_unstable();
    lines
}

fn tab_separated_rows(text: &[u8]) -> impl Iterator<Item = Vec<&[u8]>> {
    text.lines().map(|line| line.split_str("\t").collect())
}

fn number(cell: &[u8]) -> u64 {
    cell.to_str_lossy().parse().unwrap_or(u64::MAX)
}
