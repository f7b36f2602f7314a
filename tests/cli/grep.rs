//! What scripts rely on in grep, beyond what the differential test draws.

use crate::inputs::long_log;
use crate::shell::{Shell, case};

#[test]
fn arguments_are_read_as_gnu_grep_reads_them() {
    Shell::new().write("f", "a\nB\nc\n-v\n").check(&[
        case("grep b f --ignore-c --line-n").stdout("2:B\n"),
        case("grep --co a f")
            .status(2)
            .stderr_has("option '--co' is ambiguous"),
        case("grep --col=never --fixed a f").stdout("a\n"),
        case("grep --vers | head -c 12").stdout("grep (sgrep "),
        case("grep --tal a f")
            .status(2)
            .stderr_has("unrecognized option '--tal'"),
        case("grep -- -v f").stdout("-v\n"),
        case("grep -e -v f").stdout("-v\n"),
        case("POSIXLY_CORRECT=1 grep a f -c")
            .stdout("f:a\n")
            .status(2)
            .stderr_has("-c: No such file"),
        case("grep -1n B f").stdout("1-a\n2:B\n3-c\n"),
        case("grep -A0 -C5 B f").stdout("a\nB\n"),
        case("grep -i --no-ignore-case b f").status(1),
        case("grep -y -h -H b f").stdout("f:B\n"),
        case("grep -m -1 -c . f").stdout("4\n"),
        case("grep -m x a f")
            .status(2)
            .stderr_has("invalid max count"),
        case("grep -A -1 a f")
            .status(2)
            .stderr_has("-1: invalid context length argument"),
        case("grep -E -F a f")
            .status(2)
            .stderr_has("conflicting matchers specified"),
        case("grep")
            .status(2)
            .stderr_has("Usage: grep [OPTION]... PATTERNS [FILE]..."),
        case("egrep 'a|c' f").stdout("a\nc\n"),
        case("fgrep . f").status(1),
        case("grep $'a\\nc' f").stdout("a\nc\n"),
    ]);
}

#[test]
fn a_bad_pattern_gets_greps_diagnosis() {
    Shell::new()
        .write("list", "fine\n\\(\n[z-a]\n\\(\n")
        .check(&[
            case("grep -f list 2>&1")
                .stdout("grep: list:2: Unmatched ( or \\(\ngrep: list:3: Invalid range end\n")
                .status(2),
            case("grep 'a\\{1'").status(2).stderr_has("Unmatched \\{"),
            case("grep -E 'a{2,1}'")
                .status(2)
                .stderr_has("Invalid content of \\{\\}"),
            case("grep -E '(a)|\\1'")
                .status(2)
                .stderr_has("Invalid back reference"),
            case("grep -E '(*)'")
                .status(2)
                .stderr_has("Unmatched ( or \\("),
            case("grep '[[:word:]]'")
                .status(2)
                .stderr_has("Invalid character class name"),
            case("grep '[:space:]'")
                .status(2)
                .stderr_has("character class syntax is [[:space:]], not [:space:]"),
            case("grep 'a\\'")
                .status(2)
                .stderr_has("Trailing backslash"),
            case("grep -P '('")
                .status(2)
                .stderr_has("missing closing parenthesis"),
            case("grep -P -e a -e b")
                .status(2)
                .stderr_has("only supports a single pattern"),
            case("echo a-b | grep 'a\\-b'")
                .stdout("a-b\n")
                .stderr_has("warning: stray \\ before -"),
            case("echo a | grep -E '*a'")
                .stdout("a\n")
                .stderr_has("warning: * at start of expression"),
        ]);
}

#[test]
fn matches_are_leftmost_longest_and_follow_the_locale() {
    Shell::new().check(&[
        case("echo abcd | grep -oE 'a|ab|abc*'").stdout("abc\n"),
        case("echo aabaab | grep -oE '(a|aab)\\1'").stdout("aabaab\n"),
        case("echo 'a{1' | grep -E 'a{1'").stdout("a{1\n"),
        case("echo '*a' | grep -o '^*a'").stdout("*a\n"),
        case("echo é | grep -x .").stdout("é\n"),
        case("echo é | LC_ALL=C grep -x .").status(1),
        case("echo ÉTÉ | grep -io été").stdout("ÉTÉ\n"),
        case("echo 'ſo' | grep -iob so").stdout("0:ſo\n"),
        case("echo 'éa a' | grep -wob a").stdout("4:a\n"),
        case("echo 'éa a' | grep -ob '\\<a'").stdout("4:a\n"),
        case("echo é | grep -c $'\\xc3'").stdout("0\n").status(1),
        case("echo é | grep -c $'x*\\xc3'").stdout("0\n").status(1),
        case("echo é | grep -c $'\\\\(\\\\)\\\\1\\xc3'")
            .stdout("0\n")
            .status(1),
        case("echo 'id=42' | grep -oP 'id=\\K\\d+'").stdout("42\n"),
        case("echo ac | grep -P 'ab?c|zz'").stdout("ac\n"),
        case("echo ac | grep -P 'ab{0,2}c'").stdout("ac\n"),
        case("printf 'x\\n\\0' | grep -zcP 'x$'")
            .stdout("0\n")
            .status(1),
        case("printf 'a\\xffb\\n' | grep -aoP '\\w'").stdout("a\nb\n"),
        case("yes é | head -500000 | tr -d '\\n' | grep -oP . | wc -l").stdout("500000\n"),
        case("printf -- '-1-\\nb' | grep -ozE '\\b-|\\S*.$'").stdout("-\0b\0"),
        case("echo éa | grep -cwP a").stdout("1\n"),
        case("echo é.é | LC_ALL=C grep -cP '\\Qé.\\E\\é'").stdout("1\n"),
        case("printf 'MAſK\\nmas\u{212A}\\n' | grep -cP '(?i)mask'").stdout("2\n"),
        case("printf 'xb\\nb\\n' | grep -nP '(?<=x)b|b\\nb'").stdout("1:xb\n"),
        case("printf '%050dx\\n' 0 > z; grep -cP '((0+)*)+$^' z z")
            .status(2)
            .stderr_has("z: exceeded PCRE's backtracking limit"),
        case("head -c 200000 /dev/zero | tr '\\0' a | grep -cE '(a*)*b|(a|aa)+c$'")
            .stdout("0\n")
            .status(1),
    ]);
}

#[test]
fn standard_input_is_left_where_grep_leaves_it() {
    Shell::new().write("f", "a1\nb\na2\nc\n").check(&[
        case("{ grep -m1 a; cat; } < f").stdout("a1\nb\na2\nc\n"),
        case("{ grep -m1 -A1 a; echo -; cat; } < f").stdout("a1\nb\n-\nb\na2\nc\n"),
        case("{ read -r; grep -nb a; cat; } < f").stdout("2:2:a2\n"),
        case("{ grep -m0 a; cat; } < f").stdout("a1\nb\na2\nc\n"),
        case("{ grep -f /dev/null; cat; } < f").stdout("a1\nb\na2\nc\n"),
        case("yes | grep -m2 y").stdout("y\ny\n"),
        case("set -o pipefail; seq 300000 | grep 1 > /dev/null"),
    ]);
}

#[test]
fn errors_leave_the_other_inputs_searched() {
    Shell::new().write("f", "a\n").write("d/g", "a\n").check(&[
        case("grep a missing f")
            .stdout("f:a\n")
            .status(2)
            .stderr_has("grep: missing: No such file or directory"),
        case("grep -s a missing f").stdout("f:a\n").status(2),
        case("grep -q a missing f").stderr_has("missing"),
        case("grep -c a d f")
            .stdout("d:0\nf:1\n")
            .status(2)
            .stderr_has("grep: d: Is a directory"),
        case("grep -m0 -L a d")
            .stdout("d\n")
            .status(2)
            .stderr_has("Is a directory"),
        case("grep -d skip a d f").stdout("f:a\n"),
        case("cp f o; grep a o >> o")
            .status(2)
            .stderr_has("o: input file is also the output"),
        case("cp f o; grep -m1 a o >> o; cat o").stdout("a\na\n"),
        #[cfg(target_os = "linux")]
        case("grep -c ^Name: /proc/self/status").stdout("1\n"),
    ]);
}

#[test]
fn binary_data_is_judged_in_greps_own_blocks() {
    // GNU grep reads 96 KiB at a time, and prints the lines that end before the read with the NUL.
    let binary_from = 11 * 96 * 1024;
    let log = long_log(60_000);
    let printed = format!("{}\n", log[..binary_from].matches("needle in it\n").count());
    let mut late_nul = log.into_bytes();
    late_nul[binary_from + 90_000] = 0;
    let long_line = format!("needle{}\0\n", "x".repeat(5 << 20));
    Shell::new()
        .write("late", late_nul)
        .write("long", long_line)
        .check_with_threads(&[
            case("sgrep needle late | wc -l")
                .stdout(&printed)
                .stderr_has("late: binary file matches"),
            case("sgrep -c needle late").stdout("60\n"),
            case("sgrep -cI needle late").stdout("0\n").status(1),
            case("sgrep -a needle late | wc -l").stdout("60\n"),
            case("sgrep needle long").stderr_has("binary file matches"),
            case("sgrep -o needle long").stderr_has("binary file matches"),
            case("sgrep -o x long").stderr_has("binary file matches"),
            case(
                "tr -d '\\0' < long > text; sgrep -ob 'needle\\|xxxxxxxx' text | sed -n '1,2p;$p'",
            )
            .stdout("0:needle\n6:xxxxxxxx\n5242878:xxxxxxxx\n"),
            case("cat long | sgrep needle").stderr_has("binary file matches"),
            case("printf 'a\\xff\\na\\n' | sgrep a")
                .stdout("a\n")
                .stderr_has("binary file matches"),
            case("printf 'a\\xff\\n' | LC_ALL=C sgrep -c a").stdout("1\n"),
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
        case("cd t; grep -rl x | sort").stdout("a.c\nb.h\nsub/c.c\n"),
        case("grep -r x t/sub// t/link").stdout("t/sub/c.c:x\nt/link/e.c:x\n"),
        case("grep -r x t/a.c").stdout("x\n"),
        case("grep -Rl -D skip --include='e.*' x t").stdout("t/link/e.c\n"),
        case("grep -rl --include='*.c' --exclude='a*' x t").stdout("t/sub/c.c\n"),
        case("grep -rl --exclude='*.c' --include='a*' x t | sort").stdout("t/a.c\nt/b.h\n"),
        case("grep -rl --exclude-dir=sub/ --exclude-from=<(echo '*.h') x t").stdout("t/a.c\n"),
        case("grep --exclude=c.c x t/sub/c.c").status(1),
    ]);
}

#[test]
fn many_files_come_out_in_order_with_their_separators() {
    let shell = Shell::new();
    for index in 0..200 {
        // A few files are too large to be searched ahead.
        let lines = if index % 50 == 7 { 150_000 } else { index * 30 };
        let name = 100 + index;
        shell.write(&format!("d{}/{name}", name / 40), long_log(lines));
    }
    for options in [
        "-C1 needle d*/*",
        "-rc needle",
        "-rn 'line [0-9]*[1-5] '",
        "-rL needle",
    ] {
        let one = shell.run(&format!("sgrep -j1 {options} | cksum"));
        let several = shell.run(&format!("sgrep -j4 {options} | cksum"));
        assert_eq!(one, several);
        assert!(!one.stdout.ends_with(" 0\n"), "nothing was printed");
    }
}
