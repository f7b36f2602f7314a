//! Long lines, live pipes, and the bound on memory.

use crate::shell::{Shell, long_log, random_bases};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

#[test]
fn results_come_out_while_the_pipe_is_still_open() {
    let cases = [
        (
            "sgrep --offsets -m1 amor; echo exited",
            "E' o amor",
            "5\t9\tamor\nexited\n",
        ),
        ("sgrep --which --list=<(echo b) | cat", "a\nb\n", "b\tb\n"),
        ("sgrep -A1 a", "a\nb\n", "a\nb\n"),
        ("sgrep --decode -E 'a+'", "a\r\n", "a\n"),
        ("sgrep --dna --bed AAC", ">r\nAAC", "r\t0\t3\tAAC\t0\t+\n"),
        (
            "sgrep --dna --records AAC",
            "@r\nAAC\n+\nIII\n",
            "@r\nAAC\n+\nIII\n",
        ),
    ];
    for (script, input, expected) in cases {
        let shell = Shell::new();
        let mut child = shell
            .command(script)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap())
            .lines()
            .take(expected.lines().count());
        assert_eq!(
            lines.map(|line| line.unwrap() + "\n").collect::<String>(),
            expected,
            "{script}"
        );
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn offsets_are_right_past_four_gibibytes() {
    Shell::new().check(&[(
        "truncate -s 4294967300 f; echo needle >> f; sgrep --offsets needle f",
        "4294967300\t4294967306\tneedle\n",
        0,
        "",
    )]);
}

#[test]
fn a_shared_file_gives_what_a_naive_search_gives() {
    let (shell, log) = (Shell::new(), long_log(100_000));
    let selected = |wanted: fn(usize) -> bool| {
        (1..)
            .zip(log.lines())
            .filter(|&(number, _)| wanted(number))
            .map(|(number, line)| format!("{number}:{line}\n"))
            .collect::<String>()
    };
    let (needles, hay) = (
        selected(|number| number % 1000 == 0),
        selected(|number| number % 1000 != 0),
    );
    let around = selected(|number| number > 2 && [998, 999, 0, 1].contains(&(number % 1000)));
    for level in ["avx512", "avx2", "portable"] {
        shell.write("log", &log).check_with_threads(&[
            (
                &format!("SGREP_SIMD={level} sgrep -n needle log"),
                &needles,
                0,
                "",
            ),
            (
                &format!("SGREP_SIMD={level} sgrep -nv -e needle -e thread -e pin log"),
                &hay,
                0,
                "",
            ),
            (
                &format!(
                    "SGREP_SIMD={level} sgrep -n -B2 -A1 --no-group-separator 'ne*dle' log | tr - :"
                ),
                &around,
                0,
                "",
            ),
        ]);
    }
}

/// The limit on the data segment counts what is reserved, so the stacks of threads are allowed for on top.
#[test]
fn one_enormous_line_or_record_takes_little_memory() {
    let shell = Shell::new();
    shell.write(
        "line",
        [
            random_bases(1, 1 << 20).repeat(60),
            "needle".to_owned(),
            "\n".to_owned(),
        ]
        .concat(),
    );
    let (limited, whole) = ("ulimit -d 24000; sgrep -j2", "62914567\n");
    shell.run("{ echo '>r'; fold line; echo GATTACAGATTACAGATTACA; } > record");
    shell.check(&[
        (&format!("({limited} needle line) | wc -c"), whole, 0, ""),
        (
            &format!("cat line | ({limited} needle) | cmp - line"),
            "",
            0,
            "",
        ),
        (
            &format!("cat line line | ({limited} -m1 -A1 -v absent) | wc -l"),
            "2\n",
            0,
            "",
        ),
        (
            &format!("cat line | ({limited} -oE '^[ACGT]+needle') | wc -c"),
            whole,
            0,
            "",
        ),
        (
            &format!("cat line | ({limited} --no-spill -obE 'ne+dle')"),
            "62914560:needle\n",
            0,
            "",
        ),
        (
            &format!("cat line | ({limited} --no-spill -cE 'A.*needle$')"),
            "1\n",
            0,
            "",
        ),
        (
            &format!("cat line | ({limited} --no-spill --excerpt=0 needle)"),
            "62914560:needle\n",
            0,
            "",
        ),
        (
            &format!("cat line | ({limited} --no-spill ACGT) | wc -c"),
            whole,
            0,
            "",
        ),
        (
            &format!(
                "cat record | ({limited} --dna --records GATTACAGATTACAGATTACA) | cmp - record"
            ),
            "",
            0,
            "",
        ),
        ("sgrep --no-spill needle line | wc -c", whole, 0, ""),
        (
            "cat line | sgrep --no-spill needle",
            "",
            2,
            "--no-spill forbids a temporary file",
        ),
    ]);
}
