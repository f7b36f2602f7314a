//! Long lines, live pipes, and the bound on memory.

use crate::inputs::{long_log, random_bases};
use crate::shell::{Shell, case};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

/// Checks that `script` prints `expected` after reading `input`, before its input is closed.
#[track_caller]
fn check_prints_early(script: &str, input: &str, expected: &str) {
    let shell = Shell::new();
    let mut child = shell
        .command(script)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(input.as_bytes()).unwrap();
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    let mut printed = String::new();
    for _ in expected.lines() {
        stdout.read_line(&mut printed).unwrap();
    }
    assert_eq!(printed, expected, "{script}");
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn results_come_out_while_the_pipe_is_still_open() {
    check_prints_early(
        "sgrep --offsets -m1 amor; echo exited",
        "E' o amor",
        "5\t9\tamor\nexited\n",
    );
    check_prints_early("sgrep --which --list=<(echo b) | cat", "a\nb\n", "b\tb\n");
    check_prints_early("sgrep -A1 a", "a\nb\n", "a\nb\n");
    let trace = "1 x\n a\n b\n";
    check_prints_early("sgrep --entry='^[0-9]' a", trace, trace);
    check_prints_early("sgrep --decode -E 'a+'", "a\r\n", "a\n");
    check_prints_early("sgrep --dna --bed AAC", ">r\nAAC", "r\t0\t3\tAAC\t0\t+\n");
    let read = "@r\nAAC\n+\nIII\n";
    check_prints_early("sgrep --dna --records AAC", read, read);
}

#[test]
fn offsets_are_right_past_four_gibibytes() {
    Shell::new().check(&[case(
        "truncate -s 4294967300 f; echo needle >> f; sgrep --offsets needle f",
    )
    .stdout("4294967300\t4294967306\tneedle\n")]);
}

#[test]
fn a_shared_file_gives_what_a_naive_search_gives() {
    let log = long_log(100_000);
    let numbered_lines = |is_wanted: fn(usize) -> bool| -> String {
        (1..)
            .zip(log.lines())
            .filter(|&(number, _)| is_wanted(number))
            .map(|(number, line)| format!("{number}:{line}\n"))
            .collect()
    };
    let needles = numbered_lines(|number| number % 1000 == 0);
    let hay = numbered_lines(|number| number % 1000 != 0);
    let around = numbered_lines(|number| number > 2 && [998, 999, 0, 1].contains(&(number % 1000)));
    let shell = Shell::new();
    shell.write("log", &log);
    for level in ["avx512", "avx2", "neon", "portable"] {
        let sgrep = format!("SGREP_SIMD={level} sgrep");
        shell.check_with_threads(&[
            case(format!("{sgrep} -n needle log")).stdout(&needles),
            case(format!("{sgrep} -nv -e needle -e thread -e pin log")).stdout(&hay),
            case(format!(
                "{sgrep} -n -B2 -A1 --no-group-separator 'ne*dle' log | tr - :"
            ))
            .stdout(&around),
        ]);
    }
}

#[test]
fn one_enormous_line_or_record_takes_little_memory() {
    let shell = Shell::new();
    let line = random_bases(1, 1 << 20).repeat(60) + "needle\n";
    let line_length = format!("{}\n", line.len());
    shell.write("line", line);
    // The limit counts memory that is only reserved, so it leaves room for the stacks of threads.
    let limited = "ulimit -d 24000; sgrep -j2";
    shell.run("{ echo '>r'; fold line; echo GATTACAGATTACAGATTACA; } > record");
    shell.check(&[
        case(format!("({limited} needle line) | wc -c")).stdout(&line_length),
        case(format!("cat line | ({limited} needle) | cmp - line")),
        case(format!(
            "cat line line | ({limited} -m1 -A1 -v absent) | wc -l"
        ))
        .stdout("2\n"),
        case(format!(
            "cat line | ({limited} -oE '^[ACGT]+needle') | wc -c"
        ))
        .stdout(&line_length),
        case(format!("cat line | ({limited} --no-spill -obE 'ne+dle')"))
            .stdout("62914560:needle\n"),
        case(format!(
            "cat line | ({limited} --no-spill -cE 'A.*needle$')"
        ))
        .stdout("1\n"),
        case(format!(
            "cat line | ({limited} --no-spill --excerpt=0 needle)"
        ))
        .stdout("62914560:needle\n"),
        case(format!("cat line | ({limited} --no-spill ACGT) | wc -c")).stdout(&line_length),
        case(format!(
            "cat record | ({limited} --dna --records GATTACAGATTACAGATTACA) | cmp - record"
        )),
        case(format!(
            "cat record | ({limited} --entry='^>' GATTACAGATTACAGATTACA) | cmp - record"
        )),
        case(format!(
            "cat line | ({limited} --no-spill -c --ignore-accents --and=ACGT --not=x néedle)"
        ))
        .stdout("1\n"),
        case(format!("cat line | ({limited} --no-spill --lcs Andy)")).stdout("1\t3\tAndy\tAnd\n"),
        case("sgrep --no-spill needle line | wc -c").stdout(&line_length),
        case("cat line | sgrep --no-spill needle")
            .status(2)
            .stderr_has("--no-spill forbids a temporary file"),
    ]);
}
