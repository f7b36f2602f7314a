//! Draws patterns, options and inputs at random, and compares output and status with GNU grep's.
//!
//! `SGREP_ORACLE` names another grep than the one on `PATH`. `SGREP_BINARY` names another
//! sgrep than the one just built. The generator keeps clear of the differences that
//! `docs/grep.md` lists.

use crate::locales::{self, Locale};
use crate::patterns::{Feature, PatternGenerator, Syntax};
use crate::random::{self, Draw};
use crate::short_text::ShortText;
use bstr::{BString, ByteSlice};
use fastrand::Rng;
use std::ffi::OsString;
use std::fs::{self, File};
use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    "-i", "-i", "-v", "-w", "-w", "-x", "-c", "-l", "-L", "-q", "-o", "-o", "-o", "-n", "-n", "-b",
    "-H", "-h", "-s", "-m1", "-m2", "-m0", "-A1", "-B1", "-C0", "-2", "-A2", "-z", "-Z", "-T", "-a",
    "-I", "--color=always", "--color=always", "--no-ignore-case", "--label=input",
    "--group-separator=::", "--no-group-separator",
];
const OPERANDS: &[&[&str]] = &[&[], &["one"], &["one", "two"], &["two", "missing", "-"]];
const COLORS: &[&str] = &["", "", "sl=1:cx=2", "mt=:sl=4:rv", "ne:mc=5:fn="];

/// The arguments and the files are in UTF-8 until they are used.
#[derive(Debug)]
struct Case {
    locale: &'static Locale,
    colors: &'static str,
    arguments: Vec<BString>,
    /// The file named `one`, which is also standard input.
    one: BString,
    /// The file named `two`.
    two: BString,
}

#[derive(Debug, PartialEq)]
struct Outcome {
    /// `None` if the program was killed.
    status: Option<i32>,
    stdout: BString,
}

impl Case {
    fn draw(seed: u64, locales: &'static [Locale]) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let locale = &locales[rng.usize(..locales.len())];
        let mut syntax = Syntax::draw(rng);
        let non_ascii = rng.one_in(3);
        let mut feature = Feature::draw(rng);
        // Beside a word boundary, glibc takes a byte that is not UTF-8 for Latin-1.
        let binary = rng.one_in(4) && (feature != Feature::Assertions || locale.is_of_single_bytes);

        let option_count = rng.usize(..5);
        let mut options: Vec<&str> = (0..option_count).map(|_| rng.pick(OPTIONS)).collect();
        if options.contains(&"-m2") {
            options.retain(|&option| option != "-q");
        }
        let pattern_count = match syntax {
            Syntax::Perl => 1,
            _ => rng.pick(&[1, 1, 1, 1, 2, 3, 30]),
        };
        if feature == Feature::BackReferences && pattern_count > 1 {
            feature = Feature::None;
        }
        // Under `-w`, GNU grep finds the later matches of a line rightly only for fixed strings.
        let whole_words = options.contains(&"-w");
        let shows_matches = options.contains(&"-o") || options.contains(&"--color=always");
        if whole_words && shows_matches && syntax != Syntax::Perl {
            syntax = Syntax::Fixed;
        }

        let mut arguments: Vec<String> = options.into_iter().map(str::to_owned).collect();
        let mut generator = PatternGenerator {
            rng,
            syntax,
            feature,
            non_ascii,
            start_with_letter: whole_words,
        };
        for _ in 0..pattern_count {
            arguments.push("-e".to_owned());
            arguments.push(generator.pattern());
        }
        arguments.push(syntax.option().to_owned());
        arguments.extend(rng.pick(OPERANDS).iter().map(|&name| name.to_owned()));

        let text = ShortText { non_ascii, binary };
        Case {
            locale,
            colors: rng.pick(COLORS),
            arguments: arguments
                .iter()
                .map(|word| locale.within_repertoire(word.as_bytes()))
                .collect(),
            one: locale.within_repertoire(&text.draw(rng)),
            two: locale.within_repertoire(&text.draw(rng)),
        }
    }

    fn write_files(&self, locale: &Locale, folder: &Path) {
        fs::write(folder.join("one"), locale.encode(&self.one)).unwrap();
        fs::write(folder.join("two"), locale.encode(&self.two)).unwrap();
    }

    /// What grep gives for the same characters in UTF-8. In some other encodings it now and then
    /// matches inside a character, or misses a match after one.
    fn run_in_utf8(&self, grep: &str, folder: &Path) -> Outcome {
        self.write_files(&locales::UTF8, folder);
        let mut outcome = self.run(grep, &locales::UTF8, folder);
        outcome.stdout = self.locale.encode(&outcome.stdout);
        outcome
    }

    fn run(&self, program: &str, locale: &Locale, folder: &Path) -> Outcome {
        let arguments = self.arguments.iter().map(|word| locale.encode(word));
        let child = Command::new(program)
            .args(arguments.map(|word| OsString::from_vec(word.into())))
            .current_dir(folder)
            .env_remove("LC_ALL")
            .env_remove("LC_CTYPE")
            .envs(locale.variables.iter().copied())
            .env("LOCPATH", folder)
            .env("GREP_COLORS", self.colors)
            .env_remove("GREP_COLOR")
            .env_remove("POSIXLY_CORRECT")
            .stdin(File::open(folder.join("one")).unwrap())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        limit_time(&child);
        let mut output = child.wait_with_output().unwrap();
        // When PCRE2 gives up, how much has been printed depends on how far the search had run.
        if output.stderr.contains_str("PCRE's backtracking limit") {
            output.stdout.clear();
        }
        Outcome {
            status: output.status.code(),
            stdout: output.stdout.into(),
        }
    }
}

/// glibc's matcher never returns from some nested repetitions.
#[cfg(target_os = "linux")]
fn limit_time(child: &Child) {
    use rustix::process::{Pid, Resource, Rlimit, prlimit};
    let one_second = Rlimit {
        current: Some(1),
        maximum: Some(1),
    };
    // This fails only if the child has already exited.
    let _ = prlimit(Some(Pid::from_child(child)), Resource::Cpu, one_second);
}

/// Only Linux can limit another process.
#[cfg(not(target_os = "linux"))]
fn limit_time(_child: &Child) {}

fn gnu_grep() -> String {
    let program = std::env::var("SGREP_ORACLE").unwrap_or("grep".to_owned());
    let version = Command::new(&program).arg("--version").output().unwrap();
    assert!(
        version.stdout.contains_str("GNU grep"),
        "{program} is not GNU grep; name that in SGREP_ORACLE"
    );
    program
}

#[test]
fn output_and_status_are_gnu_greps() {
    compare(locales::BUILT_IN, tempfile::tempdir().unwrap().path());
}

#[test]
#[ignore = "needs the sources of locales, which Debian has in the package `locales`"]
fn output_and_status_are_gnu_greps_in_legacy_locales() {
    let folder = tempfile::tempdir().unwrap();
    locales::compile_legacy(folder.path());
    compare(locales::LEGACY, folder.path());
}

fn compare(locales: &'static [Locale], folder: &Path) {
    let grep = gnu_grep();
    let sgrep = std::env::var("SGREP_BINARY").unwrap_or(env!("CARGO_BIN_EXE_sgrep").to_owned());
    let mut differences = 0;
    for seed in random::seeds() {
        let case = Case::draw(seed, locales);
        case.write_files(case.locale, folder);
        let expected = case.run(&grep, case.locale, folder);
        let actual = case.run(&sgrep, case.locale, folder);
        if expected.status.is_none() && actual.status.is_some() {
            println!("no answer from grep for seed {seed}");
        } else if expected != actual
            && case.locale.is_multibyte_legacy()
            && case.run_in_utf8(&grep, folder) == actual
        {
            println!("grep differs from itself in UTF-8 for seed {seed}");
        } else if expected != actual {
            differences += 1;
            println!("seed {seed}: {case:?}\n  grep  {expected:?}\n  sgrep {actual:?}");
        }
    }
    assert_eq!(differences, 0, "of {} cases", random::seeds().count());
}
