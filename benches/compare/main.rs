//! The benchmark, which prints Markdown.
//!
//! - `cargo bench [-- ROW...]` times sgrep beside its peers.
//! - `cargo bench -- one-thread [ROW...]` does so for the rows of text, with one thread each.
//! - `cargo bench -- algorithms` times each choice of `--algorithm`.
//! - `cargo bench -- baseline [ROW...]` times sgrep beside the one named in `SGREP_BASELINE`.

mod agree;
mod algorithms;
mod baseline;
mod chart;
mod data;
mod groups;
mod measure;
mod peers;
mod rows;
mod table;
mod tools;

use rows::Row;
use std::io;
use std::path::Path;
use std::process::ExitCode;

const ALGORITHMS: &str = "algorithms";
const BASELINE: &str = "baseline";
const ONE_THREAD: &str = "one-thread";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(arguments.iter().map(String::as_str).collect()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

/// Says whether every row that was asked for could be measured.
fn run(mut arguments: Vec<&str>) -> io::Result<bool> {
    if arguments == [measure::DRAIN] {
        measure::drain(io::stdin())?;
        return Ok(true);
    }
    // `cargo test --all-targets` runs this program too, but without `--bench`.
    if !arguments.contains(&"--bench") {
        return Ok(true);
    }
    arguments.retain(|&argument| argument != "--bench");

    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench-data");
    std::fs::create_dir_all(&folder)?;
    if let [BASELINE, names @ ..] = arguments.as_slice() {
        let mut rows = rows::all();
        rows.extend(rows::without_peers());
        return baseline::compare(&select_rows(rows, names)?, &folder);
    }
    if let [ONE_THREAD, names @ ..] = arguments.as_slice() {
        return compare_on_one_thread(&select_rows(rows::all(), names)?, &folder);
    }
    let rows = select_rows(rows::all(), &arguments)?;
    let complete = peers::compare(&rows, &folder)?.len() == rows.len();
    if arguments.is_empty() || arguments.contains(&ALGORITHMS) {
        algorithms::compare(&folder)?;
    }
    Ok(complete)
}

fn compare_on_one_thread(rows: &[Row], folder: &Path) -> io::Result<bool> {
    let rows: Vec<Row> = rows.iter().filter_map(Row::on_one_thread).collect();
    let ratios = peers::compare(&rows, folder)?;
    let mean = measure::geometric_mean(&ratios);
    println!("\nThe geometric mean of the ratios is {mean:.2}x, and its target 1.3x.");
    Ok(ratios.len() == rows.len())
}

/// The rows with any of `names`, or all rows if there are no names.
fn select_rows(mut rows: Vec<Row>, names: &[&str]) -> io::Result<Vec<Row>> {
    rows.sort_by_key(|row| groups::group_of(&row.label));
    for &name in names {
        if name != ALGORITHMS && !rows.iter().any(|row| row.is_named(name)) {
            return Err(io::Error::other(format!("there is no row {name}")));
        }
    }
    if !names.is_empty() {
        rows.retain(|row| names.iter().any(|name| row.is_named(name)));
    }
    Ok(rows)
}
