//! Times each row with sgrep and with its peers, and judges the result against the row's target.

use crate::chart::{self, Bar};
use crate::groups::group_of;
use crate::measure::{self, Job, Sample, TIME_LIMIT};
use crate::rows::{Row, Target};
use crate::{agree, table};
use std::io;
use std::path::Path;

/// How much slower than ripgrep a row with `Target::NoCliff` may be.
const RIPGREP_ALLOWANCE: f64 = 1.2;
/// The time in which 200 MB/s gets through `a.txt`.
const FLOOR_SECONDS: f64 = 0.5;

struct Measurement {
    tool: String,
    sample: Sample,
    median_seconds: f64,
}

impl Measurement {
    fn cell(&self) -> String {
        table::time_and_memory(self.median_seconds, self.sample.peak_kib)
    }

    fn bar(&self) -> Bar {
        Bar {
            tool: self.tool.clone(),
            seconds: self.median_seconds,
        }
    }
}

struct RowResult {
    sgrep: Measurement,
    /// The peers that finished in time. There is at least one.
    peers: Vec<Measurement>,
}

impl RowResult {
    fn fastest_peer(&self) -> &Measurement {
        self.peers
            .iter()
            .min_by(|a, b| a.median_seconds.total_cmp(&b.median_seconds))
            .expect("a peer ran")
    }

    fn ratio(&self) -> f64 {
        self.fastest_peer().median_seconds / self.sgrep.median_seconds
    }

    fn meets(&self, target: Target) -> bool {
        let seconds = self.sgrep.median_seconds;
        match target {
            Target::Ratio(least) => self.ratio() >= least,
            Target::NoCliff => self.peers.iter().all(|peer| {
                let allowance = if peer.tool == "rg" {
                    RIPGREP_ALLOWANCE
                } else {
                    1.0
                };
                seconds <= peer.median_seconds * allowance
            }),
            Target::Within(most) => seconds <= most * self.fastest_peer().median_seconds,
            Target::Floor => seconds <= FLOOR_SECONDS,
        }
    }

    /// The peers that found something else than sgrep did. `None` if they do different work.
    fn disagreeing_peers(&self, row: &Row) -> Option<Vec<&str>> {
        if let Target::Within(_) = row.target {
            return None;
        }
        let ours = &self.sgrep.sample.output;
        let mut tools = Vec::new();
        for peer in &self.peers {
            if !agree::agree(&row.command, ours, &peer.tool, &peer.sample.output) {
                tools.push(peer.tool.as_str());
            }
        }
        Some(tools)
    }
}

/// Prints the table, draws the chart if all of its rows ran, and returns the ratio of each row that
/// ran.
pub fn compare(rows: &[Row], folder: &Path) -> io::Result<Vec<f64>> {
    table::print_header(&[
        "Row",
        "Command",
        "sgrep",
        "Fastest peer",
        "Ratio",
        "Target",
        "Agree",
        "Verdict",
    ]);
    let mut ratios = Vec::new();
    let mut groups = Vec::new();
    let mut last_heading = "";
    for row in rows {
        let (_, heading) = group_of(&row.label);
        if std::mem::replace(&mut last_heading, heading) != heading {
            table::print_row(&["", &format!("**{heading}**")]);
        }
        let result = match measure_row(row, folder) {
            Ok(result) => result,
            Err(error) => {
                eprintln!("row {}: {error}", row.label);
                continue;
            }
        };
        print_result(row, &result);
        ratios.push(result.ratio());
        if let Some(caption) = chart::caption(&row.label) {
            let bars = [result.sgrep.bar(), result.fastest_peer().bar()];
            groups.push(chart::Group { caption, bars });
        }
    }
    if groups.len() == chart::HEADLINES.len() {
        let path = folder.join("chart.svg");
        std::fs::write(&path, chart::draw(&groups))?;
        eprintln!("drew {}", path.display());
    }
    Ok(ratios)
}

fn measure_row(row: &Row, folder: &Path) -> io::Result<RowResult> {
    let sgrep = Job::new(&row.command, folder)?;
    let sample = sgrep.required_sample()?;
    row.require_hits(&sample)?;
    let mut sampled = vec![(sgrep, sample)];
    sampled.extend(sample_peers(row, folder));
    if sampled.len() == 1 {
        return Err(io::Error::other("no peer ran"));
    }

    let estimates: Vec<(&Job, f64)> = sampled
        .iter()
        .map(|(job, sample)| (job, sample.seconds))
        .collect();
    let medians = measure::medians(&estimates)?;
    let mut measurements = Vec::new();
    for ((job, sample), median_seconds) in sampled.into_iter().zip(medians) {
        measurements.push(Measurement {
            tool: job.tool,
            sample,
            median_seconds,
        });
    }
    let sgrep = measurements.remove(0);
    Ok(RowResult {
        sgrep,
        peers: measurements,
    })
}

/// Runs each peer once. One that is well behind an earlier peer is cut short and left out.
fn sample_peers(row: &Row, folder: &Path) -> Vec<(Job, Sample)> {
    let try_peer = |command: &str, time_limit: f64| -> io::Result<Option<(Job, Sample)>> {
        let job = Job::new(command, folder)?;
        let sample = job.sample(time_limit)?;
        Ok(sample.map(|sample| (job, sample)))
    };
    let mut sampled = Vec::new();
    let mut time_limit = TIME_LIMIT;
    for command in &row.peers {
        match try_peer(command, time_limit) {
            Ok(Some((job, sample))) => {
                let well_behind = 1.5 * sample.seconds + 0.3;
                time_limit = time_limit.min(well_behind);
                sampled.push((job, sample));
            }
            Ok(None) => {}
            Err(error) => eprintln!("row {}: {error}", row.label),
        }
    }
    sampled
}

fn print_result(row: &Row, result: &RowResult) {
    let fastest = result.fastest_peer();
    let disagreeing = result.disagreeing_peers(row);
    let agreement = match &disagreeing {
        None => "n/a".to_owned(),
        Some(tools) if tools.is_empty() => "yes".to_owned(),
        Some(tools) => format!("NO: {}", tools.join(", ")),
    };
    let peak_kib = result.sgrep.sample.peak_kib;
    let verdict = if disagreeing.is_some_and(|tools| tools.contains(&fastest.tool.as_str())) {
        "void"
    } else if !result.meets(row.target) {
        "MISSED"
    } else if row.max_mib.is_some_and(|max| peak_kib > max * 1024) {
        "MISSED (memory)"
    } else {
        "met"
    };
    let target = match row.target {
        Target::Ratio(least) => format!("{least}x"),
        Target::NoCliff => "no cliff".to_owned(),
        Target::Within(most) => format!("{:.2}x", 1.0 / most),
        Target::Floor => "200 MB/s".to_owned(),
    };
    table::print_row(&[
        &row.label,
        &table::command(&row.command),
        &result.sgrep.cell(),
        &format!("{} {}", fastest.tool, fastest.cell()),
        &format!("{:.2}x", result.ratio()),
        &target,
        &agreement,
        verdict,
    ]);
}
