//! Runs scripts in an empty folder, with sgrep on `PATH` under each of its names.
//!
//! `SGREP_BINARY` names an installed binary to use in place of the one just built.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// The status of a script that was killed, as one that hangs is.
const KILLED: i32 = 137;

/// The path of the sgrep that is tested.
pub fn binary() -> String {
    std::env::var("SGREP_BINARY").unwrap_or(env!("CARGO_BIN_EXE_sgrep").to_owned())
}

/// A script, and what it must do.
#[derive(Clone)]
pub struct Case {
    script: String,
    stdout: String,
    status: i32,
    stderr_part: String,
}

/// A script that must succeed and print nothing, unless the methods of `Case` say otherwise.
pub fn case(script: impl Into<String>) -> Case {
    Case {
        script: script.into(),
        stdout: String::new(),
        status: 0,
        stderr_part: String::new(),
    }
}

/// A script that must fail with status 2, and say `message`.
pub fn refused(script: impl Into<String>, message: &str) -> Case {
    case(script).status(2).stderr_has(message)
}

impl Case {
    /// All of the standard output.
    pub fn stdout(mut self, stdout: impl Into<String>) -> Case {
        self.stdout = stdout.into();
        self
    }

    pub fn status(mut self, status: i32) -> Case {
        self.status = status;
        self
    }

    /// Part of the standard error, which must otherwise be empty.
    pub fn stderr_has(mut self, part: impl Into<String>) -> Case {
        self.stderr_part = part.into();
        self
    }

    fn accepts(&self, outcome: &Outcome) -> bool {
        let stderr_is_right = if self.stderr_part.is_empty() {
            outcome.stderr.is_empty()
        } else {
            outcome.stderr.contains(&self.stderr_part)
        };
        outcome.stdout == self.stdout && outcome.status == self.status && stderr_is_right
    }

    fn describe_failure(&self, outcome: &Outcome) -> String {
        format!(
            "$ {}\n  wanted {:?} {} {:?}\n  got    {:?} {} {:?}\n",
            self.script,
            shorten(&self.stdout),
            self.status,
            self.stderr_part,
            shorten(&outcome.stdout),
            outcome.status,
            shorten(&outcome.stderr),
        )
    }
}

/// What a script did.
#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
    pub status: i32,
}

pub struct Shell {
    /// Holds `bin`, which is first on `PATH`; `work`, where scripts run; and `tmp`.
    root: tempfile::TempDir,
}

impl Shell {
    pub fn new() -> Shell {
        let root = tempfile::tempdir().unwrap();
        for name in ["bin", "work", "tmp"] {
            fs::create_dir(root.path().join(name)).unwrap();
        }
        for name in ["sgrep", "grep", "egrep", "fgrep", "zgrep"] {
            std::os::unix::fs::symlink(binary(), root.path().join("bin").join(name)).unwrap();
        }
        Shell { root }
    }

    /// The path of the file that scripts know as `name`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.root.path().join("work").join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Shell {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    /// The command that runs `script`, and kills it if it hangs.
    pub fn command(&self, script: &str) -> Command {
        let bin = self.root.path().join("bin");
        let tmp = self.root.path().join("tmp");
        let path = format!("{}:{}", bin.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("timeout");
        command
            .args(["--signal=KILL", "300", "bash", "-c", script])
            .current_dir(self.path(""))
            .stdin(Stdio::null())
            .env("PATH", path)
            .env("LC_ALL", "C.UTF-8")
            .env("TMPDIR", &tmp)
            .env("HOME", &tmp)
            .env("TERM", "xterm")
            .env_remove("GREP_COLOR")
            .env_remove("GREP_COLORS")
            .env_remove("POSIXLY_CORRECT");
        command
    }

    pub fn run(&self, script: &str) -> Outcome {
        let output = self.command(script).output().unwrap();
        Outcome {
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
            status: output.status.code().unwrap_or(KILLED),
        }
    }

    /// Runs the cases in order, and reports all that fail.
    #[track_caller]
    pub fn check(&self, cases: &[Case]) {
        let mut failures = String::new();
        for case in cases {
            let outcome = self.run(&case.script);
            if !case.accepts(&outcome) {
                failures += &case.describe_failure(&outcome);
            }
        }
        assert!(failures.is_empty(), "\n{failures}");
    }

    /// Checks the cases with one thread and with several. Scripts must call the program `sgrep`.
    #[track_caller]
    pub fn check_with_threads(&self, cases: &[Case]) {
        for with_threads in ["sgrep -j1 ", "sgrep -j4 "] {
            let mut cases = cases.to_vec();
            for case in &mut cases {
                case.script = case.script.replace("sgrep ", with_threads);
            }
            self.check(&cases);
        }
    }
}

fn shorten(text: &str) -> String {
    text.chars().take(400).collect()
}
