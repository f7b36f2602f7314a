//! `-P`, wherever sgrep has to write the pattern out for PCRE2.

use crate::shell::{Shell, case, refused};

#[test]
fn whole_lines_leave_the_pattern_its_meaning() {
    Shell::new().check(&[
        case(r"echo abé | sgrep -xP '(*UCP)\w+'").stdout("abé\n"),
        case(r"printf 'é\377\n' | sgrep -cP '(*LIMIT_MATCH=900)\w'")
            .stdout("0\n")
            .status(1),
        case("echo abc | sgrep -xP '(?x) abc # note'").stdout("abc\n"),
        case(r"echo 'a)' | sgrep -xP '\Qa)'").stdout("a)\n"),
        refused(
            "echo ab | sgrep -xP 'a)(b'",
            "unmatched closing parenthesis",
        ),
    ]);
}

#[test]
fn a_dollar_passes_over_a_last_newline_only_where_it_is_multiline() {
    let counts = [
        ("a$", 0),
        ("(?-m)a$", 0),
        ("(?m)a$", 1),
        ("(?m:b)|a$", 0),
        ("(b(?m)|a$)", 1),
        ("(?m)(?^)a$", 0),
        ("(?#[)a$", 0),
        (r"[\Q]\E$a]", 1),
    ];
    Shell::new().check(&counts.map(|(pattern, count)| {
        case(format!(r"printf 'a\n\0' | sgrep -zcP '{pattern}'"))
            .stdout(format!("{count}\n"))
            .status(1 - count)
    }));
}

#[test]
fn bytes_beyond_ascii_are_themselves_in_the_c_locale() {
    let patterns = [r"\Qcafé\E", r"f[\Qé\E]{2}$", r"caf\é", "(*UTF)f[é]$"];
    Shell::new().check(&patterns.map(|pattern| {
        case(format!("echo café | LC_ALL=C sgrep -P '{pattern}'")).stdout("café\n")
    }));
}

#[test]
fn deep_backtracking_works_with_or_without_a_limit_on_memory() {
    let deep = "head -c 100000 /dev/zero | tr '\\0' a | sgrep -cP '^(a|b)*(?<=a)$'";
    Shell::new().check(&[
        case("ulimit -v 200000; echo abc | sgrep -P 'a(?=b)'").stdout("abc\n"),
        case(deep).stdout("1\n"),
        case(format!("ulimit -v 200000; {deep}")).stdout("1\n"),
    ]);
}
