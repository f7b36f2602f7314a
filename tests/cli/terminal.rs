//! What changes when a person is watching.

use crate::shell::Shell;
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;

/// All that a script writes to a terminal.
fn on_terminal(script: &str) -> String {
    let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    fcntl_setfd(&master, FdFlags::CLOEXEC).unwrap();
    grantpt(&master).unwrap();
    unlockpt(&master).unwrap();
    let name = ptsname(&master, Vec::new()).unwrap();
    let path = OsStr::from_bytes(name.as_bytes());
    let open_terminal = || File::options().write(true).open(path).unwrap();
    let shell = Shell::new();
    let mut child = shell
        .command(script)
        .stdout(open_terminal())
        .stderr(open_terminal())
        .spawn()
        .unwrap();
    let mut shown = Vec::new();
    // The end of a terminal's output comes as an error.
    let _ = File::from(master).read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8_lossy(&shown).replace("\r\n", "\n")
}

#[test]
fn a_very_long_line_is_shown_as_excerpts() {
    let line = "{ head -c 70000 /dev/zero | tr '\\0' x; printf 'hit\\033[2J\\n'; }";
    let margin = "x".repeat(40);

    let shown = on_terminal(&format!("{line} | sgrep hit"));
    assert!(
        shown.starts_with(&format!("70000:{margin}hit\\x1b[2J\n")),
        "{shown}"
    );
    assert!(shown.contains("--no-excerpt"), "{shown}");

    let shown = on_terminal(&format!("{line} | sgrep ^"));
    assert!(shown.starts_with(&format!("0:{margin}\n")), "{shown}");

    for prints_whole_line in ["sgrep --no-excerpt hit", "grep hit"] {
        let shown = on_terminal(&format!("{line} | {prints_whole_line}"));
        assert_eq!(shown.len(), 70_008);
    }
}

#[test]
fn the_readme_shows_what_a_terminal_does() {
    let (_, example) = include_str!("../../README.md")
        .split_once("```terminal\n$ ")
        .unwrap();
    let (example, _) = example.split_once("```").unwrap();
    let (script, expected) = example.split_once('\n').unwrap();
    let root = env!("CARGO_MANIFEST_DIR");
    assert_eq!(on_terminal(&format!("cd '{root}'; {script}")), expected);
}

#[test]
fn notices_and_headers_appear_on_a_terminal() {
    let cases = [
        (
            "printf '>r\\nACGTAC\\n' | sgrep -c GTAC",
            "--dna finds those",
        ),
        (
            "echo a | sgrep -f <(printf 'b\\n\\n')",
            "a blank line, which matches everything",
        ),
        (
            "echo ACCA | sgrep --dna CCA",
            "record\tstart\tend\tname\terrors\tstrand\toffset\tmatched\n",
        ),
        (
            "echo ACCA > a; sgrep --dna --bed --color=never CCA a a",
            "strand\tpath\na\t1\t4\tCCA\t0\t+\ta\n",
        ),
        ("echo ACCA | sgrep --dna CCA", "\x1b[01;31m\x1b[KCCA"),
        (
            "printf '>\\033]0;x\\nACCA' | sgrep --dna --color=never CCA",
            "\n\\x1b]0;x\t1",
        ),
        (
            "echo a > $'\\033[2J'; tar c * | sgrep --archives a",
            "(standard input){\\x1b[2J}:a",
        ),
        (
            "echo a > $'\\033[2J'; sgrep -H --which a *",
            "\\x1b[2J:a\ta",
        ),
        (
            "echo a > $'\\033[2J'; sgrep -l --dna --color=never A *",
            "\\x1b[2J\n",
        ),
        (
            "echo ACCA | NO_COLOR=1 sgrep --dna CCA",
            "\n-\t1\t4\tCCA\t0\t+\t1\tCCA\n",
        ),
        ("echo a | NO_COLOR=1 sgrep --color a", "\x1b[01;31m"),
        ("echo a > f; sgrep --progress=always -c a f", "100% of 2 B"),
        ("sgrep a $'\\033[2J'", "sgrep: \\x1b[2J: No such file"),
    ];
    for (script, expected) in cases {
        let shown = on_terminal(script);
        assert!(shown.contains(expected), "{script}: {shown:?}");
    }
}

#[test]
fn the_progress_bar_is_gone_before_results_are_printed() {
    let shown = on_terminal("{ echo a; sleep 1.5; echo a; sleep 0.2; } | sgrep --tally a");
    assert!(shown.contains("4 B read"), "{shown:?}");
    assert!(shown.ends_with("\x1b[2K2\ta\n"), "{shown:?}");
}

#[test]
fn an_interrupted_tally_gives_its_counts_so_far() {
    let shown = on_terminal(
        "mkfifo in
         { yes a | head -c 4000000; kill -INT $(cat pid); exec yes b; } > in &
         bash -c 'echo $$ > pid; exec sgrep --tally --progress=never a in'",
    );
    let (count, rest) = shown.split_once('\t').unwrap();
    assert!(count.parse::<u64>().unwrap() > 1_000_000, "{shown:?}");
    assert!(rest.starts_with("a\nsgrep: interrupted after"), "{shown:?}");
    assert!(rest.contains("the counts are partial"), "{shown:?}");
}
