//! Draws patterns, options and inputs at random, and compares output and status with GNU grep's.
//!
//! `SGREP_CASES` and `SGREP_SEED` choose the cases, and `SGREP_ORACLE` names another grep than the one on `PATH`.
//! The generator keeps clear of the differences that `docs/grep.md` lists.

use bstr::ByteSlice;
use fastrand::Rng;
use rustix::process::{Pid, Resource, Rlimit, prlimit};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{Command, Stdio};

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

const LETTERS: &[&str] = &[
    "a", "a", "a", "b", "b", "c", "A", "B", "s", "1", "_", " ", " ", "-",
];
const WIDE_LETTERS: &[&str] = &["é", "É", "ſ", "я", "Я", "€"];

struct Patterns<'a> {
    rng: &'a mut Rng,
    syntax: &'a str,
    wide: bool,
    /// Whether to use anchors and looks at words, back-references, or neither.
    looks: bool,
    references: bool,
    /// Whether `-w` is given, under which GNU grep errs unless each match starts with a letter.
    words: bool,
}

impl Patterns<'_> {
    fn operator(&self, symbol: &str) -> String {
        if self.syntax == "-G" {
            format!("\\{symbol}")
        } else {
            symbol.to_owned()
        }
    }

    fn letter(&mut self) -> &'static str {
        let wide = self.wide && self.rng.u8(..5) == 0;
        pick(self.rng, if wide { WIDE_LETTERS } else { LETTERS })
    }

    fn atom(&mut self, depth: u32) -> String {
        let sets = [
            ".",
            ".",
            "[ab]",
            "[^a]",
            "[a-c]",
            "[^a-c1]",
            "[[:alpha:]]",
            "[[:upper:]_]",
            "[^[:space:]]",
            "[]a-]",
            "\\w",
            "\\W",
            "\\s",
            "\\S",
            "\\.",
        ];
        match self.rng.u8(..10) {
            0..=5 => self.letter().to_owned(),
            6 | 7 if depth < 2 => {
                format!(
                    "{}{}{}",
                    self.operator("("),
                    self.alternatives(depth + 1),
                    self.operator(")")
                )
            }
            // PCRE2 before 10.43 lets these miss characters beyond ASCII.
            _ if self.syntax == "-P" && self.wide => pick(self.rng, &sets).replace(['W', 'S'], "w"),
            _ => pick(self.rng, &sets).to_owned(),
        }
    }

    fn repetition(&mut self) -> String {
        match self.rng.u8(..16) {
            0 | 1 => "*".to_owned(),
            2 => self.operator("+"),
            3 => self.operator("?"),
            4 => format!(
                "{}{}{}",
                self.operator("{"),
                pick(self.rng, &["2", "0,1", "1,", "1,3", "0"]),
                self.operator("}")
            ),
            _ => String::new(),
        }
    }

    fn look(&mut self, depth: u32, anchor: &'static str) -> &'static str {
        let looks = if self.syntax == "-P" {
            [anchor, anchor, "\\b", "\\B"]
        } else {
            [anchor, "\\b", "\\<", "\\>"]
        };
        if self.looks && depth == 0 && self.rng.u8(..3) == 0 {
            pick(self.rng, &looks)
        } else {
            ""
        }
    }

    fn opening(&mut self, depth: u32) -> &'static str {
        if self.words && depth == 0 {
            pick(self.rng, &["a", "b"])
        } else {
            ""
        }
    }

    fn alternatives(&mut self, depth: u32) -> String {
        let branches: Vec<String> = (0..pick(self.rng, &[1, 1, 1, 2, 3]))
            .map(|_| {
                let body: String = (0..self.rng.usize(1..4))
                    .map(|_| self.atom(depth) + &self.repetition())
                    .collect();
                format!(
                    "{}{}{body}{}",
                    self.look(depth, "^"),
                    self.opening(depth),
                    self.look(depth, "$")
                )
            })
            .collect();
        branches.join(&self.operator("|"))
    }

    fn pattern(&mut self) -> String {
        let opening = self.opening(0).to_owned();
        let rest: String = match self.rng.u8(..20) {
            0 if !self.words => return String::new(),
            _ if self.syntax == "-F" => (0..self.rng.usize(1..4)).map(|_| self.letter()).collect(),
            1..6 => (0..self.rng.usize(1..6))
                .map(|_| {
                    if self.rng.u8(..5) == 0 {
                        "."
                    } else {
                        self.letter()
                    }
                })
                .collect(),
            _ if self.references => {
                let [group, between] = [(); 2].map(|()| self.atom(2) + pick(self.rng, &["", "*"]));
                format!(
                    "{}{group}{}{between}\\1",
                    self.operator("("),
                    self.operator(")")
                )
            }
            _ => return self.alternatives(0),
        };
        opening + &rest
    }
}

fn input(rng: &mut Rng, wide: bool, dirty: bool) -> Vec<u8> {
    let mut text = Vec::new();
    for _ in 0..rng.usize(..12) {
        for _ in 0..pick(rng, &[0, 1, 2, 3, 5, 8, 12, 90]) {
            match rng.u8(..100) {
                0 if dirty => text.push(pick(rng, &[0, 0xFF])),
                1 => text.push(pick(rng, b".\r\t]")),
                2..15 if wide => text.extend(pick(rng, WIDE_LETTERS).bytes()),
                _ => text.extend(pick(rng, LETTERS).bytes()),
            }
        }
        text.push(b'\n');
    }
    text.truncate(text.len().saturating_sub(usize::from(rng.u8(..4) == 0)));
    text
}

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    "-i", "-i", "-v", "-w", "-w", "-x", "-c", "-l", "-L", "-q", "-o", "-o", "-o", "-n", "-n", "-b", "-H", "-h", "-s", "-m1", "-m2", "-m0",
    "-A1", "-B1", "-C0", "-2", "-A2", "-z", "-Z", "-T", "-a", "-I", "--color=always", "--color=always", "--no-ignore-case",
    "--label=input", "--group-separator=::", "--no-group-separator",
];

struct Case {
    locale: &'static str,
    colors: &'static str,
    arguments: Vec<Vec<u8>>,
    inputs: [Vec<u8>; 2],
}

impl Case {
    fn draw(seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let (locale, syntax) = (
            pick(rng, &["C", "C.UTF-8"]),
            pick(rng, &["-G", "-G", "-E", "-E", "-E", "-F", "-F", "-P"]),
        );
        let (wide, kind) = (rng.u8(..3) == 0, rng.u8(..8));
        // Beside a look at words, glibc takes a byte that is not UTF-8 for Latin-1.
        let dirty = rng.u8(..4) == 0 && (kind >= 3 || locale == "C");
        let mut arguments: Vec<String> = (0..rng.usize(..5))
            .map(|_| pick(rng, OPTIONS).to_owned())
            .collect();
        let count = if syntax == "-P" {
            1
        } else {
            pick(rng, &[1, 1, 1, 1, 2, 3, 30])
        };
        let has = |options: &[&str]| {
            arguments
                .iter()
                .any(|given| options.contains(&given.as_str()))
        };
        let (words, shows_matches, limited) =
            (has(&["-w"]), has(&["-o", "--color=always"]), has(&["-m2"]));
        // Under `-w`, GNU grep finds the later matches of a line rightly only for fixed strings.
        let syntax = if words && shows_matches && syntax != "-P" {
            "-F"
        } else {
            syntax
        };
        arguments.retain(|option| !(limited && option == "-q"));
        let mut patterns = Patterns {
            rng,
            syntax,
            wide,
            words,
            looks: kind < 3,
            references: kind == 3 && count == 1,
        };
        arguments.extend((0..count).flat_map(|_| ["-e".to_owned(), patterns.pattern()]));
        arguments.push(syntax.to_owned());
        arguments.extend(
            pick::<&[&str]>(
                rng,
                &[&[], &["one"], &["one", "two"], &["two", "missing", "-"]],
            )
            .iter()
            .map(|&name| name.to_owned()),
        );
        let colors = pick(rng, &["", "", "sl=1:cx=2", "mt=:sl=4:rv", "ne:mc=5:fn="]);
        Case {
            locale,
            colors,
            arguments: arguments.into_iter().map(String::into_bytes).collect(),
            inputs: [(); 2].map(|()| input(rng, wide, dirty)),
        }
    }

    fn run(&self, program: &str, folder: &Path) -> (Option<i32>, Vec<u8>) {
        let mut command = Command::new(program);
        command
            .args(
                self.arguments
                    .iter()
                    .map(|argument| OsStr::from_bytes(argument)),
            )
            .current_dir(folder);
        command
            .env("LC_ALL", self.locale)
            .env("GREP_COLORS", self.colors)
            .env_remove("GREP_COLOR")
            .env_remove("POSIXLY_CORRECT");
        let input = std::fs::File::open(folder.join("one")).unwrap();
        let child = command
            .stdin(input)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // glibc's matcher never returns from some nested repetitions.
        let _ = prlimit(
            Some(Pid::from_child(&child)),
            Resource::Cpu,
            Rlimit {
                current: Some(1),
                maximum: Some(1),
            },
        );
        let output = child.wait_with_output().unwrap();
        // When PCRE2 gives up, how much has been printed depends on how far ahead the search had run.
        let gave_up = output.stderr.contains_str("PCRE's backtracking limit");
        (
            output.status.code(),
            if gave_up { Vec::new() } else { output.stdout },
        )
    }
}

#[test]
fn output_and_status_are_gnu_greps() {
    let number =
        |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (first, cases) = (number("SGREP_SEED", 0), number("SGREP_CASES", 2000));
    let oracle = std::env::var("SGREP_ORACLE").unwrap_or("grep".to_owned());
    let version = Command::new(&oracle)
        .arg("--version")
        .output()
        .unwrap()
        .stdout;
    assert!(
        version.contains_str("GNU grep"),
        "{oracle} is not GNU grep; name that in SGREP_ORACLE"
    );
    let (folder, mut differences) = (tempfile::tempdir().unwrap(), 0);
    for seed in first..first + cases {
        let case = Case::draw(seed);
        for (name, text) in ["one", "two"].iter().zip(&case.inputs) {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let [expected, seen] = [oracle.as_str(), env!("CARGO_BIN_EXE_sgrep")]
            .map(|program| case.run(program, folder.path()));
        if expected.0.is_none() && seen.0.is_some() {
            println!("no answer from grep for seed {seed}");
        } else if expected != seen {
            differences += 1;
            let arguments: Vec<_> = case
                .arguments
                .iter()
                .map(|argument| argument.as_bstr())
                .collect();
            println!(
                "seed {seed}: LC_ALL={} GREP_COLORS={} {arguments:?}",
                case.locale, case.colors
            );
            println!(
                "  one   {:?}\n  two   {:?}",
                case.inputs[0].as_bstr(),
                case.inputs[1].as_bstr()
            );
            println!(
                "  grep  {:?} {:?}\n  sgrep {:?} {:?}",
                expected.0,
                expected.1.as_bstr(),
                seen.0,
                seen.1.as_bstr()
            );
        }
    }
    assert_eq!(differences, 0, "of {cases} cases");
}
