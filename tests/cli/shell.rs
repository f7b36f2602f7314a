//! Runs scripts in an empty folder, with sgrep on `PATH` under each of its names.
//! `SGREP_BINARY` names an installed binary to use in place of the one just built.

use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const SGREP: &str = env!("CARGO_BIN_EXE_sgrep");

pub struct Shell {
    folder: tempfile::TempDir,
}

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub stdout: String,
    pub stderr: String,
    pub status: i32,
}

/// A script, its standard output, its status, and part of its standard error, which must be empty if that is.
pub type Case<'a> = (&'a str, &'a str, i32, &'a str);

impl Shell {
    pub fn new() -> Shell {
        let folder = tempfile::tempdir().unwrap();
        ["bin", "work", "tmp"]
            .iter()
            .for_each(|name| std::fs::create_dir(folder.path().join(name)).unwrap());
        let binary = std::env::var("SGREP_BINARY").unwrap_or(SGREP.to_owned());
        for name in ["sgrep", "grep", "egrep", "fgrep", "zgrep"] {
            std::os::unix::fs::symlink(&binary, folder.path().join("bin").join(name)).unwrap();
        }
        Shell { folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join("work").join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Shell {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    /// A script that hangs is killed, and has status 137.
    pub fn command(&self, script: &str) -> Command {
        let (mut command, root) = (Command::new("timeout"), self.folder.path());
        command
            .args(["--signal=KILL", "300", "bash", "-c", script])
            .current_dir(self.path(""))
            .stdin(Stdio::null());
        command.env(
            "PATH",
            format!(
                "{}:{}",
                root.join("bin").display(),
                std::env::var("PATH").unwrap()
            ),
        );
        command
            .env("LC_ALL", "C.UTF-8")
            .env("TMPDIR", root.join("tmp"))
            .env("HOME", root.join("tmp"))
            .env("TERM", "xterm");
        ["GREP_COLOR", "GREP_COLORS", "POSIXLY_CORRECT"]
            .iter()
            .for_each(|name| _ = command.env_remove(name));
        command
    }

    pub fn run(&self, script: &str) -> Ran {
        let output = self.command(script).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran {
            stdout,
            stderr,
            status: output.status.code().unwrap_or(137),
        }
    }

    #[track_caller]
    pub fn check(&self, cases: &[Case]) {
        let wrong = |&(script, stdout, status, stderr): &Case| {
            let ran = self.run(script);
            let right = ran.stdout == stdout
                && ran.status == status
                && ran.stderr.contains(stderr)
                && ran.stderr.is_empty() == stderr.is_empty();
            (!right).then(|| {
                format!(
                    "$ {script}\n  wanted {stdout:.400?} {status} {stderr:?}\n  got    {:?} {} {:?}\n",
                    shorten(&ran.stdout),
                    ran.status,
                    shorten(&ran.stderr)
                )
            })
        };
        let failures: String = cases.iter().filter_map(wrong).collect();
        assert!(failures.is_empty(), "\n{failures}");
    }

    /// Checks each case with one thread and with several. Its script says `sgrep`.
    #[track_caller]
    pub fn check_with_threads(&self, cases: &[Case]) {
        for threads in ["sgrep -j1 ", "sgrep -j4 "] {
            let scripts: Vec<String> = cases
                .iter()
                .map(|case| case.0.replace("sgrep ", threads))
                .collect();
            self.check(
                &cases
                    .iter()
                    .zip(&scripts)
                    .map(|(case, script)| (script.as_str(), case.1, case.2, case.3))
                    .collect::<Vec<_>>(),
            );
        }
    }
}

fn shorten(text: &str) -> String {
    text.chars().take(400).collect()
}

/// Numbered lines of about 40 bytes, of which every thousandth says `needle`.
pub fn long_log(lines: usize) -> String {
    (1..=lines)
        .map(|line| {
            format!(
                "line {line} of a log with {} in it\n",
                if line % 1000 == 0 {
                    "needle"
                } else {
                    "only hay"
                }
            )
        })
        .collect()
}

pub fn random_bases(seed: u64, length: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length)
        .map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)])
        .collect()
}
