//! `--and`, `--not`, `--entry`, `--column`, `--ignore-accents` and `--lcs`.

use crate::shell::{Shell, case, refused};

const TRACES: &str = "boot\n1 fail user\n at a\n at root\n2 ok\n3 fail\n at User\n";

fn with_traces() -> Shell {
    let shell = Shell::new();
    shell.write("log", TRACES);
    shell
}

#[test]
fn and_and_not_follow_the_other_patterns() {
    with_traces().check_with_threads(&[
        case("sgrep -n fail --and=user log").stdout("2:1 fail user\n"),
        case("sgrep -i at --not=USER --not=root log").stdout(" at a\n"),
        case("sgrep -cE at --and='root|User' log").stdout("2\n"),
        case("sgrep -c at --and=$'root\\nUser' log").stdout("2\n"),
        case("sgrep -w at --and=a log").stdout(" at a\n"),
        case("sgrep -P '^\\d' --not='(?<=l )u' log").stdout("2 ok\n3 fail\n"),
        case("sgrep -vc fail --and=user log").stdout("6\n"),
        case("sgrep -v '' --not=ok log").stdout("2 ok\n"),
        case("sgrep -o user --and=fail log").stdout("fail\nuser\n"),
        case("sgrep -k1 foil --not=usex --and=user log").stdout("1 fail user\n"),
        case("sgrep --offsets fail --and=user log").stdout("7\t11\tfail\n"),
        case("sgrep --tally -e fail -e ok --not=user log").stdout("1\tfail\n1\tok\n"),
        case("sgrep --which -B1 -e fail -e ok --and=3 log").stdout("\t2 ok\nfail\t3 fail\n"),
        case("sgrep --json -h user --and=fail log").stdout(concat!(
            r#"{"line":2,"offset":5,"text":"1 fail user","matches":["#,
            r#"{"start":7,"end":11,"name":"fail","pattern":"fail"},"#,
            r#"{"start":12,"end":16,"name":"user","pattern":"user"}]}"#,
            "\n"
        )),
        case("printf '>a x\\nA\\n>b x y\\nC\\n' | sgrep --dna --in-headers x --not=y")
            .stdout(">a x\nA\n"),
        refused("sgrep -E a --and='(' log", "sgrep: --and: Unmatched"),
        refused("sgrep --dna A --not=C", "--dna cannot be used with --not"),
    ]);
}

#[test]
fn entries_take_the_place_of_lines() {
    let entries = |rest: &str| case(format!("sgrep --entry='^[0-9]' {rest} log"));
    with_traces().check_with_threads(&[
        entries("-n root").stdout("2:1 fail user\n3: at a\n4: at root\n"),
        entries("boot").stdout("boot\n"),
        entries("-c ''").stdout("4\n"),
        entries("-v fail").stdout("boot\n2 ok\n"),
        entries("fail --not=root").stdout("3 fail\n at User\n"),
        entries("-m1 at").stdout("1 fail user\n at a\n at root\n"),
        entries("-n -A1 ok").stdout("5:2 ok\n6-3 fail\n7- at User\n"),
        entries("-o fail --and=User").stdout("fail\nUser\n"),
        entries("--tally at --and=user").stdout("2\tat\n"),
        case("sgrep --entry='^[0-9]' --json User log | cut -d, -f2,4")
            .stdout("\"line\":6,\"entry\":6\n\"line\":7,\"entry\":6\n"),
        case("sgrep -ci --entry=^B --entry=^2 '' log").stdout("2\n"),
        refused("sgrep --entry='(' a log", "sgrep: --entry: Unmatched"),
    ]);
}

#[test]
fn columns_are_in_bytes_from_one() {
    let shell = Shell::new();
    shell.write("f", "é foo foo\nbar\n");
    shell.check_with_threads(&[
        case("sgrep --column -HbA1 foo f").stdout("f:1:4:0:é foo foo\nf-2-11-bar\n"),
        case("sgrep --column -o foo f").stdout("1:4:foo\n1:8:foo\n"),
        case("sgrep --column -vB1 foo f").stdout("1-4-é foo foo\n2:bar\n"),
        case("sgrep --column --offsets ar f").stdout("2\t2\t12\t14\tar\n"),
        case("sgrep --column --json -ho ar f")
            .stdout("{\"line\":2,\"column\":2,\"offset\":12,\"text\":\"ar\"}\n"),
        case("{ head -c 3000000 /dev/zero | tr '\\0' x; echo foo; } | sgrep --column -o foo")
            .stdout("1:3000001:foo\n"),
        refused(
            "sgrep --column --tally a",
            "--tally cannot be used with --column",
        ),
    ]);
}

#[test]
fn accents_are_ignored_in_pattern_and_text() {
    let shell = Shell::new();
    shell.write("f", "O Amôr\namora\ne o amo\u{302}r\ncafe\u{301} Łódź\n");
    let ignoring = |rest: &str| case(format!("sgrep --ignore-accents {rest} f"));
    shell.check_with_threads(&[
        ignoring("-iwob amor").stdout("2:Amôr\n18:amo\u{302}r\n"),
        ignoring("-c $'amo\\xcc\\x82r'").stdout("2\n"),
        ignoring("-ow café").stdout("cafe\u{301}\n"),
        ignoring("-oi lodz").stdout("Łódź\n"),
        ignoring("-oE 'c.f[é-ë]'").stdout("cafe\u{301}\n"),
        ignoring("-cx 'cafe ....'").stdout("1\n"),
        ignoring("-k1 -o Ladź").stdout("Łódź\n"),
        ignoring("-c o --not=amor").stdout("2\n"),
        case("LC_ALL=C sgrep --ignore-accents -o Lódz f").stdout("Łódź\n"),
        refused(
            "sgrep --ignore-accents $'\\xcc\\x81' f",
            "accent on no letter",
        ),
        refused(
            "sgrep --ignore-accents -P a",
            "--ignore-accents cannot be used with -P",
        ),
    ]);
}

#[test]
fn subsequences_are_found_in_lines_and_records() {
    let shell = Shell::new();
    shell.write("f", "ABCBDAB\nxyz\nÉtude\n");
    shell.write("fa", ">a\nACG\nTT\n>b\nggn\n");
    shell.check_with_threads(&[
        case("sgrep --lcs BDCABA f | cut -f1-3").stdout("1\t4\tBDCABA\n"),
        case("sgrep --lcs=0 -H x.z f").stdout("f\t1\t0\tx.z\t\nf\t2\t2\tx.z\txz\nf\t3\t0\tx.z\t\n"),
        case("sgrep --lcs=2 -i éte f").stdout("3\t3\téte\téte\n"),
        case("sgrep --lcs=2 --ignore-accents Et f").stdout("3\t2\tEt\tEt\n"),
        case("sgrep --lcs --json xz f").stdout(
            r#"{"line":2,"length":2,"name":"xz","pattern":"xz","subsequence":"xz"}"#.to_owned()
                + "\n",
        ),
        case("sgrep --lcs -c -e Ax -e u f").stdout("3\n"),
        case("sgrep --lcs --tally -e Ax -e q f").stdout("2\tAx\n0\tq\n"),
        case("sgrep --lcs=2 -l Ax f").status(1),
        case("sgrep --dna --lcs AGT fa").stdout("a\t3\tAGT\tAGT\nb\t1\tAGT\tG\n"),
        case("sgrep --dna --lcs -m1 --header RYY fa")
            .stdout("record\tlength\tname\tsubsequence\na\t3\tRYY\tRYY\n"),
        case("sgrep --dna --lcs=2 --tally -e GG -e TT fa").stdout("1\tGG\n1\tTT\n"),
        case("sgrep --dna --lcs=2 --records -v TT fa").stdout(">b\nggn\n"),
        case(
            "{ echo '>r'; yes CCCCCCCCC | head -n 200000; echo AT; } > big
             sgrep --dna --lcs GCAT big",
        )
        .stdout("r\t3\tGCAT\tCAT\n"),
        refused(
            "sgrep --lcs $(printf %010001d 0) f",
            "limit of 10000 characters",
        ),
        refused("sgrep --lcs -v a f", "--lcs cannot be used with -v"),
    ]);
}
