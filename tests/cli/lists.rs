//! Lists of patterns as people save them.

use crate::inputs::{gzip, utf16be, utf16le};
use crate::shell::{Shell, case};

#[test]
fn every_form_of_a_list_gives_the_same_hits() {
    let shell = Shell::new();
    let plain = "10.0.0.1\nbad, very; bad\n";
    let forms: [(&str, Vec<u8>); 12] = [
        ("plain", plain.into()),
        ("crlf", plain.replace('\n', "\r\n").into()),
        ("cr", plain.replace('\n', "\r").into()),
        ("marked", format!("\u{FEFF}{plain}").into()),
        ("wide", utf16be(&format!("\u{FEFF}{plain}"))),
        ("packed.gz", gzip(plain.as_bytes())),
        (
            "untidy",
            "# feed\n\n  10.0.0.1 \n\t\n\tbad, very; bad".into(),
        ),
        (
            "commas.csv",
            "Feed of May,,\n,,\nSeen,IOC,Label\n1,10.0.0.1,\n2,\"bad, very; bad\",\n".into(),
        ),
        (
            "semicolons.CSV",
            "Feed, May\rid;Value\r;10.0.0.1\r;\"bad, very; bad\"\r".into(),
        ),
        (
            "one.csv.gz",
            gzip(b"indicator\n10.0.0.1\n\"bad, very; bad\"\n"),
        ),
        (
            "quoted.txt",
            "\"value\"\t\"name\"\n\"10.0.0.1\"\t\"\"\n\"bad, very; bad\"\t\"\"\n".into(),
        ),
        (
            "tabs.tsv",
            "Feed\nname\tpattern\n\t10.0.0.1\n\tbad, very; bad\n".into(),
        ),
    ];
    shell.write("log", "from 10.0.0.1 or 10x0x0x1\nbad, very; bad\n");
    for (name, bytes) in forms {
        shell
            .write(name, bytes)
            .check(&[case(format!("sgrep --tally --list={name} log"))
                .stdout("1\t10.0.0.1\n1\tbad, very; bad\n")]);
    }
}

#[test]
fn names_and_faults_of_a_list_are_reported() {
    Shell::new()
        .write("log", b"a value\ncaf\xe9\n")
        .write("named", "a v\tfirst\nlue\n")
        .write("words", "one\nvalue\n")
        .check(&[
            case("sgrep --which --list=named -e '^a' log")
                .stdout("first,lue,^a\ta value\n")
                .stderr_has("took the patterns from column 1"),
            case("sgrep --tally --list=words log").stdout("0\tone\n1\tvalue\n"),
            case("printf 'caf\\xe9\\n' | sgrep -c --list=- log")
                .stdout("1\n")
                .stderr_has("not valid UTF-8, so it is taken as bytes"),
            case("echo '# nothing' > empty; sgrep --list=empty log")
                .status(2)
                .stderr_has("empty: the list has no patterns"),
            case("printf 'pattern,name\\n\\n,x\\n' > gap.csv; sgrep --list=gap.csv log")
                .status(2)
                .stderr_has("gap.csv:3: the entry has no pattern"),
            case("printf 'val,a;b\\nzz,c;d\\n' > tags.csv; sgrep --tally --list=tags.csv log")
                .stdout("1\ta;b\n0\tc;d\n")
                .stderr_has("took the patterns from column 1"),
            case("printf 'Threat report\\nIOC\\nval\\n' | sgrep --tally --list=- log")
                .stdout("1\tval\n")
                .stderr_has("skipped 'Threat report' and 'IOC'"),
            case("sgrep --list=missing log")
                .status(2)
                .stderr_has("missing: No such file"),
        ]);
}

#[test]
fn a_file_of_patterns_is_taken_as_grep_takes_it_with_a_notice() {
    Shell::new()
        .write("log", "a\nb\n")
        .write("wide", utf16le("\u{FEFF}a"))
        .check(&[
            case("sgrep -f <(printf 'a\\r\\nb\\r\\n') log")
                .status(1)
                .stderr_has("CRLF line ends"),
            case("sgrep -f <(printf '\\xef\\xbb\\xbfa\\nb\\n') log")
                .stdout("b\n")
                .stderr_has("byte-order mark"),
            case("sgrep -f wide log").status(1).stderr_has("UTF-16"),
            case("sgrep -f <(printf 'z\\n\\n') log").stdout("a\nb\n"),
            case("grep -f wide log").status(1),
        ]);
}

#[test]
fn large_lists_work_with_every_option() {
    let shell = Shell::new();
    shell.run("seq -f 'Host%g.example' 1 2 60000 > list");
    shell.run("seq -f 'host%g.example' 60000 > log");
    shell.run("seq -f 'st%g[.]e' 1 2 6000 > regexes");
    shell.check_with_threads(&[
        case("sgrep -cFf list log").stdout("0\n").status(1),
        case("sgrep -ciwFf list log").stdout("30000\n"),
        case("sgrep -vixFf list log | tail -1").stdout("host60000.example\n"),
        case("sgrep -oif list -e 'st2\\.e.*' log | head -3")
            .stdout("host1.example\nst2.example\nhost3.example\n"),
        case("sgrep --tally -f regexes log | cut -f1 | uniq -c | xargs").stdout("3000 1\n"),
    ]);
}
