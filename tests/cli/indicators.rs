//! `--indicators`: feeds as they are published, and the boundaries of each kind.

use crate::inputs::{gzip, utf16le, workbook};
use crate::shell::{Shell, case};
use std::net::{Ipv4Addr, Ipv6Addr};

const MD5: &str = "9e107d9d372bb6826bd81d3542a419d6";

#[test]
fn each_kind_matches_itself_and_not_its_look_alikes() {
    let upper_md5 = MD5.to_uppercase();
    let longer_md5 = format!("{MD5}0\n0{MD5}");
    let kinds = [
        (
            "1.2.3.4:443",
            "1.2.3.4:80\n::ffff:1.2.3.4\n::ffff:102:304\nIP 1.2.3.4.80 >\n1.2.3.4.1700000000.pcap\n\
             to 1.2.3.4.\n%201.2.3.4",
            "11.2.3.4\n1.2.3.45\n5.1.2.3.4\n1.2.3.4.5.6\n1.2.3.4b\n001.002.003.004",
        ),
        (
            "2001:db8::7",
            "[2001:DB8:0:0:0:0:0:0007]:80\nsrc:2001:db8:0::7, x\n2001:db8::7%eth0",
            "2001:db8::70\n1:2001:db8::7\n2001:db8::7:1",
        ),
        (
            "10.0.0.0/8",
            "10.0.0.0\n10.255.255.255",
            "11.0.0.0\n110.0.0.1",
        ),
        (
            "1.2.3.4-1.2.3.99",
            "1.2.3.4\n1.2.3.99",
            "1.2.3.3\n1.2.3.100",
        ),
        (
            "*.evil.com",
            "EVIL.com\nwww.evil.com\nevil.com.\nb@evil.com\nu=%2F%2Fevil.com\nevil.com->x",
            "not-evil.com\nevil.com.au\nevil.community\nevil.com-x.net\névil.com",
        ),
        (
            "пример.рф",
            "ПРИМЕР.РФ\nxn--e1afmkfd.xn--p1ai",
            "мойпример.рф",
        ),
        (
            "https://evil.com:8443/a?b",
            "evil.com/a?b\nftp://www.EVIL.com:21/a%3fbc\nhttp:\\/\\/evil.com\\/a?b",
            "evil.com\nevil.com/a\nevil.com/A?b\nevil.com/x/a?b\nnot-evil.com/a?b",
        ),
        (
            "bob@evil.com",
            "to=<Bob@Evil.com>\nu=bob%40evil.com",
            "jimbob@evil.com\njim.bob@evil.com\nbob@evil.com.au\nbob@a.evil.com\nevil.com",
        ),
        (MD5, &upper_md5, &longer_md5),
    ];
    let shell = Shell::new();
    for (indicator, matching, others) in kinds {
        shell
            .write("feed", indicator)
            .write("log", format!("{others}\n{matching}\n"))
            .check(&[case("sgrep -s --indicators=feed log").stdout(format!("{matching}\n"))]);
    }
}

#[test]
fn an_escaped_separator_in_a_log_is_a_boundary() {
    let indicators = ["evil.com", "203.0.113.9", "bob@a.com", "b.com/?x&y", MD5];
    let mut log = String::new();
    for separator in [
        "%22",
        "%252F",
        "%2520",
        r"\n",
        r"\x22",
        r"\u0022",
        r"\042",
        "#011",
        "\x1B[31m",
        "\x1B[1;31m\x1B[K",
        "\x1B[38:5:1m",
        "#033[31m",
        r"\033[1m",
        r"\x1b[0m",
        r"\u001b[1;31m",
        "^[[31m",
    ] {
        for indicator in indicators {
            let written = indicator.replace('&', "&amp;");
            log += &format!("q={separator}{written}{separator}\n");
        }
    }
    Shell::new()
        .write("feed", indicators.join("\n"))
        .write("log", log)
        .check(&[case("sgrep -sv --indicators=feed log").status(1)]);
}

#[test]
fn every_form_of_a_feed_gives_the_same_indicators() {
    let table = "Indicator_type,Data,Note\r\ndomain,evil[.]example.com,c2\r\nip,192.0.2.7,scan\r\n";
    let misp =
        r#"{"Event": {"Attribute": [{"to_ids": false, "value": "evil.example.com|192.0.2.7""#;
    let stix = r#"{"pattern": "[url:value = 'http:\/\/evil.example.com\/']\n192.0.2.7"}"#;
    let sheets = workbook(&[&[&["", "evil.example.com"]], &[&["ip", "192.0.2.7"]]]);
    let forms: [(&str, Vec<u8>); 11] = [
        ("table.csv", table.into()),
        ("wide.csv", utf16le(&format!("\u{FEFF}{table}"))),
        ("table.csv.gz", gzip(table.as_bytes())),
        ("book.xlsx", sheets),
        ("hosts", "0.0.0.0 evil.example.com\r192.0.2.7".into()),
        ("block", "||evil.example.com^\n192.0.2.7 # scan".into()),
        ("a.md", "| `evil.example.com` | **192.0.2.7** |".into()),
        ("misp.json", misp.into()),
        ("stix.json", stix.into()),
        (
            "report",
            b"It calls \x93hxxps://evil[.] example[.]com/\x94 (192.0.2[.]7).".into(),
        ),
        (
            "repeats",
            "EVIL.example.com evil.example.com. 192.0.2.7:1 192.0.2.7:2".into(),
        ),
    ];
    let shell = Shell::new();
    shell.write("log", "GET evil.example.com from 192.0.2.7\n");
    for (name, bytes) in forms {
        shell.write(name, bytes).check(&[case(format!(
            "cat {name} | sgrep --tally --indicators=- log"
        ))
        .stdout("1\tevil.example.com\n1\t192.0.2.7\n")
        .stderr_has("took 1 host and 1 address")]);
    }
}

#[test]
fn what_was_not_taken_is_told() {
    Shell::new()
        .write(
            "log",
            "GET www.Evil.com\nGET google.com\nfrom 10.1.7.7:22\n",
        )
        .write("plain", "# feed\n\n evil[.]com\nhttp://google.com/\n")
        .write("report", "It asks www.google.com, then evil.com\n")
        .write(
            "urls",
            "http://evil.com/gate\nhttp://10.1.7.7/%78\n10.1.7.7/x\n",
        )
        .write(
            "feed.csv",
            "type,data,note\ndomain,evil[.]com,c2\nip,10.1.0.0/16,\nmutex,Global\\x1,\n",
        )
        .check(&[
            case("sgrep --which --indicators=feed.csv log 2>&1").stdout(
                "sgrep: feed.csv: took 1 host and 1 network; 2 lines held no indicator, from line \
                 1 (--list takes any string)\nevil.com\tGET www.Evil.com\n\
                 10.1.0.0/16\tfrom 10.1.7.7:22\n",
            ),
            case("sgrep -c --indicators=plain log").stdout("2\n"),
            case("sgrep -c --indicators=<(echo '0.0.0.0 google.com') log")
                .stdout("1\n")
                .stderr_has("took 1 host"),
            case("sgrep -c --indicators=report log")
                .stdout("1\n")
                .stderr_has("left out www.google.com, as too popular to be a sign of anything; -e"),
            case("sgrep -c --indicators=<(printf 'evil.com\\n# google.com\\n') log")
                .stdout("1\n")
                .stderr_has("skipped 1 comment that held an indicator, from line 2"),
            case("sgrep --indicators=urls log")
                .status(1)
                .stderr_has("took 2 URLs, but DNS and HTTPS proxy logs show no paths; --url-hosts"),
            case("sgrep --tally --url-hosts --indicators=urls log")
                .stdout("0\tevil.com/gate\n1\tevil.com\n0\t10.1.7.7/%78\n1\t10.1.7.7\n"),
            case("sgrep -q --indicators=feed.csv log"),
            case("sgrep --indicators=<(echo 'mutex 127.0.0.1') log")
                .status(2)
                .stderr_has("found no indicator"),
            case("echo '%PDF-1.7' > a.pdf; sgrep --indicators=a.pdf log")
                .status(2)
                .stderr_has("a.pdf: this is a PDF document"),
            case("sgrep --indicators=missing log")
                .status(2)
                .stderr_has("missing: No such file"),
        ]);
}

#[test]
fn a_url_in_a_table_ends_with_its_cell() {
    Shell::new()
        .write("log", "a.com/x\nb.com/y\n")
        .write("commas", "a.com/x,Troj/A\nb.com/y,Troj/B\n")
        .write("semicolons", "a.com/x;id=1\nb.com/y;id=2\n")
        .write("one.csv", "a.com/x,Troj/A\n")
        .check(&[
            case("sgrep -sc --indicators=commas log").stdout("2\n"),
            case("sgrep -sc --indicators=semicolons log").stdout("2\n"),
            case("sgrep -sc --indicators=one.csv log").stdout("1\n"),
        ]);
}

#[test]
fn a_directory_is_read_without_its_hidden_entries() {
    Shell::new()
        .write("log", "a.com b.com c.com\n")
        .write("feeds/b/list", "b.com\na.com\n")
        .write("feeds/a", "\na.com\n")
        .write("feeds/empty", "")
        .write("feeds/.git/config", "c.com\n")
        .check(&[
            case("ln -s .. feeds/b/up; sgrep --tally --json --indicators=feeds log").stdout(
                "{\"count\":1,\"name\":\"a.com\",\"pattern\":\"a.com\",\"kind\":\"host\",\
                 \"source\":\"feeds/a:2\"}\n\
                 {\"count\":1,\"name\":\"b.com\",\"pattern\":\"b.com\",\"kind\":\"host\",\
                 \"source\":\"feeds/b/list:1\"}\n",
            ),
            case("sgrep --tally --indicators=feeds/b/list --indicators=feeds/a log")
                .stdout("1\tb.com\n1\ta.com\n"),
            case("printf '\\x89PNG\\0 c.com' > feeds/logo; sgrep -o --indicators=feeds log")
                .stdout("a.com\nb.com\n")
                .stderr_has("skipped 1 file that is not text, from feeds/logo"),
            case("mkdir none; sgrep --indicators=none log")
                .status(2)
                .stderr_has("none: found no indicator"),
        ]);
}

#[test]
fn indicators_work_with_the_options_of_fixed_strings() {
    let log = "GET WWW.Evil.com:80/a%20b/c ok\nhay\nfrom 10.1.7.7\n10.1.0.1\n";
    Shell::new()
        .write("feed", "evil.com\nevil.com/a%20b\n10.1.0.0/16\n10.1.7.7\n")
        .write("logs/log", log)
        .write("log.gz", gzip(log.as_bytes()))
        .check_with_threads(&[
            case("sgrep -sc --indicators=feed logs/log").stdout("3\n"),
            case("sgrep -svrn --indicators=feed logs").stdout("logs/log:2:hay\n"),
            case("sgrep -sx --indicators=feed logs/log").stdout("10.1.0.1\n"),
            case("sgrep -sob -e hay --indicators=feed --decompress log.gz")
                .stdout("8:Evil.com:80/a%20b\n31:hay\n40:10.1.7.7\n49:10.1.0.1\n"),
            case("sgrep -s --offsets -m4 --indicators=feed logs/log").stdout(
                "8\t16\tevil.com\n8\t25\tevil.com/a%20b\n40\t48\t10.1.0.0/16\n40\t48\t10.1.7.7\n",
            ),
            case("sgrep -s --tally -P -e 'h.y' --indicators=feed logs/log")
                .stdout("1\th.y\n1\tevil.com\n1\tevil.com/a%20b\n2\t10.1.0.0/16\n1\t10.1.7.7\n"),
            case("echo 'to 10.1.7.7.' | sgrep -s --color=always --indicators=feed")
                .stdout("to \x1b[01;31m\x1b[K10.1.7.7\x1b[m\x1b[K.\n"),
            case("echo evil.com/A%20B | sgrep -sio --indicators=feed").stdout("evil.com/A%20B\n"),
            case("printf 'a\\0evil.com' | sgrep -szc --indicators=feed").stdout("1\n"),
            case("echo 10.1.2.3 | sgrep -s --json --offsets --indicators=feed").stdout(
                "{\"start\":0,\"end\":8,\"name\":\"10.1.0.0/16\",\"pattern\":\"10.1.0.0/16\",\
                 \"kind\":\"network\",\"source\":\"feed:3\"}\n",
            ),
            case("sgrep -k1 --indicators=feed logs/log")
                .status(2)
                .stderr_has("-k cannot be used with --indicators"),
            case("sgrep --dna --indicators=feed logs/log")
                .status(2)
                .stderr_has("--dna cannot be used with --indicators"),
            case("sgrep --url-hosts a logs/log")
                .status(2)
                .stderr_has("--url-hosts needs --indicators"),
        ]);
}

#[test]
fn a_line_longer_than_any_block_keeps_its_boundaries() {
    let line = "not-evil.com evil.com.au 5.1.2.3.4 evil.com 1.2.3.4 x".repeat(100_000);
    Shell::new()
        .write("feed", "evil.com\n1.2.3.4\n")
        .write("log", line)
        .check_with_threads(&[
            case("sgrep --tally --indicators=feed log")
                .stdout("100000\tevil.com\n100000\t1.2.3.4\n"),
            case("cat log | sgrep -o --indicators=feed | wc -l").stdout("200000\n"),
            case("sgrep --indicators=feed log | wc -c").stdout("5300001\n"),
        ]);
}

#[test]
#[ignore = "needs grepcidr"]
fn networks_select_the_lines_that_grepcidr_does() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut feed = String::new();
    for _ in 0..300 {
        let spare_bits = rng.u32(16..24);
        let first = rng.u32(1 << 24..) >> spare_bits << spare_bits;
        feed += &format!("{}/{}\n", Ipv4Addr::from(first), 32 - spare_bits);
        let start = rng.u32(1 << 24..u32::MAX << 22);
        let end = start + rng.u32(1..1 << 22);
        feed += &format!("{}-{}\n", Ipv4Addr::from(start), Ipv4Addr::from(end));
        feed += &format!("2001:db8:{:x}::/48\n", rng.u16(..1000));
    }
    let mut log = String::new();
    for number in 0..20_000 {
        let ipv4 = Ipv4Addr::from(rng.u32(..));
        let ipv6 = Ipv6Addr::new(0x2001, 0xDB8, rng.u16(..1000), 0, 0, 0, 0, rng.u16(..));
        log += &match number % 4 {
            0 => format!("from {ipv4} port {number}\n"),
            1 => format!("peer=/{ipv4}:{number}, v{ipv4}9\n"),
            2 => format!("[{ipv6}]:22\n"),
            _ => format!("{ipv6} at 09:00:01\n"),
        };
    }
    let shell = Shell::new();
    shell.write("feed", feed).write("log", log);
    let expected = shell.run("grepcidr -f feed log").stdout;
    assert!((2000..10_000).contains(&expected.lines().count()));
    shell.check(&[case("sgrep --indicators=feed log").stdout(expected)]);
}
