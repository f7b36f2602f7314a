//! `cargo bench [-- ROW... | algorithms]`: times sgrep beside its peers, and prints Markdown.
//! `cargo bench -- baseline [ROW...]` times it beside the sgrep named in `SGREP_BASELINE`.

mod agree;
mod baseline;
mod chart;
mod data;
mod measure;
mod rows;
mod table;

use measure::{Job, PATIENCE, Sample};
use rows::{Row, Target};
use std::io;
use std::path::Path;
use std::process::ExitCode;

struct Entrant {
    job: Job,
    sample: Sample,
    seconds: f64,
}

/// sgrep, then each peer that finishes in time to matter.
fn race(row: &Row, folder: &Path) -> io::Result<Vec<Entrant>> {
    let job = Job::new(&row.command, folder)?;
    let sample = job
        .sample(PATIENCE)?
        .ok_or_else(|| io::Error::other("sgrep timed out"))?;
    let (mut entrants, mut patience) = (
        vec![Entrant {
            job,
            sample,
            seconds: 0.0,
        }],
        PATIENCE,
    );
    for peer in &row.peers {
        match Job::new(peer, folder)
            .and_then(|job| Ok(job.sample(patience)?.map(|sample| (job, sample))))
        {
            Ok(Some((job, sample))) => {
                patience = patience.min(1.5 * sample.seconds + 0.3);
                entrants.push(Entrant {
                    job,
                    sample,
                    seconds: 0.0,
                });
            }
            Ok(None) => {}
            Err(error) => eprintln!("row {}: {error}", row.label),
        }
    }
    let medians = measure::medians(
        &entrants
            .iter()
            .map(|entrant| (&entrant.job, entrant.sample.seconds))
            .collect::<Vec<_>>(),
    )?;
    entrants
        .iter_mut()
        .zip(medians)
        .for_each(|(entrant, median)| entrant.seconds = median);
    Ok(entrants)
}

fn figures(entrant: &Entrant) -> String {
    table::time_and_memory(entrant.seconds, entrant.sample.peak_kib)
}

/// Prints a row of the table, and returns sgrep's time and the fastest peer's.
fn report(row: &Row, folder: &Path) -> io::Result<[(String, f64); 2]> {
    let entrants = race(row, folder)?;
    let (ours, peers) = (&entrants[0], &entrants[1..]);
    let agrees = |peer: &&Entrant| {
        agree::agree(
            &row.command,
            &ours.sample.output,
            &peer.job.tool,
            &peer.sample.output,
        )
    };
    let best = peers
        .iter()
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        .ok_or_else(|| io::Error::other("no peer ran"))?;
    let ratio = best.seconds / ours.seconds;
    let (target, fast_enough) = match row.target {
        Target::Ratio(least) => (format!("{least}x"), ratio >= least),
        Target::NoCliff => {
            let allowed =
                |peer: &Entrant| peer.seconds * if peer.job.tool == "rg" { 1.2 } else { 1.0 };
            (
                "no cliff".to_owned(),
                peers.iter().all(|peer| ours.seconds <= allowed(peer)),
            )
        }
        Target::Within(most) => (
            format!("{:.2}x", 1.0 / most),
            ours.seconds <= most * best.seconds,
        ),
        Target::Floor => ("200 MB/s".to_owned(), ours.seconds <= 0.5),
    };
    let dissenters: Vec<&str> = peers
        .iter()
        .filter(|peer| !agrees(peer))
        .map(|peer| peer.job.tool.as_str())
        .collect();
    let agreement = match row.target {
        Target::Within(_) => "n/a".to_owned(),
        _ if dissenters.is_empty() => "yes".to_owned(),
        _ => format!("NO: {}", dissenters.join(", ")),
    };
    let verdict = match (
        fast_enough,
        row.most_mib
            .is_none_or(|most| ours.sample.peak_kib <= most * 1024),
    ) {
        _ if agreement.starts_with("NO") && !agrees(&best) => "void",
        (true, true) => "met",
        (true, false) => "MISSED (memory)",
        (false, _) => "MISSED",
    };
    let shown = table::command(&row.command);
    let (label, peer) = (&row.label, &best.job.tool);
    println!(
        "| {label} | {shown} | {} | {peer} {} | {ratio:.2}x | {target} | {agreement} | {verdict} |",
        figures(ours),
        figures(best)
    );
    Ok([ours, best].map(|entrant| (entrant.job.tool.clone(), entrant.seconds)))
}

fn compare_algorithms(folder: &Path) -> io::Result<()> {
    println!(
        "\n| One thread | {} |\n|---{}|",
        rows::ALGORITHMS.join(" | "),
        "|---".repeat(rows::ALGORITHMS.len())
    );
    for (heading, arguments) in rows::ALGORITHM_WORKLOADS {
        let mut outputs = Vec::new();
        let time = |name: &&str| {
            let job = Job::new(&format!("sgrep -j1 --algorithm={name} {arguments}"), folder)?;
            let sample = job
                .sample(PATIENCE)?
                .ok_or_else(|| io::Error::other(format!("{name} timed out")))?;
            outputs.push(sample.output);
            let mut times = [job.time()?, job.time()?, job.time()?];
            times.sort_by(f64::total_cmp);
            Ok(format!("{:.3}", times[1]))
        };
        let times = rows::ALGORITHMS
            .iter()
            .map(time)
            .collect::<io::Result<Vec<_>>>()?;
        if outputs.iter().any(|output| *output != outputs[0]) {
            return Err(io::Error::other(format!(
                "the algorithms disagree on {heading}"
            )));
        }
        println!("| {heading} | {} |", times.join(" | "));
    }
    Ok(())
}

fn run(wanted: &[String]) -> io::Result<bool> {
    let folder = &Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench-data");
    std::fs::create_dir_all(folder)?;
    let against_baseline = wanted.first().is_some_and(|first| first == "baseline");
    let wanted = &wanted[usize::from(against_baseline)..];
    let is_wanted = |label: &str| {
        wanted.is_empty()
            || wanted
                .iter()
                .any(|name| label == name || label.split('-').next() == Some(name))
    };
    let (rows, mut pairs, mut complete) = (rows::all(), Vec::new(), true);
    if let Some(unknown) = wanted
        .iter()
        .find(|&name| name != "algorithms" && !rows.iter().any(|row| row.label.starts_with(name)))
    {
        return Err(io::Error::other(format!("there is no row {unknown}")));
    }
    if against_baseline {
        let rows: Vec<Row> = rows
            .into_iter()
            .filter(|row| is_wanted(&row.label))
            .collect();
        return baseline::compare(&rows, folder);
    }
    println!(
        "| Row | Command | sgrep | Fastest peer | Ratio | Target | Agree | Verdict |\n{}|",
        "|---".repeat(8)
    );
    for row in rows.iter().filter(|row| is_wanted(&row.label)) {
        match report(row, folder) {
            Ok(bars) => pairs.extend(
                chart::HEADLINES
                    .iter()
                    .find(|headline| headline.0 == row.label)
                    .map(|headline| (headline.1, bars)),
            ),
            Err(error) => {
                eprintln!("row {}: {error}", row.label);
                complete = false;
            }
        }
    }
    if pairs.len() == chart::HEADLINES.len() {
        std::fs::write(folder.join("chart.svg"), chart::draw(&pairs))?;
        eprintln!("drew {}", folder.join("chart.svg").display());
    }
    if is_wanted("algorithms") {
        compare_algorithms(folder)?;
    }
    Ok(complete)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = if arguments == [measure::DRAIN] {
        measure::drain(io::stdin()).map(|()| true)
    } else if arguments.iter().any(|argument| argument == "--bench") {
        run(&arguments
            .into_iter()
            .filter(|argument| argument != "--bench")
            .collect::<Vec<_>>())
    } else {
        // `cargo test --all-targets` runs this too.
        Ok(true)
    };
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |complete| {
            ExitCode::from(u8::from(!complete))
        })
}
