//! Runs and times one command as a whole process, with its output going into a pipe.

use crate::{data, tools};
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

/// The argument that makes this program only read its standard input.
pub const DRAIN: &str = "--drain";

/// How long sgrep or the first peer may take, in seconds.
pub const TIME_LIMIT: f64 = 120.0;
/// The status with which `timeout` says that it stopped its command.
const TIMED_OUT: i32 = 124;

/// A job is repeated for about this many seconds, within the bounds below.
const SECONDS_PER_JOB: f64 = 1.5;
const MIN_RUNS: usize = 5;
const MAX_RUNS: usize = 401;
/// A job that takes more seconds than this is timed only once.
const SLOW_JOB: f64 = 5.0;

/// A command that is ready to run, with its data sets built.
pub struct Job {
    pub tool: String,
    program: PathBuf,
    arguments: Vec<String>,
    /// The name and value of an environment variable to set.
    variable: Option<(String, String)>,
    /// The files that `cat` sends to its standard input.
    piped_files: Vec<String>,
    folder: PathBuf,
}

/// A job's first run, which keeps the output and measures memory. It also warms the page cache.
pub struct Sample {
    pub output: Vec<u8>,
    /// Whether the status was 0, with which a grep says that it found something.
    pub found: bool,
    pub peak_kib: u64,
    pub seconds: f64,
}

struct Finished {
    seconds: f64,
    status: Option<i32>,
}

impl Job {
    /// `line` is words between spaces: `[cat FILE... |] [NAME=VALUE] TOOL ARGUMENT...`.
    ///
    /// `@name` is a data set, and `␣` is a space within a word. In a word that ends with `!`,
    /// `x{3}` stands for `xxx`. A peer that works in steps has `&&` or `|` between them.
    pub fn new(line: &str, folder: &Path) -> io::Result<Job> {
        let piped = line.split_once(" | ").filter(|_| line.starts_with("cat "));
        let (cat, command) = piped.unwrap_or(("cat", line));
        let mut words = command.split(' ').peekable();
        let variable = words
            .next_if(|word| word.contains('='))
            .and_then(|word| word.split_once('='))
            .map(|(name, value)| (name.to_owned(), value.to_owned()));
        let tool = words.next().unwrap_or_default();
        let mut program = tools::locate(tool)?;
        let mut arguments = expand_words(words, folder)?;
        if arguments.iter().any(|word| word == "&&" || word == "|") {
            let path = program.to_string_lossy().into_owned();
            let locate = |word: &String| {
                if word == tool {
                    path.clone()
                } else {
                    word.clone()
                }
            };
            let words: Vec<String> = arguments.iter().map(locate).collect();
            program = tools::locate("sh")?;
            arguments = vec!["-c".to_owned(), format!("{path} {}", words.join(" "))];
        }
        Ok(Job {
            tool: tool.to_owned(),
            program,
            arguments,
            variable,
            piped_files: expand_words(cat.split(' ').skip(1), folder)?,
            folder: folder.to_owned(),
        })
    }

    /// The same job for another executable.
    pub fn with_program(mut self, program: &Path) -> Job {
        self.program = program.to_owned();
        self
    }

    /// The seconds that one run takes, with the output thrown away.
    pub fn time(&self) -> io::Result<f64> {
        let finished = self.run(Command::new(&self.program), drain)?;
        Ok(finished.seconds)
    }

    /// `None` if the run takes longer than `time_limit` seconds.
    pub fn sample(&self, time_limit: f64) -> io::Result<Option<Sample>> {
        let memory_report = self.folder.join("peak-memory");
        let mut command = Command::new(tools::locate("time")?);
        command
            .args(["--quiet", "--format=%M", "--output"])
            .arg(&memory_report)
            .arg("timeout")
            .arg(time_limit.to_string())
            .arg(&self.program);
        let mut output = Vec::new();
        let finished = self.run(command, |mut pipe| pipe.read_to_end(&mut output).map(drop))?;
        match finished.status {
            Some(TIMED_OUT) => Ok(None),
            Some(0 | 1) => {
                let peak = std::fs::read_to_string(memory_report)?;
                Ok(Some(Sample {
                    output,
                    found: finished.status == Some(0),
                    peak_kib: peak.trim().parse().unwrap_or(0),
                    seconds: finished.seconds,
                }))
            }
            status => {
                let status = status.unwrap_or(-1);
                Err(io::Error::other(format!(
                    "{} failed with status {status}",
                    self.tool
                )))
            }
        }
    }

    /// A sample that must finish within `TIME_LIMIT`.
    pub fn required_sample(&self) -> io::Result<Sample> {
        let timed_out = || io::Error::other(format!("{} timed out", self.program.display()));
        self.sample(TIME_LIMIT)?.ok_or_else(timed_out)
    }

    /// Runs `command` with the job's arguments after its own.
    fn run(
        &self,
        mut command: Command,
        read_output: impl FnOnce(ChildStdout) -> io::Result<()>,
    ) -> io::Result<Finished> {
        command
            .args(&self.arguments)
            .current_dir(&self.folder)
            .env("LC_ALL", "C.UTF-8")
            .envs(self.variable.clone())
            // Cargo sets this, and it would slow every start-up with a search for libraries.
            .env_remove("LD_LIBRARY_PATH")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());

        let began = Instant::now();
        let mut cat = self.spawn_cat()?;
        if let Some(cat) = &mut cat {
            command.stdin(cat.stdout.take().expect("the output is piped"));
        }
        let mut child = command.spawn()?;
        // The command holds the read end of cat's pipe, which would keep cat alive after the child.
        drop(command);
        read_output(child.stdout.take().expect("the output is piped"))?;
        let status = child.wait()?;
        if let Some(cat) = &mut cat {
            cat.wait()?;
        }
        Ok(Finished {
            seconds: began.elapsed().as_secs_f64(),
            status: status.code(),
        })
    }

    fn spawn_cat(&self) -> io::Result<Option<Child>> {
        if self.piped_files.is_empty() {
            return Ok(None);
        }
        let cat = Command::new("cat")
            .args(&self.piped_files)
            .current_dir(&self.folder)
            .stdout(Stdio::piped())
            .spawn()?;
        Ok(Some(cat))
    }
}

/// Resolves the notation of `Job::new`, building any data set that is named.
fn expand_words<'a>(
    words: impl Iterator<Item = &'a str>,
    folder: &Path,
) -> io::Result<Vec<String>> {
    let mut expanded = Vec::new();
    for word in words {
        if let Some(name) = word.strip_prefix('@') {
            data::ensure(name, folder)?;
            expanded.push(name.to_owned());
        } else if let Some(word) = word.strip_suffix('!') {
            expanded.push(expand_repeats(word));
        } else {
            expanded.push(word.replace('␣', " "));
        }
    }
    Ok(expanded)
}

/// Turns `ba{3}c` into `baaac`.
fn expand_repeats(word: &str) -> String {
    let mut expanded = String::new();
    for part in word.split('}') {
        let (letters, count) = part.split_once('{').unwrap_or((part, "1"));
        expanded += letters;
        if let Some(last) = letters.chars().last() {
            let count: usize = count.parse().unwrap_or(1);
            expanded.extend(std::iter::repeat_n(last, count - 1));
        }
    }
    expanded
}

/// Reads a pipe to its end, as cheaply as possible.
pub fn drain(mut pipe: impl Read + AsFd) -> io::Result<()> {
    /// The pipe grows to this size once as much has come through, so short runs do not pay for it.
    const LARGE_PIPE: usize = 1 << 20;
    let mut buffer = vec![0; 256 << 10];
    let mut total = 0;
    loop {
        let length = pipe.read(&mut buffer)?;
        if length == 0 {
            return Ok(());
        }
        if (total..total + length).contains(&LARGE_PIPE) {
            // Only Linux can resize a pipe.
            #[cfg(target_os = "linux")]
            let _ = rustix::pipe::fcntl_setpipe_size(&pipe, LARGE_PIPE);
        }
        total += length;
    }
}

/// The median time of each job, given with an estimate of its seconds.
///
/// The jobs take turns, so that a change in the computer's load falls on all alike.
pub fn medians(jobs: &[(&Job, f64)]) -> io::Result<Vec<f64>> {
    let mut times = vec![Vec::new(); jobs.len()];
    for round in 0..MAX_RUNS {
        for (&(job, estimate), times) in jobs.iter().zip(&mut times) {
            if round < number_of_runs(estimate) {
                times.push(job.time()?);
            }
        }
    }
    Ok(times.into_iter().map(median).collect())
}

/// Always odd, so that the median is one of the times.
fn number_of_runs(seconds: f64) -> usize {
    if seconds > SLOW_JOB {
        return 1;
    }
    let runs = (SECONDS_PER_JOB / seconds) as usize;
    runs.clamp(MIN_RUNS, MAX_RUNS) | 1
}

pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    let sum_of_logarithms: f64 = values.iter().map(|value| value.ln()).sum();
    (sum_of_logarithms / values.len() as f64).exp()
}
