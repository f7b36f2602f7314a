//! What scripts rely on in grep, beyond what the differential test draws.

use crate::shell::{Shell, long_log};

#[test]
fn arguments_are_read_as_gnu_grep_reads_them() {
    Shell::new().write("f", "a\nB\nc\n-v\n").check(&[
        ("grep b f --ignore-c --line-n", "2:B\n", 0, ""),
        ("grep --co a f", "", 2, "option '--co' is ambiguous"),
        ("grep --col=never --fixed a f", "a\n", 0, ""),
        ("grep --vers | head -c 13", "grep (sgrep) ", 0, ""),
        ("grep --tal a f", "", 2, "unrecognized option '--tal'"),
        ("grep -- -v f", "-v\n", 0, ""),
        ("grep -e -v f", "-v\n", 0, ""),
        (
            "POSIXLY_CORRECT=1 grep a f -c",
            "f:a\n",
            2,
            "-c: No such file",
        ),
        ("grep -1n B f", "1-a\n2:B\n3-c\n", 0, ""),
        ("grep -A0 -C5 B f", "a\nB\n", 0, ""),
        ("grep -i --no-ignore-case b f", "", 1, ""),
        ("grep -y -h -H b f", "f:B\n", 0, ""),
        ("grep -m -1 -c . f", "4\n", 0, ""),
        ("grep -m x a f", "", 2, "invalid max count"),
        (
            "grep -A -1 a f",
            "",
            2,
            "-1: invalid context length argument",
        ),
        ("grep -E -F a f", "", 2, "conflicting matchers specified"),
        ("grep", "", 2, "Usage: grep [OPTION]... PATTERNS [FILE]..."),
        ("egrep 'a|c' f", "a\nc\n", 0, ""),
        ("fgrep . f", "", 1, ""),
        ("grep $'a\\nc' f", "a\nc\n", 0, ""),
    ]);
}

#[test]
fn a_bad_pattern_gets_greps_diagnosis() {
    Shell::new()
        .write("list", "fine\n\\(\n[z-a]\n\\(\n")
        .check(&[
            (
                "grep -f list 2>&1",
                "grep: list:2: Unmatched ( or \\(\ngrep: list:3: Invalid range end\n",
                2,
                "",
            ),
            ("grep 'a\\{1'", "", 2, "Unmatched \\{"),
            ("grep -E 'a{2,1}'", "", 2, "Invalid content of \\{\\}"),
            ("grep -E '(a)|\\1'", "", 2, "Invalid back reference"),
            ("grep -E '(*)'", "", 2, "Unmatched ( or \\("),
            ("grep '[[:word:]]'", "", 2, "Invalid character class name"),
            (
                "grep '[:space:]'",
                "",
                2,
                "character class syntax is [[:space:]], not [:space:]",
            ),
            ("grep 'a\\'", "", 2, "Trailing backslash"),
            ("grep -P '('", "", 2, "missing closing parenthesis"),
            ("grep -P -e a -e b", "", 2, "only supports a single pattern"),
            (
                "echo a-b | grep 'a\\-b'",
                "a-b\n",
                0,
                "warning: stray \\ before -",
            ),
            (
                "echo a | grep -E '*a'",
                "a\n",
                0,
                "warning: * at start of expression",
            ),
        ]);
}

#[test]
fn matches_are_leftmost_longest_and_follow_the_locale() {
    Shell::new().check(&[
        ("echo abcd | grep -oE 'a|ab|abc*'", "abc\n", 0, ""),
        ("echo aabaab | grep -oE '(a|aab)\\1'", "aabaab\n", 0, ""),
        ("echo 'a{1' | grep -E 'a{1'", "a{1\n", 0, ""),
        ("echo '*a' | grep -o '^*a'", "*a\n", 0, ""),
        ("echo é | grep -x .", "é\n", 0, ""),
        ("echo é | LC_ALL=C grep -x .", "", 1, ""),
        ("echo ÉTÉ | grep -io été", "ÉTÉ\n", 0, ""),
        ("echo 'ſo' | grep -iob so", "0:ſo\n", 0, ""),
        ("echo 'éa a' | grep -wob a", "4:a\n", 0, ""),
        ("echo 'éa a' | grep -ob '\\<a'", "4:a\n", 0, ""),
        ("echo é | grep -c $'\\xc3'", "0\n", 1, ""),
        ("echo é | grep -c $'x*\\xc3'", "0\n", 1, ""),
        ("echo é | grep -c $'\\\\(\\\\)\\\\1\\xc3'", "0\n", 1, ""),
        ("echo 'id=42' | grep -oP 'id=\\K\\d+'", "42\n", 0, ""),
        ("echo ac | grep -P 'ab?c|zz'", "ac\n", 0, ""),
        ("echo ac | grep -P 'ab{0,2}c'", "ac\n", 0, ""),
        ("printf 'x\\n\\0' | grep -zcP 'x$'", "0\n", 1, ""),
        ("printf 'a\\xffb\\n' | grep -aoP '\\w'", "a\nb\n", 0, ""),
        (
            "yes é | head -500000 | tr -d '\\n' | grep -oP . | wc -l",
            "500000\n",
            0,
            "",
        ),
        (
            "printf -- '-1-\\nb' | grep -ozE '\\b-|\\S*.$'",
            "-\0b\0",
            0,
            "",
        ),
        ("echo éa | grep -cwP a", "1\n", 0, ""),
        (
            "printf '%050dx\\n' 0 > z; grep -cP '((0+)*)+$^' z z",
            "",
            2,
            "z: exceeded PCRE's backtracking limit",
        ),
        (
            "head -c 200000 /dev/zero | tr '\\0' a | grep -cE '(a*)*b|(a|aa)+c$'",
            "0\n",
            1,
            "",
        ),
    ]);
}

#[test]
fn standard_input_is_left_where_grep_leaves_it() {
    Shell::new().write("f", "a1\nb\na2\nc\n").check(&[
        ("{ grep -m1 a; cat; } < f", "a1\nb\na2\nc\n", 0, ""),
        (
            "{ grep -m1 -A1 a; echo -; cat; } < f",
            "a1\nb\n-\nb\na2\nc\n",
            0,
            "",
        ),
        ("{ read -r; grep -nb a; cat; } < f", "2:2:a2\n", 0, ""),
        ("{ grep -m0 a; cat; } < f", "a1\nb\na2\nc\n", 0, ""),
        ("{ grep -f /dev/null; cat; } < f", "a1\nb\na2\nc\n", 0, ""),
        ("yes | grep -m2 y", "y\ny\n", 0, ""),
        (
            "set -o pipefail; seq 300000 | grep 1 > /dev/null",
            "",
            0,
            "",
        ),
    ]);
}

#[test]
fn errors_leave_the_other_inputs_searched() {
    Shell::new().write("f", "a\n").write("d/g", "a\n").check(&[
        (
            "grep a missing f",
            "f:a\n",
            2,
            "grep: missing: No such file or directory",
        ),
        ("grep -s a missing f", "f:a\n", 2, ""),
        ("grep -q a missing f", "", 0, "missing"),
        ("grep -c a d f", "d:0\nf:1\n", 2, "grep: d: Is a directory"),
        ("grep -m0 -L a d", "d\n", 2, "Is a directory"),
        ("grep -d skip a d f", "f:a\n", 0, ""),
        (
            "cp f o; grep a o >> o",
            "",
            2,
            "o: input file is also the output",
        ),
        ("cp f o; grep -m1 a o >> o; cat o", "a\na\n", 0, ""),
        ("grep -c ^Name: /proc/self/status", "1\n", 0, ""),
    ]);
}

#[test]
fn binary_data_is_judged_in_greps_own_blocks() {
    let (shell, log) = (Shell::new(), long_log(60_000));
    // The NUL is in the twelfth piece of 96 KiB, so the lines that end before that piece are printed.
    let (piece, mut late) = (11 * 96 * 1024, log.clone().into_bytes());
    late[piece + 90_000] = 0;
    let printed = format!("{}\n", log[..piece].matches("needle in it\n").count());
    shell
        .write("late", late)
        .write(
            "long",
            [b"needle", &vec![b'x'; 5 << 20][..], b"\0\n"].concat(),
        )
        .check_with_threads(&[
            (
                "sgrep needle late | wc -l",
                &printed,
                0,
                "late: binary file matches",
            ),
            ("sgrep -c needle late", "60\n", 0, ""),
            ("sgrep -cI needle late", "0\n", 1, ""),
            ("sgrep -a needle late | wc -l", "60\n", 0, ""),
            ("sgrep needle long", "", 0, "binary file matches"),
            ("sgrep -o needle long", "", 0, "binary file matches"),
            ("sgrep -o x long", "", 0, "binary file matches"),
            (
                "tr -d '\\0' < long > text; sgrep -ob 'needle\\|xxxxxxxx' text | sed -n '1,2p;$p'",
                "0:needle\n6:xxxxxxxx\n5242878:xxxxxxxx\n",
                0,
                "",
            ),
            ("cat long | sgrep needle", "", 0, "binary file matches"),
            (
                "printf 'a\\xff\\na\\n' | sgrep a",
                "a\n",
                0,
                "binary file matches",
            ),
            ("printf 'a\\xff\\n' | LC_ALL=C sgrep -c a", "1\n", 0, ""),
        ]);
}

#[test]
fn recursion_follows_greps_rules() {
    let shell = Shell::new();
    shell
        .write("t/a.c", "x\n")
        .write("t/b.h", "x\n")
        .write("t/sub/c.c", "x\n")
        .write("elsewhere/e.c", "x\n");
    shell.run("ln -s ../elsewhere t/link; mkfifo t/fifo");
    shell.check(&[
        ("cd t; grep -rl x | sort", "a.c\nb.h\nsub/c.c\n", 0, ""),
        (
            "grep -r x t/sub// t/link",
            "t/sub/c.c:x\nt/link/e.c:x\n",
            0,
            "",
        ),
        ("grep -r x t/a.c", "x\n", 0, ""),
        (
            "grep -Rl -D skip --include='e.*' x t",
            "t/link/e.c\n",
            0,
            "",
        ),
        (
            "grep -rl --include='*.c' --exclude='a*' x t",
            "t/sub/c.c\n",
            0,
            "",
        ),
        (
            "grep -rl --exclude='*.c' --include='a*' x t | sort",
            "t/a.c\nt/b.h\n",
            0,
            "",
        ),
        (
            "grep -rl --exclude-dir=sub/ --exclude-from=<(echo '*.h') x t",
            "t/a.c\n",
            0,
            "",
        ),
        ("grep --exclude=c.c x t/sub/c.c", "", 1, ""),
    ]);
}

#[test]
fn many_files_come_out_in_order_with_their_separators() {
    let shell = Shell::new();
    let size = |number: usize| {
        if number % 50 == 7 {
            150_000
        } else {
            number * 30
        }
    };
    (100..300).for_each(|number| {
        _ = shell.write(
            &format!("d{}/{number}", number / 40),
            long_log(size(number - 100)),
        )
    });
    for options in [
        "-C1 needle d*/*",
        "-rc needle",
        "-rn 'line [0-9]*[1-5] '",
        "-rL needle",
    ] {
        let [one, several] =
            ["-j1", "-j4"].map(|threads| shell.run(&format!("sgrep {threads} {options} | cksum")));
        assert_eq!(one, several);
        assert!(!one.stdout.ends_with(" 0\n"));
    }
}
