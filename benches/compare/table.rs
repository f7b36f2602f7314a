//! Prints Markdown tables, and formats their cells.

pub fn print_header(headings: &[&str]) {
    print_row(headings);
    println!("{}|", "|---".repeat(headings.len()));
}

pub fn print_row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}

/// A row's command, without the notation that `Job::new` reads.
pub fn command(command: &str) -> String {
    let shown = command
        .replace(&" @logs.txt".repeat(10), " logs.txt(x10)")
        .replace(['@', '!'], "")
        .replace('␣', " ")
        .replace('|', "\\|");
    format!("`{shown}`")
}

pub fn time_and_memory(seconds: f64, peak_kib: u64) -> String {
    let mib = peak_kib.div_ceil(1024);
    if seconds < 0.01 {
        format!("{:.2} ms, {mib} MiB", seconds * 1e3)
    } else {
        format!("{seconds:.3} s, {mib} MiB")
    }
}
