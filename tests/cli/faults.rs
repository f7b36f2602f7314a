//! Faults of the system. None may hang sgrep, crash it, or pass for success.

use crate::shell::{SGREP, Shell, long_log};
use rustix::fs::{Mode, OFlags};
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

#[test]
fn output_that_is_lost_is_an_error_or_a_signal() {
    Shell::new()
        .write("log", long_log(100_000))
        .check_with_threads(&[
            (
                "sgrep line log | head -c 4; exit ${PIPESTATUS[0]}",
                "line",
                141,
                "",
            ),
            (
                "trap '' PIPE; yes 2> /dev/null | sgrep y | head -1; exit ${PIPESTATUS[1]}",
                "y\n",
                2,
                "write error: Broken pipe",
            ),
            (
                "sgrep line log > /dev/full",
                "",
                2,
                "write error: No space left on device",
            ),
            ("sgrep -c line log > /dev/full", "", 2, "write error"),
            (
                "yes ACGT | sgrep --dna ACGT > /dev/full",
                "",
                2,
                "write error",
            ),
            (
                "sgrep needle log >&-",
                "",
                2,
                "write error: Bad file descriptor",
            ),
            ("sgrep -q needle log >&-", "", 0, ""),
            (
                "sgrep needle <&-",
                "",
                2,
                "(standard input): Bad file descriptor",
            ),
            ("sgrep -c needle missing log 2>&-", "log:100\n", 2, ""),
        ]);
}

#[test]
fn a_temporary_folder_that_fails_is_an_error() {
    let shell = Shell::new();
    shell
        .write("f", format!("x first\n{}x\n", "a".repeat(6 << 20)))
        .check_with_threads(&[
            (
                "cat f | TMPDIR=/missing sgrep x",
                "x first\n",
                2,
                "temporary file in /missing: No such file",
            ),
            (
                "cat f | (trap '' XFSZ; ulimit -f 3000; sgrep x)",
                "x first\n",
                2,
                "File too large",
            ),
            ("TMPDIR=/missing sgrep x f | wc -l", "2\n", 0, ""),
        ]);
}

/// sgrep is held up by its reader, who then changes the file and reads on.
#[test]
fn a_file_may_change_during_the_scan() {
    let shell = Shell::new();
    shell.write("log", long_log(400_000)).write("line", "a".repeat(20 << 20)).check_with_threads(&[
        ("cp log f; sgrep line f | { read -r; rm f; wc -l; }", "399999\n", 0, ""),
        ("cp log f; sgrep line f | { read -r; echo line more >> f; tail -1; }", "line more\n", 0, ""),
        (
            "cp log f; sgrep line f | { read -r; : > f; cat > /dev/null; }; exit ${PIPESTATUS[0]}",
            "",
            2,
            "f: the file shrank",
        ),
        (
            "cp line f; sgrep a f | { read -rn1; : > f; cat > /dev/null; }; exit ${PIPESTATUS[0]}",
            "",
            2,
            "f: the file shrank",
        ),
        (
            "cp log f; sgrep -h line log f | { read -r; rm f; wc -l; }; exit ${PIPESTATUS[0]}",
            "399999\n",
            2,
            "f: No such file",
        ),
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
        (
            &format!("{unprivileged}sgrep a secret t/f"),
            "t/f:a\n",
            2,
            "secret: Permission denied",
        ),
        (
            "sgrep a /proc/self/mem t/f",
            "t/f:a\n",
            2,
            "Input/output error",
        ),
        (
            "sgrep -R a t",
            "t/f:a\n",
            0,
            "t/again: warning: recursive directory loop",
        ),
        (
            "sgrep a self t/f",
            "t/f:a\n",
            2,
            "Too many levels of symbolic links",
        ),
    ]);
}

#[test]
fn a_tree_five_thousand_deep_is_searched_with_few_open_files() {
    let shell = Shell::new();
    let mut folder = rustix::fs::open(shell.path(""), OFlags::DIRECTORY, Mode::empty()).unwrap();
    for _ in 0..5000 {
        rustix::fs::mkdirat(&folder, "d", Mode::RWXU).unwrap();
        for name in ["a", "z"] {
            rustix::io::write(
                rustix::fs::openat(&folder, name, OFlags::CREATE | OFlags::WRONLY, Mode::RWXU)
                    .unwrap(),
                b"x\n",
            )
            .unwrap();
        }
        folder = rustix::fs::openat(&folder, "d", OFlags::DIRECTORY, Mode::empty()).unwrap();
    }
    shell.check_with_threads(&[("ulimit -n 256; sgrep -rh x | wc -l", "10000\n", 0, "")]);
    shell.run("rm -r d");
}

#[test]
fn reads_and_writes_that_would_block_or_are_interrupted_are_tried_again() {
    for threads in ["-j1", "-j4"] {
        let ((input, mut feed), (mut results, output)) =
            (std::io::pipe().unwrap(), std::io::pipe().unwrap());
        rustix::fs::fcntl_setfl(&input, OFlags::NONBLOCK).unwrap();
        rustix::fs::fcntl_setfl(&output, OFlags::NONBLOCK).unwrap();
        let mut child = Command::new(SGREP)
            .args([threads, "line"])
            .stdin(input)
            .stdout(output)
            .spawn()
            .unwrap();
        let (log, pid, mut seen) = (
            long_log(80_000),
            rustix::process::Pid::from_child(&child),
            String::new(),
        );
        std::thread::scope(|scope| {
            scope.spawn(|| {
                for chunk in log.as_bytes().chunks(500_000) {
                    rustix::process::kill_process(pid, rustix::process::Signal::STOP).unwrap();
                    std::thread::sleep(Duration::from_millis(5));
                    rustix::process::kill_process(pid, rustix::process::Signal::CONT).unwrap();
                    feed.write_all(chunk).unwrap();
                }
                drop(feed);
            });
            std::thread::sleep(Duration::from_millis(100));
            results.read_to_string(&mut seen).unwrap();
        });
        assert!(child.wait().unwrap().success() && seen == log);
    }
}

#[test]
fn a_stalled_consumer_does_not_make_memory_grow() {
    let shell = Shell::new();
    shell.write("log", long_log(1_500_000));
    for threads in ["-j1", "-j2"] {
        let mut child = Command::new(SGREP)
            .args([threads, "-n", "line"])
            .arg(shell.path("log"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        std::thread::sleep(Duration::from_millis(500));
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let peak = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:"))
            .unwrap()
            .trim_end_matches("kB")
            .trim();
        assert!(peak.parse::<u64>().unwrap() < 16 << 10, "{peak} KiB");
        child.kill().and_then(|()| child.wait()).unwrap();
    }
}

#[test]
fn the_temporary_file_is_private_and_an_interrupt_leaves_nothing_behind() {
    let script = "set -m; mkfifo p; sgrep x p & exec 3> p; set +m; head -c 5000000 /dev/zero | tr '\\0' a >&3
        for fd in /proc/$!/fd/*; do case $(readlink $fd) in $TMPDIR/*) stat -Lc '%h links, mode %a' $fd;; esac; done
        kill -INT $!; wait $!; echo $?; ls -A $TMPDIR; rm p";
    Shell::new().check_with_threads(&[(script, "0 links, mode 600\n130\n", 0, "")]);
}
