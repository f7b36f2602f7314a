//! Prints Markdown tables, and formats their cells.

pub fn print_header(headings: &[&str]) {
    print_row(headings);
    println!("{}|", "|---".repeat(headings.len()));
}

pub fn print_row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}

/// A row's command as it would be typed into a shell, in the folder of the data.
pub fn command(command: &str) -> String {
    let command = command.replace(&" @logs.txt".repeat(10), " $(yes logs.txt | head)");
    let words: Vec<String> = command.split(' ').map(for_shell).collect();
    format!("`{}`", words.join(" ").replace('|', "\\|"))
}

/// A word without the notation that `Job::new` reads, and in quotes if it needs them.
fn for_shell(word: &str) -> String {
    const SHELL_SYNTAX: [&str; 3] = ["|", "$(yes", "head)"];
    let is_plain = |c: char| c.is_alphanumeric() || "-_=.".contains(c);
    if let Some(name) = word.strip_prefix('@') {
        name.to_owned()
    } else if let Some(word) = word.strip_suffix('!') {
        word.replace("a{", "$(printf %0")
            .replace('}', "d | tr 0 a)")
    } else if word.chars().all(is_plain) || SHELL_SYNTAX.contains(&word) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('␣', " "))
    }
}

pub fn time_and_memory(seconds: f64, peak_kib: u64) -> String {
    let mib = peak_kib.div_ceil(1024);
    if seconds < 0.01 {
        format!("{:.2} ms, {mib} MiB", seconds * 1e3)
    } else {
        format!("{seconds:.3} s, {mib} MiB")
    }
}
