//! How `--list` chooses the rows and columns of a table, and what it says of its choice.

use crate::inputs::{utf32le, workbook};
use crate::shell::{Case, Shell, case};

const LOG: &str = "GET evil.example.com from 192.0.2.7\n";

/// Tallies the log with `table` as the file `a.csv`.
fn tally(table: &str, options: &str) -> Case {
    case(format!(
        "printf '{table}' > a.csv; sgrep --tally --list=a.csv {options} log"
    ))
}

/// Tallies the log with `list` on a pipe, where it has no name to be known by.
fn tally_piped(list: &str, options: &str) -> Case {
    case(format!(
        "printf '{list}' | sgrep --tally --list=- {options} log"
    ))
}

#[test]
fn a_column_that_is_plainly_not_the_patterns_is_refused() {
    let feed = r"Indicator_type,Data,Note\ndomain,evil.example.com,c2\nip,192.0.2.7,scan";
    Shell::new().write("log", LOG).check(&[
        tally(feed, "").status(2).stderr_has(
            "the columns are 1 'Indicator_type' (domain), 2 'Data' (evil.example.com), 3 'Note' \
             (c2); choose with --list-columns=PATTERN[,NAME], or take every address, host, URL and \
             hash with --indicators",
        ),
        tally(feed, "--list-columns=Data,Note").stdout("1\tc2\n1\tscan\n"),
        tally_piped(feed, "--list-columns=data,1").stdout("1\tdomain\n1\tip\n"),
        tally(feed, "--list-columns=2").stdout("1\tevil.example.com\n1\t192.0.2.7\n"),
        tally(feed, "--list-columns=Value")
            .status(2)
            .stderr_has("no column is headed 'Value'; the columns are 1 'Indicator_type'"),
        tally(feed, "--list-columns=4")
            .status(2)
            .stderr_has("there is no column 4"),
        tally(feed, "--list-columns=0")
            .status(2)
            .stderr_has("invalid argument '0' for '--list-columns'"),
        tally(r"no,info\n1,GET\n2,PUT", "")
            .status(2)
            .stderr_has("holds row numbers"),
        tally(r"date,info\n2025-01-02,GET", "")
            .status(2)
            .stderr_has("holds dates"),
        tally(r"group,info\nred,a\nred,b\nblue,c\nred,d\nblue,e", "")
            .status(2)
            .stderr_has("holds a few repeated words"),
        case("sgrep --list-columns=1 -f a.csv log")
            .status(2)
            .stderr_has("--list-columns needs --list"),
    ]);
}

#[test]
fn a_header_is_seen_and_a_guess_is_told() {
    Shell::new().write("log", LOG).check(&[
        tally(r"ip,description\n192.0.2.9,scan", "")
            .stdout("0\tscan\n")
            .status(1)
            .stderr_has("took the patterns from column 1 'ip'"),
        tally(
            r"# id,dateadded,url\n1,2025-01-02,evil.example.com",
            "--json",
        )
        .stdout("{\"count\":1,\"name\":\"1\",\"pattern\":\"evil.example.com\"}\n")
        .stderr_has("took the patterns from column 3 'url'"),
        tally(r"#,indicator,name\n1,evil.example.com,c2", "").stdout("1\tc2\n"),
        tally(
            r"type,indicator,description\ndomain,evil.example.com,c2",
            "",
        )
        .stdout("1\tc2\n"),
        tally_piped(r"indicator,name\nevil.example.com,c2", "").stdout("1\tc2\n"),
        tally_piped(r"name;regex\nhost;[a-z]+\\.(com|net)", "").stdout("1\thost\n"),
        tally(r"regex\nGET\na(", "")
            .status(2)
            .stderr_has("a.csv:3: Unmatched ("),
        tally(r"```csv\nname,pattern\na,GET\n```", "").stdout("1\ta\n"),
        tally_piped(r"value\nGET", "").stdout("1\tGET\n"),
        tally_piped(r"failed password\nvalue\nGET", "")
            .stdout("1\tGET\n")
            .stderr_has("-:1: skipped 'failed password' and 'value' as a title and a header; -f"),
    ]);
}

#[test]
fn no_row_is_split_joined_or_dropped_in_silence() {
    Shell::new().write("log", LOG).check(&[
        tally_piped(r"Error, disk full\nGET", "").stdout("0\tError, disk full\n1\tGET\n"),
        tally_piped(r"GET,a\nPUT,b", "")
            .stdout("0\tGET,a\n0\tPUT,b\n")
            .status(1)
            .stderr_has("each is sought whole; --list-columns splits them"),
        tally_piped(r"GET,a\nPUT,b", "--list-columns=1,2").stdout("1\ta\n0\tb\n"),
        tally(r"pattern\nuser=x;admin\nGET", "").stdout("0\tuser=x;admin\n1\tGET\n"),
        tally(r"GET\nuser=x;admin", "")
            .stdout("1\tGET\n0\tadmin\n")
            .stderr_has("a.csv"),
        tally(r#"pattern,name\nGET,"open\nPUT,b\n"#, "")
            .status(2)
            .stderr_has("a.csv:2: a quote is never closed"),
        tally(r#"pattern,name\nGET,"open\nPUT,"b"\n"#, "")
            .status(2)
            .stderr_has("a.csv:2: a quote is never closed"),
        tally(r#"pattern,name\nGET,"two\nlines"\n"#, "")
            .stdout("1\ttwo\\nlines\n")
            .stderr_has("a.csv:2: a quoted cell runs on to line 3"),
        tally(r#"name,pattern\n# a comment\n#1,PUT\n"\x232",GET"#, "")
            .stdout("1\t#2\n")
            .stderr_has("a.csv:3: skipped a row as a comment"),
        tally(r"PUT,a\nHEAD,b\npattern,name\nGET,c", "")
            .stdout("1\tc\n")
            .stderr_has("a.csv:1: skipped 'PUT, a'"),
        tally_piped(r"PUT\n\xef\xbb\xbfGET", "").stdout("0\tPUT\n1\tGET\n"),
        tally(r"pattern,name\nGET,a,b", "")
            .stdout("1\ta\n")
            .stderr_has("a.csv:2: the row has more cells than the first"),
        tally(r"a,b\nGET,x\n,y", "--list-columns=a")
            .stdout("1\tGET\n")
            .stderr_has("a.csv:3: left out a row"),
    ]);
}

#[test]
fn a_file_that_another_option_would_read_better_gets_a_notice() {
    let shell = Shell::new();
    shell.write("log", LOG);
    for entry in [
        "evil.example.com  # c2",
        "192.0.2.7 scanner",
        "9e107d9d372bb6826bd81d3542a419d6;comment",
        "0.0.0.0 evil.example.com",
        "127.0.0.1\tevil.example.com",
        "||evil.example.com^",
        "evil[.]example.com",
        "hxxp://evil.example.com/",
        "192.0.2.0/24",
        "{\"Event\": {\n\"value\": \"evil.example.com\"\n}}",
    ] {
        shell
            .write("list", entry)
            .check(&[case("sgrep --list=list log")
                .status(1)
                .stderr_has("--indicators finds what it stands for")]);
    }
    shell
        .write("table", "indicator,name\nevil.example.com,c2\n")
        .write(
            "plain",
            "evil.example.com\n192.0.2.7\n/a/b\nx@y.com\nf(.)\n",
        )
        .check(&[
            case("sgrep -f table log").status(1).stderr_has("--list"),
            case("sgrep -c --list=plain log").stdout("1\n"),
        ]);
}

#[test]
fn workbooks_and_utf32_are_read() {
    let rows: &[&[&str]] = &[
        &["Feed of May"],
        &[],
        &["", "Name", "Pattern"],
        &["", "c2", "evil.example.com"],
    ];
    let mut damaged = workbook(&[rows]);
    damaged.truncate(damaged.len() / 2);
    Shell::new()
        .write("log", LOG)
        .write("a.xlsx", workbook(&[&[], rows]))
        .write("two.xlsx", workbook(&[rows, rows]))
        .write("damaged.xlsx", damaged)
        .write("marked", utf32le("\u{FEFF}pattern,name\r\nGET,é\r\n"))
        .write("bare", utf32le("GET\n"))
        .check(&[
            case("cat a.xlsx | sgrep --tally --list=- log").stdout("1\tc2\n"),
            case("sgrep --tally --list=two.xlsx log")
                .stdout("1\tc2\n")
                .stderr_has("read only the sheet 'Sheet1'"),
            case("sgrep --list=damaged.xlsx log")
                .status(2)
                .stderr_has("damaged.xlsx: cannot read the workbook"),
            case("sgrep -f a.xlsx -F log")
                .status(1)
                .stderr_has("--list"),
            case("sgrep --tally --list=marked log").stdout("1\té\n"),
            case("sgrep --tally --list=bare log").stdout("1\tGET\n"),
            case("head -c 11 bare | sgrep --list=- log")
                .status(2)
                .stderr_has("invalid UTF-32 at byte 8"),
            case("sgrep --decode GET marked").stdout("GET,é\n"),
            case("sgrep GET marked")
                .status(1)
                .stderr_has("this is UTF-32"),
        ]);
}
