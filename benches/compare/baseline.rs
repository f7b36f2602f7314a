//! Times each row's sgrep command with the built binary and with the one in `SGREP_BASELINE`.

use crate::measure::{self, Job};
use crate::rows::Row;
use crate::{table, tools};
use std::collections::HashSet;
use std::io;
use std::path::Path;

struct Comparison {
    /// The baseline's time over the built binary's.
    ratio: f64,
    outputs_agree: bool,
}

/// Prints the table, and says whether every row ran and agreed.
pub fn compare(rows: &[Row], folder: &Path) -> io::Result<bool> {
    let baseline = tools::locate("baseline")?;
    table::print_header(&["Row", "Command", "sgrep", "Baseline", "Ratio", "Agree"]);
    let mut all_agree = true;
    let mut ratios = Vec::new();
    let mut commands_run = HashSet::new();
    for row in rows {
        // Some rows differ only in their peers.
        if !commands_run.insert(&row.command) {
            continue;
        }
        match compare_row(row, &baseline, folder) {
            Ok(comparison) => {
                all_agree &= comparison.outputs_agree;
                ratios.push(comparison.ratio);
            }
            Err(error) => {
                eprintln!("row {}: {error}", row.label);
                all_agree = false;
            }
        }
    }
    if !ratios.is_empty() {
        println!(
            "\nThe ratio is the baseline's time over sgrep's. Its geometric mean is {:.2}x.",
            measure::geometric_mean(&ratios)
        );
    }
    Ok(all_agree)
}

fn compare_row(row: &Row, baseline: &Path, folder: &Path) -> io::Result<Comparison> {
    let built = Job::new(&row.command, folder)?;
    let baseline = Job::new(&row.command, folder)?.with_program(baseline);
    let built_sample = built.required_sample()?;
    row.require_hits(&built_sample)?;
    let baseline_sample = baseline.required_sample()?;
    // One estimate for both gives them the same number of runs.
    let estimate = built_sample.seconds.min(baseline_sample.seconds);
    let medians = measure::medians(&[(&built, estimate), (&baseline, estimate)])?;
    let comparison = Comparison {
        ratio: medians[1] / medians[0],
        outputs_agree: built_sample.output == baseline_sample.output,
    };
    table::print_row(&[
        &row.label,
        &table::command(&row.command),
        &table::time_and_memory(medians[0], built_sample.peak_kib),
        &table::time_and_memory(medians[1], baseline_sample.peak_kib),
        &format!("{:.2}x", comparison.ratio),
        if comparison.outputs_agree {
            "yes"
        } else {
            "NO"
        },
    ]);
    Ok(comparison)
}
