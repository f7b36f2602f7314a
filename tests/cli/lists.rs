//! Lists of patterns as people save them.

use crate::decoding::{gzip, utf16};
use crate::shell::Shell;

#[test]
fn every_form_of_a_list_gives_the_same_hits() {
    let (shell, plain) = (Shell::new(), "10.0.0.1\nbad, very; bad\n");
    let forms: [(&str, Vec<u8>); 12] = [
        ("plain", plain.into()),
        ("crlf", plain.replace('\n', "\r\n").into()),
        ("cr", plain.replace('\n', "\r").into()),
        ("marked", format!("\u{FEFF}{plain}").into()),
        ("wide", utf16(&format!("\u{FEFF}{plain}"), true)),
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
            gzip(b"Feed\nindicator\n10.0.0.1\n\"bad, very; bad\"\n"),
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
        shell.write(name, bytes).check(&[(
            &format!("sgrep --tally --list={name} log"),
            "1\t10.0.0.1\n1\tbad, very; bad\n",
            0,
            "",
        )]);
    }
}

#[test]
fn names_and_faults_of_a_list_are_reported() {
    Shell::new()
        .write("log", b"a value\ncaf\xe9\n")
        .write("named", "a v\tfirst\nlue\n")
        .write("words", "one\nvalue\n")
        .check(&[
            (
                "sgrep --which --list=named -e '^a' log",
                "first,lue,^a\ta value\n",
                0,
                "",
            ),
            (
                "sgrep --tally --list=words log",
                "0\tone\n1\tvalue\n",
                0,
                "",
            ),
            (
                "printf 'caf\\xe9\\n' | sgrep -c --list=- log",
                "1\n",
                0,
                "not valid UTF-8, so it is taken as bytes",
            ),
            (
                "echo '# nothing' > empty; sgrep --list=empty log",
                "",
                2,
                "empty: the list has no patterns",
            ),
            (
                "printf 'pattern,name\\n\\n,x\\n' > gap.csv; sgrep --list=gap.csv log",
                "",
                2,
                "gap.csv:3: the entry has no pattern",
            ),
            (
                "printf 'val,a;b\\nzz,c;d\\n' > tags.csv; sgrep --tally --list=tags.csv log",
                "1\ta;b\n0\tc;d\n",
                0,
                "",
            ),
            (
                "printf 'Threat report\\nIOC\\nval\\n' | sgrep --tally --list=- log",
                "1\tval\n",
                0,
                "",
            ),
            ("sgrep --list=missing log", "", 2, "missing: No such file"),
        ]);
}

#[test]
fn a_file_of_patterns_is_taken_as_grep_takes_it_with_a_notice() {
    Shell::new()
        .write("log", "a\nb\n")
        .write("wide", utf16("\u{FEFF}a", false))
        .check(&[
            (
                "sgrep -f <(printf 'a\\r\\nb\\r\\n') log",
                "",
                1,
                "CRLF line ends",
            ),
            (
                "sgrep -f <(printf '\\xef\\xbb\\xbfa\\nb\\n') log",
                "b\n",
                0,
                "byte-order mark",
            ),
            ("sgrep -f wide log", "", 1, "UTF-16"),
            ("sgrep -f <(printf 'z\\n\\n') log", "a\nb\n", 0, ""),
            ("grep -f wide log", "", 1, ""),
        ]);
}

#[test]
fn large_lists_work_with_every_option() {
    let shell = Shell::new();
    shell.run("seq -f 'Host%g.example' 1 2 60000 > list; seq -f 'host%g.example' 60000 > log; seq -f 'st%g[.]e' 1 2 6000 > regexes");
    shell.check_with_threads(&[
        ("sgrep -cFf list log", "0\n", 1, ""),
        ("sgrep -ciwFf list log", "30000\n", 0, ""),
        (
            "sgrep -vixFf list log | tail -1",
            "host60000.example\n",
            0,
            "",
        ),
        (
            "sgrep -oif list -e 'st2\\.e.*' log | head -3",
            "host1.example\nst2.example\nhost3.example\n",
            0,
            "",
        ),
        (
            "sgrep --tally -f regexes log | cut -f1 | uniq -c | xargs",
            "3000 1\n",
            0,
            "",
        ),
    ]);
}
