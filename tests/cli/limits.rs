//! An input that passes a limit is refused with a message that names the limit, even with only
//! 1 GiB of address space.

use crate::shell::{Case, Shell, case};

/// A command that prints `byte` `count` times.
fn repeat(byte: char, count: u64) -> String {
    format!("head -c {count} /dev/zero | tr '\\0' '{byte}'")
}

/// A script that must fail with `message`, and not for lack of memory.
fn refused(script: &str, message: &str) -> Case {
    case(format!("ulimit -v 1048576; {script}"))
        .status(2)
        .stderr_has(message)
}

#[test]
fn each_limit_is_named() {
    let newlines = repeat('\n', 50_000_002);
    let parentheses = repeat('(', 30_000);
    let stars = repeat('*', 30_000);
    let letters = |count| repeat('a', count);
    let back_references = r"^(a*)(a*)(a*)(a*)\1\2\3\4c";
    let zstd_with_huge_window = r"\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00";
    Shell::new().check(&[
        refused("truncate -s 600M big; sgrep -f big", "limit of 512 MiB"),
        refused("sgrep --list=/dev/zero", "limit of 512 MiB"),
        refused(
            &format!("{newlines} | sgrep -Ff - /dev/null"),
            "limit of 50000000",
        ),
        refused(
            &format!("{parentheses} | sgrep -Ef - /dev/null"),
            "limit of 500",
        ),
        refused(
            &format!("{{ printf a; {stars}; }} | sgrep -Ef - /dev/null"),
            "limit of 500",
        ),
        refused("sgrep -E 'a{32768}'", "limit of 32767"),
        refused("sgrep -E '((a{1000}){1000}){1000}'", "limit of 128 MiB"),
        refused(
            "sgrep -aP 'x.y' /dev/zero",
            "limit of 512 MiB for back-references and -P",
        ),
        refused(
            &format!(
                "{{ {}; echo bc; }} | sgrep -cE '{back_references}' >&2",
                letters(400)
            ),
            "choices",
        ),
        refused(
            &format!("{{ printf '>'; {}; }} | sgrep --dna A", letters(70_000)),
            "limit of 64 KiB",
        ),
        refused(
            &format!("{} | sgrep --fragments=9 -f - /dev/null", letters(17 << 20)),
            "limit of 16 MiB",
        ),
        refused(
            &format!("{} | sgrep -k5000 -f - /dev/null", letters(6000)),
            "limit of 4096",
        ),
        refused(
            &format!("printf '{zstd_with_huge_window}' | sgrep --decompress a"),
            "window passes the limit of 512 MiB",
        ),
    ]);
}

#[test]
fn what_people_really_bring_is_within_the_limits() {
    let nested = format!(
        "echo a | sgrep -cE '{}a{}'",
        "(".repeat(200),
        ")+".repeat(200)
    );
    Shell::new().check(&[
        case(&nested).stdout("1\n"),
        case("head -c 32767 /dev/zero | tr '\\0' a | sgrep -cE '^a{32767}$'").stdout("1\n"),
        case(
            "{ printf '>r '; head -c 9000000 /dev/zero | tr '\\0' a; printf '\\nCCA'; } |
             sgrep --dna -c CCA",
        )
        .stdout("1\n"),
        case("seq -s, 400 > p; sed 's/,20,/;/; s/99/8/' p | sgrep -k30 --offsets -f p | cut -f1,4")
            .stdout("0\t6\n"),
    ]);
}

#[test]
fn the_limits_of_the_system_change_no_result() {
    let long_line = format!("{{ {}; echo b; }}", repeat('a', 5_000_000));
    Shell::new().check(&[
        case(
            "mkdir -p tree/{1..300}; for d in tree/*; do seq 30000 > $d/f; done
             sgrep -j1 -r '' tree | cksum > sum; ulimit -n 64
             sgrep -j32 -r '' tree | cksum | cmp - sum",
        ),
        case("seq 3000000 > big; (ulimit -v 262144; sgrep -j64 '' big) | cmp - big"),
        case(format!(
            "{long_line} | (mkdir gone; cd gone; rmdir ../gone; TMPDIR= sgrep b) | wc -c"
        ))
        .stdout("5000002\n"),
        case("sgrep -r a /dev/stdin <&-")
            .status(2)
            .stderr_has("/dev/stdin: "),
        // There is no room for the stack of another thread.
        case("seq 300000 | gzip | RUST_MIN_STACK=1000000000000000 sgrep -j2 --decompress -c 0000")
            .stdout("48\n"),
        case("echo 'é@b éé' | (ulimit -d 12000; sgrep -oE '\\w{1,64}@\\w{1,255}')").stdout("é@b\n"),
    ]);
}

/// If these took quadratic time, the shell would give up on them.
#[test]
fn repetitive_lines_are_searched_to_the_end() {
    let shell = Shell::new();
    shell.write("pattern", "a".repeat(1_000_000));
    shell.write("line", "a".repeat(1_999_999) + "\n");
    shell.check(&[
        case("sgrep -scxFf pattern line; sgrep -scwFf pattern line")
            .stdout("0\n0\n")
            .status(1),
        case("head -c 600000 line | sgrep --tally -E -e 'a|a*b' -e '(aa)*b|a'")
            .stdout("600000\ta|a*b\n600000\t(aa)*b|a\n"),
    ]);
}

#[test]
fn near_matches_take_any_number_of_different_characters() {
    let pattern: String = ('\u{4E00}'..).take(200).collect();
    let shell = Shell::new();
    shell.write("pattern", &pattern);
    let with = |wrong: &[char]| pattern.replace(wrong, "x");
    let lines = [with(&['\u{4E10}', '\u{4E90}']), with(&['\u{4E90}'])];
    shell.write("text", lines.join("\n"));
    shell.check_with_threads(&[
        case("sgrep -k1 --offsets -nf pattern text | cut -f1-3,5").stdout("2\t597\t1195\t1\n"),
        case("sgrep --mismatches=2 -cxf pattern text").stdout("2\n"),
    ]);
}
