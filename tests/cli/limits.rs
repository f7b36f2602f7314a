//! Past a limit, the refusal names it, also with only 1 GiB of address space.

use crate::shell::Shell;

#[test]
fn each_limit_is_named() {
    let repeated =
        |byte: char, count: u64| format!("head -c {count} /dev/zero | tr '\\0' '{byte}'");
    let cases = [
        (
            "truncate -s 600M big; sgrep -f big".to_owned(),
            "limit of 512 MiB",
        ),
        ("sgrep --list=/dev/zero".to_owned(), "limit of 512 MiB"),
        (
            format!("{} | sgrep -Ff - /dev/null", repeated('\n', 50_000_002)),
            "limit of 50000000",
        ),
        (
            format!("{} | sgrep -Ef - /dev/null", repeated('(', 30_000)),
            "limit of 500",
        ),
        (
            format!(
                "{{ printf a; {}; }} | sgrep -Ef - /dev/null",
                repeated('*', 30_000)
            ),
            "limit of 500",
        ),
        ("sgrep -E 'a{32768}'".to_owned(), "limit of 32767"),
        (
            "sgrep -E '((a{1000}){1000}){1000}'".to_owned(),
            "limit of 128 MiB",
        ),
        (
            "sgrep -aP 'x.y' /dev/zero".to_owned(),
            "limit of 512 MiB for back-references and -P",
        ),
        (
            format!(
                "{{ {}; echo bc; }} | sgrep -cE '^(a*)(a*)(a*)(a*)\\1\\2\\3\\4c' >&2",
                repeated('a', 400)
            ),
            "choices",
        ),
        (
            format!(
                "{{ printf '>'; {}; }} | sgrep --dna A",
                repeated('a', 70_000)
            ),
            "limit of 64 KiB",
        ),
        (
            format!(
                "{} | sgrep --fragments=9 -f - /dev/null",
                repeated('a', 17 << 20)
            ),
            "limit of 16 MiB",
        ),
        (
            format!("{} | sgrep -k5000 -f - /dev/null", repeated('a', 6000)),
            "limit of 4096",
        ),
        (
            "printf '\\x28\\xb5\\x2f\\xfd\\x00\\xa8\\x01\\x00\\x00' | sgrep --decompress a"
                .to_owned(),
            "window passes the limit of 512 MiB",
        ),
    ];
    let shell = Shell::new();
    cases.iter().for_each(|(script, message)| {
        shell.check(&[(&format!("ulimit -v 1048576; {script}"), "", 2, message)])
    });
}

#[test]
fn what_people_really_bring_is_within_the_limits() {
    let nested = format!(
        "echo a | sgrep -cE '{}a{}'",
        "(".repeat(200),
        ")+".repeat(200)
    );
    Shell::new().check(&[
        (&nested, "1\n", 0, ""),
        ("head -c 32767 /dev/zero | tr '\\0' a | sgrep -cE '^a{32767}$'", "1\n", 0, ""),
        (
            "{ printf '>r '; head -c 9000000 /dev/zero | tr '\\0' a; printf '\\nCCA'; } | sgrep --dna -c CCA",
            "1\n",
            0,
            "",
        ),
        ("seq -s, 400 > p; sed 's/,20,/;/; s/99/8/' p | sgrep -k30 --offsets -f p | cut -f1,4", "0\t6\n", 0, ""),
    ]);
}
