//! Whether a peer found what sgrep found, allowing for its format.

use bstr::ByteSlice;
use std::collections::BTreeSet;

/// The bases in each record of `genome.fa`.
const RECORD_BASES: u64 = 69_999_930;

/// A record, whether on the reverse strand, a start and an end.
type Site = (Vec<u8>, bool, u64, u64);

fn rows(text: &[u8]) -> impl Iterator<Item = Vec<&[u8]>> {
    text.lines().map(|line| line.split_str("\t").collect())
}

fn number(cell: &[u8]) -> u64 {
    cell.to_str_lossy().parse().unwrap_or(u64::MAX)
}

fn bed(text: &[u8]) -> BTreeSet<Site> {
    rows(text)
        .map(|row| {
            (
                row[0].to_vec(),
                row[5] == b"-",
                number(row[1]),
                number(row[2]),
            )
        })
        .collect()
}

/// sassy's sites, without those that hold an N, which sassy lets match anything.
fn sassy(text: &[u8]) -> Option<BTreeSet<Site>> {
    let mut rows = rows(text);
    let header = rows.next()?;
    let column = |name: &str| header.iter().position(|cell| *cell == name.as_bytes());
    let [record, strand, start, end, matched] =
        ["text_id", "strand", "start", "end", "match_region"].map(column);
    let site = |row: Vec<&[u8]>| {
        Some((
            row[record?].to_vec(),
            row[strand?] == b"-",
            number(row[start?]),
            number(row[end?]),
        ))
    };
    rows.filter(|row| matched.is_none_or(|matched| row[matched].find_byteset(b"Nn").is_none()))
        .map(site)
        .collect()
}

fn each_overlaps(sites: &BTreeSet<Site>, others: &BTreeSet<Site>) -> bool {
    sites.iter().all(|(record, reverse, start, end)| {
        let near = (record.clone(), *reverse, start.saturating_sub(100), 0)
            ..(record.clone(), *reverse, *end, 0);
        others.range(near).any(|other| other.3 > *start)
    })
}

fn sorted_lines(text: &[u8]) -> Vec<&[u8]> {
    let mut lines: Vec<&[u8]> = text.lines().collect();
    lines.sort_unstable();
    lines
}

pub fn agree(command: &str, ours: &[u8], tool: &str, theirs: &[u8]) -> bool {
    if command.contains("--records") {
        let names = |text: &[u8]| {
            text.lines()
                .step_by(4)
                .map(<[u8]>::to_vec)
                .collect::<BTreeSet<_>>()
        };
        return names(ours) == names(theirs);
    }
    match (tool, command.contains("--bed")) {
        ("sassy", _) => sassy(theirs).is_some_and(|theirs| {
            each_overlaps(&theirs, &bed(ours)) && each_overlaps(&bed(ours), &theirs)
        }),
        ("seqkit", _) => bed(ours) == bed(theirs),
        // ripgrep sees the records end to end on one strand, and leaves out overlaps.
        ("rg", true) => {
            let site = |(offset, matched): (&[u8], &[u8])| {
                let (record, start) = (
                    number(offset) / RECORD_BASES + 1,
                    number(offset) % RECORD_BASES,
                );
                (
                    format!("copy{record}").into_bytes(),
                    false,
                    start,
                    start + matched.len() as u64,
                )
            };
            let theirs: BTreeSet<Site> = theirs
                .lines()
                .filter_map(|line| line.split_once_str(":"))
                .map(site)
                .collect();
            let forward: BTreeSet<Site> = bed(ours).into_iter().filter(|site| !site.1).collect();
            theirs.is_subset(&forward) && each_overlaps(&forward, &theirs)
        }
        // The others walk a tree in an order of their own, and ripgrep prints no count of zero.
        ("rg" | "ugrep", _) if command.contains(" -r") => {
            sorted_lines(ours) == sorted_lines(theirs)
        }
        ("rg", _) if theirs.is_empty() => ours.is_empty() || ours == b"0\n",
        // ugrep marks the later matches of a line with a plus.
        ("ugrep", _) if command.contains(" -ob ") => ours == theirs.replace("+", ":"),
        _ => ours == theirs,
    }
}
