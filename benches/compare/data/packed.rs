//! Compressed files and archives, made by their usual programs.

use crate::tools;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

/// An archive has this many logs, each of about this many bytes.
const MEMBERS: usize = 500;
const MEMBER_BYTES: u64 = 400_000;

pub fn compress(out: &mut impl Write, tool: &str, file: &Path) -> io::Result<()> {
    run(out, Command::new(tools::locate(tool)?).arg("-c").arg(file))
}

pub fn zip(out: &mut impl Write, logs: &Path) -> io::Result<()> {
    let folder = split(logs)?;
    // It is written to a file, since on a pipe `zip` uses a less common layout.
    let mut command = Command::new(tools::locate("zip")?);
    command.args(["-qr", "logs.zip", "logs"]);
    run(out, command.current_dir(&folder))?;
    io::copy(&mut File::open(folder.path().join("logs.zip"))?, out).map(drop)
}

pub fn tar(out: &mut impl Write, logs: &Path) -> io::Result<()> {
    let folder = split(logs)?;
    let mut command = Command::new(tools::locate("tar")?);
    run(out, command.args(["cz", "logs"]).current_dir(&folder))
}

/// Cuts the start of `logs` into files, in the folder `logs` of a temporary one.
fn split(logs: &Path) -> io::Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    let members = folder.path().join("logs");
    fs::create_dir(&members)?;
    let mut logs = BufReader::new(File::open(logs)?);
    for number in 0..MEMBERS {
        let mut text = Vec::new();
        logs.by_ref().take(MEMBER_BYTES).read_to_end(&mut text)?;
        logs.read_until(b'\n', &mut text)?;
        fs::write(members.join(format!("{number:03}.log")), text)?;
    }
    Ok(folder)
}

/// Runs `command`, and copies what it prints to `out`.
fn run(out: &mut impl Write, command: &mut Command) -> io::Result<()> {
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    if let Some(stdout) = &mut child.stdout {
        io::copy(stdout, out)?;
    }
    if child.wait()?.success() {
        Ok(())
    } else {
        Err(io::Error::other(format!("{command:?} failed")))
    }
}
