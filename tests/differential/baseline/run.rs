//! Runs a case with one binary, within limits on time and output.

use super::case::{Case, OUTPUT_FILE, Stdin};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

/// Only this much output is compared, so that no case takes long.
const OUTPUT_LIMIT: usize = 48 << 20;
const READ_SIZE: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Exited(i32),
    Signal(i32),
    TimedOut,
    OutputLimit,
}

pub struct Outcome {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// What was written to [`OUTPUT_FILE`].
    pub file: Vec<u8>,
}

/// `links` is the folder of the binary's names.
pub fn run(case: &Case, links: &Path, time_limit: Duration) -> Outcome {
    let (stdin, cat) = open_stdin(case);
    let mut stderr_file = tempfile::tempfile().unwrap();
    let mut child = Command::new(links.join(case.program))
        .args(case.arguments())
        .current_dir(&case.folder)
        .env_clear()
        .envs(case.environment.iter().copied())
        .stdin(stdin)
        .stdout(Stdio::piped())
        .stderr(stderr_file.try_clone().unwrap())
        .spawn()
        .unwrap();
    let mut pipe = child.stdout.take().unwrap();
    let mut stdout = Vec::new();
    let limit_reached = read_output(&mut pipe, &mut stdout, Instant::now() + time_limit);
    if limit_reached.is_some() {
        child.kill().unwrap();
    }
    let status = child.wait().unwrap();
    if let Some(mut cat) = cat {
        cat.wait().unwrap();
    }
    let mut stderr = Vec::new();
    stderr_file.rewind().unwrap();
    stderr_file.read_to_end(&mut stderr).unwrap();
    let ending = limit_reached.unwrap_or_else(|| match status.code() {
        Some(code) => Ending::Exited(code),
        None => Ending::Signal(status.signal().unwrap()),
    });
    let file_path = case.folder.join(OUTPUT_FILE);
    let file = fs::read(&file_path).unwrap_or_default();
    let _ = fs::remove_file(file_path);
    Outcome {
        file,
        ending,
        stdout,
        stderr,
    }
}

/// The case's standard input, and the `cat` that feeds it if it is a pipe.
fn open_stdin(case: &Case) -> (Stdio, Option<Child>) {
    match &case.stdin {
        Stdin::Empty => (Stdio::null(), None),
        Stdin::File { path, offset } => {
            let mut file = File::open(case.folder.join(path)).unwrap();
            file.seek(SeekFrom::Start(*offset)).unwrap();
            (file.into(), None)
        }
        Stdin::Pipe { path } => {
            let mut cat = Command::new("cat")
                .arg(case.folder.join(path))
                .env_remove("LD_LIBRARY_PATH")
                .env("LC_ALL", "C")
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            (cat.stdout.take().unwrap().into(), Some(cat))
        }
    }
}

/// Reads to the end of the output, or else says which limit was reached first.
fn read_output(pipe: &mut ChildStdout, output: &mut Vec<u8>, deadline: Instant) -> Option<Ending> {
    while output.len() < OUTPUT_LIMIT {
        let time_left = deadline.saturating_duration_since(Instant::now());
        let timeout = Timespec::try_from(time_left).unwrap();
        let mut readable = [PollFd::new(pipe, PollFlags::IN)];
        if rustix::io::retry_on_intr(|| poll(&mut readable, Some(&timeout))).unwrap() == 0 {
            return Some(Ending::TimedOut);
        }
        output.reserve(READ_SIZE);
        if rustix::io::read(&*pipe, rustix::buffer::spare_capacity(output)).unwrap() == 0 {
            return None;
        }
    }
    output.truncate(OUTPUT_LIMIT);
    Some(Ending::OutputLimit)
}
