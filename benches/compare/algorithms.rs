//! Times each choice of `--algorithm` with one thread.

use crate::measure::{self, Job};
use crate::table;
use std::io;
use std::path::Path;

const ALGORITHMS: [&str; 8] = [
    "auto",
    "kmp",
    "aho-corasick",
    "boyer-moore",
    "horspool",
    "karp-rabin",
    "z",
    "naive",
];

struct Workload {
    heading: &'static str,
    /// What follows `--algorithm`, written as `Job::new` says.
    arguments: &'static str,
}

const WORKLOADS: [Workload; 5] = [
    Workload {
        heading: "DNA, 8 bases, 70 MB",
        arguments: "-c --offsets ATGAGCGG @chromosome.txt",
    },
    Workload {
        heading: "DNA, 64 bases",
        arguments: "-c --offsets GTGCCAGCAGCCGCGGTAATACGGAGGGTGCAAGCGTTAATCGGAATTACTGGGCGTAAAGCGC \
                    @chromosome.txt",
    },
    Workload {
        heading: "Logs, 22 bytes, 500 MB",
        arguments: "-c authentication␣failure @logs.txt",
    },
    Workload {
        heading: "`a{31}b` in 100 MB of `a`",
        arguments: "-c a{31}b! @a.txt",
    },
    Workload {
        heading: "`ba{31}` in the same",
        arguments: "-c ba{31}! @a.txt",
    },
];

pub fn compare(folder: &Path) -> io::Result<()> {
    println!();
    table::print_header(&[&["One thread"], ALGORITHMS.as_slice()].concat());
    for Workload { heading, arguments } in WORKLOADS {
        let mut outputs = Vec::new();
        let mut cells = Vec::new();
        for name in ALGORITHMS {
            let job = Job::new(&format!("sgrep -j1 --algorithm={name} {arguments}"), folder)?;
            outputs.push(job.required_sample()?.output);
            let seconds = measure::median(vec![job.time()?, job.time()?, job.time()?]);
            cells.push(format!("{seconds:.3}"));
        }
        if outputs.iter().any(|output| *output != outputs[0]) {
            return Err(io::Error::other(format!(
                "the algorithms disagree on {heading}"
            )));
        }
        table::print_row(&[heading, &cells.join(" | ")]);
    }
    Ok(())
}
