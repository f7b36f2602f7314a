//! Faults of the system. None may hang sgrep, crash it, or pass for success.

use crate::inputs::long_log;
use crate::shell::{Shell, binary, case};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use std::io::{PipeWriter, Read, Write};
use std::process::Command;
use std::time::Duration;

#[test]
fn output_that_is_lost_is_an_error_or_a_signal() {
    Shell::new()
        .write("log", long_log(100_000))
        .check_with_threads(&[
            case("sgrep line log | head -c 4; exit ${PIPESTATUS[0]}")
                .stdout("line")
                .status(141),
            case("trap '' PIPE; yes 2> /dev/null | sgrep y | head -1; exit ${PIPESTATUS[1]}")
                .stdout("y\n")
                .status(2)
                .stderr_has("write error: Broken pipe"),
            #[cfg(target_os = "linux")]
            case("sgrep line log > /dev/full")
                .status(2)
                .stderr_has("write error: No space left on device"),
            #[cfg(target_os = "linux")]
            case("sgrep -c line log > /dev/full")
                .status(2)
                .stderr_has("write error"),
            #[cfg(target_os = "linux")]
            case("yes ACGT | sgrep --dna ACGT > /dev/full")
                .status(2)
                .stderr_has("write error"),
            case("sgrep needle log >&-")
                .status(2)
                .stderr_has("write error: Bad file descriptor"),
            case("sgrep -q needle log >&-"),
            case("sgrep needle <&-")
                .status(2)
                .stderr_has("(standard input): Bad file descriptor"),
            case("sgrep -c needle missing log 2>&-")
                .stdout("log:100\n")
                .status(2),
        ]);
}

#[test]
fn a_temporary_folder_that_fails_is_an_error() {
    let shell = Shell::new();
    shell
        .write("f", format!("x first\n{}x\n", "a".repeat(6 << 20)))
        .check_with_threads(&[
            case("cat f | TMPDIR=/missing sgrep x")
                .stdout("x first\n")
                .status(2)
                .stderr_has("temporary file in /missing: No such file"),
            case("cat f | (trap '' XFSZ; ulimit -f 3000; sgrep x)")
                .stdout("x first\n")
                .status(2)
                .stderr_has("File too large"),
            case("TMPDIR=/missing sgrep x f | wc -l").stdout("2\n"),
        ]);
}

/// In each script the reader stalls sgrep, changes the file, and then reads the rest.
#[test]
fn a_file_may_change_during_the_scan() {
    let shell = Shell::new();
    shell.write("log", long_log(400_000));
    shell.write("line", "a".repeat(20 << 20));
    shell.check_with_threads(&[
        case("cp log f; sgrep line f | { read -r; rm f; wc -l; }").stdout("399999\n"),
        case("cp log f; sgrep line f | { read -r; echo line more >> f; tail -1; }")
            .stdout("line more\n"),
        case(
            "cp log f; sgrep line f | { read -r; : > f; cat > /dev/null; }; exit ${PIPESTATUS[0]}",
        )
        .status(2)
        .stderr_has("f: the file shrank"),
        case(
            "cp line f; sgrep a f | { read -rn1; : > f; cat > /dev/null; }; exit ${PIPESTATUS[0]}",
        )
        .status(2)
        .stderr_has("f: the file shrank"),
        case("cp log f; sgrep -h line log f | { read -r; rm f; wc -l; }; exit ${PIPESTATUS[0]}")
            .stdout("399999\n")
            .status(2)
            .stderr_has("f: No such file"),
    ]);
}

#[test]
fn unreadable_files_and_loops_are_reported() {
    let shell = Shell::new();
    shell
        .write("t/f", "a\n")
        .write("secret", "a\n")
        .run("ln -s . t/again; ln -s self self; chmod 0 secret; chmod 755 ..");
    // Root can read anything, so it gives up that right first.
    let unprivileged = if rustix::process::geteuid().is_root() {
        "setpriv --bounding-set=-all "
    } else {
        ""
    };
    shell.check_with_threads(&[
        case(format!("{unprivileged}sgrep a secret t/f"))
            .stdout("t/f:a\n")
            .status(2)
            .stderr_has("secret: Permission denied"),
        #[cfg(target_os = "linux")]
        case("sgrep a /proc/self/mem t/f")
            .stdout("t/f:a\n")
            .status(2)
            .stderr_has("Input/output error"),
        case("sgrep -R a t")
            .stdout("t/f:a\n")
            .stderr_has("t/again: warning: recursive directory loop"),
        case("sgrep a self t/f")
            .stdout("t/f:a\n")
            .status(2)
            .stderr_has("Too many levels of symbolic links"),
    ]);
}

#[test]
fn a_tree_five_thousand_deep_is_searched_with_few_open_files() {
    let shell = Shell::new();
    // The deepest paths are too long to open, so each folder is made from its parent.
    let mut folder = rustix::fs::open(shell.path(""), OFlags::DIRECTORY, Mode::empty()).unwrap();
    for _ in 0..5000 {
        rustix::fs::mkdirat(&folder, "d", Mode::RWXU).unwrap();
        for name in ["a", "z"] {
            let flags = OFlags::CREATE | OFlags::WRONLY;
            let file = rustix::fs::openat(&folder, name, flags, Mode::RWXU).unwrap();
            rustix::io::write(file, b"x\n").unwrap();
        }
        folder = rustix::fs::openat(&folder, "d", OFlags::DIRECTORY, Mode::empty()).unwrap();
    }
    shell.check_with_threads(&[case("ulimit -n 256; sgrep -rh x | wc -l").stdout("10000\n")]);
    shell.run("rm -r d");
}

#[test]
fn reads_and_writes_that_would_block_or_are_interrupted_are_tried_again() {
    for threads in ["-j1", "-j4"] {
        let (input, feed) = std::io::pipe().unwrap();
        let (mut results, output) = std::io::pipe().unwrap();
        rustix::fs::fcntl_setfl(&input, OFlags::NONBLOCK).unwrap();
        rustix::fs::fcntl_setfl(&output, OFlags::NONBLOCK).unwrap();
        let mut child = Command::new(binary())
            .args([threads, "line"])
            .stdin(input)
            .stdout(output)
            .spawn()
            .unwrap();
        let pid = Pid::from_child(&child);
        let log = long_log(80_000);
        let mut printed = String::new();
        std::thread::scope(|scope| {
            scope.spawn(|| feed_with_interruptions(feed, log.as_bytes(), pid));
            // The wait lets the output pipe fill up.
            std::thread::sleep(Duration::from_millis(100));
            results.read_to_string(&mut printed).unwrap();
        });
        assert!(child.wait().unwrap().success());
        assert!(printed == log, "the output differs from the input");
    }
}

/// Writes `bytes` in pieces, and stops and continues the `reader` before each.
fn feed_with_interruptions(mut pipe: PipeWriter, bytes: &[u8], reader: Pid) {
    for piece in bytes.chunks(500_000) {
        kill_process(reader, Signal::STOP).unwrap();
        std::thread::sleep(Duration::from_millis(5));
        kill_process(reader, Signal::CONT).unwrap();
        pipe.write_all(piece).unwrap();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_stalled_consumer_does_not_make_memory_grow() {
    let shell = Shell::new();
    shell.write("log", long_log(1_500_000));
    for threads in ["-j1", "-j2"] {
        let mut child = Command::new(binary())
            .args([threads, "-n", "line"])
            .arg(shell.path("log"))
            .stdout(std::process::Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        std::thread::sleep(Duration::from_millis(500));
        let peak = peak_memory_kib(child.id());
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(peak < 16 << 10, "{peak} KiB");
    }
}

#[cfg(target_os = "linux")]
fn peak_memory_kib(pid: u32) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    let line = status.lines().find(|line| line.starts_with("VmHWM:"));
    let kib = line.unwrap().split_whitespace().nth(1).unwrap();
    kib.parse().unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn the_temporary_file_is_private_and_an_interrupt_leaves_nothing_behind() {
    // Without job control, a background process ignores SIGINT.
    let script = r"
        set -m
        mkfifo p
        sgrep x p &
        exec 3> p
        set +m
        head -c 5000000 /dev/zero | tr '\0' a >&3
        for fd in /proc/$!/fd/*; do
            case $(readlink $fd) in $TMPDIR/*) stat -Lc '%h links, mode %a' $fd;; esac
        done
        kill -INT $!
        wait $!
        echo $?
        ls -A $TMPDIR
        rm p";
    Shell::new().check_with_threads(&[case(script).stdout("0 links, mode 600\n130\n")]);
}
